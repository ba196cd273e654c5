//! `rte match` on variables, arms and matchers of graphs.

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
