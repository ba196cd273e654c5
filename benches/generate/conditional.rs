//! The large machine again, with a guard or a computed cost on one rule in eight.

use crate::grammar::{Grammar, Pattern};

/// Of the rules that bind a name and are not chains, each one in this many is changed.
const STRIDE: usize = 6;

/// An expression for a token's payload, or for its symbol's number, from a name that `pattern` binds.
fn number(pattern: &Pattern<'_>) -> Option<String> {
    match pattern {
        Pattern::Operand { name: "_", .. } => None,
        Pattern::Operand { name, .. } => Some(format!("{name}.root().number()")),
        Pattern::Node { name: Some(name), .. } => Some(format!("*{name}")),
        Pattern::Node { children, .. } => children.iter().rev().find_map(number),
    }
}

/// Every other rule that is changed costs up to 2 more. The rest get a guard that passes three
/// times in four, and a dearer twin without it, so that every tree still has a cover.
pub fn source(plain: &str, grammar: &Grammar<'_>) -> String {
    let is_node = |pattern: &Pattern<'_>| matches!(pattern, Pattern::Node { .. });
    let rules = grammar.rules().map(|(_, _, rule)| rule).filter(|rule| is_node(&rule.pattern));
    let changed: Vec<_> =
        rules.filter_map(|rule| Some((rule, number(&rule.pattern)?))).step_by(STRIDE).collect();
    assert!(8 * changed.len() >= grammar.rules().count() + changed.len() / 2);
    let rewrite = |line: &str| {
        let found = changed.iter().position(|(rule, _)| std::ptr::eq(rule.line, line.trim()));
        let Some(index) = found else { return format!("{line}\n") };
        let (rule, number) = &changed[index];
        let (cost, tile, action) = (rule.cost, rule.tile, rule.action);
        if index % 2 == 0 {
            return format!("#[cost({cost} + extra({number}))] {tile} => {action},\n");
        }
        let dearer = cost.parse::<u32>().expect("a constant cost") + 1;
        format!(
            "#[cost({cost})] {tile} if often({number}) => {action},\n#[cost({dearer})] {tile} => {action},\n"
        )
    };
    plain
        .lines()
        .map(rewrite)
        .collect::<String>()
        .replace("selector Machine", "selector Conditional")
}
