use std::io::Write;

use fastrand::Rng;
use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::positions::Positions;
use rte_compiler::checks::inclusion::{Question, Undecided};
use rte_compiler::diagnostic::Diagnostic;
use rte_compiler::front::syntax::ast::Arity;

use super::{Answer, Patterns};
use crate::input::Subject;
use crate::limits::{SAMPLE_NODES, SEARCHING_WORK};
use crate::sampler::{self, Editor, Sampler};
use crate::terminal::{self, Failure, Message, Outcome};
use crate::trees::Layout;

/// Prints random trees that match, or that just fail to, one a line
#[derive(clap::Args)]
pub struct Sample {
    /// How many trees
    #[arg(short, long, default_value_t = 10)]
    number: usize,
    /// The same seed gives the same trees
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The most nodes in a member, unless even the smallest has more
    #[arg(long, value_name = "NODES", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=SAMPLE_NODES))]
    max_nodes: u64,
    /// Prints trees that do not match, each one edit away from one that does
    #[arg(long)]
    near_misses: bool,
    /// How to write the trees
    #[arg(long, default_value = "term")]
    notation: Layout,
    #[command(flatten)]
    patterns: Patterns,
}

impl Sample {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let subject = self.patterns.one(None)?;
        let resolved = subject.resolved();
        let roots = subject.language()?;
        let barred = resolved.alphabet.symbols.iter().find(|symbol| symbol.arity == Arity::Barred);
        if let Some(symbol) =
            barred.filter(|_| self.notation != Layout::Term && !self.notation.has_bars())
        {
            return Err(
                Message::new(format!("`{}` needs a notation with bars", symbol.name)).fail()
            );
        }
        subject.warn_of_rust();
        let graph = &resolved.graph;
        let codes = &subject.loaded.check(Codes::new(resolved, &roots))?;
        let any_tree = Question { graph, codes, among: None, also: None, except: &[] };
        let Some(members) = sampler(&subject, Question { among: Some(&roots), ..any_tree })? else {
            return Ok(nothing_to_sample(&subject, "no tree"));
        };
        let positions = Positions::new(graph, &roots).map_err(|_| too_large(&subject))?;
        let small_trees = if self.near_misses { sampler(&subject, any_tree)? } else { None };
        let mut editor = small_trees.map(|trees| Editor::new(graph, codes, &positions, trees));
        // Any tree outside the language, for when no edit gives one.
        let mut outsiders = None;
        let random = &mut Rng::with_seed(self.seed);
        terminal::producing("sampling", self.number, |progress| {
            for _ in 0..self.number {
                let mut nodes = match &mut editor {
                    Some(editor) => editor.near_miss(&members, self.max_nodes, random),
                    None => Some(members.tree(self.max_nodes, random)),
                };
                if nodes.is_none() {
                    if outsiders.is_none() {
                        outsiders = sampler(&subject, Question { except: &roots, ..any_tree })?;
                    }
                    nodes = outsiders.as_ref().map(|trees| trees.tree(self.max_nodes, random));
                }
                let Some(nodes) = nodes else {
                    return Ok(nothing_to_sample(&subject, "every tree"));
                };
                let line = sampler::shaped(&nodes, codes).line(self.notation, &resolved.alphabet);
                writeln!(out, "{line}")?;
                progress.inc(1);
            }
            Ok(Answer::Yes)
        })
    }
}

/// `None` if the question has no tree.
fn sampler(subject: &Subject, question: Question<'_>) -> Outcome<Option<Sampler>> {
    let derivations = terminal::working("searching", || question.derivations(SEARCHING_WORK));
    let sampler = Sampler::new(derivations.map_err(|Undecided| too_large(subject))?);
    if sampler.as_ref().is_some_and(|sampler| sampler.least() > SAMPLE_NODES) {
        let why = format!("has no sample within the limit of {SAMPLE_NODES} nodes");
        return Err(refuse(subject, &why));
    }
    Ok(sampler)
}

fn nothing_to_sample(subject: &Subject, what: &str) -> Answer {
    let name = &subject.item().name;
    Message::new(format!("there is nothing to sample: `{name}` matches {what}")).show();
    Answer::No
}

fn too_large(subject: &Subject) -> Failure {
    refuse(subject, "takes more steps to sample than the limit allows")
}

fn refuse(subject: &Subject, why: &str) -> Failure {
    let item = subject.item();
    subject.fail(&Diagnostic::error(item.site, format!("`{}` {why}", item.name)))
}
