//! Finds the parts of a pattern that lead to a capture. Only those need a path to them.

use std::collections::HashMap;

use super::{CaptureId, Expr, ExprId, Resolved};
use crate::util::components::components;

/// The parts of `root` that lead to a wanted capture, each with its strongly connected component.
pub fn binding_parts(
    resolved: &Resolved,
    root: ExprId,
    wanted: &[CaptureId],
) -> HashMap<ExprId, usize> {
    let graph = &resolved.graph;
    let parts = graph.reachable_while(&[root], |expr| expr.binds_inside(&resolved.captures));
    let mut users = vec![Vec::new(); parts.len()];
    for (user, &id) in
        parts.iter().enumerate().filter(|(_, id)| graph[**id].binds_inside(&resolved.captures))
    {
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
