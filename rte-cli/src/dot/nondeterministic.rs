//! The two automata that follow the expression's own shape. Trees flow upwards.

use std::collections::{BTreeMap, HashMap};

use rte_compiler::automata::positions::{Kind, Position, SetId};
use rte_compiler::front::resolve::{Children, Expr};

use super::{ACCEPTING, DASHED, Drawing, MOVE, NodeId, PLAIN, STATE};
use crate::analysis::{Analysis, NamedPositions};

const UPWARDS: &str = "rankdir=BT, ranksep=0.35";

/// A set of several positions is drawn once, however many parents ask for it.
pub fn positions(drawing: &mut Drawing, analysis: &Analysis<'_>, named: &NamedPositions) {
    drawing.layout = UPWARDS;
    drawing.caption =
        "positions\nAn edge leads to a parent, and says which children of it a position can be.\n\
        A dot joins the positions of one set. `_` fits everywhere and has no edges."
            .to_owned();
    let all = &named.positions;
    let node = |(position, name): (&Position, &String)| {
        (!matches!(position.kind, Kind::Any)).then(|| drawing.node(name, STATE))
    };
    let nodes: Vec<Option<NodeId>> = all.positions.iter().zip(&named.names).map(node).collect();
    let mut joined = HashMap::new();
    let mut source = |drawing: &mut Drawing, set: SetId| {
        let members = all.sets[set.index()].iter().map(|member| nodes[member.index()]);
        *joined.entry(set).or_insert_with(|| match members.collect::<Option<Vec<_>>>()?[..] {
            [only] => Some(only),
            ref members => {
                let dot = drawing.node("", "shape=point, width=0.08");
                members.iter().for_each(|member| drawing.edge(*member, dot, "", "dir=none"));
                Some(dot)
            }
        })
    };
    for (position, parent) in all.positions.iter().zip(&nodes) {
        let is_node = matches!(position.kind, Kind::Node { .. });
        let prefix =
            if matches!(position.kind, Kind::Node { children: Some(_), .. }) { "c" } else { "" };
        for (set, numbers) in numbered(position.kind.sets().iter().copied(), prefix) {
            if let Some((from, parent)) = source(drawing, set).zip(*parent) {
                drawing.edge(
                    from,
                    parent,
                    if is_node { &numbers } else { "" },
                    if is_node { "" } else { DASHED },
                );
            }
        }
    }
    for ((name, _), first) in analysis.roots.iter().zip(&all.root_sets) {
        let from = source(drawing, *first).unwrap_or_else(|| drawing.node("_", PLAIN));
        let root = drawing.node(name, ACCEPTING);
        drawing.edge(from, root, "", DASHED);
    }
}

pub fn thompson(drawing: &mut Drawing, analysis: &Analysis<'_>) {
    drawing.layout = UPWARDS;
    drawing.caption = "the Thompson automaton\nA grey move sets a bit if its children have theirs. Dashed edges read no token."
        .to_owned();
    let (graph, named, subpatterns) = analysis.engine_roots();
    let roots: Vec<_> = named.iter().map(|(_, root)| *root).collect();
    let (states, meanings) = analysis.thompson();
    // Bit 0 is always set, so it needs no edges to say so.
    let bit = |(bit, meaning): (usize, &String)| {
        let style = if (1..=roots.len()).contains(&bit) { ACCEPTING } else { STATE };
        (bit > 0).then(|| drawing.node(&format!("{bit}: {meaning}"), style))
    };
    let bits: Vec<Option<NodeId>> = meanings.iter().enumerate().map(bit).collect();
    let link = |drawing: &mut Drawing,
                from: Option<NodeId>,
                to: Option<NodeId>,
                label: &str,
                style: &str| {
        from.zip(to).into_iter().for_each(|(from, to)| drawing.edge(from, to, label, style));
    };
    for id in graph.reachable(&[&roots[..], subpatterns].concat()) {
        let Expr::Node { symbol, test, children } = &graph[id] else { continue };
        let mut operands = Vec::new();
        graph[id].for_each_part(|child| operands.push(states.bit(child)));
        let name = |bit: &usize| if *bit == 0 { "_".to_owned() } else { bit.to_string() };
        let label = match children {
            Children::Fixed(_) if operands.is_empty() => analysis.head(*symbol, *test),
            Children::Fixed(_) => {
                let operands: Vec<String> = operands.iter().map(name).collect();
                format!("{}({})", analysis.head(*symbol, *test), operands.join(", "))
            }
            Children::Regular(_) => analysis.subject.loaded.written(graph.site(id)),
        };
        let step = Some(drawing.node(&label, MOVE));
        numbered(operands.into_iter(), "")
            .into_keys()
            .for_each(|from| link(drawing, bits[from], step, "", "dir=none"));
        link(drawing, step, bits[states.bit(id)], "", "");
    }
    let is_plain = |bit: &&usize| {
        bit.checked_sub(states.first_gate)
            .map(|at| &states.gates[at])
            .is_none_or(|gate| gate.all.is_empty() && gate.none.is_empty())
    };
    for bit in states.always.iter().filter(|bit| **bit > 0).filter(is_plain) {
        let any = Some(drawing.node("_", MOVE));
        link(drawing, any, bits[*bit], "", "");
    }
    for (gate, &node) in states.gates.iter().zip(&bits[states.first_gate..]) {
        gate.successors
            .iter()
            .filter(is_plain)
            .for_each(|to| link(drawing, node, bits[*to], "ε", DASHED));
        gate.all.iter().for_each(|from| link(drawing, bits[*from], node, "and", DASHED));
        gate.none.iter().for_each(|from| link(drawing, bits[*from], node, "not", DASHED));
    }
}

/// Each different item, with the list of its places, counted from 1.
fn numbered<T: Ord>(items: impl Iterator<Item = T>, prefix: &str) -> BTreeMap<T, String> {
    let mut places = BTreeMap::<T, String>::new();
    for (number, item) in (1..).zip(items) {
        let list = places.entry(item).or_default();
        *list += &format!("{}{prefix}{number}", if list.is_empty() { "" } else { ", " });
    }
    places
}
