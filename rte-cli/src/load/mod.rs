//! Runs the compiler's tables on the real runtime, without expanding or compiling any Rust.

mod matcher;
mod plan;
pub mod rewriter;

use std::marker::PhantomData;

pub use matcher::{Captures, Found, Loaded, Results, Wanted};
pub use plan::{Answers, Tokens};
use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::matcher::Engine;
use rte_compiler::limits;
use rte_runtime::__private::{self as runtime, Program, View};

/// A token that is classified already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub code: usize,
    /// It is read only where the symbol's token gives the arity.
    pub children: usize,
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
