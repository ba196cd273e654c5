//! The packed tables and the lean machine, which generated code pairs only on microcontrollers.

use std::cell::Cell;

use rte_cli::load::Unit;
use rte_compiler::automata::tables;
use rte_compiler::items::matcher;
use rte_runtime::__private::format::dfa::{Dfa, Steps};
use rte_runtime::__private::format::packed::{Packed, PackedCode};
use rte_runtime::__private::{Engine, Machine, Notation as Layout, Postfix};
use rte_runtime::{ErrorKind, Fixed, Runner, rte};
use rte_testing::loaded::{compile, load, units};
use rte_testing::naive::{Alphabet, Generator, Notation};

use crate::for_seeds;

type Answer<T> = Result<T, (ErrorKind, usize)>;

/// The first candidate at the root, and the number of matches.
fn run<E: Engine, M: Machine<E>>(
    engine: &E,
    units: &[Unit],
) -> Answer<(Answer<Option<usize>>, usize)> {
    let (mut machine, mut count) = (M::BLANK, 0);
    for (at, unit) in units.iter().enumerate() {
        let node =
            machine.push(engine, unit.code, || unit.children, at).map_err(|kind| (kind, at))?;
        count += usize::from(engine.accepts(node.unwrap().state));
    }
    let root = machine.root().map_err(|kind| (kind, units.len()));
    Ok((root.map(|state| engine.fitting_rule(state)), count))
}

fn lean<E: Engine, const N: usize>(
    engine: &E,
    units: &[Unit],
) -> Answer<(Answer<Option<usize>>, usize)> {
    let answer = run::<E, <Postfix as Layout>::FixedMachine<E, N>>(engine, units);
    assert_eq!(
        answer,
        run::<E, <Postfix as Layout>::Machine<E, Fixed<N>>>(engine, units),
        "{N} entries"
    );
    answer
}

fn random_matchers_agree(alphabet: &Alphabet) {
    let packed_count = Cell::new(0);
    for_seeds(200, |seed| {
        let mut generator = Generator::new(seed, alphabet.clone());
        let naive = generator.matcher();
        let source =
            format!("{alphabet}\n{}", naive.source_with("#[engine(dfa)] #[tables(small)]", "M"));
        let compilation = compile(&source);
        let loaded = load(&compilation);
        let matcher::Engine::Dfa(tables) = &loaded.compiled.engine else { panic!("{source}") };
        let Some(packed) = tables::PackedImage::new(tables).filter(|_| !naive.is_guarded()) else {
            return;
        };
        packed_count.set(packed_count.get() + 1);

        let code = |code: &tables::PackedCode| {
            PackedCode::new(&packed.image, code.arity_byte, code.base, code.maps[0], code.maps[1])
        };
        let codes: Vec<_> = packed.codes.iter().map(code).collect();
        let steps = Steps::Packed(Packed::new(&packed.image, &codes, packed.is_binary));
        let small = tables.view::<u8>();
        let candidates = loaded.compiled.candidates.view();
        let with_rule = |(root, count): (Answer<Option<usize>>, usize)| {
            (root.map(|first| first.map(|first| candidates.rule(first))), count)
        };
        for tokens in (0..16).map(|_| generator.stream(&naive)) {
            let (units, outcome) = (units(&loaded, &tokens), naive.outcome(alphabet, &tokens));
            let expected = outcome.count.map(|count| (outcome.classify, count));
            for engine in [small, Dfa { steps, ..small }] {
                // A stack under 128 entries has a shorter path.
                for run in [lean::<_, 127>, lean::<_, 300>] {
                    assert_eq!(run(&engine, &units).map(with_rule), expected, "{source}{tokens:?}");
                }
                for tight in [lean::<_, 0>, lean::<_, 1>, lean::<_, 3>]
                    .map(|run| run(&engine, &units).map(with_rule))
                {
                    assert!(tight == expected || matches!(tight, Err((ErrorKind::StackFull, _))));
                }
            }
        }
    });
    assert!(packed_count.get() > 50, "only {} matchers were packed", packed_count.get());
}

#[test]
fn random_matchers_agree_on_binary_trees() {
    random_matchers_agree(&Alphabet::binary(Notation::Postfix));
}

#[test]
fn random_matchers_agree_on_all_arities() {
    random_matchers_agree(&Alphabet::full(Notation::Postfix));
}

rte! {
    alphabet u8 { One/0 = b'1', Add/2 = b'+' }
    matcher Sum = Add(_, _);
}

#[test]
fn a_runner_takes_at_most_sixteen_bytes_more_than_its_stack() {
    fn overhead<const N: usize>() -> usize {
        size_of::<Runner<Sum, N>>() - N
    }
    for overhead in
        [overhead::<0>(), overhead::<1>(), overhead::<7>(), overhead::<32>(), overhead::<1001>()]
    {
        assert!(overhead <= 16, "{overhead}");
    }
}

#[test]
fn an_unknown_token_is_no_arity_however_deep_the_stack() {
    let mut runner = Sum::runner::<300>();
    (0..299).for_each(|_| assert_eq!(runner.push(&b'1'), Ok(None)));
    let error = runner.push(&b'?').unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::UnknownToken, 299));
}
