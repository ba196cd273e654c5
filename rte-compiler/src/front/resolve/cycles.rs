//! Checks on recursion and on `!`, which need the whole graph. It also ranks the expressions.

use super::{Capture, CaptureKind, Expr, ExprId, Graph};
use crate::diagnostic::{Diagnostic, Report};
use crate::util::components::{components, is_on_cycle};

/// Replaces each expression at fault by an invalid one.
pub fn check(graph: &mut Graph, captures: &[Capture], report: &mut Report) {
    let edges = |expr: &Expr| expr.same_node().iter().map(|id| id.index()).collect();
    let same_node = graph.rank();
    let kind = |expr: &Expr| match expr {
        Expr::Capture(capture, _) => Some(captures[capture.index()].kind),
        _ => None,
    };
    // A cycle of chain rules is harmless, so cycles through nonterminals do not count for captures.
    let is_operand = |expr: &Expr| matches!(kind(expr), Some(CaptureKind::Operand(_)));
    let in_tile: Vec<Vec<usize>> = graph
        .exprs
        .iter()
        .map(|expr| if is_operand(expr) { Vec::new() } else { edges(expr) })
        .collect();
    let tile_components = components(&in_tile);
    let binds = |graph: &Graph, root: ExprId, only_nodes: bool| {
        let is_wanted = |id: &ExprId| match graph[*id] {
            Expr::Capture(capture, _) => {
                let Capture { kind, is_variable, .. } = captures[capture.index()];
                !only_nodes || kind == CaptureKind::Node || is_variable
            }
            _ => false,
        };
        graph.reachable(&[root]).into_iter().find(is_wanted)
    };
    for index in 0..graph.exprs.len() {
        let (id, site) = (ExprId::new(index), graph.sites[index]);
        let is_cyclic = || is_on_cycle(&in_tile, &tile_components, index);
        let error = match &graph[id] {
            Expr::Not(_) if is_on_cycle(&same_node, &graph.ranks, index) => Diagnostic::error(
                site,
                "this `!` depends on itself at the same node, so it has no meaning",
            )
            .help("recursion through `!` must pass under a symbol"),
            Expr::Not(inner) => {
                let Some(capture) = binds(graph, *inner, true) else { continue };
                let error = Diagnostic::error(
                    graph.site(capture),
                    "a capture under `!` can never be bound",
                )
                .help(match graph[capture] {
                    Expr::Capture(id, _) if captures[id.index()].is_variable => {
                        "to ask for different trees, use two names and `if a != b`"
                    }
                    _ => "to capture the tree that does not fit, write `name @ !pattern`",
                });
                let is_written_inside = (site.first..=site.last).contains(&error.site.first);
                if is_written_inside {
                    error
                } else {
                    error.related(site, "it is used under this `!`")
                }
            }
            Expr::Capture(..) | Expr::Intersection(_)
                if is_cyclic() && binds(graph, id, false).is_some() =>
            {
                Diagnostic::error(site, "this recursion can capture the same node without end")
                    .help("recursion through a capture must pass under a symbol")
            }
            _ => continue,
        };
        report.add(error);
        graph.exprs[index] = Expr::Invalid(Vec::new());
    }
}
