//! An explainer says what `explain` says, at the token where it can first be known.

use rte_runtime::{Error, Explanation, rte};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Token};

type Answer = Result<Option<Explanation>, Error>;

macro_rules! agrees {
    ($test:ident, $notation:expr, $($alphabet:tt)*) => {
        #[test]
        fn $test() {
            rte! {
                $($alphabet)*
                let item = A | K[0..=1] | P(item, !B) | L(item+, B?) | V(item{2,3}) | T(_, item, item);
                matcher Items = M(item, item*);
            }
            compare($notation, Items::explain, |tokens| {
                let mut explainer = Items::explainer();
                let mut answers: Vec<Answer> = tokens.iter().map(|token| explainer.push(token)).collect();
                answers.push(explainer.finish());
                answers
            });
        }
    };
}

agrees!(with_bars, Notation::PrefixBar, #[notation(prefix_bar)] alphabet Token {
    A/0, B/0, K/0, F/1, G/1, P/2, C/2, T/3, V/{*n} = Token::V(n), L/.., M/.., bar = Token::Bar
});
agrees!(without_bars, Notation::Prefix, #[notation(prefix)] alphabet Token {
    A/0, B/0, K/0, F/1, G/1, P/2, C/2, T/3,
    V/{*n} = Token::V(n), L/{*n} = Token::L(n), M/{*n} = Token::M(n)
});

fn compare(
    notation: Notation,
    explain: fn(&[Token]) -> Answer,
    stream: fn(&[Token]) -> Vec<Answer>,
) {
    let matcher = Matcher::parse(
        "let item = A | K[0..=1] | P(item, !B) | L(item+, B?) | V(item{2,3}) | T(_, item, item);
         M(item, item*)",
    );
    let mut generator = Generator::new(0, Alphabet::full(notation));
    let mut kinds = [0; 3];
    for _ in 0..2000 {
        let tokens = generator.stream(&matcher);
        let (whole, answers) = (explain(&tokens), stream(&tokens));
        let first = answers.iter().position(|answer| *answer != Ok(None)).unwrap_or(tokens.len());
        assert!(answers[first..].iter().all(|answer| *answer == answers[first]), "{tokens:?}");
        match (&whole, &answers[first]) {
            // The stream cannot know of an error that comes after the fault.
            (Err(error), Ok(Some(_))) => assert!(first < error.position(), "{tokens:?}"),
            (_, streamed) => assert_eq!(*streamed, whole, "{tokens:?}"),
        }
        if let Ok(Some(why)) = &whole {
            assert!(why.found().is_none() || why.position() == first, "{tokens:?}");
        }
        kinds[whole.map_or(2, |why| usize::from(why.is_some()))] += 1;
    }
    assert!(kinds.iter().all(|count| *count > 100), "matches, faults, errors: {kinds:?}");
}
