//! A grammar of ten times the size of lcc's keeps its tables.

use rte_testing::loaded::compile;

const MACHINE: &str = include_str!("../../benches/selectors/machine.rte");

/// `text` with the number of the `copy` after each word that `is_own`.
fn renamed(text: &str, copy: usize, is_own: impl Fn(&str) -> bool) -> String {
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        if is_own(word) {
            format!("{word}x{copy}{}", &piece[word.len()..])
        } else {
            piece.to_owned()
        }
    };
    words.map(rename).collect()
}

/// Ten copies of the machine, each with symbols and nonterminals of its own, under one goal.
#[test]
fn ten_machines_in_one_selector_have_tables() {
    let (alphabet, selector) = MACHINE.split_once("pub selector").unwrap();
    let inside = |text: &'static str| &text[text.find('{').unwrap() + 1..text.rfind('}').unwrap()];
    let (symbols, rules) = (inside(alphabet), inside(selector));
    let is_own = |word: &str| {
        !word.is_empty()
            && (symbols.contains(&format!(" {word}/")) || rules.contains(&format!("  {word} -> ")))
    };
    let copies = |text: &str| (0..10).map(|copy| renamed(text, copy, is_own)).collect::<String>();
    let (symbols, goal, rules) = (copies(symbols), copies("stmt => (), "), copies(rules));
    let built = compile(&format!(
        "alphabet Op {{ {symbols} }} #[engine(dfa)] selector Ten {{ top -> () {{ {goal} }} {rules} }}"
    ));
    assert!(!built.report.has_errors(), "{:#?}", built.report.diagnostics.first());
    assert!(built.resolved.selectors[0].tiles.len() > 2490);
    assert!(built.selectors[0].as_ref().unwrap().tables.dynamic.is_none());
}
