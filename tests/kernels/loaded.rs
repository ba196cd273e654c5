//! Random matchers on long streams of every shape.

use std::cell::Cell;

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

/// The matchers are over `named`, and the streams over `all`. Returns how many of the matchers the
/// fastest kernel could run.
fn kernels_agree(cases: u32, named: &Alphabet, all: &Alphabet) -> u32 {
    let on_fastest = Cell::new(0);
    for_seeds(cases, |seed| {
        let mut generator = Generator::new(seed, named.clone());
        // A guard may try every binding, and a repeated capture may hold the whole stream.
        (generator.features.captures, generator.features.guards) = (false, false);
        let matcher = generator.matcher();
        let tables = *generator.random.pick(&["#[tables(fast)]", "#[tables(small)]"]);
        let source = format!("{all}\n{}", matcher.source_with(tables, "M"));
        let compilation = compile(&source);
        let loaded = load(&compilation);
        let is_fastest = Kernel::available().last() == Some(loaded.run(Chosen));
        on_fastest.set(on_fastest.get() + u32::from(is_fastest));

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
        let shape = *random.pick(&shapes[..6 + usize::from(all.symbols.contains(&Symbol::V))]);
        let len = Kernel::SHORTEST + random.below(4000);
        let mut tokens = stream(&mut generator, &trees, shape, len);
        if generator.random.one_in(3) {
            generator.damage(&mut tokens);
        }
        let found = on_every_kernel((shape, &source), || outcome(&loaded, &matcher, &tokens));
        // The naive interpreter recurses.
        if matches!(shape, Shape::Forest) {
            assert!(found == matcher.outcome(all, &tokens), "{source}");
        }
    });
    on_fastest.get()
}

#[test]
fn on_nodes_of_at_most_two_children() {
    let binary = Alphabet::binary(Notation::Postfix);
    assert!(kernels_agree(40, &binary, &binary) >= 20);
}

#[test]
fn on_wide_nodes_that_no_pattern_looks_into() {
    let (binary, full) = (Alphabet::binary(Notation::Postfix), Alphabet::full(Notation::Postfix));
    assert!(kernels_agree(40, &binary, &full) >= 10);
}

#[test]
fn on_wide_nodes_whose_children_matter() {
    let full = Alphabet::full(Notation::Postfix);
    kernels_agree(30, &full, &full);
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
