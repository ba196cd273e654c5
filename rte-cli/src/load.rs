//! Runs the compiler's tables on the real runtime, without expanding or compiling any Rust.

use std::marker::PhantomData;
use std::ops::Range;

use rte_compiler::driver::Compilation;
use rte_compiler::front::resolve::{CaptureKind, Field, Matcher, Resolved};
use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::matcher::{CompiledMatcher, Engine};
use rte_compiler::limits;
use rte_runtime::__private::{self as runtime, Blank, Program, Query, Rules, Search, View};
use rte_runtime::{Auto, Error};

/// A token that is classified already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub code: usize,
    /// It is read only where the symbol's token gives the arity.
    pub children: usize,
}

/// Each name that a rule captures nodes under, with the tokens of those nodes.
pub type Captures<'a> = Vec<(&'a str, Vec<Range<usize>>)>;

/// Stands in for the guards, which are Rust: whether that of a rule passes with these captures.
pub type Guard<'g> = &'g dyn Fn(usize, &Captures<'_>) -> bool;

#[derive(Debug)]
pub struct Found<'a> {
    pub rule: usize,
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

/// Work on a program, whose type depends on the engine and the notation.
pub trait Task {
    type Output;

    fn run<P>(self, program: P) -> Self::Output
    where
        P: Program<Unit = Unit, Token = Unit, Engine: runtime::Engine<State: StateName>>;
}

/// An engine's state as `rte explain` names it: by its number, or by its bits.
pub trait StateName {
    fn name(&self) -> String;
}

impl StateName for u8 {
    fn name(&self) -> String {
        u16::from(*self).name()
    }
}

impl StateName for u16 {
    fn name(&self) -> String {
        format!("q{self}")
    }
}

impl<const W: usize> StateName for [u64; W] {
    fn name(&self) -> String {
        let mut names = Vec::new();
        rte_compiler::util::bits::for_each(self, |bit| names.push(bit.to_string()));
        format!("{{{}}}", names.join(","))
    }
}

#[derive(Clone, Copy)]
pub struct Loaded<'a> {
    pub resolved: &'a Resolved,
    pub matcher: &'a Matcher,
    pub compiled: &'a CompiledMatcher,
}

impl<'a> Loaded<'a> {
    /// The matcher at `index`, unless it has an error.
    pub fn new(compilation: &'a Compilation, index: usize) -> Option<Self> {
        let (resolved, compiled) = (&compilation.resolved, compilation.matchers.get(index)?);
        Some(Self { resolved, matcher: &resolved.matchers[index], compiled: compiled.as_ref()? })
    }

    pub fn results(&self, units: &[Unit], guard: Guard<'_>) -> Results<'a> {
        self.run(Calls { loaded: *self, units, guard })
    }

    pub fn run<T: Task>(&self, task: T) -> T::Output {
        run(&self.compiled.engine, self.resolved.alphabet.notation, task)
    }

    /// `nodes` gives the nodes that are bound to the captures of a field.
    fn captures(&self, rule: usize, nodes: impl Fn(&[usize]) -> Vec<Range<usize>>) -> Captures<'a> {
        let is_node = |field: &&Field| {
            self.resolved.captures[field.captures[0].index()].kind == CaptureKind::Node
        };
        let bound = |field: &'a Field| {
            let captures: Vec<usize> = field.captures.iter().map(|id| id.index()).collect();
            (field.name.as_str(), nodes(&captures))
        };
        self.matcher.rules[rule].fields.iter().filter(is_node).map(bound).collect()
    }
}

/// Runs `task` on `engine`, in the types that generated code would use.
pub fn run<T: Task>(engine: &Engine, notation: Notation, task: T) -> T::Output {
    match engine {
        Engine::Dfa(dfa) if dfa.states <= 256 => {
            let vector = dfa.vector.as_ref().map(|tables| tables.view());
            in_notation(&dfa.view::<u8>(), vector.as_ref(), notation, task)
        }
        Engine::Dfa(dfa) => in_notation(&dfa.view::<u16>(), None, notation, task),
        // Generated code has just the words that it needs. Here each width is another copy of `task`.
        Engine::Nfa(nfa) => {
            const MOST: usize = limits::THOMPSON_BITS / 64;
            let tables = nfa.tables.view();
            match nfa.state_words.max(nfa.partial_words) {
                ..=1 => in_notation(&runtime::Nfa::<1>(tables), None, notation, task),
                2..=16 => in_notation(&runtime::Nfa::<16>(tables), None, notation, task),
                _ => in_notation(&runtime::Nfa::<MOST>(tables), None, notation, task),
            }
        }
    }
}

fn in_notation<E: runtime::Engine<State: StateName>, T: Task>(
    engine: &E,
    vector: Option<&runtime::VectorTables<'_>>,
    notation: Notation,
    task: T,
) -> T::Output {
    match notation {
        Notation::Postfix => task.run(Tables::<E, runtime::Postfix>(engine, vector, PhantomData)),
        Notation::PostfixBar => {
            task.run(Tables::<E, runtime::PostfixBar>(engine, vector, PhantomData))
        }
        Notation::Prefix | Notation::PrefixBar => {
            task.run(Tables::<E, runtime::Prefix>(engine, vector, PhantomData))
        }
    }
}

struct Tables<'a, E, N>(&'a E, Option<&'a runtime::VectorTables<'a>>, PhantomData<N>);

impl<E, N> Clone for Tables<'_, E, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E, N> Copy for Tables<'_, E, N> {}

impl<E: runtime::Engine, N: runtime::Notation> Program for Tables<'_, E, N> {
    type Unit = Unit;
    type Token = Unit;
    type Engine = E;
    type Notation = N;

    fn engine(&self) -> &E {
        self.0
    }

    fn code(&self, unit: &Unit) -> usize {
        unit.code
    }

    fn arity(&self, unit: &Unit) -> usize {
        unit.children
    }

    fn vector_tables(&self) -> Option<&runtime::VectorTables<'_>> {
        self.1
    }

    fn view(units: &[Unit]) -> View<'_, Unit> {
        View::Tokens(units)
    }
}

struct Calls<'a, 'u> {
    loaded: Loaded<'a>,
    units: &'u [Unit],
    guard: Guard<'u>,
}

impl<'a> Task for Calls<'a, '_> {
    type Output = Results<'a>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Results<'a> {
        let Self { loaded, units, guard } = self;
        let rules = &Rules {
            count: loaded.matcher.rules.len(),
            overlapping: loaded.matcher.overlapping,
            guarded: loaded.matcher.is_guarded(),
            walk: loaded.compiled.walk.view(),
        };
        let guard = |rule: usize, bound: &runtime::Bound<'_, Unit>| {
            let nodes = |ids: &[usize]| bound.nodes(ids).map(|(_, node)| node.range()).collect();
            guard(rule, &loaded.captures(rule, nodes))
        };
        let query = Query { program, units, rules, guard };
        let blank = || Search::<P::Engine, P::Notation, Auto, Auto>::BLANK;
        let (mut search, mut matches) = (blank(), Vec::new());
        while let Some(next) = search.next(&query).transpose() {
            let nodes = |ids: &[usize]| {
                let bound = search.captures().filter(|(id, _)| ids.contains(id));
                bound.map(|(_, span)| span.start..span.end).collect()
            };
            matches.push(next.map(|(rule, span)| Found {
                rule,
                range: span.start..span.end,
                captures: loaded.captures(rule, nodes),
            }));
            if next.is_err() {
                break;
            }
        }
        if rules.guarded {
            return Results {
                classify: blank().classify(&query),
                count: blank().count(&query),
                matches,
            };
        }
        let root = runtime::root_state(program, units);
        let classify = root.map(|state| runtime::Engine::fitting_rule(program.engine(), state));
        Results { classify, count: runtime::count_states(program, units), matches }
    }
}
