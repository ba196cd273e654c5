//! A tree that is read in one layout reads back the same from all, and gets a verdict.
#![no_main]

use rte_cli::matching::{Assumption, Classifier, MatcherRun, Questions, Stop, Tokens, trace};
use rte_cli::trees::{Layout, Reader, Symbols, Tree};
use rte_compiler::driver::Compilation;
use rte_compiler::items::matcher::CompiledMatcher;

const PATTERNS: &str = r#"
    #[notation(prefix_bar)]
    alphabet { A/0, K/0, F/1, P/2 = "+", Or/2 = "||", V/{0}, L/.., T, bar = 0 }
    matcher M { R = P(K[0..=9], _) | L(K[n if n > 0]*) | F[x: "s", y: 'c'](V(A, ..)); }
"#;
const LAYOUTS: [Layout; 5] =
    [Layout::Term, Layout::PostfixBar, Layout::PrefixBar, Layout::Postfix, Layout::Prefix];

thread_local!(static COMPILED: Compilation = rte_fuzz::compile(PATTERNS));

libfuzzer_sys::fuzz_target!(|text: &str| COMPILED.with(|compiled| read(text, compiled)));

fn read(text: &str, Compilation { syntax, resolved, matchers, .. }: &Compilation) {
    let (alphabet, assumption) = (&resolved.alphabet, Some(Assumption::Fail));
    let symbols = Symbols::new(alphabet, &syntax.module);
    let matcher = &resolved.matchers[0];
    let Some(CompiledMatcher::Slices(compiled)) = &matchers[0] else { unreachable!() };
    let questions = Questions { all: false, why: true };
    let run = MatcherRun { resolved, matcher, compiled, assumption, questions };
    let readers = LAYOUTS
        .map(|layout| [false, true].map(|stream| Reader::new(text, &symbols, layout, stream)));
    for tree in readers.into_iter().flatten().flatten() {
        let Ok(tree) = tree.inspect_err(|problem| rte_fuzz::render(text, problem)) else {
            continue;
        };
        for &layout in &LAYOUTS[..3] {
            let line = tree.line(layout, alphabet);
            let again: Result<Vec<_>, _> = Reader::new(&line, &symbols, layout, false).collect();
            assert_eq!(again.unwrap().iter().map(shape).collect::<Vec<_>>(), [shape(&tree)]);
        }
        match Classifier::new(resolved, &compiled.codes, assumption).codes(&tree) {
            Ok(codes) => {
                let tokens = Tokens::new(&tree, &codes, alphabet);
                assert!(run.run(&tokens).is_ok(), "a tree has a verdict");
                let states = tokens.states(&compiled.engine).ok().expect("each node has a state");
                for layout in LAYOUTS {
                    let last = trace(&tree, &states, layout, alphabet).last().unwrap();
                    assert_eq!(last.stack, states[tree.root()..]);
                }
            }
            Err(Stop::Input(problem)) => rte_fuzz::render(text, &problem),
            Err(_) => panic!("there is an assumption"),
        }
    }
}

fn shape<'a>(tree: &Tree<'a>) -> Vec<(&'a str, usize)> {
    tree.nodes.iter().map(|node| (node.label, node.children)).collect()
}
