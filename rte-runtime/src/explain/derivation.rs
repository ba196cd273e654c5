//! Partial derivatives of a tree expression, by the tokens of a tree in prefix bar notation.
//!
//! The derivative of `Sym(children), rest` by `Sym` is `children, bar, rest`. What follows the bar
//! stays on a stack, which holds one set of terms for each open node. Every term is productive, so
//! the derivative is empty exactly when no member of the language starts with the tokens read.
//!
//! For `Add(_, Zero)` and the tree `Add(Zero, Neg(Zero))`:
//!
//! | token | what the innermost open node still wants |
//! |---|---|
//! | `Add` | `_, Zero` |
//! | `Zero`, and its end | `Zero` |
//! | `Neg` | no term starts with it: found `Neg` as child 2 of `Add`; expected `Zero` |
//!
//! A token takes O(|E|), and so does the memory of each open node.

use alloc::vec;
use alloc::vec::Vec;

use rte_format::terms::Term;

use super::explanation::{Explanation, Parent, Reason};
use super::{Terms, expected};

/// A node whose children are being read.
struct Frame {
    code: usize,
    position: usize,
    children: usize,
    /// Where its set starts in [`Derivation::remaining`].
    start: usize,
}

pub struct Derivation<'a> {
    terms: &'a Terms<'a>,
    /// The sets of the whole input and of each open node: `Then` and `End` terms only.
    remaining: Vec<usize>,
    frames: Vec<Frame>,
    /// For each term, the choices that it is a member of.
    choices: Vec<Vec<usize>>,
    /// A term is visited when its mark is the current `round`.
    marks: Vec<u64>,
    round: u64,
    pending: Vec<usize>,
    reached: Vec<usize>,
}

impl<'a> Derivation<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let mut choices = vec![Vec::new(); terms.count()];
        for choice in 0..terms.count() {
            for member in terms.members(choice) {
                if let Some(holders) = choices.get_mut(member) {
                    holders.push(choice);
                }
            }
        }
        let mut derivation = Self {
            terms,
            remaining: Vec::new(),
            frames: Vec::new(),
            choices,
            marks: vec![0; terms.count()],
            round: 0,
            pending: vec![Term::START],
            reached: Vec::new(),
        };
        derivation.keep_pending();
        derivation
    }

    /// Derives by a node's own token.
    pub fn open(&mut self, code: usize, position: usize) -> Result<(), Explanation> {
        self.reach_next_nodes();
        for &node in &self.reached {
            if let Term::Node { codes, children } = self.terms.get(node)
                && self.terms.lists_code(codes, code)
            {
                self.pending.push(children);
            }
        }
        if self.pending.is_empty() {
            return Err(self.fault(Some(code), position));
        }
        self.frames.push(Frame { code, position, children: 0, start: self.remaining.len() });
        self.keep_pending();
        Ok(())
    }

    /// Derives by the end of the innermost open node, which is its `bar` if it has one.
    pub fn close(&mut self, bar: Option<usize>) -> Result<(), Explanation> {
        let Some(&Frame { start, position, .. }) = self.frames.last() else { return Ok(()) };
        self.pending.extend(self.remaining[start..].iter().filter_map(|term| {
            if let Term::End { of } = self.terms.get(*term) { Some(of) } else { None }
        }));
        if self.pending.is_empty() {
            return Err(self.fault(None, bar.unwrap_or(position)));
        }
        self.frames.pop();
        self.remaining.truncate(start);
        self.mark_choices_of_pending();
        for term in self.remaining.drain(self.frames.last().map_or(0, |frame| frame.start)..) {
            if let Term::Then { tree, rest } = self.terms.get(term)
                && self.marks.get(tree) == Some(&self.round)
            {
                self.pending.push(rest);
            }
        }
        if let Some(parent) = self.frames.last_mut() {
            parent.children = parent.children.saturating_add(1);
        }
        self.keep_pending();
        Ok(())
    }

    fn innermost(&self) -> &[usize] {
        &self.remaining[self.frames.last().map_or(0, |frame| frame.start)..]
    }

    /// Whether this round sees `term` for the first time.
    fn visit(&mut self, term: usize) -> bool {
        let round = self.round;
        self.marks.get_mut(term).is_some_and(|mark| core::mem::replace(mark, round) != round)
    }

    /// Moves the pending terms to `reached`, each choice replaced by its members.
    fn reach_pending(&mut self) {
        self.round += 1;
        self.reached.clear();
        while let Some(term) = self.pending.pop() {
            if self.visit(term) {
                match self.terms.get(term) {
                    Term::Choice { .. } => self.pending.extend(self.terms.members(term)),
                    _ => self.reached.push(term),
                }
            }
        }
    }

    fn keep_pending(&mut self) {
        self.reach_pending();
        self.remaining.append(&mut self.reached);
    }

    /// Puts the `Node` terms that may come next in `reached`.
    fn reach_next_nodes(&mut self) {
        let mut pending = core::mem::take(&mut self.pending);
        pending.extend(self.innermost().iter().filter_map(|term| {
            if let Term::Then { tree, .. } = self.terms.get(*term) { Some(tree) } else { None }
        }));
        self.pending = pending;
        self.reach_pending();
    }

    /// Marks the pending terms, which the node just closed fits, and all that it fits through them.
    fn mark_choices_of_pending(&mut self) {
        self.round += 1;
        while let Some(term) = self.pending.pop() {
            if self.visit(term) {
                self.pending.extend(&self.choices[term]);
            }
        }
    }

    #[cold]
    fn fault(&mut self, found: Option<usize>, position: usize) -> Explanation {
        self.reach_next_nodes();
        let terms = self.terms;
        let lists = self.reached.iter().filter_map(|node| {
            if let Term::Node { codes, .. } = terms.get(*node) { Some(codes) } else { None }
        });
        let (expected, expects_any) = expected::describe(terms, lists.collect());
        Explanation {
            reason: if found.is_some() { Reason::UnexpectedNode } else { Reason::MissingChild },
            position,
            found: found.map(|code| terms.symbol_name(code).into()),
            parent: self.frames.last().map(|frame| Parent {
                name: terms.symbol_name(frame.code).into(),
                position: frame.position,
                children: frame.children,
            }),
            expected,
            expects_any,
            expects_end: (self.innermost().iter())
                .any(|term| matches!(terms.get(*term), Term::End { .. })),
            rule: None,
            is_exact: terms.is_exact,
        }
    }
}
