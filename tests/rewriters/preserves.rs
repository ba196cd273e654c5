//! `#[preserves]` and the warning of endless rules, against all small trees.

use std::cell::Cell;

use rte_compiler::diagnostic::{Diagnostic, Lint};
use rte_testing::loaded::compile;
use rte_testing::naive::{
    Alphabet, Features, Generator, Interpreter, Notation, Pattern, Rewriter, Symbol, Tree,
};

use crate::seeds::for_seeds;

fn alphabet() -> Alphabet {
    use Symbol::{A, B, C, F, P, V};
    Alphabet { notation: Notation::Postfix, symbols: vec![A, B, F, P, C, V] }
}

fn diagnostics(alphabet: &Alphabet, rewriter: &Rewriter, attributes: &str) -> Vec<Diagnostic> {
    compile(&format!("{alphabet}\n{}", rewriter.source(attributes))).report.diagnostics
}

/// What one rewrite anywhere in `tree` can make of it.
fn successors(rewriter: &Rewriter, tree: &Tree) -> Vec<Tree> {
    let mut all = Vec::from_iter(rewriter.fire(tree).map(|(_, result)| result));
    for (at, child) in tree.children.iter().enumerate() {
        for changed in successors(rewriter, child) {
            let mut parent = tree.clone();
            parent.children[at] = changed;
            all.push(parent);
        }
    }
    all
}

/// The two trees of "it turns `…` into `…`".
fn counterexample(error: &Diagnostic) -> Option<[Tree; 2]> {
    let (_, trees) = error.message.split_once("it turns `")?;
    let (before, after) = trees.trim_end_matches('`').split_once("` into `")?;
    Some([before, after].map(Tree::parse))
}

#[test]
fn a_proof_holds_of_every_small_tree_and_a_counterexample_is_a_smallest() {
    let alphabet = alphabet();
    let small = alphabet.trees(4, &[]);
    let (proved, refuted) = (Cell::new(0), Cell::new(0));
    for_seeds(250, |seed| {
        let mut generator = Generator::new(seed, alphabet.clone());
        let mut rewriter = crate::random::rewriter(&mut generator);
        (generator.features, generator.prefix) = (Features::LANGUAGES, "e".to_owned());
        let language = generator.matcher();
        rewriter.lets.extend(language.lets);
        let preserved = &language.rules[0].pattern;
        let fits = |tree: &Tree| Interpreter::new(&rewriter.lets).matches(preserved, tree);
        let breaks = |tree: &&Tree| fits(tree) && !successors(&rewriter, tree).iter().all(fits);

        let attribute = format!("#[preserves({preserved})]");
        let source = rewriter.source(&attribute);
        let mut errors = diagnostics(&alphabet, &rewriter, &attribute);
        errors.retain(|diagnostic| diagnostic.lint.is_none());
        let Some(examples) = errors.iter().map(counterexample).collect::<Option<Vec<_>>>() else {
            return assert!(
                errors.iter().all(|error| error.message.contains("`#[preserves]`")),
                "{errors:?}"
            );
        };
        for [before, after] in &examples {
            assert!(fits(before) && !fits(after), "{source}{before} into {after}");
        }
        let shown = examples.iter().map(|[before, _]| before.size()).min();
        if let Some(broken) = small.iter().find(breaks) {
            assert!(
                shown.is_some_and(|size| size <= broken.size()),
                "{source}{broken}: {errors:?}"
            );
        }
        let count = if shown.is_some() { &refuted } else { &proved };
        count.set(count.get() + 1);
    });
    assert!(proved.get() > 50 && refuted.get() > 50, "{proved:?} and {refuted:?}");
}

#[test]
fn a_rule_is_called_endless_only_if_it_is() {
    let alphabet = alphabet();
    let small = alphabet.trees(4, &[]);
    let warned = Cell::new(0);
    for_seeds(200, |seed| {
        let mut rewriter = crate::random::rewriter(&mut Generator::new(seed, alphabet.clone()));
        rewriter.rules.truncate(1);
        let is_warning =
            |diagnostic: &Diagnostic| diagnostic.lint == Some(Lint::UnconditionalRecursion);
        if diagnostics(&alphabet, &rewriter, "").iter().any(is_warning) {
            warned.set(warned.get() + 1);
            for (_, result) in small.iter().filter_map(|tree| rewriter.fire(tree)) {
                assert!(
                    !successors(&rewriter, &result).is_empty(),
                    "{}{result}",
                    rewriter.source("")
                );
            }
        }
    });
    assert!(warned.get() > 20, "{warned:?}");
}

#[test]
fn proofs_follow_variables_literals_splices_and_earlier_rules() {
    let lets = "let int = K | P(int, int) | T(truth, int, int);
        let truth = A | B | F(truth) | C(int, int) | C(truth, truth) | T(truth, truth, truth);
        let flat = L((int | flat)*);\n";
    let cases = [
        ("int | truth", "T(A, ?x, _) => ?x", true),
        ("int | truth", "T(?c, ?x, ?y) => T(F(?c), ?y, ?x)", true),
        ("int | truth", "T(?c, _, _) => ?c", false),
        ("int | truth", "T(?x, ?x, _) => A", true),
        ("int | truth", "T(?x, _, _) => A", false),
        ("int | truth", "top @ (P(?x, ?y) | C(?x, ?y)) => top(?y, ?x)", true),
        ("int | truth", "P(?x, ?y) | C(?x, ?y) => P(?y, ?x)", false),
        ("int | truth", "T(_, int, _) => K[0]\n T(_, _, _) => A", true),
        ("int | truth", "T(c @ _, int, _) if is_lucky(c) => K[0]\n T(_, _, _) => A", false),
        ("P(_, K[1..=5])", "K[2] => K[3]", true),
        ("P(_, K[1..=5])", "K[2] => K[6]", false),
        ("flat", "L(a @ .., L(b @ ..), c @ ..) => L(..a, ..b, ..c)", true),
        ("L((A, B)*)", "L(a @ .., A, B, c @ ..) => L(..c, ..a)", true),
        ("L((A, B)*)", "L(a @ .., B, A, c @ ..) => L(..c, ..a)", false),
    ];
    for (preserved, rules, holds) in cases {
        let rewriter = Rewriter::parse(&format!("{lets}{rules}"));
        let attribute = format!("#[preserves({})]", Pattern::parse(preserved));

        let written = format!("{lets}{attribute} rewriter R {{ {} }}", rules.replace('\n', ","));
        let report = compile(&format!("{}\n{written}", Alphabet::full(Notation::Postfix))).report;
        let errors: Vec<_> = report.diagnostics.iter().filter(|it| it.lint.is_none()).collect();
        assert_eq!(errors.is_empty(), holds, "{rules}: {errors:?}");
        for error in errors {
            let [before, after] = counterexample(error).expect("a counterexample");
            assert!(
                rules.contains(" if ") || successors(&rewriter, &before).contains(&after),
                "{error:?}"
            );
        }
    }
}

#[test]
fn a_built_token_may_be_taken_by_an_earlier_entry() {
    let has_errors = |entries: &str| {
        let rule = "#[preserves(Neg(Big))] rewriter R { Big[n] => Big[n - 1] }";
        compile(&format!("alphabet Op {{ Neg/1, {entries} }} {rule}")).report.has_errors()
    };
    assert!(has_errors("Zero/0 = Op::Int(0), Big/0 = Op::Int(n)"));
    assert!(has_errors("Zero/0 = Op::Int(ZERO), Big/0 = Op::Int(n @ 1..)"));
    assert!(has_errors("Odd/0 = op if is_odd(op), Big/0 = Op::Int(n)"));
    assert!(!has_errors("Zero/0 = Op::Int(-3..=0), Big/0 = Op::Int(n @ 1..)"));
    assert!(!has_errors("Big/0 = Op::Int(n), Other/0 = _"));
}

fn is_proved(rewriter: &str) -> bool {
    let report = compile(&format!("alphabet Op {{ From/0, To/0, Pair/2 }} {rewriter}")).report;
    let errors: Vec<_> = report.diagnostics.iter().filter(|it| it.lint.is_none()).collect();
    assert!(errors.iter().all(|it| it.message.contains("this rule breaks")), "{errors:?}");
    errors.is_empty()
}

#[test]
fn a_copied_integer_is_preserved_exactly_where_every_value_is() {
    type Test = (&'static str, fn(i32) -> bool);
    let tests: [Test; 7] = [
        ("0", |k| k == 0),
        ("0..=5", |k| (0..=5).contains(&k)),
        ("0..6", |k| (0..6).contains(&k)),
        ("1 | 3..", |k| k == 1 || k >= 3),
        ("..=2 | 4..", |k| k != 3),
        ("-2..", |k| k >= -2),
        ("_", |_| true),
    ];
    for ((from, is_from), (to, is_to)) in
        tests.iter().flat_map(|from| tests.iter().map(move |to| (from, to)))
    {
        let holds = (-9..9).all(|k| !is_from(k) || is_to(k));
        for copy in ["?k", "*k"] {
            let rewriter = format!(
                "#[preserves(From[{from}] | To[_, {to}])] rewriter R {{ From[k] => To[7, {copy}] }}"
            );
            assert_eq!(is_proved(&rewriter), holds, "{rewriter}");
        }
    }
}

#[test]
fn only_a_whole_field_is_known_to_be_copied() {
    let cases = [
        ("From[ty, _] => To[?ty]", true),
        ("From[ty @ (I32 | I64), _] => To[*ty]", true),
        ("Pair(From[?ty, _], To[?ty]) => To[?ty]", true),
        ("Pair(From[ty, _], _) => To[?ty]", true),
        ("Pair(_, From[ty, _]) => To[?ty]", false),
        ("From[ty, k] => From[?ty, ?k]", true),
        ("From[k, ty] => From[?ty, ?k]", false),
        ("From[_, ty] => To[?ty]", false),
        ("From[ty, _] | From[_, ty] => To[?ty]", false),
        ("From[.., ty] => To[?ty]", false),
        ("From[ty, _] => To[wider(ty)]", false),
        ("From[ty, _] if let Some(ty) = wider(ty) => To[?ty]", false),
        ("Pair(From[?k, _], To[?k]) => Pair(To[I64], To[?k])", false),
    ];
    for (rule, holds) in cases {
        let of_type = |ty: &str| format!("From[{ty}, _] | To[{ty}]");
        let (word, long) = (of_type("I32"), of_type("I64"));
        let preserved =
            format!("let word = {word} | Pair(word, {word} | {long}); #[preserves(word)]");
        assert_eq!(is_proved(&format!("{preserved} rewriter R {{ {rule} }}")), holds, "{rule}");
    }
}
