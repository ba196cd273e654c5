//! The table of cases and seeded matchers, through real expansions and every generated call.

#[macro_use]
mod subject;

mod generated {
    pub mod postfix;
    pub mod postfix_bar;
    pub mod prefix;
    pub mod prefix_bar;
}

use rte_runtime::{Error, ErrorKind, Postorder};
use rte_testing::expansions::matchers;
use rte_testing::naive::{Alphabet, Fault, Generator, Matcher, Notation, Outcome, Token, cases};
use subject::{Items, Stream, Subject};

/// One matcher on one stream.
struct Trial<'a> {
    alphabet: &'a Alphabet,
    matcher: &'a Matcher,
    tokens: &'a [Token],
    expected: Outcome,
    context: String,
}

fn fault(error: Error) -> Fault {
    (error.kind(), error.position())
}

impl Trial<'_> {
    fn slices_and_trees(&self, subject: &Subject) {
        let Self { tokens, expected, context, .. } = self;
        assert_eq!(&(subject.slice)(tokens), expected, "{context}");
        let is_match = expected.classify.map(|rule| rule.is_some());
        assert_eq!((subject.is_match)(tokens).map_err(fault), is_match, "{context}");
        if let Ok(tree) = self.alphabet.read(tokens).one_tree() {
            assert_eq!(&(subject.tree)(&Postorder::new(tree)), expected, "{context}");
        }
    }

    /// A workspace may run out, but what comes before that is right. Says whether it sufficed.
    fn lent(&self, items: Items) -> bool {
        let Self { expected, context, .. } = self;
        let found = Outcome::new(Ok(None), Ok(0), items.into_iter());
        if let Some((ErrorKind::StackFull, _)) = found.fault {
            assert!(expected.matches.starts_with(&found.matches), "{context}");
            return false;
        }
        assert_eq!((&found.matches, found.fault), (&expected.matches, expected.fault), "{context}");
        true
    }

    /// Feeds two pieces, the first by `push` and the second by `push_each`. Says whether the stack
    /// sufficed.
    fn streamed(&self, runner: &mut dyn Stream, cut: usize) -> bool {
        let Self { alphabet, matcher, tokens, expected, context } = self;
        let reading = alphabet.read(tokens);
        let nodes: Vec<_> = reading.trees.iter().flat_map(|tree| tree.nodes()).collect();
        runner.reset();
        for (at, &token) in tokens.iter().enumerate() {
            if at == cut {
                let so_far = matcher.outcome(alphabet, &tokens[..cut]).classify;
                assert_eq!(runner.finish().map_err(fault), so_far, "{context} up to {cut}");
            }
            let mut wanted: Vec<_> =
                expected.matches.iter().filter(|found| found.range.end == at + 1).collect();
            let mut rules = Vec::new();
            let pushed = if at < cut {
                let outermost = nodes.iter().rfind(|node| node.range.end == at + 1);
                wanted.retain(|found| Some(&found.range) == outermost.map(|node| &node.range));
                wanted.truncate(1);
                runner.push(token).map(|rule| rules.extend(rule))
            } else {
                runner.push_each(token, &mut rules)
            };
            if let Err(error) = pushed {
                assert_eq!((runner.push(Token::A), runner.finish()), (Err(error), Err(error)));
                if fault(error) == (ErrorKind::StackFull, at) {
                    return false;
                }
                assert_eq!(error.position(), at, "{context}");
                break;
            }
            assert!(rules.iter().eq(wanted.iter().map(|found| &found.rule)), "{context} at {at}");
        }
        assert_eq!(runner.finish().map_err(fault), expected.classify, "{context}");
        true
    }
}

fn compare(notation: Notation, subjects: Vec<Subject>) {
    let (alphabet, matchers) = (&Alphabet::full(notation), matchers(notation));
    assert_eq!(subjects.len(), matchers.len());
    let cases = cases();
    let (mut workspace_sufficed, mut small_stack_sufficed) = ([0; 2], [0; 2]);
    for (seed, (mut subject, matcher)) in subjects.into_iter().zip(&matchers).enumerate() {
        let mut generator = Generator::new(seed as u64, alphabet.clone());
        let source = matcher.source("Subject");
        let case = cases.iter().find(|case| case.matcher.source("Subject") == source);
        let examples = case.iter().flat_map(|case| &case.examples);
        let mut streams: Vec<_> =
            examples.map(|(tree, _)| alphabet.write(std::slice::from_ref(tree))).collect();
        streams.extend((0..60).map(|_| generator.stream(matcher)));
        for (tokens, items) in streams.iter().zip((subject.lent)(&streams)) {
            let (expected, context) =
                (matcher.outcome(alphabet, tokens), format!("\n{source}{tokens:?}"));
            let trial = Trial { alphabet, matcher, tokens, expected, context };
            trial.slices_and_trees(&subject);
            workspace_sufficed[usize::from(trial.lent(items))] += 1;
            if let [large, small] = &mut subject.runners[..] {
                let cut = generator.random.below(tokens.len() + 1);
                assert!(trial.streamed(&mut **large, cut), "{}", trial.context);
                small_stack_sufficed[usize::from(trial.streamed(&mut **small, cut))] += 1;
            }
        }
    }
    let both_happen = |[no, yes]: [usize; 2]| 0 < no && no < yes;
    assert!(both_happen(workspace_sufficed), "{workspace_sufficed:?}");
    assert!(both_happen(small_stack_sufficed), "{small_stack_sufficed:?}");
}

#[test]
fn postfix() {
    compare(Notation::Postfix, generated::postfix::subjects());
}

#[test]
fn prefix() {
    compare(Notation::Prefix, generated::prefix::subjects());
}

#[test]
fn postfix_bar() {
    compare(Notation::PostfixBar, generated::postfix_bar::subjects());
}

#[test]
fn prefix_bar() {
    compare(Notation::PrefixBar, generated::prefix_bar::subjects());
}
