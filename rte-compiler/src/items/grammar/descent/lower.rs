//! Turns the alternatives of a definition into statements.
//!
//! A sequence becomes one statement after another, `|` and `?` a choice by the next token, and any
//! other repetition a loop. `(Open, (Num | Word)*, Close)` becomes:
//!
//! ```text
//! advance                                    the function's choice has seen `Open`
//! while the next is Num or Word { advance }  arms that do the same are merged
//! expect Close; advance
//! ```
//!
//! As the grammar has no conflict, entering a part whenever it can start with the next token is
//! right. A part that no tokens fit is left out. The cost is O(size × depth × terminals / 64).

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::plan::{Branch, Choice, Function, Keep, Place, Statement};
use super::variables::Variables;
use crate::front::resolve::{CaptureId, ExprId, RuleId, Seq};
use crate::front::syntax::ast::Associativity;
use crate::items::grammar::analysis::Analysis;
use crate::items::grammar::definitions::{DefinitionId, Definitions, Symbol, can_start_with};
use crate::items::grammar::precedence::Operators;
use crate::items::grammar::terminals::TerminalSet;

pub struct Lowerer<'a> {
    pub definitions: &'a Definitions<'a>,
    pub operators: &'a Operators,
    pub analysis: &'a Analysis,
    pub variables: &'a [Variables],
}

/// How a part of a rule can start.
struct Start {
    first: TerminalSet,
    can_be_empty: bool,
}

/// What surrounds a part of a rule.
#[derive(Clone, Copy)]
struct Context<'a> {
    rule: Option<RuleId>,
    /// What can come after the part.
    after: &'a TerminalSet,
    /// The next token is known to be one that the part starts with.
    is_seen: bool,
    /// The counters that are in use.
    counters: usize,
}

/// An alternative or, if that is left-recursive, one way through it.
struct Way {
    rule: Option<RuleId>,
    /// The call of its own definition that it starts with. That is not in `seq`.
    left: Option<ExprId>,
    seq: Seq,
    start: Start,
}

impl Lowerer<'_> {
    pub fn function(&self, id: DefinitionId) -> Option<Function> {
        let Analysis { network, lookahead, .. } = self.analysis;
        let is_used = id != DefinitionId::ROOT && !network[network.start(id)].successors.is_empty();
        if !(is_used || id == DefinitionId::GOAL) {
            return None;
        }
        let definition = self.definitions.get(id);
        let ways = if is_used { self.ways(id) } else { Vec::new() };
        let mut after_start = lookahead.follow(id).clone();
        let loops = || ways.iter().filter(|way| way.left.is_some());
        loops().for_each(|way| after_start.unite(&way.start.first));
        let branch = |way: &Way| self.branch(way, &after_start, &ways);

        let starts = || ways.iter().filter(|way| way.left.is_none());
        let mut branches: Vec<Branch> = Vec::new();
        let mut fallback = None;
        // Alternatives of a `let` that do the same share a branch, as a list of keywords does.
        let mut alike: HashMap<(Option<RuleId>, Vec<Statement>), usize> = HashMap::new();
        for way in starts() {
            let new = branch(way);
            let index = *alike.entry((new.rule, new.body.clone())).or_insert(branches.len());
            match branches.get_mut(index) {
                Some(earlier) => earlier.first.unite(&new.first),
                None => branches.push(new),
            }
            fallback = fallback.or(way.start.can_be_empty.then_some(index));
        }
        Some(Function {
            name: definition.name.map(str::to_owned),
            nonterminal: definition.nonterminal,
            starts: branches,
            fallback,
            loops: loops().map(branch).collect(),
            has_levels: ways.iter().any(|way| self.operators.of(way.rule).is_some()),
            after_start,
        })
    }

    fn ways(&self, id: DefinitionId) -> Vec<Way> {
        let mut ways = Vec::new();
        for alternative in &self.definitions.get(id).alternatives {
            let rule = alternative.rule;
            let mut add = |left: Option<ExprId>, seq: Seq| {
                ways.extend(self.start(&seq).map(|start| Way { rule, left, seq, start }));
            };
            let is_own = |child: ExprId| self.definitions.element(child, rule).is_plain_call(id);
            if !can_start_with(alternative.seq, &is_own) {
                add(None, alternative.seq.clone());
                continue;
            }
            for mut parts in by_first_element(alternative.seq) {
                match parts[0] {
                    Seq::Child(child, _) if is_own(child) => {
                        add(Some(child), Seq::Concat(parts.split_off(1)));
                    }
                    _ => add(None, Seq::Concat(parts)),
                }
            }
            if alternative.seq.can_be_empty() {
                add(None, Seq::Concat(Vec::new()));
            }
        }
        ways
    }

    fn branch(&self, way: &Way, after: &TerminalSet, all: &[Way]) -> Branch {
        let rule = way.rule;
        let context = Context { rule, after, is_seen: !way.start.can_be_empty, counters: 0 };
        let mut body = self.block(&way.seq, context);
        let operator = self.operators.of(rule);
        if let Some(operator) = operator.filter(|operator| operator.has_right_operand) {
            let Some(Statement::Call { level, .. }) = body.last_mut() else {
                unreachable!("the right operand is the last element");
            };
            *level = operator.right_level();
            if operator.associativity == Associativity::None {
                let mut same_level = self.definitions.terminals.empty_set();
                for other in all.iter().filter(|other| other.left.is_some()) {
                    if self.operators.of(other.rule).is_some_and(|it| it.level == operator.level) {
                        same_level.unite(&other.start.first);
                    }
                }
                body.push(Statement::Forbid(same_level));
            }
        }
        let mut counters = 0;
        for statement in &body {
            statement.visit(&mut |statement| {
                if let Statement::OpenRun { counter, .. }
                | Statement::Repeat { counter: Some(counter), .. } = statement
                {
                    counters = counters.max(counter + 1);
                }
            });
        }
        let left = way.left.and_then(|left| self.definitions.element(left, rule).labels.value);
        Branch {
            first: way.start.first.clone(),
            level: operator.map_or(0, |operator| operator.level),
            rule,
            left: left.and_then(|label| self.keeps(rule, label).pop()),
            body,
            counters,
        }
    }

    /// `None` if no tokens fit `seq`.
    fn start(&self, seq: &Seq) -> Option<Start> {
        let terminals = self.definitions.terminals;
        let mut start = Start { first: terminals.empty_set(), can_be_empty: false };
        match seq {
            Seq::Child(child, _) => match self.definitions.element(*child, None).symbol {
                Symbol::Terminal(terminal) => {
                    terminals.codes(terminal).first()?;
                    start.first.insert(terminal);
                }
                Symbol::Definition(callee) => {
                    let node = self.analysis.network.start(callee);
                    start.can_be_empty = self.analysis.lengths.from(node)? == 0;
                    start.first.unite(self.analysis.lookahead.first(node));
                }
            },
            Seq::Concat(parts) => {
                start.can_be_empty = true;
                for part in parts {
                    let part = self.start(part)?;
                    if start.can_be_empty {
                        start.first.unite(&part.first);
                        start.can_be_empty = part.can_be_empty;
                    }
                }
            }
            Seq::Alt(parts) => {
                let starts = parts.iter().filter_map(|part| self.start(part));
                return starts.reduce(|mut all, part| {
                    all.first.unite(&part.first);
                    all.can_be_empty |= part.can_be_empty;
                    all
                });
            }
            Seq::Repeat { body, min, max, .. } => {
                match self.start(body).filter(|_| *max != Some(0)) {
                    Some(body) => start = body,
                    None if *min > 0 => return None,
                    None => {}
                }
                start.can_be_empty |= *min == 0;
            }
        }
        Some(start)
    }

    /// The statements of `seq`, which some tokens fit.
    fn block(&self, seq: &Seq, context: Context<'_>) -> Vec<Statement> {
        match seq {
            Seq::Child(child, _) => self.element(*child, context),
            Seq::Concat(parts) => {
                let mut after = context.after.clone();
                let mut blocks = Vec::new();
                for (index, part) in parts.iter().enumerate().rev() {
                    let start = self.start(part).expect("tokens fit each part of what they fit");
                    let is_seen = context.is_seen && index == 0 && !start.can_be_empty;
                    blocks.push(self.block(part, Context { after: &after, is_seen, ..context }));
                    if start.can_be_empty {
                        after.unite(&start.first);
                    } else {
                        after = start.first;
                    }
                }
                blocks.into_iter().rev().flatten().collect()
            }
            Seq::Alt(parts) => self.choice(parts, false, context),
            Seq::Repeat { max: Some(0), .. } => Vec::new(),
            Seq::Repeat { body, min, max: Some(1), .. } => {
                self.choice(std::slice::from_ref(body), *min == 0, context)
            }
            &Seq::Repeat { ref body, min, max, .. } => {
                let Some(Start { first, .. }) = self.start(body) else { return Vec::new() };
                let counter = (min > 0 || max.is_some()).then_some(context.counters);
                let mut after_round = first.clone();
                after_round.unite(context.after);
                let inner = Context {
                    after: &after_round,
                    is_seen: min == 0,
                    counters: context.counters + usize::from(counter.is_some()),
                    ..context
                };
                let body = self.block(body, inner);
                let after = context.after.clone();
                vec![Statement::Repeat { first, min, max, counter, body, after }]
            }
        }
    }

    /// One of `parts` or, if it `is_optional`, none.
    fn choice(&self, parts: &[Seq], is_optional: bool, context: Context<'_>) -> Vec<Statement> {
        let mut arms: Vec<(TerminalSet, Vec<Statement>)> = Vec::new();
        let mut fallback = is_optional.then(Vec::new);
        let mut fallback_on = context.after.clone();
        let mut alike: HashMap<Vec<Statement>, usize> = HashMap::new();
        for part in parts {
            let Some(start) = self.start(part) else { continue };
            // A part that can be empty makes its own choices, so it takes all the other tokens.
            if start.can_be_empty && fallback.is_none() {
                fallback = Some(self.block(part, Context { is_seen: false, ..context }));
                fallback_on.unite(&start.first);
                continue;
            }
            match alike.entry(self.block(part, Context { is_seen: true, ..context })) {
                Entry::Occupied(earlier) => arms[*earlier.get()].0.unite(&start.first),
                Entry::Vacant(new) => {
                    arms.push((start.first, new.key().clone()));
                    new.insert(arms.len() - 1);
                }
            }
        }
        if let ([(first, only)], None) = (&arms[..], &fallback) {
            let check = (!context.is_seen).then(|| Statement::Expect(first.clone()));
            return check.into_iter().chain(only.iter().cloned()).collect();
        }
        vec![Statement::Choose(Choice { arms, fallback, fallback_on })]
    }

    fn element(&self, child: ExprId, context: Context<'_>) -> Vec<Statement> {
        let element = self.definitions.element(child, context.rule);
        let of_tokens = element.labels.tokens.iter();
        let keeps: Vec<Keep> =
            of_tokens.flat_map(|label| self.keeps(context.rule, *label)).collect();
        match element.symbol {
            Symbol::Terminal(terminal) => {
                let mut only = self.definitions.terminals.empty_set();
                only.insert(terminal);
                let check = (!context.is_seen).then_some(Statement::Expect(only));
                check.into_iter().chain([Statement::Advance(keeps)]).collect()
            }
            Symbol::Definition(callee) => {
                let value =
                    element.labels.value.and_then(|label| self.keeps(context.rule, label).pop());
                let runs = || keeps.iter().copied().zip(context.counters..);
                let opens = runs().map(|(keep, counter)| Statement::OpenRun { keep, counter });
                let closes = runs().map(|(keep, counter)| Statement::CloseRun { keep, counter });
                opens.chain([Statement::Call { callee, level: 0, value }]).chain(closes).collect()
            }
        }
    }

    fn keeps(&self, rule: Option<RuleId>, label: CaptureId) -> Vec<Keep> {
        match rule {
            Some(rule) => {
                self.variables[rule.index()].keeps(&self.definitions.rule(rule).fields, label)
            }
            None => vec![Keep { label, place: Place::Stack }],
        }
    }
}

/// One sequence for each element that can come first in `seq`. It starts with that element.
fn by_first_element(seq: &Seq) -> Vec<Vec<Seq>> {
    let then = |first: &Seq, rest: &[Seq]| -> Vec<Vec<Seq>> {
        by_first_element(first).into_iter().map(|way| [&way[..], rest].concat()).collect()
    };
    match seq {
        Seq::Child(..) => vec![vec![seq.clone()]],
        Seq::Alt(parts) => parts.iter().flat_map(by_first_element).collect(),
        Seq::Concat(parts) => {
            let skipped = parts.iter().take_while(|part| part.can_be_empty()).count();
            let leading = parts.iter().enumerate().take(skipped + 1);
            leading.flat_map(|(index, first)| then(first, &parts[index + 1..])).collect()
        }
        Seq::Repeat { max: Some(0), .. } => Vec::new(),
        &Seq::Repeat { ref body, min, max, greedy } => {
            let min = min.saturating_sub(1);
            let max = max.map(|max| max - 1);
            then(body, &[Seq::Repeat { body: body.clone(), min, max, greedy }])
        }
    }
}
