//! Builds the instructions by which the runtime walks down from a match to bind its captures.
//!
//! `rte_format::walk` describes the steps. There is a step only for the parts of a
//! pattern that lead to a capture. At each choice among them, the automaton says which fits.

use std::collections::{HashMap, HashSet};

use rte_format::walk::{ALL, BIND, CHILDREN, CHOICE, MEMO, SEQUENCE};

use crate::automata::positions::ChildAutomaton;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::binding::binding_parts;
use crate::front::resolve::{CaptureId, Children, Expr, ExprId, Resolved, Seq};
use crate::limits;

pub struct Walk {
    /// It starts with a header, which is not empty, so that no step is at offset 0.
    pub instructions: Vec<usize>,
    pub subpatterns: Vec<ExprId>,
    subpattern_of: HashMap<ExprId, usize>,
}

impl Walk {
    /// It starts with `header` zeros for the caller to fill, and with these `subpatterns`.
    pub fn new(header: usize, subpatterns: Vec<ExprId>) -> Self {
        let subpattern_of = subpatterns.iter().copied().zip(0..).collect();
        Self { instructions: vec![0; header.max(1)], subpatterns, subpattern_of }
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
            builder.walk.instructions[entry] = builder.step(target, remembers)?;
        }
        Ok(first)
    }

    fn subpattern(&mut self, expr: ExprId) -> usize {
        *self.subpattern_of.entry(expr).or_insert_with(|| {
            self.subpatterns.push(expr);
            self.subpatterns.len() - 1
        })
    }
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
        let (step, expr) = (self.walk.instructions.len(), &self.resolved.graph[id]);
        let known = *self.steps.entry((id, remembers)).or_insert(step);
        match expr {
            _ if known != step => return Ok(known),
            _ if remembers => self.linked(&[MEMO], id, false),
            _ if alternatives.len() != 1 => {
                self.walk.instructions.extend([CHOICE, 2 * alternatives.len()]);
                for alternative in alternatives {
                    let subpattern = self.walk.subpattern(alternative);
                    self.linked(&[subpattern], alternative, false);
                }
            }
            Expr::Capture(capture, _) if !expr.binds_inside(&self.resolved.captures) => {
                self.walk.instructions.extend([BIND, capture.index(), 0])
            }
            Expr::Capture(capture, inner) => self.linked(&[BIND, capture.index()], *inner, false),
            Expr::Node { children: Children::Regular(seq), .. } => self.sequence(id, seq)?,
            Expr::Node { children: Children::Fixed(children), .. } => {
                self.walk.instructions.extend([CHILDREN, children.len()]);
                children
                    .iter()
                    .for_each(|child| self.linked(&[], *child, self.recurses(id, *child)));
            }
            other => {
                self.walk.instructions.extend([ALL, other.same_node().len()]);
                other.same_node().iter().for_each(|part| self.linked(&[], *part, false));
            }
        }
        Ok(step)
    }

    /// Writes `entries`, and then one that will hold the step of `target`.
    fn linked(&mut self, entries: &[usize], target: ExprId, remembers: bool) {
        self.walk.instructions.extend(entries);
        self.links.push((self.walk.instructions.len(), target, remembers));
        self.walk.instructions.push(0);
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
        let mut offset = self.walk.instructions.len() + 3 + 3 * children.slots.len();
        self.walk.instructions.extend([SEQUENCE, children.slots.len(), offset]);
        for (&(child, _), previous) in children.slots.iter().zip(lists()) {
            offset += 1 + previous.len();
            let subpattern = self.walk.subpattern(child);
            self.linked(&[subpattern], child, self.recurses(parent, child));
            self.walk.instructions.push(offset);
        }
        for list in lists() {
            self.walk.instructions.push(list.len());
            self.walk.instructions.extend(list);
        }
        Ok(())
    }
}
