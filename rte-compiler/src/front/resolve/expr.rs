//! Resolved expressions: a graph in which names and holes have become edges, so it may have cycles.
//!
//! A node stands for the least language that its edges allow.

use super::{Capture, CaptureKind};
use crate::diagnostic::Site;
use crate::front::syntax::ast::TestId;
use crate::util::ids;

ids! {
    /// An index into [`Graph::exprs`].
    ExprId;
    /// An index into the alphabet.
    SymbolId;
    /// The rules of one item are numbered in the order in which they are written.
    RuleId;
    /// An index into [`Resolved::captures`](super::Resolved::captures).
    CaptureId;
}

#[derive(Clone, Debug)]
pub enum Expr {
    Any,
    Node {
        symbol: SymbolId,
        test: Option<TestId>,
        children: Children,
    },
    /// In order of preference. With no members it matches nothing.
    Union(Vec<ExprId>),
    Intersection(Vec<ExprId>),
    Not(ExprId),
    Capture(CaptureId, ExprId),
    /// Stands for what had an error. It keeps the parts, for the sake of their captures.
    Invalid(Vec<ExprId>),
}

#[derive(Clone, Debug)]
pub enum Children {
    Fixed(Vec<ExprId>),
    Regular(Seq),
}

/// A regular expression over the children of one node.
#[derive(Clone, Debug)]
pub enum Seq {
    Child(ExprId, Site),
    Concat(Vec<Seq>),
    Alt(Vec<Seq>),
    /// Each round after the first `min` takes at least one child.
    Repeat {
        body: Box<Seq>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
}

impl Children {
    pub fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut ExprId)) {
        match self {
            Children::Fixed(children) => children.iter_mut().for_each(visit),
            Children::Regular(seq) => seq.for_each_mut(visit),
        }
    }
}

impl Seq {
    fn for_each_mut(&mut self, visit: &mut impl FnMut(&mut ExprId)) {
        match self {
            Seq::Child(child, _) => visit(child),
            Seq::Concat(parts) | Seq::Alt(parts) => {
                parts.iter_mut().for_each(|part| part.for_each_mut(visit))
            }
            Seq::Repeat { body, .. } => body.for_each_mut(visit),
        }
    }

    /// Whether it can do without any child. In a grammar a call counts as one, even if it reads nothing.
    pub fn can_be_empty(&self) -> bool {
        match self {
            Seq::Child(..) => false,
            Seq::Concat(parts) => parts.iter().all(Self::can_be_empty),
            Seq::Alt(parts) => parts.iter().any(Self::can_be_empty),
            Seq::Repeat { body, min, .. } => *min == 0 || body.can_be_empty(),
        }
    }

    pub fn for_each_child(&self, visit: &mut impl FnMut(ExprId)) {
        match self {
            Seq::Child(child, _) => visit(*child),
            Seq::Concat(parts) | Seq::Alt(parts) => {
                parts.iter().for_each(|part| part.for_each_child(visit))
            }
            Seq::Repeat { body, .. } => body.for_each_child(visit),
        }
    }

    /// The number of children in it once repetitions are written out.
    pub fn written_out(&self) -> usize {
        match self {
            Seq::Child(..) => 1,
            Seq::Concat(parts) | Seq::Alt(parts) => {
                parts.iter().fold(1, |sum: usize, part| sum.saturating_add(part.written_out()))
            }
            Seq::Repeat { body, min, max, .. } => {
                body.written_out().saturating_mul(max.unwrap_or(min + 1) as usize)
            }
        }
    }
}

impl Expr {
    /// The expressions that this one asks of the same node.
    pub fn same_node(&self) -> &[ExprId] {
        match self {
            Expr::Any | Expr::Node { .. } => &[],
            Expr::Union(parts) | Expr::Intersection(parts) | Expr::Invalid(parts) => parts,
            Expr::Not(inner) | Expr::Capture(_, inner) => std::slice::from_ref(inner),
        }
    }

    /// The symbol and the payload test of a node that has one.
    pub fn test(&self) -> Option<(SymbolId, TestId)> {
        match *self {
            Expr::Node { symbol, test, .. } => Some((symbol, test?)),
            _ => None,
        }
    }

    /// The capture and the index of its nonterminal, if this is an operand.
    pub fn operand(&self, captures: &[Capture]) -> Option<(CaptureId, usize)> {
        let &Expr::Capture(capture, _) = self else { return None };
        match captures[capture.index()].kind {
            CaptureKind::Operand(nonterminal) => Some((capture, nonterminal)),
            _ => None,
        }
    }

    /// Whether a capture inside it can be bound. What is below a nonterminal belongs to another rule.
    pub fn binds_inside(&self, captures: &[Capture]) -> bool {
        !matches!(self, Expr::Not(_)) && self.operand(captures).is_none()
    }

    pub fn same_node_mut(&mut self) -> &mut [ExprId] {
        match self {
            Expr::Any | Expr::Node { .. } => &mut [],
            Expr::Union(parts) | Expr::Intersection(parts) | Expr::Invalid(parts) => parts,
            Expr::Not(inner) | Expr::Capture(_, inner) => std::slice::from_mut(inner),
        }
    }

    pub fn for_each_part(&self, mut visit: impl FnMut(ExprId)) {
        match self {
            Expr::Node { children: Children::Fixed(children), .. } => {
                children.iter().copied().for_each(visit)
            }
            Expr::Node { children: Children::Regular(seq), .. } => seq.for_each_child(&mut visit),
            other => other.same_node().iter().copied().for_each(visit),
        }
    }
}

#[derive(Clone, Default)]
pub struct Graph {
    pub exprs: Vec<Expr>,
    pub sites: Vec<Site>,
    /// An expression's rank is above those of all that it asks of the same node, except that the
    /// members of a cycle share one.
    pub ranks: Vec<usize>,
}

impl std::ops::Index<ExprId> for Graph {
    type Output = Expr;

    #[inline(always)]
    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }
}

impl Graph {
    pub fn add(&mut self, expr: Expr, site: Site) -> ExprId {
        self.exprs.push(expr);
        self.sites.push(site);
        ExprId::new(self.exprs.len() - 1)
    }

    pub fn site(&self, id: ExprId) -> Site {
        self.sites[id.index()]
    }

    /// `id` without the captures around it.
    pub fn uncaptured(&self, mut id: ExprId) -> ExprId {
        while let Expr::Capture(_, inner) = self[id] {
            id = inner;
        }
        id
    }

    /// Every payload test that is used, with its symbol, in the order in which they are written.
    pub fn tests(&self) -> Vec<(SymbolId, TestId)> {
        let mut tests: Vec<_> = self.exprs.iter().filter_map(Expr::test).collect();
        tests.sort_unstable_by_key(|&(symbol, test)| (test, symbol));
        tests.dedup();
        tests
    }

    /// The payload tests that `roots` reach, each with its symbol.
    pub fn tests_in(&self, roots: &[ExprId]) -> impl Iterator<Item = (SymbolId, TestId)> + use<'_> {
        self.reachable(roots).into_iter().filter_map(|id| self[id].test())
    }

    /// All that `roots` reach, in the order in which it was written.
    pub fn reachable(&self, roots: &[ExprId]) -> Vec<ExprId> {
        self.reachable_while(roots, |_| true)
    }

    /// As [`reachable`](Self::reachable), going on only from expressions that are `open`.
    pub fn reachable_while(&self, roots: &[ExprId], open: impl Fn(&Expr) -> bool) -> Vec<ExprId> {
        let mut seen = vec![0; crate::util::bits::words_for(self.exprs.len())];
        let (mut pending, mut found) = (roots.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            if !crate::util::bits::contains(&seen, id.index()) {
                crate::util::bits::insert(&mut seen, id.index());
                found.push(id);
                if open(&self[id]) {
                    self[id].for_each_part(|part| pending.push(part));
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// For each of the ascending `parts`, the indices of those that it is directly a part of.
    pub fn users(&self, parts: &[ExprId]) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); parts.len()];
        for (user, &id) in parts.iter().enumerate() {
            self[id].for_each_part(|part| {
                if let Ok(at) = parts.binary_search(&part) {
                    users[at].push(user);
                }
            });
        }
        users
    }

    /// The members of `root` that are not unions, in order of preference. `through` gives the
    /// inside of any other expression that should count as transparent.
    pub fn alternatives(
        &self,
        root: ExprId,
        through: impl Fn(&Expr) -> Option<ExprId>,
    ) -> Vec<ExprId> {
        if !matches!(self[root], Expr::Union(_) | Expr::Capture(..)) {
            return vec![root];
        }
        let (mut seen, mut pending, mut found) =
            (std::collections::HashSet::new(), vec![root], Vec::new());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                match (&self[id], through(&self[id])) {
                    (Expr::Union(members), _) => pending.extend(members.iter().rev()),
                    (_, Some(inner)) => pending.push(inner),
                    _ => found.push(id),
                }
            }
        }
        found
    }

    /// If `id` is a commutative node, which is the union of its two orders: the written one.
    pub fn written_order(&self, id: ExprId) -> Option<ExprId> {
        let Expr::Union(members) = &self[id] else { return None };
        let &[written, swapped] = &members[..] else { return None };
        let pair = |id: ExprId| match &self[id] {
            Expr::Node { children: Children::Fixed(pair), .. } if pair.len() == 2 => {
                Some((pair[0], pair[1]))
            }
            _ => None,
        };
        let (left, right) = pair(written)?;
        (pair(swapped)? == (right, left) && self.site(written) == self.site(swapped))
            .then_some(written)
    }

    /// Sets [`ranks`](Self::ranks), and returns the edges that they follow from.
    pub fn rank(&mut self) -> Vec<Vec<usize>> {
        let edges = |expr: &Expr| expr.same_node().iter().map(|id| id.index()).collect();
        let same_node: Vec<Vec<usize>> = self.exprs.iter().map(edges).collect();
        self.ranks = crate::util::components::components(&same_node);
        same_node
    }

    pub fn is_valid(&self, roots: &[ExprId]) -> bool {
        !self.reachable(roots).into_iter().any(|id| matches!(self[id], Expr::Invalid(_)))
    }
}
