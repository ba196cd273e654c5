//! Matchers with variables, `let`s with parameters, `#[ordered]` and `if let` guards.
//!
//! The interpreter knows no parameters. With `let u(a) = F(a);`, the use `u(B)` is to it the name of
//! an ordinary `let`, brackets and all, whose body is `F(B)`.

use super::matcher::Same;
use super::{
    Binding, Generator, Guard, Interpreter, Matcher, Pattern, Random, Rule, Symbol, Token, Tree,
};

const PARAMETERS: [&str; 2] = ["a", "b"];
const MOST_NODES: usize = 60;
const MOST_WAYS: usize = 16;

#[derive(Clone, Debug)]
pub struct Arms {
    /// Its `let`s include the uses of `template`.
    pub matcher: Matcher,
    /// The body of `let u(a, b)`.
    pub template: Pattern,
    /// The rules with `#[ordered]`. The root of each is a `C`.
    pub ordered: Vec<usize>,
}

/// What nodes are to a matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nodes {
    /// Those of an [unfolded](super::Dag::unfold) graph. Two are equal if they are copies of one.
    OfGraph,
    /// Two are equal if their tokens are.
    Subtrees,
}

/// All that an action sees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fired {
    pub rule: usize,
    /// For each of the rule's [names](Matcher::names), its payloads, its nodes in a graph, or the
    /// [`digest`]s of its subtrees.
    pub values: Vec<Vec<u64>>,
    /// What its guard has bound.
    pub ticket: Option<u64>,
}

/// A guard that passes about half of all bindings.
pub fn draw(salt: u64, values: &[Vec<u64>]) -> Option<u64> {
    let name = |hash, values: &Vec<u64>| values.iter().copied().fold(mix(hash, 0), mix);
    Some(values.iter().fold(mix(salt, 0), name) % 1000).filter(|ticket| ticket % 2 == 0)
}

/// A hash of a subtree's tokens, in postfix order.
pub fn digest(tokens: impl Iterator<Item = Token>) -> u64 {
    let number = |token: Token| {
        let payload = token.payload().map_or(0, i8::cast_unsigned);
        Some(mix(
            token.symbol()? as u64 * 256 + u64::from(payload),
            (token.children() as u64) << 32,
        ))
    };
    tokens.filter_map(number).fold(0, mix)
}

fn mix(hash: u64, value: u64) -> u64 {
    Random::new(hash ^ value).bits()
}

impl Arms {
    /// The first rule that fits the root of `tree`.
    pub fn at(&self, tree: &Tree, nodes: Nodes) -> Option<Fired> {
        (0..self.matcher.rules.len()).find_map(|rule| self.fire(rule, tree, nodes))
    }

    /// Whether [`at`](Self::at) is quick on `tree`. It lists the ways to bind a rule, and those can
    /// be exponentially many.
    pub fn is_quick(&self, tree: &Tree) -> bool {
        let mut interpreter = Interpreter::new(&self.matcher.lets);
        let has_few_ways = |rule| interpreter.bindings(rule, tree, MOST_WAYS).len() < MOST_WAYS;
        tree.size() <= MOST_NODES
            && self.matcher.rules.iter().map(|it| &it.pattern).all(has_few_ways)
    }

    fn fire(&self, index: usize, tree: &Tree, nodes: Nodes) -> Option<Fired> {
        let (mut rule, mut tree) = (self.matcher.rules[index].clone(), tree.clone());
        // `P` is a `C` that does not commute.
        if let (true, Pattern::Node(root, ..)) = (self.ordered.contains(&index), &mut rule.pattern)
        {
            if tree.token != Token::C {
                return None;
            }
            (*root, tree.token) = (Symbol::P, Token::P);
        }
        let fired = |bound: &[Binding<'_>]| {
            let of_name = |(name, is_payload)| {
                let own = bound.iter().filter(|binding| binding.0 == name);
                own.map(|(_, node)| value(node, is_payload, nodes)).collect()
            };
            let values: Vec<_> = self.matcher.names(&rule).into_iter().map(of_name).collect();
            let ticket = match rule.guard {
                Some(Guard::Lottery(salt)) => Some(draw(salt, &values)?),
                _ => None,
            };
            Some(Fired { rule: index, values, ticket })
        };
        let same: Same = match nodes {
            Nodes::OfGraph => |first, second| first.range == second.range,
            Nodes::Subtrees => Tree::eq,
        };
        let mut interpreter = Interpreter::new(&self.matcher.lets);
        let passes = |bound: &[Binding<'_>]| fired(bound).is_some();
        fired(&self.matcher.first_way(&rule, &tree, &mut interpreter, same, passes)?)
    }

    /// The `let`s that are written, one a line.
    pub fn lets_source(&self) -> String {
        let plain = self.matcher.lets.iter().filter(|(name, _)| !name.contains('('));
        let plain = plain.map(|(name, body)| (name.as_str(), body));
        let all = plain.chain([("u(a, b)", &self.template)]);
        all.map(|(name, body)| format!("#[allow(warnings)] let {name} = {body};\n")).collect()
    }
}

fn value(node: &Tree, is_payload: bool, nodes: Nodes) -> u64 {
    match (node.token.payload(), nodes) {
        (Some(payload), _) if is_payload => payload.cast_unsigned().into(),
        (_, Nodes::OfGraph) => node.range.start as u64,
        (_, Nodes::Subtrees) => digest(node.nodes().iter().map(|node| node.token)),
    }
}

/// Changes each use of a `let`.
fn rename(pattern: &mut Pattern, change: &mut impl FnMut(&mut String)) {
    if let Pattern::Name(name) = pattern {
        change(name);
    }
    pattern.parts_mut().into_iter().for_each(|part| rename(part, change));
}

impl Generator {
    /// Some rules of a fixed shape, and then those of a [`matcher`](Self::matcher).
    pub fn arms(&mut self) -> Arms {
        let template = self.template();
        let mut lets = Vec::new();
        let uses = [(); 2].map(|()| self.instance(&template, &mut lets));
        let mut matcher = self.matcher_using(&uses);
        matcher.overlapping = false;

        let [first, second] = uses.map(Pattern::Name);
        let narrowed = Pattern::Capture("v".to_owned(), self.body(1, &[]).into());
        let pair = *self.random.pick(&[Symbol::P, Symbol::C]);
        let special = [
            Pattern::Node(Symbol::C, None, vec![self.fixed_shape(2), Pattern::Any]),
            Pattern::Node(pair, None, vec![narrowed, Pattern::Variable("v".to_owned())]),
            Pattern::Node(pair, None, vec![first, Pattern::Any]),
            Pattern::Node(Symbol::F, None, vec![second]),
        ];
        let patterns = special.into_iter().chain([self.fixed_shape(3), self.fixed_shape(2)]);
        matcher.rules.splice(0..0, patterns.map(|pattern| Rule { pattern, guard: None }));

        for rule in &mut matcher.rules {
            self.add_variables(&mut rule.pattern);
            rule.guard = self.random.one_in(2).then(|| Guard::Lottery(self.random.bits() % 100));
        }
        matcher.lets.extend(lets);
        Arms { matcher, template, ordered: Vec::from_iter(self.random.one_in(2).then_some(0)) }
    }

    /// A body that uses both parameters, and at times itself.
    fn template(&mut self) -> Pattern {
        let mut names = PARAMETERS.map(str::to_owned).to_vec();
        names.extend(self.random.one_in(2).then(|| "u(a, b)".to_owned()));
        loop {
            let mut body = Pattern::Union(vec![self.body(2, &names), self.body(1, &names)]);
            let mut unused = names.clone();
            rename(&mut body, &mut |used| unused.retain(|name| name != used));
            if unused.is_empty() {
                return body;
            }
        }
    }

    /// It has no `B`. A `.B` around the use would replace that, and does not reach into a `let`.
    fn argument(&mut self, depth: usize) -> Pattern {
        loop {
            let mut argument = self.body(depth, &[]);
            if !argument.to_string().contains('B') {
                self.add_variables(&mut argument);
                return argument;
            }
        }
    }

    /// Adds to `lets` one use of `template`, and its arguments. Gives the name of that use.
    fn instance(&mut self, template: &Pattern, lets: &mut Vec<(String, Pattern)>) -> String {
        let arguments = [self.argument(0), self.argument(1)];
        let own = format!("u({}, {})", arguments[0], arguments[1]);
        let names = arguments.each_ref().map(|argument| format!("({argument})"));
        let mut body = template.clone();
        rename(&mut body, &mut |name| {
            let parameter = PARAMETERS.iter().position(|parameter| parameter == name);
            name.clone_from(parameter.map_or(&own, |at| &names[at]));
        });
        lets.extend(names.into_iter().zip(arguments));
        lets.push((own.clone(), body));
        own
    }
}
