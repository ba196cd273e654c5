//! Rewrites a tree that was read from text. Payloads are literals, which a rule can write or copy.

use std::collections::{BTreeMap, HashMap};

use rte_compiler::diagnostic::Site;
use rte_compiler::front::resolve::rewriter::{Built, Head};
use rte_compiler::front::resolve::{CaptureKind, SymbolId};
use rte_compiler::front::syntax::ast::{TestId, Value};
use rte_compiler::front::syntax::rewriter::ast::{FieldValue, Payload};
use rte_runtime::Term;

use super::{Assumption, Classifier, Rust, Stop, equality};
use crate::load::Unit;
use crate::load::rewriter::{self as loaded, Firing, LoadedRewriter, Token};
use crate::trees::{Node, Tree};

/// Bytes shown of a subtree in a step, and of a payload that only Rust could work out.
const SHOWN_BYTES: usize = 200;

pub struct RewriterRun<'a> {
    pub loaded: LoadedRewriter<'a>,
    pub assumption: Option<Assumption>,
    /// How many of the steps to list.
    pub most_steps: usize,
}

/// One firing of a rule.
pub struct Rewrite {
    /// The input's node that it goes back to.
    pub node: usize,
    pub rule: usize,
    pub before: String,
    pub after: String,
}

/// All that one tree came to.
pub struct Rewritten {
    /// In postfix.
    result: Vec<Token>,
    labels: Vec<Label>,
    pub steps: Vec<Rewrite>,
    pub rewrites: usize,
    /// With this, there is no result.
    pub stop: Option<Stop>,
}

struct Label {
    symbol: SymbolId,
    text: String,
    /// The input's node that it is, or that it was built for.
    origin: usize,
}

impl Rewritten {
    pub fn tree(&self) -> Tree<'_> {
        let mut tree = Tree::default();
        for token in &self.result {
            let Label { symbol, text, .. } = &self.labels[token.id];
            tree.add(*symbol, text, 0, token.unit.children);
        }
        tree
    }
}

impl RewriterRun<'_> {
    pub fn run(&self, tree: &Tree<'_>) -> Rewritten {
        let done = Rewritten {
            result: Vec::new(),
            labels: Vec::new(),
            steps: Vec::new(),
            rewrites: 0,
            stop: None,
        };
        let mut rust = Literals {
            run: self,
            tree,
            done,
            known: HashMap::new(),
            classes: BTreeMap::new(),
            built: Vec::new(),
        };
        let token = |(index, node): (usize, &Node<'_>)| {
            rust.add(node.symbol, node.label, None, node.children, index)
        };
        let tokens: Option<Vec<Token>> = tree.nodes.iter().enumerate().map(token).collect();
        match tokens.map(|tokens| self.loaded.rewrite(&tokens, &mut rust)) {
            Some(Ok(result)) => rust.done.result = result,
            Some(Err(fault)) => {
                let (kind, node) = (fault.error.kind(), fault.error.position().min(tree.root()));
                rust.stop(match fault.rule {
                    Some(rule) => Stop::Rule { kind, site: self.loaded.rules[rule].site, node },
                    None => Stop::at(tree, node, kind),
                });
            }
            None => {}
        }
        rust.done
    }
}

/// What tells tokens of one symbol apart: the values of their fields, or else their text.
type Class = (SymbolId, Result<Vec<(String, Value)>, String>);

/// Does what the rules' Rust would, as far as literals and `--assume` go.
struct Literals<'a> {
    run: &'a RewriterRun<'a>,
    tree: &'a Tree<'a>,
    done: Rewritten,
    /// The code and the class of each label so far.
    known: HashMap<String, (usize, usize)>,
    classes: BTreeMap<Class, usize>,
    /// The labels that the firing rule has made, in postfix order.
    built: Vec<usize>,
}

impl Literals<'_> {
    fn stop(&mut self, stop: Stop) {
        self.done.stop.get_or_insert(stop);
    }

    fn assumed(&mut self, rust: Rust, site: Site, token: &Token) -> bool {
        if self.run.assumption.is_none() {
            self.stop(Stop::NeedsRust { rust, site, node: self.done.labels[token.id].origin });
        }
        self.run.assumption == Some(Assumption::Pass)
    }

    /// If `text` has more than literals, `known` is the same label without that.
    fn add(
        &mut self,
        symbol: SymbolId,
        text: &str,
        known: Option<&str>,
        children: usize,
        origin: usize,
    ) -> Option<Token> {
        if !self.known.contains_key(text) {
            let LoadedRewriter { resolved, compiled, .. } = self.run.loaded;
            let classifier = Classifier::new(resolved, &compiled.codes, self.run.assumption);
            let node =
                Node { symbol, label: known.unwrap_or(text), children, ..self.tree.nodes[origin] };
            let code = classifier.classify(origin, &node).map_err(|mut stop| {
                if let Stop::Input(problem) = &mut stop {
                    problem.bytes = self.tree.nodes[origin].bytes();
                }
                self.stop(stop);
            });
            let values = equality::values(text).filter(|_| known.is_none());
            let count = self.classes.len();
            let class =
                *self.classes.entry((symbol, values.ok_or(text.to_owned()))).or_insert(count);
            self.known.insert(text.to_owned(), (code.ok()?, class));
        }
        let (code, class) = self.known[text];
        self.done.labels.push(Label { symbol, text: text.to_owned(), origin });
        Some(Token { unit: Unit { code, children }, class, id: self.done.labels.len() - 1 })
    }

    /// The literal that the left side binds to `name`. It is `_` if the token leaves it out.
    fn bound(&self, firing: &Firing<'_>, name: &str) -> Option<String> {
        let resolved = self.run.loaded.resolved;
        let &(capture, node) = firing.nodes(name).first()?;
        let CaptureKind::Payload(_, test) = resolved.captures[capture.index()].kind else {
            return None;
        };
        let label = &self.done.labels[node.root().id].text;
        let value = equality::bound_value(&resolved.conditions[test.index()], name, label)?;
        Some(value.map_or("_".to_owned(), |value| value.to_string()))
    }

    /// The text of a field, which is an error if only Rust could make a literal of it.
    fn field(
        &self,
        firing: &Firing<'_>,
        value: &FieldValue,
        children: usize,
    ) -> Result<String, String> {
        match value {
            FieldValue::Count => Ok(children.to_string()),
            FieldValue::Variable(name) => self.bound(firing, &name.text).ok_or(name.text.clone()),
            FieldValue::Expression { text, is_literal: true, .. } => Ok(text.clone()),
            FieldValue::Expression { text, .. } => {
                let copied = text.strip_prefix('*').or(text.strip_suffix(".clone()"));
                copied
                    .and_then(|name| self.bound(firing, name))
                    .ok_or_else(|| self.substituted(firing, text))
            }
        }
    }

    /// `expression` with the values of the rule's bindings in it.
    fn substituted(&self, firing: &Firing<'_>, mut expression: &str) -> String {
        let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let mut text = String::new();
        while let Some(first) = expression.chars().next() {
            let len = expression.find(|letter| !is_in_word(letter)).unwrap_or(expression.len());
            let word;
            (word, expression) = expression.split_at(len.max(first.len_utf8()));
            match self.bound(firing, word).filter(|_| !text.ends_with('.')) {
                Some(value) => text = format!("{}{value}", text.strip_suffix('*').unwrap_or(&text)),
                None => text += word,
            }
        }
        text
    }

    fn symbol(
        &mut self,
        firing: &Firing<'_>,
        symbol: SymbolId,
        payload: &Payload,
        children: usize,
    ) -> Option<Token> {
        let root = *firing.root.root();
        let mut shown = Vec::new();
        let mut known = Vec::new();
        // A tree that is written out needs no count.
        let is_bare = payload.fields.iter().all(|field| matches!(field.value, FieldValue::Count));
        for field in payload.fields.iter().filter(|_| !is_bare) {
            let value = self.field(firing, &field.value, children);
            if value.is_err() {
                self.assumed(Rust::Expression, field.site, &root);
            }
            let key = field.name.as_ref().map_or(String::new(), |name| format!("{}: ", name.text));
            known.push(format!("{key}{}", value.as_deref().unwrap_or("_")));
            shown.push(key + &value.unwrap_or_else(|rust| rust));
        }
        let name = &self.run.loaded.resolved.alphabet[symbol].name;
        let [shown, known] = [shown, known].map(|fields| match is_bare {
            true => name.clone(),
            false => format!("{name}[{}]", fields.join(", ")),
        });
        let known = Some(&*known).filter(|known| *known != shown);
        self.add(symbol, &shown, known, children, self.done.labels[root.id].origin)
    }

    fn write(&self, term: Term<'_, Token>, text: &mut String) {
        *text += &self.done.labels[term.root().id].text;
        let children = (0..).map_while(|index| term.child(index));
        self.write_list(children, text, |child, text| self.write(child, text));
    }

    fn write_list<T>(
        &self,
        items: impl Iterator<Item = T>,
        text: &mut String,
        mut write: impl FnMut(T, &mut String),
    ) {
        let mut is_open = false;
        for item in items {
            *text += if std::mem::replace(&mut is_open, true) { ", " } else { "(" };
            if text.len() >= SHOWN_BYTES {
                text.push('…');
                break;
            }
            write(item, text);
        }
        text.extend(is_open.then_some(')'));
    }

    /// The text of each tree that `built` stands for. `labels` are those of its new tokens.
    fn texts(
        &self,
        firing: &Firing<'_>,
        built: &Built,
        labels: &mut impl Iterator<Item = usize>,
    ) -> Vec<String> {
        let shown = |(_, node): &(_, Term<'_, Token>)| {
            let mut text = String::new();
            self.write(*node, &mut text);
            text
        };
        let (head, children) = match built {
            Built::Kept { capture, .. } => {
                return firing.nodes(&capture.text).iter().take(SHOWN_BYTES).map(shown).collect();
            }
            Built::Block { .. } => return Vec::new(),
            Built::Node { head, children, .. } => (head, children),
        };
        let children: Vec<String> =
            children.iter().flat_map(|child| self.texts(firing, child, labels)).collect();
        let label = match head {
            Head::Reused(capture) => {
                firing.nodes(&capture.text).first().map(|(_, node)| node.root().id)
            }
            _ => labels.next(),
        };
        let mut text = label.map_or(String::new(), |label| self.done.labels[label].text.clone());
        self.write_list(children.iter(), &mut text, |child, text| *text += child);
        vec![text]
    }
}

impl loaded::Rust for Literals<'_> {
    fn guard(&mut self, firing: &Firing<'_>) -> bool {
        self.assumed(Rust::Guard, firing.rule.site, firing.root.root())
    }

    fn have_equal_payloads(&mut self, name: &str, tokens: [(Token, TestId); 2]) -> bool {
        let conditions = &self.run.loaded.resolved.conditions;
        let value = |(token, test): (Token, TestId)| {
            equality::bound_value(&conditions[test.index()], name, &self.done.labels[token.id].text)
        };
        match tokens.map(value) {
            [Some(first), Some(second)] => first == second,
            _ => self.assumed(Rust::OpaqueTest, conditions[tokens[1].1.index()].site, &tokens[1].0),
        }
    }

    fn token(&mut self, firing: &Firing<'_>, built: &Built, children: usize) -> Option<Token> {
        let token = match built {
            Built::Node { head: Head::Symbol { symbol, payload, .. }, .. } => {
                self.symbol(firing, *symbol, payload, children)
            }
            Built::Node { site, .. } | Built::Block { site, .. } => {
                let node = self.done.labels[firing.root.root().id].origin;
                self.stop(Stop::NeedsRust { rust: Rust::Node, site: *site, node });
                None
            }
            Built::Kept { .. } => None,
        };
        token.filter(|_| self.done.stop.is_none()).inspect(|token| self.built.push(token.id))
    }

    fn fired(&mut self, firing: &Firing<'_>) {
        let labels = std::mem::take(&mut self.built);
        self.done.rewrites += usize::from(self.done.stop.is_none());
        if self.done.steps.len() < self.run.most_steps && self.done.stop.is_none() {
            let mut before = String::new();
            self.write(firing.root, &mut before);
            let result = &self.run.loaded.rewriter.results[firing.index];
            let after = self.texts(firing, result, &mut labels.into_iter()).concat();
            let node = self.done.labels[firing.root.root().id].origin;
            self.done.steps.push(Rewrite { node, rule: firing.index, before, after });
        }
    }
}
