use std::io::Write;

use super::{Answer, Patterns};
use crate::analysis::{Analysis, Compiled};
use crate::dot::{self, Drawing};
use crate::limits::DRAWING;
use crate::terminal::{Message, Outcome};

/// Nodes and edges past which a drawing is hard to read.
const READABLE: usize = 400;

/// Prints the expression or an automaton in Graphviz's language: `rte dot FILE | dot -Tsvg`
#[derive(clap::Args)]
pub struct Dot {
    #[command(flatten)]
    patterns: Patterns,
    /// What to draw
    #[arg(short, long, default_value = "minimal")]
    graph: Graph,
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
        if self.graph == Graph::Expression {
            dot::expression(&mut drawing, &subject);
        } else {
            self.automaton(&mut drawing, &Analysis::new(&subject)?)?;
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

    fn automaton(&self, drawing: &mut Drawing, analysis: &Analysis<'_>) -> Outcome<()> {
        match self.graph {
            Graph::Positions => {
                dot::positions(
                    drawing,
                    analysis,
                    &analysis.positions().ok_or_else(|| analysis.too_large("positions"))?,
                );
            }
            Graph::Thompson => {
                let facts = match &analysis.compiled {
                    Compiled::Matcher(compiled) => &compiled.facts[..],
                };
                dot::thompson(drawing, analysis, facts);
            }
            _ => {
                let automata = analysis.automata().ok_or_else(|| analysis.too_large("states"))?;
                dot::automaton(
                    drawing,
                    &automata[usize::from(self.graph == Graph::Minimal)],
                    analysis.codes(),
                );
            }
        }
        Ok(())
    }
}
