//! Matches a pattern against a tree from the top, trying everything in order of preference.

use std::collections::HashMap;
use std::ptr;
use std::rc::Rc;

use super::{Pattern, Symbol, Test, Tree};

/// A capture's name and its node.
pub type Binding<'a> = (&'a str, &'a Tree);

/// One way to match: how many siblings it takes, and what it binds.
type Way<'a> = (usize, Vec<Binding<'a>>);

/// The arguments of [`Interpreter::repeat`], and the limit.
type Repetition<'a> = (*const Pattern, (usize, Option<usize>), Vec<&'a str>, *const [Tree], usize);

/// The holes that are in scope, innermost first.
#[derive(Clone, Default)]
pub(super) struct Scope<'a>(Option<Rc<(&'a str, &'a Pattern, Scope<'a>)>>);

impl<'a> Scope<'a> {
    /// Adds `hole`, which stands for `filler` read in this scope.
    pub(super) fn with(&self, hole: &'a str, filler: &'a Pattern) -> Self {
        Scope(Some(Rc::new((hole, filler, self.clone()))))
    }

    pub(super) fn filler(&self, hole: &str) -> Option<(&'a Pattern, Scope<'a>)> {
        let (name, filler, outer) = self.0.as_deref()?;
        if *name == hole { Some((filler, outer.clone())) } else { outer.filler(hole) }
    }
}

pub struct Interpreter<'a> {
    lets: &'a [(String, Pattern)],
    /// How many ways are kept of each length. Those after them cannot change the first results.
    limit: usize,
    /// The patterns being tried at the current node. Meeting one again adds nothing to a least set.
    trying: Vec<*const Pattern>,
    /// Scoping is lexical, so a pattern's address settles what it means.
    known: HashMap<(*const Pattern, *const Tree, usize), Vec<Way<'a>>>,
    repeated: HashMap<Repetition<'a>, Vec<Way<'a>>>,
}

impl<'a> Interpreter<'a> {
    pub fn new(lets: &'a [(String, Pattern)]) -> Self {
        Self { lets, limit: 1, trying: Vec::new(), known: HashMap::new(), repeated: HashMap::new() }
    }

    pub fn matches(&mut self, pattern: &'a Pattern, tree: &'a Tree) -> bool {
        !self.bindings(pattern, tree, 1).is_empty()
    }

    /// The first `limit` different ways to bind the captures, the preferred one first.
    pub fn bindings(
        &mut self,
        pattern: &'a Pattern,
        tree: &'a Tree,
        limit: usize,
    ) -> Vec<Vec<Binding<'a>>> {
        self.limit = limit;
        self.child(pattern, &Scope::default(), tree).into_iter().map(|(_, bound)| bound).collect()
    }

    /// Starts on a node afresh.
    fn child(&mut self, pattern: &'a Pattern, scope: &Scope<'a>, tree: &'a Tree) -> Vec<Way<'a>> {
        let key = (ptr::from_ref(pattern), ptr::from_ref(tree), self.limit);
        if !self.known.contains_key(&key) {
            let outer = std::mem::take(&mut self.trying);
            let ways = self.tree(pattern, scope, tree);
            self.trying = outer;
            self.known.insert(key, ways);
        }
        self.known[&key].clone()
    }

    fn tree(&mut self, pattern: &'a Pattern, scope: &Scope<'a>, tree: &'a Tree) -> Vec<Way<'a>> {
        if self.trying.contains(&ptr::from_ref(pattern)) {
            return Vec::new();
        }
        self.trying.push(pattern);
        let ways = match pattern {
            Pattern::Any => only_if(true),
            Pattern::Variable(name) => bind(&[name], tree, only_if(true)),
            Pattern::Hole(hole) => self.hole(hole, scope, tree),
            Pattern::Node(symbol, None, _) if scope.filler(symbol.name()).is_some() => {
                self.hole(symbol.name(), scope, tree)
            }
            Pattern::Node(symbol, test, parts) => {
                let passes = |payload| test.as_ref().is_none_or(|test| test.passes(payload));
                let mut ways = Vec::new();
                if tree.symbol() == *symbol && tree.token.payload().is_none_or(passes) {
                    ways = self.concat(parts.iter(), scope, &[], &tree.children);
                    if *symbol == Symbol::C {
                        ways.extend(self.concat(parts.iter().rev(), scope, &[], &tree.children));
                    }
                }
                let complete = ways.into_iter().filter(|(taken, _)| *taken == tree.children.len());
                let ways = complete.map(|(_, bound)| (1, bound)).collect();
                match test {
                    Some(Test::Variable(name)) => bind(&[name], tree, ways),
                    _ => ways,
                }
            }
            Pattern::Name(name) => {
                let (_, body) = self.lets.iter().find(|(known, _)| known == name).expect(name);
                self.tree(body, &Scope::default(), tree)
            }
            Pattern::Union(members) => {
                members.iter().flat_map(|member| self.tree(member, scope, tree)).collect()
            }
            Pattern::And(parts) => parts.iter().fold(only_if(true), |ways, part| {
                let both = self.then(ways, |this, _| this.tree(part, scope, tree));
                both.into_iter().map(|(_, bound)| (1, bound)).collect()
            }),
            Pattern::Not(inner) => only_if(self.child(inner, scope, tree).is_empty()),
            Pattern::Contains(inner) => {
                let mut ways = self.tree(inner, scope, tree);
                ways.extend(
                    tree.children.iter().flat_map(|child| self.child(pattern, scope, child)),
                );
                ways
            }
            Pattern::Capture(name, inner) => bind(&[name], tree, self.tree(inner, scope, tree)),
            Pattern::Substitute(body, hole, with) => self.tree(body, &scope.with(hole, with), tree),
            Pattern::Iterate(body, hole) => {
                let mut ways = self.tree(body, &scope.with(hole, pattern), tree);
                ways.extend(self.hole(hole, scope, tree));
                ways
            }
            Pattern::Rest | Pattern::Sequence(_) | Pattern::Repeat(..) => {
                panic!("`{pattern}` is not one tree")
            }
        };
        self.trying.pop();
        self.best(ways)
    }

    /// A symbol that nothing replaces is an ordinary leaf.
    fn hole(&mut self, hole: &str, scope: &Scope<'a>, tree: &'a Tree) -> Vec<Way<'a>> {
        match scope.filler(hole) {
            Some((filler, scope)) => self.tree(filler, &scope, tree),
            None => only_if(Symbol::named(hole).expect("a filled hole") == tree.symbol()),
        }
    }

    /// The ways to take some first trees of `row`, each of which is also bound to `names`.
    fn siblings(
        &mut self,
        pattern: &'a Pattern,
        scope: &Scope<'a>,
        names: &[&'a str],
        row: &'a [Tree],
    ) -> Vec<Way<'a>> {
        let ways = match pattern {
            _ if pattern.is_one_tree() => match row.first() {
                Some(first) => bind(names, first, self.child(pattern, scope, first)),
                None => Vec::new(),
            },
            Pattern::Sequence(parts) => self.concat(parts.iter(), scope, names, row),
            Pattern::Union(members) => {
                members.iter().flat_map(|member| self.siblings(member, scope, names, row)).collect()
            }
            Pattern::Capture(name, inner) => {
                self.siblings(inner, scope, &[names, &[name]].concat(), row)
            }
            Pattern::Substitute(body, hole, with) => {
                self.siblings(body, &scope.with(hole, with), names, row)
            }
            Pattern::Repeat(body, min, max) => self.repeat(body, (*min, *max), scope, names, row),
            _ => self.repeat(&Pattern::Any, (0, None), scope, names, row),
        };
        self.best(ways)
    }

    fn concat(
        &mut self,
        parts: impl Iterator<Item = &'a Pattern>,
        scope: &Scope<'a>,
        names: &[&'a str],
        row: &'a [Tree],
    ) -> Vec<Way<'a>> {
        parts.fold(vec![(0, Vec::new())], |ways, part| {
            self.then(ways, |this, taken| this.siblings(part, scope, names, &row[taken..]))
        })
    }

    /// One more round is preferred to stopping. A round that is not required takes a child.
    fn repeat(
        &mut self,
        body: &'a Pattern,
        (min, max): (usize, Option<usize>),
        scope: &Scope<'a>,
        names: &[&'a str],
        row: &'a [Tree],
    ) -> Vec<Way<'a>> {
        let key = (ptr::from_ref(body), (min, max), names.to_vec(), ptr::from_ref(row), self.limit);
        if let Some(known) = self.repeated.get(&key) {
            return known.clone();
        }
        let mut round = Vec::new();
        if max != Some(0) {
            round = self.siblings(body, scope, names, row);
            round.retain(|(taken, _)| min > 0 || *taken > 0);
        }
        let later = (min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
        let mut ways =
            self.then(round, |this, taken| this.repeat(body, later, scope, names, &row[taken..]));
        ways.extend((min == 0).then(|| (0, Vec::new())));
        self.repeated.insert(key, ways.clone());
        ways
    }

    /// Continues each of `ways` in each way that `next` gives for the number of trees taken.
    fn then(
        &mut self,
        ways: Vec<Way<'a>>,
        mut next: impl FnMut(&mut Self, usize) -> Vec<Way<'a>>,
    ) -> Vec<Way<'a>> {
        let (mut sequels, mut joined) = (HashMap::new(), Vec::new());
        for (taken, bound) in ways {
            for (more, later) in sequels.entry(taken).or_insert_with(|| next(self, taken)).iter() {
                joined.push((taken + more, [&bound[..], later].concat()));
            }
        }
        self.best(joined)
    }

    fn best(&self, ways: Vec<Way<'a>>) -> Vec<Way<'a>> {
        let same = |a: &[Binding], b: &[Binding]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && ptr::eq(a.1, b.1))
        };
        let mut kept: Vec<Way<'a>> = Vec::new();
        for way in ways {
            let mut rivals = kept.iter().filter(|rival| rival.0 == way.0);
            if rivals.clone().count() < self.limit && !rivals.any(|rival| same(&rival.1, &way.1)) {
                kept.push(way);
            }
        }
        kept
    }
}

fn only_if<'a>(fits: bool) -> Vec<Way<'a>> {
    Vec::from_iter(fits.then(|| (1, Vec::new())))
}

fn bind<'a>(names: &[&'a str], tree: &'a Tree, mut ways: Vec<Way<'a>>) -> Vec<Way<'a>> {
    for (_, bound) in &mut ways {
        bound.splice(0..0, names.iter().map(|name| (*name, tree)));
    }
    ways
}
