//! Finds the expressions that stand for no tree because every way through them is endless.
//!
//! In `let a = Neg(a); let b = Zero | a;`, `Zero` has a tree, and so `b` has. Nothing ever shows that
//! `a` has one. An expression is looked at again only when one of its parts is found to have a tree.

use std::collections::VecDeque;

use crate::front::resolve::{Children, Expr, ExprId, Graph, Seq};

/// For each expression that `roots` reach, whether it may have a tree. It is exact without `&`,
/// `!` and payload tests; with them it errs towards `true`.
pub fn productive(graph: &Graph, roots: &[ExprId]) -> Vec<bool> {
    let count = graph.exprs.len();
    let mut productive = vec![false; count];
    let mut queued = vec![false; count];
    let mut users = vec![Vec::new(); count];
    let mut queue: VecDeque<ExprId> = graph.reachable(roots).into_iter().rev().collect();
    for &id in &queue {
        queued[id.index()] = true;
        graph[id].for_each_part(|part| users[part.index()].push(id));
    }
    while let Some(id) = queue.pop_front() {
        let has_tree = |id: &ExprId| productive[id.index()];
        productive[id.index()] = match &graph[id] {
            Expr::Any | Expr::Not(_) | Expr::Invalid(_) => true,
            Expr::Union(members) => members.iter().any(has_tree),
            Expr::Capture(_, inner) => has_tree(inner),
            Expr::Intersection(parts) | Expr::Node { children: Children::Fixed(parts), .. } => {
                parts.iter().all(has_tree)
            }
            Expr::Node { children: Children::Regular(seq), .. } => has_word(seq, &productive),
        };
        // A productive expression stays marked as queued, so it is never looked at again.
        queued[id.index()] = productive[id.index()];
        for &user in users[id.index()].iter().filter(|_| productive[id.index()]) {
            if !std::mem::replace(&mut queued[user.index()], true) {
                queue.push_back(user);
            }
        }
    }
    productive
}

fn has_word(seq: &Seq, productive: &[bool]) -> bool {
    match seq {
        Seq::Child(child, _) => productive[child.index()],
        Seq::Concat(parts) => parts.iter().all(|part| has_word(part, productive)),
        Seq::Alt(parts) => parts.iter().any(|part| has_word(part, productive)),
        Seq::Repeat { body, min, .. } => *min == 0 || has_word(body, productive),
    }
}
