use crate::Folder;

const RULES: &str = "
    #[notation(prefix_bar)]
    alphabet { Const/0, Reg/0, Load/1, Neg/1, #[commutative] Add/2, Sub/2, List/.., bar = () }

    rewriter Simplify {
        Add(?x, Const[0]) | Neg(Neg(?x)) => ?x,
        Sub(?x, ?x) => Const[0],
        Sub(?x, ?y) => Add(?x, Neg(?y)),
        Load[offset: 0](Add(?x, Const[k])) => Load[offset: *k](?x),
        Add(Const[a], Const[b]) => Const[a.wrapping_add(*b)],
        all @ List(before @ .., List(inner @ ..), after @ ..) => all(..before, ..inner, ..after),
        Neg(Reg[n]) if *n > 7 => Reg,
        Neg(List(..)) => [()],
        Neg(Load(?x)) => Load(Neg(Load(?x))),
    }
";

#[test]
fn it_prints_each_result_in_the_notation_of_the_input() {
    let folder = Folder::with(RULES);
    let trees = "Add(Sub(Const[16], Const[0x10]), Reg[1])\nLoad[offset: 0](Add(Const[8], Reg))\n\
                 List[7](List(Reg, List()), Const[1])\nReg\n";
    let run = folder.pipe(trees, "rewrite p.rte");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert_eq!(run.out, "Reg[1]\nLoad[offset: 8](Reg)\nList[7](Reg, Const[1])\nReg\n");
    let run = folder.pipe(
        "| | Reg Neg Neg List Reg List",
        "rewrite p.rte --notation postfix_bar --assume fail",
    );
    assert_eq!(run.out, "| Reg Reg List\n");
}

#[test]
fn steps_are_comments_with_their_place() {
    let run = Folder::with(RULES)
        .pipe("Load[offset: 4](Sub(Reg, Neg(Const[0])))", "rewrite p.rte --steps");
    let expected = "\
        // 1:17: Sub(?x, ?y): Sub(Reg, Neg(Const[0])) => Add(Reg, Neg(Neg(Const[0])))\n\
        // 1:17: Add(?x, Const[0]) | Neg(Neg(?x)): Neg(Neg(Const[0])) => Const[0]\n\
        // 1:17: Add(?x, Const[0]) | Neg(Neg(?x)): Add(Reg, Const[0]) => Reg\n\
        Load[offset: 4](Reg)\n";
    assert_eq!(run.out, expected);
}

#[test]
fn rust_is_an_error_unless_it_is_assumed() {
    let folder = Folder::with(RULES);
    let cases = [
        (
            "Add(Const[1], Const[2])",
            "Rust expressions cannot run here",
            Some("Const[1.wrapping_add(2)]\n"),
        ),
        ("Neg(Reg[9])", "Rust guards cannot run here", Some("Reg\n")),
        ("Neg(List())", "Rust that gives a node cannot run here", None),
    ];
    for (tree, message, assumed) in cases {
        let run = folder.pipe(tree, "rewrite p.rte");
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(message), "{run:?}");
        let run = folder.pipe(tree, "rewrite p.rte --assume pass");
        assert_eq!((run.status == 0).then_some(&*run.out), assumed, "{run:?}");
    }
}

#[test]
fn an_endless_rule_is_shown_after_the_results_so_far() {
    let run = Folder::with(RULES).pipe("Reg\nNeg(Load(Reg))", "rewrite p.rte --limit 5000 --steps");
    assert_eq!(run.status, 2);
    assert!(
        run.out.starts_with("Reg\n// 2:1: ") && run.out.ends_with("// and 263 more\n"),
        "{}",
        run.out
    );
    for part in ["rewriting does not end within its limit", "Neg(Load(?x)) =>", "`--limit`"] {
        assert!(run.err.contains(part), "{}", run.err);
    }
}

#[test]
fn it_takes_deep_trees_and_rewriters_of_graphs_but_no_matcher() {
    let folder = Folder::with(
        "alphabet { Reg/0, Neg/1, Phi/.. }
        rewriter R(#[graph] f: &mut F) { Neg(Neg(?x)) | Phi(?x, ?x) => ?x }",
    );
    let deep = format!("Phi(Neg(Reg), {}Reg{})", "Neg(".repeat(100_001), ")".repeat(100_001));
    assert_eq!(folder.pipe(&deep, "rewrite p.rte").out, "Neg(Reg)\n");
    let run = folder.run("rewrite peephole.rte -i Peephole");
    assert!(run.status == 2 && run.err.contains("`Peephole` is not a rewriter"), "{run:?}");
}
