// Runs SQL on each of some builds of sql.js, and fails unless all give the first one's answers.
//
//     node queries.cjs sql-wasm.js ORIGINAL.wasm OPTIMISED.wasm...

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");

const QUERIES = [
  `CREATE TABLE t (id INTEGER PRIMARY KEY, bucket INT, name TEXT, weight REAL, big INT);
   WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
   INSERT INTO t SELECT i, i * 7919 % 101, printf('%x-%s', i * 2654435761 % 65536, char(65 + i % 900)),
     i / 3.0, (i * 6364136223) << (i % 17) FROM n;
   CREATE INDEX by_name ON t (name, bucket); SELECT count(*) FROM t`,
  "SELECT bucket, count(*), sum(weight), min(name), max(big) & 0xFFFFFF FROM t GROUP BY bucket",
  "SELECT a.id, b.id FROM t a JOIN t b ON a.name = b.name AND a.id <= b.id WHERE a.bucket = 3",
  "SELECT id, sum(big % 1000) OVER (PARTITION BY bucket ORDER BY name ROWS 3 PRECEDING) FROM t LIMIT 3000",
  "SELECT hex(name), upper(name), instr(name, 'a'), round(weight, 2) FROM t WHERE name LIKE '%a_-%'",
  "SELECT json_group_array(json_object('id', id, 'at', date(2440000 + id))) FROM t WHERE id % 97 = 0",
  "UPDATE t SET name = name || bucket WHERE id % 3 = 0; DELETE FROM t WHERE id % 5 = 0; VACUUM; PRAGMA integrity_check",
  "SELECT name FROM t EXCEPT SELECT name FROM t WHERE bucket > 2 ORDER BY 1 DESC",
  "INSERT INTO t (id) VALUES (1)",
  "SELECT FROM",
];

async function answers(loader, module) {
  // The loader keeps the first module that it is given.
  delete require.cache[loader];
  const SQL = await require(loader)({ wasmBinary: fs.readFileSync(module) });
  const database = new SQL.Database();
  const answer = (query) => {
    try {
      return database.exec(query);
    } catch (error) {
      return error.message;
    }
  };
  return [...QUERIES.map(answer), database.export()];
}

async function main([loader, original, ...others]) {
  const expected = await answers(path.resolve(loader), original);
  const refused = expected.filter((answer) => typeof answer === "string");
  assert.strictEqual(refused.length, 2, refused.join("\n"));
  for (const other of others) {
    assert.deepStrictEqual(await answers(path.resolve(loader), other), expected, other);
    console.log(`${path.basename(other)}: the same ${QUERIES.length} answers, and the same database file`);
  }
}

main(process.argv.slice(2));
