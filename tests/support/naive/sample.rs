//! Seeded inputs: members of a pattern, near misses, and streams with faults.

use super::interpret::Scope;
use super::{Arity, Generator, Matcher, Pattern, Symbol, Token, Tree};

/// What a sample may still spend, and the `let`s that it can refer to.
struct Draft<'a> {
    lets: &'a [(String, Pattern)],
    fuel: usize,
}

impl Generator {
    /// Any tree of at most this depth.
    pub fn tree(&mut self, depth: usize) -> Tree {
        let wants_leaf = depth == 0 || self.random.one_in(3);
        let fits = |symbol: &&Symbol| (symbol.arity() == Arity::Fixed(0)) == wants_leaf;
        let symbol =
            **self.random.pick(&self.alphabet.symbols.iter().filter(fits).collect::<Vec<_>>());
        let children = match symbol.arity() {
            Arity::Fixed(arity) => arity,
            Arity::Variadic => self.random.below(4),
        };
        let children = (0..children).map(|_| self.tree(depth - 1)).collect();
        Tree::new(symbol, self.payload(), children)
    }

    /// A tree that follows `pattern`, so that it is a member unless `&`, `!` or endless recursion
    /// stand in the way.
    pub fn member(&mut self, lets: &[(String, Pattern)], pattern: &Pattern) -> Tree {
        self.follow(pattern, &Scope::default(), &mut Draft { lets, fuel: 40 }).remove(0)
    }

    /// `tree` with one node changed.
    pub fn near_miss(&mut self, mut tree: Tree) -> Tree {
        let (symbol, count) = (tree.symbol(), tree.children.len());
        if !self.random.one_in(tree.size()) {
            let at = self.random.below(count);
            let child = self.near_miss(tree.children.remove(at));
            tree.children.insert(at, child);
            return tree;
        }
        let mut children = tree.children;
        let is_variadic = symbol.arity() == Arity::Variadic;
        match self.random.below(4) {
            0 if count > 0 && is_variadic => drop(children.remove(self.random.below(count))),
            1 if is_variadic => children.insert(self.random.below(count + 1), self.tree(0)),
            0 | 1 if count > 1 => children.rotate_left(1),
            2 if count > 0 => return children.swap_remove(self.random.below(count)),
            3 if symbol.has_payload() => {}
            _ => return self.tree(1),
        }
        Tree::new(symbol, self.payload(), children)
    }

    /// A member of one of the rules, a near miss, or now and then any tree.
    pub fn input(&mut self, matcher: &Matcher) -> Tree {
        let rule = self.random.pick(&matcher.rules);
        let member = self.member(&matcher.lets, &rule.pattern);
        match self.random.below(8) {
            0 => self.tree(3),
            1..=3 => self.near_miss(member),
            _ => member,
        }
    }

    /// The tokens of one [`input`](Self::input) as a rule, but at times of several or of none, and
    /// at times damaged.
    pub fn stream(&mut self, matcher: &Matcher) -> Vec<Token> {
        let count = if self.random.one_in(6) { self.random.below(4) } else { 1 };
        let trees: Vec<Tree> = (0..count).map(|_| self.input(matcher)).collect();
        let mut tokens = self.alphabet.write(&trees);
        while self.random.one_in(5) {
            self.damage(&mut tokens);
        }
        tokens
    }

    /// Drops a token or the end, or inserts a token.
    pub fn damage(&mut self, tokens: &mut Vec<Token>) {
        let at = self.random.below(tokens.len() + 1);
        let odd =
            [Token::Junk, Token::Bar, Token::Bar, Token::V(usize::MAX), Token::L(1), Token::T];
        match self.random.below(4) {
            0 if at < tokens.len() => drop(tokens.remove(at)),
            1 => tokens.truncate(at),
            2 => tokens.insert(at, self.tree(1).token),
            _ => tokens.insert(at, *self.random.pick(&odd)),
        }
    }

    /// A row of trees; one, where `pattern` is one tree.
    fn follow<'a>(
        &mut self,
        pattern: &'a Pattern,
        scope: &Scope<'a>,
        draft: &mut Draft<'a>,
    ) -> Vec<Tree> {
        let Some(fuel) = draft.fuel.checked_sub(1) else { return vec![self.tree(0)] };
        draft.fuel = fuel;
        match pattern {
            Pattern::Any | Pattern::Variable(_) | Pattern::Not(_) => {
                vec![self.tree(usize::from(fuel % 3 == 0))]
            }
            Pattern::Hole(hole) => self.fill(hole, scope, draft),
            Pattern::Node(symbol, None, _) if scope.filler(symbol.name()).is_some() => {
                self.fill(symbol.name(), scope, draft)
            }
            Pattern::Node(symbol, test, parts) => {
                let mut children = Vec::new();
                for part in parts {
                    children.extend(match (symbol.arity(), part) {
                        (Arity::Fixed(arity), Pattern::Rest) => {
                            (parts.len()..=arity).map(|_| self.tree(0)).collect()
                        }
                        _ => self.follow(part, scope, draft),
                    });
                }
                if *symbol == Symbol::C && self.random.one_in(2) {
                    children.reverse();
                }
                let passes = |payload: &i8| test.as_ref().is_none_or(|test| test.passes(*payload));
                let payloads: Vec<i8> = (-2..=6).filter(passes).collect();
                let payload = if payloads.is_empty() { 0 } else { *self.random.pick(&payloads) };
                vec![Tree::new(*symbol, payload, children)]
            }
            Pattern::Name(name) => {
                let (_, body) = draft.lets.iter().find(|(known, _)| known == name).expect(name);
                self.follow(body, &Scope::default(), draft)
            }
            Pattern::Union(parts) | Pattern::And(parts) => {
                let part = self.random.pick(parts);
                self.follow(part, scope, draft)
            }
            Pattern::Contains(inner) => {
                let mut outer = self.tree(1);
                if outer.children.is_empty() {
                    return self.follow(inner, scope, draft);
                }
                let at = self.random.below(outer.children.len());
                outer.children[at] = self.follow(pattern, scope, draft).remove(0);
                vec![outer]
            }
            Pattern::Capture(_, inner) => self.follow(inner, scope, draft),
            Pattern::Substitute(body, hole, with) => {
                self.follow(body, &scope.with(hole, with), draft)
            }
            Pattern::Iterate(_, hole) if fuel < 20 || self.random.one_in(3) => {
                self.fill(hole, scope, draft)
            }
            Pattern::Iterate(body, hole) => self.follow(body, &scope.with(hole, pattern), draft),
            Pattern::Rest => (0..self.random.below(3)).map(|_| self.tree(0)).collect(),
            Pattern::Sequence(parts) => {
                parts.iter().flat_map(|part| self.follow(part, scope, draft)).collect()
            }
            Pattern::Repeat(body, min, max) => {
                let rounds = (min + self.random.below(3)).min(max.unwrap_or(usize::MAX));
                (0..rounds).flat_map(|_| self.follow(body, scope, draft)).collect()
            }
        }
    }

    fn fill<'a>(&mut self, hole: &str, scope: &Scope<'a>, draft: &mut Draft<'a>) -> Vec<Tree> {
        match scope.filler(hole) {
            Some((filler, scope)) => self.follow(filler, &scope, draft),
            None => vec![Tree::new(Symbol::named(hole).expect("a filled hole"), 0, Vec::new())],
        }
    }
}
