//! Builds the programs by which the runtime walks down from a match to bind its captures.
//!
//! The runtime's `walk` module describes the steps. A program has a step only for the parts of a
//! pattern that lead to a capture, and asks the automaton for a *fact* at each choice among them.

use std::collections::{HashMap, HashSet};

use crate::automata::positions::ChildAutomaton;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::{CaptureId, CaptureKind, Children, Expr, ExprId, Resolved, Seq};
use crate::limits;
use crate::util::components::components;

const BIND: usize = 0;
const CHOICE: usize = 1;
const ALL: usize = 2;
const CHILDREN: usize = 3;
const SEQUENCE: usize = 4;
const MEMO: usize = 5;

pub struct Walk {
    /// It starts with a header, which is not empty, so that no step is at offset 0.
    pub program: Vec<usize>,
    pub facts: Vec<ExprId>,
    fact_of: HashMap<ExprId, usize>,
}

impl Walk {
    /// A program with `header` zeros for the caller to fill, whose first facts are `facts`.
    pub fn new(header: usize, facts: Vec<ExprId>) -> Self {
        let fact_of = facts.iter().copied().zip(0..).collect();
        Self { program: vec![0; header.max(1)], facts, fact_of }
    }

    /// Adds the steps that bind the `wanted` captures of `root`, and returns the first.
    pub fn add(
        &mut self,
        resolved: &Resolved,
        root: ExprId,
        wanted: &[CaptureId],
    ) -> Fallible<usize> {
        if wanted.is_empty() {
            return Ok(0);
        }
        let components = binding_parts(resolved, root, wanted);
        let mut builder = Builder {
            walk: self,
            resolved,
            wanted,
            components,
            steps: HashMap::new(),
            links: Vec::new(),
        };
        let first = builder.step(root, false)?;
        while let Some((entry, target, remembers)) = builder.links.pop() {
            builder.walk.program[entry] = builder.step(target, remembers)?;
        }
        Ok(first)
    }

    fn fact(&mut self, expr: ExprId) -> usize {
        *self.fact_of.entry(expr).or_insert_with(|| {
            self.facts.push(expr);
            self.facts.len() - 1
        })
    }
}

/// Whether the walk stops at `expr`: what is below a nonterminal belongs to another tile.
fn is_leaf(resolved: &Resolved, expr: &Expr) -> bool {
    match expr {
        Expr::Capture(capture, _) => {
            matches!(resolved.captures[capture.index()].kind, CaptureKind::Operand(_))
        }
        other => matches!(other, Expr::Not(_)),
    }
}

/// The parts of `root` that lead to a wanted capture, each with its strongly connected component.
pub fn binding_parts(
    resolved: &Resolved,
    root: ExprId,
    wanted: &[CaptureId],
) -> HashMap<ExprId, usize> {
    let graph = &resolved.graph;
    let parts = graph.reachable_while(&[root], |expr| !is_leaf(resolved, expr));
    let mut users = vec![Vec::new(); parts.len()];
    for (user, &id) in parts.iter().enumerate().filter(|(_, id)| !is_leaf(resolved, &graph[**id])) {
        graph[id]
            .for_each_part(|part| users[parts.partition_point(|other| *other < part)].push(user));
    }
    let component = components(&users);
    let is_wanted = |at: &usize| matches!(graph[parts[*at]], Expr::Capture(capture, _) if wanted.contains(&capture));
    let (mut pending, mut found): (Vec<usize>, _) =
        ((0..parts.len()).filter(is_wanted).collect(), HashMap::new());
    while let Some(at) = pending.pop() {
        if found.insert(parts[at], component[at]).is_none() {
            pending.extend(&users[at]);
        }
    }
    found
}

struct Builder<'a> {
    walk: &'a mut Walk,
    resolved: &'a Resolved,
    wanted: &'a [CaptureId],
    components: HashMap<ExprId, usize>,
    steps: HashMap<(ExprId, bool), usize>,
    /// Entries that are to hold the step of an expression, remembered or not.
    links: Vec<(usize, ExprId, bool)>,
}

impl Builder<'_> {
    fn step(&mut self, id: ExprId, remembers: bool) -> Fallible<usize> {
        let alternatives = self.alternatives(id);
        let id = if let [only] = alternatives[..] { only } else { id };
        if !self.components.contains_key(&id) {
            return Ok(0);
        }
        let (step, expr) = (self.walk.program.len(), &self.resolved.graph[id]);
        let known = *self.steps.entry((id, remembers)).or_insert(step);
        match expr {
            _ if known != step => return Ok(known),
            _ if remembers => self.linked(&[MEMO], id, false),
            _ if alternatives.len() != 1 => {
                self.walk.program.extend([CHOICE, 2 * alternatives.len()]);
                for alternative in alternatives {
                    let fact = self.walk.fact(alternative);
                    self.linked(&[fact], alternative, false);
                }
            }
            Expr::Capture(capture, _) if is_leaf(self.resolved, expr) => {
                self.walk.program.extend([BIND, capture.index(), 0])
            }
            Expr::Capture(capture, inner) => self.linked(&[BIND, capture.index()], *inner, false),
            Expr::Node { children: Children::Regular(seq), .. } => self.sequence(id, seq)?,
            Expr::Node { children: Children::Fixed(children), .. } => {
                self.walk.program.extend([CHILDREN, children.len()]);
                children
                    .iter()
                    .for_each(|child| self.linked(&[], *child, self.recurses(id, *child)));
            }
            other => {
                self.walk.program.extend([ALL, other.same_node().len()]);
                other.same_node().iter().for_each(|part| self.linked(&[], *part, false));
            }
        }
        Ok(step)
    }

    /// Writes `entries`, and then one that will hold the step of `target`.
    fn linked(&mut self, entries: &[usize], target: ExprId, remembers: bool) {
        self.walk.program.extend(entries);
        self.links.push((self.walk.program.len(), target, remembers));
        self.walk.program.push(0);
    }

    fn recurses(&self, parent: ExprId, child: ExprId) -> bool {
        self.components.get(&parent) == self.components.get(&child)
    }

    /// What `root` is a union of, in order of preference. Parts that bind nothing stay whole.
    fn alternatives(&self, root: ExprId) -> Vec<ExprId> {
        let (mut seen, mut pending, mut found) = (HashSet::new(), vec![root], Vec::new());
        while let Some(id) = pending.pop() {
            match &self.resolved.graph[id] {
                _ if !seen.insert(id) => {}
                _ if !self.components.contains_key(&id) => found.push(id),
                Expr::Union(members) => pending.extend(members.iter().rev()),
                Expr::Capture(capture, inner) if !self.wanted.contains(capture) => {
                    pending.push(*inner)
                }
                _ => found.push(id),
            }
        }
        found
    }

    fn sequence(&mut self, parent: ExprId, seq: &Seq) -> Fallible<()> {
        let children = ChildAutomaton::new(seq).ok_or_else(|| {
            let limit = limits::CHILD_FOLLOWS;
            let message = format!(
                "the children of this node can follow one another in more than {limit} ways"
            );
            Diagnostic::error(self.resolved.graph.site(parent), message)
                .help("write `E{0,n}` for a run of optional children")
        })?;
        let lists = || std::iter::once(&children.first).chain(&children.follow);
        let mut offset = self.walk.program.len() + 3 + 3 * children.slots.len();
        self.walk.program.extend([SEQUENCE, children.slots.len(), offset]);
        for (&(child, _), previous) in children.slots.iter().zip(lists()) {
            offset += 1 + previous.len();
            let fact = self.walk.fact(child);
            self.linked(&[fact], child, self.recurses(parent, child));
            self.walk.program.push(offset);
        }
        for list in lists() {
            self.walk.program.push(list.len());
            self.walk.program.extend(list);
        }
        Ok(())
    }
}
