//! What each rule binds, and how often: once, at most once, or any number of times.

use std::collections::{HashMap, VecDeque};

use super::{CaptureId, Children, Expr, ExprId, Graph, Rule, Seq, SymbolId};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::front::syntax::ast::{Code, Condition, Entry, Test, TestField, TestId};

pub struct Capture {
    /// `None` for a payload, whose names are in its test, and for a nonterminal without `@`.
    pub name: Option<String>,
    pub kind: CaptureKind,
    /// It is written `?x`, or is a payload with a `?k`.
    pub is_variable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CaptureKind {
    Node,
    /// A node whose token the bindings of a test are read from.
    Payload(SymbolId, TestId),
    /// A node that a tile leaves to this nonterminal.
    Operand(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// One name of a rule.
pub struct Field {
    pub name: String,
    /// Where it is first bound.
    pub site: Site,
    pub count: Count,
    /// All of one kind.
    pub captures: Vec<CaptureId>,
}

/// A variable that one match can bind several times. All that it is bound to must be equal.
pub struct Equality {
    pub name: String,
    /// Its first `?`.
    pub site: Site,
    /// Nodes and nonterminals, which are compared as nodes; or else payloads.
    pub captures: Vec<CaptureId>,
}

/// Checks a test against the bindings of an entry with `=`. For a variant, rustc checks it.
pub fn check_test(entry: &Entry, test: &Test) -> Fallible<()> {
    let Some(pattern) = &entry.pattern else { return Ok(()) };
    let count =
        |kind: fn(&TestField) -> bool| test.fields.iter().filter(|field| kind(field)).count();
    let given = count(|field| matches!(field, TestField::Positional(_)));
    let rests = count(|field| matches!(field, TestField::Rest(_)));
    let bound = pattern.bindings.len();
    let (name, site) = (&entry.name.text, test.condition.site);
    if given + rests < test.fields.len() {
        let message = format!(
            "`{name}` is declared with `=`, so its test lists patterns for its bindings, without names"
        );
        return Err(Diagnostic::error(site, message).into());
    }
    if rests > 1 || given > bound || (given < bound && rests == 0) {
        let plural = if bound == 1 { "" } else { "s" };
        let message = format!(
            "the pattern of `{name}` has {bound} binding{plural}, but this test is for {given}"
        );
        return Err(Diagnostic::error(site, message)
            .related(entry.name.site, format!("`{name}` is declared here"))
            .into());
    }
    Ok(())
}

pub struct Fields<'a> {
    pub graph: &'a Graph,
    pub captures: &'a [Capture],
    pub conditions: &'a [Condition],
}

/// The fewest and the most bindings, where 2 stands for more than one.
type Bounds = (u32, u32);

impl Fields<'_> {
    /// Sets the fields of `rule`, and says whether they are free of errors.
    pub fn fill<'c>(
        &self,
        rule: &mut Rule,
        code: impl Iterator<Item = &'c Code> + Clone,
        report: &mut Report,
    ) -> bool {
        let parts = self.graph.reachable_while(&[rule.root], |expr| !self.is_opaque(expr));
        let mut is_valid = true;
        let variables = self.variables(&parts);
        let variable = |name: &str| variables.iter().find(|variable| variable.name == name);
        for &id in &parts {
            let Expr::Capture(capture, _) = self.graph[id] else { continue };
            let Capture { name, kind, is_variable } = &self.captures[capture.index()];
            let (names, site): (Vec<&String>, Site) = match kind {
                CaptureKind::Payload(_, test) => {
                    let condition = &self.conditions[test.index()];
                    let is_used = |name: &&String| {
                        variable(name).is_some() || code.clone().any(|code| code.mentions(name))
                    };
                    (condition.bindings.iter().filter(is_used).collect(), condition.site)
                }
                // Beside `x @ nonterminal`, a `?x` is only compared, and the name has the value.
                CaptureKind::Node
                    if *is_variable
                        && name
                            .as_deref()
                            .and_then(variable)
                            .is_some_and(|variable| self.has_operand(variable)) =>
                {
                    continue;
                }
                _ => (name.iter().collect(), self.graph.site(id)),
            };
            for name in names {
                let Some(field) = rule.fields.iter_mut().find(|field| field.name == *name) else {
                    rule.fields.push(Field {
                        name: name.clone(),
                        site,
                        count: Count::One,
                        captures: vec![capture],
                    });
                    continue;
                };
                let (first, this) =
                    (describe(self.captures[field.captures[0].index()].kind), describe(*kind));
                if first != this {
                    let error = Diagnostic::error(
                        site,
                        format!(
                            "`{name}` is bound to {this} here, and to {first} elsewhere in the rule"
                        ),
                    );
                    report.add(error.related(field.site, format!("`{name}` is {first} here")));
                    is_valid = false;
                } else if !field.captures.contains(&capture) {
                    field.captures.push(capture);
                }
            }
        }
        rule.fields.sort_by_key(|field| field.site);
        let users = self.graph.users(if rule.fields.is_empty() { &[] } else { &parts });
        for field in &mut rule.fields {
            let (fewest, most) = self.bounds(rule.root, &parts, &users, &field.captures);
            let is_one_value =
                variable(&field.name).is_some_and(|variable| !self.has_operand(variable));
            field.count = match (fewest, most) {
                (_, 2..) if !is_one_value => Count::Many,
                (0, _) => Count::Optional,
                _ => Count::One,
            };
        }
        rule.equalities = self.equalities(rule.root);
        rule.guarded |= !rule.equalities.is_empty();
        self.warn_of_twins(rule, &parts, report);
        is_valid
    }

    /// The variables of `root` that a match can bind more than once.
    pub fn equalities(&self, root: ExprId) -> Vec<Equality> {
        let parts = self.graph.reachable_while(&[root], |expr| !self.is_opaque(expr));
        let mut variables = self.variables(&parts);
        let users = self.graph.users(if variables.is_empty() { &[] } else { &parts });
        variables.retain(|variable| self.bounds(root, &parts, &users, &variable.captures).1 > 1);
        variables
    }

    /// Each name that has a `?` somewhere in `parts`, with all the captures of that name.
    fn variables(&self, parts: &[ExprId]) -> Vec<Equality> {
        let captures = || {
            parts.iter().filter_map(|id| match self.graph[*id] {
                Expr::Capture(capture, _) => {
                    Some((capture, &self.captures[capture.index()], self.graph.site(*id)))
                }
                _ => None,
            })
        };
        let names = |capture: &Capture, only_variables: bool| match capture.kind {
            CaptureKind::Payload(_, test) => {
                let condition = &self.conditions[test.index()];
                if only_variables { &condition.variables } else { &condition.bindings }.clone()
            }
            _ => Vec::from_iter(capture.name.clone()),
        };
        let mut variables: Vec<Equality> = Vec::new();
        for (_, capture, site) in captures().filter(|(_, capture, _)| capture.is_variable) {
            for name in names(capture, true) {
                if variables.iter().all(|known| known.name != name) {
                    let named =
                        captures().filter(|(_, other, _)| names(other, false).contains(&name));
                    let mut captures: Vec<CaptureId> = named.map(|(id, ..)| id).collect();
                    captures.sort_unstable();
                    captures.dedup();
                    variables.push(Equality { name, site, captures });
                }
            }
        }
        variables
    }

    fn has_operand(&self, variable: &Equality) -> bool {
        variable
            .captures
            .iter()
            .any(|id| matches!(self.captures[id.index()].kind, CaptureKind::Operand(_)))
    }

    /// Nothing inside it is bound.
    fn is_opaque(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Capture(capture, _) => {
                matches!(self.captures[capture.index()].kind, CaptureKind::Operand(_))
            }
            other => matches!(other, Expr::Not(_)),
        }
    }

    /// A match is finite, so the fewest start high and fall, and the most start low and rise.
    /// `users` has, for each of `parts`, the indices of those that it is a part of.
    fn bounds(
        &self,
        root: ExprId,
        parts: &[ExprId],
        users: &[Vec<usize>],
        captures: &[CaptureId],
    ) -> Bounds {
        let mut bounds: HashMap<ExprId, Bounds> = parts.iter().map(|id| (*id, (1, 0))).collect();
        let mut pending: VecDeque<usize> = (0..parts.len()).rev().collect();
        let mut is_pending = vec![true; parts.len()];
        while let Some(at) = pending.pop_front() {
            is_pending[at] = false;
            let of = |id: &ExprId| bounds[id];
            let expr = &self.graph[parts[at]];
            let own =
                u32::from(matches!(expr, Expr::Capture(capture, _) if captures.contains(capture)));
            let inner = match expr {
                _ if self.is_opaque(expr) => (0, 0),
                Expr::Union(members) => either(members.iter().map(of)),
                Expr::Node { children: Children::Fixed(children), .. } => {
                    all(children.iter().map(of))
                }
                Expr::Node { children: Children::Regular(seq), .. } => sequence(seq, &of),
                other => all(other.same_node().iter().map(of)),
            };
            let new = all([inner, (own, own)].into_iter());
            if bounds.insert(parts[at], new) != Some(new) {
                pending.extend(
                    users[at]
                        .iter()
                        .filter(|user| !std::mem::replace(&mut is_pending[**user], true)),
                );
            }
        }
        bounds[&root]
    }

    /// `Sub(x @ _, x @ _)` looks like a test for equality, which it is not.
    fn warn_of_twins(&self, rule: &Rule, parts: &[ExprId], report: &mut Report) {
        for &id in
            parts.iter().filter(|_| rule.fields.iter().any(|field| field.count == Count::Many))
        {
            let Expr::Node { children: Children::Fixed(children), .. } = &self.graph[id] else {
                continue;
            };
            let named = |child: &ExprId| match self.graph[*child] {
                Expr::Capture(capture, _) => {
                    Some((self.captures[capture.index()].name.as_ref()?, self.graph.site(*child)))
                }
                _ => None,
            };
            let mut names: Vec<(&String, Site)> = children.iter().filter_map(named).collect();
            names.sort();
            let repeats = |name: &String| {
                rule.fields.iter().any(|field| field.name == *name && field.count == Count::Many)
            };
            if let Some([(name, _), (_, site)]) =
                names.windows(2).find(|pair| pair[0].0 == pair[1].0 && repeats(pair[0].0))
            {
                let message = format!(
                    "`{name}` is bound twice, so it is an iterator over both nodes, equal or not"
                );
                let warning = Diagnostic::warning(Lint::AmbiguousCaptures, *site, message);
                report.warn(
                    &rule.allowed,
                    warning.help("to ask for equal trees, use two names and `if a == b`"),
                );
            }
        }
    }
}

fn describe(kind: CaptureKind) -> &'static str {
    match kind {
        CaptureKind::Node => "a node",
        CaptureKind::Payload(..) => "a payload",
        CaptureKind::Operand(_) => "a nonterminal's value",
    }
}

fn either(parts: impl Iterator<Item = Bounds>) -> Bounds {
    parts.fold((1, 0), |(fewest, most), part| (fewest.min(part.0), most.max(part.1)))
}

fn all(parts: impl Iterator<Item = Bounds>) -> Bounds {
    parts.fold((0, 0), |(fewest, most), part| ((fewest + part.0).min(1), (most + part.1).min(2)))
}

fn sequence(seq: &Seq, of: &impl Fn(&ExprId) -> Bounds) -> Bounds {
    match seq {
        Seq::Child(child, _) => of(child),
        Seq::Concat(parts) => all(parts.iter().map(|part| sequence(part, of))),
        Seq::Alt(parts) => either(parts.iter().map(|part| sequence(part, of))),
        Seq::Repeat { body, min, max, .. } => {
            let (fewest, most) = sequence(body, of);
            ((fewest * min).min(1), (most * max.unwrap_or(2)).min(2))
        }
    }
}
