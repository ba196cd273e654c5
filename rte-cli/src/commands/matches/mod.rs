mod verdict;

use std::io::{self, Write};
use std::path::PathBuf;

use rte_compiler::diagnostic::Diagnostic;
use rte_runtime::ErrorKind;

use super::{Answer, Engine, Patterns};
use crate::analysis::{Analysis, Compiled};
use crate::input::{self, Subject, Text};
use crate::limits::TREE_BYTES;
use crate::matching::{
    Assumption, Classifier, Findings, MatcherRun, Questions, Rust, SelectorRun, Stop, Tokens,
};
use crate::terminal::{self, Excerpt, Failure, Message, Outcome};
use crate::trees::{Layout, Lines, Reader, Symbols, Tree};
use verdict::Verdict;

/// Says of each tree whether it matches, and if not, why; or finds the matches at every node
///
/// A selector's verdict comes with its cheapest cover.
///
/// Rust guards, opaque payload tests and computed costs cannot run here. A tree that depends on
/// one is an error, unless `--assume` or `--assume-cost` gives the answer.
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
    /// What every computed `#[cost]` of a selector is taken to be
    #[arg(long, value_name = "COST")]
    assume_cost: Option<u64>,
}

impl Match {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        if input::is_stdin(&self.patterns.file) && input::is_stdin(&self.trees) {
            return Err(
                Message::new("the patterns and the trees cannot both be standard input").fail()
            );
        }
        let subject = self.patterns.one(self.engine)?;
        let (analysis, assumption) = (Analysis::new(&subject)?, self.assume);
        match analysis.compiled {
            Compiled::Matcher(matcher, ref compiled) => {
                let questions = Questions { all: self.all, why: self.prints_trees() && !self.all };
                let run = MatcherRun {
                    resolved: subject.resolved(),
                    matcher,
                    compiled,
                    assumption,
                    questions,
                };
                self.each_tree(&analysis, |tokens| run.run(tokens), out)
            }
            Compiled::Selector(selector, ref compiled) => {
                let refuse = |why: &str, help: &str| {
                    let message = format!("`{}` {why}", selector.item.name);
                    Err(subject.fail(&Diagnostic::error(selector.item.site, message).help(help)))
                };
                if self.all {
                    return refuse("is a selector, so it covers whole trees", "leave out `--all`");
                }
                if self.trace && compiled.tables.state_flags.is_empty() {
                    return refuse("has no tables, so it has no states", "leave out `--trace`");
                }
                let assumed_cost = self.assume_cost;
                let resolved = analysis.subject.resolved();
                let run = SelectorRun { resolved, selector, compiled, assumption, assumed_cost };
                self.each_tree(&analysis, |tokens| run.run(tokens), out)
            }
        }
    }

    fn prints_trees(&self) -> bool {
        !self.count && !self.quiet
    }

    fn each_tree<'a>(
        &self,
        analysis: &Analysis<'_>,
        run: impl Fn(&Tokens<'_>) -> Result<Findings<'a>, Stop>,
        out: &mut impl Write,
    ) -> Outcome<Answer> {
        let (subject, source) = (analysis.subject, Text::read(&self.trees, TREE_BYTES)?);
        let alphabet = &subject.resolved().alphabet;
        let symbols = &Symbols::new(alphabet, &subject.loaded.syntax.module);
        let mut classifier = Classifier::new(subject.resolved(), analysis.codes(), self.assume);
        let mut reader = Reader::new(&source.text, symbols, self.notation, self.stream);
        let (lines, mut matches, mut is_read) = (&Lines::new(&source.text), 0, true);
        let stopped = terminal::producing("matching", source.text.len(), |progress| {
            // Once nobody reads the verdicts, only the exit status is left to find out.
            while let Some(tree) = reader.next().filter(|_| is_read || matches == 0) {
                let tree = match tree {
                    Ok(tree) => tree,
                    Err(problem) => return Ok(Some((Stop::Input(problem), Tree::default()))),
                };
                let judged = classifier.codes(&tree).and_then(|codes| {
                    let tokens = Tokens::new(&tree, &codes, alphabet);
                    let states = self.trace.then(|| tokens.states(analysis.engine()));
                    Ok((run(&tokens)?, states.transpose()?))
                });
                let (findings, states) = match judged {
                    Ok(judged) => judged,
                    Err(stop) => return Ok(Some((stop, tree))),
                };
                matches += findings.matches.chunk_by(|a, b| a.0 == b.0 && !self.all).count();
                let verdict =
                    Verdict { options: self, tree: &tree, findings, states, lines, symbols };
                if is_read && self.prints_trees() {
                    match if self.json { verdict.json(out) } else { verdict.text(out) } {
                        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => is_read = false,
                        written => written?,
                    }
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

pub(super) fn explain_stop(
    subject: &Subject,
    Text { name, text, .. }: &Text,
    tree: &Tree<'_>,
    stop: Stop,
) -> Failure {
    let about = |title: String, site, node: usize, label| {
        let related = vec![(Excerpt { name, text, bytes: tree.nodes[node].bytes() }, label)];
        Message { place: subject.loaded.excerpt(site), related, ..Message::new(title) }
    };
    match stop {
        Stop::Input(problem) => Message::about(name, text, &problem).fail(),
        Stop::NeedsRust { rust, site, node } => {
            let pass_or_fail = "give `--assume pass` or `--assume fail`, or ";
            let (what, flags) = match rust {
                Rust::Guard => ("Rust guards", pass_or_fail),
                Rust::OpaqueTest => ("opaque tests", pass_or_fail),
                Rust::Expression => ("Rust expressions", pass_or_fail),
                Rust::Cost => ("computed costs", "give `--assume-cost`, or "),
                Rust::Node => ("Rust that gives a node", ""),
            };
            let message =
                about(format!("{what} cannot run here"), site, node, "this node depends on it");
            message.help(format!("{flags}run the macro in a test")).fail()
        }
        Stop::Rule { kind, site, node } => {
            let message =
                about(kind.to_string(), site, node, "while this node was being rewritten");
            match kind {
                ErrorKind::InvalidResult => message.fail(),
                _ => message.help("`--steps` shows what fires, and `--limit` allows more").fail(),
            }
        }
    }
}
