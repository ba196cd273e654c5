//! Drawings in Graphviz's language. Nodes have numbers for names, so all text is only in labels.

mod automaton;
mod expression;
mod grammar;
mod nondeterministic;

pub use automaton::automaton;
pub use expression::expression;
pub use grammar::grammar;
pub use nondeterministic::{positions, thompson};

use crate::limits;
use crate::problem::shortened;

/// Characters in one line of a label.
const LINE: usize = 48;

const STATE: &str = r##"shape=box, style="rounded,filled", fillcolor="#e8f0fb""##;
const ACCEPTING: &str =
    r##"shape=box, style="rounded,filled", fillcolor="#d9f2d9", peripheries=2"##;
const MOVE: &str = r##"shape=plaintext, style=filled, fillcolor="#f2f2f2", margin="0.06,0.03""##;
const PLAIN: &str = r#"shape=plaintext, margin="0.04,0.02""#;
const DASHED: &str = "style=dashed";

#[derive(Default)]
pub struct Drawing {
    /// Attributes of the whole graph.
    layout: &'static str,
    caption: String,
    statements: Vec<String>,
    nodes: usize,
    /// Something was left out, past the limit.
    overflows: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NodeId(usize);

impl Drawing {
    fn node(&mut self, label: &str, style: &str) -> NodeId {
        let lines: Vec<String> = label.lines().map(|line| shortened(line, LINE)).collect();
        self.add(format!("n{} [label={}, {style}]", self.nodes, string(&lines.join("\n"))));
        self.nodes += 1;
        NodeId(self.nodes - 1)
    }

    fn edge(&mut self, from: NodeId, to: NodeId, label: &str, style: &str) {
        let label = (!label.is_empty())
            .then(|| format!("label={}", string(&format!(" {} ", shortened(label, LINE)))));
        let attributes: Vec<&str> =
            label.as_deref().into_iter().chain((!style.is_empty()).then_some(style)).collect();
        let attributes = if attributes.is_empty() {
            String::new()
        } else {
            format!(" [{}]", attributes.join(", "))
        };
        self.add(format!("n{} -> n{}{attributes}", from.0, to.0));
    }

    fn add(&mut self, statement: String) {
        if !self.is_full() {
            self.statements.push(statement);
        }
    }

    pub fn size(&self) -> usize {
        self.statements.len()
    }

    pub fn is_full(&self) -> bool {
        self.overflows || self.size() > limits::DRAWING
    }

    pub fn finish(self, title: &str) -> String {
        let (name, label) = (string(title), string(&format!("\n{title}: {}", self.caption)));
        let mut text = format!("digraph {name} {{\n");
        text += &format!(
            "  graph [fontname=Helvetica, fontsize=11, label={label}, pad=0.2, {}];\n",
            self.layout
        );
        text += "  node [fontname=Helvetica, fontsize=11, width=0.2, height=0.2];\n";
        text += "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7, color=\"#555555\"];\n";
        self.statements.iter().for_each(|statement| text += &format!("  {statement};\n"));
        text + "}\n"
    }
}

/// A string that Graphviz shows as it is. It would read `\N` and `&lt;` as codes.
fn string(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '\n' => "\\n".to_owned(),
        '"' | '\\' => format!("\\{letter}"),
        '&' => "&amp;".to_owned(),
        _ if letter.is_control() => letter.escape_debug().to_string().replace('\\', "\\\\"),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
