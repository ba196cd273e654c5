use serde_json::{Value, json};

use crate::Folder;

const PEEPHOLE: &str = "match peephole.rte -i Peephole";
const LISTS: &str = r#"#[notation(prefix_bar)]
alphabet { Item/0, Neg/1 = "-", Call/{0}, List/.., bar = 0 }
matcher M = List(Item, Call(Neg(Item), Item), List());"#;

#[test]
fn verdicts_say_why_and_exit_as_grep_does() {
    let folder = Folder::new();
    let trees = "Add(Mul(Reg, Reg), Const) // a comment\n\nLoad(\n  Load(Const),\n)\n";
    let expected = "1: match: MulAdd\n\
        3: no match: at 4:8, found `Const` as child 1 of `Load`; expected `Reg` or `Load`\n";
    for engine in ["", "--engine dfa", "--engine nfa"] {
        assert_eq!(folder.pipe(trees, &format!("{PEEPHOLE} {engine}")).gives(0), expected);
    }
    assert_eq!(folder.pipe(trees, &format!("{PEEPHOLE} --count")).gives(0), "1\n");
    assert_eq!(folder.pipe("Reg", &format!("{PEEPHOLE} --quiet")).gives(1), "");
    assert_eq!(folder.pipe("", PEEPHOLE).gives(1), "");
    assert_eq!(folder.pipe("Load(Reg)\nLoad(", PEEPHOLE).gives(2), "1: match: Chase\n");
}

#[test]
fn all_lists_every_occurrence() {
    let folder = Folder::new();
    let tree = "Add(Load(Load(Reg)), Const[0])";
    let expected =
        format!("1:10: Chase: Load(Reg)\n1:5: Chase: Load(Load(Reg))\n1:1: AddZero: {tree}\n");
    assert_eq!(folder.pipe(tree, &format!("{PEEPHOLE} --all")).gives(0), expected);
    let folder = Folder::with("alphabet { A/0 } #[overlapping] matcher M { Any = _; Leaf = A; }");
    assert_eq!(folder.pipe("A", "match p.rte").gives(0), "1: match: Any, Leaf\n");
    assert_eq!(folder.pipe("A", "match p.rte -c").gives(0), "1\n");
}

#[test]
fn a_tree_reads_the_same_in_every_layout() {
    let folder = Folder::with(LISTS);
    for (notation, tree) in [
        ("term", "List(Item, Call(-(Item), Item), List())"),
        ("prefix_bar", r#"List Item Call/2 "-" Item Item List||"#),
        ("prefix-bar", "List, Item, Call/2, Neg/1, Item, Item, List, bar, bar"),
        ("postfix_bar", "|Item Item - Item Call/2 | List List"),
    ] {
        assert_eq!(
            folder.pipe(tree, &format!("match p.rte --notation {notation}")).gives(0),
            "1: match: M\n"
        );
    }
    for (notation, stream) in
        [("postfix", "Reg\nLoad Reg Reg\nLoad"), ("prefix", "Load\nReg Reg Load\nReg")]
    {
        let arguments = format!("{PEEPHOLE} --stream --notation {notation}");
        let out = folder.pipe(stream, &arguments).gives(0);
        assert!(
            out.starts_with("1: match: Chase\n2: no match") && out.ends_with("2: match: Chase\n"),
            "{out}"
        );
    }
}

#[test]
fn malformed_trees_are_errors_with_a_place() {
    let folder = Folder::with(LISTS);
    for (notation, tree, place, message) in [
        ("term", "Neg(Itme)", 5, "did you mean `Item`?"),
        ("term", "Neg(Item, Item)", 1, "`Neg` has 1 child, but is given 2"),
        ("term", "List(Neg(Item)", 1, "the `(` after `List` is not closed"),
        ("term", "List(Item Item)", 11, "expected `,` or `)`"),
        ("term", "List(,)", 6, "expected a symbol"),
        ("term", "Item Neg", 6, "give `--notation`"),
        ("term", "Item)", 5, "expected the end of the line"),
        ("term", "Item[0", 5, "this `[` is not closed"),
        ("term", "bar", 1, "parentheses in the place of bars"),
        ("postfix", "Item Item", 1, "this line has 2 trees"),
        ("postfix", "Item Call/2", 6, "`Call` has 2 children, but is given 1"),
        ("postfix", "Item Call", 6, "does not say how many children"),
        ("postfix", "Item Neg/2", 6, "another arity"),
        ("postfix", "Call/99999999999999999999", 6, "not a number of children"),
        ("postfix", "Item List", 6, "needs a notation with bars"),
        ("postfix", "Neg(Item)", 4, "leave out `--notation`"),
        ("prefix", "Item Item", 6, "each line is one tree"),
        ("prefix", "Neg Call/2 Item", 5, "`Call` has 2 children, but is given 1"),
        ("prefix_bar", "List Item", 1, "`List` has no bar"),
        ("prefix_bar", "List Neg |", 6, "`Neg` has 1 child, but is given 0"),
        ("prefix_bar", "|", 1, "this bar ends nothing"),
        ("postfix_bar", "Item | Neg", 8, "`Neg` has 1 child, but is given 0"),
        ("postfix_bar", "Item List", 6, "`List` has no bar"),
        ("postfix_bar", "| Item", 1, "no symbol closes this bar"),
    ] {
        let run = folder.pipe(tree, &format!("match p.rte --notation {notation}"));
        run.fails(&[&format!("<stdin>:1:{place}\n"), message]);
    }
}

#[test]
fn payloads_are_tested() {
    let folder = Folder::with(
        r#"alphabet { K/0, L/0, S/0, B/0 }
        matcher M { Small = K[-8..8]; Far = L[offset: 100.., kind: Kind::Wide]; Text = S[_, "a]" | "b"]; Flag = B[true] | B[false]; }"#,
    );
    for (tree, status) in [
        ("K[-8]", 0),
        ("K[0x7]", 0),
        ("K[8]", 1),
        ("K", 1),
        ("L[kind: Wide, offset: 100]", 0),
        ("L[offset: 99, kind: Wide]", 1),
        ("L[kind: Wide]", 1),
        (r#"S[1, "a]"]"#, 0),
        (r#"S["b", "c"]"#, 1),
        ("B[false]", 0),
    ] {
        folder.pipe(tree, "match p.rte").gives(status);
    }
    for (tree, message) in [
        ("K['a']", "another type"),
        ("K[1..2]", "not a list of values"),
        ("K[n]", "not a list of values"),
        ("L[100]", "by name"),
        ("B", "needs a value"),
    ] {
        folder.pipe(tree, "match p.rte").fails(&[message]);
    }
}

#[test]
fn rust_is_never_guessed_at() {
    let folder = Folder::with(
        "alphabet { A/0, K/0, P/2 }
        matcher M { Same = P(a @ _, b @ _) if a == b; Pair = P(_, _); Even = K[n if n % 2 == 0]; Leaf = A; }",
    );
    assert_eq!(folder.pipe("A", "match p.rte").gives(0), "1: match: Leaf\n");
    folder.pipe("P(A, A)", "match p.rte").fails(&[
        "Rust guards cannot run here",
        "p.rte:2:21",
        "--assume",
    ]);
    folder
        .pipe("K[4]", "match p.rte")
        .fails(&["opaque tests cannot run here", "this node depends on it"]);
    let trees = "P(A, A)\nK[4]";
    assert_eq!(
        folder.pipe(trees, "match p.rte --assume pass").gives(0),
        "1: match: Same\n2: match: Even\n"
    );
    assert!(
        folder
            .pipe(trees, "match p.rte --assume fail")
            .gives(0)
            .starts_with("1: match: Pair\n2: no match")
    );
    folder.pipe("K[n if n % 2 == 0]", "match p.rte").gives(0);
    folder
        .run("sample p.rte")
        .says(&["Rust guards cannot run here", "opaque tests cannot run here"])
        .gives(0);
}

#[test]
fn a_trace_shows_the_stack_in_the_states_of_explain() {
    let folder = Folder::with("alphabet { A/0, B/0, P/2 } matcher M = P(A, B);");
    let explained = folder.run("explain p.rte").gives(0);
    assert!(explained.contains("q0           A\n  q1           B\n"), "{explained}");
    let stacks = |tree: &str, flags: &str| -> Vec<String> {
        let out = folder.pipe(tree, &format!("match p.rte --trace {flags}")).gives(0);
        out.lines()
            .skip(1)
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect()
    };
    assert_eq!(stacks("P(A, B)", ""), ["A ⊥ q0", "B ⊥ q0 q1", "P ⊥ q3"]);
    assert_eq!(stacks("P A B", "--notation prefix"), ["P ⊥ P(", "A ⊥ P( q0", "B ⊥ q3"]);
    assert_eq!(stacks("P(A, B)", "--engine nfa"), ["A ⊥ {0,2}", "B ⊥ {0,2} {0,3}", "P ⊥ {0,1}"]);
}

#[test]
fn json_keeps_names_as_text() {
    let folder = Folder::with(r#"alphabet { S/0, F/1 } matcher M = F(S["\"\\"]);"#);
    let parsed = |trees: &str, flags: &str| -> Vec<Value> {
        let out = folder.pipe(trees, &format!("match p.rte --json {flags}")).gives(0);
        out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let tree = r#"F(S["\"\\"])"#;
    let why = json!({ "line": 2, "column": 1, "nodes": [0, 1], "message": "found `S` at the root; expected `F`" });
    let verdicts = [
        json!({ "line": 1, "match": true, "rules": ["M"] }),
        json!({ "line": 2, "match": false, "rules": [], "why": why }),
    ];
    assert_eq!(parsed(&format!("{tree}\nS"), ""), verdicts);
    let all = &parsed(&format!("F({tree})"), "--all --trace")[0];
    assert_eq!(
        all["matches"],
        json!([{ "rule": "M", "line": 1, "column": 3, "nodes": [0, 2], "tree": tree }])
    );
    assert_eq!(all["trace"][0]["token"], r#"S["\"\\"]"#);
}

#[test]
fn a_million_levels_work() {
    let (folder, depth) = (Folder::new(), 1_000_000);
    let term = |leaf: &str| "Load(".repeat(depth) + leaf + &")".repeat(depth);
    assert_eq!(
        folder.pipe(&term("Reg"), &format!("{PEEPHOLE} --all --count")).gives(0),
        "1000000\n"
    );
    assert!(
        folder.pipe(&term("Const"), PEEPHOLE).gives(1).starts_with("1: no match: at 1:5000001,")
    );
    let run = folder.pipe(&term("Rge"), PEEPHOLE);
    assert!(run.err.len() < 1000, "{}", run.err.len());
    run.fails(&["column 5000001"]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.0.path().join("huge")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.run(&format!("{PEEPHOLE} huge")).fails(&["limit of 64 MiB"]);
    folder.run("check huge").fails(&["limit of 16 MiB"]);
    let nested = |open: &str, close: &str| open.repeat(100_000) + "0" + &close.repeat(100_000);
    for payload in [nested("(", ")"), nested("&", ""), nested("a @ ", "")] {
        folder.pipe(&format!("Const[{payload}]"), PEEPHOLE).fails(&["is not a list of values"]);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    folder.write("trees", "Load(Reg)\n".repeat(50_000));
    for arguments in [&format!("{PEEPHOLE} trees"), "sample peephole.rte -i Foldable -n 1000000000"]
    {
        let mut child = folder.spawn(arguments);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}
