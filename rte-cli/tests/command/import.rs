//! The translations in `files/` are what `import` writes, and rustc compiles them here.

use rte_cli::import::{Importer, burg, timbuk};
use rte_runtime::rte;

use crate::Folder;

#[test]
fn the_translations_are_current() {
    let folder = Folder::new();
    for file in ["lists.tmb", "awkward.tmb", "combs.xml", "stack.brg", "stack.lburg"] {
        let expected = folder.read(&format!("{file}.rte"));
        assert_eq!(folder.run(&format!("import {file}")).gives(0), expected);
        folder.run(&format!("import {file} -o written --name Other")).gives(0);
        assert!(folder.read("written").contains(" Other"));
    }
    folder.run("import lists.tmb -o lists.tmb").fails(&["it is the file being imported"]);
    folder.run("import peephole.rte").fails(&["no format that can be imported"]);
}

#[test]
fn what_the_output_held_is_kept() {
    let folder = Folder::new();
    let import = || folder.run("import lists.tmb -o out.rte");
    assert_eq!([import().err, import().err], ["", ""]);
    for (edit, backup) in [(&b"// First."[..], "out.rte.bak"), (b"// caf\xE9", "out.rte.bak2")] {
        folder.write("out.rte", edit);
        import().says(&[&format!("is kept in `{backup}`")]).gives(0);
        assert_eq!(std::fs::read(folder.0.path().join(backup)).unwrap(), edit);
        assert_eq!(folder.read("out.rte"), folder.read("lists.tmb.rte"));
    }
    assert_eq!(folder.read("out.rte.bak"), "// First.");
}

#[test]
fn a_timbuk_automaton_accepts_its_trees() {
    rte! { include "tests/command/files/lists.tmb.rte"; }
    assert_eq!(Lists::is_match(&["0", "s", "0", "s", "+", "nil", "cons"]), Ok(true));
    assert_eq!(Lists::is_match(&["0", "s", "nil", "cons"]), Ok(false));
    let run = Folder::new().pipe("cons(+(s(0), s(0)), nil)", "match lists.tmb");
    assert_eq!(run.gives(0), "1: match: Lists\n");
}

#[test]
fn names_and_arities_may_be_anything() {
    rte! { include "tests/command/files/awkward.tmb.rte"; }
    assert_eq!(Awkward::is_match(&[("a\"b\\", 0), ("if", 0), ("f", 1), ("f", 2)]), Ok(true));
    assert_eq!(Awkward::is_match(&[("if", 0), ("if", 0), ("f", 2)]), Ok(false));
    Folder::new()
        .run("import awkward.tmb")
        .says(&["`f` has arity 1 here, but 0 under `Ops`", "awkward.tmb:8:1"]);
}

#[test]
fn timbuk_sections_may_be_empty_and_moves_may_read_nothing() {
    let folder = Folder::new();
    let imported = |text: &str| folder.pipe(text, "import - --name M");
    assert!(
        imported("Ops\nAutomaton a\nStates\nFinal States\nTransitions\n")
            .gives(0)
            .ends_with("M = !_;\n")
    );
    let moves =
        "Ops a : 0 (* one leaf *) Automaton e States p q Final States q Transitions a -> p p -> q";
    assert!(imported(moves).gives(0).contains("let q = p;\n"));
    imported("Final States q Transitions a -> p p -> q").says(&["`p` is a state too"]).gives(0);
    let wide = format!("Final States q Transitions a -> p f({}) -> q", ["p"; 150].join(","));
    assert!(imported(&wide).gives(0).contains("f/{*n}"));
}

#[test]
fn a_burg_grammar_lists_the_rules_of_a_cheapest_cover() {
    rte! { include "tests/command/files/stack.brg.rte"; }
    let (mut rules, tokens) = (Vec::new(), [2, 2, 1, 3, 4]);
    assert_eq!((Stack::select(&tokens, &mut rules), Stack::cost(&tokens)), (Ok(()), Ok(Some(4))));
    assert_eq!(rules, [11, 14, 13, 15]);
}

#[test]
fn an_lburg_cost_in_c_is_a_last_resort() {
    rte! { include "tests/command/files/stack.lburg.rte"; }
    let mut rules = Vec::new();
    assert_eq!(Stack::select(&[1, 1, 2], &mut rules), Ok(()));
    assert_eq!(rules, [1, 4, 3]);
    Folder::new()
        .run("import stack.lburg")
        .says(&["costs in C are kept only as comments", "templates are kept"]);
}

#[test]
fn a_translation_that_fixes_the_cost_in_c_still_compiles() {
    rte! { include "tests/command/files/fixed-cost.rte"; }
    assert_eq!(Stack::cost(&[1, 1, 2]), Ok(Some(3)));
}

#[test]
fn a_constant_that_xml_leaves_unreplaced_is_a_leaf() {
    rte! { include "tests/command/files/combs.xml.rte"; }
    assert_eq!(Combs::is_match(&["c", "c", "y", "f", "f"]), Ok(true));
    assert_eq!(Combs::is_match(&["y", "c", "f"]), Ok(false));
}

#[test]
fn a_damaged_file_is_refused_or_gives_a_translation_that_compiles() {
    let pieces =
        ["(", ")", "[", ",", ".", "'", "\"", "\\", "#", "%", "/*", "(*", "->", "é", "\n", " "];
    let dotted = "Final States 'q' .\n[] -> p. % leaf\n[p|p] -> 'q'.\nf(p, p) -> p.\n";
    let files: [(Importer, &str); 4] = [
        (timbuk::import, include_str!("files/lists.tmb")),
        (timbuk::import, dotted),
        (burg::import, include_str!("files/stack.brg")),
        (burg::import, include_str!("files/stack.lburg")),
    ];
    let mut random = fastrand::Rng::with_seed(0);
    let mut translated = 0;
    for (import, text) in files.into_iter().cycle().take(2000) {
        let mut parts: Vec<&str> = text.split_inclusive(|_| true).collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..parts.len());
            parts.splice(at..at + random.usize(..2), random.choice(pieces));
        }
        let text = parts.concat();
        match import(&text, "M") {
            Err(problem) => assert!(text.get(problem.bytes).is_some(), "{text}"),
            Ok(imported) => {
                let report = rte_testing::loaded::compile(&imported.text).report;
                assert!(!report.has_errors(), "{text}\n{:?}", report.diagnostics);
                translated += 1;
            }
        }
    }
    assert!(translated > 200, "{translated}");
}

#[test]
fn each_fault_is_named_and_placed() {
    let folder = Folder::new();
    let deep = "Plus(val, ".repeat(200) + "val";
    for (file, from, to, line, message) in [
        ("lists.tmb", "s(odd) ->", "s(odd) =>", 10, "expected `->`, found `=`"),
        ("lists.tmb", "+(odd,odd)", "+(odd odd)", 12, "expected `,` or `)`"),
        ("lists.tmb", "Transitions\n", "", 6, "comes before the word `Transitions`"),
        ("lists.tmb", "Final States", "Final", 5, "expected `States`"),
        ("lists.tmb", "nil()", "(* nil()", 7, "has no `*)`"),
        ("lists.tmb", "[odd|list]", "odd\nAutomaton more", 15, "a second `Automaton`"),
        ("lists.tmb", "Automaton", "Vars x\nAutomaton", 3, "about rewriting"),
        ("stack.brg", "Plus(val, const)", "Plus(val)", 11, "arity 1 here, but 2 before"),
        ("stack.brg", "Plus(val, const)", "Plus(val, cnst)", 11, "not declared by `%term`"),
        ("stack.brg", "Plus(val, const)", "val(Num)", 11, "so it has no children"),
        ("stack.brg", "Plus(val, const)", &deep, 11, "fewer than 128 levels"),
        ("stack.brg", "const: Num", "Var: Num", 12, "is a terminal"),
        ("stack.brg", "Spare=9", "Spare=1", 6, "has the number 1"),
        ("stack.brg", "Spare=9", "Set=9", 6, "declared twice"),
        ("stack.brg", "Spare=9", "Spare=99999999999", 6, "at most 4294967295"),
        ("stack.brg", "%start goal", "%start none", 4, "has no rule"),
        ("stack.brg", "= 14;", "= 14", 13, "expected `;`"),
        ("stack.brg", "number */", "number", 8, "has no `*/`"),
        ("stack.lburg", "\"addi %1\\n\"", "\"addi", 5, "not closed on its line"),
        ("combs.xml", "</alternation>", "", 25, "not well-formed XML"),
        ("combs.xml", "iteration>", "star>", 13, "found `<star>`"),
        ("combs.xml", "<Unsigned>2", "<Unsigned>3", 15, "`f` has arity 3, but 2 operands"),
        ("combs.xml", "<Unsigned>2", "<Unsigned>two", 4, "a whole number"),
        ("combs.xml", "<alternation>", "<alternation><symbol/>", 21, "holds two expressions"),
    ] {
        let name = format!("broken-{file}");
        folder.write(&name, folder.read(file).replace(from, to));
        folder.run(&format!("import {name}")).fails(&[&format!("{name}:{line}:"), message]);
    }
}
