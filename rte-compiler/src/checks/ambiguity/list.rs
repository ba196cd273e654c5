//! The children of one node, with a number for each written position.

use std::collections::HashMap;

use super::kinds::Kinds;
use crate::diagnostic::Site;
use crate::front::resolve::{Expr, ExprId, Graph, Seq};

pub struct Position {
    pub written: ExprId,
    pub site: Site,
    /// An index into [`List::patterns`].
    pub pattern: usize,
}

pub struct List {
    /// Each child is the number of its position, in the place of an expression's.
    pub seq: Seq,
    pub positions: Vec<Position>,
    /// The different patterns at the positions, without their captures.
    pub patterns: Vec<ExprId>,
}

struct Numbering<'a> {
    graph: &'a Graph,
    splits_unions: bool,
    positions: Vec<Position>,
    patterns: Vec<ExprId>,
    numbers: HashMap<ExprId, usize>,
}

impl List {
    /// With `splits_unions`, each member of an `A | B` written in the list is a position.
    pub fn new(graph: &Graph, seq: &Seq, splits_unions: bool) -> Self {
        let (positions, patterns, numbers) = Default::default();
        let mut numbering = Numbering { graph, splits_unions, positions, patterns, numbers };
        let seq = trimmed(numbering.copy(seq), &|_| true).unwrap_or(Seq::Alt(Vec::new()));
        Self { seq, positions: numbering.positions, patterns: numbering.patterns }
    }

    /// Drops the positions that no tree fits, and those that can only be used with one of them.
    pub fn trim(&mut self, kinds: &Kinds) {
        let seq = std::mem::replace(&mut self.seq, Seq::Alt(Vec::new()));
        if let Some(seq) = trimmed(seq, &|position| kinds.shared(position, position).is_some()) {
            self.seq = seq;
        }
    }
}

impl Numbering<'_> {
    fn copy(&mut self, seq: &Seq) -> Seq {
        match seq {
            Seq::Child(child, site) => self.child(*child, *site),
            Seq::Concat(parts) => Seq::Concat(parts.iter().map(|part| self.copy(part)).collect()),
            Seq::Alt(parts) => Seq::Alt(parts.iter().map(|part| self.copy(part)).collect()),
            &Seq::Repeat { ref body, min, max, greedy } => {
                Seq::Repeat { body: Box::new(self.copy(body)), min, max, greedy }
            }
        }
    }

    fn child(&mut self, written: ExprId, site: Site) -> Seq {
        let graph = self.graph;
        let pattern = graph.uncaptured(written);
        if let Some(members) = self.written_union(pattern, site) {
            let own_site =
                |member: ExprId| Some(graph.site(member)).filter(|own| is_within(*own, site));
            return Seq::Alt(
                members
                    .iter()
                    .map(|member| self.child(*member, own_site(*member).unwrap_or(site)))
                    .collect(),
            );
        }
        let number = *self.numbers.entry(pattern).or_insert(self.patterns.len());
        self.patterns.extend((number == self.patterns.len()).then_some(pattern));
        self.positions.push(Position { written, site, pattern: number });
        Seq::Child(ExprId::new(self.positions.len() - 1), site)
    }

    /// The members of `id` if it is an `|` written at `site`. Other unions stand for names, holes,
    /// iterations and `contains`, which are made before their members, or for the two orders of a
    /// commutative node, which share its site.
    fn written_union(&self, id: ExprId, site: Site) -> Option<Vec<ExprId>> {
        let (Expr::Union(members), own) = (&self.graph[id], self.graph.site(id)) else {
            return None;
        };
        let is_written =
            members.iter().all(|member| *member < id && self.graph.site(*member) != own);
        (self.splits_unions && is_written && members.len() > 1 && is_within(own, site))
            .then(|| members.clone())
    }
}

fn is_within(inner: Site, outer: Site) -> bool {
    inner != Site::default() && outer.first <= inner.first && inner.last <= outer.last
}

/// `None` if no list of children fits.
fn trimmed(seq: Seq, has_tree: &impl Fn(usize) -> bool) -> Option<Seq> {
    match seq {
        Seq::Child(position, _) => has_tree(position.index()).then_some(seq),
        Seq::Concat(parts) => parts
            .into_iter()
            .map(|part| trimmed(part, has_tree))
            .collect::<Option<_>>()
            .map(Seq::Concat),
        Seq::Alt(parts) => {
            let parts: Vec<Seq> =
                parts.into_iter().filter_map(|part| trimmed(part, has_tree)).collect();
            (!parts.is_empty()).then_some(Seq::Alt(parts))
        }
        Seq::Repeat { body, min, max, greedy } => {
            match trimmed(*body, has_tree).filter(|_| max != Some(0)) {
                Some(body) => Some(Seq::Repeat { body: Box::new(body), min, max, greedy }),
                None => (min == 0).then(|| Seq::Concat(Vec::new())),
            }
        }
    }
}
