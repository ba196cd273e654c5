//! The calls of a matcher, on its tables and its plans.

use std::ops::Range;

use rte_compiler::driver::Compilation;
use rte_compiler::front::resolve::{CaptureKind, Count, Field, Matcher, Resolved, Rule};
use rte_compiler::items::matcher::{CompiledMatcher, SliceMatcher};
use rte_runtime::__private::repeated::{Cursor, Repeats, Store};
use rte_runtime::__private::{
    self as runtime, Blank, Engine, Focus, Off, On, Program, Query, Search, Switch,
};
use rte_runtime::{Auto, Error};

use super::plan::{Answers, CapturedTokens, Interpreter};
use super::{Task, Unit};

/// Each name that a rule captures nodes under, with the tokens of those nodes.
pub type Captures<'a> = Vec<(&'a str, Vec<Range<usize>>)>;

#[derive(Debug)]
pub struct Found<'a> {
    pub rule: usize,
    /// The index of its own token, and those of its subtree's.
    pub root: usize,
    pub range: Range<usize>,
    pub captures: Captures<'a>,
}

/// What the calls of the generated matcher would give.
#[derive(Debug)]
pub struct Results<'a> {
    pub classify: Result<Option<usize>, Error>,
    pub count: Result<usize, Error>,
    /// The items of `find_iter`.
    pub matches: Vec<Result<Found<'a>, Error>>,
}

#[derive(Clone, Copy)]
pub struct Loaded<'a> {
    pub resolved: &'a Resolved,
    pub matcher: &'a Matcher,
    pub compiled: &'a SliceMatcher,
}

impl<'a> Loaded<'a> {
    /// The matcher at `index`, unless it has an error or reads graphs.
    pub fn new(compilation: &'a Compilation, index: usize) -> Option<Self> {
        let CompiledMatcher::Slices(compiled) = compilation.matchers.get(index)?.as_ref()? else {
            return None;
        };
        let resolved = &compilation.resolved;
        Some(Self { resolved, matcher: &resolved.matchers[index], compiled })
    }

    pub fn run<T: Task>(&self, task: T) -> T::Output {
        super::run(&self.compiled.engine, self.resolved.alphabet.notation, task)
    }

    pub fn results(&self, units: &[Unit], answers: &dyn Answers) -> Results<'a> {
        let matches = self.matches(units, answers, Wanted::All);
        let counted = self.matches(units, answers, Wanted::Nodes);
        let root = self.matches(units, answers, Wanted::Root).pop().transpose();
        let results = Results {
            classify: root.map(|found| found.map(|found| found.rule)),
            count: counted.into_iter().try_fold(0, |count, found| found.map(|_| count + 1)),
            matches,
        };
        if self.compiled.candidates.are_sure {
            self.run(Scan { loaded: *self, units, results })
        } else {
            results
        }
    }

    /// The matches of one search, up to the first error.
    pub fn matches(
        &self,
        units: &[Unit],
        answers: &dyn Answers,
        wanted: Wanted,
    ) -> Vec<Result<Found<'a>, Error>> {
        self.run(Searching { loaded: *self, units, answers, wanted })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// All matches, with their captures.
    All,
    /// The first rule at each node.
    Nodes,
    /// Every rule that fires at each node, without its repeating captures.
    Rules,
    /// The first rule at the root.
    Root,
}

/// The node captures of `rule` among `bound`. A variable has the first of its equal nodes.
pub(super) fn captures<'a>(
    resolved: &Resolved,
    rule: &'a Rule,
    bound: &CapturedTokens,
) -> Captures<'a> {
    let is_node =
        |field: &&Field| resolved.captures[field.captures[0].index()].kind == CaptureKind::Node;
    let nodes = |field: &'a Field| {
        let own = bound.iter().filter(|(id, _)| field.captures.contains(id));
        let most = if field.count == Count::Many { usize::MAX } else { 1 };
        (field.name.as_str(), own.take(most).map(|(_, tokens)| tokens.range.clone()).collect())
    };
    rule.fields.iter().filter(is_node).map(nodes).collect()
}

/// Takes the verdict and the count from the states alone, as generated code then does.
struct Scan<'a, 'u> {
    loaded: Loaded<'a>,
    units: &'u [Unit],
    results: Results<'a>,
}

impl<'a> Task for Scan<'a, '_> {
    type Output = Results<'a>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Results<'a> {
        let candidates = self.loaded.compiled.candidates.view();
        let first = runtime::root_state(program, self.units)
            .map(|state| program.engine().fitting_rule(state));
        let classify = first.map(|first| first.map(|first| candidates.rule(first)));
        Results { classify, count: runtime::count_states(program, self.units), ..self.results }
    }
}

struct Searching<'a, 'u> {
    loaded: Loaded<'a>,
    units: &'u [Unit],
    answers: &'u dyn Answers,
    wanted: Wanted,
}

impl<'a> Task for Searching<'a, '_> {
    type Output = Vec<Result<Found<'a>, Error>>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let mut found = Vec::new();
        // Short inputs take another way unless a matcher has a walker.
        let ended = match self.loaded.compiled.candidates.walk.bytes.is_empty() {
            true => self.search::<P, Off>(program, &mut found),
            false => self.search::<P, On>(program, &mut found),
        };
        found.into_iter().map(Ok).chain(ended.err().map(Err)).collect()
    }
}

impl<'a> Searching<'a, '_> {
    fn search<P: Program<Unit = Unit, Token = Unit>, W: Switch>(
        &self,
        program: P,
        found: &mut Vec<Found<'a>>,
    ) -> Result<(), Error> {
        let Self { loaded: Loaded { resolved, matcher, compiled }, units, answers, wanted } = *self;
        let candidates = &compiled.candidates.view();
        let fire = |candidate: usize, focus: &Focus<'_, '_, P::Engine, Unit>| {
            Ok::<_, Error>(
                Interpreter { resolved, rules: &matcher.rules, compiled, answers, focus }
                    .fire(candidate),
            )
        };
        let wants_values = matches!(wanted, Wanted::All | Wanted::Rules);
        let mut query = Query { program, units, candidates, wants_values, fire: &mut { fire } };
        let mut search = Search::<P::Engine, P::Notation, Auto, On, W>::BLANK;
        let mut store = Store::default();
        while let Some(hit) = if wanted == Wanted::Root {
            search.root(&mut query)?
        } else {
            search.next(&mut query)?
        } {
            let rule = candidates.rule(hit.candidate);
            let mut captures = hit
                .value
                .as_ref()
                .map(|bound| captures(resolved, &matcher.rules[rule], bound))
                .unwrap_or_default();
            let repeating =
                matcher.rules[rule].fields.iter().filter(|field| field.count == Count::Many);
            if wanted == Wanted::All {
                let kept = search.repeats(program.engine(), candidates, &hit, &mut store)?;
                for field in repeating {
                    let Some((_, nodes)) =
                        captures.iter_mut().find(|(name, _)| *name == field.name)
                    else {
                        continue;
                    };
                    let mut cursor = Cursor::default();
                    let spans =
                        std::iter::from_fn(|| kept.next(field.captures[0].index(), &mut cursor));
                    *nodes = spans.map(|span| span.start..span.end).collect();
                }
            }
            found.push(Found {
                rule,
                root: hit.span.root,
                range: hit.span.start..hit.span.end,
                captures,
            });
            if wanted == Wanted::Root {
                break;
            }
        }
        Ok(())
    }
}
