//! Rules with guards, and what every call of their matcher should give.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rte_runtime::{Error, ErrorKind};

use super::{Alphabet, Binding, Interpreter, Pattern, Random, Test, Token, Tree};

/// An error's kind and position.
pub type Fault = (ErrorKind, usize);

/// Whether one variable may stand for both nodes.
pub(super) type Same = fn(&Tree, &Tree) -> bool;

#[derive(Clone, Debug, Default)]
pub struct Matcher {
    pub lets: Vec<(String, Pattern)>,
    /// They are named `R0`, `R1` and so on.
    pub rules: Vec<Rule>,
    pub overlapping: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pattern: Pattern,
    pub guard: Option<Guard>,
}

#[derive(Clone, Debug)]
pub enum Guard {
    /// The two captures hold equal trees.
    Equal(String, String),
    /// Passes about half of all bindings, by a hash of this number and the captured trees.
    Lottery(u64),
}

/// One match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub rule: usize,
    pub range: Range<usize>,
    /// The nodes of each name that is bound to any.
    pub captures: BTreeMap<String, Vec<Range<usize>>>,
}

/// The results of a matcher's calls on one input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub classify: Result<Option<usize>, Fault>,
    pub count: Result<usize, Fault>,
    /// What `find_iter` gives before `fault`.
    pub matches: Vec<Found>,
    pub fault: Option<Fault>,
}

impl Found {
    pub fn new(rule: usize, range: Range<usize>, captures: Vec<(&str, Vec<Range<usize>>)>) -> Self {
        let bound = captures.into_iter().filter(|(_, nodes)| !nodes.is_empty());
        Self {
            rule,
            range,
            captures: bound.map(|(name, nodes)| (name.to_owned(), nodes)).collect(),
        }
    }
}

impl Outcome {
    /// From the results of real calls.
    pub fn new(
        classify: Result<Option<usize>, Error>,
        count: Result<usize, Error>,
        items: impl Iterator<Item = Result<Found, Error>>,
    ) -> Self {
        let fault = |error: Error| (error.kind(), error.position());
        let (classify, count) = (classify.map_err(fault), count.map_err(fault));
        let mut outcome = Self { classify, count, matches: Vec::new(), fault: None };
        for item in items {
            assert_eq!(outcome.fault, None, "an item follows the error");
            match item {
                Ok(found) => outcome.matches.push(found),
                Err(error) => outcome.fault = Some(fault(error)),
            }
        }
        outcome
    }
}

impl Guard {
    /// `captures` has the tokens of each node of each name, in the order of
    /// [`Matcher::captures`]. The verdict is the same in every notation.
    pub fn passes(&self, captures: &[(&str, Vec<Vec<Token>>)]) -> bool {
        let nodes =
            |wanted: &str| captures.iter().find(|(name, _)| *name == wanted).map(|it| &it.1);
        let weight = |token: &Token| {
            token.symbol().map_or(0, |symbol| 1 + symbol as u64 * 256)
                + u64::from(token.payload().map_or(0, i8::cast_unsigned))
        };
        match self {
            Guard::Equal(left, right) => nodes(left) == nodes(right),
            Guard::Lottery(salt) => {
                let mix = |hash: u64, value: u64| Random::new(hash ^ value).bits();
                let name = |hash, (_, nodes): &(_, Vec<Vec<Token>>)| {
                    nodes.iter().map(|node| node.iter().map(weight).sum()).fold(mix(hash, 0), mix)
                };
                captures.iter().fold(mix(*salt, 0), name) % 2 == 0
            }
        }
    }
}

impl Matcher {
    /// The matcher of one rule.
    pub fn of(lets: &[(String, Pattern)], pattern: Pattern) -> Self {
        Self { lets: lets.to_vec(), rules: vec![Rule { pattern, guard: None }], overlapping: false }
    }

    pub fn is_guarded(&self) -> bool {
        self.rules.iter().any(|rule| rule.guard.is_some())
    }

    /// The names that a rule can bind, in alphabetical order.
    pub fn captures<'a>(&'a self, rule: &'a Rule) -> Vec<&'a str> {
        let nodes = self.names(rule).into_iter().filter(|(_, is_payload)| !is_payload);
        nodes.map(|(name, _)| name).collect()
    }

    /// The same with its variables for payloads. Each name comes with whether it is one of those.
    pub fn names<'a>(&'a self, rule: &'a Rule) -> Vec<(&'a str, bool)> {
        fn mentions(pattern: &Pattern, hole: &str) -> bool {
            match pattern {
                Pattern::Hole(name) => name == hole,
                Pattern::Node(symbol, ..) if symbol.name() == hole => true,
                Pattern::Iterate(_, inner) if inner == hole => true,
                Pattern::Substitute(body, inner, with) => {
                    (inner != hole && mentions(body, hole))
                        || (mentions(body, inner) && mentions(with, hole))
                }
                _ => pattern.parts().into_iter().any(|part| mentions(part, hole)),
            }
        }
        let (mut pending, mut seen, mut names) = (vec![&rule.pattern], Vec::new(), BTreeSet::new());
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Substitute(body, hole, _) if !mentions(body, hole) => pending.push(body),
                Pattern::Name(name) if !seen.contains(&name) => {
                    seen.push(name);
                    pending.extend(self.lets.iter().filter(|it| it.0 == *name).map(|it| &it.1));
                }
                Pattern::Capture(name, inner) => {
                    names.insert((name.as_str(), false));
                    pending.push(inner);
                }
                Pattern::Variable(name) => drop(names.insert((name.as_str(), false))),
                Pattern::Node(_, Some(Test::Variable(name)), parts) => {
                    names.insert((name.as_str(), true));
                    pending.extend(parts);
                }
                _ => pending.extend(pattern.parts()),
            }
        }
        names.into_iter().collect()
    }

    /// Its `let`s, one a line.
    pub fn lets_source(&self) -> String {
        self.lets.iter().map(|(name, body)| format!("let {name} = {body};\n")).collect()
    }

    /// Its `let`s and its item, with warnings off.
    pub fn source(&self, name: &str) -> String {
        self.source_with("", name)
    }

    /// As [`source`](Self::source), with more `attributes`. A guard calls `tokens`, which turns a
    /// capture of any type into the tokens of its nodes.
    pub fn source_with(&self, attributes: &str, name: &str) -> String {
        let overlapping = if self.overlapping { "#[overlapping] " } else { "" };
        let mut text = self.lets_source().replace("let ", "#[allow(warnings)] let ");
        text += &format!("#[allow(warnings)] {overlapping}{attributes} matcher {name} {{\n");
        for (index, rule) in self.rules.iter().enumerate() {
            let guard = match &rule.guard {
                None => String::new(),
                Some(Guard::Equal(left, right)) => format!(" if tokens({left}) == tokens({right})"),
                Some(Guard::Lottery(salt)) => {
                    let pair = |name| format!("(\"{name}\", tokens({name}))");
                    let captures: Vec<String> = self.captures(rule).into_iter().map(pair).collect();
                    format!(" if Guard::Lottery({salt}).passes(&[{}])", captures.join(", "))
                }
            };
            text += &format!("    R{index} = {}{guard};\n", rule.pattern);
        }
        text + "}\n"
    }

    pub fn outcome(&self, alphabet: &Alphabet, tokens: &[Token]) -> Outcome {
        let (reading, mut interpreter) = (alphabet.read(tokens), Interpreter::new(&self.lets));
        let (mut matches, mut count, mut last) = (Vec::new(), 0, None);
        for node in reading.trees.iter().flat_map(Tree::nodes) {
            let fired = self.rules.iter().enumerate().filter_map(|(index, rule)| {
                let mut captures: BTreeMap<String, Vec<Range<usize>>> = BTreeMap::new();
                let (bound, names) =
                    (self.fire(rule, node, tokens, &mut interpreter)?, self.captures(rule));
                for (name, node) in bound.into_iter().filter(|(name, _)| names.contains(name)) {
                    captures.entry(name.to_owned()).or_default().push(node.range.clone());
                }
                Some(Found { rule: index, range: node.range.clone(), captures })
            });
            let fired: Vec<Found> =
                fired.take(if self.overlapping { usize::MAX } else { 1 }).collect();
            last = fired.first().map(|found| found.rule);
            count += usize::from(last.is_some());
            matches.extend(fired);
        }
        let (classify, fault) = (reading.one_tree().map(|_| last), reading.fault);
        Outcome { classify, count: fault.map_or(Ok(count), Err), matches, fault }
    }

    /// `None` if a variable is bound to things that differ. Otherwise each keeps its first node.
    fn unify<'a>(
        &self,
        rule: &Rule,
        mut bound: Vec<Binding<'a>>,
        same: Same,
    ) -> Option<Vec<Binding<'a>>> {
        let mut pending: Vec<&Pattern> = self.lets.iter().map(|(_, body)| body).collect();
        pending.push(&rule.pattern);
        while let Some(pattern) = pending.pop() {
            pending.extend(pattern.parts());
            let (name, is_payload) = match pattern {
                Pattern::Variable(name) => (name, false),
                Pattern::Node(_, Some(Test::Variable(name)), _) => (name, true),
                _ => continue,
            };
            let (own, others): (Vec<_>, _) = bound.into_iter().partition(|it| it.0 == name);
            let are_equal = |pair: &[Binding<'_>]| match is_payload {
                true => pair[0].1.token.payload() == pair[1].1.token.payload(),
                false => same(pair[0].1, pair[1].1),
            };
            if !own.windows(2).all(are_equal) {
                return None;
            }
            bound = others;
            bound.extend(own.first());
        }
        Some(bound)
    }

    /// The first bindings of `rule` at `node` that its guard allows.
    fn fire<'a>(
        &'a self,
        rule: &'a Rule,
        node: &'a Tree,
        tokens: &[Token],
        interpreter: &mut Interpreter<'a>,
    ) -> Option<Vec<Binding<'a>>> {
        let passes = |bound: &[Binding]| {
            let nodes = |name: &'a str| {
                let named = bound.iter().filter(|binding| binding.0 == name);
                (name, named.map(|(_, node)| tokens[node.range.clone()].to_vec()).collect())
            };
            let captures = || self.captures(rule).into_iter().map(nodes).collect::<Vec<_>>();
            rule.guard.as_ref().is_none_or(|guard| guard.passes(&captures()))
        };
        self.first_way(rule, node, interpreter, Tree::eq, passes)
    }

    /// The first bindings of `rule` at `node` in which each variable's nodes are the `same`, and
    /// that `passes` allows.
    pub(super) fn first_way<'a>(
        &self,
        rule: &'a Rule,
        node: &'a Tree,
        interpreter: &mut Interpreter<'a>,
        same: Same,
        passes: impl Fn(&[Binding<'a>]) -> bool,
    ) -> Option<Vec<Binding<'a>>> {
        let mut limit = 1;
        loop {
            let ways = interpreter.bindings(&rule.pattern, node, limit);
            let (are_all, passed) = (
                ways.len() < limit,
                ways.into_iter()
                    .filter_map(|way| self.unify(rule, way, same))
                    .find(|way| passes(way)),
            );
            if are_all || passed.is_some() {
                return passed;
            }
            limit *= 4;
        }
    }
}
