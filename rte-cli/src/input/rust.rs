//! Finds the `rte!` invocations in Rust source. Comments and strings hide what is in them.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenTree};
use rte_compiler::front::syntax::lexical::{self, Reader};
use rte_compiler::front::syntax::source::Locator;

use crate::problem::Problem;

#[derive(Default)]
pub struct Invocations {
    /// The bytes between the brackets of each.
    pub bodies: Vec<Range<usize>>,
    pub skipped: Vec<Problem>,
}

/// An invocation whose closing bracket has not come yet.
struct Open {
    name: Range<usize>,
    body: usize,
    depth: usize,
    has_metavariable: bool,
}

pub fn invocations(text: &str) -> Result<Invocations, Problem> {
    let has_shebang = text.starts_with("#!") && !text[2..].trim_start().starts_with('[');
    let start = if has_shebang { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let mut locator = Locator::new(0, text, start);
    let stream = lexical::tokens(text, start..text.len(), Reader::Rustc)?;
    let (mut found, mut open) = (Invocations::default(), None::<Open>);
    // The bytes of a `rte` just passed, and whether a `!` has followed it.
    let mut name: Option<(Range<usize>, bool)> = None;
    let mut groups = vec![(stream.into_iter(), "")];
    while let Some((tokens, closer)) = groups.last_mut() {
        let before = name.take();
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let (opener, closer) = brackets(group.delimiter());
                let (body, depth) = (locator.next(opener).bytes.end, groups.len());
                if let (Some((name, true)), None) = (before, &open) {
                    open = Some(Open { name, body, depth, has_metavariable: false });
                }
                // Without the group, its stream is not shared and need not be copied.
                let stream = group.stream();
                drop(group);
                groups.push((stream.into_iter(), closer));
            }
            Some(token) => {
                let spelled = token.to_string();
                let bytes = locator.next(&spelled).bytes;
                match (spelled.as_str(), &mut open) {
                    ("rte", _) => name = Some((bytes, false)),
                    ("!", _) => {
                        name = before.filter(|(_, bang)| !bang).map(|(name, _)| (name, true))
                    }
                    ("$", Some(open)) => open.has_metavariable = true,
                    _ => {}
                }
            }
            None => {
                let end = locator.next(closer).bytes.start;
                groups.pop();
                if let Some(open) = open.take_if(|open| open.depth == groups.len()) {
                    found.add(open, end);
                }
            }
        }
    }
    Ok(found)
}

impl Invocations {
    fn add(&mut self, open: Open, end: usize) {
        if open.has_metavariable {
            let message = "this invocation is skipped: only rustc can fill in its `$` variables";
            self.skipped.push(Problem::new(open.name, message));
        } else {
            self.bodies.push(open.body..end);
        }
    }
}

fn brackets(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::None => ("", ""),
    }
}
