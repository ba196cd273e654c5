//! The different terminals of one grammar: symbols with their tests, `_`, and the end.
//!
//! A terminal is what a rule asks for, and a code is what a token is. With `Num` and `Num[0]` in one
//! grammar, there are two codes, for zero and for other numbers. `Num` takes both, and `Num[0]` one.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;

use crate::automata::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::{Expr, ExprId, Item, Resolved, SEQUENCE};
use crate::front::syntax::ast::TestId;
use crate::limits;
use crate::util::{bits, ids};

ids! {
    /// An index into [`Terminals::names`], or the end.
    TerminalId;
}

pub struct Terminals {
    /// In the order of the alphabet. The end is the terminal after the last.
    pub names: Vec<String>,
    pub unknown_code: usize,
    /// The highest code.
    pub end_code: usize,
    /// The codes that each takes, in ascending order.
    codes: Vec<Vec<usize>>,
    of_expr: HashMap<ExprId, TerminalId>,
}

impl Terminals {
    pub(super) fn new(
        resolved: &Resolved,
        roots: &[ExprId],
        codes: &Codes,
        item: &Item,
    ) -> Fallible<Self> {
        let symbols = &resolved.alphabet.symbols;
        let unknown_code = symbols.len();
        let end_code = codes.codes.len().max(symbols.len() + 1);
        let mut of_symbol = vec![Vec::new(); symbols.len() + 1];
        let mut of_test: HashMap<TestId, Vec<usize>> = HashMap::new();
        for (number, code) in codes.codes.iter().enumerate() {
            of_symbol[code.symbol.index()].push(number);
            code.passed.iter().for_each(|test| of_test.entry(*test).or_default().push(number));
        }
        // Tests that take the same codes are one terminal.
        let mut found: BTreeMap<(usize, Vec<usize>), (String, Vec<ExprId>)> = BTreeMap::new();
        for id in resolved.graph.reachable(roots) {
            let (key, name) = match resolved.graph[id] {
                Expr::Any => {
                    let known = (0..end_code).filter(|code| *code != unknown_code);
                    ((symbols.len(), known.collect()), "_".to_owned())
                }
                Expr::Node { symbol, test, .. } if symbol != SEQUENCE => {
                    let all = &of_symbol[symbol.index()];
                    let mut name = symbols[symbol.index()].name.clone();
                    let mut own = match test {
                        Some(test) => of_test.get(&test).cloned().unwrap_or_default(),
                        None => all.clone(),
                    };
                    own.retain(|code| codes.codes[*code].symbol == symbol);
                    if let Some(test) = test.filter(|_| own.len() < all.len()) {
                        name += &format!("[{}]", resolved.conditions[test.index()].text);
                    }
                    ((symbol.index(), own), name)
                }
                _ => continue,
            };
            found.entry(key).or_insert((name, Vec::new())).1.push(id);
        }
        if found.len() > limits::GRAMMAR_TERMINALS {
            let limit = limits::GRAMMAR_TERMINALS;
            let message = format!("`{}` has more than {limit} different terminals", item.name);
            return Err(Diagnostic::error(item.site, message).into());
        }
        let mut this = Self {
            names: Vec::new(),
            unknown_code,
            end_code,
            codes: Vec::new(),
            of_expr: HashMap::new(),
        };
        let mut found = Vec::from_iter(found);
        found.sort_by_key(|((symbol, _), (_, exprs))| (*symbol, exprs[0]));
        for (terminal, ((_, codes), (name, exprs))) in found.into_iter().enumerate() {
            this.names.push(name);
            this.codes.push(codes);
            this.of_expr.extend(exprs.into_iter().map(|expr| (expr, TerminalId::new(terminal))));
        }
        this.codes.push(vec![end_code]);
        Ok(this)
    }

    pub(super) fn end(&self) -> TerminalId {
        TerminalId::new(self.names.len())
    }

    /// The terminal that `expr` is, if it is one.
    pub(super) fn of_expr(&self, expr: ExprId) -> Option<TerminalId> {
        self.of_expr.get(&expr).copied()
    }

    /// It has none if no token passes its test.
    pub fn codes(&self, terminal: TerminalId) -> &[usize] {
        &self.codes[terminal.index()]
    }

    pub fn empty_set(&self) -> TerminalSet {
        TerminalSet(vec![0; bits::words_for(self.codes.len())])
    }

    /// Visits the codes of a set of terminals, some more than once.
    pub(super) fn for_each_code(&self, set: &TerminalSet, mut visit: impl FnMut(usize)) {
        bits::for_each(&set.0, |terminal| {
            self.codes[terminal].iter().for_each(|code| visit(*code))
        });
    }

    /// The codes of a set of terminals, in ascending order.
    pub fn code_ranges(&self, set: &TerminalSet) -> Vec<RangeInclusive<usize>> {
        let mut codes = Vec::new();
        self.for_each_code(set, |code| codes.push(code));
        codes.sort_unstable();
        ranges(&codes)
    }

    /// The same as one bit for each code.
    pub fn code_bits(&self, set: &TerminalSet) -> Vec<u8> {
        let mut row = vec![0; self.end_code / 8 + 1];
        self.for_each_code(set, |code| row[code / 8] |= 1 << (code % 8));
        row
    }

    /// The terminals that take `code`.
    pub(super) fn taking(&self, code: usize) -> Vec<TerminalId> {
        let all = (0..self.codes.len()).map(TerminalId::new);
        all.filter(|terminal| self.codes(*terminal).binary_search(&code).is_ok()).collect()
    }
}

/// One bit for each terminal of a grammar, and for the end.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TerminalSet(Vec<u64>);

impl TerminalSet {
    pub(super) fn insert(&mut self, terminal: TerminalId) {
        bits::insert(&mut self.0, terminal.index());
    }

    pub fn unite(&mut self, other: &Self) {
        bits::unite(&mut self.0, &other.0);
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        bits::contains(&self.0, terminal.index())
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// In ascending order.
    pub fn members(&self) -> Vec<TerminalId> {
        let mut members = Vec::new();
        bits::for_each(&self.0, |terminal| members.push(TerminalId::new(terminal)));
        members
    }

    pub(super) fn ranges(&self) -> Vec<RangeInclusive<usize>> {
        ranges(&self.members().into_iter().map(TerminalId::index).collect::<Vec<_>>())
    }
}

/// `[1, 2, 2, 3, 7]` gives `1..=3` and `7..=7`.
fn ranges(ascending: &[usize]) -> Vec<RangeInclusive<usize>> {
    let runs = ascending.chunk_by(|before, after| after - before <= 1);
    runs.map(|run| run[0]..=run[run.len() - 1]).collect()
}
