//! Lists one smallest match of a rule for each way in which matches can differ to an automaton.
//!
//! Two matches are alike if their trees have one state, and so have the trees of each capture. The
//! parts of the pattern that lead to no capture are left to the automaton. For the others, the
//! matches of a part are made from those of its own parts, until a recursion adds nothing new.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::samples::{Samples, TreeId, Undecided};
use crate::automata::codes::{CodeId, Codes};
use crate::front::resolve::binding::binding_parts;
use crate::front::resolve::rewriter::{Built, Head, at_same_node, refers_to};
use crate::front::resolve::{
    ANY, CaptureId, CaptureKind, Children, Count, Expr, ExprId, Resolved, Rule, Seq, SymbolId,
};
use crate::front::syntax::ast::{Name, TestId};
use crate::front::syntax::hygiene::Hygiene;

/// A name that the right side uses, or whose nodes must be equal.
struct Slot<'a> {
    name: &'a str,
    hygiene: Hygiene,
    captures: &'a [CaptureId],
    /// It stands for any number of trees.
    is_row: bool,
    /// The right side uses the token at its root, or a copy of one of its fields.
    is_reused: bool,
    /// It names such a field. If it does so at several nodes, the first one counts.
    is_payload: bool,
}

pub struct LeftSide<'a> {
    resolved: &'a Resolved,
    root: ExprId,
    slots: Vec<Slot<'a>>,
    /// The parts whose matches are listed one by one, in ascending order.
    open: Vec<ExprId>,
    /// The payload tests that the tokens of the right side are known to pass.
    built_tests: Vec<(SymbolId, TestId)>,
}

#[derive(Clone)]
pub struct Match {
    /// The one tree that fits, or the first children of a node.
    row: Vec<TreeId>,
    /// The trees of each slot.
    bound: Vec<Vec<TreeId>>,
}

impl Match {
    pub fn tree(&self) -> TreeId {
        self.row[0]
    }
}

/// The smallest match of each kind.
type Matches = BTreeMap<Vec<usize>, Match>;

impl<'a> LeftSide<'a> {
    pub fn new(resolved: &'a Resolved, rule: &'a Rule, result: &Built) -> Self {
        let mut kept = Vec::new();
        let mut reused = Vec::new();
        let mut built_tests = Vec::new();
        result.for_each(&mut |part| match part {
            Built::Kept { capture, .. } => kept.push(capture),
            Built::Node { head: Head::Reused(capture), .. } => reused.push(capture),
            Built::Node { head: Head::Symbol { symbol, payload, copies, .. }, .. } => {
                reused.extend(copies.iter().map(|(_, name)| name));
                built_tests.extend(payload.test.map(|test| (*symbol, test)));
            }
            Built::Node { .. } | Built::Block { .. } => {}
        });
        let has = |names: &[&Name], spelled: &str, hygiene| {
            names.iter().any(|name| refers_to(name, spelled, hygiene))
        };
        let slot = |name: &'a str, hygiene, captures: &'a [CaptureId], is_row| Slot {
            name,
            hygiene,
            captures,
            is_row,
            is_reused: has(&reused, name, hygiene),
            is_payload: resolved.captures[captures[0].index()].kind != CaptureKind::Node,
        };
        let used = rule
            .fields
            .iter()
            .filter(|it| has(&kept, &it.name, it.hygiene) || has(&reused, &it.name, it.hygiene));
        let mut slots: Vec<Slot<'a>> = used
            .map(|it| slot(&it.name, it.hygiene, &it.captures, it.count != Count::One))
            .collect();
        for equality in &rule.equalities {
            if resolved.captures[equality.captures[0].index()].kind == CaptureKind::Node {
                slots
                    .retain(|slot| (slot.name, slot.hygiene) != (&equality.name, equality.hygiene));
                slots.push(slot(&equality.name, equality.hygiene, &equality.captures, false));
            }
        }
        let open = open_parts(resolved, rule.root, &slots);
        Self { resolved, root: rule.root, slots, open, built_tests }
    }

    fn slot(&self, name: &Name) -> Option<usize> {
        self.slots.iter().position(|slot| refers_to(name, slot.name, slot.hygiene))
    }

    /// The trees that `found` binds to `name`, which the right side uses.
    pub fn bound<'m>(&self, found: &'m Match, name: &Name) -> &'m [TreeId] {
        self.slot(name).map_or(&[], |slot| &found.bound[slot])
    }

    /// The fields that the payload `name` may be in a token of `symbol`. `None` stands for a part of
    /// one.
    pub fn fields_named(
        &self,
        name: &Name,
        symbol: SymbolId,
    ) -> impl Iterator<Item = Option<&'a str>> {
        let Resolved { captures, conditions, .. } = self.resolved;
        let own = self.slot(name).map_or(&[][..], |slot| self.slots[slot].captures);
        own.iter().filter_map(move |capture| match captures[capture.index()].kind {
            CaptureKind::Payload(tested, test) if tested == symbol => {
                let test = &conditions[test.index()];
                let mut bindings = test.bindings.iter().zip(&test.binders);
                let binding = bindings.find(|(text, binder)| refers_to(name, text, binder.hygiene));
                Some(binding.and_then(|(_, binder)| binder.field.as_deref()))
            }
            _ => None,
        })
    }

    /// Samples that can be asked about `patterns`, and about the parts that are not open.
    pub fn samples(&self, patterns: &[ExprId], budget: usize) -> Result<Samples, Undecided> {
        let graph = &self.resolved.graph;
        let mut parts = BTreeSet::from([self.root]);
        for id in &self.open {
            graph[*id].for_each_part(|part| parts.extend([part]));
        }
        parts.retain(|part| !self.is_open(*part) && *part != ANY);
        parts.extend(patterns);
        let roots: Vec<ExprId> = parts.into_iter().collect();
        let tests = graph.tests_in(&[&roots[..], &[self.root]].concat());
        let codes = Codes::for_tests(self.resolved, tests.chain(self.built_tests.iter().copied()));
        Samples::new(graph, codes.map_err(|_| Undecided::TooLarge)?, &roots, budget)
    }

    fn is_open(&self, part: ExprId) -> bool {
        self.open.binary_search(&part).is_ok()
    }

    pub fn matches(&self, samples: &mut Samples) -> Result<Vec<Match>, Undecided> {
        let users = self.resolved.graph.users(&self.open);
        let mut lister =
            Lister { left: self, samples, found: vec![Matches::new(); self.open.len()] };
        let mut pending: BTreeSet<usize> = (0..self.open.len()).collect();
        while let Some(at) = pending.pop_last() {
            let mut is_changed = false;
            for found in lister.of_open_part(self.open[at])? {
                let key = lister.tree_key(&found);
                is_changed |= keep_smaller(lister.samples, &mut lister.found[at], key, found)?;
            }
            if is_changed {
                pending.extend(&users[at]);
            }
        }
        Ok(lister.of_part(self.root))
    }
}

/// The parts that lead to a slot, and those that choose the token of a reused one.
fn open_parts(resolved: &Resolved, root: ExprId, slots: &[Slot<'_>]) -> Vec<ExprId> {
    let graph = &resolved.graph;
    let wanted: Vec<CaptureId> = slots.iter().flat_map(|slot| slot.captures).copied().collect();
    let mut open: BTreeSet<ExprId> = binding_parts(resolved, root, &wanted).into_keys().collect();
    let is_reused = |id: &ExprId| {
        let Expr::Capture(capture, _) = graph[*id] else { return false };
        slots.iter().any(|slot| slot.is_reused && slot.captures.contains(&capture))
    };
    let reused: Vec<ExprId> = open.iter().copied().filter(is_reused).collect();
    open.extend(at_same_node(graph, &reused));
    open.into_iter().filter(|id| !matches!(graph[*id], Expr::Any | Expr::Not(_))).collect()
}

/// Returns whether `found` is new, or smaller than the known match of its kind.
fn keep_smaller(
    samples: &mut Samples,
    known: &mut Matches,
    key: Vec<usize>,
    found: Match,
) -> Result<bool, Undecided> {
    samples.spend(1 + (key.len() + found.row.len()) / 8)?;
    match known.entry(key) {
        Entry::Occupied(old) if samples.size(&old.get().row) <= samples.size(&found.row) => {
            return Ok(false);
        }
        Entry::Occupied(mut old) => drop(old.insert(found)),
        Entry::Vacant(new) => drop(new.insert(found)),
    }
    Ok(true)
}

struct Lister<'l, 'a> {
    left: &'l LeftSide<'a>,
    samples: &'l mut Samples,
    /// The matches of each open part so far.
    found: Vec<Matches>,
}

impl Lister<'_, '_> {
    fn unbound(&self, row: Vec<TreeId>) -> Match {
        Match { row, bound: vec![Vec::new(); self.left.slots.len()] }
    }

    fn reuses_tokens(&self) -> bool {
        self.left.slots.iter().any(|slot| slot.is_reused)
    }

    /// `key`, followed by all that can matter of what `found` binds.
    fn with_bindings(&self, mut key: Vec<usize>, found: &Match) -> Vec<usize> {
        for (slot, trees) in self.left.slots.iter().zip(&found.bound) {
            match trees.first().map(|first| &self.samples[*first]) {
                _ if slot.is_row => key.extend(self.samples.effect(trees)),
                Some(node) => key.extend([
                    node.state.index() + 1,
                    if slot.is_reused { node.code.index() } else { 0 },
                ]),
                None => key.extend([0, 0]),
            }
        }
        key
    }

    fn tree_key(&self, found: &Match) -> Vec<usize> {
        let node = &self.samples[found.tree()];
        self.with_bindings(
            vec![node.state.index(), if self.reuses_tokens() { node.code.index() } else { 0 }],
            found,
        )
    }

    /// The bindings of both, unless they give one variable trees that cannot be equal.
    fn joined(&self, row: Vec<TreeId>, first: &Match, second: &Match) -> Option<Match> {
        let mut bound = first.bound.clone();
        for ((slot, these), those) in self.left.slots.iter().zip(&mut bound).zip(&second.bound) {
            match (these.first().copied(), those.first()) {
                (Some(this), Some(that)) if !slot.is_row => {
                    if !slot.is_payload && self.samples[this].state != self.samples[*that].state {
                        return None;
                    }
                }
                _ => these.extend(those),
            }
        }
        Some(Match { row, bound })
    }

    fn of_part(&self, part: ExprId) -> Vec<Match> {
        if let Ok(at) = self.left.open.binary_search(&part) {
            return self.found[at].values().cloned().collect();
        }
        let fits = |tree: &&TreeId| part == ANY || self.samples.fits(**tree, part);
        self.samples.smallest.iter().filter(fits).map(|tree| self.unbound(vec![*tree])).collect()
    }

    fn of_open_part(&mut self, part: ExprId) -> Result<Vec<Match>, Undecided> {
        let left = self.left;
        Ok(match &left.resolved.graph[part] {
            Expr::Union(members) => {
                members.iter().flat_map(|member| self.of_part(*member)).collect()
            }
            Expr::Capture(capture, inner) => {
                // The capture of a payload test has a slot for each of its names.
                let slots = (0..left.slots.len())
                    .filter(|slot| left.slots[*slot].captures.contains(capture));
                let bind = |found: Match| {
                    let mut own = self.unbound(Vec::new());
                    slots.clone().for_each(|slot| own.bound[slot].push(found.tree()));
                    self.joined(found.row.clone(), &own, &found)
                };
                self.of_part(*inner).into_iter().filter_map(bind).collect()
            }
            Expr::Intersection(parts) => self.of_intersection(parts)?,
            Expr::Node { symbol, test, children } => self.of_node(*symbol, *test, children)?,
            Expr::Any | Expr::Not(_) | Expr::Invalid(_) => Vec::new(),
        })
    }

    /// Joins matches of one state, though they may not be of one tree. That can only add matches.
    fn of_intersection(&mut self, parts: &[ExprId]) -> Result<Vec<Match>, Undecided> {
        let (open, closed): (Vec<ExprId>, Vec<ExprId>) =
            parts.iter().partition(|part| self.left.is_open(**part));
        let mut all = self.of_part(open.first().copied().unwrap_or(ANY));
        all.retain(|found| {
            closed.iter().all(|part| *part == ANY || self.samples.fits(found.tree(), *part))
        });
        for part in open.iter().skip(1) {
            let others = self.of_part(*part);
            self.samples.spend(all.len() * others.len())?;
            let mut both = Vec::new();
            for (first, second) in
                all.iter().flat_map(|first| others.iter().map(move |it| (first, it)))
            {
                if self.samples[first.tree()].state == self.samples[second.tree()].state {
                    // Only one of the two may have the right token at its root.
                    both.extend(self.joined(first.row.clone(), first, second));
                    both.extend(self.joined(second.row.clone(), first, second));
                }
            }
            all = both;
        }
        Ok(all)
    }

    fn of_node(
        &mut self,
        symbol: SymbolId,
        test: Option<TestId>,
        children: &Children,
    ) -> Result<Vec<Match>, Undecided> {
        let family = self.samples.family(CodeId::new(symbol.index()));
        let mut rows = Matches::new();
        self.keep_row(family, &mut rows, self.unbound(Vec::new()))?;
        let rows = match children {
            Children::Fixed(children) => children
                .iter()
                .try_fold(rows, |rows, child| self.with_child(family, &rows, *child))?,
            Children::Regular(seq) => self.with_children(family, rows, seq)?,
        };
        let mut codes = self.samples.codes.families[family].codes.clone();
        codes.retain(|code| {
            let code = &self.samples.codes[*code];
            code.symbol == symbol && code.passes(test)
        });
        self.samples.spend(codes.len() * rows.len())?;
        let mut nodes = Vec::new();
        for Match { row, bound } in rows.values() {
            for code in &codes {
                nodes.push(Match {
                    row: vec![self.samples.add(*code, row.clone())],
                    bound: bound.clone(),
                });
            }
        }
        Ok(nodes)
    }

    fn keep_row(
        &mut self,
        family: usize,
        rows: &mut Matches,
        found: Match,
    ) -> Result<bool, Undecided> {
        let key = self.with_bindings(vec![self.samples.partial(family, &found.row)], &found);
        keep_smaller(self.samples, rows, key, found)
    }

    fn with_child(
        &mut self,
        family: usize,
        rows: &Matches,
        child: ExprId,
    ) -> Result<Matches, Undecided> {
        let children = self.of_part(child);
        let mut longer = Matches::new();
        for (start, child) in
            rows.values().flat_map(|start| children.iter().map(move |it| (start, it)))
        {
            match self.joined([&start.row[..], &child.row].concat(), start, child) {
                Some(found) => drop(self.keep_row(family, &mut longer, found)?),
                None => self.samples.spend(1)?,
            }
        }
        Ok(longer)
    }

    fn with_children(
        &mut self,
        family: usize,
        rows: Matches,
        seq: &Seq,
    ) -> Result<Matches, Undecided> {
        match seq {
            Seq::Child(child, _) => self.with_child(family, &rows, *child),
            Seq::Concat(parts) => {
                parts.iter().try_fold(rows, |rows, part| self.with_children(family, rows, part))
            }
            Seq::Alt(parts) => {
                let mut all = Matches::new();
                for part in parts {
                    for (key, found) in self.with_children(family, rows.clone(), part)? {
                        keep_smaller(self.samples, &mut all, key, found)?;
                    }
                }
                Ok(all)
            }
            Seq::Repeat { body, min, max, .. } => {
                let mut all =
                    (0..*min).try_fold(rows, |rows, _| self.with_children(family, rows, body))?;
                let mut latest = all.clone();
                for _ in *min..max.unwrap_or(u32::MAX) {
                    for (key, found) in
                        self.with_children(family, std::mem::take(&mut latest), body)?
                    {
                        if keep_smaller(self.samples, &mut all, key.clone(), found.clone())? {
                            latest.insert(key, found);
                        }
                    }
                    if latest.is_empty() {
                        break;
                    }
                }
                Ok(all)
            }
        }
    }
}
