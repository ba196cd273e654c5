//! A slow and plain reading of the pattern language, which shares nothing with the compiler.
//!
//! ```
//! use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Tree};
//!
//! let alphabet = Alphabet::full(Notation::PrefixBar);
//! let matcher = Matcher::parse("let chain = A | F(chain); R0 = L(x @ chain, ..);");
//! let tokens = alphabet.write(&[Tree::parse("L(F(A), K[3])")]);
//! let expected = matcher.outcome(&alphabet, &tokens);
//! assert_eq!(expected.classify, Ok(Some(0)));
//! assert_eq!(expected.matches[0].captures["x"], [1..3]);
//!
//! // The same for a seeded matcher. `source` is the body of an `rte!`.
//! let mut generator = Generator::new(7, alphabet.clone());
//! let matcher = generator.matcher();
//! let source = format!("{alphabet}\n{}", matcher.source("M"));
//! let tokens = generator.stream(&matcher);
//! println!("{source}\n{:?}", matcher.outcome(&alphabet, &tokens).classify);
//! ```

mod alphabet;
mod arms;
mod cases;
mod dag;
mod generate;
mod interpret;
mod matcher;
mod parse;
mod pattern;
mod random;
mod rewriter;
mod sample;
mod stream;
mod tree;

pub use alphabet::{Alphabet, Arity, Notation, Symbol, Token};
pub use arms::{Arms, Fired, Nodes, digest, draw};
pub use cases::{Case, cases, verdict};
pub use dag::Dag;
pub use generate::{Features, Generator};
pub use interpret::{Binding, Interpreter};
pub use matcher::{Fault, Found, Guard, Matcher, Outcome, Rule};
pub use pattern::{Pattern, Test};
pub use random::Random;
pub use rewriter::{RewriteRule, Rewriter, Template};
pub use stream::Reading;
pub use tree::Tree;
