//! Random trees of a language, and trees one edit outside it.
//!
//! A tree is grown from the root down, by a grammar of the language. Each choice is among the ways
//! whose smallest tree still fits, so growing never fails or backs up. With room for 4 nodes,
//! `x = A | F(x, x)` may take `F(x, x)`, which needs 3, and then has room only for leaves.

use fastrand::Rng;
use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Construction, Glushkov};
use rte_compiler::automata::positions::Positions;
use rte_compiler::checks::inclusion::{Derivations, ItemId, Way};
use rte_compiler::front::resolve::Graph;
use rte_compiler::util::bits;

use crate::trees::Tree;

/// Members tried, and edits on each, in the search for one near miss.
const TRIES: usize = 16;

/// A tree in postfix order: each node's code, and the number of its children.
pub type Nodes = Vec<(usize, usize)>;

pub fn shaped<'a>(nodes: &Nodes, codes: &'a Codes) -> Tree<'a> {
    let mut tree = Tree::default();
    for &(code, children) in nodes {
        let code = &codes.codes[code];
        tree.add(code.symbol, &code.text, 0, children);
    }
    tree
}

/// Not `Rng::usize`, whose numbers depend on the machine.
fn below(bound: usize, random: &mut Rng) -> usize {
    random.u64(..bound as u64) as usize
}

fn one_of<T: Copy>(choices: &[T], random: &mut Rng) -> T {
    choices[below(choices.len(), random)]
}

/// Grows the trees of one language.
pub struct Sampler {
    sizes: Vec<u64>,
    /// For each item, its ways with the nodes that each needs, the smallest first.
    ways: Vec<Vec<(u64, Way)>>,
    /// The smallest first.
    roots: Vec<ItemId>,
}

enum Task {
    /// A tree of the item, with at most so many nodes.
    Grow(ItemId, u64),
    Finish {
        code: usize,
        children: usize,
    },
}

impl Sampler {
    /// `None` if there is no tree.
    pub fn new(Derivations { sizes, ways, mut roots }: Derivations) -> Option<Self> {
        let size = |item: ItemId| sizes[item.index()];
        let needs = |way: Way| match way {
            Way::Start => 0,
            Way::Child { before, child } => size(before).saturating_add(size(child)),
            Way::Node { children, .. } => size(children).saturating_add(1),
            Way::Same(other) => size(other),
        };
        let by_size = |ways: Vec<Way>| {
            let mut ways: Vec<_> = ways.into_iter().map(|way| (needs(way), way)).collect();
            ways.sort_by_key(|(needs, _)| *needs);
            ways
        };
        let ways = ways.into_iter().map(by_size).collect();
        roots.sort_by_key(|root| size(*root));
        (!roots.is_empty()).then_some(Self { sizes, ways, roots })
    }

    /// The number of nodes in the smallest tree.
    pub fn least(&self) -> u64 {
        self.sizes[self.roots[0].index()]
    }

    /// A tree with at most `most` nodes, unless [`least`](Self::least) is more.
    pub fn tree(&self, most: u64, random: &mut Rng) -> Nodes {
        let size = random.u64(self.least()..=most.max(self.least()));
        let fitting = self.roots.partition_point(|root| self.sizes[root.index()] <= size);
        let mut tasks = vec![Task::Grow(one_of(&self.roots[..fitting], random), size)];
        let mut nodes = Vec::new();
        // What a subtree leaves unused goes to the next.
        let mut spare = 0;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Finish { code, children } => nodes.push((code, children)),
                Task::Grow(item, share) => {
                    let room = share + spare;
                    let (code, children) = self.node(item, room, random);
                    let children = self.children(children, room - 1, random);
                    tasks.push(Task::Finish { code, children: children.len() });
                    spare = if children.is_empty() { room - 1 } else { 0 };
                    tasks.extend(children.into_iter().map(|(item, share)| Task::Grow(item, share)));
                }
            }
        }
        nodes
    }

    /// The ways to `item` that need at most `room` nodes.
    fn ways(&self, item: ItemId, room: u64) -> &[(u64, Way)] {
        let ways = &self.ways[item.index()];
        &ways[..ways.partition_point(|(needs, _)| *needs <= room)]
    }

    /// The code at the root of a tree of `item`, and the item of its children.
    fn node(&self, mut item: ItemId, room: u64, random: &mut Rng) -> (usize, ItemId) {
        let is_leaf = |way: Way| match way {
            Way::Node { children, .. } => {
                self.ways(children, room - 1).last().is_none_or(|way| way.0 == 0)
            }
            _ => false,
        };
        loop {
            let mut ways: Vec<Way> = self.ways(item, room).iter().map(|(_, way)| *way).collect();
            // With room to spare a leaf comes last, or most trees would be tiny. A way to another
            // item is no reason to pass one over, since it may lead back here.
            if ways.iter().any(|way| matches!(way, Way::Node { .. }) && !is_leaf(*way)) {
                ways.retain(|way| !is_leaf(*way));
            }
            match one_of(&ways, random) {
                Way::Node { code, children } => return (code, children),
                Way::Same(other) => item = other,
                Way::Start | Way::Child { .. } => unreachable!("those are ways to children"),
            }
        }
    }

    /// The items of some children, from the last to the first, each with its share of `room`.
    fn children(&self, mut item: ItemId, mut room: u64, random: &mut Rng) -> Vec<(ItemId, u64)> {
        let mut children = Vec::new();
        loop {
            // A list that may go on takes a shortest way to its start one time in three.
            let is_short = random.u8(..3) == 0;
            let mut ways = self.ways(item, if is_short { self.sizes[item.index()] } else { room });
            if let [(_, Way::Start), longer @ ..] = ways
                && !longer.is_empty()
            {
                ways = longer;
            }
            let (_, Way::Child { before, child }) = one_of(ways, random) else { break };
            children.push((child, self.sizes[child.index()]));
            room -= self.sizes[child.index()];
            item = before;
        }
        let count = children.len();
        let first = below(count.max(1), random);
        for turn in (0..count).rev() {
            let share = if turn == 0 { room } else { random.u64(..=room) };
            children[(first + turn) % count].1 += share;
            room -= share;
        }
        children
    }
}

/// Edits members until they no longer match.
pub struct Editor<'a> {
    codes: &'a Codes,
    /// Those of the language's patterns.
    positions: &'a Positions,
    construction: Glushkov<'a>,
    any_tree: Sampler,
}

impl<'a> Editor<'a> {
    pub fn new(
        graph: &Graph,
        codes: &'a Codes,
        positions: &'a Positions,
        any_tree: Sampler,
    ) -> Self {
        let construction = Glushkov::new(graph, codes, positions, usize::MAX);
        Self { codes, positions, construction, any_tree }
    }

    /// A tree outside the language that is a member but for one symbol, subtree or child.
    pub fn near_miss(&mut self, members: &Sampler, most: u64, random: &mut Rng) -> Option<Nodes> {
        for _ in 0..TRIES {
            let member = members.tree(most, random);
            for _ in 0..TRIES {
                let edited = self.edited(&member, random);
                if !self.is_member(&edited) {
                    return Some(edited);
                }
            }
        }
        None
    }

    fn family(&self, code: usize) -> usize {
        self.codes.codes[code].family.expect("only nodes are sampled")
    }

    fn edited(&self, member: &Nodes, random: &mut Rng) -> Nodes {
        let tree = shaped(member, self.codes);
        let mut edited = member.clone();
        let at = below(member.len(), random);
        let (code, children) = member[at];
        let start = tree.nodes[at].start;
        let is_variadic = self.codes.families[self.family(code)].arity.is_none();
        match random.u8(..if is_variadic { 4 } else { 2 }) {
            0 => {
                let families = self.codes.families.iter();
                let alike =
                    families.filter(|family| family.arity.is_none_or(|arity| arity == children));
                let codes: Vec<usize> =
                    alike.flat_map(|family| &family.codes).map(|code| code.index()).collect();
                edited[at].0 = one_of(&codes, random);
            }
            1 => drop(edited.splice(start..=at, self.any_tree.tree(3, random))),
            2 if children > 0 => {
                let nth = below(children, random);
                let child = tree.children_backwards(at).nth(nth).unwrap_or(start);
                edited[at].1 -= 1;
                edited.drain(tree.nodes[child].start..=child);
            }
            _ => {
                let after = tree.children_backwards(at).nth(below(children + 1, random));
                let place = after.map_or(start, |child| child + 1);
                edited[at].1 += 1;
                edited.splice(place..place, self.any_tree.tree(3, random));
            }
        }
        edited
    }

    /// Runs the subset construction on this one tree.
    fn is_member(&mut self, nodes: &Nodes) -> bool {
        let mut stack: Vec<Vec<u64>> = Vec::new();
        for &(code, children) in nodes {
            let family = self.family(code);
            let is_variadic = self.codes.families[family].arity.is_none();
            let mut partial = Vec::new();
            self.construction.start(family, &mut partial);
            for (nth, child) in stack.drain(stack.len() - children..).enumerate() {
                let nth = if is_variadic { 0 } else { nth };
                let (mut column, mut next) = (Vec::new(), Vec::new());
                self.construction.project(family, nth, &child, &mut column);
                self.construction.step(family, nth, &partial, &column, &mut next);
                partial = next;
            }
            let mut state = Vec::new();
            self.construction.finish(family, code, &partial, &mut state);
            stack.push(state);
        }
        self.positions.root_sets.iter().any(|set| bits::contains(&stack[0], set.index()))
    }
}
