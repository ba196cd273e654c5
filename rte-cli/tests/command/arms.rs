//! `rte match`, `check` and `explain` on variables, arms and matchers of graphs.

use crate::Folder;

const ALPHABET: &str = "alphabet Op { Const/0, Reg/0, Neg/1, #[commutative] Add/2, Sub/2 }";

/// The rule that each tree matches.
fn rules<const N: usize>(matcher: &str, trees: [&str; N]) -> Vec<Option<String>> {
    let folder = Folder::with(&format!("{ALPHABET} {matcher}"));
    let out = folder.pipe(&trees.join("\n"), "match p.rte").gives(0);
    out.lines().map(|line| line.split_once(": match: ").map(|(_, rule)| rule.to_owned())).collect()
}

#[track_caller]
fn check<const N: usize>(matcher: &str, cases: [(&str, Option<&str>); N]) {
    let expected = cases.map(|(_, rule)| rule.map(str::to_owned));
    assert_eq!(rules(matcher, cases.map(|(tree, _)| tree)), expected);
}

#[test]
fn subtrees_are_compared_without_an_assumption() {
    check(
        "matcher M { Same = Sub(?x, ?x); Cancels = Add(?x, Neg(?x)); Other = Sub(_, _); }",
        [
            ("Sub(Neg(Reg), Neg(Reg))", Some("Same")),
            ("Sub(Neg(Reg), Reg)", Some("Other")),
            ("Sub(Const[1], Const[1])", Some("Same")),
            ("Sub(Const[1], Const[2])", Some("Other")),
            ("Add(Neg(Reg), Reg)", Some("Cancels")),
            ("Add(Neg(Reg), Const[0])", None),
        ],
    );
}

#[test]
fn payloads_are_compared_without_an_assumption() {
    check(
        "matcher M = Sub(Const[?k], Neg(Const[?k]));",
        [("Sub(Const[7], Neg(Const[7]))", Some("M")), ("Sub(Const[7], Neg(Const[8]))", None)],
    );
}

#[test]
fn an_arm_is_named_by_its_pattern_on_slices_and_on_graphs() {
    for parameters in ["", "(#[graph] f: &mut Func)"] {
        check(
            &format!("matcher M{parameters} -> u8 {{ Sub(?x, ?x) => 0, Add(_, Const[0]) => 1 }}"),
            [
                ("Sub(Reg, Reg)", Some("Sub(?x, ?x)")),
                ("Sub(Reg, Const[0])", None),
                ("Add(Const[0], Reg)", Some("Add(_, Const[0])")),
                ("Add(Const[1], Reg)", None),
            ],
        );
    }
}

#[test]
fn a_refusal_says_whether_a_variable_or_a_guard_is_to_blame() {
    let rules = "matcher M { A = Sub(?x, ?x); B = Add(?x, ?x) if x.ok(); C = Neg(?x) if x.ok(); }";
    let folder = Folder::with(&format!("{ALPHABET} {rules}"));
    let trees = "Sub(Reg, Const)\nAdd(Reg, Const)\nNeg(Reg)";
    let out = folder.pipe(trees, "match p.rte --assume fail").gives(1);
    let causes: Vec<&str> = out.lines().map(|line| line.split_once(", but ").unwrap().1).collect();
    let differ = "the places of a variable differ";
    assert_eq!(causes, [differ, &format!("{differ} or its guard fails"), "not its guard"]);
}

#[test]
fn sampling_admits_that_it_ignores_variables() {
    let run = Folder::with(&format!("{ALPHABET} matcher M = Sub(?x, ?x);")).run("sample p.rte");
    assert!(!run.err.contains("guard"), "{run:?}");
    run.says(&["variables are not compared here"]).gives(0);
}

#[test]
fn the_variadic_symbols_of_a_graph_need_no_bar() {
    let with = |item: &str| Folder::with(&format!("alphabet Op {{ A/0, B/0, Call/.. }} {item}"));
    let trees = "Call(A, B, A)\nCall(A, B)";
    let matcher = with("matcher M(#[graph] f: &Func) = Call(?x, .., ?x);");
    assert!(matcher.pipe(trees, "match p.rte").gives(0).starts_with("1: match: M\n2: no match"));
    assert_eq!(matcher.pipe(trees, "match p.rte --count -e `Call(A, ..)`").gives(0), "2\n");
    assert_eq!(matcher.pipe("| A A Call", "match p.rte -c --notation postfix_bar").gives(0), "1\n");

    let rewriter = with("rewriter R(#[graph] f: &mut Func) { Call(?x, .., ?x) => Call(?x) }");
    assert_eq!(rewriter.pipe(trees, "rewrite p.rte").gives(0), "Call(A)\nCall(A, B)\n");

    let selector =
        with("selector S(#[graph] f: &Func) { v -> () { A => (), Call(v, .., v) => () } }");
    assert_eq!(selector.pipe(trees, "match p.rte --count").gives(0), "1\n");

    with("matcher M = Call(A);").pipe(trees, "match p.rte").says(&["has no bars"]).gives(2);
}

#[test]
fn check_finds_an_arm_that_is_hidden_by_its_commuted_twin() {
    let rules = "let minus(e) = Neg(e);
        matcher M(#[graph] f: &Func) -> u8 {
            Add(?x, minus(?x)) => 0,
            Add(Neg(?y), ?y) => 1,
            Add(Neg(_), _) => 2,
        }";
    let run = Folder::with(&format!("{ALPHABET} {rules}")).run("check p.rte");
    assert_eq!(run.err.matches("is unreachable").count(), 1, "{run:?}");
    run.says(&["`Add(Neg(?y), ?y)` is unreachable"]).gives(0);
}

#[test]
fn explain_shows_the_engine_that_reads_a_graph() {
    let engine = |pattern: &str| {
        let rules = format!("matcher M(#[graph] f: &Func) -> u8 {{ {pattern} => 0 }}");
        let out = Folder::with(&format!("{ALPHABET} {rules}")).run("explain p.rte").gives(0);
        out.lines().find_map(|line| line.strip_prefix("Engine: ")).unwrap().to_owned()
    };
    assert_eq!(engine("Sub(?x, ?x)"), "a decision tree in code");
    assert_eq!(
        engine("Neg(contains(Reg))"),
        "a decision tree in code, and a dfa for 1 pattern without a fixed shape"
    );
}
