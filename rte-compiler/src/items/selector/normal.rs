//! A selector's rules in normal form: no production looks deeper than a node's children.
//!
//! `reg <- Add(reg, Neg(reg))` becomes `reg <- Add(reg, x)` and `x <- Neg(reg)`, where `x` is a new
//! item. Equal inner nodes of different tiles are one item. A tile that the tables cannot hold is
//! not taken apart, and becomes searched productions. It takes time linear in the tiles' cases.

use std::collections::HashMap;

use super::cases::{Form, TileCase, cases, wanted};
use crate::automata::codes::Codes;
use crate::front::resolve::{CaptureId, Children, Expr, ExprId, Graph, Resolved, Selector, Tile};
use crate::limits;
use crate::util::components::{components, is_on_cycle};
use crate::util::ids;

ids! {
    /// An index into [`NormalForm::items`].
    ItemId;
    /// An index into [`NormalForm::productions`].
    ProductionId;
}

impl ItemId {
    pub const NOTHING: Self = Self::new(0);

    pub const fn of_nonterminal(nonterminal: usize) -> Self {
        Self::new(nonterminal + 1)
    }
}

impl ProductionId {
    pub const NONE: Self = Self::new(0);
}

#[derive(Clone)]
pub struct Production {
    pub item: ItemId,
    /// The codes that its node may have, in ascending order. A chain has none.
    pub codes: Vec<usize>,
    /// The items of the children, or the source of a chain.
    pub parts: Vec<ItemId>,
    pub is_chain: bool,
    pub is_searched: bool,
    pub is_guarded: bool,
    /// Rust code computes its cost, and `cost` is 0.
    pub is_computed: bool,
    pub cost: u64,
    /// The tile that it is the root of.
    pub tile: Option<usize>,
    /// Which of that tile's cases it is, unless it is searched.
    pub case: usize,
}

impl Production {
    fn of(item: ItemId, (codes, parts): Pattern) -> Self {
        Self {
            item,
            codes,
            parts,
            is_chain: false,
            is_searched: false,
            is_guarded: false,
            is_computed: false,
            cost: 0,
            tile: None,
            case: 0,
        }
    }

    /// Whether only Rust code can say what it costs at a node, or whether it applies there.
    #[inline(always)]
    pub fn is_conditional(&self) -> bool {
        self.is_guarded || self.is_computed
    }
}

/// The codes of a node, and the items of its children.
type Pattern = (Vec<usize>, Vec<ItemId>);

#[derive(Clone, Copy)]
pub struct Item {
    /// The nonterminal that it is, or in whose rules it first stands.
    pub owner: usize,
    /// Some action lies at it or below it, so a cover has to go on from it.
    pub acts: bool,
}

/// What is known of one tile.
pub struct Expanded {
    /// The captures that a cover must bind.
    pub wanted: Vec<CaptureId>,
    pub cases: Option<Vec<TileCase>>,
    pub is_searched: bool,
}

/// The kinds of tile that go into the tables, besides the plain ones.
#[derive(Clone, Copy, Default)]
pub struct Tabled {
    /// Those with a recursive pattern. It costs nothing however large its tree, so it often drifts.
    pub recursion: bool,
    /// Those with a guard or a computed cost.
    pub conditions: bool,
}

pub struct NormalForm {
    pub nonterminals: usize,
    /// The items from this one on are inner nodes that only conditional tiles have.
    pub plain_items: usize,
    pub items: Vec<Item>,
    pub productions: Vec<Production>,
    pub tiles: Vec<Expanded>,
    /// For each item, the chains from it.
    chains: Vec<Vec<ProductionId>>,
    /// For each code, the productions that are neither searched nor chains.
    pub by_code: Vec<Vec<ProductionId>>,
    /// The kinds of which some tile is in the tables.
    pub tabled: Tabled,
}

impl std::ops::Index<ProductionId> for NormalForm {
    type Output = Production;

    #[inline(always)]
    fn index(&self, id: ProductionId) -> &Production {
        &self.productions.as_slice()[id.index()]
    }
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
        let fits = |code: &usize| all[*code].symbol == symbol && all[*code].passes(test);
        family.iter().map(|code| code.index()).filter(fits).collect()
    }

    /// What `id` is a union of. Captures are transparent, except operands.
    pub fn alternatives(&self, id: ExprId) -> Vec<ExprId> {
        self.resolved.graph.alternatives(id, |expr| match expr {
            Expr::Capture(_, inner) if expr.operand(&self.resolved.captures).is_none() => {
                Some(*inner)
            }
            _ => None,
        })
    }
}

impl NormalForm {
    pub fn new(source: Source<'_>, allowed: Tabled) -> Self {
        let Source { resolved, selector, .. } = source;
        let nonterminals = selector.nonterminals.len();
        let mut items = vec![Item { owner: 0, acts: false }];
        items.extend((0..nonterminals).map(|owner| Item { owner, acts: true }));
        let mut builder = Builder {
            source,
            items,
            productions: vec![Production::of(ItemId::NOTHING, Pattern::default())],
            owner: 0,
            nodes: HashMap::new(),
            unions: HashMap::new(),
            pending: Vec::new(),
        };
        let recursive = recursive(resolved);
        let mut tabled = Tabled::default();
        let mut expand = |tile: &Tile| {
            let wanted = wanted(resolved, &tile.rule);
            let cases = cases(resolved, &tile.rule, &wanted);
            let needs = needs(resolved, tile, &recursive).filter(|needs| {
                (allowed.recursion || !needs.recursion) && (allowed.conditions || !needs.conditions)
            });
            let needs = needs.filter(|_| cases.is_some());
            if let Some(needs) = needs.filter(|_| source.reached[tile.nonterminal]) {
                tabled.recursion |= needs.recursion;
                tabled.conditions |= needs.conditions;
            }
            Expanded { wanted, cases, is_searched: needs.is_none() }
        };
        let tiles: Vec<Expanded> = selector.tiles.iter().map(&mut expand).collect();
        builder.add_tiles(&tiles, false);
        let plain_items = builder.items.len();
        builder.add_tiles(&tiles, true);
        let Builder { items, mut productions, .. } = builder;
        productions.sort_by_key(|production| (production.item, production.tile));
        let mut chains = vec![Vec::new(); items.len()];
        let mut by_code = vec![Vec::new(); source.codes.codes.len()];
        for (index, production) in productions.iter().enumerate() {
            let id = ProductionId::new(index);
            if production.is_chain {
                chains[production.parts[0].index()].push(id);
            } else if !production.is_searched {
                production.codes.iter().for_each(|code| by_code[*code].push(id));
            }
        }
        Self { nonterminals, plain_items, items, productions, tiles, chains, by_code, tabled }
    }

    pub fn has_searched(&self) -> bool {
        self.productions.iter().any(|production| production.is_searched)
    }

    #[inline(always)]
    pub fn is_nonterminal(&self, item: ItemId) -> bool {
        item.index() != 0 && item.index() <= self.nonterminals
    }

    #[inline(always)]
    pub fn chains_from(&self, item: ItemId) -> &[ProductionId] {
        self.chains.as_slice()[item.index()].as_slice()
    }

    /// The nonterminal that `item` is, or in whose rules it first stands.
    pub fn owner(&self, item: ItemId) -> usize {
        self.items[item.index()].owner
    }
}

/// What the tables must allow to hold `tile`. `None` if it has `_`, `&`, `!` or a list of children.
fn needs(resolved: &Resolved, tile: &Tile, recursive: &[bool]) -> Option<Tabled> {
    let graph = &resolved.graph;
    let parts =
        graph.reachable_while(&[tile.rule.root], |expr| expr.operand(&resolved.captures).is_none());
    let is_plain = |id: &ExprId| {
        matches!(
            graph[*id],
            Expr::Union(_) | Expr::Capture(..) | Expr::Node { children: Children::Fixed(_), .. }
        )
    };
    parts.iter().all(is_plain).then(|| Tabled {
        recursion: parts.iter().any(|id| recursive[id.index()]),
        conditions: is_conditional(tile),
    })
}

fn is_conditional(tile: &Tile) -> bool {
    tile.cost.is_none() || tile.rule.guarded
}

/// For each expression, whether it lies on a cycle that passes through no nonterminal.
fn recursive(resolved: &Resolved) -> Vec<bool> {
    let parts = |expr: &Expr| {
        let mut parts = Vec::new();
        if expr.operand(&resolved.captures).is_none() {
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
    /// The item of each inner node.
    nodes: HashMap<Pattern, ItemId>,
    /// The item of each pattern without captures, by its alternatives.
    unions: HashMap<Vec<ExprId>, ItemId>,
    /// Items of such patterns that have no productions yet, each with one alternative.
    pending: Vec<(ItemId, ExprId)>,
}

impl Builder<'_> {
    /// Adds the tiles that are conditional, or those that are not.
    fn add_tiles(&mut self, expanded: &[Expanded], conditional: bool) {
        for (index, (tile, expanded)) in self.source.selector.tiles.iter().zip(expanded).enumerate()
        {
            self.owner = tile.nonterminal;
            match &expanded.cases {
                _ if is_conditional(tile) != conditional || !self.source.reached[self.owner] => {}
                Some(cases) if !expanded.is_searched => self.tabled(index, cases),
                _ => self.searched(index),
            }
        }
    }

    fn root(&self, tile: usize, pattern: Pattern) -> Production {
        let Tile { rule, cost, .. } = &self.source.selector.tiles[tile];
        Production {
            is_guarded: rule.guarded,
            is_computed: cost.is_none(),
            cost: cost.unwrap_or(0),
            tile: Some(tile),
            ..Production::of(ItemId::of_nonterminal(self.owner), pattern)
        }
    }

    fn tabled(&mut self, tile: usize, cases: &[TileCase]) {
        let mut own: Vec<Production> = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let patterns = match &case.form {
                Form::Operand(source) => vec![(Vec::new(), vec![ItemId::of_nonterminal(*source)])],
                Form::Node(id, children) => vec![self.node(*id, children)],
                Form::Whole(id) => {
                    let alternatives = self.source.alternatives(*id).into_iter();
                    alternatives.map(|id| self.whole_node(id, 0)).collect()
                }
            };
            let is_chain = matches!(case.form, Form::Operand(_));
            for pattern in patterns {
                let new = Production { is_chain, case: index, ..self.root(tile, pattern) };
                // Both orders of a commutative node often want the same of the children. Then the
                // second never wins, unless a guard or a cost tells them apart.
                let is_same = |known: &Production| {
                    (known.case == index || !new.is_conditional())
                        && (&known.parts, &known.codes) == (&new.parts, &new.codes)
                };
                let is_known = own.iter().take(limits::TILE_CASES).any(is_same);
                if !is_known && (is_chain || !new.codes.is_empty()) {
                    own.push(new);
                }
            }
        }
        self.productions.extend(own);
        while let Some((item, id)) = self.pending.pop() {
            let pattern = self.whole_node(id, 0);
            self.productions.push(Production::of(item, pattern));
        }
    }

    /// One production for each nonterminal that can be the whole tile, and one for all else.
    fn searched(&mut self, tile: usize) {
        let resolved = self.source.resolved;
        let mut own: Vec<Production> = Vec::new();
        for id in self.source.alternatives(self.source.selector.tiles[tile].rule.root) {
            let source = resolved.graph[id].operand(&resolved.captures);
            let parts = Vec::from_iter(source.map(|(_, source)| ItemId::of_nonterminal(source)));
            let at = own.iter().position(|known| known.parts == parts).unwrap_or_else(|| {
                let root = self.root(tile, (Vec::new(), parts));
                own.push(Production { is_chain: source.is_some(), is_searched: true, ..root });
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

    fn node(&mut self, id: ExprId, children: &[TileCase]) -> Pattern {
        let item = |child: &TileCase| match &child.form {
            Form::Operand(nonterminal) => ItemId::of_nonterminal(*nonterminal),
            Form::Whole(id) => self.whole(*id, 0),
            Form::Node(id, children) => {
                let pattern = self.node(*id, children);
                self.inner(pattern)
            }
        };
        let parts = children.iter().map(item).collect();
        (self.source.codes_of(id), parts)
    }

    fn new_item(&mut self, acts: bool) -> ItemId {
        self.items.push(Item { owner: self.owner, acts });
        ItemId::new(self.items.len() - 1)
    }

    fn inner(&mut self, pattern: Pattern) -> ItemId {
        if let Some(&known) = self.nodes.get(&pattern) {
            return known;
        }
        let item = self.new_item(pattern.1.iter().any(|part| self.items[part.index()].acts));
        self.nodes.insert(pattern.clone(), item);
        self.productions.push(Production::of(item, pattern));
        item
    }

    fn whole_node(&mut self, id: ExprId, depth: usize) -> Pattern {
        let children = children(&self.source.resolved.graph, id).iter();
        (self.source.codes_of(id), children.map(|child| self.whole(*child, depth + 1)).collect())
    }

    /// A shallow tree is shared with its equals. Anything else is put off, as it may be recursive.
    fn whole(&mut self, id: ExprId, depth: usize) -> ItemId {
        const SHARED_DEPTH: usize = 8;
        let alternatives = self.source.alternatives(id);
        if let Some(&known) = self.unions.get(&alternatives) {
            return known;
        }
        let item = if let (&[only], ..SHARED_DEPTH) = (&alternatives[..], depth) {
            let pattern = self.whole_node(only, depth);
            self.inner(pattern)
        } else {
            let item = self.new_item(false);
            self.pending.extend(alternatives.iter().map(|id| (item, *id)));
            item
        };
        self.unions.insert(alternatives, item);
        item
    }
}
