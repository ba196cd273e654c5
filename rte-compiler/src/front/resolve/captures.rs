//! What each rule binds, and how often: once, at most once, or any number of times.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};

use super::{CaptureId, Children, Expr, ExprId, Graph, Rule, Seq, SymbolId};
use crate::diagnostic::{Diagnostic, Fallible, Report, Site};
use crate::front::syntax::ast::{Binder, Code, Condition, Entry, Let, Test, TestField, TestId};
use crate::front::syntax::hygiene::Hygiene;

pub struct Capture {
    /// `None` for a payload, whose names are in its test, and for a nonterminal without `@`.
    pub name: Option<String>,
    pub hygiene: Hygiene,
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
    pub hygiene: Hygiene,
    /// A macro binds it, and its caller binds a field that is spelled alike. Only that one can be
    /// a field of the generated type.
    pub is_private: bool,
    /// Where it is first bound.
    pub site: Site,
    pub count: Count,
    /// The rule's own code mentions it.
    pub is_read: bool,
    /// All of one kind.
    pub captures: Vec<CaptureId>,
}

/// A variable that one match can bind several times. All that it is bound to must be equal.
pub struct Equality {
    pub name: String,
    pub hygiene: Hygiene,
    /// Its first `?`.
    pub site: Site,
    /// Nodes and nonterminals, which are compared as nodes; or else payloads.
    pub captures: Vec<CaptureId>,
}

impl Equality {
    /// A name for all that the variable is bound to.
    pub fn as_field(&self) -> Field {
        let Self { name, hygiene, site, captures } = self;
        Field {
            name: name.clone(),
            hygiene: *hygiene,
            is_private: false,
            site: *site,
            count: Count::Many,
            is_read: true,
            captures: captures.clone(),
        }
    }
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
    pub lets: &'a [Let],
}

/// One place in a rule's pattern that binds a name.
pub(super) struct Binding<'a> {
    pub name: &'a str,
    pub binder: Binder,
    pub capture: CaptureId,
    pub expr: ExprId,
    pub site: Site,
}

impl Parts {
    pub fn root(&self) -> ExprId {
        self.root
    }
}

impl Binding<'_> {
    pub fn binds(&self, name: &str, hygiene: Hygiene) -> bool {
        self.name == name && self.binder.hygiene == hygiene
    }
}

/// A rule's pattern, prepared for counting how often its parts match.
pub(super) struct Parts {
    root: ExprId,
    all: Vec<ExprId>,
    /// For each of `all`, the indices of those that it is directly a part of.
    users: OnceCell<Vec<Vec<usize>>>,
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
        let parts = self.parts(rule.root);
        let bindings = self.bindings(&parts);
        let variables = variables(&bindings);
        let variable = |name: &str, hygiene: Hygiene| {
            variables.iter().find(|variable| variable.name == name && variable.hygiene == hygiene)
        };
        let is_read = |name: &str| code.clone().any(|code| code.mentions(name));
        let mut is_valid = true;
        for binding in &bindings {
            let variable = variable(binding.name, binding.binder.hygiene);
            let is_field = match self.kind(binding.capture) {
                CaptureKind::Payload(..) => variable.is_some() || is_read(binding.name),
                // Beside `x @ nonterminal`, a `?x` is only compared, and the name has the value.
                CaptureKind::Node if binding.binder.is_variable => {
                    !variable.is_some_and(|variable| self.has_operand(variable))
                }
                _ => true,
            };
            if is_field {
                is_valid &= report.check(self.add(binding, &mut rule.fields)).is_some();
            }
        }
        rule.fields.sort_by_key(|field| field.site);
        self.settle_namesakes(&parts, &mut rule.fields, |it| {
            variable(&it.name, it.hygiene).is_some()
        });
        for field in &mut rule.fields {
            field.is_read = is_read(&field.name);
            let is_one_value =
                variable(&field.name, field.hygiene).is_some_and(|it| !self.has_operand(it));
            field.count = match self.capture_bounds(&parts, &field.captures) {
                (_, 2..) if !is_one_value => Count::Many,
                (0, _) => Count::Optional,
                _ => Count::One,
            };
        }
        rule.equalities = self.repeated(&parts, variables);
        rule.guarded |= !rule.equalities.is_empty();
        for warning in self.twins(&parts, &bindings, is_read).into_iter().filter(|_| is_valid) {
            report.warn(&rule.allowed, warning);
        }
        is_valid
    }

    /// The variables of `root` that a match can bind more than once.
    pub fn equalities(&self, root: ExprId) -> Vec<Equality> {
        let parts = self.parts(root);
        self.repeated(&parts, variables(&self.bindings(&parts)))
    }

    fn repeated(&self, parts: &Parts, mut variables: Vec<Equality>) -> Vec<Equality> {
        variables.retain(|variable| self.capture_bounds(parts, &variable.captures).1 > 1);
        variables
    }

    fn parts(&self, root: ExprId) -> Parts {
        let all = self.graph.reachable_while(&[root], |expr| expr.binds_inside(self.captures));
        Parts { root, all, users: OnceCell::new() }
    }

    pub(super) fn kind(&self, capture: CaptureId) -> CaptureKind {
        self.captures[capture.index()].kind
    }

    fn bindings(&self, parts: &Parts) -> Vec<Binding<'_>> {
        let mut bindings = Vec::new();
        for &expr in &parts.all {
            let Expr::Capture(capture, _) = self.graph[expr] else { continue };
            let Capture { ref name, hygiene, kind, is_variable } = self.captures[capture.index()];
            if let CaptureKind::Payload(_, test) = kind {
                let Condition { bindings: names, binders, site, .. } =
                    &self.conditions[test.index()];
                for (name, binder) in names.iter().zip(binders) {
                    bindings.push(Binding {
                        name,
                        binder: binder.clone(),
                        capture,
                        expr,
                        site: *site,
                    });
                }
            } else if let Some(name) = name {
                let binder = Binder { hygiene, field: None, is_variable, is_tested: false };
                bindings.push(Binding { name, binder, capture, expr, site: self.graph.site(expr) });
            }
        }
        bindings
    }

    fn add(&self, binding: &Binding<'_>, fields: &mut Vec<Field>) -> Fallible<()> {
        let &Binding { name, capture, site, .. } = binding;
        let Some(field) = fields.iter_mut().find(|it| binding.binds(&it.name, it.hygiene)) else {
            fields.push(Field {
                name: name.to_owned(),
                hygiene: binding.binder.hygiene,
                is_private: false,
                site,
                count: Count::One,
                is_read: false,
                captures: vec![capture],
            });
            return Ok(());
        };
        let first = describe(self.kind(field.captures[0]));
        let this = describe(self.kind(capture));
        if first != this {
            let message =
                format!("`{name}` is bound to {this} here, and to {first} elsewhere in the rule");
            let error = Diagnostic::error(site, message);
            return Err(error.related(field.site, format!("`{name}` is {first} here")).into());
        }
        if !field.captures.contains(&capture) {
            field.captures.push(capture);
        }
        Ok(())
    }

    /// Deals with fields that are spelled alike, as a macro's and its caller's can be. If no match
    /// binds both, they are alternatives and make one field. Otherwise the macro's is private.
    fn settle_namesakes(
        &self,
        parts: &Parts,
        fields: &mut Vec<Field>,
        is_variable: impl Fn(&Field) -> bool,
    ) {
        'fields: for mut field in std::mem::take(fields) {
            for other in fields.iter_mut().filter(|other| other.name == field.name) {
                let both = [&other.captures[..], &field.captures].concat();
                let kinds = [&*other, &field].map(|it| describe(self.kind(it.captures[0])));
                if kinds[0] != kinds[1] {
                    continue;
                }
                let shares_test = other.captures.iter().any(|it| field.captures.contains(it));
                let are_plain = !shares_test && !is_variable(other) && !is_variable(&field);
                if are_plain && self.capture_bounds(parts, &both).1 < 2 {
                    other.captures = both;
                    continue 'fields;
                }
                other.is_private |= other.hygiene > field.hygiene;
                field.is_private |= field.hygiene > other.hygiene;
            }
            fields.push(field);
        }
    }

    fn has_operand(&self, variable: &Equality) -> bool {
        variable
            .captures
            .iter()
            .any(|id| matches!(self.captures[id.index()].kind, CaptureKind::Operand(_)))
    }

    fn capture_bounds(&self, parts: &Parts, captures: &[CaptureId]) -> Bounds {
        self.bounds(
            parts,
            |id| matches!(self.graph[id], Expr::Capture(it, _) if captures.contains(&it)),
        )
    }

    /// How often one match passes through the parts that are `counted`. A match is finite, so the
    /// fewest start high and fall, and the most start low and rise.
    pub(super) fn bounds(&self, parts: &Parts, counted: impl Fn(ExprId) -> bool) -> Bounds {
        let Parts { root, all: parts, users } = parts;
        let users = users.get_or_init(|| self.graph.users(parts));
        let mut bounds: HashMap<ExprId, Bounds> = parts.iter().map(|id| (*id, (1, 0))).collect();
        let mut pending: VecDeque<usize> = (0..parts.len()).rev().collect();
        let mut is_pending = vec![true; parts.len()];
        while let Some(at) = pending.pop_front() {
            is_pending[at] = false;
            let of = |id: &ExprId| bounds[id];
            let expr = &self.graph[parts[at]];
            let own = u32::from(counted(parts[at]));
            let inner = match expr {
                _ if !expr.binds_inside(self.captures) => (0, 0),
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
        bounds[root]
    }
}

/// Each name that has a `?` somewhere, with all the captures of that name.
fn variables(bindings: &[Binding<'_>]) -> Vec<Equality> {
    let mut variables: Vec<Equality> = Vec::new();
    for first in bindings.iter().filter(|binding| binding.binder.is_variable) {
        if !variables.iter().any(|known| first.binds(&known.name, known.hygiene)) {
            let hygiene = first.binder.hygiene;
            let named = bindings.iter().filter(|other| other.binds(first.name, hygiene));
            let mut captures: Vec<CaptureId> = named.map(|other| other.capture).collect();
            captures.sort_unstable();
            captures.dedup();
            variables.push(Equality {
                name: first.name.to_owned(),
                hygiene,
                site: first.site,
                captures,
            });
        }
    }
    variables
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
