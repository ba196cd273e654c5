use std::io::{self, Write};
use std::path::PathBuf;

use rte_compiler::diagnostic::Report;
use rte_compiler::matcher;
use serde_json::{Value, json};

use super::{Answer, Engine, Patterns};
use crate::input::{self, Kind, Subject, Text};
use crate::limits::TREE_BYTES;
use crate::matching::{self, Assumption, Classifier, Findings, MatcherRun, Questions, Stop};
use crate::terminal::{self, Excerpt, Failure, Message, Outcome};
use crate::trees::{Layout, Lines, Reader, Symbols, Tree};

/// Bytes shown of a subtree that `--all` finds.
const SUBTREE_BYTES: usize = 200;

/// Says of each tree whether it matches, and if not, why; or finds the matches at every node
///
/// Rust guards and opaque payload tests cannot run here. A tree that depends on one is an error,
/// unless `--assume` gives their answer.
///
/// The exit status is grep's: 0 if anything matches, 1 if nothing does, 2 after an error.
#[derive(clap::Args)]
pub struct Match {
    #[command(flatten)]
    patterns: Patterns,
    /// The file of trees, one a line
    #[arg(value_name = "TREES", default_value = "-")]
    trees: PathBuf,
    /// How the trees are written; it need not be the alphabet's notation
    #[arg(long, default_value = "term")]
    notation: Layout,
    /// Reads any number of trees in a row, whatever the lines
    #[arg(long)]
    stream: bool,
    /// Lists every subtree that matches
    #[arg(short, long)]
    all: bool,
    /// Shows the stack after each token
    #[arg(long)]
    trace: bool,
    /// Prints one JSON object for each tree
    #[arg(long)]
    json: bool,
    /// Prints only the number of matches
    #[arg(short, long, conflicts_with_all = ["trace", "json"])]
    count: bool,
    /// Prints nothing
    #[arg(short, long, conflicts_with_all = ["trace", "json", "count"])]
    quiet: bool,
    /// Overrides the item's engine
    #[arg(long)]
    engine: Option<Engine>,
    /// What every Rust guard and opaque test is taken to do
    #[arg(long)]
    assume: Option<Assumption>,
}

impl Match {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        if input::is_stdin(&self.patterns.file) && input::is_stdin(&self.trees) {
            return Err(
                Message::new("the patterns and the trees cannot both be standard input").fail()
            );
        }
        let subject = self.patterns.one(self.engine)?;
        let (resolved, assumption) = (subject.resolved(), self.assume);
        let why = !(self.all || self.count || self.quiet);
        let questions = Questions { all: self.all, why, states: self.trace };
        match subject.kind {
            Kind::Matcher(index) => {
                let matcher = &resolved.matchers[index];
                let compile = || matcher::compile(resolved, matcher, &mut Report::default());
                let compiled = &subject.loaded.check(terminal::working("compiling", compile))?;
                let run = MatcherRun { resolved, matcher, compiled, assumption };
                self.each_tree(
                    &subject,
                    &compiled.codes,
                    |tree, codes| run.run(tree, codes, questions),
                    out,
                )
            }
            Kind::Selector(_) | Kind::Grammar(_) => Err(subject.refuse_grammar()),
        }
    }

    fn each_tree<'a>(
        &self,
        subject: &Subject,
        codes: &rte_compiler::codes::Codes,
        run: impl Fn(&Tree<'_>, &[usize]) -> Result<Findings<'a>, Stop>,
        out: &mut impl Write,
    ) -> Outcome<Answer> {
        let source = Text::read(&self.trees, TREE_BYTES)?;
        let symbols = Symbols::new(&subject.resolved().alphabet, &subject.loaded.syntax.module);
        let mut classifier = Classifier::new(subject.resolved(), codes, self.assume);
        let mut reader = Reader::new(&source.text, &symbols, self.notation, self.stream);
        let (lines, mut matches) = (Lines::new(&source.text), 0);
        let stopped = terminal::producing("matching", source.text.len(), |progress| {
            while let Some(tree) = reader.next() {
                let tree = match tree {
                    Ok(tree) => tree,
                    Err(problem) => return Ok(Some((Stop::Input(problem), Tree::default()))),
                };
                let findings = match classifier.codes(&tree).and_then(|codes| run(&tree, &codes)) {
                    Ok(findings) => findings,
                    Err(stop) => return Ok(Some((stop, tree))),
                };
                matches += findings.matches.chunk_by(|a, b| a.0 == b.0 && !self.all).count();
                let verdict = Verdict {
                    options: self,
                    tree: &tree,
                    findings,
                    lines: &lines,
                    symbols: &symbols,
                };
                if self.json {
                    verdict.json(out)?;
                } else if !self.count && !self.quiet {
                    verdict.text(out)?;
                }
                progress.set_position(reader.position() as u64);
            }
            io::Result::Ok(None)
        })?;
        if let Some((stop, tree)) = stopped {
            // The verdicts so far come before the error, if they can be written.
            let _ = out.flush();
            return Err(explain_stop(subject, &source, &tree, stop));
        }
        if self.count {
            writeln!(out, "{matches}")?;
        }
        Ok((matches > 0).into())
    }
}

fn explain_stop(
    subject: &Subject,
    Text { name, text, .. }: &Text,
    tree: &Tree<'_>,
    stop: Stop,
) -> Failure {
    match stop {
        Stop::Input(problem) => Message::about(name, text, &problem).fail(),
        Stop::NeedsRust { what, site, node } => {
            let related = vec![(
                Excerpt { name, text, bytes: tree.nodes[node].bytes() },
                "this node depends on it",
            )];
            let message = Message::new(format!("{what} cannot run here"));
            let message = Message { place: subject.loaded.excerpt(site), related, ..message };
            message
                .help("give `--assume pass` or `--assume fail`, or run the macro in a test")
                .fail()
        }
    }
}

/// What is known of one tree, for printing.
struct Verdict<'a> {
    options: &'a Match,
    tree: &'a Tree<'a>,
    findings: Findings<'a>,
    lines: &'a Lines<'a>,
    symbols: &'a Symbols<'a>,
}

impl Verdict<'_> {
    fn place(&self, node: usize) -> (usize, usize) {
        self.lines.place(self.tree.nodes[node].at)
    }

    /// The line on which the tree starts.
    fn line(&self) -> usize {
        self.place(0).min(self.place(self.tree.root())).0
    }

    fn steps(&self) -> impl Iterator<Item = matching::Step> {
        let states = Some(&self.findings.states).filter(|_| self.options.trace);
        states.into_iter().flat_map(|states| {
            matching::trace(self.tree, states, self.options.notation, self.symbols.alphabet)
        })
    }

    fn text(&self, out: &mut impl Write) -> io::Result<()> {
        let Findings { matches, refusal, .. } = &self.findings;
        if self.options.all {
            for &(node, rule) in matches {
                let (line, column) = self.place(node);
                writeln!(out, "{line}:{column}: {rule}: {}", self.tree.term(node, SUBTREE_BYTES))?;
            }
        } else if let Some(refusal) = refusal {
            let (line, column) = self.place(refusal.node);
            writeln!(out, "{}: no match: at {line}:{column}, {}", self.line(), refusal.message)?;
        } else {
            let rules: Vec<&str> = matches.iter().map(|(_, rule)| *rule).collect();
            writeln!(out, "{}: match: {}", self.line(), rules.join(", "))?;
        }
        let labels = self.tree.nodes.iter().map(|node| node.label.chars().count());
        let width = labels.max().unwrap_or(0).min(24) + 2;
        for step in self.steps() {
            let hidden = step.depth - step.stack.len();
            let below = if hidden > 0 { format!(" ({hidden} more)") } else { String::new() };
            writeln!(out, "    {:width$} ⊥{below} {}", step.token, step.stack.join(" "))?;
        }
        Ok(())
    }

    /// The lists are written as they go, as they may have millions of entries.
    fn json(&self, out: &mut impl Write) -> io::Result<()> {
        let Findings { matches, refusal, .. } = &self.findings;
        write!(out, r#"{{"line":{},"match":{}"#, self.line(), !matches.is_empty())?;
        if self.options.all {
            let found = matches.iter().map(|&(node, rule)| {
                let ((line, column), tree) = (self.place(node), self.tree.term(node, SUBTREE_BYTES));
                let nodes = [self.tree.nodes[node].start, node + 1];
                json!({ "rule": rule, "line": line, "column": column, "nodes": nodes, "tree": tree })
            });
            write_list(out, "matches", found)?;
        } else {
            write_list(out, "rules", matches.iter().map(|(_, rule)| json!(rule)))?;
        }
        if let Some(refusal) = refusal {
            let (line, column) = self.place(refusal.node);
            write!(
                out,
                r#","why":{}"#,
                json!({ "line": line, "column": column, "message": refusal.message })
            )?;
        }
        if self.options.trace {
            let step = |step: matching::Step| json!({ "token": step.token, "depth": step.depth, "stack": step.stack });
            write_list(out, "trace", self.steps().map(step))?;
        }
        writeln!(out, "}}")
    }
}

fn write_list(
    out: &mut impl Write,
    key: &str,
    values: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, r#","{key}":["#)?;
    for (at, value) in values.enumerate() {
        write!(out, "{}{value}", if at == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}
