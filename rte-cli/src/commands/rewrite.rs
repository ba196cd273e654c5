//! `rte rewrite`.

use std::io::{self, Write};
use std::path::PathBuf;

use rte_compiler::diagnostic::{Diagnostic, Report};
use rte_compiler::front::resolve::Rule;
use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::matcher::SliceMatcher;
use rte_compiler::limits::MOST_REWRITE_STEPS;

use super::matches::explain_stop;
use super::{Answer, Patterns};
use crate::input::{self, Kind, Text};
use crate::limits::{REWRITES_SHOWN, TREE_BYTES};
use crate::load::rewriter::LoadedRewriter;
use crate::matching::{Assumption, RewriterRun, Rewritten, Stop};
use crate::terminal::{self, Message, Outcome};
use crate::trees::{Layout, Lines, Reader, Symbols, Tree};

/// Rewrites each tree until no rule of a rewriter fits, and prints what it becomes
///
/// Rust cannot run here. A rule may write a literal into a payload, or copy one that it has bound.
/// A tree that depends on any other expression, on a guard or on an opaque test is an error, unless
/// `--assume` is given.
#[derive(clap::Args)]
pub struct Rewrite {
    #[command(flatten)]
    patterns: Patterns,
    /// The file of trees, one a line
    #[arg(value_name = "TREES", default_value = "-")]
    trees: PathBuf,
    /// How the trees are read and printed; it need not be the alphabet's notation
    #[arg(long, default_value = "term")]
    notation: Layout,
    /// Reads any number of trees in a row, whatever the lines
    #[arg(long)]
    stream: bool,
    /// Lists each rule that fires, as a comment before the result
    #[arg(long, visible_alias = "trace")]
    steps: bool,
    /// Overrides the rewriter's `#[limit]`
    #[arg(long, value_name = "STEPS", value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_REWRITE_STEPS)))]
    limit: Option<u32>,
    /// What every Rust guard and opaque test is taken to do. With it, an expression in a payload is
    /// kept as text, and equals no literal
    #[arg(long)]
    assume: Option<Assumption>,
}

impl Rewrite {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        if input::is_stdin(&self.patterns.file) && input::is_stdin(&self.trees) {
            return Err(
                Message::new("the patterns and the trees cannot both be standard input").fail()
            );
        }
        let subject = self.patterns.one(None)?;
        let resolved = subject.resolved();
        let matcher = if let Kind::Matcher(index) = subject.kind {
            resolved.matchers.get(index)
        } else {
            None
        };
        let Some((matcher, rewriter)) = matcher.and_then(|it| Some((it, it.rewriter.as_ref()?)))
        else {
            let item = subject.item();
            let error = Diagnostic::error(item.site, format!("`{}` is not a rewriter", item.name));
            return Err(subject.fail(&error.help("`rte match` runs matchers and selectors")));
        };
        let compiled = terminal::working("compiling", || {
            SliceMatcher::walked(resolved, matcher, &mut Report::default())
        });
        let loaded = LoadedRewriter {
            resolved,
            rules: &matcher.rules,
            rewriter,
            compiled: &subject.loaded.check(compiled)?,
            notation: Notation::Postfix,
            limit: self.limit.unwrap_or(rewriter.limit),
        };
        let most_steps = if self.steps { REWRITES_SHOWN } else { 0 };
        let run = RewriterRun { loaded, assumption: self.assume, most_steps };

        let source = Text::read(&self.trees, TREE_BYTES)?;
        let symbols = &Symbols::new(&resolved.alphabet, &subject.loaded.syntax.module);
        let mut reader = Reader::new(&source.text, symbols, self.notation, self.stream);
        let lines = Lines::new(&source.text);
        let stopped = terminal::producing("rewriting", source.text.len(), |progress| {
            while let Some(tree) = reader.next() {
                let tree = match tree {
                    Ok(tree) => tree,
                    Err(problem) => return Ok(Some((Stop::Input(problem), Tree::default()))),
                };
                let rewritten = run.run(&tree);
                if self.steps {
                    write_steps(
                        &rewritten,
                        &matcher.rules,
                        |node| lines.place(tree.nodes[node].at),
                        out,
                    )?;
                }
                match rewritten.stop {
                    Some(stop) => return Ok(Some((stop, tree))),
                    None => writeln!(
                        out,
                        "{}",
                        rewritten.tree().line(self.notation, &resolved.alphabet)
                    )?,
                }
                progress.set_position(reader.position() as u64);
            }
            io::Result::Ok(None)
        })?;
        let Some((stop, tree)) = stopped else { return Ok(Answer::Yes) };
        // The results so far come before the error, if they can be written.
        let _ = out.flush();
        Err(explain_stop(&subject, &source, &tree, stop))
    }
}

/// `place` gives the line and the column of a node of the input.
fn write_steps(
    rewritten: &Rewritten,
    rules: &[Rule],
    place: impl Fn(usize) -> (usize, usize),
    out: &mut impl Write,
) -> io::Result<()> {
    for step in &rewritten.steps {
        let (line, column) = place(step.node);
        writeln!(
            out,
            "// {line}:{column}: {}: {} => {}",
            rules[step.rule].name, step.before, step.after
        )?;
    }
    match rewritten.rewrites - rewritten.steps.len() {
        0 => Ok(()),
        more => writeln!(out, "// and {more} more"),
    }
}
