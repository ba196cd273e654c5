//! The one table of cases, whose answers follow from the manual and not from any program.

use super::{Alphabet, Found, Matcher, Outcome, Token, Tree};

pub struct Case {
    pub text: &'static str,
    pub matcher: Matcher,
    /// Each tree with its [`verdict`].
    pub examples: Vec<(Tree, &'static str)>,
}

/// The cases of `cases.txt`, over [`Alphabet::full`].
pub fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for text in include_str!("cases.txt").lines() {
        if let Some((tree, verdict)) = text.split_once(" => ") {
            cases.last_mut().expect("a matcher").examples.push((Tree::parse(tree), verdict));
        } else if !text.is_empty() && !text.starts_with("//") {
            cases.push(Case { text, matcher: Matcher::parse(text), examples: Vec::new() });
        }
    }
    cases
}

/// What fires at the root of the one tree in `tokens`, as the table writes it.
pub fn verdict(outcome: &Outcome, alphabet: &Alphabet, tokens: &[Token]) -> String {
    let describe = |found: &Found| {
        let mut text = format!("R{}", found.rule);
        for (name, nodes) in &found.captures {
            let trees = nodes.iter().flat_map(|node| alphabet.read(&tokens[node.clone()]).trees);
            let trees: Vec<String> = trees.map(|tree| tree.to_string().replace(' ', "")).collect();
            text += &format!(" {name}={}", trees.join(","));
        }
        text
    };
    let at_root = outcome.matches.iter().filter(|found| found.range == (0..tokens.len()));
    match at_root.map(describe).collect::<Vec<_>>().join("; ").as_str() {
        "" => "no".to_owned(),
        "R0" => "yes".to_owned(),
        other => other.to_owned(),
    }
}
