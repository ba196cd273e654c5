//! Warns of a name that a rule binds twice by accident.
//!
//! `Sub(x @ _, x @ _)` looks like a test for equality, but `x` is an iterator over both nodes. So is
//! `n` in `Add(Const[n], small)`, after `let small = Const[n if *n < 8];`. A name that repeats at one
//! of its places, as in `(x @ item, (Comma, x @ item)*)`, is plainly meant to collect.

use super::captures::{Binding, Fields, Parts};
use super::{CaptureKind, Expr, SEQUENCE};
use crate::diagnostic::{Diagnostic, Lint};
use crate::front::syntax::ast::Let;

impl Fields<'_> {
    /// `is_read` says whether the rule's guard, cost or action mentions a name.
    pub(super) fn twins(
        &self,
        parts: &Parts,
        bindings: &[Binding<'_>],
        is_read: impl Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let mut sorted: Vec<&Binding<'_>> = bindings.iter().collect();
        sorted.sort_by_key(|it| (it.name, it.binder.hygiene, it.site));
        let names =
            sorted.chunk_by(|first, second| first.binds(second.name, second.binder.hygiene));
        let warning = |places: &[&Binding<'_>]| {
            let is_variable = places.iter().any(|place| place.binder.is_variable);
            let is_shared = is_variable || is_read(places[0].name);
            // What only the `if` of its own test reads is that test's affair.
            let mut places = places.to_vec();
            places.retain(|place| is_shared || !place.binder.is_tested);
            if places.first()?.site == places.last()?.site || !self.can_bind_twice(parts, &places) {
                return None;
            }
            let leak = is_shared.then(|| self.leak(parts, &places, is_variable)).flatten();
            leak.or_else(|| (!is_variable).then(|| self.seeming_equality(parts, &places))?)
        };
        names.filter_map(warning).collect()
    }

    fn can_bind_twice(&self, parts: &Parts, places: &[&Binding<'_>]) -> bool {
        self.bounds(parts, |id| places.iter().any(|place| place.expr == id)).1 > 1
    }

    fn enclosing_let(&self, place: &Binding<'_>) -> Option<&Let> {
        let holds =
            |it: &&Let| (it.pattern.site.first..=it.pattern.site.last).contains(&place.site.first);
        self.lets.iter().find(holds)
    }

    /// A `let` binds a payload's field for its own test, under a name that the rule binds too.
    fn leak(
        &self,
        parts: &Parts,
        places: &[&Binding<'_>],
        is_variable: bool,
    ) -> Option<Diagnostic> {
        let own = places.iter().find(|place| self.enclosing_let(place).is_none())?;
        let (inner, written) = places.iter().find_map(|place| {
            let is_private = place.binder.is_tested && !place.binder.is_variable;
            let written = self.enclosing_let(place).filter(|_| is_private)?;
            self.can_bind_twice(parts, &[own, place]).then_some((place, written))
        })?;
        let (name, let_name) = (own.name, &written.name.text);
        let effect =
            if is_variable { "the two must be equal" } else { "it is an iterator over both" };
        let message = format!("`{name}` is bound here and in `let {let_name}`, so {effect}");
        let warning = Diagnostic::warning(Lint::AmbiguousCaptures, own.site, message);
        let label = format!("`{let_name}` binds `{name}` here, and the rule sees that");
        Some(warning.help("rename one of them").related(inner.site, label))
    }

    fn seeming_equality(&self, parts: &Parts, places: &[&Binding<'_>]) -> Option<Diagnostic> {
        if places.chunk_by(|a, b| a.site == b.site).any(|place| self.can_bind_twice(parts, place)) {
            return None;
        }
        let end = (1..places.len()).find(|end| self.can_bind_twice(parts, &places[..=*end]))?;
        let second = places[end];
        let first =
            places[..end].iter().find(|first| self.can_bind_twice(parts, &[first, second]))?;
        let name = first.name;
        let is_grammar = matches!(self.graph[parts.root()], Expr::Node { symbol: SEQUENCE, .. });
        let help = match self.kind(first.capture) {
            _ if is_grammar => {
                "to ask for equal values, use two names and compare them in the action".to_owned()
            }
            CaptureKind::Payload(..) => {
                format!("to ask for equal values, write `?{name}` in both tests")
            }
            CaptureKind::Node | CaptureKind::Operand(_) => {
                format!("to ask for equal trees, write `?{name}` in one of the two places")
            }
        };
        let message =
            format!("`{name}` is bound twice, so it is an iterator over both, equal or not");
        let warning = Diagnostic::warning(Lint::AmbiguousCaptures, second.site, message);
        Some(warning.help(help).related(first.site, format!("`{name}` is first bound here")))
    }
}
