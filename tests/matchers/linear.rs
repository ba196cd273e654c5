//! A search with captures takes steps in proportion to its input plus what it reports.

use std::cell::Cell;

use rte_cli::load::{Loaded, Task, Unit};
use rte_compiler::front::resolve::Count;
use rte_runtime::__private::repeated::{Cursor, Repeats, Store};
use rte_runtime::__private::{Blank, Engine, Focus, On, Program, Query, Search, View};
use rte_runtime::{Auto, Error, ErrorKind};
use rte_testing::loaded::{compile, load, units};
use rte_testing::naive::{Alphabet, Notation, Token};

/// Counts the questions that it is asked. Each choice of the capture walk is at least one.
struct Counting<P> {
    program: P,
    steps: Cell<usize>,
}

impl<P: Program> Counting<P> {
    fn tick(&self) -> &P::Engine {
        self.steps.set(self.steps.get() + 1);
        self.program.engine()
    }
}

macro_rules! counted {
    ($(fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        fn $name(&self, $($argument: $ty),*) -> $result {
            self.tick().$name($($argument),*)
        }
    )*};
}

impl<P: Program> Engine for Counting<P> {
    type State = <P::Engine as Engine>::State;
    type Partial = <P::Engine as Engine>::Partial;
    type Short = <P::Engine as Engine>::Short;

    counted! {
        fn arity_bytes() -> &[u8];
        fn folds() -> bool;
        fn step(code: usize, second: Self::State, top: Self::State) -> Self::State;
        fn open(code: usize) -> Self::Partial;
        fn feed(partial: Self::Partial, child: Self::State) -> Self::Partial;
        fn close(code: usize, partial: Self::Partial) -> Self::State;
        fn accepts(state: Self::State) -> bool;
        fn rule(state: Self::State) -> usize;
        fn holds(state: Self::State, subpattern: usize) -> bool;
    }
}

impl<P: Program<Unit = Unit>> Program for &Counting<P> {
    type Unit = Unit;
    type Token = Unit;
    type Engine = Counting<P>;
    type Notation = P::Notation;

    fn engine(&self) -> &Counting<P> {
        self
    }

    fn code(&self, unit: &Unit) -> usize {
        self.program.code(unit)
    }

    fn arity(&self, unit: &Unit) -> usize {
        self.program.arity(unit)
    }

    fn view(units: &[Unit]) -> View<'_, Unit> {
        View::Tokens(units)
    }
}

/// Finds all matches, with guards that always fail. It gives the steps and the captures.
struct FindAll<'a>(Loaded<'a>, Vec<Unit>);

impl Task for FindAll<'_> {
    type Output = Result<(usize, usize), Error>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let Self(Loaded { matcher, compiled, .. }, units) = self;
        let program = &Counting { program, steps: Cell::new(0) };
        let candidates = &compiled.candidates.view();
        let fire =
            |_, _: &Focus<'_, '_, _, Unit>| Ok::<_, Error>((!matcher.is_guarded()).then_some(()));
        let mut query =
            Query { program, units: &units, candidates, wants_values: true, fire: &mut { fire } };
        let mut search = Search::<_, P::Notation, Auto, On, On>::BLANK;
        let (mut store, mut captures) = (Store::default(), 0);
        while let Some(hit) = search.next(&mut query)? {
            let kept = search.repeats(program.engine(), candidates, &hit, &mut store)?;
            for field in &matcher.rules[0].fields {
                let mut cursor = Cursor::default();
                let repeated =
                    std::iter::from_fn(|| kept.next(field.captures[0].index(), &mut cursor));
                captures += if field.count == Count::Many {
                    repeated.count()
                } else {
                    usize::from(field.count == Count::One || repeated.count() > 0)
                };
            }
        }
        Ok((program.steps.get(), captures))
    }
}

fn find_all(items: &str, tokens: &[Token]) -> Result<(usize, usize), Error> {
    let compilation = compile(&format!("{} {items}", Alphabet::full(Notation::Postfix)));
    let loaded = load(&compilation);
    // Lanes redo some steps, and only on the longer of two inputs.
    rte_runtime::__private::Kernel::Plain
        .at_most(|| loaded.run(FindAll(loaded, units(&loaded, tokens))))
}

/// `K`, and then `layer` this many times.
fn tower(layer: &[Token], height: usize) -> Vec<Token> {
    [vec![Token::K(0)], layer.repeat(height)].concat()
}

#[test]
fn a_capture_far_below_each_of_many_matches_is_found_once() {
    use Token::*;
    let towers: [(&str, &[Token], usize); 8] = [
        ("matcher Rule = F('x)*'x .'x name @ K;", &[F], 1),
        ("matcher Rule = F('x)*'x .'x name @ K if no();", &[F], 0),
        ("let odd = F(even); let even = F(odd) | name @ K; matcher Rule = odd | even;", &[F], 1),
        ("matcher Rule = contains(name @ K);", &[A, P], 1),
        ("matcher Rule = contains(name @ K) & contains(other @ K);", &[A, B, V(3)], 2),
        ("matcher Rule = C(A, 'x)*'x .'x name @ K;", &[A, C], 1),
        ("matcher Rule = L(.., 'x, A*)*'x .'x name @ K;", &[A, A, L(3)], 1),
        ("let t = F(t) & F(t) | K | name @ A; matcher Rule = t;", &[F], 0),
    ];
    for (items, layer, captures_each) in towers {
        let (steps, _) = find_all(items, &tower(layer, 500)).unwrap();
        let (more_steps, captures) = find_all(items, &tower(layer, 2000)).unwrap();
        assert_eq!(captures, captures_each * 2001, "{items}");
        assert!(more_steps <= 4 * steps + 100, "{items}: {steps} and then {more_steps} steps");
    }
}

#[test]
fn captures_among_many_children_need_no_backtracking() {
    let items = "matcher Rule = V((first @ A*, A)*, (A | last @ A)*, B);";
    let wide = |count: usize| [vec![Token::A; count], vec![Token::B, Token::V(count + 1)]].concat();
    let [(steps, _), (more_steps, captures)] =
        [500, 2000].map(|count| find_all(items, &wide(count)).unwrap());
    assert_eq!(captures, 1999);
    assert!(more_steps <= 4 * steps + 100, "{steps} and then {more_steps} steps");
}

#[test]
fn exponentially_many_bindings_are_an_error() {
    let doubling = "let t = F(t) & F(t) | name @ K; matcher Rule = G(t);";
    let ambiguous = "let t = F(t) | name @ F(t) | K; matcher Rule = G(t) if no(name);";
    for items in [doubling, ambiguous] {
        let tokens = |height: usize| [tower(&[Token::F], height), vec![Token::G(0)]].concat();
        assert!(find_all(items, &tokens(10)).is_ok(), "{items}");
        let error = find_all(items, &tokens(100)).unwrap_err();
        assert_eq!((error.kind(), error.position()), (ErrorKind::TooManyBindings, 101), "{items}");
    }
    // A guard that does not read the capture would refuse every other binding too.
    let tokens = [tower(&[Token::F], 100), vec![Token::G(0)]].concat();
    assert_eq!(find_all(&ambiguous.replace("no(name)", "no()"), &tokens).unwrap().1, 0);
}
