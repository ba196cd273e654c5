//! Seeded selectors, and trees for them.

use rte_testing::naive::{Arity, Features, Generator, Pattern, Symbol, Test, Tree};

use crate::oracle::{Rule, Selector};

#[derive(Clone, Copy)]
pub struct Style {
    /// Some rules have a guard or a computed cost.
    pub conditional: bool,
    /// Some tiles are any pattern at all: recursive, variadic, with `&` and `!`.
    pub wild: bool,
}

struct Draft<'a> {
    generator: &'a mut Generator,
    nonterminals: usize,
    captures: usize,
}

pub fn selector(generator: &mut Generator, style: Style) -> Selector {
    generator.features = Features { captures: false, guards: false, ..Features::ALL };
    let (nonterminals, mut lets, mut patterns) = (1 + generator.random.below(4), vec![], vec![]);
    let mut draft = Draft { generator, nonterminals, captures: 0 };
    if style.wild {
        let matcher = draft.generator.matcher();
        lets = matcher.lets;
        patterns.extend(matcher.rules.into_iter().map(|rule| draft.with_operands(rule.pattern)));
    }
    // Small tiles for most symbols, so that most trees have several covers.
    for symbol in draft.generator.alphabet.symbols.clone() {
        if style.wild || symbol.arity() != Arity::Variadic {
            patterns
                .extend((0..1 + draft.generator.random.below(2)).map(|_| draft.node(symbol, 0)));
        }
    }
    patterns.extend((0..2 + draft.generator.random.below(8)).map(|_| draft.tile(2)));
    patterns.extend((0..draft.generator.random.below(2 * nonterminals)).map(|_| draft.operand()));
    let random = &mut generator.random;
    let dearest = *random.pick(&[1, 3, 3, 20]);
    let mut rules = Vec::new();
    while !patterns.is_empty() {
        let pattern = patterns.swap_remove(random.below(patterns.len()));
        let [is_computed, is_guarded] = [(); 2].map(|()| style.conditional && random.one_in(8));
        let cost = (!is_computed).then(|| random.below(dearest + 1) as u64);
        rules.push(Rule { nonterminal: rules.len() % nonterminals, pattern, cost, is_guarded });
    }
    rules.sort_by_key(|rule| rule.nonterminal);
    Selector { lets, nonterminals, rules }
}

/// A tree that the rules derive, or one like it.
pub fn tree(generator: &mut Generator, selector: &Selector) -> Tree {
    let lets = selector.lets_with(|nonterminal| {
        let own = selector.rules.iter().filter(|rule| rule.nonterminal == nonterminal);
        Pattern::Union(own.map(|rule| rule.pattern.clone()).collect())
    });
    let goal = Pattern::Name("n0".to_owned());
    let members = [(); 2].map(|()| generator.member(&lets, &goal));
    let member = members.into_iter().max_by_key(Tree::size).unwrap();
    if generator.random.one_in(5) { generator.near_miss(member) } else { member }
}

impl Draft<'_> {
    fn operand(&mut self) -> Pattern {
        Pattern::Name(format!("n{}", self.generator.random.below(self.nonterminals)))
    }

    fn tile(&mut self, depth: usize) -> Pattern {
        let is_fixed = |symbol: &Symbol| symbol.arity() != Arity::Variadic;
        let symbols = self.generator.alphabet.symbols.iter().copied().filter(is_fixed);
        let symbol = *self.generator.random.pick(&symbols.collect::<Vec<_>>());
        match self.generator.random.below(12) {
            0 => Pattern::Union(vec![self.child(depth), self.child(depth)]),
            1 => {
                self.captures += 1;
                Pattern::Capture(format!("x{}", self.captures), self.node(symbol, depth).into())
            }
            _ => self.node(symbol, depth),
        }
    }

    fn child(&mut self, depth: usize) -> Pattern {
        match depth.checked_sub(1) {
            Some(below) if self.generator.random.one_in(2) => self.tile(below),
            _ => self.operand(),
        }
    }

    fn node(&mut self, symbol: Symbol, depth: usize) -> Pattern {
        let is_tested = symbol.has_payload() && depth > 0 && self.generator.random.one_in(2);
        let test = is_tested.then(|| Test::Range(self.generator.payload().min(1), 1));
        let children = match symbol.arity() {
            Arity::Fixed(arity) => (0..arity).map(|_| self.child(depth)).collect(),
            Arity::Variadic => vec![Pattern::Repeat(self.child(1).into(), 0, None)],
        };
        Pattern::Node(symbol, test, children)
    }

    /// Turns most of the `_` that may be nonterminals into nonterminals.
    fn with_operands(&mut self, pattern: Pattern) -> Pattern {
        let mut each = |parts: Vec<Pattern>| -> Vec<Pattern> {
            parts.into_iter().map(|part| self.with_operands(part)).collect()
        };
        let mut inside = |part: Box<Pattern>| Box::new(each(vec![*part]).remove(0));
        match pattern {
            Pattern::Node(symbol, test, parts) => Pattern::Node(symbol, test, each(parts)),
            Pattern::Union(parts) => Pattern::Union(each(parts)),
            Pattern::Sequence(parts) => Pattern::Sequence(each(parts)),
            Pattern::Repeat(body, min, max) => Pattern::Repeat(inside(body), min, max),
            Pattern::Iterate(body, hole) => Pattern::Iterate(inside(body), hole),
            Pattern::Substitute(body, hole, with) => {
                Pattern::Substitute(inside(body), hole, inside(with))
            }
            Pattern::Any if !self.generator.random.one_in(5) => self.operand(),
            other => other,
        }
    }
}
