//! Seeded selectors through real expansions: their generated code and actions against the oracle.

use std::borrow::Borrow;
use std::ops::Range;

use rte_runtime::{Error, ErrorKind, Graph, Subtree};
use rte_testing::naive::{Alphabet, Generator, Notation, Token, Tree};

use crate::oracle::{Expected, Selector, Step};
use crate::random::{self, Style};

const SEEDS: Range<u64> = 0..8;

/// Each action that ran: its rule, and the actions whose values it was given.
type Log = Vec<(usize, Vec<usize>)>;

type Select = fn(&[Token], &Tree, &Selector, &mut Log) -> Result<usize, Error>;

#[allow(warnings, clippy::all)]
mod generated {
    include!("generated.rs");
}

/// Reads a tree in place.
struct InPlace<'a>(#[allow(dead_code)] &'a Tree);

impl<'a> Graph for InPlace<'a> {
    type Node = &'a Tree;
    type Token = Token;

    fn token(&self, node: &'a Tree) -> impl Borrow<Token> {
        node.token
    }

    fn child(&self, node: &'a Tree, index: usize) -> Option<&'a Tree> {
        node.children.get(index)
    }
}

/// A node in a guard, or a value in an action.
trait One: Sized {
    type Plain;

    fn plain(self) -> Self::Plain;

    fn all(self) -> Vec<Self::Plain> {
        vec![self.plain()]
    }
}

/// An `Option` or an iterator of those.
trait Several: IntoIterator<Item: One> + Sized {
    fn all(self) -> Vec<<Self::Item as One>::Plain> {
        self.into_iter().map(One::plain).collect()
    }
}

impl<T: IntoIterator<Item: One>> Several for T {}

impl One for Subtree<'_, Token> {
    type Plain = Range<usize>;

    fn plain(self) -> Range<usize> {
        self.range()
    }
}

impl One for &Tree {
    type Plain = Range<usize>;

    fn plain(self) -> Range<usize> {
        self.range.clone()
    }
}

impl One for usize {
    type Plain = usize;

    fn plain(self) -> usize {
        self
    }
}

fn price(selector: &Selector, rule: usize, bound: &[Vec<Range<usize>>]) -> Option<u64> {
    selector.rules[rule].price(rule, bound.iter().flatten().cloned())
}

fn act(log: &mut Log, rule: usize, operands: &[Vec<usize>]) -> usize {
    let mut operands = operands.concat();
    operands.sort_unstable();
    log.push((rule, operands));
    log.len() - 1
}

fn draw(seed: u64) -> (Generator, Selector) {
    let notation = Notation::ALL[seed as usize / 2 % 4];
    let mut generator = Generator::new(seed, Alphabet::binary(notation));
    let style = Style { conditional: !seed.is_multiple_of(4), wild: seed.is_multiple_of(3) };
    let selector = random::selector(&mut generator, style);
    (generator, selector)
}

/// `pattern` with a name for each nonterminal, those names, and its other captures.
fn with_names(pattern: &str) -> (String, Vec<String>, Vec<String>) {
    let (mut text, mut operands, mut captures) = (String::new(), Vec::new(), Vec::new());
    for piece in pattern.split_inclusive(|letter: char| !letter.is_alphanumeric()) {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        let is =
            |initial: char| word.strip_prefix(initial).is_some_and(|it| it.parse::<u8>().is_ok());
        if is('n') {
            operands.push(format!("o{}", operands.len()));
            text += &format!("(o{} @ {word}){}", operands.len() - 1, &piece[word.len()..]);
        } else {
            captures.extend(is('x').then(|| word.to_owned()));
            text += piece;
        }
    }
    (text, operands, captures)
}

/// A block whose value is a [`Select`]. The odd seeds read graphs.
fn source(seed: u64) -> String {
    let (generator, selector) = draw(seed);
    let (graph, input) = match seed % 2 {
        0 => ("", "tokens"),
        _ => ("#[graph] g: &InPlace<'_>, ", "&InPlace(tree), tree"),
    };
    let mut text = format!("{{\nrte_runtime::rte! {{\n{}\n", generator.alphabet);
    text.extend(selector.lets.iter().map(|(name, body)| format!("let {name} = {body};\n")));
    text += &format!("selector S({graph}s: &Selector, log: &mut Log) {{\n");
    for nonterminal in 0..selector.nonterminals {
        text += &format!("n{nonterminal} -> usize {{\n");
        for (index, rule) in
            selector.rules.iter().enumerate().filter(|it| it.1.nonterminal == nonterminal)
        {
            let (pattern, operands, captures) = with_names(&rule.pattern.to_string());
            let all = |names: &[String]| {
                names.iter().map(|name| format!("{name}.clone().all(), ")).collect::<String>()
            };
            let price = format!("price(s, {index}, &[{}{}])", all(&operands), all(&captures));
            let cost = rule.cost.map_or(format!("{price}.unwrap()"), |cost| cost.to_string());
            let guard =
                if rule.is_guarded { format!(" if {price}.is_some()") } else { String::new() };
            let values = all(&operands).replace(".clone()", "");
            text += &format!(
                "    #[cost({cost})] {pattern}{guard} => act(log, {index}, &[{values}]),\n"
            );
        }
        text += "}\n";
    }
    text + &format!("}}\n}}\n|tokens, tree, s, log| S::select({input}, s, log)\n}},\n")
}

#[test]
fn the_generated_selectors_are_up_to_date() {
    const PATH: &str = "selectors/generated.rs";
    let text = format!(
        "// @generated by `RTE_BLESS=1 cargo test --test selectors up_to_date`.\n\n\
         use super::*;\n\npub const SELECTORS: &[Select] = &[\n{}];\n",
        SEEDS.map(source).collect::<String>()
    );
    if std::env::var_os("RTE_BLESS").is_some() {
        std::fs::write(PATH, &text).unwrap();
    }
    let committed = std::fs::read_to_string(PATH).unwrap();
    assert!(committed.lines().eq(text.lines()), "{PATH} is stale: set RTE_BLESS=1");
}

/// A rule's operands are the latest values that nothing has taken, and that lie within its tokens.
fn log_of(steps: &[Step]) -> Log {
    let mut waiting: Vec<usize> = Vec::new();
    let entry = |(index, (rule, tokens, _)): (usize, &Step)| {
        let operands =
            waiting.split_off(waiting.partition_point(|it| steps[*it].1.start < tokens.start));
        waiting.push(index);
        (*rule, operands)
    };
    steps.iter().enumerate().map(entry).collect()
}

#[test]
fn actions_run_in_the_oracles_order_on_the_right_values() {
    assert_eq!(generated::SELECTORS.len(), SEEDS.count());
    let mut actions = 0;
    for (seed, select) in SEEDS.zip(generated::SELECTORS) {
        let (mut generator, selector) = draw(seed);
        let alphabet = generator.alphabet.clone();
        for _ in 0..150 {
            let tokens = alphabet.write(&[random::tree(&mut generator, &selector)]);
            let reading = alphabet.read(&tokens);
            let tree = reading.one_tree().unwrap();
            let Some(expected) = selector.expected(tree) else { continue };
            let mut log = Log::new();
            let value = select(&tokens, tree, &selector, &mut log).map_err(|error| error.kind());
            match expected {
                Expected::NoCover => assert_eq!((value, log.len()), (Err(ErrorKind::NoCover), 0)),
                Expected::Total(_) => assert_eq!(value, Ok(log.len() - 1)),
                Expected::Cover(steps) => {
                    assert_eq!(
                        (value, &log),
                        (Ok(steps.len() - 1), &log_of(&steps)),
                        "seed {seed}: {tokens:?}"
                    );
                    actions += steps.len();
                }
            }
        }
    }
    assert!(actions > 1000, "only {actions} actions were compared");
}
