//! The syntax tree. It keeps what was written, Rust fragments included, and resolves nothing.

use std::fmt;

use proc_macro2::{Ident, Span, TokenStream};

use super::hygiene::Hygiene;
use crate::diagnostic::{Lint, Site};
use crate::util::ids;
use crate::util::integer::Integer;

ids! {
    /// An index into [`Module::tests`].
    TestId;
}

#[derive(Clone, Debug)]
pub struct Name {
    pub ident: Ident,
    /// Without `r#`. A hole's starts with `'`.
    pub text: String,
    pub site: Site,
}

#[derive(Default)]
pub struct Module {
    pub alphabet: Option<Alphabet>,
    pub lets: Vec<Let>,
    pub matchers: Vec<Matcher>,
    pub selectors: Vec<Selector>,
    pub grammars: Vec<Grammar>,
    pub assertions: Vec<Assertion>,
    pub tests: Vec<Test>,
}

impl Module {
    /// The headers of the items that become Rust types.
    pub fn headers(&self) -> impl Iterator<Item = &Header> {
        let matchers = self.matchers.iter().map(|item| &item.header);
        let selectors = self.selectors.iter().map(|item| &item.header);
        matchers.chain(selectors).chain(self.grammars.iter().map(|item| &item.header))
    }

    /// Whether some items read graphs, and none reads trees from a slice.
    pub fn reads_only_graphs(&self) -> bool {
        let matchers = self.matchers.iter().map(|item| &item.parameters);
        let mut lists =
            matchers.chain(self.selectors.iter().map(|item| &item.body.context)).peekable();
        lists.peek().is_some() && lists.all(|parameters| graph_parameter(parameters).is_some())
    }

    /// Whether another of those items has this name first.
    pub fn is_redefinition(&self, name: &Name) -> bool {
        let first = self.headers().find(|header| header.name.text == name.text);
        first.is_some_and(|first| first.name.site != name.site)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Postfix,
    Prefix,
    PostfixBar,
    PrefixBar,
}

pub struct Alphabet {
    pub site: Site,
    /// Only the `rte` command does without it.
    pub token_type: Option<TokenStream>,
    pub generics: Vec<Generic>,
    /// The attribute `#[exhaustive]`.
    pub exhaustive: Option<Site>,
    pub notation: Notation,
    pub entries: Vec<Entry>,
}

/// One parameter between `<` and `>`.
pub struct Generic {
    /// A lifetime's has no `'`.
    pub name: Ident,
    pub kind: GenericKind,
    /// As written, with its bounds.
    pub declaration: TokenStream,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GenericKind {
    Lifetime,
    Type,
    Const,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Fixed(usize),
    /// The token says how many children it has.
    Counted,
    /// The children run up to a bar.
    Barred,
    Bar,
    /// A terminal of a grammar.
    Terminal,
    /// The entry has a syntax error, so nothing more is said about its uses.
    Invalid,
}

pub struct Entry {
    pub name: Name,
    pub arity: Arity,
    /// The expression of a counted arity.
    pub count: Option<TokenStream>,
    pub pattern: Option<EntryPattern>,
    pub commutative: Option<Site>,
    /// Its own `#[allow]`s and the alphabet's.
    pub common: Common,
}

pub struct EntryPattern {
    pub pattern: TokenStream,
    pub guard: Option<TokenStream>,
    pub bindings: Vec<Ident>,
}

/// A payload test: what stands between `[` and `]`.
pub struct Test {
    /// Of the brackets and all between them.
    pub span: Span,
    pub fields: Vec<TestField>,
    pub guard: Option<TokenStream>,
    pub bindings: Vec<Ident>,
    /// The literals that [`Endpoint::literal`] numbers.
    pub literals: Vec<TokenStream>,
    /// The `#[allow]`s of the rule and the item that it stands in.
    pub rust_allows: TokenStream,
    pub condition: Condition,
}

pub enum TestField {
    Positional(TokenStream),
    Named(Ident, TokenStream),
    Rest(TokenStream),
}

/// What the later stages know of a payload test.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Its fields go by name, not by position.
    pub has_names: bool,
    pub site: Site,
    pub text: String,
    /// Tests on one symbol mean the same if they have the same key. Their text may hide a
    /// difference in hygiene.
    pub key: String,
    pub bindings: Vec<String>,
    /// More about each of the bindings.
    pub binders: Vec<Binder>,
    /// The values that each field may have, by its name or index. `None` if the test is opaque.
    pub exact: Option<Vec<(String, Vec<Values>)>>,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub hygiene: Hygiene,
    /// The name or index of the field that it binds as a whole, if it does.
    pub field: Option<String>,
    /// It is written `?k`.
    pub is_variable: bool,
    /// The test's own `if` reads it.
    pub is_tested: bool,
}

#[derive(Clone, Debug)]
pub enum Values {
    One(Endpoint),
    Range { low: Option<Endpoint>, high: Option<Endpoint>, inclusive: bool },
}

#[derive(Clone, Debug)]
pub struct Endpoint {
    pub value: Value,
    pub literal: usize,
    /// The values of its type, where the literal shows the type.
    pub domain: Option<(Integer, Integer)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(Integer),
    Char(char),
    Bool(bool),
    /// A string or byte string, spelled as a literal.
    Text(String),
    Variant(String),
    /// A path to a constant, whose value only rustc knows.
    Constant(String),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub site: Site,
}

pub enum PatternKind {
    Any,
    /// `..`
    Rest,
    Hole(Name),
    Named {
        name: Name,
        test: Option<TestId>,
        children: Option<Vec<Pattern>>,
    },
    Union(Vec<Pattern>),
    Intersection(Vec<Pattern>),
    Not(Box<Pattern>),
    Capture(Name, Box<Pattern>),
    /// `?x`
    Variable(Name),
    Substitute {
        body: Box<Pattern>,
        hole: Name,
        with: Box<Pattern>,
    },
    Iterate {
        body: Box<Pattern>,
        hole: Name,
    },
    Sequence(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
    },
    /// Did not parse. The captures are kept, so that the stub has its fields.
    Invalid(Vec<Name>),
}

/// The attributes that items and rules share.
#[derive(Clone, Default)]
pub struct Common {
    /// Documentation and the like, for the generated type or variant.
    pub forwarded: TokenStream,
    /// `#[allow]` of rustc's and clippy's lints, for the user's own code.
    pub rust_allows: TokenStream,
    pub allowed: Vec<Lint>,
}

pub struct Let {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub pattern: Pattern,
    pub allowed: Vec<Lint>,
    pub deterministic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineChoice {
    Dfa,
    Nfa,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TablesChoice {
    Fast,
    Small,
}

/// What matchers, selectors and grammars all start with.
pub struct Header {
    pub name: Name,
    pub generics: Vec<Generic>,
    pub visibility: TokenStream,
    pub common: Common,
    pub engine: Option<EngineChoice>,
    pub tables: Option<TablesChoice>,
    /// The attribute, and the trees that it is about if not all.
    pub exhaustive: Option<(Site, Option<Pattern>)>,
    pub deterministic: bool,
    /// Some part did not parse, so only a stub is made.
    pub broken: bool,
}

pub struct Matcher {
    pub header: Header,
    pub overlapping: bool,
    /// `matcher M = E;`, whose one rule is named `M`.
    pub is_unit: bool,
    pub parameters: Vec<Parameter>,
    /// The type after `->`. With it, the rules are arms.
    pub output: Option<TokenStream>,
    /// The type in `#[error(…)]`.
    pub error: Option<TokenStream>,
    pub rules: Vec<Rule>,
    /// Set if it is a `rewriter`, whose left sides are the arms.
    pub rewriter: Option<super::rewriter::ast::Rewriter>,
}

pub struct Rule {
    /// An arm goes by the text of its pattern.
    pub name: Name,
    pub common: Common,
    pub pattern: Pattern,
    /// The attribute `#[ordered]`.
    pub ordered: Option<Site>,
    pub guard: Option<Code>,
    pub action: Option<Code>,
}

/// A Rust expression.
#[derive(Clone)]
pub struct Code {
    pub tokens: TokenStream,
    pub site: Site,
    /// Every identifier in it, those in format strings included.
    pub mentions: Vec<String>,
    /// In a guard, the operands of a chain of `&&` and `let`. Each sees what those before it bind.
    pub conditions: Vec<TokenStream>,
}

impl Code {
    pub fn mentions(&self, name: &str) -> bool {
        self.mentions.iter().any(|mentioned| mentioned == name)
    }
}

pub struct Selector {
    pub header: Header,
    pub body: Productions,
}

pub struct Grammar {
    pub header: Header,
    /// The attribute `#[engine(general)]`.
    pub asks_for_general: Option<Site>,
    pub body: Productions,
}

/// The nonterminals of a selector or a grammar, with their rules and actions.
#[derive(Default)]
pub struct Productions {
    pub context: Vec<Parameter>,
    /// The type in `#[error(…)]`.
    pub error: Option<TokenStream>,
    pub nonterminals: Vec<Nonterminal>,
}

pub struct Parameter {
    pub name: Name,
    pub ty: TokenStream,
    /// Set if it is marked `#[graph]`, which only the first can be.
    pub graph: Option<GraphParameter>,
    pub rust_allows: TokenStream,
}

pub struct GraphParameter {
    /// The `G` of `&G` or `&mut G`.
    pub ty: TokenStream,
    pub is_mutable: bool,
}

/// The parameter that is marked `#[graph]`.
pub fn graph_parameter(parameters: &[Parameter]) -> Option<(&Name, &GraphParameter)> {
    let first = parameters.first()?;
    Some((&first.name, first.graph.as_ref()?))
}

pub struct Nonterminal {
    pub name: Name,
    pub ty: TokenStream,
    /// The attribute `#[shared]`.
    pub shared: Option<Site>,
    pub common: Common,
    pub rules: Vec<Production>,
}

pub struct Production {
    pub common: Common,
    pub pattern: Pattern,
    /// The pattern as written.
    pub text: String,
    /// The attribute `#[ordered]`.
    pub ordered: Option<Site>,
    pub guard: Option<Code>,
    pub cost: Cost,
    pub precedence: Option<Precedence>,
    pub action: Option<Code>,
}

/// `#[precedence(2, right)]` on a rule of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    pub site: Site,
    /// A higher number binds more tightly.
    pub number: u32,
    pub associativity: Associativity,
}

/// How `a op b op c` groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// It is a syntax error.
    None,
}

pub enum Cost {
    Constant(u64),
    Computed(Code),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Subset,
    Equal,
    Disjoint,
    Empty,
}

pub struct Assertion {
    pub claim: Claim,
    pub site: Site,
    pub operands: Vec<Pattern>,
}

impl Name {
    pub fn hygiene(&self) -> Hygiene {
        Hygiene::of(&self.ident)
    }
}

impl Condition {
    /// Whether only Rust can tell which values pass.
    pub fn needs_rust(&self) -> bool {
        let mut values = self.exact.iter().flatten().flat_map(|(_, values)| values);
        self.exact.is_none()
            || values.any(|values| matches!(values.single(), Some(Value::Constant(_))))
    }
}

impl Values {
    pub fn single(&self) -> Option<&Value> {
        match self {
            Self::One(only) => Some(&only.value),
            Self::Range { .. } => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(value) => write!(f, "{value}"),
            Value::Char(value) => write!(f, "{value:?}"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Text(text) | Value::Variant(text) | Value::Constant(text) => f.write_str(text),
        }
    }
}
