//! Seeded patterns and matchers. All of them compile, though many draw warnings.

use super::{Alphabet, Arity, Guard, Matcher, Pattern, Random, Rule, Symbol, Test};

/// The optional parts of the language. Variadic children come with the alphabet's symbols.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub captures: bool,
    pub guards: bool,
    /// `&` and `!`.
    pub boolean: bool,
    pub tests: bool,
    /// Tests that a proof cannot see into.
    pub opaque_tests: bool,
}

impl Features {
    pub const ALL: Self =
        Self { captures: true, guards: true, boolean: true, tests: true, opaque_tests: true };
    /// All that a proof decides exactly.
    pub const LANGUAGES: Self =
        Self { captures: false, guards: false, opaque_tests: false, ..Self::ALL };
}

pub struct Generator {
    pub random: Random,
    pub alphabet: Alphabet,
    pub features: Features,
    /// What the names of `let`s start with, so that several matchers can share an invocation.
    pub prefix: String,
}

/// How a pattern got here from where a hole or a `let` was bound. Recursion through a capture,
/// `&` or `!` must pass under a symbol.
#[derive(Clone, Copy, PartialEq)]
enum Path {
    SameNode,
    Forbidden,
    UnderSymbol,
}

#[derive(Clone)]
struct Context {
    holes: Vec<(&'static str, Path)>,
    /// Each with whether it may capture.
    lets: Vec<(String, bool)>,
    path: Path,
    may_capture: bool,
}

impl Context {
    fn moved(&self, from: Path, to: Path) -> Self {
        let mut context = self.clone();
        let paths = context.holes.iter_mut().map(|hole| &mut hole.1).chain([&mut context.path]);
        paths.filter(|path| **path == from).for_each(|path| *path = to);
        context
    }

    fn sealed(&self) -> Self {
        self.moved(Path::SameNode, Path::Forbidden)
    }

    fn under_symbol(&self) -> Self {
        self.sealed().moved(Path::Forbidden, Path::UnderSymbol)
    }

    /// Inside `&` or `!`, where no outer hole may occur at any depth.
    fn operand(&self) -> Self {
        let mut context = self.sealed();
        context.holes.clear();
        context
    }

    fn with(&self, hole: &'static str) -> Self {
        let mut context = self.clone();
        context.holes.retain(|(name, _)| *name != hole);
        context.holes.push((hole, Path::SameNode));
        context
    }

    fn usable_holes(&self) -> Vec<&'static str> {
        self.holes.iter().filter(|hole| hole.1 != Path::Forbidden).map(|hole| hole.0).collect()
    }
}

fn capturing(lets: &[String]) -> impl Iterator<Item = (String, bool)> {
    lets.iter().map(|name| (name.clone(), true))
}

impl Generator {
    /// With [`Features::ALL`].
    pub fn new(seed: u64, alphabet: Alphabet) -> Self {
        Self {
            random: Random::new(seed),
            alphabet,
            features: Features::ALL,
            prefix: "t".to_owned(),
        }
    }

    /// Up to two `let`s and up to three rules.
    pub fn matcher(&mut self) -> Matcher {
        self.matcher_using(&[])
    }

    /// The same. Its patterns may also name the `given` ones, which may capture.
    pub(super) fn matcher_using(&mut self, given: &[String]) -> Matcher {
        let declared: Vec<(String, bool)> = (0..self.random.below(3))
            .map(|at| {
                (format!("{}{at}", self.prefix), self.features.captures && self.random.one_in(2))
            })
            .collect();
        let context = |path, may_capture| Context {
            holes: Vec::new(),
            lets: declared.iter().cloned().chain(capturing(given)).collect(),
            path,
            may_capture,
        };
        let mut matcher = Matcher { overlapping: self.random.one_in(4), ..Matcher::default() };
        for (name, may_capture) in &declared {
            let context = context(Path::SameNode, *may_capture);
            let members = vec![self.pattern(2, &context), self.pattern(1, &context)];
            matcher.lets.push((name.clone(), Pattern::Union(members)));
        }
        let may_guard = self.features.guards && self.random.one_in(3);
        for _ in 0..=self.random.below(3) {
            let context = context(Path::UnderSymbol, self.features.captures);
            let depth = 2 + self.random.below(3);
            let pattern = self.pattern(depth, &context);
            let is_guarded = may_guard && !self.random.one_in(3);
            let guard = is_guarded.then(|| Guard::Lottery(self.random.bits() % 100));
            matcher.rules.push(Rule { pattern, guard });
        }
        matcher
    }

    /// A pattern for the body of a `let`, which may name the `given` ones. All may capture.
    pub(super) fn body(&mut self, depth: usize, given: &[String]) -> Pattern {
        let lets = capturing(given).collect();
        let may_capture = self.features.captures;
        self.pattern(depth, &Context { holes: Vec::new(), lets, path: Path::SameNode, may_capture })
    }

    /// A rule without recursion or choices, with at most `depth` levels of symbols.
    pub fn fixed_shape(&mut self, depth: usize) -> Pattern {
        let fits = |symbol: &&Symbol| match symbol.arity() {
            Arity::Fixed(arity) => (arity == 0) == (depth <= 1),
            Arity::Variadic => false,
        };
        let symbol =
            **self.random.pick(&self.alphabet.symbols.iter().filter(fits).collect::<Vec<_>>());
        let child = |_| match self.random.below(8) {
            0 | 1 => Pattern::Any,
            2 if self.features.captures => Pattern::Capture(self.capture(), Pattern::Any.into()),
            3 => self.fixed_shape(1),
            _ => self.fixed_shape(depth - 1),
        };
        let children = (0..symbol.token(0, 0).children()).map(child).collect();
        Pattern::Node(symbol, self.test(symbol), children)
    }

    /// Turns most `_`s into `?v` or `?w`, and some payload tests into `?k`.
    pub fn add_variables(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Any if !self.random.one_in(4) => {
                *pattern = Pattern::Variable((*self.random.pick(&["v", "v", "w"])).to_owned());
            }
            Pattern::Node(symbol, test, parts) => {
                if symbol.has_payload() && self.random.one_in(2) {
                    *test = Some(Test::Variable("k".to_owned()));
                }
                parts.iter_mut().for_each(|part| self.add_variables(part));
            }
            Pattern::Union(parts) | Pattern::And(parts) | Pattern::Sequence(parts) => {
                parts.iter_mut().for_each(|part| self.add_variables(part));
            }
            Pattern::Contains(inner)
            | Pattern::Capture(_, inner)
            | Pattern::Iterate(inner, _)
            | Pattern::Repeat(inner, ..)
            | Pattern::Substitute(inner, ..) => self.add_variables(inner),
            // Nothing can be bound under `!`.
            _ => {}
        }
    }

    fn pattern(&mut self, depth: usize, context: &Context) -> Pattern {
        if context.may_capture && self.random.one_in(4) {
            let plain = Context { may_capture: depth > 0, ..context.sealed() };
            return Pattern::Capture(
                self.capture(),
                self.pattern(depth.saturating_sub(1), &plain).into(),
            );
        }
        let Some(below) = depth.checked_sub(1) else { return self.leaf(context) };
        match self.random.below(16) {
            0..=2 => Pattern::Union(self.several(|this| this.pattern(below, context))),
            3 if self.features.boolean => {
                Pattern::And(vec![self.operand(below, context), self.operand(below, context)])
            }
            4 if self.features.boolean => {
                let context = Context { may_capture: false, ..context.clone() };
                Pattern::Not(self.operand(below, &context).into())
            }
            5 => Pattern::Contains(self.pattern(below, context).into()),
            6..=8 => {
                let hole = *self.random.pick(&["'x", "'y", "B"]);
                let mut body = self.pattern(below.max(1), &context.with(hole));
                if !self.random.one_in(3) {
                    body = Pattern::Iterate(body.into(), hole.to_owned());
                    let is_bound = context.holes.iter().any(|known| known.0 == hole);
                    let may_stay =
                        context.usable_holes().contains(&hole) || (hole == "B" && !is_bound);
                    if may_stay && self.random.one_in(2) {
                        return body;
                    }
                }
                Pattern::Substitute(
                    body.into(),
                    hole.to_owned(),
                    self.pattern(below / 2, context).into(),
                )
            }
            _ => self.node(below, &context.under_symbol()),
        }
    }

    /// A `B` that stands for a hole outside cannot occur in the operand, so it is bound again.
    fn operand(&mut self, depth: usize, context: &Context) -> Pattern {
        if context.holes.iter().all(|hole| hole.0 != "B") {
            return self.pattern(depth, &context.operand());
        }
        let body = self.pattern(depth, &context.operand().with("B"));
        Pattern::Substitute(body.into(), "B".to_owned(), Pattern::Any.into())
    }

    fn several(&mut self, mut part: impl FnMut(&mut Self) -> Pattern) -> Vec<Pattern> {
        (0..2 + usize::from(self.random.one_in(4))).map(|_| part(self)).collect()
    }

    fn capture(&mut self) -> String {
        (*self.random.pick(&["x", "y", "z"])).to_owned()
    }

    fn leaf(&mut self, context: &Context) -> Pattern {
        let holes = context.usable_holes();
        if !holes.is_empty() && !self.random.one_in(3) {
            return match *self.random.pick(&holes) {
                "B" => Pattern::Node(Symbol::B, None, Vec::new()),
                hole => Pattern::Hole(hole.to_owned()),
            };
        }
        let is_usable = |it: &&(String, bool)| {
            context.path != Path::Forbidden && (context.may_capture || !it.1)
        };
        let lets: Vec<_> = context.lets.iter().filter(is_usable).collect();
        if !lets.is_empty() && self.random.one_in(3) {
            return Pattern::Name(self.random.pick(&lets).0.clone());
        }
        let symbol = *self.random.pick(&[Symbol::A, Symbol::A, Symbol::B, Symbol::K]);
        let is_hole = context.holes.iter().any(|hole| hole.0 == symbol.name());
        if is_hole || !self.alphabet.symbols.contains(&symbol) || self.random.one_in(3) {
            return Pattern::Any;
        }
        Pattern::Node(symbol, self.test(symbol), Vec::new())
    }

    fn node(&mut self, depth: usize, context: &Context) -> Pattern {
        let inner = self.alphabet.symbols.iter().filter(|symbol| symbol.arity() != Arity::Fixed(0));
        let symbol = **self.random.pick(&inner.collect::<Vec<_>>());
        let children = match symbol.arity() {
            Arity::Fixed(arity) => {
                let mut children: Vec<Pattern> =
                    (0..arity).map(|_| self.child(depth, context)).collect();
                if self.random.one_in(10) {
                    children[self.random.below(arity)] = Pattern::Rest;
                }
                children
            }
            Arity::Variadic => {
                (0..self.random.below(4)).map(|_| self.row(depth, 2, context)).collect()
            }
        };
        Pattern::Node(symbol, self.test(symbol), children)
    }

    fn child(&mut self, depth: usize, context: &Context) -> Pattern {
        let depth = self.random.below(depth + 1);
        self.pattern(depth, context)
    }

    /// A regular expression over children.
    fn row(&mut self, depth: usize, nesting: usize, context: &Context) -> Pattern {
        let Some(nesting) = nesting.checked_sub(1) else { return self.child(depth / 2, context) };
        match self.random.below(12) {
            0 => Pattern::Rest,
            1 => Pattern::Sequence(self.several(|this| this.row(depth, nesting, context))),
            2 => Pattern::Union(self.several(|this| this.row(depth, nesting, context))),
            3 if context.may_capture => {
                Pattern::Capture(self.capture(), self.row(depth, nesting + 1, context).into())
            }
            4..=7 => {
                let bounds = [
                    (0, None),
                    (0, None),
                    (1, None),
                    (0, Some(1)),
                    (1, Some(2)),
                    (2, None),
                    (0, Some(2)),
                ];
                let (min, max) = *self.random.pick(&bounds);
                let nesting = nesting + usize::from(self.random.one_in(3));
                Pattern::Repeat(self.row(depth, nesting, context).into(), min, max)
            }
            _ => self.child(depth, context),
        }
    }

    fn test(&mut self, symbol: Symbol) -> Option<Test> {
        if !symbol.has_payload() || !self.features.tests || self.random.one_in(4) {
            return None;
        }
        let (first, second) = (self.payload(), self.payload());
        Some(match self.random.below(4) {
            0 if self.features.opaque_tests => Test::MultipleOf(*self.random.pick(&[2, 3])),
            1 => Test::Range(first.min(second), first.max(second)),
            2 if first != second => Test::OneOf(vec![first, second]),
            _ => Test::OneOf(vec![first]),
        })
    }

    /// From -1 to 2.
    pub fn payload(&mut self) -> i8 {
        *self.random.pick(&[-1, 0, 1, 2])
    }
}
