//! Generated code against the naive rewriter, in every notation.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rte_runtime::{Fixed, RewriteError, Term, Workspace};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Rewriter, Rule, Token, Tree};

use crate::seeds::for_seeds;

pub const RULES: &str = include_str!("rules.rte");

fn is_lucky(term: Term<'_, Token>) -> bool {
    Rewriter::is_lucky(*term.root())
}

/// Trees that the left sides of `rewriter` often fit, at their roots and further down.
pub fn inputs(generator: &mut Generator, rewriter: &Rewriter) -> Vec<Tree> {
    let rules =
        rewriter.rules.iter().map(|rule| Rule { pattern: rule.pattern.clone(), guard: None });
    let matcher =
        Matcher { lets: rewriter.lets.clone(), rules: rules.collect(), overlapping: false };
    let tree = |_| {
        let mut tree = generator.input(&matcher);
        let mut node = &mut tree;
        while !node.children.is_empty() && !generator.random.one_in(3) {
            let at = generator.random.below(node.children.len());
            if generator.random.one_in(3) {
                node.children[at] = generator.input(&matcher);
            } else if generator.random.one_in(4) {
                node.children[at] = node.children[0].clone();
            }
            node = &mut node.children[at];
        }
        tree
    };
    (0..3).map(tree).collect()
}

/// The tokens and the rules that fired, and what `rewrite_in` wrote on fixed memory.
type Calls = fn(
    &[Token],
)
    -> (Result<Vec<Token>, RewriteError>, Vec<usize>, Result<Vec<Token>, RewriteError>);

fn agrees(notation: Notation, calls: Calls) {
    let (alphabet, naive) = (Alphabet::full(notation), Rewriter::parse(RULES));
    let seen = RefCell::new(BTreeSet::new());
    for_seeds(400, |seed| {
        let mut generator = Generator::new(seed, alphabet.clone());
        let trees = inputs(&mut generator, &naive);
        let mut tokens = alphabet.write(&trees);
        let Some((expected, expected_rules)) = naive.rewrite(&trees) else { return };
        let (found, rules, lent) = calls(&tokens);
        assert_eq!(found, Ok(alphabet.write(&expected)), "{trees:?}");
        assert_eq!((&rules, &lent), (&expected_rules, &found), "{trees:?}");
        seen.borrow_mut().extend(rules);

        generator.damage(&mut tokens);
        if let Some(fault) = alphabet.read(&tokens).fault {
            let error = calls(&tokens).0.unwrap_err();
            assert_eq!(
                ((error.kind(), error.position()), error.rule()),
                (fault, None),
                "{tokens:?}"
            );
        }
    });
    assert_eq!(seen.into_inner(), (0..naive.rules.len()).collect());
}

macro_rules! notations {
    ($($module:ident: $notation:ident, { $($entries:tt)* })*) => {$(
        mod $module {
            use super::*;

            rte_runtime::rte! {
                #[notation($module)]
                alphabet Token {
                    A/0, B/0, K/0, F/1, G/1, P/2, #[commutative] C/2, T/3, V/{*n} = Token::V(n), $($entries)*
                }
                include "rewriters/rules.rte";
            }

            #[test]
            fn agrees_with_the_naive_rewriter() {
                // One workspace serves all calls, so what a call leaves in it must not matter.
                thread_local!(static WORKSPACE: RefCell<Box<Workspace<Rules, Fixed<1000>>>> = RefCell::default());
                agrees(Notation::$notation, |tokens| {
                    let mut rules = Vec::new();
                    let found = Rules::rewrite_traced(tokens, |step| rules.push(step.rule()));
                    let mut buffer = [Token::Junk; 1000];
                    let lent = WORKSPACE.with_borrow_mut(|space| Rules::rewrite_in(tokens, &mut buffer, space));
                    (found, rules, lent.map(|len| buffer[..len].to_vec()))
                });
            }
        }
    )*};
}

notations! {
    postfix: Postfix, { L/{*n} = Token::L(n), M/{*n} = Token::M(n) }
    prefix: Prefix, { L/{*n} = Token::L(n), M/{*n} = Token::M(n) }
    postfix_bar: PostfixBar, { L/.., M/.., bar = Token::Bar }
    prefix_bar: PrefixBar, { L/.., M/.., bar = Token::Bar }
}
