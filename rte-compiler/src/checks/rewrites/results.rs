//! Builds a rule's right side for one match, in every way that its Rust code allows.

use std::collections::BTreeMap;

use super::matches::{LeftSide, Match};
use super::samples::{Samples, TreeId, Undecided};
use crate::automata::codes::CodeId;
use crate::front::resolve::ExprId;
use crate::front::resolve::rewriter::{Built, Head};
use crate::front::syntax::ast::Name;

#[derive(Clone, Copy)]
pub struct Outcome {
    pub tree: TreeId,
    /// The watched pattern fits one of the nodes that rewriting goes on with.
    pub has_watched_node: bool,
}

/// One outcome of each state, and of each answer about the pattern `watched`.
pub fn of(
    samples: &mut Samples,
    left: &LeftSide<'_>,
    found: &Match,
    result: &Built,
    watched: Option<ExprId>,
) -> Result<Vec<Outcome>, Undecided> {
    let rows = Builder { samples, left, found, watched }.rows(result)?;
    Ok(rows
        .iter()
        .map(|row| Outcome { tree: row.trees[0], has_watched_node: row.has_watched_node })
        .collect())
}

/// Trees that follow one another among the children of a node.
#[derive(Clone, Default)]
struct Row {
    trees: Vec<TreeId>,
    has_watched_node: bool,
}

struct Builder<'b, 'a> {
    samples: &'b mut Samples,
    left: &'b LeftSide<'a>,
    found: &'b Match,
    watched: Option<ExprId>,
}

impl Builder<'_, '_> {
    fn is_watched(&self, tree: TreeId) -> bool {
        self.watched.is_some_and(|pattern| self.samples.fits(tree, pattern))
    }

    /// All that `built` can stand for.
    fn rows(&mut self, built: &Built) -> Result<Vec<Row>, Undecided> {
        match built {
            Built::Kept { capture, may_be_root, .. } => {
                let trees = self.left.bound(self.found, capture).to_vec();
                let is_root = *may_be_root && trees.contains(&self.found.tree());
                Ok(vec![Row { has_watched_node: is_root && self.watched.is_some(), trees }])
            }
            Built::Block { .. } => {
                let row = |tree: &TreeId| Row {
                    trees: vec![*tree],
                    has_watched_node: self.is_watched(*tree),
                };
                Ok(self.samples.smallest.iter().map(row).collect())
            }
            Built::Node { head, children, .. } => self.nodes(head, children),
        }
    }

    fn nodes(&mut self, head: &Head, children: &[Built]) -> Result<Vec<Row>, Undecided> {
        let choices: Vec<Vec<Row>> =
            children.iter().map(|child| self.rows(child)).collect::<Result<_, _>>()?;
        let mut nodes = BTreeMap::new();
        for code in self.codes(head).into_iter().map(CodeId::new) {
            let family = self.samples.family(code);
            match self.samples.codes.families[family].arity {
                Some(_) if children.iter().any(Built::is_spliced) => {
                    return Err(Undecided::UnknownArity);
                }
                // The runtime refuses such a token, so it is in no result.
                Some(arity) if arity != children.len() => continue,
                _ => {}
            }
            for row in self.combinations(family, &choices)? {
                let tree = self.samples.add(code, row.trees);
                let has_watched_node = row.has_watched_node || self.is_watched(tree);
                let key = (self.samples[tree].state, has_watched_node);
                nodes.entry(key).or_insert(Row { trees: vec![tree], has_watched_node });
            }
        }
        Ok(nodes.into_values().collect())
    }

    /// The codes that the token of a new node can have.
    fn codes(&self, head: &Head) -> Vec<usize> {
        let codes = &self.samples.codes.codes;
        let nodes = (0..codes.len()).filter(|code| codes[*code].family.is_some());
        match head {
            Head::Expression(_) => nodes.collect(),
            Head::Reused(capture) => self
                .left
                .bound(self.found, capture)
                .iter()
                .map(|tree| self.samples[*tree].code.index())
                .collect(),
            Head::Symbol { symbol, payload, rivals, copies } => {
                let is_own = |code: usize| {
                    codes[code].symbol == *symbol
                        && codes[code].passes(payload.test)
                        && copies
                            .iter()
                            .all(|(field, name)| self.may_copy(name, CodeId::new(code), field))
                };
                nodes
                    .filter(|code| is_own(*code) || rivals.contains(&codes[*code].symbol))
                    .collect()
            }
        }
    }

    /// Whether the payload `name` of the left side can stand in `field` of a token of `code`.
    fn may_copy(&self, name: &Name, code: CodeId, field: &str) -> bool {
        let Some(tree) = self.left.bound(self.found, name).first() else { return true };
        let (codes, source) = (&self.samples.codes, self.samples[*tree].code);
        let mut origins = self.left.fields_named(name, codes[source].symbol);
        origins.any(|origin| {
            origin.is_none_or(|origin| codes.may_be_equal([(source, origin), (code, field)]))
        })
    }

    /// Takes one of each of `choices`, and drops rows that a node of `family` cannot tell apart.
    fn combinations(&mut self, family: usize, choices: &[Vec<Row>]) -> Result<Vec<Row>, Undecided> {
        let mut rows = vec![Row::default()];
        self.samples.spend(1)?;
        for choice in choices {
            self.samples.spend(rows.len() * choice.len())?;
            let mut longer = BTreeMap::new();
            for (start, next) in
                rows.iter().flat_map(|start| choice.iter().map(move |it| (start, it)))
            {
                let trees = [&start.trees[..], &next.trees].concat();
                let has_watched_node = start.has_watched_node || next.has_watched_node;
                let key = (self.samples.partial(family, &trees), has_watched_node);
                longer.entry(key).or_insert(Row { trees, has_watched_node });
            }
            rows = longer.into_values().collect();
        }
        Ok(rows)
    }
}
