use std::io::Write;

use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Subsets, minimise};
use rte_compiler::diagnostic::Diagnostic;
use rte_compiler::front::syntax::ast::Arity;
use rte_compiler::limits::MINIMISING_WORK;

use super::{Answer, Patterns};
use crate::limits::{DETERMINISING_WORK, SAMPLE_NODES};
use crate::sampler::Sampler;
use crate::terminal::{self, Message, Outcome};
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
        let (resolved, item, roots) = (subject.resolved(), subject.item(), subject.language()?);
        let refuse = |why: &str| {
            subject.fail(&Diagnostic::error(item.site, format!("`{}` {why}", item.name)))
        };
        let barred = resolved.alphabet.symbols.iter().find(|symbol| symbol.arity == Arity::Barred);
        if let Some(symbol) =
            barred.filter(|_| self.notation != Layout::Term && !self.notation.has_bars())
        {
            return Err(
                Message::new(format!("`{}` needs a notation with bars", symbol.name)).fail()
            );
        }
        subject.warn_of_rust();
        let codes = subject.loaded.check(Codes::new(resolved, &roots))?;
        let (minimal, accepting) = terminal::working("determinising", || {
            let subsets =
                Subsets::within(&resolved.graph, &codes, &roots, DETERMINISING_WORK).ok()?;
            let labels: Vec<u32> =
                subsets.fitting().iter().map(|fit| u32::from(!fit.is_empty())).collect();
            let minimal = minimise(&subsets.automaton, &labels, MINIMISING_WORK);
            let accepting: Vec<bool> =
                minimal.representatives.iter().map(|state| labels[*state] == 1).collect();
            Some((minimal.automaton, accepting))
        })
        .ok_or_else(|| refuse("needs too large a deterministic automaton to be sampled"))?;

        let mut sampler = Sampler::new(&minimal, &codes, &accepting, self.seed);
        for (inside, none) in [(true, "no tree"), (false, "every tree")] {
            match sampler.least(inside) {
                _ if !inside && !self.near_misses => {}
                Some(..=SAMPLE_NODES) => {}
                Some(_) => {
                    return Err(refuse(&format!(
                        "has no sample within the limit of {SAMPLE_NODES} nodes"
                    )));
                }
                None => {
                    Message::new(format!(
                        "there is nothing to sample: `{}` matches {none}",
                        item.name
                    ))
                    .show();
                    return Ok(Answer::No);
                }
            }
        }
        terminal::producing("sampling", self.number, |progress| {
            for _ in 0..self.number {
                let nodes = if self.near_misses {
                    sampler.near_miss(self.max_nodes)
                } else {
                    sampler.tree(true, self.max_nodes)
                };
                writeln!(
                    out,
                    "{}",
                    sampler.shaped(&nodes).line(self.notation, &resolved.alphabet)
                )?;
                progress.inc(1);
            }
            Ok(Answer::Yes)
        })
    }
}
