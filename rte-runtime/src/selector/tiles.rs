//! A selector's grammar in normal form, as tables.
//!
//! An *item* is something that a node can be derived as: 0 is nothing, then come the nonterminals,
//! the goal first, and then the inner nodes of tiles. A *production* derives an item from a node
//! and items at its children, or from another item at the same node (a *chain*). They are numbered
//! item by item in the order of the rules, so the lower number wins a tie. Production 0 derives
//! nothing. A *walked* production is a whole tile whose bindings are looked for at run time.

use crate::engine::table::Table;

/// The bits of [`Tiles::kinds`].
pub mod kind {
    /// It is the root of a tile, so it has an action.
    pub const ACTS: u8 = 1;
    /// It is not a chain.
    pub const ADVANCES: u8 = 2;
    /// It has more than two children.
    pub const WIDE: u8 = 4;
    pub const WALKED: u8 = 8;
    /// It has a guard or a computed cost.
    pub const CONDITIONAL: u8 = 16;
}

/// The parts of an entry of [`Tiles::states`].
pub mod state {
    pub const DERIVES_GOAL: usize = 1;
    pub const DERIVES_ANY: usize = 2;
    /// The other bits are the node's `shape`, without `WIDE`.
    pub const SHAPE_SHIFT: usize = 2;
}

pub const GOAL: usize = 1;

#[derive(Clone, Copy, Debug)]
pub struct Tiles<'a> {
    pub nonterminals: usize,
    /// Empty if the engine's states hold no costs, so that every node is priced at run time.
    pub states: Table<'a>,
    /// A state derives the nonterminal `item` by `firsts[item] + decisions[rows[state] + item]`.
    /// The rows overlap wherever a state does not derive an item.
    pub rows: Table<'a>,
    pub decisions: Table<'a>,
    pub firsts: Table<'a>,
    /// For each production, the items wanted of its last two children, or 0 where no action lies
    /// below. A chain has its source last. A wide one has an offset into `wide_goals` first.
    pub goals: Table<'a>,
    pub wide_goals: Table<'a>,
    pub kinds: &'a [u8],
    /// For each production with an action: its rule, its index in `costs`, and its offset in
    /// `places`, which [`TileOperands`](super::TileOperands) describes.
    pub rules: Table<'a>,
    pub prices: Table<'a>,
    pub records: Table<'a>,
    pub places: &'a [u8],
    pub costs: &'a [u64],
    /// `None` if the states decide everything.
    pub dynamic: Option<DynamicTiles<'a>>,
}

/// What pricing a node at run time takes.
#[derive(Clone, Copy, Debug)]
pub struct DynamicTiles<'a> {
    /// For each production: its item, the list of its children's items or its source, and if it
    /// is walked, the fact that its pattern fits and its first step in `walk`.
    pub productions: Table<'a>,
    /// For each code, two lists of productions: the walked ones and the others.
    pub by_code: Table<'a>,
    /// For each nonterminal item, the list of the chains from it.
    pub chains: Table<'a>,
    /// For each state: the list of its items, each followed by the index in `costs` of what it
    /// costs above the cheapest; and a production that derives that one from the children.
    pub vectors: Table<'a>,
    /// A state for each different vector, in ascending order of the vectors.
    pub sorted: Table<'a>,
    /// The lists that the tables above have offsets into. The one at 0 is empty.
    pub lists: Table<'a>,
    /// For each capture, its nonterminal's item, or 0.
    pub operands: Table<'a>,
    pub walk: Table<'a>,
}

impl Tiles<'_> {
    /// Those of a selector that has an error.
    pub const EMPTY: Self = Self {
        nonterminals: 0,
        states: Table::EMPTY,
        rows: Table::EMPTY,
        decisions: Table::EMPTY,
        firsts: Table::EMPTY,
        goals: Table::EMPTY,
        wide_goals: Table::EMPTY,
        kinds: &[],
        rules: Table::EMPTY,
        prices: Table::EMPTY,
        records: Table::EMPTY,
        places: &[],
        costs: &[],
        dynamic: None,
    };

    #[inline(always)]
    pub(super) fn kind(&self, production: usize) -> u8 {
        self.kinds.get(production).copied().unwrap_or(kind::ADVANCES)
    }

    #[inline(always)]
    pub(super) fn cost_at(&self, index: usize) -> u64 {
        self.costs.get(index).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(super) fn cost(&self, production: usize) -> u64 {
        self.cost_at(self.prices.get_or_zero(production))
    }

    /// The production by which the state with this `row` derives `item`. An inner item has only one.
    #[inline(always)]
    pub(super) fn decide(&self, row: usize, item: usize) -> usize {
        let has_choice = item.wrapping_sub(1) < self.nonterminals;
        let at = core::hint::select_unpredictable(has_choice, row + item, 0);
        self.firsts.get(item) + self.decisions.get(at)
    }
}

impl DynamicTiles<'_> {
    #[inline(always)]
    pub(super) fn item(&self, production: usize) -> usize {
        self.productions.get(4 * production)
    }

    #[inline(always)]
    pub(super) fn parts(&self, production: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.lists.list(self.productions.get(4 * production + 1))
    }

    #[inline(always)]
    pub(super) fn fact(&self, production: usize) -> usize {
        self.productions.get(4 * production + 2)
    }

    #[inline(always)]
    pub(super) fn step(&self, production: usize) -> usize {
        self.productions.get(4 * production + 3)
    }

    /// The items that `state` derives, in ascending order, each with its index in the costs.
    #[inline(always)]
    pub(super) fn vector(&self, state: usize) -> impl Iterator<Item = (usize, usize)> {
        let list = self.vectors.get(2 * state);
        let pair = move |at| (self.lists.get(list + 1 + 2 * at), self.lists.get(list + 2 + 2 * at));
        (0..self.lists.get(list) / 2).map(pair)
    }

    #[inline(always)]
    pub(super) fn anchor(&self, state: usize) -> usize {
        self.vectors.get(2 * state + 1)
    }
}

/// Where the tiles are. For generated code it has no size, so they are constants everywhere.
pub trait Tiling: Copy {
    fn tiles(&self) -> &Tiles<'_>;
}

impl Tiling for &Tiles<'_> {
    #[inline(always)]
    fn tiles(&self) -> &Tiles<'_> {
        self
    }
}
