//! Runs a rewriter on the real runtime. The walker binds every rule, and the right sides are
//! followed as the code that the macro writes for them would.

use std::ops::Range;

use rte_compiler::front::resolve::rewriter::{Built, Head, Rewriter};
use rte_compiler::front::resolve::{CaptureId, CaptureKind, Count, Resolved, Rule};
use rte_compiler::front::syntax::ast::{Arity, Notation, TestId};
use rte_compiler::items::matcher::SliceMatcher;
use rte_runtime::__private::rewrite::{Fault, Focus, Index, Job, Parts, Space, number};
use rte_runtime::__private::{Blank, Engine, On, Program, View, check};
use rte_runtime::{Auto, Term};

use super::{Task, Unit};

/// A classified token, and what its owner knows it by.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub unit: Unit,
    /// Equal tokens have the same.
    pub class: usize,
    pub id: usize,
}

impl Token {
    /// The bar of a node that a rule has built.
    pub const NEW_BAR: Self =
        Self { unit: Unit { code: 0, children: 0 }, class: usize::MAX, id: usize::MAX };
}

impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        (self.class, self.unit.children) == (other.class, other.unit.children)
    }
}

/// A rule at a node that its pattern fits.
pub struct Firing<'a> {
    pub index: usize,
    pub rule: &'a Rule,
    pub root: Term<'a, Token>,
    bound: Vec<(CaptureId, Term<'a, Token>)>,
}

impl<'a> Firing<'a> {
    /// The nodes that `name` is bound to or is read from, each with its capture.
    pub fn nodes(&self, name: &str) -> Vec<(CaptureId, Term<'a, Token>)> {
        let Some(field) = self.rule.fields.iter().find(|field| field.name == name) else {
            return Vec::new();
        };
        let most = if field.count == Count::Many { usize::MAX } else { 1 };
        self.bound
            .iter()
            .filter(|(id, _)| field.captures.contains(id))
            .take(most)
            .copied()
            .collect()
    }
}

/// Stands in for a rewriter's Rust.
pub trait Rust {
    fn guard(&mut self, firing: &Firing<'_>) -> bool;

    /// Whether the binding `name` has the same value in two tokens, each of which passes its test.
    fn have_equal_payloads(&mut self, name: &str, tokens: [(Token, TestId); 2]) -> bool;

    /// The token for a new node of `built`, which is a block or has a head that is not reused.
    fn token(&mut self, firing: &Firing<'_>, built: &Built, children: usize) -> Option<Token>;

    /// It is told of each rule that has fired.
    fn fired(&mut self, firing: &Firing<'_>);
}

#[derive(Clone, Copy)]
pub struct LoadedRewriter<'a> {
    pub resolved: &'a Resolved,
    pub rules: &'a [Rule],
    pub rewriter: &'a Rewriter,
    /// From [`SliceMatcher::walked`].
    pub compiled: &'a SliceMatcher,
    /// In plain postfix, a `/..` token gives its number of children, whatever the alphabet says.
    pub notation: Notation,
    pub limit: u32,
}

impl LoadedRewriter<'_> {
    pub fn rewrite(&self, tokens: &[Token], rust: &mut dyn Rust) -> Result<Vec<Token>, Fault> {
        super::run(&self.compiled.engine, self.notation, Rewriting { loaded: *self, tokens, rust })
    }

    fn fire(
        &self,
        firing: &Firing<'_>,
        rust: &mut dyn Rust,
        parts: &mut Parts<Token, Index, Auto>,
    ) -> bool {
        let fires =
            self.are_variables_equal(firing, rust) && (!firing.rule.has_if || rust.guard(firing));
        if fires {
            self.build(firing, &self.rewriter.results[firing.index], rust, parts);
            rust.fired(firing);
        }
        fires
    }

    fn are_variables_equal(&self, firing: &Firing<'_>, rust: &mut dyn Rust) -> bool {
        let kind = |id: CaptureId| self.resolved.captures[id.index()].kind;
        firing.rule.equalities.iter().all(|equality| {
            let own: Vec<_> =
                firing.bound.iter().filter(|(id, _)| equality.captures.contains(id)).collect();
            own.windows(2).all(|pair| {
                match [pair[0], pair[1]].map(|(id, node)| (kind(*id), node)) {
                    [
                        (CaptureKind::Payload(_, this), first),
                        (CaptureKind::Payload(_, that), second),
                    ] => rust.have_equal_payloads(
                        &equality.name,
                        [(*first.root(), this), (*second.root(), that)],
                    ),
                    [(_, first), (_, second)] => first == second,
                }
            })
        })
    }

    fn build(
        &self,
        firing: &Firing<'_>,
        built: &Built,
        rust: &mut dyn Rust,
        parts: &mut Parts<Token, Index, Auto>,
    ) {
        let start = parts.trees();
        if let Built::Node { children, .. } = built {
            children.iter().for_each(|child| self.build(firing, child, rust, parts));
        }
        let children = parts.trees().wrapping_sub(start);
        match built {
            Built::Kept { capture, may_be_root, .. } => {
                for (_, node) in firing.nodes(&capture.text) {
                    if *may_be_root { parts.retry(number(node)) } else { parts.keep(number(node)) }
                }
            }
            Built::Node { head: Head::Reused(capture), .. } => {
                let (_, node) = firing.nodes(&capture.text)[0];
                let token = *node.root();
                match (self.compiled.codes.codes[token.unit.code].arity, self.notation) {
                    (Arity::Barred, Notation::Postfix) => {
                        parts.make(
                            Token { unit: Unit { children, ..token.unit }, ..token },
                            children,
                        );
                    }
                    _ => parts.reuse(number(node), children),
                }
            }
            _ => match rust.token(firing, built, children) {
                Some(token) => parts.make(token, children),
                None => parts.refuse(),
            },
        }
    }
}

struct Rewriting<'a, 'r> {
    loaded: LoadedRewriter<'a>,
    tokens: &'a [Token],
    rust: &'r mut dyn Rust,
}

impl Task for Rewriting<'_, '_> {
    type Output = Result<Vec<Token>, Fault>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let Self { loaded, tokens, rust } = self;
        let fire =
            |index: usize, focus: &Focus<'_, P::Engine, Token>, parts: &mut Parts<_, _, Auto>| {
                let bound = focus
                    .bindings()
                    .map(|(id, node)| Ok((CaptureId::new(id), check::capture(focus, node)?)));
                let firing = Firing {
                    index,
                    rule: &loaded.rules[index],
                    root: check::capture(focus, focus.root)?,
                    bound: bound.collect::<Result<_, rte_runtime::Error>>()?,
                };
                Ok(loaded.fire(&firing, rust, parts).then_some(index))
            };
        let job = Job {
            program: OfTokens(program),
            candidates: &loaded.compiled.candidates.view(),
            limit: loaded.limit,
            bar: || Some(Token::NEW_BAR),
            on_rewrite: |_, _: Range<usize>| {},
            fire,
        };
        let mut output = Vec::new();
        let mut space = Space::<P::Engine, P::Notation, Auto, On>::BLANK;
        space.rewrite(job, tokens, &mut output).map(|_| output)
    }
}

/// A program of units, reading those of tokens.
#[derive(Clone, Copy)]
struct OfTokens<P>(P);

impl<P: Program<Unit = Unit, Engine: Engine>> Program for OfTokens<P> {
    type Unit = Token;
    type Token = Token;
    type Engine = P::Engine;
    type Notation = P::Notation;

    fn engine(&self) -> &P::Engine {
        self.0.engine()
    }

    fn code(&self, token: &Token) -> usize {
        token.unit.code
    }

    fn arity(&self, token: &Token) -> usize {
        token.unit.children
    }

    fn view(tokens: &[Token]) -> View<'_, Token> {
        View::Tokens(tokens)
    }
}
