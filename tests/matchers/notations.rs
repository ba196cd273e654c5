//! Trees that are too wide for the naive interpreter get the same verdicts in every notation.

use rte_testing::loaded::{compile, load, outcome};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Symbol, Tree};

use crate::for_seeds;

/// Lists of thousands of children inside one another, which `postfix_bar` folds early.
fn wide_list(generator: &mut Generator, depth: usize) -> Tree {
    let count = 1000 + generator.random.below(1200);
    let mut children: Vec<Tree> =
        (0..count).map(|at| generator.tree(usize::from(at % 16 == 0))).collect();
    if depth > 0 {
        let inner = Tree::new(Symbol::F, 0, vec![wide_list(generator, depth - 1)]);
        children.insert(generator.random.below(count), inner);
    }
    Tree::new(Symbol::L, 0, children)
}

#[test]
fn wide_trees_get_the_same_verdicts() {
    // The parities of the children and of the `A`s show a child that is lost, doubled or misplaced.
    let matcher = Matcher::parse(
        "#[overlapping] L((_, _)*); L((!A)*, (A, (!A)*, A, (!A)*)*); L((_, _)*, F(L(..)), ..); L(x @ _, .., y @ _)",
    );
    for_seeds(6, |seed| {
        let mut symbols = vec![Symbol::A, Symbol::B, Symbol::F, Symbol::L, Symbol::M];
        symbols.extend((seed % 2 == 0).then_some(Symbol::P));
        let alphabets =
            Notation::ALL.map(|notation| Alphabet { notation, symbols: symbols.clone() });
        let tree = [wide_list(&mut Generator::new(seed, alphabets[0].clone()), 2)];
        let verdicts = alphabets.map(|alphabet| {
            let (tokens, source) = (alphabet.write(&tree), matcher.source("Wide"));
            let found =
                outcome(&load(&compile(&format!("{alphabet} {source}"))), &matcher, &tokens);
            let size = |range: &std::ops::Range<usize>| {
                tokens[range.clone()].iter().filter(|token| token.symbol().is_some()).count()
            };
            let matches = found.matches.iter().map(|found| {
                (
                    found.rule,
                    size(&found.range),
                    Vec::from_iter(found.captures.values().flatten().map(size)),
                )
            });
            (found.classify.unwrap(), found.count.unwrap(), matches.collect::<Vec<_>>())
        });
        assert!(verdicts.iter().all(|verdict| *verdict == verdicts[0]), "{verdicts:?}");
    });
}
