//! Splits a rule into cases, each of which has one place for each capture.
//!
//! `Add(Neg(x @ _), y @ _)` with a commutative `Add` has two cases, one for each order. A rule with
//! many commutative nodes would have too many, so it keeps those nodes, and its code loops over
//! their orders.

use std::collections::HashSet;

use super::Patterns;
use super::lists::List;
use crate::front::resolve::binding::binding_parts;
use crate::front::resolve::{ANY, CaptureId, Children, Count, Expr, ExprId, Field, Rule};
use crate::limits;

/// The cases of one rule.
pub struct Split {
    /// In order of preference.
    pub cases: Vec<ExprId>,
    /// The captures that matter, and the expressions that lead to one of them.
    pub wanted: Vec<CaptureId>,
    pub binding: HashSet<ExprId>,
}

/// Which choices become cases of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Splitting {
    /// Those that decide what is captured.
    Needed,
    /// Those at the root too, so that each case starts with a symbol.
    Root,
    /// All, if that makes few cases. A decision tree can then share all their checks.
    Thorough,
}

#[derive(Clone, Copy)]
struct Attempt {
    splitting: Splitting,
    keeps_commutative: bool,
    most: usize,
}

impl Patterns<'_> {
    /// The cases of `rule`, if code can bind its `wanted` captures.
    pub fn split_rule(
        &mut self,
        rule: &Rule,
        wanted: Vec<CaptureId>,
        splitting: Splitting,
    ) -> Option<Split> {
        let repeats = |field: &&Field| field.count == Count::Many;
        if rule
            .fields
            .iter()
            .filter(repeats)
            .any(|field| field.captures.iter().any(|id| wanted.contains(id)))
        {
            return None;
        }
        self.split(rule.root, wanted, splitting, rule.guarded)
    }

    /// The cases of `root`. If it `is_guarded`, later bindings may get their turn too.
    pub fn split(
        &mut self,
        root: ExprId,
        wanted: Vec<CaptureId>,
        splitting: Splitting,
        is_guarded: bool,
    ) -> Option<Split> {
        let binding = match wanted.is_empty() {
            true => HashSet::new(),
            false => binding_parts(self.resolved, root, &wanted).into_keys().collect(),
        };
        let modest = if splitting == Splitting::Thorough { Splitting::Root } else { splitting };
        let attempts = [
            Attempt { splitting, keeps_commutative: false, most: limits::FEW_CASES },
            Attempt { splitting: modest, keeps_commutative: false, most: limits::FEW_CASES },
            Attempt { splitting: modest, keeps_commutative: true, most: limits::CODE_NODES },
            Attempt { splitting: modest, keeps_commutative: false, most: limits::CASES },
        ];
        let mut splitter = Splitter { patterns: self, binding, is_guarded, attempt: attempts[0] };
        let cases = attempts.into_iter().find_map(|attempt| {
            splitter.attempt = attempt;
            splitter.cases(root, true)
        })?;
        Some(Split { cases, wanted, binding: splitter.binding })
    }
}

struct Splitter<'p, 'a> {
    patterns: &'p mut Patterns<'a>,
    binding: HashSet<ExprId>,
    is_guarded: bool,
    attempt: Attempt,
}

impl Splitter<'_, '_> {
    fn cases(&mut self, id: ExprId, is_root: bool) -> Option<Vec<ExprId>> {
        let binds = self.binding.contains(&id);
        if !self.patterns.is_code(id) {
            return (!binds).then(|| vec![id]);
        }
        let is_split = binds
            || match self.attempt.splitting {
                Splitting::Needed => false,
                Splitting::Root => is_root,
                Splitting::Thorough => is_root || self.patterns.symbols(id).is_none(),
            };
        if !is_split || self.patterns.is_operand(id) {
            return Some(vec![id]);
        }
        let expr = self.patterns.graph[id].clone();
        let cases = match &expr {
            Expr::Any | Expr::Not(_) | Expr::Invalid(_) => vec![id],
            Expr::Capture(_, inner) if !binds => self.cases(*inner, is_root)?,
            Expr::Union(members) => match self.patterns.graph.written_order(id) {
                Some(written) if self.attempt.keeps_commutative && binds => {
                    vec![self.both_orders(id, written)?]
                }
                _ => {
                    let mut cases = Vec::new();
                    for member in members {
                        cases.extend(self.cases(*member, is_root)?);
                        (cases.len() <= self.attempt.most).then_some(())?;
                    }
                    cases
                }
            },
            // Two loops over one node would share their places.
            Expr::Intersection(parts)
                if self.attempt.keeps_commutative
                    && parts.iter().filter(|part| self.binding.contains(part)).count() > 1 =>
            {
                return None;
            }
            Expr::Capture(..) | Expr::Intersection(_) => {
                let combinations = self.combinations(expr.same_node(), is_root)?;
                self.rebuilt(id, expr.same_node(), combinations, |parts| {
                    let mut expr = expr.clone();
                    expr.same_node_mut().copy_from_slice(&parts);
                    expr
                })
            }
            &Expr::Node { symbol, test, children: Children::Fixed(ref children) } => {
                let combinations = self.combinations(children, false)?;
                self.rebuilt(id, children, combinations, |children| Expr::Node {
                    symbol,
                    test,
                    children: Children::Fixed(children),
                })
            }
            &Expr::Node { symbol, test, children: Children::Regular(ref seq) } => {
                let lists = List::all(&self.patterns.graph, seq)?;
                let site = self.patterns.graph.site(id);
                let mut cases = Vec::new();
                for list in &lists {
                    let combinations = self.combinations(&list.children, false)?;
                    // A guard is offered the bindings in order of preference, and going list by list
                    // could mix that order up.
                    if self.is_guarded && lists.len() > 1 && combinations.len() > 1 {
                        return None;
                    }
                    for children in combinations {
                        let children =
                            Children::Regular(List { children, gap: list.gap }.to_seq(ANY, site));
                        cases.push(self.add(Expr::Node { symbol, test, children }, id));
                    }
                }
                cases
            }
        };
        // A loop tries its orders within one case, so a choice below it would come out of turn.
        let most = if self.attempt.keeps_commutative && !is_root { 1 } else { self.attempt.most };
        (cases.len() <= most).then_some(cases)
    }

    /// The commutative node `id`, still in both orders, over the one case of each operand.
    fn both_orders(&mut self, id: ExprId, written: ExprId) -> Option<ExprId> {
        let [case] = self.cases(written, false)?[..] else { return None };
        if case == written {
            return Some(id);
        }
        let mut swapped = self.patterns.graph[case].clone();
        if let Expr::Node { children: Children::Fixed(pair), .. } = &mut swapped {
            pair.reverse();
        }
        let swapped = self.add(swapped, written);
        Some(self.add(Expr::Union(vec![case, swapped]), id))
    }

    /// Each way to take one case of each of `parts`. The first part's choice counts most.
    fn combinations(&mut self, parts: &[ExprId], is_root: bool) -> Option<Vec<Vec<ExprId>>> {
        let mut combinations = vec![Vec::new()];
        for part in parts {
            let cases = self.cases(*part, is_root)?;
            (combinations.len() * cases.len() <= self.attempt.most).then_some(())?;
            let extended = |head: &Vec<ExprId>| {
                cases.iter().map(|case| [&head[..], &[*case]].concat()).collect::<Vec<_>>()
            };
            combinations = combinations.iter().flat_map(extended).collect();
        }
        Some(combinations)
    }

    /// `id`, which has the parts `written`, with each of `combinations` in their place.
    fn rebuilt(
        &mut self,
        id: ExprId,
        written: &[ExprId],
        combinations: Vec<Vec<ExprId>>,
        with: impl Fn(Vec<ExprId>) -> Expr,
    ) -> Vec<ExprId> {
        combinations
            .into_iter()
            .map(|parts| if parts == written { id } else { self.add(with(parts), id) })
            .collect()
    }

    fn add(&mut self, expr: Expr, original: ExprId) -> ExprId {
        let id = self.patterns.add(expr, original);
        if self.binding.contains(&original) {
            self.binding.insert(id);
        }
        id
    }
}
