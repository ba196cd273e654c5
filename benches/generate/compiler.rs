//! A rule set of the size and shape of an optimising compiler's, its peers, and code for it to read.
//!
//! Go's generic SSA rules set the proportions: about 1,060 rules over 250 operators, of which three in
//! five have a guard, a fifth of the binary operators commute, and most leaves are constants.

use std::fmt::Write;

use crate::random::Random;

const RULES: usize = 1060;
const SYMBOLS: usize = 250;
/// The symbols below these are constants, other leaves, and unary.
const CONSTANTS: usize = 8;
const LEAVES: usize = 16;
const UNARY: usize = 80;
const NODES: usize = 300_000;

fn arity(symbol: usize) -> usize {
    usize::from(symbol >= LEAVES) + usize::from(symbol >= UNARY)
}

fn commutes(symbol: usize) -> bool {
    symbol >= UNARY && symbol.is_multiple_of(5)
}

#[derive(Clone, PartialEq)]
enum Pattern {
    Any,
    Node { symbol: usize, literal: Option<usize>, children: Vec<Pattern> },
}

struct Rule {
    pattern: Pattern,
    is_guarded: bool,
}

/// An operator. A few are far more common than the rest.
fn operator(random: &mut Random) -> usize {
    let among = *random.pick(&[12, 60, SYMBOLS - LEAVES, SYMBOLS - LEAVES]);
    LEAVES + (64 + 5 * random.below(among)) % (SYMBOLS - LEAVES)
}

fn node(symbol: usize, depth: usize, random: &mut Random) -> Pattern {
    let mut operand = || match random.below(if depth < 4 { 10 } else { 6 }) {
        0..=2 => Pattern::Any,
        3..=5 => {
            let literal = random.one_in(3).then(|| random.below(4));
            Pattern::Node { symbol: random.below(CONSTANTS), literal, children: Vec::new() }
        }
        6 | 7 if depth > 1 => Pattern::Any,
        _ => node(operator(random), depth + 1, random),
    };
    Pattern::Node {
        symbol,
        literal: None,
        children: (0..arity(symbol)).map(|_| operand()).collect(),
    }
}

impl Pattern {
    fn symbol(&self) -> Option<usize> {
        if let Self::Node { symbol, .. } = self { Some(*symbol) } else { None }
    }

    /// Its text, given that of a node from its symbol, its literal and its children's.
    fn text(&self, node: &impl Fn(usize, Option<usize>, Vec<String>) -> String) -> String {
        let Self::Node { symbol, literal, children } = self else { return "_".to_owned() };
        node(*symbol, *literal, children.iter().map(|child| child.text(node)).collect())
    }

    fn for_rte(&self) -> String {
        self.text(&|symbol, literal, children| {
            let test = literal.map_or(String::new(), |literal| format!("[{literal}]"));
            let children = if children.is_empty() {
                String::new()
            } else {
                format!("({})", children.join(", "))
            };
            format!("S{symbol}{test}{children}")
        })
    }

    /// A condition on the node at the index `at`.
    fn condition(&self, at: &str) -> String {
        let Self::Node { symbol, literal, children } = self else { return "true".to_owned() };
        let test = literal.map_or(String::new(), |literal| format!(" && n.token.1 == {literal}"));
        let in_order = |order: [usize; 2]| {
            let each = children
                .iter()
                .zip(order)
                .map(|(child, at)| child.condition(&format!("n.children[{at}]")));
            each.fold("true".to_owned(), |all, one| format!("{all} && {one}"))
        };
        let swapped =
            if commutes(*symbol) { format!(" || {}", in_order([1, 0])) } else { String::new() };
        format!(
            "({{ let n = &nodes[{at} as usize]; n.token.0 == Op::S{symbol}{test} && ({}{swapped}) }})",
            in_order([0, 1])
        )
    }

    /// Appends a tree that is much like it, in postfix, as pairs of a symbol and a payload.
    fn plant(&self, depth: usize, random: &mut Random, tokens: &mut Vec<u8>) {
        match self {
            Self::Node { symbol, literal, children } if !random.one_in(12) => {
                children.iter().for_each(|child| child.plant(depth + 1, random, tokens));
                let payload = literal.filter(|_| !random.one_in(3)).unwrap_or(random.below(64));
                tokens.extend([*symbol as u8, payload as u8]);
            }
            _ if depth < 3 && random.one_in(3) => {
                node(operator(random), 3, random).plant(depth + 1, random, tokens)
            }
            _ => tokens.extend([random.below(LEAVES) as u8, random.below(64) as u8]),
        }
    }
}

#[cfg(feature = "peers")]
impl Pattern {
    fn for_isle(&self) -> String {
        self.text(&|symbol, literal, mut children| {
            children.resize(2, "_".to_owned());
            let literal = literal.map_or("_".to_owned(), |literal| literal.to_string());
            format!("(node (Op.S{symbol}) {literal} {})", children.join(" "))
        })
    }

    fn commuted_forms(&self) -> Vec<Self> {
        let Self::Node { symbol, literal, children } = self else { return vec![Self::Any] };
        let mut lists = vec![Vec::new()];
        for forms in children.iter().map(Self::commuted_forms) {
            let longer = |list: Vec<Self>| {
                forms.iter().map(move |form| [list.clone(), vec![form.clone()]].concat())
            };
            lists = lists.into_iter().flat_map(longer).collect();
        }
        if commutes(*symbol) {
            for swapped in lists.clone().into_iter().map(|list| list.into_iter().rev().collect()) {
                if !lists.contains(&swapped) {
                    lists.push(swapped);
                }
            }
        }
        lists
            .into_iter()
            .map(|children| Self::Node { symbol: *symbol, literal: *literal, children })
            .collect()
    }

    /// Whether it fits every tree that `other` fits, with no operands swapped.
    fn covers(&self, other: &Self) -> bool {
        let Self::Node { symbol, literal, children } = self else { return true };
        let Self::Node { symbol: its_symbol, literal: its_literal, children: its_children } = other
        else {
            return false;
        };
        symbol == its_symbol
            && (literal.is_none() || literal == its_literal)
            && children.iter().zip(its_children).all(|(child, its)| child.covers(its))
    }
}

pub struct Compiler {
    rules: Vec<Rule>,
}

impl Compiler {
    pub fn new() -> Self {
        let mut random = Random::new(0);
        let mut rule = || Rule {
            pattern: node(operator(&mut random), 1, &mut random),
            is_guarded: random.below(5) < 3,
        };
        let is_telling = |rule: &Rule| rule.pattern.for_rte().matches('S').count() > 1;
        Self { rules: std::iter::repeat_with(&mut rule).filter(is_telling).take(RULES).collect() }
    }

    pub fn tokens(&self) -> Vec<u8> {
        let (mut random, mut tokens) = (Random::new(1), Vec::new());
        while tokens.len() < 2 * NODES {
            random.pick(&self.rules).pattern.plant(0, &mut random, &mut tokens);
        }
        tokens
    }

    /// The type `Op`, and each of its variants with its arity.
    pub fn operators() -> String {
        let variants: String = (0..SYMBOLS).map(|symbol| format!("S{symbol},")).collect();
        let listed: String =
            (0..SYMBOLS).map(|symbol| format!("(Op::S{symbol}, {}),", arity(symbol))).collect();
        format!(
            "#[derive(Clone, Copy, Debug, PartialEq)] pub enum Op {{ {variants} }}\npub const OPERATORS: &[(Op, usize)] = &[{listed}];"
        )
    }

    /// The matcher `Rules`, whose arms give their numbers, counted from 1.
    pub fn matcher(&self, parameters: &str) -> String {
        let mut code = "rte_runtime::rte! {\nalphabet (Op, i64) {\n".to_owned();
        for symbol in 0..SYMBOLS {
            let attribute = if commutes(symbol) { "#[commutative] " } else { "" };
            writeln!(code, "{attribute}S{symbol}/{} = (Op::S{symbol}, k),", arity(symbol)).unwrap();
        }
        writeln!(
            code,
            "}}\n#[allow(unreachable_patterns)]\npub matcher Rules{parameters} -> usize {{"
        )
        .unwrap();
        for (rule, number) in self.rules.iter().zip(1..) {
            let guard =
                if rule.is_guarded { format!(" if holds({number})") } else { String::new() };
            writeln!(code, "{}{guard} => {number},", rule.pattern.for_rte()).unwrap();
        }
        code + "}\n}\n"
    }

    /// The function `at`, which jumps to the rules of a node's operator and tries them in turn.
    pub fn in_turn(&self) -> String {
        let (mut functions, mut arms) = (String::new(), String::new());
        for symbol in LEAVES..SYMBOLS {
            writeln!(functions, "fn on_{symbol}(nodes: &[Node], at: u32) -> usize {{").unwrap();
            for (rule, number) in
                self.rules.iter().zip(1..).filter(|(rule, _)| rule.pattern.symbol() == Some(symbol))
            {
                let guard =
                    if rule.is_guarded { format!(" && holds({number})") } else { String::new() };
                writeln!(
                    functions,
                    "if {}{guard} {{ return {number}; }}",
                    rule.pattern.condition("at")
                )
                .unwrap();
            }
            functions += "0 }\n";
            writeln!(arms, "Op::S{symbol} => on_{symbol}(nodes, at),").unwrap();
        }
        format!(
            "{functions}pub fn at(nodes: &[Node], at: u32) -> usize {{ match nodes[at as usize].token.0 {{ {arms} _ => 0 }} }}"
        )
    }

    /// The same rules for ISLE, with priorities for their order, and each commuted form written out.
    #[cfg(feature = "peers")]
    pub fn isle(&self) -> String {
        let variants: String = (0..SYMBOLS).map(|symbol| format!(" S{symbol}")).collect();
        let mut text = format!(
            "(type Op extern (enum{variants}))\n(decl node (Op i64 u32 u32) u32)\n(extern extractor infallible node node)
            (decl pure holds (usize) bool)\n(extern constructor holds holds)\n(decl partial at (u32) usize)\n"
        );
        // The rules of different operators cannot overlap, so they share their priorities.
        let mut priorities = [100_000; SYMBOLS];
        let mut unguarded: Vec<Pattern> = Vec::new();
        for (rule, number) in self.rules.iter().zip(1..) {
            let guard = if rule.is_guarded {
                format!("(if-let true (holds {number}))")
            } else {
                String::new()
            };
            for form in rule.pattern.commuted_forms() {
                // ISLE refuses a rule that can never fire.
                if unguarded.iter().any(|earlier| earlier.covers(&form)) {
                    continue;
                }
                let priority = &mut priorities[form.symbol().unwrap_or(0)];
                *priority -= 1;
                writeln!(text, "(rule {priority} (at {}) {guard} {number})", form.for_isle())
                    .unwrap();
                if !rule.is_guarded {
                    unguarded.push(form);
                }
            }
        }
        text
    }
}
