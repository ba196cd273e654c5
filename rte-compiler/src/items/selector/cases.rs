//! Writes a tile out as the fixed shapes that it can take.
//!
//! `Add(a @ reg, Const[0] | Neg(b @ reg))` has two, and four if `Add` is commutative.
//! Only the parts that lead to a capture are written out, since an action must know where its
//! captures are. A tile with too many cases, or with a capture under recursion, `&` or a variadic
//! symbol, has none.

use std::collections::HashMap;

use crate::front::resolve::binding::binding_parts;
use crate::front::resolve::{CaptureId, Children, Count, Expr, ExprId, Resolved, Rule};
use crate::limits;

#[derive(Clone)]
pub struct TileCase {
    /// The captures of this node.
    pub captures: Vec<CaptureId>,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    /// The index of a nonterminal.
    Operand(usize),
    /// An [`Expr::Node`] and its children.
    Node(ExprId, Vec<TileCase>),
    /// A pattern that captures nothing.
    Whole(ExprId),
}

impl TileCase {
    /// How many nonterminals it has.
    pub fn operands(&self) -> usize {
        match &self.form {
            Form::Operand(_) => 1,
            Form::Node(_, children) => children.iter().map(Self::operands).sum(),
            Form::Whole(_) => 0,
        }
    }

    /// Each capture with the path to its node, parents first and from left to right. A path has the
    /// index of each child on the way, and how many children its parent has.
    pub fn places(&self) -> Vec<(CaptureId, Vec<(usize, usize)>)> {
        let mut places: Vec<_> = self.captures.iter().map(|id| (*id, Vec::new())).collect();
        let Form::Node(_, children) = &self.form else { return places };
        for (index, child) in children.iter().enumerate() {
            for (capture, path) in child.places() {
                places.push((capture, [&[(index, children.len())], &path[..]].concat()));
            }
        }
        places
    }
}

/// The captures that a cover must bind: those that `rule` names or compares, and every operand.
pub fn wanted(resolved: &Resolved, rule: &Rule) -> Vec<CaptureId> {
    let mut wanted = rule.captures();
    let parts = resolved
        .graph
        .reachable_while(&[rule.root], |expr| expr.operand(&resolved.captures).is_none());
    wanted.extend(
        parts.into_iter().filter_map(|id| Some(resolved.graph[id].operand(&resolved.captures)?.0)),
    );
    wanted
}

/// The cases of `rule`, in order of preference.
pub fn cases(resolved: &Resolved, rule: &Rule, wanted: &[CaptureId]) -> Option<Vec<TileCase>> {
    if rule.fields.iter().any(|field| field.count == Count::Many) {
        return None;
    }
    let binding = binding_parts(resolved, rule.root, wanted);
    Expander { resolved, wanted, binding, fuel: limits::TILE_PARTS }.expand(rule.root, 0)
}

struct Expander<'a> {
    resolved: &'a Resolved,
    wanted: &'a [CaptureId],
    binding: HashMap<ExprId, usize>,
    fuel: usize,
}

impl Expander<'_> {
    fn expand(&mut self, id: ExprId, depth: usize) -> Option<Vec<TileCase>> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| depth < limits::NESTING)?;
        let expr = &self.resolved.graph[id];
        let plain = |form| TileCase { captures: Vec::new(), form };
        if let Some((capture, nonterminal)) = expr.operand(&self.resolved.captures) {
            return Some(vec![TileCase {
                captures: vec![capture],
                form: Form::Operand(nonterminal),
            }]);
        }
        let mut cases = Vec::new();
        match expr {
            _ if !self.binding.contains_key(&id) => cases.push(plain(Form::Whole(id))),
            Expr::Capture(capture, inner) => {
                cases = self.expand(*inner, depth + 1)?;
                let own = self.wanted.contains(capture).then_some(*capture);
                cases.iter_mut().for_each(|case| case.captures.extend(own));
            }
            Expr::Union(members) => {
                for member in members {
                    cases.extend(self.expand(*member, depth + 1)?);
                }
            }
            Expr::Node { children: Children::Fixed(children), .. } => {
                let mut rows = vec![Vec::new()];
                for child in children {
                    let choices = self.expand(*child, depth + 1)?;
                    if rows.len() * choices.len() > limits::TILE_CASES {
                        return None;
                    }
                    let longer = |row: &Vec<TileCase>, choice| {
                        [&row[..], std::slice::from_ref(choice)].concat()
                    };
                    rows = rows
                        .iter()
                        .flat_map(|row| choices.iter().map(move |choice| longer(row, choice)))
                        .collect();
                }
                cases.extend(rows.into_iter().map(|row| plain(Form::Node(id, row))));
            }
            _ => return None,
        }
        (cases.len() <= limits::TILE_CASES).then_some(cases)
    }
}
