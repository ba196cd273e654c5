//! Turns the children that a pattern gives a symbol into a list, or into a regular expression.

use super::lower::{ANY, Lowerer};
use super::{ExprId, Seq};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::front::syntax::ast::{Name, Pattern, PatternKind};
use crate::limits;
use crate::util::text::children as count_children;

impl<'a> Lowerer<'a> {
    pub fn fixed_children(
        &mut self,
        name: &str,
        arity: usize,
        written: &'a [Pattern],
        site: Site,
    ) -> Fallible<Vec<ExprId>> {
        let is_rest = |child: &Pattern| matches!(child.kind, PatternKind::Rest);
        let rest = written.iter().position(is_rest);
        if let Some(second) = written.iter().filter(|child| is_rest(child)).nth(1) {
            let message = format!("`..` can stand only once among the children of `{name}`");
            let error = Diagnostic::error(second.site, message);
            return Err(error.help("write `_` for any one tree").into());
        }
        let given = written.len() - usize::from(rest.is_some());
        if given > arity || (given < arity && rest.is_none()) {
            let message = format!(
                "`{name}` has {}, but this pattern gives it {given}",
                count_children(arity)
            );
            let help = match arity {
                0 => format!("to test its payload, use square brackets: `{name}[…]`"),
                _ => format!(
                    "to allow any children, write `{name}({})`",
                    vec!["_"; arity].join(", ")
                ),
            };
            return Err(Diagnostic::error(site, message).help(help).into());
        }
        let mut children = Vec::new();
        for (index, child) in written.iter().enumerate() {
            if Some(index) == rest {
                children.extend(vec![ANY; arity - given]);
            } else {
                children.push(self.tree(child));
            }
        }
        Ok(children)
    }

    pub fn regular_children(&mut self, written: &'a [Pattern], site: Site) -> Fallible<Seq> {
        let seq = Seq::Concat(written.iter().map(|child| self.sequence(child)).collect());
        if seq.written_out() > limits::CHILD_POSITIONS {
            let limit = limits::CHILD_POSITIONS;
            let message = format!(
                "with its repetitions written out, this node has more than {limit} children"
            );
            return Err(Diagnostic::error(site, message)
                .help("write `*` or `+`, and check the count in a guard")
                .into());
        }
        Ok(seq)
    }

    pub fn sequence(&mut self, pattern: &'a Pattern) -> Seq {
        if is_one_tree(pattern) {
            return Seq::Child(self.tree(pattern), pattern.site);
        }
        match &pattern.kind {
            PatternKind::Sequence(parts) => {
                Seq::Concat(parts.iter().map(|part| self.sequence(part)).collect())
            }
            PatternKind::Union(parts) => {
                Seq::Alt(parts.iter().map(|part| self.sequence(part)).collect())
            }
            PatternKind::Repeat { body, min, max } => Seq::Repeat {
                body: Box::new(self.sequence(body)),
                min: *min,
                max: *max,
                greedy: true,
            },
            PatternKind::Capture(name, inner) => {
                let mut seq = self.sequence(inner);
                self.capture_each(name, &mut seq);
                seq
            }
            PatternKind::Substitute { body, hole, with } => {
                let filler = self.reserve(with.site);
                let body = self.with_hole(hole, filler, |this| this.sequence(body));
                let with = self.tree(with);
                self.define(filler, vec![with]);
                body
            }
            _ => any_children(true, pattern.site),
        }
    }

    pub fn capture_each(&mut self, name: &'a Name, seq: &mut Seq) {
        match seq {
            Seq::Child(child, _) => *child = self.capture(name, *child),
            Seq::Concat(parts) | Seq::Alt(parts) => {
                parts.iter_mut().for_each(|part| self.capture_each(name, part))
            }
            Seq::Repeat { body, .. } => self.capture_each(name, body),
        }
    }
}

pub fn any_children(greedy: bool, site: Site) -> Seq {
    Seq::Repeat { body: Box::new(Seq::Child(ANY, site)), min: 0, max: None, greedy }
}

pub fn is_one_tree(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Rest | PatternKind::Sequence(_) | PatternKind::Repeat { .. } => false,
        PatternKind::Union(members) => members.iter().all(is_one_tree),
        PatternKind::Capture(_, inner) | PatternKind::Substitute { body: inner, .. } => {
            is_one_tree(inner)
        }
        _ => true,
    }
}
