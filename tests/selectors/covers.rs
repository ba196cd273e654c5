//! The covers of random selectors, on every engine, against plain dynamic programming.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rte_cli::cover::cover;
use rte_compiler::diagnostic::Lint;
use rte_compiler::driver::Compilation;
use rte_compiler::front::resolve::CaptureId;
use rte_runtime::__private::Span;
use rte_runtime::ErrorKind;

use rte_testing::loaded::{compile, units_of};
use rte_testing::naive::{Alphabet, Fault, Generator, Notation, Token};

use crate::oracle::{Expected, Selector, Step};
use crate::random::{self, Style};
use crate::seeds::for_seeds;

const TREES: usize = 25;

fn chosen(built: &Compilation, selector: &Selector, tokens: &[Token]) -> Result<Vec<Step>, Fault> {
    let (compiled, resolved) = (built.selectors[0].as_ref().unwrap(), &built.resolved);
    let price = |rule: usize, bound: &[(CaptureId, Span)]| {
        Ok(selector.rules[rule].price(rule, bound.iter().map(|(_, node)| node.start..node.end)))
    };
    let units = units_of(resolved, &compiled.codes, tokens);
    let steps = cover(compiled, resolved.alphabet.notation, &units, &price);
    let steps = steps.map_err(|error| (error.kind(), error.position()))?;
    Ok(steps.iter().map(|step| (step.rule, step.span.start..step.span.end, step.cost)).collect())
}

/// The rules that the compiler says can never win.
fn losers(built: &Compilation) -> Vec<usize> {
    let warned = |site| {
        let mut all = built.report.diagnostics.iter();
        all.any(|said| said.lint == Some(Lint::UnreachablePatterns) && said.site == site)
    };
    let tiles = built.resolved.selectors[0].tiles.iter().enumerate();
    tiles.filter(|(_, tile)| warned(tile.rule.site)).map(|(index, _)| index).collect()
}

/// Returns the kinds of case that it met.
fn check(seed: u64, style: Style) -> BTreeSet<&'static str> {
    let notation = Notation::ALL[seed as usize % 4];
    let alphabet =
        if seed.is_multiple_of(3) { Alphabet::full(notation) } else { Alphabet::binary(notation) };
    let mut generator = Generator::new(seed, alphabet.clone());
    let selector = random::selector(&mut generator, style);
    let layout = if generator.random.one_in(2) { "#[tables(small)]" } else { "" };
    let source = |attributes| format!("{alphabet}\n{}", selector.source(attributes));
    let (engines, source) =
        ([layout, "#[engine(nfa)]"].map(|it| compile(&source(it))), source(layout));
    for built in &engines {
        assert!(!built.report.has_errors(), "{source}{:#?}", built.report.diagnostics);
    }
    let tables = &engines[0].selectors[0].as_ref().unwrap().tables;
    let mut met = BTreeSet::from([match (tables.state_flags.is_empty(), &tables.dynamic) {
        (true, _) => "fallback",
        (false, Some(_)) => "tables and rows",
        (false, None) if tables.questions.offsets.bytes.is_empty() => "tables",
        (false, None) => "questions",
    }]);
    let losers: Vec<usize> = engines.iter().flat_map(losers).collect();
    for _ in 0..TREES {
        let mut tokens = alphabet.write(&[random::tree(&mut generator, &selector)]);
        if generator.random.one_in(20) {
            generator.damage(&mut tokens);
        }
        let (reading, context) = (alphabet.read(&tokens), format!("\n{source}{tokens:?}"));
        let expected = reading.one_tree().map(|tree| selector.expected(tree));
        if matches!(expected, Ok(None)) {
            continue;
        }
        let [steps, by_programming] = engines.each_ref().map(|it| chosen(it, &selector, &tokens));
        assert_eq!(steps, by_programming, "the engines differ{context}");
        let loser = steps.iter().flatten().find(|step| losers.contains(&step.0));
        assert_eq!(loser, None, "a rule that never wins has won{context}");
        met.insert(match expected.map(Option::unwrap) {
            Err(fault) => {
                assert_eq!(steps, Err(fault), "{context}");
                "malformed"
            }
            Ok(Expected::NoCover) => {
                assert_eq!(steps.map_err(|fault| fault.0), Err(ErrorKind::NoCover), "{context}");
                "no cover"
            }
            Ok(Expected::Total(total)) => {
                let sum = steps.map(|steps| steps.iter().map(|step| step.2).sum());
                assert_eq!(sum, Ok(total), "{context}");
                "cycle"
            }
            Ok(Expected::Cover(expected)) => {
                assert_eq!(steps, Ok(expected), "{context}");
                "cover"
            }
        });
    }
    met
}

fn check_all(cases: u32, style: Style, engine: &str) {
    let met = RefCell::new(BTreeSet::new());
    for_seeds(cases, |seed| met.borrow_mut().extend(check(seed, style)));
    for case in [engine, "fallback", "malformed", "no cover", "cycle", "cover"] {
        assert!(met.borrow().contains(case), "the seeds give no case of `{case}`");
    }
}

#[test]
fn with_constant_costs() {
    check_all(60, Style { conditional: false, wild: false }, "tables");
}

#[test]
fn with_guards_and_computed_costs() {
    check_all(60, Style { conditional: true, wild: false }, "questions");
}

#[test]
fn with_any_pattern_as_a_tile() {
    check_all(40, Style { conditional: false, wild: true }, "tables and rows");
}

#[test]
fn with_everything() {
    check_all(40, Style { conditional: true, wild: true }, "tables and rows");
}
