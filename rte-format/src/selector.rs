//! A selector's rules in normal form, and what its states say about them.
//!
//! A *tile* is the pattern of a rule. In normal form, no pattern looks below a node's children:
//!
//! ```text
//! reg -> Reg {                                         item 1 is `reg`, item 2 the inner `Neg(reg)`
//!     Var => …,                                        production 1:   1 <- Var
//!     #[cost(1)] Neg(reg) => …,                        production 2:   1 <- Neg(1)
//!     #[cost(1)] Add(reg, reg) => …,                   production 3:   1 <- Add(1, 1)
//!     #[cost(1)] Add(reg, Neg(reg)) if cheap() => …,   production 4:   1 <- Add(1, 2)
//! }                                                    production 5:   2 <- Neg(1)
//! ```
//!
//! An *item* is something that a node can be derived as. Item 0 is nothing. Then come the
//! nonterminals, the goal first, and then the inner nodes of tiles.
//!
//! A *production* derives an item from a node and the items of its children. A *chain* derives it
//! from another item of the same node. Productions are numbered item by item in the order of the
//! rules, so the lower number wins a tie. Production 0 derives nothing.
//!
//! A tile with no fixed shape, such as `Call(reg*)`, is not taken apart. It is one *searched*
//! production, whose cheapest bindings are looked for at run time.
//!
//! Above, `first_productions` is `[0, 1, 5]`, and the list of production 4 in `parts` is `[1, 2]`.

use crate::table::Table;
use crate::{Validity, require};

/// The item of the first nonterminal.
pub const GOAL: usize = 1;

/// The bits of [`Tables::production_flags`].
pub mod production_flag {
    /// Its one part is an item of the same node.
    pub const CHAIN: u8 = 1;
    /// It is a whole tile, whose bindings are looked for at run time.
    pub const SEARCHED: u8 = 2;
    /// Its rule has a guard, or a variable that repeats.
    pub const GUARDED: u8 = 4;
    /// Rust code computes its cost.
    pub const COMPUTED: u8 = 8;
}

/// The bits of [`Tables::state_flags`].
pub mod state_flag {
    /// The node can be the root of a cover.
    pub const DERIVES_GOAL: u8 = 1;
    /// The node derives some plain item.
    pub const DERIVES_ANY: u8 = 2;
    /// A computed cost was too high for the states to follow, so the node is priced at run time.
    pub const UNSURE: u8 = 4;
}

/// All that a selector needs besides its engine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tables<B> {
    /// The items from 1 up to this one are the nonterminals.
    pub nonterminals: usize,
    /// The items from this one on are inner nodes of tiles with a guard or a computed cost. They do
    /// not count in the blame for a missing cover, as some builds search for those tiles instead.
    pub plain_items: usize,
    /// Empty if the states hold no costs, so that every node is priced at run time.
    pub state_flags: B,
    /// For a state and a nonterminal that it derives: the cheapest production, counted from the
    /// nonterminal's first.
    pub decisions: Sparse<B>,
    /// For each item. It is 0 for an inner node with no nonterminal below it, where a cover ends.
    pub first_productions: Table<B>,
    /// One byte for each production.
    pub production_flags: B,
    /// For each production, the offset in `lists` of its children's items, or of a chain's source.
    pub parts: Table<B>,
    /// Lists of items.
    pub lists: Table<B>,
    /// For each production of a nonterminal: its rule.
    pub rules: Table<B>,
    /// For each production of a nonterminal: how many values its action takes, unless it is searched.
    pub operand_counts: Table<B>,
    /// For each production: the index of its cost in `costs`. A computed cost stands as 0.
    pub cost_indices: Table<B>,
    /// The different costs, in eight little-endian bytes each.
    pub costs: B,
    /// For each nonterminal's item: its number among the `#[shared]` ones, from 1, or else 0.
    pub shared: Table<B>,
    /// How many nonterminals are `#[shared]`.
    pub shared_count: usize,
    /// How guards and computed costs steer the states.
    pub questions: Questions<B>,
    /// `None` if the states decide everything.
    pub dynamic: Option<Dynamic<B>>,
}

/// A matrix most of whose cells are never read. Its rows overlap wherever they do not disagree:
/// `[_, 7, _]` and `[_, 7, 2]` can both start at offset 0 of `[0, 7, 2]`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sparse<B> {
    /// Where each row starts in `cells`.
    pub rows: Table<B>,
    /// The rows, laid over one another.
    pub cells: Table<B>,
}

/// The states in which a production with a guard or a computed cost fits, and could win.
///
/// Such a state is a *question*: the labeller runs that code, and the answer leads to another state.
/// The record `[0, 2, 3]` goes to state 2 if the production refuses, and to 3 if not. `[2, 2, 5, 4, 2]`
/// goes to 5, 4 and 2 for the costs 0, 1, and 2 or more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Questions<B> {
    /// The questions are the last states, from this one on.
    pub first_state: usize,
    /// For each question, the production that it asks.
    pub productions: Table<B>,
    /// For each question, the offset of its record.
    pub offsets: Table<B>,
    /// `[n, state if refused, state for each cost from 0 to n]`.
    pub records: Table<B>,
}

/// What pricing a node at run time takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dynamic<B> {
    /// For each production, the item that it derives.
    pub items: Table<B>,
    /// For each production, if it is searched: the subpattern that says where its tile fits, and its
    /// start in `walk`.
    pub searches: Table<B>,
    /// For each code, two offsets in `lists`: of its searched productions, and of the others.
    pub by_code: Table<B>,
    /// For each nonterminal's item, the offset in `lists` of the chains from it.
    pub chains: Table<B>,
    /// For each state, the offset in `lists` of its items in ascending order. Each is followed by
    /// the index of what it costs above the cheapest.
    pub vectors: Table<B>,
    /// For each state, a production that derives its cheapest item from the children.
    pub anchors: Table<B>,
    /// A state for each different vector, in ascending order of the vectors.
    pub sorted: Table<B>,
    /// The lists that the tables above have offsets into.
    pub lists: Table<B>,
    /// For each capture, the item of its nonterminal, or 0.
    pub operands: Table<B>,
    /// The instructions that bind the captures of the searched tiles.
    pub walk: Table<B>,
}

impl<B: AsRef<[u8]>> Sparse<B> {
    /// The matrix as the runtime reads it.
    pub fn view(&self) -> Sparse<&[u8]> {
        Sparse { rows: self.rows.view(), cells: self.cells.view() }
    }
}

impl Sparse<&[u8]> {
    /// A cell that was given a value.
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> usize {
        self.cells.get(self.rows.get(row) + column)
    }
}

impl Questions<&[u8]> {
    /// The number of `state` among the questions, if it is one.
    #[inline(always)]
    pub fn of(&self, state: usize) -> Option<usize> {
        Some(state.wrapping_sub(self.first_state)).filter(|question| *question < self.offsets.len())
    }

    /// The state that follows if the production of `question` has this `cost`, or refuses.
    #[inline(always)]
    pub fn next(&self, question: usize, cost: Option<u64>) -> usize {
        let record = self.offsets.get(question);
        let highest = self.records.get(record) as u64;
        self.records.get(record + 1 + cost.map_or(0, |cost| 1 + cost.min(highest) as usize))
    }
}

impl Tables<&[u8]> {
    /// Whether `production` has any of the [`production_flag`]s in `flags`.
    #[inline(always)]
    pub fn is(&self, production: usize, flags: u8) -> bool {
        debug_assert!(production < self.production_flags.len());
        self.production_flags.get(production).is_some_and(|own| own & flags != 0)
    }

    /// Whether `state` has any of the [`state_flag`]s in `flags`.
    #[inline(always)]
    pub fn state_is(&self, state: usize, flags: u8) -> bool {
        debug_assert!(state < self.state_flags.len());
        self.state_flags.get(state).is_some_and(|own| own & flags != 0)
    }

    /// Whether the states hold costs.
    #[inline(always)]
    pub fn has_costs(&self) -> bool {
        !self.state_flags.is_empty()
    }

    /// The cost with this index.
    #[inline(always)]
    pub fn cost_at(&self, index: usize) -> u64 {
        debug_assert!(index < self.costs.len() / 8);
        self.costs.as_chunks().0.get(index).map_or(0, |bytes| u64::from_le_bytes(*bytes))
    }

    /// The cost that is written on `production`.
    #[inline(always)]
    pub fn cost(&self, production: usize) -> u64 {
        self.cost_at(self.cost_indices.get(production))
    }

    /// The items of the children of `production`, or the source of a chain.
    #[inline(always)]
    pub fn parts(&self, production: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.lists.list(self.parts.get(production))
    }

    /// The cheapest production for an `item` that `state` derives. An inner node has only one.
    #[inline(always)]
    pub fn decide(&self, state: usize, item: usize) -> usize {
        let later = if item <= self.nonterminals { self.decisions.get(state, item) } else { 0 };
        self.first_productions.get(item) + later
    }

    /// The number of `item` among the `#[shared]` nonterminals, from 0.
    #[inline(always)]
    pub fn shared_number(&self, item: usize) -> Option<usize> {
        if item < self.shared.len() { self.shared.get(item).checked_sub(1) } else { None }
    }
}

impl Dynamic<&[u8]> {
    /// The items that `state` derives, in ascending order, each with the index of its cost.
    #[inline(always)]
    pub fn vector(&self, state: usize) -> impl Iterator<Item = (usize, usize)> {
        let list = self.vectors.get(state);
        let pair = move |at| (self.lists.get(list + 1 + 2 * at), self.lists.get(list + 2 + 2 * at));
        (0..self.lists.get(list) / 2).map(pair)
    }
}

impl<B: AsRef<[u8]>> Tables<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Tables<&[u8]> {
        Tables {
            nonterminals: self.nonterminals,
            plain_items: self.plain_items,
            state_flags: self.state_flags.as_ref(),
            decisions: self.decisions.view(),
            first_productions: self.first_productions.view(),
            production_flags: self.production_flags.as_ref(),
            parts: self.parts.view(),
            lists: self.lists.view(),
            rules: self.rules.view(),
            operand_counts: self.operand_counts.view(),
            cost_indices: self.cost_indices.view(),
            costs: self.costs.as_ref(),
            shared: self.shared.view(),
            shared_count: self.shared_count,
            questions: Questions {
                first_state: self.questions.first_state,
                productions: self.questions.productions.view(),
                offsets: self.questions.offsets.view(),
                records: self.questions.records.view(),
            },
            dynamic: self.dynamic.as_ref().map(|dynamic| Dynamic {
                items: dynamic.items.view(),
                searches: dynamic.searches.view(),
                by_code: dynamic.by_code.view(),
                chains: dynamic.chains.view(),
                vectors: dynamic.vectors.view(),
                anchors: dynamic.anchors.view(),
                sorted: dynamic.sorted.view(),
                lists: dynamic.lists.view(),
                operands: dynamic.operands.view(),
                walk: dynamic.walk.view(),
            }),
        }
    }

    /// The size of the tables.
    pub fn bytes(&self) -> usize {
        let this = self.view();
        let fixed = [
            this.decisions.rows,
            this.decisions.cells,
            this.first_productions,
            this.parts,
            this.lists,
            this.rules,
            this.operand_counts,
            this.cost_indices,
            this.shared,
            this.questions.productions,
            this.questions.offsets,
            this.questions.records,
        ];
        let dynamic = this.dynamic.into_iter().flat_map(|it| {
            let by_state = [it.vectors, it.anchors, it.sorted];
            let others = [it.items, it.searches, it.by_code, it.chains, it.lists, it.operands];
            by_state.into_iter().chain(others).chain([it.walk])
        });
        let tables = fixed.into_iter().chain(dynamic).map(|table| table.bytes);
        tables.chain([this.state_flags, this.production_flags, this.costs]).map(<[u8]>::len).sum()
    }

    /// Checks that every number in the tables is that of a state, an item, a production or a cost.
    pub fn validate(&self) -> Validity {
        let this = self.view();
        let states = this.state_flags.len();
        let items = this.first_productions.len();
        let productions = this.production_flags.len();
        require(this.nonterminals < items, "a nonterminal has no item")?;
        require(this.decisions.rows.len() == states, "not one row of decisions for each state")?;
        require(this.first_productions.bound() <= productions, "an item has no production")?;
        require(
            this.parts.len() == productions
                && (0..productions).all(|at| this.lists.has_list_below(this.parts.get(at), items)),
            "a part of a production is no item",
        )?;
        require(this.rules.len() == this.operand_counts.len(), "a rule has no count of operands")?;
        require(
            this.cost_indices.len() == productions
                && this.cost_indices.bound() <= this.costs.len() / 8,
            "a production has no cost",
        )?;
        require(this.shared.bound() <= this.shared_count + 1, "too many shared nonterminals")?;
        this.questions.validate(states, productions)?;
        require(this.has_costs() || this.dynamic.is_some(), "nothing prices the nodes")?;
        this.dynamic.iter().try_for_each(|dynamic| dynamic.validate(&this))
    }
}

impl Questions<&[u8]> {
    fn validate(&self, states: usize, productions: usize) -> Validity {
        require(self.first_state + self.offsets.len() == states, "the questions are not last")?;
        require(
            self.productions.len() == self.offsets.len() && self.productions.bound() <= productions,
            "a question asks no production",
        )?;
        (0..self.offsets.len()).map(|question| self.offsets.get(question)).try_for_each(|record| {
            require(record < self.records.len(), "a question has no record")?;
            let next = self.records.bound_of(record + 1, self.records.get(record) + 2);
            require(next.is_some_and(|bound| bound <= states), "an answer leads to no state")
        })
    }
}

impl Dynamic<&[u8]> {
    fn validate(&self, tables: &Tables<&[u8]>) -> Validity {
        let states = tables.state_flags.len();
        let productions = tables.production_flags.len();
        let lists_productions = |offsets: Table<&[u8]>| {
            (0..offsets.len()).all(|at| self.lists.has_list_below(offsets.get(at), productions))
        };
        require(
            self.items.len() == productions && self.searches.len() == 2 * productions,
            "a production cannot be priced at run time",
        )?;
        require(
            lists_productions(self.by_code) && lists_productions(self.chains),
            "a list of productions holds something else",
        )?;
        require(
            self.vectors.len() == states
                && (0..states).all(|state| self.lists.has_list(self.vectors.get(state))),
            "a state has no vector",
        )?;
        require(
            self.anchors.len() == states && self.anchors.bound() <= productions,
            "a state has no anchor",
        )?;
        require(self.sorted.bound() <= states, "a vector has no state")?;
        require(self.operands.bound() <= tables.nonterminals + 1, "an operand is no nonterminal")
    }
}
