//! The rules with `#[precedence]`, as operators on levels numbered from 0.
//!
//! A rule's *operands* are the calls of its own nonterminal at its two ends: an infix operator has
//! both, a prefix one only the right, and a postfix one only the left. Precedence says which
//! operators may stand in an operand without brackets.
//!
//! With `+` on level 0, `*` on 1, and `^` on 2 and to the right, the right operand of `+` takes the
//! operators from level 1 on, that of `*` from 2 on, and that of `^` from 2 on too. So `1+2*3^4^5` is
//! `1+(2*(3^(4^5)))`. A prefix operator may start any operand, as in `2^-3`.

use std::collections::BTreeMap;

use super::definitions::{DefinitionId, Definitions, can_start_with};
use crate::diagnostic::{Diagnostic, Fallible, Report};
use crate::front::resolve::{ExprId, RuleId, Seq};
use crate::front::syntax::ast::{Associativity, Precedence};

#[derive(Clone, Copy)]
pub struct Operator {
    /// A higher level binds more tightly.
    pub level: u32,
    pub associativity: Associativity,
    pub has_left_operand: bool,
    pub has_right_operand: bool,
}

impl Operator {
    /// The lowest level of an operator that may end its left operand.
    pub fn left_level(self) -> u32 {
        self.level + u32::from(self.associativity != Associativity::Left)
    }

    /// The lowest level of an operator that may go on with its right operand.
    pub fn right_level(self) -> u32 {
        self.level + u32::from(self.associativity != Associativity::Right)
    }
}

/// For each rule, its operator if it is one.
pub struct Operators(Vec<Option<Operator>>);

impl Operators {
    /// Returns the last error, and reports the others.
    pub fn new(definitions: &Definitions<'_>, report: &mut Report) -> Fallible<Self> {
        let mut this = Self(definitions.rules().map(|_| None).collect());
        let mut errors = Vec::new();
        for id in definitions.ids() {
            this.add(definitions, id, &mut errors);
        }
        let last = errors.pop();
        errors.into_iter().for_each(|error| report.add(error));
        last.map_or(Ok(this), |error| Err(error.into()))
    }

    pub fn of(&self, rule: Option<RuleId>) -> Option<Operator> {
        self.0[rule?.index()]
    }

    fn add(
        &mut self,
        definitions: &Definitions<'_>,
        id: DefinitionId,
        errors: &mut Vec<Diagnostic>,
    ) {
        let definition = definitions.get(id);
        let name = definition.name.unwrap_or_default();
        let written = |rule: Option<RuleId>| definitions.grammar.rules[rule?.index()].precedence;
        // The first attribute with each number.
        let mut levels: BTreeMap<u32, Precedence> = BTreeMap::new();
        for precedence in definition.alternatives.iter().filter_map(|other| written(other.rule)) {
            let first = levels.entry(precedence.number).or_insert(precedence);
            if first.associativity != precedence.associativity {
                errors.push(mixed_associativity(precedence, *first));
            }
        }
        if levels.is_empty() {
            return;
        }
        for alternative in &definition.alternatives {
            let is_own =
                |child: ExprId| definitions.element(child, alternative.rule).is_plain_call(id);
            let is_operand = |part: &&Seq| matches!(part, Seq::Child(child, _) if is_own(*child));
            let parts = concatenated(alternative.seq);
            let has_left_operand = parts.len() > 1 && parts.first().is_some_and(is_operand);
            let has_right_operand = parts.len() > 1 && parts.last().is_some_and(is_operand);
            let error = |message: String| Diagnostic::error(alternative.site, message);
            match (written(alternative.rule), alternative.rule) {
                _ if !has_left_operand && can_start_with(alternative.seq, &is_own) => {
                    let message = format!(
                        "`{name}` has operators, so a rule that can start with `{name}` must \
                         always do so, and go on after it"
                    );
                    errors.push(error(message).help("give each operator a rule of its own"));
                }
                (Some(_), _) if !(has_left_operand || has_right_operand) => {
                    let message = format!(
                        "this rule has a precedence, but it neither starts nor ends with `{name}`"
                    );
                    let help = format!(
                        "an operator is written `({name}, Op, {name})`, `(Op, {name})` or \
                         `({name}, Op)`; other rules need no precedence"
                    );
                    errors.push(error(message).help(help));
                }
                (Some(Precedence { number, associativity, .. }), Some(rule)) => {
                    let level = levels.range(..number).count() as u32;
                    self.0[rule.index()] = Some(Operator {
                        level,
                        associativity,
                        has_left_operand,
                        has_right_operand,
                    });
                }
                _ if has_left_operand || has_right_operand => {
                    let message = format!(
                        "this rule needs a precedence, as the other operators of `{name}` have"
                    );
                    let help =
                        "write `#[precedence(N)]` before it; a higher number binds more tightly";
                    errors.push(error(message).help(help));
                }
                _ => {}
            }
        }
    }
}

fn mixed_associativity(this: Precedence, first: Precedence) -> Diagnostic {
    let groups = |precedence: Precedence| match precedence.associativity {
        Associativity::Left => "groups to the left",
        Associativity::Right => "groups to the right",
        Associativity::None => "does not group",
    };
    Diagnostic::error(this.site, format!("level {} {} here", this.number, groups(this)))
        .related(first.site, format!("but it {} here", groups(first)))
        .help("all operators of one level group alike; without a word it is `left`")
}

/// The parts of `seq` that always come one after the other.
fn concatenated(seq: &Seq) -> Vec<&Seq> {
    match seq {
        Seq::Concat(parts) => parts.iter().flat_map(concatenated).collect(),
        other => vec![other],
    }
}
