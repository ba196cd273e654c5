//! Large patterns compile on a small stack, into automata of the size that they should have.

use rte_compiler::driver::Compilation;
use rte_compiler::front::syntax::ast::TablesChoice;
use rte_compiler::items::matcher::Engine;
use rte_testing::loaded::{compile, load, outcome};
use rte_testing::naive::{Alphabet, Matcher, Notation, Random, Symbol, Token, Tree};

/// rustc gives a macro 8 MiB.
fn on_a_stack_of(kib: usize, test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(kib << 10).spawn(test).unwrap().join().unwrap();
}

fn compiled(items: &str) -> Compilation {
    compile(&format!("{} {items}", Alphabet::full(Notation::Postfix)))
}

/// The number of states, and the bytes of the small tables.
fn size(compilation: &Compilation) -> (usize, usize) {
    let Engine::Dfa(dfa) = &load(compilation).compiled.engine else { panic!("it fell back") };
    (dfa.states, dfa.bytes(TablesChoice::Small).unwrap())
}

fn classify(compilation: &Compilation, tokens: &[Token]) -> Option<usize> {
    outcome(&load(compilation), &Matcher::default(), tokens).classify.unwrap()
}

fn is_member(compilation: &Compilation, tree: &str) -> bool {
    classify(compilation, &Alphabet::full(Notation::Postfix).write(&[Tree::parse(tree)])).is_some()
}

#[test]
fn a_union_of_2000_alternatives() {
    on_a_stack_of(256, || {
        let member = |index: usize| format!("G[{}](K[{}])", index / 20, index * 7 % 101);
        let union = (0..2000).map(member).collect::<Vec<_>>().join(" | ");
        let source = format!("{} matcher Wide = {union};", Alphabet::full(Notation::Postfix));
        let expansion = rte_compiler::generate(source.parse().unwrap(), ".".as_ref());
        assert!(expansion.to_string().contains("Dfa"));
        let compilation = compile(&source);
        assert_eq!(compilation.report.diagnostics, []);
        assert!([0, 999, 1999].into_iter().all(|index| is_member(&compilation, &member(index))));
        assert!(!is_member(&compilation, "G[0](K[1])"));
    });
}

#[test]
fn a_chain_of_2000_lets() {
    on_a_stack_of(256, || {
        let lets: String = (0..2000).map(|at| format!("let t{at} = t{} | B;", at + 1)).collect();
        let compilation = compiled(&format!("{lets} let t2000 = x @ A; matcher Long = F(t0);"));
        assert!(is_member(&compilation, "F(A)") && !is_member(&compilation, "F(K)"));
    });
}

#[test]
fn only_the_first_unknown_names_get_suggestions() {
    let lets: String = (0..300).map(|at| format!("let name{at} = F(nmae{at});")).collect();
    let errors = compiled(&lets).report.diagnostics;
    let suggests = |help: &&String| help.starts_with("did you mean");
    let suggestions = errors.iter().flat_map(|error| &error.help).filter(suggests).count();
    assert_eq!((errors.len(), suggestions), (300, rte_compiler::limits::SUGGESTIONS));
}

#[test]
fn nesting_up_to_the_limit() {
    on_a_stack_of(4096, || {
        let depth = rte_compiler::limits::NESTING;
        let tree = format!("{}A{}", "F(".repeat(depth), ")".repeat(depth));
        let compilation = compiled(&format!("matcher Deep = {tree};"));
        let tokens = |depth: usize| [vec![Token::A], vec![Token::F; depth]].concat();
        assert_eq!(classify(&compilation, &tokens(depth)), Some(0));
        assert_eq!(classify(&compilation, &tokens(depth - 1)), None);
    });
}

#[test]
fn a_hundred_constants_make_101_classes() {
    let rules: String = (0..100).map(|value| format!("R{value} = K[{value}];")).collect();
    let compilation = compiled(&format!("matcher Constants {{ {rules} }}"));
    let codes = load(&compilation).compiled.codes.codes.iter();
    assert_eq!(codes.filter(|code| code.symbol.index() == Symbol::K as usize).count(), 101);
    for value in i8::MIN..=i8::MAX {
        let rule = usize::try_from(value).ok().filter(|rule| *rule < 100);
        assert_eq!(classify(&compilation, &[Token::K(value)]), rule);
    }
}

#[test]
fn opaque_tests_overlap_freely_up_to_the_limit() {
    let divisors = 2..2 + rte_compiler::limits::OPAQUE_TESTS as i8;
    assert!(divisors.len() >= 8);
    let rules: String =
        divisors.clone().map(|by| format!("R{by} = K[n if *n % {by} == 0];")).collect();
    let compilation = compiled(&format!("#[overlapping] matcher Divisors {{ {rules} }}"));
    for value in 0..=i8::MAX {
        let found = outcome(&load(&compilation), &Matcher::default(), &[Token::K(value)]).matches;
        let dividing = divisors.clone().filter(|by| value % by == 0);
        assert!(found.iter().map(|found| found.rule as i8 + 2).eq(dividing), "{value}");
    }
}

#[test]
fn commutative_nodes_do_not_double_the_automaton() {
    let nested =
        |depth: usize, node: fn(String, usize) -> String| (0..depth).fold("A".to_owned(), node);
    let sized = |depth: usize| {
        let pattern = nested(depth, |inner, at| format!("C({inner}, x{at} @ K[{at}])"));
        let compilation = compiled(&format!("matcher Nested = {pattern};"));
        let twisted = nested(depth, |inner, at| match at % 3 {
            0 => format!("C({inner}, K[{at}])"),
            _ => format!("C(K[{at}], {inner})"),
        });
        assert!(is_member(&compilation, &twisted));
        (size(&compilation).0, load(&compilation).compiled.candidates.walk.bytes.len())
    };
    // Up to this depth the rule is code, and has no instructions for the walker.
    let depth = rte_compiler::limits::CODE_COMMUTATIVE_NODES;
    assert!(sized(depth).0 <= 2 * sized(depth / 2).0);
    let ((states, walk), (twice_states, twice_walk)) = (sized(depth + 1), sized(2 * depth + 2));
    assert!(
        twice_states <= 2 * states && twice_walk <= 2 * walk + 16,
        "{twice_states}, {twice_walk}"
    );
}

#[test]
fn a_repetition_of_up_to_1000_has_small_tables() {
    for pattern in ["V(A{1,1000})", "V((x @ A | F(_)){1,1000})"] {
        let compilation = compiled(&format!("matcher Bounded = {pattern};"));
        let (states, bytes) = size(&compilation);
        assert!(states < 8 && bytes < 16_000, "{pattern}: {states} states, {bytes} bytes");
        for (count, fits) in [(0, false), (1, true), (1000, true), (1001, false)] {
            let tokens = [vec![Token::A; count], vec![Token::V(count)]].concat();
            assert_eq!(classify(&compilation, &tokens).is_some(), fits, "{pattern} on {count}");
        }
    }
}

#[test]
fn states_that_no_tree_tells_apart_are_merged() {
    let (states, _) = size(&compiled("matcher Even = F(F(F(F('x))))*'x .'x (A | F(F(A)));"));
    assert_eq!(states, 3, "even, odd and neither");
}

#[test]
fn more_than_256_states_take_wider_tables() {
    let lets: String = (0..300).map(|at| format!("let t{} = F(t{at});", at + 1)).collect();
    let tokens = |depth: usize| [vec![Token::A], vec![Token::F; depth]].concat();
    for layout in ["fast", "small"] {
        let compilation =
            compiled(&format!("let t0 = A; {lets} #[tables({layout})] matcher Deep = t300;"));
        let verdicts = [44, 299, 300, 301].map(|depth| classify(&compilation, &tokens(depth)));
        assert_eq!(verdicts, [None, None, Some(0), None]);
    }
}

/// The size of Go's rules for AMD64, with a few operators far more common than the rest.
#[test]
fn nineteen_hundred_rules_keep_two_levels_and_their_warnings() {
    fn node(depth: usize, random: &mut Random) -> String {
        let among = *random.pick(&[20, 460, 460]);
        let symbol = random.below(among);
        let mut operand = || match random.below(if depth < 5 { 10 } else { 6 }) {
            0..=3 => "_".to_owned(),
            4 | 5 => format!("K{}[{}]", random.below(10), random.below(40)),
            _ => node(depth + 1, random),
        };
        format!("S{symbol}({}, {})", operand(), operand())
    }
    let random = &mut Random::new(0);
    let symbols: String = (0..460).map(|at| format!("S{at}/2, ")).collect();
    let constants: String = (0..10).map(|at| format!("K{at}/0, ")).collect();
    let rules: String =
        (0..1900).map(|at| format!("R{at} = {} if g();", node(1, random))).collect();
    let compilation = compile(&format!(
        "alphabet Op {{ {symbols} {constants} }} matcher M {{ {rules} A = S0(_, _); B = S0(K0, _); }}"
    ));

    let messages: Vec<_> = compilation.report.diagnostics.iter().map(|it| &it.message).collect();
    assert!(matches!(messages[..], [hidden] if hidden.contains("`B`")), "{messages:?}");
    // With one level there would be a state for each symbol, and all its rules would be tried there.
    assert!(matches!(&load(&compilation).compiled.engine, Engine::Dfa(dfa) if dfa.states > 1000));
}
