//! A grammar as syntax diagrams: the position automaton of each phrase.

use rte_compiler::items::grammar::outline::{Element, Successors};

use super::{ACCEPTING, Drawing, MOVE, NodeId, STATE};
use crate::analysis::GrammarAnalysis;

pub fn grammar(drawing: &mut Drawing, analysis: &GrammarAnalysis) {
    drawing.layout = "rankdir=LR, ranksep=0.3, nodesep=0.15";
    drawing.caption = "positions\nEach path from a phrase's name to its end is a way to read it.\n\
        A grey position reads a token, and a blue one a whole phrase."
        .to_owned();
    let positions = &analysis.outline.positions;
    // Graphviz stacks the diagrams from the bottom up, and the goal belongs on top.
    for (at, phrase) in analysis.phrases().collect::<Vec<_>>().into_iter().rev() {
        let own = [at, at + 1].map(|at| positions.partition_point(|other| other.phrase < at));
        let start = drawing.node(&analysis.phrase_names[at], ACCEPTING);
        let node = |position: usize| {
            let is_terminal = matches!(positions[position].element, Element::Terminal(_));
            drawing.node(&analysis.position(position), if is_terminal { MOVE } else { STATE })
        };
        let nodes: Vec<NodeId> = (own[0]..own[1]).map(node).collect();
        let end = drawing.node("", "shape=doublecircle, width=0.08, style=filled, fillcolor=black");
        let nexts = positions[own[0]..own[1]].iter().map(|position| &position.next);
        let steps = [(&start, &phrase.start)].into_iter().chain(nodes.iter().zip(nexts));
        for (&from, Successors { positions, can_end }) in steps {
            let targets = positions.iter().map(|position| nodes[position - own[0]]);
            targets.chain(can_end.then_some(end)).for_each(|to| drawing.edge(from, to, "", ""));
        }
    }
}
