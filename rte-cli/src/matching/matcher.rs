//! Runs a matcher's tables on the runtime.

use rte_compiler::front::resolve::Matcher;
use rte_compiler::items::matcher::CompiledMatcher;
use rte_runtime::__private::{self as runtime, Blank, Engine, Program, Reader};
use rte_runtime::Auto;

use super::{Assumption, Findings, Questions, Refusal, Rust, Stop, Tokens};
use crate::load::{self, Task, Unit};

pub struct MatcherRun<'a> {
    pub matcher: &'a Matcher,
    pub compiled: &'a CompiledMatcher,
    pub assumption: Option<Assumption>,
    pub questions: Questions,
}

struct OneTree<'a, 't> {
    run: &'t MatcherRun<'a>,
    tokens: &'t Tokens<'t>,
}

impl<'a> MatcherRun<'a> {
    pub fn run(&self, tokens: &Tokens<'_>) -> Result<Findings<'a>, Stop> {
        load::run(&self.compiled.engine, tokens.notation, OneTree { run: self, tokens })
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
                    return Err(Stop::NeedsRust { rust: Rust::Guard, site: rule.site, node });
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

impl<'a> Task for OneTree<'a, '_> {
    type Output = Result<Findings<'a>, Stop>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let Self { run, tokens } = self;
        let stop = |error| tokens.stop(error);
        let mut reader = Reader::<P::Engine, P::Notation, Auto>::BLANK;
        let (mut found, mut index) = (Findings::default(), 0);
        while let Some(node) = reader.next(program, &tokens.units).map_err(stop)? {
            if run.questions.all || index == tokens.tree.root() {
                run.fire(program.engine(), node.state, index, &mut found)?;
            }
            index += 1;
        }
        if run.questions.why && found.matches.is_empty() {
            let terms = run.compiled.terms.view();
            let why = runtime::refusal(program, &tokens.units, &terms).map_err(stop)?;
            let (node, message) = (tokens.node_at(why.position()), why.message().to_string());
            found.refusal = Some(Refusal { node, message });
        }
        Ok(found)
    }
}
