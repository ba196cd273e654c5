//! Runs a matcher's tables and plans on the runtime.

use std::cell::RefCell;

use rte_compiler::automata::codes::Codes;
use rte_compiler::diagnostic::Site;
use rte_compiler::front::resolve::{Matcher, Resolved};
use rte_compiler::front::syntax::ast::TestId;
use rte_compiler::items::matcher::{Candidates, ExactEngine, SliceMatcher};
use rte_runtime::__private::{self as runtime, Program};
use rte_runtime::{Error, Explanation};

use super::{Assumption, Classifier, Findings, Questions, Refusal, Rust, Stop, Tokens, equality};
use crate::load::{self, Answers, Captures, Loaded, Task, Unit, Wanted};

pub struct MatcherRun<'a> {
    pub resolved: &'a Resolved,
    pub matcher: &'a Matcher,
    pub compiled: &'a SliceMatcher,
    pub assumption: Option<Assumption>,
    pub questions: Questions,
}

impl<'a> MatcherRun<'a> {
    pub fn run(&self, tokens: &Tokens<'_>) -> Result<Findings<'a>, Stop> {
        let Self { resolved, matcher, compiled, questions, .. } = *self;
        let root = tokens.tree.root();
        let answers = WrittenTree { run: self, tokens, stop: RefCell::new(None) };
        let wanted =
            if questions.all || matcher.overlapping { Wanted::Rules } else { Wanted::Root };
        let matches =
            Loaded { resolved, matcher, compiled }.matches(&tokens.units, &answers, wanted);
        answers.stop.into_inner().map_or(Ok(()), Err)?;
        let mut findings = Findings::default();
        for found in matches {
            let found = found.map_err(|error| tokens.stop(error))?;
            let node = tokens.node_at(found.root);
            findings.matches.extend(
                (questions.all || node == root).then(|| (node, &*matcher.rules[found.rule].name)),
            );
        }
        if questions.why && findings.matches.is_empty() && !compiled.terms.terms.bytes.is_empty() {
            let why = self.refusal(tokens)?;
            let (node, message) = (tokens.node_at(why.position()), why.message().to_string());
            findings.refusal = Some(Refusal { node, message });
        }
        Ok(findings)
    }

    fn refusal(&self, tokens: &Tokens<'_>) -> Result<Explanation, Stop> {
        let SliceMatcher { engine, candidates, exact, terms, .. } = self.compiled;
        let comparing = &self.matcher.comparing_rules();
        let explained = if let ExactEngine::Other(other) = exact {
            let codes =
                Classifier::new(self.resolved, &other.0, self.assumption).codes(tokens.tree)?;
            let units = &Tokens::new(tokens.tree, &codes, &self.resolved.alphabet).units;
            load::run(
                &other.1,
                tokens.notation,
                Explaining { units, terms, candidates: &Candidates::default(), comparing },
            )
        } else {
            load::run(
                engine,
                tokens.notation,
                Explaining { units: &tokens.units, terms, candidates, comparing },
            )
        };
        explained.map_err(|error| tokens.stop(error))
    }
}

struct Explaining<'a> {
    units: &'a [Unit],
    terms: &'a rte_compiler::automata::derivatives::Terms,
    candidates: &'a Candidates,
    comparing: &'a [(usize, bool)],
}

impl Task for Explaining<'_> {
    type Output = Result<Explanation, Error>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        runtime::refusal(
            program,
            self.units,
            &self.terms.view(),
            &self.candidates.view(),
            self.comparing,
        )
    }
}

/// Answers from the labels of a tree, and else from `--assume`.
struct WrittenTree<'a> {
    run: &'a MatcherRun<'a>,
    tokens: &'a Tokens<'a>,
    /// The first question that had no answer.
    stop: RefCell<Option<Stop>>,
}

impl WrittenTree<'_> {
    fn or_stop(&self, answer: Result<bool, Stop>) -> bool {
        answer.unwrap_or_else(|stop| {
            self.stop.borrow_mut().get_or_insert(stop);
            false
        })
    }

    fn assumed(&self, rust: Rust, site: Site, token: usize) -> bool {
        let answer = self.run.assumption.map(|assumption| assumption == Assumption::Pass);
        self.or_stop(answer.ok_or_else(|| Stop::NeedsRust {
            rust,
            site,
            node: self.tokens.node_at(token),
        }))
    }

    fn label(&self, token: usize) -> &str {
        self.tokens.tree.nodes[self.tokens.node_at(token)].label
    }
}

impl Answers for WrittenTree<'_> {
    fn guard(&self, rule: usize, at: &load::Tokens, _: &Captures<'_>) -> bool {
        let is_asked =
            self.run.questions.all || self.tokens.node_at(at.root) == self.tokens.tree.root();
        is_asked && self.assumed(Rust::Guard, self.run.matcher.rules[rule].site, at.root)
    }

    fn passes(&self, token: usize, test: TestId) -> bool {
        let index = self.tokens.node_at(token);
        let node = &self.tokens.tree.nodes[index];
        let Ok(codes) = Codes::for_tests(self.run.resolved, std::iter::once((node.symbol, test)))
        else {
            return self.assumed(
                Rust::OpaqueTest,
                self.run.resolved.conditions[test.index()].site,
                token,
            );
        };
        let code =
            Classifier::new(self.run.resolved, &codes, self.run.assumption).classify(index, node);
        self.or_stop(code.map(|code| codes.codes[code].passes(Some(test))))
    }

    fn are_equal(&self, first: &load::Tokens, second: &load::Tokens) -> bool {
        let node = |token: usize| &self.tokens.tree.nodes[self.tokens.node_at(token)];
        let mut pairs = first.range.clone().zip(second.range.clone());
        first.range.len() == second.range.len()
            && pairs.all(|(this, that)| equality::are_alike(node(this), node(that)))
    }

    fn have_equal_payloads(&self, name: &str, tokens: [(usize, TestId); 2]) -> bool {
        let conditions = &self.run.resolved.conditions;
        match tokens.map(|(token, test)| {
            equality::bound_value(&conditions[test.index()], name, self.label(token))
        }) {
            [Some(first), Some(second)] => first == second,
            _ => self.assumed(Rust::OpaqueTest, conditions[tokens[1].1.index()].site, tokens[1].0),
        }
    }
}
