//! Gives each expression its bit in a state.
//!
//! Thompson's construction has a state for each operator and an ε-edge from each member of a union
//! to the union. Most of them are contracted here: an expression with the same language as another
//! shares its bit, and one that only feeds a union sets the union's bit itself.
//!
//! So in `Neg(Zero | One)` the moves of `Zero` and `One` set the same bit, and no ε-edge is left.

use crate::front::resolve::{Expr, ExprId, Graph};

/// The bit of `_`.
pub const ANY: usize = 0;

/// The runtime's entry for a bit with ε-edges or a condition.
#[derive(Clone, Default)]
pub struct Gate {
    pub successors: Vec<usize>,
    pub all: Vec<usize>,
    pub none: Vec<usize>,
}

pub struct States {
    /// For each expression, the bit that is set when it fits. It is set for other expressions too,
    /// unless this one is a child, a subpattern or an operand of `&` or `!`.
    bits: Vec<usize>,
    /// The bits to visit at every node.
    pub always: Vec<usize>,
    pub first_gate: usize,
    pub gates: Vec<Gate>,
}

/// A bit before contraction: `_`, a rule, or a set of expressions with one language.
#[derive(Default)]
struct Class {
    gate: Gate,
    /// Something reads this very bit.
    is_observed: bool,
}

impl Class {
    fn has_condition(&self) -> bool {
        !self.gate.all.is_empty() || !self.gate.none.is_empty()
    }
}

impl States {
    /// `exprs` is all that `roots` and `subpatterns` reach.
    pub fn new(graph: &Graph, exprs: &[ExprId], roots: &[ExprId], subpatterns: &[ExprId]) -> Self {
        let (class_of, mut classes) = classes(graph, exprs, roots.len());
        for (rule, root) in roots.iter().enumerate() {
            classes[class_of[root.index()]].gate.successors.push(1 + rule);
        }
        subpatterns
            .iter()
            .for_each(|subpattern| classes[class_of[subpattern.index()]].is_observed = true);

        let mut host: Vec<usize> = (0..classes.len()).collect();
        for (at, class) in classes.iter().enumerate().rev() {
            if let [only] = class.gate.successors[..]
                && !class.is_observed
                && !class.has_condition()
                && !classes[only].has_condition()
                && (only > at || only <= roots.len())
            {
                host[at] = host[only];
            }
        }

        let is_gate = |at: &usize| {
            *at != ANY && (classes[*at].has_condition() || !classes[*at].gate.successors.is_empty())
        };
        let (gates, plain): (Vec<usize>, Vec<usize>) =
            (0..classes.len()).filter(|at| host[*at] == *at).partition(is_gate);
        let mut numbers = vec![0; classes.len()];
        plain.iter().chain(&gates).enumerate().for_each(|(number, at)| numbers[*at] = number);
        let bits = |list: &[usize]| list.iter().map(|at| numbers[host[*at]]).collect::<Vec<_>>();
        let gate = |at: &usize| {
            let Gate { successors, all, none } = &classes[*at].gate;
            Gate { successors: bits(successors), all: bits(all), none: bits(none) }
        };
        Self {
            bits: bits(&class_of),
            always: bits(&[&[ANY], &classes[ANY].gate.successors[..]].concat()),
            first_gate: plain.len(),
            gates: gates.iter().map(gate).collect(),
        }
    }

    pub fn bit(&self, expr: ExprId) -> usize {
        self.bits[expr.index()]
    }

    pub fn count(&self) -> usize {
        self.first_gate + self.gates.len()
    }
}

/// The class of each expression, and the classes: `_`, the rules, then the others by rank.
fn classes(graph: &Graph, exprs: &[ExprId], rules: usize) -> (Vec<usize>, Vec<Class>) {
    let mut classes: Vec<Class> = Vec::new();
    classes.resize_with(1 + rules, || Class { is_observed: true, ..Class::default() });
    let mut class_of = vec![ANY; graph.exprs.len()];
    let rank = |id: &ExprId| graph.ranks[id.index()];
    let is_union = |id: &ExprId| matches!(graph[*id], Expr::Union(_) | Expr::Capture(..));
    let mut by_rank = exprs.to_vec();
    by_rank.sort_by_key(rank);
    for cycle in by_rank.chunk_by(|a, b| rank(a) == rank(b)) {
        let is_one_language = cycle.iter().all(is_union);
        let fresh = classes.len();
        for (at, id) in cycle.iter().enumerate() {
            class_of[id.index()] = match (&graph[*id], graph[*id].same_node()) {
                (Expr::Any, _) => continue,
                (_, [only]) if is_one_language && cycle.len() == 1 && only != id => {
                    class_of[only.index()]
                }
                _ => fresh + if is_one_language { 0 } else { at },
            };
            classes.resize_with(classes.len().max(class_of[id.index()] + 1), Class::default);
        }
    }
    for &id in exprs {
        let class = class_of[id.index()];
        let mut parts = Vec::new();
        graph[id].for_each_part(|part| parts.push(class_of[part.index()]));
        if !is_union(&id) {
            parts.iter().for_each(|part| classes[*part].is_observed = true);
        }
        match graph[id] {
            Expr::Any | Expr::Node { .. } | Expr::Invalid(_) => continue,
            Expr::Union(_) | Expr::Capture(..) => {}
            Expr::Intersection(_) => classes[class].gate.all.clone_from(&parts),
            // Nothing that it depends on can announce it, so `_` does.
            Expr::Not(_) => classes[class].gate.none = std::mem::replace(&mut parts, vec![ANY]),
        }
        for part in parts.into_iter().filter(|part| *part != class) {
            classes[part].gate.successors.push(class);
        }
    }
    (class_of, classes)
}
