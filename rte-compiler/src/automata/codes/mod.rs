//! The letters that an automaton reads: symbols, split by the payload tests of one item.
//!
//! Code `i` is the first class of symbol `i`, and the next code stands for an unknown token. The
//! other classes come after that. Two tokens have the same code when they pass the same tests.

mod fields;
mod overlap;
mod window;

use std::collections::HashMap;

pub use fields::{Case, FieldClasses, Literal};

use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::{ExprId, Resolved, SymbolId};
use crate::front::syntax::ast::{Arity, Condition, Notation, TestId};
use crate::limits;
use crate::util::{bits, ids, intern::Interner};
use fields::Constants;

ids! {
    /// An index into [`Codes::codes`].
    CodeId;
}

#[derive(Clone)]
pub struct Code {
    /// Past the end of the alphabet for the unknown token.
    pub symbol: SymbolId,
    /// [`Arity::Invalid`] for the unknown token.
    pub arity: Arity,
    /// In ascending order.
    pub passed: Vec<TestId>,
    /// A token of this class, in pattern syntax.
    pub text: String,
    /// `None` if it is not a node.
    pub family: Option<usize>,
}

/// The codes that read their children together: those of one symbol or, where a bar comes before
/// the symbol that it belongs to, those of all `/..` symbols.
#[derive(Clone)]
pub struct Family {
    pub symbols: Vec<SymbolId>,
    pub codes: Vec<CodeId>,
    /// `None` for any number of children.
    pub arity: Option<usize>,
}

/// How the code of a token is found, once its symbol is known.
#[derive(Clone, Default)]
pub struct Partition {
    pub fields: Vec<FieldClasses>,
    /// One of each different opaque test.
    pub opaque: Vec<TestId>,
    /// The code of each combination. Its index has one digit for each field's class and then one
    /// bit for each opaque test, the most significant first.
    pub codes: Vec<CodeId>,
}

#[derive(Clone, Default)]
pub struct Codes {
    pub codes: Vec<Code>,
    pub families: Vec<Family>,
    /// One for each symbol.
    pub partitions: Vec<Partition>,
}

impl std::ops::Index<CodeId> for Codes {
    type Output = Code;

    #[inline(always)]
    fn index(&self, id: CodeId) -> &Code {
        &self.codes[id.index()]
    }
}

impl Code {
    pub fn passes(&self, test: Option<TestId>) -> bool {
        test.is_none_or(|test| self.passed.binary_search(&test).is_ok())
    }
}

impl Codes {
    /// The codes for the tests that `roots` reach.
    pub fn new(resolved: &Resolved, roots: &[ExprId]) -> Fallible<Self> {
        Self::for_tests(resolved, resolved.graph.tests_in(roots))
    }

    pub fn for_tests(
        resolved: &Resolved,
        tests: impl Iterator<Item = (SymbolId, TestId)>,
    ) -> Fallible<Self> {
        let symbols = &resolved.alphabet.symbols;
        let mut tests_of = vec![Vec::new(); symbols.len()];
        tests.for_each(|(symbol, test)| tests_of[symbol.index()].push(test));
        let plain = |index: usize, arity: Arity, name: &str| Code {
            symbol: SymbolId::new(index),
            arity,
            passed: Vec::new(),
            text: name.to_owned(),
            family: None,
        };
        let mut this = Self::default();
        this.codes.extend(
            symbols.iter().enumerate().map(|(at, symbol)| plain(at, symbol.arity, &symbol.name)),
        );
        this.codes.push(plain(symbols.len(), Arity::Invalid, ""));
        for (symbol, mut tests) in tests_of.into_iter().enumerate() {
            tests.sort_unstable();
            tests.dedup();
            let partition = this.split(symbol, &tests, &resolved.conditions)?;
            this.partitions.push(partition);
        }
        if this.codes.len() == symbols.len() + 1 {
            this.codes.pop();
        }
        this.group(resolved);
        Ok(this)
    }

    fn split(
        &mut self,
        symbol: usize,
        tests: &[TestId],
        conditions: &[Condition],
    ) -> Fallible<Partition> {
        if tests.is_empty() {
            return Ok(Partition { codes: vec![CodeId::new(symbol)], ..Partition::default() });
        }
        let plain = self.codes[symbol].clone();
        let classes = |constants: Constants| {
            let (fields, inexact) = fields::classes(tests, conditions, constants);
            alike_tests(&plain.text, tests, &inexact, conditions).map(|opaque| (fields, opaque))
        };
        let (fields, opaque) =
            classes(Constants::MayBeEqual).or_else(|_| classes(Constants::Different))?;
        let count = fields.iter().fold(1_usize << opaque.len(), |count, field| {
            count.saturating_mul(field.classes.len())
        });
        if count > limits::PAYLOAD_CLASSES {
            let (name, limit) = (&plain.text, limits::PAYLOAD_CLASSES);
            let message = format!(
                "the tests on `{name}` tell more than {limit} combinations of values apart"
            );
            let error = Diagnostic::error(conditions[tests[tests.len() - 1].index()].site, message);
            return Err(error.help("test one of the fields in an `if` guard of the rule").into());
        }
        let (mut seen, mut codes) = (Interner::default(), Vec::new());
        let first_extra = self.codes.len();
        for combination in 0..count {
            let mut passed = vec![u64::MAX; bits::words_for(tests.len())];
            let (mut rest, mut holding, mut samples) = (combination, Vec::new(), Vec::new());
            for alike in opaque.iter().rev() {
                if rest % 2 == 1 {
                    holding.insert(0, &*conditions[tests[alike[0]].index()].text);
                } else {
                    alike.iter().for_each(|test| bits::remove(&mut passed, *test));
                }
                rest /= 2;
            }
            for field in fields.iter().rev() {
                let class = &field.classes[rest % field.classes.len()];
                bits::intersect(&mut passed, &class.passed);
                samples.insert(0, (&*field.key, class.sample.as_deref()));
                rest /= field.classes.len();
            }
            let known = seen.len();
            let class = seen.intern(&passed) as usize;
            codes.push(CodeId::new(if class == 0 { symbol } else { first_extra + class - 1 }));
            if class == known {
                let mut code =
                    Code { text: describe(&plain.text, &samples, &holding), ..plain.clone() };
                bits::for_each(&passed, |test| code.passed.extend(tests.get(test)));
                if class == 0 { self.codes[symbol] = code } else { self.codes.push(code) }
            }
        }
        Ok(Partition {
            fields,
            opaque: opaque.iter().map(|alike| tests[alike[0]]).collect(),
            codes,
        })
    }

    fn group(&mut self, resolved: &Resolved) {
        let mut family_of = vec![None; resolved.alphabet.symbols.len() + 1];
        let mut barred = None;
        for (id, symbol) in resolved.alphabet.nodes() {
            let is_shared =
                symbol.arity == Arity::Barred && resolved.alphabet.notation == Notation::PostfixBar;
            let family = if is_shared {
                *barred.get_or_insert(self.families.len())
            } else {
                self.families.len()
            };
            if family == self.families.len() {
                let arity = if let Arity::Fixed(arity) = symbol.arity { Some(arity) } else { None };
                self.families.push(Family { symbols: Vec::new(), codes: Vec::new(), arity });
            }
            self.families[family].symbols.push(id);
            family_of[id.index()] = Some(family);
        }
        for (index, code) in self.codes.iter_mut().enumerate() {
            code.family = family_of[code.symbol.index()];
            code.family
                .into_iter()
                .for_each(|family| self.families[family].codes.push(CodeId::new(index)));
        }
    }
}

/// Groups the `opaque` indices of `tests` by what they mean.
fn alike_tests(
    symbol: &str,
    tests: &[TestId],
    opaque: &[usize],
    conditions: &[Condition],
) -> Fallible<Vec<Vec<usize>>> {
    let (mut groups, mut by_key): (Vec<Vec<usize>>, HashMap<&str, usize>) = Default::default();
    for &index in opaque {
        let condition = &conditions[tests[index].index()];
        let group = *by_key.entry(&condition.key).or_insert(groups.len());
        if group == limits::OPAQUE_TESTS {
            let message =
                format!("`{symbol}` has more than {group} different opaque tests in one item");
            let help = "literals, ranges, variants and constants have no limit; move an `if` into a guard of the rule";
            return Err(Diagnostic::error(condition.site, message).help(help).into());
        }
        groups.resize(by_key.len(), Vec::new());
        groups[group].push(index);
    }
    Ok(groups)
}

/// A token with these values in its fields, of which the `holding` opaque tests are true.
fn describe(symbol: &str, samples: &[(&str, Option<&str>)], holding: &[&str]) -> String {
    let mut fields: Vec<String> = Vec::new();
    for (key, sample) in samples {
        match (key.parse::<usize>(), sample) {
            (_, None) => {}
            (Ok(index), Some(sample)) => {
                fields.resize(fields.len().max(index + 1), "_".to_owned());
                fields[index] = (*sample).to_owned();
            }
            (Err(_), Some(sample)) => {
                let label = format!("{key}: ");
                fields.retain(|field| !field.starts_with(&label));
                fields.push(label + sample);
            }
        }
    }
    let exact = Some(fields.join(", ")).filter(|_| !fields.is_empty());
    let tests: Vec<&str> = exact.as_deref().into_iter().chain(holding.iter().copied()).collect();
    if tests.is_empty() { symbol.to_owned() } else { format!("{symbol}[{}]", tests.join("][")) }
}
