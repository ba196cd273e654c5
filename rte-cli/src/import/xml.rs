//! The XML form of a regular tree expression, as section 5.2.1.1 of Pecka's thesis (2016)
//! describes it. The expression becomes a matcher, and the constants its holes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use roxmltree::{Document, Node};
use rte_compiler::front::syntax::source::{NOT_UTF8, UNDECODED};
use rte_compiler::limits::NESTING;

use super::Imported;
use super::ranked::{self, RankedAlphabet};
use crate::problem::{Problem, counted, quoted};

pub fn import(text: &str, item: &str) -> Result<Imported, Problem> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let skipped = text.len() - text.trim_start().len();
    translate(&text[skipped..], item).map_err(|problem| Problem {
        bytes: problem.bytes.start + skipped..problem.bytes.end + skipped,
        ..problem
    })
}

fn translate(text: &str, item: &str) -> Result<Imported, Problem> {
    let document = Document::parse(text).map_err(|error| malformed(text, &error))?;
    let root = named(document.root_element(), "FormalRTE")?;
    let [symbols, constants, expression] =
        parts(root, "`<alphabet>`, `<constantAlphabet>` and an expression")?;
    let (mut alphabet, mut translator) = (RankedAlphabet::default(), Translator::default());
    for symbol in elements(named(symbols, "alphabet")?) {
        let (name, arity) = ranked_symbol(symbol)?;
        alphabet.add(&name, arity);
        translator.symbols.insert((name, arity));
    }
    let mut scope = RankedAlphabet::default().scope();
    for constant in elements(named(constants, "constantAlphabet")?) {
        let (name, arity) = ranked_symbol(constant)?;
        if arity != 0 || translator.symbols.contains(&(name.clone(), 0)) {
            return Err(at(constant, "a constant has arity 0, and is not in `<alphabet>` too"));
        }
        let hole = format!("'{}", scope.fresh(&name));
        translator.holes.insert(name, hole);
    }
    let Pattern { mut text, mut binding, unfilled } = translator.pattern(expression, 1)?;
    // A constant that nothing replaces is an ordinary leaf.
    for name in unfilled {
        alphabet.add(&name, 0);
        let body = Pattern { text, binding, unfilled: BTreeSet::new() }.inside(Binding::Dot);
        text = format!("{body} .{} {}", translator.holes[&name], ranked::node(&name, &[""; 0]));
        binding = Binding::Dot;
    }
    let about = "/// The trees of the expression.";
    let text = format!("{}\n{about}\npub matcher {item} = {text};\n", alphabet.declaration());
    Ok(Imported { text, warnings: Vec::new() })
}

/// How tightly a pattern's outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Dot,
    Tight,
}

struct Pattern {
    text: String,
    binding: Binding,
    /// The constants that its trees may still have.
    unfilled: BTreeSet<String>,
}

impl Pattern {
    fn inside(&self, needed: Binding) -> String {
        if self.binding < needed { format!("({})", self.text) } else { self.text.clone() }
    }
}

#[derive(Default)]
struct Translator {
    symbols: HashSet<(String, usize)>,
    holes: BTreeMap<String, String>,
}

impl Translator {
    fn pattern(&self, node: Node<'_, '_>, depth: usize) -> Result<Pattern, Problem> {
        // A level of the expression may take a pair of parentheses and an operator.
        if depth >= NESTING / 2 {
            return Err(at(node, format!("an expression has fewer than {} levels", NESTING / 2)));
        }
        match node.tag_name().name() {
            "symbol" => self.symbol(node, depth),
            "alternation" => self.alternation(node, depth),
            "substitution" => {
                let [constant, body, with] = parts(node, "a constant and two expressions")?;
                let (name, hole) = self.constant(constant)?;
                let (mut body, with) =
                    (self.pattern(body, depth + 1)?, self.pattern(with, depth + 1)?);
                let text = format!(
                    "{} .{hole} {}",
                    body.inside(Binding::Dot),
                    with.inside(Binding::Tight)
                );
                body.unfilled.remove(&name);
                body.unfilled.extend(with.unfilled);
                Ok(Pattern { text, binding: Binding::Dot, ..body })
            }
            "iteration" => {
                let [constant, body] = parts(node, "a constant and an expression")?;
                let (name, hole) = self.constant(constant)?;
                let mut body = self.pattern(body, depth + 1)?;
                let text = format!("{}*{hole}", body.inside(Binding::Tight));
                body.unfilled.insert(name);
                Ok(Pattern { text, binding: Binding::Tight, ..body })
            }
            _ => Err(unexpected(
                node,
                "`<symbol>`, `<alternation>`, `<substitution>` or `<iteration>`",
            )),
        }
    }

    fn symbol(&self, node: Node<'_, '_>, depth: usize) -> Result<Pattern, Problem> {
        let mut inside = elements(node);
        let head = inside.next().ok_or_else(|| at(node, "`<symbol>` has no `<RankedSymbol>`"))?;
        let (name, arity) = ranked_symbol(head)?;
        let (children, mut unfilled) = self.patterns(inside, depth)?;
        if children.len() != arity {
            let (name, given) = (quoted(&name), counted(children.len(), "operand"));
            return Err(at(node, format!("{name} has arity {arity}, but {given}")));
        }
        let text = if self.symbols.contains(&(name.clone(), arity)) {
            ranked::node(&name, &children)
        } else if let Some(hole) = self.holes.get(&name).filter(|_| arity == 0) {
            unfilled.insert(name);
            hole.clone()
        } else {
            return Err(at(
                head,
                format!("{} of arity {arity} is in neither alphabet", quoted(&name)),
            ));
        };
        Ok(Pattern { text, binding: Binding::Tight, unfilled })
    }

    /// Nested alternations become one flat union, so that a long one is not deep.
    fn alternation(&self, node: Node<'_, '_>, depth: usize) -> Result<Pattern, Problem> {
        let (mut pending, mut members) = (vec![node], Vec::new());
        while let Some(node) = pending.pop() {
            if node.tag_name().name() == "alternation" {
                let [left, right] = parts(node, "two expressions")?;
                pending.extend([right, left]);
            } else {
                members.push(node);
            }
        }
        let (members, unfilled) = self.patterns(members.into_iter(), depth)?;
        Ok(Pattern { text: members.join(" | "), binding: Binding::Union, unfilled })
    }

    fn patterns<'a, 'text: 'a>(
        &self,
        nodes: impl Iterator<Item = Node<'a, 'text>>,
        depth: usize,
    ) -> Result<(Vec<String>, BTreeSet<String>), Problem> {
        let (mut texts, mut unfilled) = (Vec::new(), BTreeSet::new());
        for node in nodes {
            let pattern = self.pattern(node, depth + 1)?;
            texts.push(pattern.text);
            unfilled.extend(pattern.unfilled);
        }
        Ok((texts, unfilled))
    }

    /// A constant's name and its hole.
    fn constant(&self, node: Node<'_, '_>) -> Result<(String, &str), Problem> {
        let (name, arity) = ranked_symbol(node)?;
        match self.holes.get(&name).filter(|_| arity == 0) {
            Some(hole) => Ok((name, hole)),
            None => Err(at(node, format!("{} is not in `<constantAlphabet>`", quoted(&name)))),
        }
    }
}

fn ranked_symbol(node: Node<'_, '_>) -> Result<(String, usize), Problem> {
    let [label, rank] = parts(named(node, "RankedSymbol")?, "a label and an arity")?;
    let text = |node: Node<'_, '_>| -> String {
        let pieces = node.descendants().filter(Node::is_text).filter_map(|piece| piece.text());
        pieces.map(str::trim).collect()
    };
    let name = text(label);
    if name.contains(UNDECODED) {
        return Err(at(label, NOT_UTF8));
    }
    if name.is_empty() {
        return Err(at(label, "this label is empty"));
    }
    Ok((name, text(rank).parse().map_err(|_| at(rank, "an arity is a whole number"))?))
}

fn elements<'a, 'text>(node: Node<'a, 'text>) -> impl Iterator<Item = Node<'a, 'text>> {
    node.children().filter(Node::is_element)
}

fn parts<'a, 'text, const N: usize>(
    node: Node<'a, 'text>,
    what: &str,
) -> Result<[Node<'a, 'text>; N], Problem> {
    elements(node).collect::<Vec<_>>().try_into().map_err(|found: Vec<_>| {
        let (name, found) = (node.tag_name().name(), counted(found.len(), "element"));
        at(node, format!("`<{name}>` holds {what}, but this one has {found}"))
    })
}

fn named<'a, 'text>(node: Node<'a, 'text>, name: &str) -> Result<Node<'a, 'text>, Problem> {
    if node.tag_name().name() == name {
        Ok(node)
    } else {
        Err(unexpected(node, &format!("`<{name}>`")))
    }
}

fn unexpected(node: Node<'_, '_>, what: &str) -> Problem {
    at(node, format!("expected {what}, found {}", quoted(&format!("<{}>", node.tag_name().name()))))
}

/// A problem at an element's opening tag.
fn at(node: Node<'_, '_>, message: impl Into<String>) -> Problem {
    let bytes = node.range();
    let length = node.document().input_text()[bytes.clone()].find('>').map_or(0, |end| end + 1);
    Problem::new(bytes.start..bytes.start + length, message)
}

fn malformed(text: &str, error: &roxmltree::Error) -> Problem {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    let position = error.pos();
    let before = text.split_inclusive('\n').take(position.row as usize - 1);
    let line: usize = before.map(str::len).sum();
    let column: usize =
        text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum();
    let is_at_end = matches!(error, UnclosedRootNode | UnexpectedEndOfStream);
    let at = if is_at_end { text.trim_end().len() } else { line + column };
    let why = error.to_string().replace(&format!(" at {position}"), "");
    Problem::new(at..at, format!("this is not well-formed XML: {why}"))
}
