//! The Thompson tree automaton (Belabbaci et al.), for patterns that are too large to determinise.
//!
//! Each written symbol is one move, each `|` at most one ε-edge, and each `&` and `!` a gate with a
//! condition. So `Add(_, !Zero)` is two moves and one gate; `rte_format::nfa` shows its tables. Time
//! and size are linear in the graph. Only a move with a payload test is repeated, for each code that
//! passes the test.

mod children;
mod partials;
mod states;

pub use children::Places;
use rte_format::nfa::{self, Gates};
pub use states::States;

use crate::automata::codes::Codes;
use crate::automata::tables::{Pool, Table, arity_byte, assert_valid};
use crate::front::resolve::{Children, Expr, ExprId, Graph};
use crate::front::syntax::ast::Arity;
use crate::limits;
use crate::util::bits;
use partials::Partials;
use states::{ANY, Gate};

/// A Thompson automaton, and the words that the runtime needs for its sets.
#[derive(Clone)]
pub struct Nfa {
    pub state_words: usize,
    pub partial_words: usize,
    pub tables: nfa::Nfa<Vec<u8>>,
}

/// The moves of all nodes, and where their children start.
struct Moves {
    /// For each symbol, those without a test.
    untested: Vec<Vec<usize>>,
    /// For each test, up to the last one used.
    tested: Vec<Vec<usize>>,
    starts: Vec<Vec<usize>>,
}

impl Nfa {
    /// Each of `roots` is a rule. `None` if a set would have more than [`limits::THOMPSON_BITS`].
    pub fn new(
        graph: &Graph,
        codes: &Codes,
        roots: &[ExprId],
        subpatterns: &[ExprId],
    ) -> Option<Self> {
        let exprs = graph.reachable(&[roots, subpatterns].concat());
        let states = States::new(graph, &exprs, roots, subpatterns);
        if states.count() > limits::THOMPSON_BITS {
            return None;
        }
        let folded = folded_symbols(graph, codes, &exprs, &states);
        let (mut partials, mut spans) = (Partials::default(), vec![None; exprs.len()]);
        for (span, id) in spans.iter_mut().zip(&exprs) {
            if let Expr::Node { symbol, children, .. } = &graph[*id]
                && folded[symbol.index()]
            {
                let end = partials.end();
                *span = Some([partials.children(children, end), end]);
                if partials.count() > limits::THOMPSON_BITS {
                    return None;
                }
            }
        }
        let places = partials.number(&states);
        let spans = spans.iter().map(|span| span.map(|span| span.map(|place| places.bits[place])));
        let moves = Moves::new(graph, codes, &states, exprs.iter().copied().zip(spans));

        let mut lists = Pool::default();
        let first_fork = partials.count() - places.gates.len();
        let tables = nfa::Nfa {
            arity_bytes: (codes.codes.iter())
                .map(|code| arity_byte(code.arity, !folded[code.symbol.index()]))
                .collect(),
            folds: folded.contains(&true),
            rule_count: roots.len(),
            codes: moves.table(codes, &mut lists),
            always: lists.list(&states.always),
            state_gates: gates(states.first_gate, &states.gates, &mut lists),
            waits: Table::new(&places.waits),
            partial_gates: gates(first_fork, &places.gates, &mut lists),
            subpatterns: Table::new(
                &subpatterns.iter().map(|subpattern| states.bit(*subpattern)).collect::<Vec<_>>(),
            ),
            lists: Table::new(&lists.entries),
        };
        assert_valid(tables.validate());
        Some(Self {
            state_words: bits::words_for(tables.state_bits()),
            partial_words: bits::words_for(tables.partial_bits()),
            tables,
        })
    }

    /// The size of the tables.
    pub fn bytes(&self) -> usize {
        self.tables.bytes()
    }
}

/// For each symbol, whether its nodes read more than their last two children.
fn folded_symbols(graph: &Graph, codes: &Codes, exprs: &[ExprId], states: &States) -> Vec<bool> {
    let mut folded: Vec<bool> = (codes.codes.iter().take(codes.partitions.len() + 1))
        .map(|code| matches!(code.arity, Arity::Counted | Arity::Barred))
        .collect();
    for &id in exprs {
        if let Expr::Node { symbol, children: Children::Fixed(children), .. } = &graph[id] {
            folded[symbol.index()] |=
                children.iter().rev().skip(2).any(|child| states.bit(*child) != ANY);
        }
    }
    folded
}

impl Moves {
    /// Each expression comes with the first and last bits of its children, if it folds them.
    fn new(
        graph: &Graph,
        codes: &Codes,
        states: &States,
        exprs: impl Iterator<Item = (ExprId, Option<[usize; 2]>)>,
    ) -> Self {
        let by_symbol = vec![Vec::new(); codes.partitions.len() + 1];
        let mut moves = Self { untested: by_symbol.clone(), tested: Vec::new(), starts: by_symbol };
        for (id, span) in exprs {
            let Expr::Node { symbol, test, children } = &graph[id] else { continue };
            let wanted = |back: usize| match children {
                Children::Fixed(each) => {
                    each.iter().nth_back(back).map_or(ANY, |id| states.bit(*id))
                }
                Children::Regular(_) => ANY,
            };
            let [second, top] = span.map_or([wanted(1), wanted(0)], |[_, end]| [end, ANY]);
            moves.starts[symbol.index()].extend(span.map(|[start, _]| start));
            let list = match test {
                None => &mut moves.untested[symbol.index()],
                Some(test) => {
                    moves.tested.resize(moves.tested.len().max(test.index() + 1), Vec::new());
                    &mut moves.tested[test.index()]
                }
            };
            list.extend([second, top, states.bit(id)]);
        }
        moves
    }

    /// The runtime's `Nfa::codes`.
    fn table(&self, codes: &Codes, lists: &mut Pool) -> Table {
        let untested: Vec<usize> = self.untested.iter().map(|moves| lists.list(moves)).collect();
        let starts: Vec<usize> = self.starts.iter().map(|starts| lists.list(starts)).collect();
        // A postfix bar comes before its symbol is known, so it starts every `/..` symbol.
        let barred =
            self.starts.iter().zip(&codes.codes).filter(|(_, code)| code.arity == Arity::Barred);
        let after_bar: Vec<usize> = barred.flat_map(|(starts, _)| starts).copied().collect();
        let mut entries = Vec::new();
        for code in &codes.codes {
            let tested = code.passed.iter().filter_map(|test| self.tested.get(test.index()));
            let symbol = code.symbol.index();
            entries.extend([
                untested[symbol],
                lists.list(&tested.flatten().copied().collect::<Vec<_>>()),
                if code.arity == Arity::Bar { lists.list(&after_bar) } else { starts[symbol] },
            ]);
        }
        Table::new(&entries)
    }
}

fn gates(first: usize, gates: &[Gate], lists: &mut Pool) -> Gates<Vec<u8>> {
    let fields = gates.iter().flat_map(|gate| [&gate.successors, &gate.all, &gate.none]);
    let entries: Vec<usize> = fields.map(|list| lists.list(list)).collect();
    Gates { first, entries: Table::new(&entries) }
}
