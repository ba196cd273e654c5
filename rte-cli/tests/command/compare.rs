use crate::Folder;

fn compare(a: &str, b: &str) -> String {
    let folder = Folder::with(a);
    folder.write("q.rte", b);
    folder.run("compare p.rte q.rte").gives(0)
}

#[test]
fn each_relation_comes_with_its_smallest_witnesses() {
    let file = |pattern: &str| {
        format!("alphabet {{ Z/0, S/1 }} let even = Z | S(S(even)); matcher M = {pattern};")
    };
    for (a, b, expected) in [
        ("even", "S(S(Z))*Z", "equal\nin both: Z\n"),
        ("S(S(even))", "even", "subset\nonly in B: Z\nin both: S(S(Z))\n"),
        ("_", "even", "superset\nonly in A: S(Z)\nin both: Z\n"),
        ("even", "S(_)", "overlap\nonly in A: Z\nonly in B: S(Z)\nin both: S(S(Z))\n"),
        ("even", "!even", "disjoint\nonly in A: Z\nonly in B: S(Z)\n"),
        ("!_", "Z", "subset\nonly in B: Z\n"),
        ("!_", "!_", "equal\n"),
    ] {
        assert_eq!(compare(&file(a), &file(b)), expected, "{a} and {b}");
    }
}

#[test]
fn each_side_keeps_to_its_own_alphabet() {
    for (a, b, expected) in [
        (
            "{ A/0 } matcher M = _;",
            "{ B/0, A/0 } matcher M = _;",
            "subset\nonly in B: B\nin both: A\n",
        ),
        (
            "{ A/0, F/1 } matcher M = !A;",
            "{ A/0, B/0, F/1 } matcher M = !A & !contains(B);",
            "equal\nin both: F(A)\n",
        ),
        (
            "{ A/0, F/1 } matcher M = F(A);",
            "{ A/0, F/2 } matcher M = F(A, A);",
            "disjoint\nonly in A: F(A)\nonly in B: F(A, A)\n",
        ),
        (
            "{ A/0, F/1 } matcher M = F(A);",
            "{ A/0, F/{0} } matcher M = F(A+);",
            "subset\nonly in B: F(A, A)\nin both: F(A)\n",
        ),
        (
            "{ K/0 } matcher M = K[1..=3];",
            "{ K/0 } matcher M = K[1 | 3];",
            "superset\nonly in A: K[2]\nin both: K[1]\n",
        ),
    ] {
        assert_eq!(
            compare(&format!("alphabet {a}"), &format!("alphabet {b}")),
            expected,
            "{a} and {b}"
        );
    }
}

/// The chains whose 40th node from the root is `symbol`. They need 2⁴⁰ deterministic states.
pub fn far(symbol: &str) -> String {
    let step = |at: usize| format!("let q{} = A(q{at}) | B(q{at});", at + 1);
    let steps: String = (1..40).map(step).collect();
    format!("alphabet {{ Z/0, A/1, B/1 }} let q1 = {symbol}(_); {steps} matcher M = q40;")
}

#[test]
fn neither_side_is_determinised() {
    let smallest = format!("{}Z{}", "A(".repeat(40), ")".repeat(40));
    assert_eq!(compare(&far("A"), &far("A")), format!("equal\nin both: {smallest}\n"));
    assert!(compare(&far("A"), &far("B")).starts_with("disjoint\n"));
    let leaf = "alphabet { Z/0 } matcher M = Z;";
    let expected = format!("disjoint\nonly in A: {smallest}\nonly in B: Z\n");
    assert_eq!(compare(&far("A"), leaf), expected);
}

#[test]
fn any_formats_and_items_can_be_compared() {
    let folder =
        Folder::with("alphabet { Num/0, Var/0, Plus/2, Set/2 } matcher M = Set(Var, Num);");
    for file in ["lists.tmb", "awkward.tmb", "combs.xml", "stack.brg"] {
        assert!(folder.run(&format!("compare {file} {file}.rte")).gives(0).starts_with("equal\n"));
    }
    assert!(folder.run("compare p.rte stack.brg").gives(0).starts_with("subset\n"));
    let twice = "compare peephole.rte peephole.rte";
    let run =
        folder.run(&format!("{twice} --item-a Foldable --pattern-b `!contains(Reg | Load(_))`"));
    assert!(run.gives(0).starts_with("equal\n"));
    folder.run(&format!("{twice} --item-a Foldable")).fails(&["`--item-b`"]);
    folder.write("g.rte", "alphabet { A } grammar G = A*;");
    folder.run("compare g.rte p.rte").fails(&["`G` is a grammar"]);
}
