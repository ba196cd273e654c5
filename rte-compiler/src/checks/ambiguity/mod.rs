//! Whether the children of a variadic node are deterministic, and whether it matters.
//!
//! They are deterministic if, whatever children came before, the next one fits at most one written
//! position. `List(A*, B)` is. `List(A*, A)` is not, as a first `A` fits both positions.
//! `#[deterministic]` makes that an error. Elsewhere it is reported only if it changes a capture, as
//! in `List(x @ A*, y @ A*)`.
//!
//! `rivals` looks for two competing positions, in nearly linear time. Most lists pass on their root
//! symbols alone. For the others, `kinds` asks the automaton which positions one tree can fit at
//! once, and `paths` finds the children that show the fault.

mod kinds;
mod list;
mod paths;
mod rivals;

use std::collections::{BTreeSet, HashMap};

use crate::automata::codes::Codes;
use crate::automata::deterministic::Subsets;
use crate::checks::proofs::Prover;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{Children, Expr, ExprId, Resolved, Rule, Seq};
use crate::limits;
use kinds::Kinds;
use list::List;

/// Reports the errors and warnings of all tree patterns.
pub fn check(resolved: &Resolved, report: &mut Report) {
    let graph = &resolved.graph;
    let mut strict: Vec<ExprId> =
        resolved.lets.iter().filter(|named| named.deterministic).map(|named| named.root).collect();
    let matchers =
        resolved.matchers.iter().flat_map(|item| item.rules.iter().map(|rule| (&item.item, rule)));
    let selectors = resolved
        .selectors
        .iter()
        .flat_map(|item| item.tiles.iter().map(|tile| (&item.item, &tile.rule)));
    let rules: Vec<_> = matchers.chain(selectors).filter(|(item, _)| !item.broken).collect();
    strict.retain(|root| resolved.alphabet.is_valid && graph.is_valid(&[*root]));
    strict.extend(rules.iter().filter(|(item, _)| item.deterministic).map(|(_, rule)| rule.root));
    let strict = graph.reachable(&strict);
    for &node in &strict {
        report.check(
            written_children(resolved, node).map_or(Ok(()), |seq| demand(resolved, node, seq)),
        );
    }

    let lint = Lint::AmbiguousCaptures;
    let allowing = resolved.lets.iter().filter(|named| named.allowed.contains(&lint));
    let allowed = graph.reachable(&allowing.map(|named| named.root).collect::<Vec<_>>());
    // Rules that share a list and its captures share the verdict.
    let mut settled = BTreeSet::new();
    for (_, rule) in
        rules.iter().filter(|(_, rule)| !rule.fields.is_empty() && !rule.allowed.contains(&lint))
    {
        let captures: Vec<_> = rule.fields.iter().flat_map(|field| &field.captures).collect();
        for node in
            graph.reachable_while(&[rule.root], |expr| expr.binds_inside(&resolved.captures))
        {
            let is_exempt =
                || strict.binary_search(&node).is_ok() || allowed.binary_search(&node).is_ok();
            let seq = written_children(resolved, node)
                .filter(|_| !is_exempt() && settled.insert((node, captures.clone())));
            if let Some(warning) = seq.and_then(|seq| ambiguity(resolved, seq, rule)) {
                report.add(warning);
            }
        }
    }
}

/// The children of `node` if they are a regular expression, and not one that `contains` made.
fn written_children(resolved: &Resolved, node: ExprId) -> Option<&Seq> {
    let Expr::Node { children: Children::Regular(seq), .. } = &resolved.graph[node] else {
        return None;
    };
    let site = resolved.graph.site(node);
    let is_made = matches!(seq, Seq::Concat(parts) if matches!(parts[..], [_, Seq::Child(_, own), _] if own == site));
    (!is_made).then_some(seq)
}

fn demand(resolved: &Resolved, node: ExprId, seq: &Seq) -> Fallible<()> {
    let graph = &resolved.graph;
    let mut list = List::new(graph, seq, true);
    if rivals::find(&list.seq, &Kinds::of_roots(resolved, &list)).is_none() {
        return Ok(());
    }
    let name = match graph[node] {
        Expr::Node { symbol, .. } => &*resolved.alphabet[symbol].name,
        _ => "",
    };
    let what = format!("whether the children of `{name}` are deterministic");
    let prover = Prover::new(resolved, &list.patterns, graph.site(node), &what)?;
    let (kinds, trees) = Kinds::exact(&prover.subsets, &prover.codes, &list);
    list.trim(&kinds);
    let Some([first, second]) = rivals::find(&list.seq, &kinds) else { return Ok(()) };
    let place = paths::to_rivals(&list, &kinds, [first, second])
        .map_or("after some children".to_owned(), |path| {
            leading(path.into_iter().map(|kind| &*trees[kind]))
        });
    let tree = kinds.shared(first, second).map_or("", |kind| &trees[kind]);
    let message = format!(
        "the children of `{name}` are not deterministic: {place}, `{tree}` fits two positions"
    );
    let error = Diagnostic::error(list.positions[first].site, message);
    Err(error.related(list.positions[second].site, "this is the other position").into())
}

/// `None` too if the search is past its limit, because this only serves a warning.
fn ambiguity(resolved: &Resolved, seq: &Seq, rule: &Rule) -> Option<Diagnostic> {
    let mut list = List::new(&resolved.graph, seq, false);
    let mut known = HashMap::new();
    let binds: Vec<Vec<Binding>> = list
        .positions
        .iter()
        .map(|position| bindings(resolved, position.written, rule, &mut known))
        .collect();
    binds.iter().find(|other| **other != binds[0])?;
    rivals::find(&list.seq, &Kinds::of_roots(resolved, &list))?;
    let codes = Codes::new(resolved, &list.patterns).ok()?;
    let subsets =
        Subsets::within(&resolved.graph, &codes, &list.patterns, limits::SIDE_WORK).ok()?;
    let (kinds, trees) = Kinds::exact(&subsets, &codes, &list);
    list.trim(&kinds);
    let (path, mut pair) = paths::with_two_readings(&list, &kinds, |a, b| binds[a] != binds[b])?;
    pair.sort_by_key(|position| (binds[*position].is_empty(), *position));
    let children = listing(path.into_iter().map(|kind| &*trees[kind]));
    let message = format!(
        "the children `{children}` fit in two ways, and what this captures depends on the choice"
    );
    let help = "the leftmost alternative and the longest repetition win; if that is meant, add `#[allow(ambiguous_captures)]`";
    let warning =
        Diagnostic::warning(Lint::AmbiguousCaptures, list.positions[pair[0]].site, message)
            .help(help);
    Some(warning.related(list.positions[pair[1]].site, "the same child also fits here"))
}

/// A piece of what a pattern binds in a tree that fits it.
#[derive(Clone, PartialEq)]
enum Binding {
    Field(usize),
    InChild(usize, Vec<Binding>),
    /// Whatever this pattern binds.
    As(ExprId),
}

fn bindings(
    resolved: &Resolved,
    id: ExprId,
    rule: &Rule,
    known: &mut HashMap<ExprId, Vec<Binding>>,
) -> Vec<Binding> {
    if let Some(known) = known.get(&id) {
        return known.clone();
    }
    let fields = |id: ExprId| {
        let capture =
            if let Expr::Capture(capture, _) = resolved.graph[id] { Some(capture) } else { None };
        (0..rule.fields.len()).filter(move |at| {
            capture.is_some_and(|capture| rule.fields[*at].captures.contains(&capture))
        })
    };
    let mut found: Vec<Binding> = fields(id).map(Binding::Field).collect();
    match &resolved.graph[id] {
        expr if !expr.binds_inside(&resolved.captures) => {}
        Expr::Capture(_, inner) => found.extend(bindings(resolved, *inner, rule, known)),
        Expr::Node { children: Children::Fixed(children), .. } => {
            let inside =
                children.iter().map(|child| bindings(resolved, *child, rule, known)).enumerate();
            found.extend(
                inside
                    .filter(|(_, inside)| !inside.is_empty())
                    .map(|(at, inside)| Binding::InChild(at, inside)),
            );
        }
        _ => {
            let parts =
                resolved.graph.reachable_while(&[id], |expr| expr.binds_inside(&resolved.captures));
            found.extend(parts.into_iter().flat_map(fields).next().map(|_| Binding::As(id)));
        }
    }
    known.insert(id, found.clone());
    found
}

/// "a, b", cut short after [`limits::WITNESS_NODES`].
fn listing<'a>(items: impl Iterator<Item = &'a str>) -> String {
    let mut items: Vec<&str> = items.take(limits::WITNESS_NODES + 1).collect();
    items.iter_mut().skip(limits::WITNESS_NODES).for_each(|last| *last = "…");
    items.join(", ")
}

/// "after `a, b`" or "at the start".
pub fn leading<'a>(read: impl Iterator<Item = &'a str>) -> String {
    let read = listing(read);
    if read.is_empty() { "at the start".to_owned() } else { format!("after `{read}`") }
}
