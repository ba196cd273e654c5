//! The tables of a grammar that runs on the general engine, and the size of a parse error.
//!
//! Each definition is an automaton whose nodes read a terminal or call a definition. The rule of
//! `list -> usize { (Item, n @ list?) => … }` has the nodes 5 to 8 here:
//!
//! | node | step | successors | shortest | value |
//! |---|---|---|---|---|
//! | 4, the start of `list` | `Pass` | 5 | 1 | |
//! | 5, the entry of the rule | `Pass` | 6 | 1 | |
//! | 6 | `Read` `Item` | 7, 8 | 1 | |
//! | 7 | `Call` `list` | 8 | 1 | the label of `n` |
//! | 8 | `End` of 5 | | 0 | rule 0 |
//!
//! Nodes 0 to 3 start, call the goal, read the end of the input, and end.

use core::ops::Range;

use crate::table::Table;
use crate::{Validity, require};

/// The 16-bit words in which a parse error keeps the expected terminals.
pub const EXPECTED_WORDS: usize = 36;

/// Whether those words have a bit for each of so many terminals, and one for the end.
#[must_use]
pub const fn has_a_bit_for_each(terminals: usize) -> bool {
    terminals < 16 * EXPECTED_WORDS
}

/// A network with one automaton for each definition. Definition 0 calls the goal and reads the end.
#[derive(Clone, Copy, Debug)]
pub struct Tables<B> {
    /// The [`NodeField`]s of each node.
    pub nodes: Table<B>,
    /// Lists of nodes and of labels, each after its length.
    pub lists: Table<B>,
    /// Rows of one bit for each code.
    pub lookahead: B,
    /// The [`start`](Self::start) and the [`cycle`](Self::cycle) of each definition, and then the
    /// number of nodes.
    pub definitions: Table<B>,
}

impl<B: AsRef<[u8]>> Tables<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Tables<&[u8]> {
        Tables {
            nodes: self.nodes.view(),
            lists: self.lists.view(),
            lookahead: self.lookahead.as_ref(),
            definitions: self.definitions.view(),
        }
    }
}

impl Tables<&[u8]> {
    #[inline(always)]
    fn field(&self, node: usize, field: NodeField) -> usize {
        self.nodes.get(NodeField::COUNT * node + field as usize)
    }

    /// What `node` does.
    #[inline]
    pub fn step(&self, node: usize) -> Step {
        Step::decode(self.field(node, NodeField::Step))
    }

    /// The indices in `lists` of the nodes after `node`, the preferred first.
    #[inline]
    pub fn successors(&self, node: usize) -> Range<usize> {
        let list = self.field(node, NodeField::Successors);
        list + 1..list + 1 + self.lists.get(list)
    }

    /// The entry of the rule, if nothing can come after `node` but its end.
    #[inline]
    pub fn rule_ended_by(&self, node: usize) -> Option<usize> {
        let successors = Some(self.successors(node)).filter(|successors| successors.len() == 1)?;
        match self.step(self.lists.get(successors.start)) {
            Step::End { entry } => Some(entry),
            _ => None,
        }
    }

    /// The fewest tokens from `node` to the end of its definition.
    #[inline]
    pub fn shortest(&self, node: usize) -> usize {
        self.field(node, NodeField::Shortest)
    }

    /// Whether a token with this `code` can be next when `node` is entered.
    #[inline]
    pub fn admits(&self, node: usize, code: u32) -> bool {
        let at = self.field(node, NodeField::Lookahead) + code as usize / 8;
        debug_assert!(at < self.lookahead.len(), "a row has a bit for each code");
        at < self.lookahead.len() && self.lookahead[at] >> (code % 8) & 1 == 1
    }

    /// The labels with which the tokens of `node` are captured, outermost first.
    #[inline]
    pub fn token_labels(&self, node: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.lists.list(self.field(node, NodeField::TokenLabels))
    }

    /// For a call, the label with which its value is captured. For an end, the rule whose action runs.
    #[inline]
    pub fn value(&self, node: usize) -> Option<usize> {
        self.field(node, NodeField::Value).checked_sub(1)
    }

    /// The first node of `definition`.
    #[inline]
    pub fn start(&self, definition: usize) -> usize {
        self.definitions.get(2 * definition)
    }

    /// A number that `definition` shares with those that it can derive, and be derived from, on
    /// the same tokens.
    #[inline]
    pub fn cycle(&self, definition: usize) -> usize {
        self.definitions.get(2 * definition + 1)
    }

    /// The number of definitions.
    #[inline]
    pub fn definition_count(&self) -> usize {
        self.definitions.len() / 2
    }

    /// Checks that every number leads to something, for a grammar with so many `codes`.
    pub fn validate(&self, codes: usize) -> Validity {
        let definitions = self.definition_count();
        require(self.definitions.len() % 2 == 1, "the definitions end with the number of nodes")?;
        let nodes = self.start(definitions);
        require(self.nodes.len() == nodes * NodeField::COUNT, "each node has all its fields")?;
        for definition in 0..definitions {
            let own = self.start(definition)..self.start(definition + 1);
            require(!own.is_empty() && own.end <= nodes, "a definition has nodes of its own")?;
            for node in own.clone() {
                let successors = self.field(node, NodeField::Successors);
                let stays = self.lists.has_list(successors)
                    && self.lists.list(successors).all(|next| own.contains(&next));
                require(stays, "a node's successors are in its definition")?;
                let labels = self.field(node, NodeField::TokenLabels);
                require(self.lists.has_list(labels), "a node has a list of labels")?;
                let row_end = self.field(node, NodeField::Lookahead) + codes.div_ceil(8);
                require(row_end <= self.lookahead.len(), "a row has a bit for each code")?;
                match self.step(node) {
                    Step::Call { definition } => {
                        require(definition < definitions, "a callee exists")?
                    }
                    Step::End { entry } => require(own.contains(&entry), "an end has its entry")?,
                    Step::Pass | Step::Read { .. } => {}
                }
            }
        }
        Ok(())
    }
}

/// The entries of one node, in their order.
#[derive(Clone, Copy, Debug)]
pub enum NodeField {
    /// An encoded [`Step`].
    Step,
    /// The offset of the list of the nodes that can come next.
    Successors,
    /// The fewest tokens from this node to the end of its definition.
    Shortest,
    /// The offset of the row of the codes that can be next when this node is entered.
    Lookahead,
    /// The offset of the list of the labels with which its tokens are captured.
    TokenLabels,
    /// One more than the label of a call's value, or than the number of an end's rule. 0 for none.
    Value,
}

impl NodeField {
    /// The entries of one node.
    pub const COUNT: usize = Self::Value as usize + 1;
}

/// What a node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing: it starts a definition or a rule.
    Pass,
    /// Takes one token.
    Read {
        /// The number of what the token must be.
        terminal: usize,
    },
    /// Takes a phrase.
    Call {
        /// The number of what the phrase must be.
        definition: usize,
    },
    /// Ends a rule.
    End {
        /// The node that starts the rule.
        entry: usize,
    },
}

impl Step {
    /// The kind in the two lowest bits, and the number above them.
    #[must_use]
    pub const fn encode(self) -> usize {
        match self {
            Self::Pass => 0,
            Self::Read { terminal } => terminal << 2 | 1,
            Self::Call { definition } => definition << 2 | 2,
            Self::End { entry } => entry << 2 | 3,
        }
    }

    /// The reverse of [`encode`](Self::encode).
    #[inline]
    #[must_use]
    pub const fn decode(entry: usize) -> Self {
        let number = entry >> 2;
        match entry & 3 {
            0 => Self::Pass,
            1 => Self::Read { terminal: number },
            2 => Self::Call { definition: number },
            _ => Self::End { entry: number },
        }
    }
}
