//! Runs a matcher's tables on the runtime, with the tokens in the alphabet's own notation.

use rte_compiler::matcher::CompiledMatcher;
use rte_compiler::resolve::{Matcher, Resolved};
use rte_compiler::syntax::ast::{Arity, Notation};
use rte_runtime::__private::{self as runtime, Blank, Engine, Program, Reader};
use rte_runtime::{Auto, Error};

use super::{Assumption, Findings, Questions, Refusal, Stop};
use crate::load::{self, StateName, Task, Unit};
use crate::problem::Problem;
use crate::trees::{Layout, Token, Tree};

pub struct MatcherRun<'a> {
    pub resolved: &'a Resolved,
    pub matcher: &'a Matcher,
    pub compiled: &'a CompiledMatcher,
    pub assumption: Option<Assumption>,
}

struct OneTree<'a, 't> {
    run: &'t MatcherRun<'a>,
    tree: &'t Tree<'t>,
    units: Vec<Unit>,
    questions: Questions,
}

impl<'a> MatcherRun<'a> {
    /// `codes` has the code of each node.
    pub fn run(
        &self,
        tree: &Tree<'_>,
        codes: &[usize],
        questions: Questions,
    ) -> Result<Findings<'a>, Stop> {
        let symbols = &self.resolved.alphabet.symbols;
        let unit = |token| match token {
            Token::Node(node) => Unit { code: codes[node], children: tree.nodes[node].children },
            Token::Bar(_) => {
                let bar = symbols.iter().position(|symbol| symbol.arity == Arity::Bar);
                Unit { code: bar.unwrap_or(symbols.len()), children: 0 }
            }
        };
        let task =
            OneTree { run: self, tree, units: self.tokens(tree).map(unit).collect(), questions };
        load::run(&self.compiled.engine, self.resolved.alphabet.notation, task)
    }

    fn tokens(&self, tree: &Tree<'_>) -> impl Iterator<Item = Token> {
        let alphabet = &self.resolved.alphabet;
        let is_postfix = matches!(alphabet.notation, Notation::Postfix | Notation::PostfixBar);
        tree.tokens(if is_postfix { Layout::PostfixBar } else { Layout::PrefixBar }, alphabet)
    }

    /// Adds the rules that fire at a node.
    fn fire<E: Engine>(
        &self,
        engine: &E,
        state: E::State,
        node: usize,
        found: &mut Findings<'a>,
    ) -> Result<(), Stop> {
        let Matcher { rules, overlapping, .. } = self.matcher;
        let Some(first) = engine.fitting_rule(state) else { return Ok(()) };
        // Only after a guard, or in an overlapping matcher, is a later rule asked about.
        for (index, rule) in rules.iter().enumerate().skip(first) {
            if index > first && !engine.holds(state, index) {
                continue;
            }
            match self.assumption {
                None if rule.guarded => {
                    return Err(Stop::NeedsRust { what: "Rust guards", site: rule.site, node });
                }
                Some(Assumption::Fail) if rule.guarded => continue,
                _ => found.matches.push((node, &rule.name)),
            }
            if !overlapping {
                break;
            }
        }
        Ok(())
    }
}

impl OneTree<'_, '_> {
    fn node_at(&self, position: usize) -> usize {
        self.run.tokens(self.tree).nth(position).map_or(self.tree.root(), Token::node)
    }

    fn stop(&self, error: Error) -> Stop {
        let node = self.tree.nodes[self.node_at(error.position())];
        Stop::Input(Problem::new(node.bytes(), error.kind().to_string()))
    }
}

impl<'a> Task for OneTree<'a, '_> {
    type Output = Result<Findings<'a>, Stop>;

    fn run<P>(self, program: P) -> Self::Output
    where
        P: Program<Unit = Unit, Token = Unit, Engine: Engine<State: StateName>>,
    {
        let (mut reader, mut found) =
            (Reader::<P::Engine, P::Notation, Auto>::BLANK, Findings::default());
        let mut index = 0;
        while let Some(node) =
            reader.next(program, &self.units).map_err(|error| self.stop(error))?
        {
            if self.questions.all || index == self.tree.root() {
                self.run.fire(program.engine(), node.state, index, &mut found)?;
            }
            found.states.extend(self.questions.states.then(|| node.state.name()));
            index += 1;
        }
        if self.questions.why && found.matches.is_empty() {
            let terms = load::terms(&self.run.compiled.terms);
            let why =
                runtime::refusal(program, &self.units, &terms).map_err(|error| self.stop(error))?;
            found.refusal = Some(Refusal {
                node: self.node_at(why.position()),
                message: why.message().to_string(),
            });
        }
        Ok(found)
    }
}
