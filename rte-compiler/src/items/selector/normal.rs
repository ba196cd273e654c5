//! A selector's rules in normal form: no production looks deeper than a node's children.
//!
//! The runtime's `select::tiles` explains items and productions. Equal inner nodes of different
//! tiles are one item. A tile that the tables cannot hold becomes walked productions.

use std::collections::HashMap;

use super::variants::{Form, Variant, operand, variants, wanted};
use crate::automata::codes::Codes;
use crate::front::resolve::{CaptureId, Children, Expr, ExprId, Graph, Resolved, Selector};
use crate::limits;
use crate::util::components::{components, is_on_cycle};

#[derive(Clone, Default)]
pub struct Production {
    pub item: usize,
    /// The codes that its node may have, in ascending order. A chain has none.
    pub codes: Vec<usize>,
    /// The items of the children, or the source of a chain.
    pub parts: Vec<usize>,
    pub is_chain: bool,
    pub is_walked: bool,
    pub cost: u64,
    /// The tile that it is the root of.
    pub tile: Option<usize>,
    /// Where the names of that tile are, unless it is walked.
    pub record: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Item {
    /// The nonterminal that it is, or in whose rules it first stands.
    pub owner: usize,
    /// Some action lies at it or below it, so a cover has to go on from it.
    pub acts: bool,
}

/// What is known of one tile.
pub struct Expanded {
    pub wanted: Vec<CaptureId>,
    pub variants: Option<Vec<Variant>>,
    pub is_walked: bool,
}

pub struct Grammar {
    pub nonterminals: usize,
    pub items: Vec<Item>,
    pub productions: Vec<Production>,
    pub tiles: Vec<Expanded>,
    /// For each item, the chains from it.
    pub chains: Vec<Vec<usize>>,
    /// For each code, the productions that are neither walked nor chains.
    pub by_code: Vec<Vec<usize>>,
    /// Some tile in the tables has a recursive pattern.
    pub has_recursion: bool,
}

/// What the normal form is made from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub resolved: &'a Resolved,
    pub selector: &'a Selector,
    pub codes: &'a Codes,
    /// For each nonterminal, whether the goal reaches it. The others get no productions.
    pub reached: &'a [bool],
}

impl Source<'_> {
    /// The codes at which the root of `id` may stand, which is not a union.
    pub fn codes_of(&self, id: ExprId) -> Vec<usize> {
        let all = &self.codes.codes;
        let &Expr::Node { symbol, test, .. } = &self.resolved.graph[id] else {
            return (0..all.len()).filter(|code| all[*code].family.is_some()).collect();
        };
        let family =
            all[symbol.index()].family.map_or(&[][..], |at| &self.codes.families[at].codes);
        family
            .iter()
            .copied()
            .filter(|code| all[*code].symbol == symbol && all[*code].passes(test))
            .collect()
    }

    /// What `id` is a union of. Captures are transparent, except operands.
    pub fn alternatives(&self, id: ExprId) -> Vec<ExprId> {
        self.resolved.graph.alternatives(id, |expr| match expr {
            Expr::Capture(_, inner) if operand(self.resolved, expr).is_none() => Some(*inner),
            _ => None,
        })
    }
}

impl Grammar {
    /// Tiles with recursive patterns are walked unless `tables_recursion`.
    pub fn new(source: Source<'_>, tables_recursion: bool) -> Self {
        let Source { resolved, selector, .. } = source;
        let nonterminals = selector.nonterminals.len();
        let mut items = vec![Item { owner: 0, acts: false }];
        items.extend((0..nonterminals).map(|owner| Item { owner, acts: true }));
        let productions = vec![Production::default()];
        let mut builder = Builder {
            source,
            items,
            productions,
            owner: 0,
            nodes: HashMap::new(),
            unions: HashMap::new(),
            pending: Vec::new(),
        };
        let (mut tiles, mut has_recursion, recursive) = (Vec::new(), false, recursive(resolved));
        for (index, tile) in selector.tiles.iter().enumerate() {
            let wanted = wanted(resolved, &tile.rule);
            let variants = variants(resolved, &tile.rule, &wanted);
            let parts = resolved
                .graph
                .reachable_while(&[tile.rule.root], |expr| operand(resolved, expr).is_none());
            let recurses = parts.iter().any(|id| recursive[id.index()]);
            let is_plain = |id: &ExprId| {
                matches!(
                    resolved.graph[*id],
                    Expr::Union(_)
                        | Expr::Capture(..)
                        | Expr::Node { children: Children::Fixed(_), .. }
                )
            };
            let fits_tables = tile.cost.is_some()
                && !tile.rule.guarded
                && parts.iter().all(is_plain)
                && (tables_recursion || !recurses);
            let record = |variant| Some((variant, Variant::record(variant, &tile.rule)?));
            let recorded: Option<Vec<_>> = variants
                .as_ref()
                .filter(|_| fits_tables)
                .and_then(|all| all.iter().map(record).collect());
            let is_walked = recorded.is_none();
            builder.owner = tile.nonterminal;
            match recorded {
                _ if !source.reached[tile.nonterminal] => {}
                Some(recorded) => {
                    has_recursion |= recurses;
                    builder.tabled(index, recorded);
                }
                None => builder.walked(index),
            }
            tiles.push(Expanded { wanted, variants, is_walked });
        }
        let Builder { items, mut productions, .. } = builder;
        productions.sort_by_key(|production| production.item);
        let (mut chains, mut by_code) =
            (vec![Vec::new(); items.len()], vec![Vec::new(); source.codes.codes.len()]);
        for (index, production) in productions.iter().enumerate() {
            if production.is_chain {
                chains[production.parts[0]].push(index);
            } else if !production.is_walked {
                production.codes.iter().for_each(|code| by_code[*code].push(index));
            }
        }
        Self { nonterminals, items, productions, tiles, chains, by_code, has_recursion }
    }

    pub fn has_walked(&self) -> bool {
        self.productions.iter().any(|production| production.is_walked)
    }

    pub fn is_nonterminal(&self, item: usize) -> bool {
        (1..=self.nonterminals).contains(&item)
    }
}

/// For each expression, whether it lies on a cycle that passes through no nonterminal.
fn recursive(resolved: &Resolved) -> Vec<bool> {
    let parts = |expr: &Expr| {
        let mut parts = Vec::new();
        if operand(resolved, expr).is_none() {
            expr.for_each_part(|part| parts.push(part.index()));
        }
        parts
    };
    let successors: Vec<Vec<usize>> = resolved.graph.exprs.iter().map(parts).collect();
    let component = components(&successors);
    (0..successors.len()).map(|at| is_on_cycle(&successors, &component, at)).collect()
}

/// The children of a node of fixed arity.
pub fn children(graph: &Graph, node: ExprId) -> &[ExprId] {
    match &graph[node] {
        Expr::Node { children: Children::Fixed(children), .. } => children,
        _ => &[],
    }
}

struct Builder<'a> {
    source: Source<'a>,
    items: Vec<Item>,
    productions: Vec<Production>,
    /// The nonterminal of the tile being added.
    owner: usize,
    /// The item of each inner node, by its codes and its children's items.
    nodes: HashMap<(Vec<usize>, Vec<usize>), usize>,
    /// The item of each pattern without captures, by its alternatives.
    unions: HashMap<Vec<ExprId>, usize>,
    /// Items of such patterns that have no productions yet, each with one alternative.
    pending: Vec<(usize, ExprId)>,
}

impl Builder<'_> {
    fn root(&self, tile: usize) -> Production {
        let cost = self.source.selector.tiles[tile].cost.unwrap_or(0);
        Production { item: self.owner + 1, cost, tile: Some(tile), ..Production::default() }
    }

    fn tabled(&mut self, tile: usize, variants: Vec<(&Variant, Vec<usize>)>) {
        let mut own: Vec<Production> = Vec::new();
        for (variant, record) in variants {
            let shapes = match &variant.form {
                Form::Operand(source) => vec![(Vec::new(), vec![source + 1])],
                Form::Node(id, children) => vec![self.node(*id, children)],
                Form::Whole(id) => self
                    .source
                    .alternatives(*id)
                    .into_iter()
                    .map(|id| self.whole_node(id, 0))
                    .collect(),
            };
            let is_chain = matches!(variant.form, Form::Operand(_));
            for (codes, parts) in shapes {
                // Both orders of a commutative node often want the same of the children.
                let is_known = own
                    .iter()
                    .take(limits::TILE_VARIANTS)
                    .any(|known| known.parts == parts && known.codes == codes);
                if !is_known && (is_chain || !codes.is_empty()) {
                    own.push(Production {
                        codes,
                        parts,
                        is_chain,
                        record: record.clone(),
                        ..self.root(tile)
                    });
                }
            }
        }
        self.productions.extend(own);
        while let Some((item, id)) = self.pending.pop() {
            let (codes, parts) = self.whole_node(id, 0);
            self.productions.push(Production { item, codes, parts, ..Production::default() });
        }
    }

    /// One production for each nonterminal that can be the whole tile, and one for all else.
    fn walked(&mut self, tile: usize) {
        let (resolved, root) =
            (self.source.resolved, Production { is_walked: true, ..self.root(tile) });
        let mut own: Vec<Production> = Vec::new();
        for id in self.source.alternatives(self.source.selector.tiles[tile].rule.root) {
            let source = operand(resolved, &resolved.graph[id]).map(|(_, source)| source + 1);
            let at = own
                .iter()
                .position(|known| known.parts.first() == source.as_ref())
                .unwrap_or_else(|| {
                    own.push(Production {
                        parts: Vec::from_iter(source),
                        is_chain: source.is_some(),
                        ..root.clone()
                    });
                    own.len() - 1
                });
            if source.is_none() {
                own[at].codes.extend(self.source.codes_of(id));
            }
        }
        for mut production in own {
            production.codes.sort_unstable();
            production.codes.dedup();
            self.productions.push(production);
        }
    }

    fn node(&mut self, id: ExprId, children: &[Variant]) -> (Vec<usize>, Vec<usize>) {
        let item = |child: &Variant| match &child.form {
            Form::Operand(nonterminal) => nonterminal + 1,
            Form::Whole(id) => self.whole(*id, 0),
            Form::Node(id, children) => {
                let node = self.node(*id, children);
                self.inner(node)
            }
        };
        let parts = children.iter().map(item).collect();
        (self.source.codes_of(id), parts)
    }

    fn new_item(&mut self, acts: bool) -> usize {
        self.items.push(Item { owner: self.owner, acts });
        self.items.len() - 1
    }

    fn inner(&mut self, node: (Vec<usize>, Vec<usize>)) -> usize {
        if let Some(&known) = self.nodes.get(&node) {
            return known;
        }
        let item = self.new_item(node.1.iter().any(|part| self.items[*part].acts));
        self.nodes.insert(node.clone(), item);
        self.productions.push(Production {
            item,
            codes: node.0,
            parts: node.1,
            ..Production::default()
        });
        item
    }

    fn whole_node(&mut self, id: ExprId, depth: usize) -> (Vec<usize>, Vec<usize>) {
        let children = children(&self.source.resolved.graph, id).iter();
        (self.source.codes_of(id), children.map(|child| self.whole(*child, depth + 1)).collect())
    }

    /// A shallow tree is shared with its equals. Anything else is put off, as it may be recursive.
    fn whole(&mut self, id: ExprId, depth: usize) -> usize {
        const SHARED_DEPTH: usize = 8;
        let alternatives = self.source.alternatives(id);
        if let Some(&known) = self.unions.get(&alternatives) {
            return known;
        }
        let item = if let (&[only], ..SHARED_DEPTH) = (&alternatives[..], depth) {
            let node = self.whole_node(only, depth);
            self.inner(node)
        } else {
            let item = self.new_item(false);
            self.pending.extend(alternatives.iter().map(|id| (item, *id)));
            item
        };
        self.unions.insert(alternatives, item);
        item
    }
}
