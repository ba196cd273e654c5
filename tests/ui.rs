//! Every compile error and warning, with its exact message.
//!
//! The cases are `tests/ui/AREA/*.rs`. `RTE_UI=AREA` runs one folder, `RTE_UI=AREA/NAME` one case,
//! and `TRYBUILD=overwrite` rewrites the expected messages. The macro warns through deprecation,
//! so a case for a warning starts with `#![deny(deprecated)]`.

use std::path::Path;

use rte_compiler::limits;

/// `include` is relative to the manifest, and the cases are built under one that trybuild makes.
fn write_included_files() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/rte-testing");
    std::fs::create_dir_all(&folder).unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.join(name), bytes).unwrap();
    write("typo.rte", b"let one = S(Z);\n// A comment.\nlet two = S(onr);\nlet one = Z;\n");
    write("circular.rte", b"include \"circular.rte\";");
    write("unclosed.rte", b"let three = S(two;");
    write("mismatched.rte", b"matcher M {\n    Four = S(three;\n}");
    write("curly.rte", "let five = Z[‘z’];".as_bytes());
    write("latin1.rte", b"// caf\xe9\nlet caf\xe9 = Z;");
    write("utf16.rte", b"\xff\xfe\x00\xd8");
    for depth in 0..limits::INCLUDE_DEPTH {
        write(
            &format!("deep{depth}.rte"),
            format!("include \"deep{}.rte\";", depth + 1).as_bytes(),
        );
    }
    let huge = std::fs::File::create(folder.join("huge.rte")).unwrap();
    huge.set_len(limits::FILE_BYTES + 1).unwrap();
}

#[test]
fn messages() {
    let chosen = std::env::var("RTE_UI").ok();
    let glob = match chosen.as_deref() {
        None => "ui/*/*.rs".to_owned(),
        Some(case) if case.contains('/') => format!("ui/{case}.rs"),
        Some(area) => {
            assert!(Path::new("ui").join(area).is_dir(), "there is no tests/ui/{area}");
            format!("ui/{area}/*.rs")
        }
    };
    write_included_files();
    trybuild::TestCases::new().compile_fail(glob);
}
