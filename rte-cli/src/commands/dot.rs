use std::io::Write;

use super::{Answer, Patterns};
use crate::analysis::{Analysis, GrammarAnalysis};
use crate::dot::{self, Drawing};
use crate::input::Kind;
use crate::limits::DRAWING;
use crate::terminal::{Message, Outcome};

/// Nodes and edges past which a drawing is hard to read.
const READABLE: usize = 400;
const ALWAYS_THERE: &str = "give `--graph positions` or `--graph expression`";

/// Prints the expression or an automaton in Graphviz's language: `rte dot FILE | dot -Tsvg`
#[derive(clap::Args)]
pub struct Dot {
    #[command(flatten)]
    patterns: Patterns,
    /// What to draw [default: minimal, or for a grammar positions]
    #[arg(short, long)]
    graph: Option<Graph>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Graph {
    /// The patterns as they are written
    Expression,
    /// The Glushkov automaton: positions, First and Follow
    Positions,
    /// The automaton of the NFA engine
    Thompson,
    /// The deterministic automaton before minimising
    Deterministic,
    /// The automaton of the DFA engine
    Minimal,
}

impl Dot {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let subject = self.patterns.one(None)?;
        let name = &subject.item().name;
        let mut drawing = Drawing::default();
        match (self.graph, subject.kind) {
            (Some(Graph::Expression), _) => dot::expression(&mut drawing, &subject),
            (None | Some(Graph::Positions), Kind::Grammar(index)) => {
                dot::grammar(&mut drawing, &GrammarAnalysis::new(&subject, index)?);
            }
            (_, Kind::Grammar(_)) => {
                let message = format!("`{name}` is a grammar, so it has no tree automaton");
                return Err(Message::new(message).help(ALWAYS_THERE).fail());
            }
            (graph, _) => {
                automaton(
                    &mut drawing,
                    graph.unwrap_or(Graph::Minimal),
                    &Analysis::new(&subject)?,
                )?;
            }
        }
        let help = "draw one part of it with `--pattern`, or read `rte explain`";
        if drawing.is_full() {
            let message =
                format!("the drawing of `{name}` has more than {DRAWING} nodes and edges");
            return Err(Message::new(message).help(help).fail());
        }
        if drawing.size() > READABLE {
            let message = format!(
                "the drawing has {} nodes and edges, so it will be hard to read",
                drawing.size()
            );
            Message::new(message).help(help).warn();
        }
        out.write_all(drawing.finish(name).as_bytes())?;
        Ok(Answer::Yes)
    }
}

fn automaton(drawing: &mut Drawing, graph: Graph, analysis: &Analysis<'_>) -> Outcome<()> {
    let name = &analysis.subject.item().name;
    match graph {
        Graph::Positions => {
            let too_many =
                || Message::new(format!("`{name}` has too many positions to draw")).fail();
            dot::positions(drawing, analysis, &analysis.positions().ok_or_else(too_many)?);
        }
        Graph::Thompson => dot::thompson(drawing, analysis),
        _ => {
            let cause = match analysis.subject.kind {
                Kind::Selector(_) => {
                    "is priced by dynamic programming, so it has no states to draw"
                }
                _ => "has too many states to draw",
            };
            let none = || Message::new(format!("`{name}` {cause}")).help(ALWAYS_THERE).fail();
            let automata = analysis.automata().ok_or_else(none)?;
            dot::automaton(
                drawing,
                &automata[usize::from(graph == Graph::Minimal)],
                analysis.codes(),
            );
        }
    }
    Ok(())
}
