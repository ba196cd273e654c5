//! The different terminals of one grammar: symbols with their tests, `_`, and the end.

use std::collections::{BTreeMap, HashMap};

use crate::automata::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::{Expr, ExprId, Item, Resolved, SEQUENCE};
use crate::limits;
use crate::util::bits;

pub struct Terminals {
    /// In the order of the alphabet. The end is the terminal after the last.
    pub names: Vec<String>,
    pub unknown_code: usize,
    /// The highest code.
    pub end_code: usize,
    /// The codes that each takes.
    pub(super) codes: Vec<Vec<usize>>,
    pub(super) of_expr: HashMap<ExprId, usize>,
}

impl Terminals {
    pub(super) fn new(
        resolved: &Resolved,
        roots: &[ExprId],
        codes: &Codes,
        item: &Item,
    ) -> Fallible<Self> {
        let symbols = &resolved.alphabet.symbols;
        let (unknown_code, end_code) = (symbols.len(), codes.codes.len().max(symbols.len() + 1));
        // Tests that take the same codes are one terminal.
        let mut found: BTreeMap<(usize, Vec<usize>), (String, Vec<ExprId>)> = BTreeMap::new();
        for id in resolved.graph.reachable(roots) {
            let (key, name) = match resolved.graph[id] {
                Expr::Any => {
                    let known = (0..end_code).filter(|code| *code != unknown_code);
                    ((symbols.len(), known.collect()), "_".to_owned())
                }
                Expr::Node { symbol, test, .. } if symbol != SEQUENCE => {
                    let mut own = codes.partitions[symbol.index()].codes.clone();
                    own.sort_unstable();
                    own.dedup();
                    let (all, name) = (own.len(), &symbols[symbol.index()].name);
                    own.retain(|code| codes.codes[*code].passes(test));
                    let test = test
                        .filter(|_| own.len() < all)
                        .map(|test| &resolved.conditions[test.index()].text);
                    (
                        (symbol.index(), own),
                        test.map_or(name.clone(), |test| format!("{name}[{test}]")),
                    )
                }
                _ => continue,
            };
            found.entry(key).or_insert((name, Vec::new())).1.push(id);
        }
        if found.len() > limits::GRAMMAR_TERMINALS {
            let (name, limit) = (&item.name, limits::GRAMMAR_TERMINALS);
            let message = format!("`{name}` has more than {limit} different terminals");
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
            this.of_expr.extend(exprs.into_iter().map(|expr| (expr, terminal)));
        }
        this.codes.push(vec![end_code]);
        Ok(this)
    }

    pub(super) fn end(&self) -> usize {
        self.names.len()
    }

    /// Visits the codes of a set of terminals, some more than once.
    pub(super) fn for_each_code(&self, set: &[u64], mut visit: impl FnMut(usize)) {
        bits::for_each(set, |terminal| self.codes[terminal].iter().for_each(|code| visit(*code)));
    }

    /// The terminals that take `code`.
    pub(super) fn taking(&self, code: usize) -> impl Iterator<Item = usize> {
        (0..self.codes.len())
            .filter(move |terminal| self.codes[*terminal].binary_search(&code).is_ok())
    }
}
