//! The syntax trees of an item's rules, and of the `let`s that they use.

use std::collections::HashMap;

use rte_compiler::front::syntax::ast::{Let, Module, Nonterminal, Pattern, PatternKind};

use super::{ACCEPTING, Drawing, MOVE, NodeId, PLAIN, STATE};
use crate::input::{Kind, Subject};

struct Painter<'a> {
    drawing: &'a mut Drawing,
    module: &'a Module,
    /// Each is `None` once it has been found in use.
    lets: HashMap<&'a str, Option<&'a Let>>,
    pending: Vec<&'a Let>,
}

pub fn expression(drawing: &mut Drawing, subject: &Subject) {
    (drawing.layout, drawing.caption) = ("ordering=out, ranksep=0.3", "the expression".to_owned());
    let module = &subject.loaded.syntax.module;
    let lets = module.lets.iter().map(|item| (&*item.name.text, Some(item))).collect();
    let mut painter = Painter { drawing, module, lets, pending: Vec::new() };
    match subject.kind {
        Kind::Matcher(index) => {
            let rules = subject.resolved().matchers[index].rules.iter();
            for (rule, written) in rules.zip(&module.matchers[index].rules) {
                let guard = if rule.has_if { "\nwith a guard" } else { "" };
                painter.above(&format!("{}{guard}", rule.name), ACCEPTING, [&written.pattern]);
            }
        }
        Kind::Selector(index) => painter.nonterminals(&module.selectors[index].body.nonterminals),
        Kind::Grammar(index) => painter.nonterminals(&module.grammars[index].body.nonterminals),
    }
    while let Some(item) = painter.pending.pop() {
        painter.above(&format!("let {}", item.name.text), STATE, [&item.pattern]);
    }
}

impl<'a> Painter<'a> {
    fn nonterminals(&mut self, nonterminals: &'a [Nonterminal]) {
        for (at, Nonterminal { name, rules, .. }) in nonterminals.iter().enumerate() {
            let style = if at == 0 { ACCEPTING } else { STATE };
            self.above(&name.text, style, rules.iter().map(|rule| &rule.pattern));
        }
    }

    fn above(
        &mut self,
        label: &str,
        style: &str,
        parts: impl IntoIterator<Item = &'a Pattern>,
    ) -> NodeId {
        let node = self.drawing.node(label, style);
        for part in parts {
            let below = self.pattern(part);
            self.drawing.edge(node, below, "", "dir=none");
        }
        node
    }

    fn pattern(&mut self, pattern: &'a Pattern) -> NodeId {
        let (operator, parts): (String, Vec<&Pattern>) = match &pattern.kind {
            PatternKind::Named { name, test, children } => {
                let used = self.lets.get_mut(&*name.text).map(Option::take);
                self.pending.extend(used.flatten());
                let test = test
                    .map(|test| format!("[{}]", self.module.tests[test.index()].condition.text));
                let style = if used.is_some() { STATE } else { MOVE };
                return self.above(
                    &(name.text.clone() + &test.unwrap_or_default()),
                    style,
                    children.iter().flatten(),
                );
            }
            PatternKind::Any | PatternKind::Invalid(_) => ("_".into(), Vec::new()),
            PatternKind::Rest => ("..".into(), Vec::new()),
            PatternKind::Hole(name) => (name.text.clone(), Vec::new()),
            PatternKind::Variable(name) => (format!("?{}", name.text), Vec::new()),
            PatternKind::Union(parts) => ("or".into(), parts.iter().collect()),
            PatternKind::Intersection(parts) => ("and".into(), parts.iter().collect()),
            PatternKind::Sequence(parts) => ("( , )".into(), parts.iter().collect()),
            PatternKind::Not(inner) => ("not".into(), vec![inner]),
            PatternKind::Capture(name, inner) => (format!("{} @", name.text), vec![inner]),
            PatternKind::Substitute { body, hole, with } => {
                (format!(".{}", hole.text), vec![body, with])
            }
            PatternKind::Iterate { body, hole } => (format!("*{}", hole.text), vec![body]),
            PatternKind::Repeat { body, min, max } => (repetition(*min, *max), vec![body]),
        };
        self.above(&operator, PLAIN, parts)
    }
}

fn repetition(min: u32, max: Option<u32>) -> String {
    match max {
        None => format!("{min} or more"),
        Some(max) if max == min => format!("{min} times"),
        Some(max) => format!("{min} to {max}"),
    }
}
