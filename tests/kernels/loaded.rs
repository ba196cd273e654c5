//! Random matchers on long streams of every shape.

use std::cell::RefCell;

use rte_cli::load::{Task, Unit};
use rte_runtime::__private::{Kernel, Program};

use rte_testing::loaded::{compile, load, outcome};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Symbol, Token, Tree};

use crate::on_every_kernel;
use crate::seeds::for_seeds;

/// How the trees of a stream are joined.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Forest,
    LeftComb,
    RightComb,
    /// Right combs of this many trees, joined from the left.
    Zigzag(usize),
    Balanced,
    Random,
    /// Variadic nodes of up to this many children.
    Wide(usize),
}

fn stream(generator: &mut Generator, trees: &[Tree], shape: Shape, len: usize) -> Vec<Token> {
    let (mut tokens, mut depth, mut count) = (Vec::new(), 0, 0_usize);
    while tokens.len() < len {
        let random = &mut generator.random;
        tokens.extend(generator.alphabet.write(std::slice::from_ref(random.pick(trees))));
        (depth, count) = (depth + 1, count + 1);
        let joins = match shape {
            Shape::Forest => 0,
            _ if tokens.len() >= len => depth,
            Shape::LeftComb => 1,
            Shape::RightComb => 0,
            Shape::Zigzag(teeth) => teeth * usize::from(count % teeth == 0),
            Shape::Balanced => count.trailing_zeros() as usize,
            Shape::Random => random.bits().trailing_zeros() as usize,
            Shape::Wide(most) if random.one_in(most / 2) => {
                let children = random.below(depth.min(most) + 1);
                tokens.push(Token::V(children));
                depth = depth + 1 - children;
                0
            }
            Shape::Wide(_) => 0,
        };
        for _ in 0..joins.min(depth - 1) {
            tokens.push(*random.pick(&[Token::P, Token::C]));
            depth -= 1;
        }
    }
    tokens
}

struct Chosen;

impl Task for Chosen {
    type Output = Kernel;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Kernel {
        Kernel::choose(program)
    }
}

/// How many of the random matchers had each property, so that a test cannot pass by missing it.
#[derive(Debug, Default)]
struct Seen {
    on_fastest_kernel: u32,
    on_portable_kernel: u32,
    with_guards: u32,
    with_captures_found: u32,
}

/// The matchers are over `named`, and the streams over `all`. If `binds`, the matchers may have
/// captures and guards.
fn kernels_agree(cases: u32, named: &Alphabet, all: &Alphabet, binds: bool) -> Seen {
    let seen = RefCell::new(Seen::default());
    for_seeds(cases, |seed| {
        let mut generator = Generator::new(seed, named.clone());
        (generator.features.captures, generator.features.guards) = (binds, binds);
        let matcher = generator.matcher();
        let tables = *generator.random.pick(&["#[tables(fast)]", "#[tables(small)]"]);
        let source = format!("{all}\n{}", matcher.source_with(tables, "M"));
        let compilation = compile(&source);
        let loaded = load(&compilation);
        let (kernel, mut seen) = (loaded.run(Chosen), seen.borrow_mut());
        seen.on_fastest_kernel += u32::from(Kernel::available().last() == Some(kernel));
        seen.on_portable_kernel += u32::from(kernel == Kernel::Interleaved);
        seen.with_guards += u32::from(matcher.is_guarded());

        let mut trees: Vec<Tree> = (0..20).map(|_| generator.input(&matcher)).collect();
        generator.alphabet = all.clone();
        trees.extend((0..20).map(|at| generator.tree(at % 3)));
        let random = &mut generator.random;
        let (teeth, widest) = (2 + random.below(40), *random.pick(&[6, 40, 400]));
        let shapes = [
            Shape::Forest,
            Shape::LeftComb,
            Shape::RightComb,
            Shape::Zigzag(teeth),
            Shape::Balanced,
            Shape::Random,
            Shape::Wide(widest),
        ];
        let shape = *random.pick(if binds {
            // A repeated capture may hold its whole subtree, which in a comb takes quadratic time.
            &[Shape::Forest, Shape::Balanced, Shape::Balanced]
        } else {
            &shapes[..6 + usize::from(all.symbols.contains(&Symbol::V))]
        });
        let len = Kernel::SHORTEST + random.below(4000);
        let mut tokens = stream(&mut generator, &trees, shape, len);
        if generator.random.one_in(3) {
            generator.damage(&mut tokens);
        }
        let found = on_every_kernel((shape, &source), || outcome(&loaded, &matcher, &tokens));
        seen.with_captures_found +=
            u32::from(found.matches.iter().any(|it| !it.captures.is_empty()));
        // The naive interpreter recurses.
        if matches!(shape, Shape::Forest) {
            assert!(found == matcher.outcome(all, &tokens), "{source}");
        }
    });
    seen.into_inner()
}

#[test]
fn on_nodes_of_at_most_two_children() {
    let binary = Alphabet::binary(Notation::Postfix);
    let seen = kernels_agree(40, &binary, &binary, false);
    assert!(seen.on_fastest_kernel >= 20, "{seen:?}");
}

#[test]
fn on_wide_nodes_that_no_pattern_looks_into() {
    let (binary, full) = (Alphabet::binary(Notation::Postfix), Alphabet::full(Notation::Postfix));
    let seen = kernels_agree(40, &binary, &full, false);
    assert!(seen.on_fastest_kernel >= 10, "{seen:?}");
}

#[test]
fn on_wide_nodes_whose_children_matter() {
    let full = Alphabet::full(Notation::Postfix);
    let seen = kernels_agree(30, &full, &full, false);
    // Only the portable kernel folds children.
    assert!(seen.on_portable_kernel >= 10, "{seen:?}");
}

#[test]
fn with_captures_and_guards() {
    let binary = Alphabet::binary(Notation::Postfix);
    let seen = kernels_agree(30, &binary, &binary, true);
    assert!(seen.on_fastest_kernel >= 10, "{seen:?}");
    assert!(seen.with_guards >= 3 && seen.with_captures_found >= 5, "{seen:?}");
}

/// Counting to 100 takes several pages of vector tables, and counting to 300 takes wider states.
#[test]
fn on_automata_of_every_size() {
    let alphabet = Alphabet::binary(Notation::Postfix);
    for (modulus, fastest) in
        [(20, Kernel::Avx512), (100, Kernel::Avx512), (300, Kernel::Interleaved)]
    {
        let step = |at: usize| {
            let last = (at + modulus - 1) % modulus;
            let leaf = if at == 0 { "A | " } else { "" };
            format!("let n{at} = {leaf}F(n{last}) | P(n{last}, _) | G(n{at});")
        };
        let lets: String = (0..modulus).map(step).collect();
        let matcher = Matcher::parse(&format!("{lets} R0 = n3; R1 = n{};", modulus - 1));
        let compilation = compile(&format!("{alphabet}\n{}", matcher.source("M")));
        let loaded = load(&compilation);
        if Kernel::available().any(|kernel| kernel == fastest) {
            assert_eq!(loaded.run(Chosen), fastest, "{modulus}");
        }
        let mut generator = Generator::new(1, alphabet.clone());
        let mut tokens = Vec::new();
        while tokens.len() < 8000 {
            tokens.push(Token::A);
            for _ in 0..generator.random.below(2 * modulus) {
                let steps: [&[Token]; 3] = [&[Token::F], &[Token::B, Token::P], &[Token::G(0)]];
                tokens.extend(*generator.random.pick(&steps));
            }
        }
        let found = on_every_kernel(modulus, || outcome(&loaded, &matcher, &tokens));
        assert!(found.matches.iter().any(|found| found.rule == 1));
    }
}
