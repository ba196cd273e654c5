//! Rewriting by the manual's words: children first, then the first rule that fits, and then all that
//! the rule has built, from its leaves.

use std::fmt;

use super::{Arity, Binding, Interpreter, Matcher, Pattern, Symbol, Token, Tree};

/// The rules of a `rewriter`, and the `let`s that they use.
#[derive(Clone, Debug, Default)]
pub struct Rewriter {
    pub lets: Vec<(String, Pattern)>,
    pub rules: Vec<RewriteRule>,
}

#[derive(Clone, Debug)]
pub struct RewriteRule {
    pub pattern: Pattern,
    /// The captures that are written `?x`, all of whose trees must be equal.
    pub variables: Vec<String>,
    /// The guard `is_lucky(x)`, on this capture.
    pub lucky: Option<String>,
    pub result: Template,
}

/// A right side.
#[derive(Clone, Debug)]
pub enum Template {
    Kept(String),
    Spliced(String),
    /// With its payload, if it has one.
    Node(Symbol, i8, Vec<Template>),
    Reused(String, Vec<Template>),
}

/// A rewriting that passes one of these is given up.
const MOST_FIRINGS: usize = 150;
const MOST_NODES: usize = 100;

impl Rewriter {
    /// Reads `let`s and rules, one a line. It skips every other line.
    pub fn parse(text: &str) -> Self {
        let lines = || text.lines().map(str::trim);
        let lets: String = lines().filter(|line| line.starts_with("let ")).collect();
        let rules = lines().filter_map(|line| line.trim_end_matches(',').split_once(" => "));
        Self {
            lets: Matcher::parse(&format!("{lets} R0 = _;")).lets,
            rules: rules.map(|(left, right)| RewriteRule::parse(left, right)).collect(),
        }
    }

    /// What the guard `is_lucky` says of a tree with this root.
    pub fn is_lucky(root: Token) -> bool {
        root.payload()
            .map_or(root.symbol().is_some_and(|it| (it as u8).is_multiple_of(2)), |it| it % 2 == 0)
    }

    /// The result, and the index of each rule that fired. `None` if it takes too long.
    pub fn rewrite(&self, trees: &[Tree]) -> Option<(Vec<Tree>, Vec<usize>)> {
        let mut fired = Vec::new();
        let trees = trees.iter().map(|tree| self.rewrite_tree(tree, &mut fired));
        Some((trees.collect::<Option<_>>()?, fired))
    }

    fn rewrite_tree(&self, tree: &Tree, fired: &mut Vec<usize>) -> Option<Tree> {
        let children = tree.children.iter().map(|child| self.rewrite_tree(child, fired));
        let tree =
            Tree { token: tree.token, children: children.collect::<Option<_>>()?, range: 0..0 };
        let Some((rule, result)) = self.fire(&tree) else { return Some(tree) };
        fired.push(rule);
        (fired.len() < MOST_FIRINGS && result.size() < MOST_NODES)
            .then(|| self.rewrite_tree(&result, fired))?
    }

    /// The first rule that fits the root of `tree`, and what it builds.
    pub fn fire(&self, tree: &Tree) -> Option<(usize, Tree)> {
        let mut interpreter = Interpreter::new(&self.lets);
        self.rules.iter().enumerate().find_map(|(index, rule)| {
            let mut limit = 1;
            loop {
                let ways = interpreter.bindings(&rule.pattern, tree, limit);
                if let Some(bound) = ways.iter().find(|bound| rule.allows(bound)) {
                    return Some((index, rule.result.build(bound).remove(0)));
                }
                if ways.len() < limit {
                    return None;
                }
                limit *= 4;
            }
        })
    }
}

fn trees_of<'a>(bound: &[Binding<'a>], name: &str) -> Vec<Tree> {
    bound.iter().filter(|binding| binding.0 == name).map(|(_, tree)| (*tree).clone()).collect()
}

impl RewriteRule {
    fn parse(left: &str, right: &str) -> Self {
        let (left, guard) =
            left.split_once(" if ").map_or((left, None), |(left, guard)| (left, Some(guard)));
        let lucky = guard.map(|guard| guard["is_lucky(".len()..guard.len() - 1].to_owned());
        let mut pieces = left.split('?');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        let mut variables = Vec::new();
        for piece in pieces {
            let (name, rest) = split_name(piece);
            if name.is_empty() {
                text += &format!("?{rest}");
            } else {
                variables.push(name.to_owned());
                text += &format!("{name} @ _{rest}");
            }
        }
        Self {
            pattern: Pattern::parse(&text),
            variables,
            lucky,
            result: Template::parse(&mut { right }),
        }
    }

    fn allows(&self, bound: &[Binding<'_>]) -> bool {
        let is_lucky = |name: &String| Rewriter::is_lucky(trees_of(bound, name)[0].token);
        self.variables
            .iter()
            .all(|name| trees_of(bound, name).windows(2).all(|pair| pair[0] == pair[1]))
            && self.lucky.iter().all(is_lucky)
    }
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(text.len()))
}

impl Template {
    fn parse(text: &mut &str) -> Self {
        let is_spliced = text.starts_with("..");
        let name;
        (name, *text) = split_name(text.trim_start_matches(['.', '?']));
        let mut payload = 0;
        if let Some((inside, rest)) = text.strip_prefix('[').and_then(|it| it.split_once(']')) {
            (payload, *text) = (inside.parse().unwrap_or(0), rest);
        }
        let mut children = None;
        if let Some(rest) = text.strip_prefix('(') {
            let children = children.insert(Vec::new());
            *text = rest;
            while !text.starts_with(')') {
                children.push(Self::parse(text));
                *text = text.trim_start_matches([',', ' ']);
            }
            *text = &text[1..];
        }
        match (Symbol::named(name), children) {
            (Some(symbol), children) => Self::Node(symbol, payload, children.unwrap_or_default()),
            (None, Some(children)) => Self::Reused(name.to_owned(), children),
            (None, None) if is_spliced => Self::Spliced(name.to_owned()),
            (None, None) => Self::Kept(name.to_owned()),
        }
    }

    fn build(&self, bound: &[Binding<'_>]) -> Vec<Tree> {
        let each =
            |children: &[Template]| children.iter().flat_map(|child| child.build(bound)).collect();
        match self {
            Self::Kept(name) => trees_of(bound, name)[..1].to_vec(),
            Self::Spliced(name) => trees_of(bound, name),
            Self::Node(symbol, payload, children) => {
                vec![Tree::new(*symbol, *payload, each(children))]
            }
            Self::Reused(name, children) => {
                vec![Tree {
                    token: trees_of(bound, name)[0].token,
                    children: each(children),
                    range: 0..0,
                }]
            }
        }
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |children: &[Template]| {
            children.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Kept(name) => write!(f, "{name}"),
            Self::Spliced(name) => write!(f, "..{name}"),
            Self::Reused(name, children) => write!(f, "{name}({})", list(children)),
            Self::Node(symbol, payload, children) => {
                let brackets = match symbol.arity() {
                    Arity::Variadic => "[_]".to_owned(),
                    _ if symbol.has_payload() => format!("[{payload}]"),
                    _ => String::new(),
                };
                write!(f, "{}{brackets}({})", symbol.name(), list(children))
            }
        }
    }
}

impl Rewriter {
    /// Its `let`s and its item `R`, with these `attributes`.
    pub fn source(&self, attributes: &str) -> String {
        let lets = self.lets.iter().map(|(name, body)| format!("let {name} = {body};\n"));
        let rules = self.rules.iter().map(|rule| {
            assert!(rule.variables.is_empty(), "a pattern cannot write its variables");
            let guard =
                rule.lucky.as_ref().map_or(String::new(), |name| format!(" if is_lucky({name})"));
            format!("    {}{guard} => {},\n", rule.pattern, rule.result)
        });
        format!(
            "{}{attributes} rewriter R {{\n{}}}\n",
            lets.collect::<String>(),
            rules.collect::<String>()
        )
    }
}
