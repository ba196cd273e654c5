//! What is proved of a selector: `#[exhaustive]`, and what can never take part in a cover.

use super::cases::{Form, TileCase};
use super::normal::{ItemId, NormalForm, Source, children};
use super::states::State;
use super::vector::CostVector;
use crate::automata::positions::productive;
use crate::checks::proofs;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{Children, Expr, ExprId, Resolved, Selector};

/// A cover exists where the goal, read as a pattern, fits. Rules with guards are left out of it.
pub fn exhaustive(resolved: &Resolved, selector: &Selector) -> Fallible<()> {
    if selector.item.exhaustive.is_none() {
        return Ok(());
    }
    let mut graph = resolved.graph.clone();
    let guarded = || selector.tiles.iter().filter(|tile| tile.rule.guarded);
    for (index, nonterminal) in selector.nonterminals.iter().enumerate() {
        let sure =
            selector.tiles.iter().filter(|tile| tile.nonterminal == index && !tile.rule.guarded);
        graph.exprs[nonterminal.root.index()] =
            Expr::Union(sure.map(|tile| tile.rule.root).collect());
    }
    let alphabet = resolved.alphabet.clone();
    let conditions = resolved.conditions.clone();
    let unguarded = Resolved { alphabet, graph, conditions, ..Resolved::default() };
    let failure = format!("has no cover as `{}`", selector.nonterminals[0].name);
    proofs::exhaustive(
        &unguarded,
        &selector.item,
        &selector.roots()[..1],
        guarded().next().is_some(),
        &failure,
    )
}

/// For each nonterminal, whether the goal reaches it. It warns of the others.
pub fn reached(resolved: &Resolved, selector: &Selector, report: &mut Report) -> Vec<bool> {
    let goal = &selector.nonterminals[0];
    let parts = resolved.graph.reachable(&[goal.root]);
    let reached: Vec<bool> =
        selector.roots().iter().map(|root| parts.binary_search(root).is_ok()).collect();
    for (nonterminal, _) in
        selector.nonterminals.iter().zip(&reached).filter(|(_, is_reached)| !**is_reached)
    {
        let message = format!(
            "the nonterminal `{}` is unreachable: it is never reached from the goal `{}`",
            nonterminal.name, goal.name
        );
        let warning = Diagnostic::warning(Lint::DeadCode, nonterminal.site, message);
        if !nonterminal.allowed.contains(&Lint::UnreachablePatterns) {
            report.warn(&nonterminal.allowed, warning.help("the first nonterminal is the goal"));
        }
    }
    reached
}

/// Warns of each rule that never wins. With all the `states` that a node can have, that is exact.
/// Without them it finds the rules that other rules can always stand in for.
pub fn losing_rules(
    source: Source<'_>,
    normal: &NormalForm,
    states: Option<&[State]>,
    report: &mut Report,
) {
    let tiles = &source.selector.tiles;
    let has_tree = productive(&source.resolved.graph, &source.selector.roots());
    let mut wins = vec![false; tiles.len()];
    for entry in states.into_iter().flatten().flat_map(|state| &state.vector.entries) {
        normal[entry.production].tile.into_iter().for_each(|tile| wins[tile] = true);
    }
    for (index, tile) in tiles
        .iter()
        .enumerate()
        .filter(|(index, tile)| !wins[*index] && source.reached[tile.nonterminal])
    {
        let rule = &tile.rule;
        if !has_tree[rule.root.index()] {
            report.warn(&rule.allowed, proofs::unreachable(rule, &[]));
            continue;
        }
        let winner = Bounds { source, normal, fuel: BOUNDED_NODES }.winner(index);
        if winner.is_none() && states.is_none() {
            continue;
        }
        let message = format!(
            "`{}` is unreachable: it never wins, as another cover is always cheaper, or as cheap and earlier",
            rule.name
        );
        let mut warning = Diagnostic::warning(Lint::UnreachablePatterns, rule.site, message);
        if let Some(winner) = winner.map(|winner| &tiles[winner].rule) {
            warning = warning
                .related(winner.site, format!("`{}` wins over `{}`", winner.name, rule.name));
        }
        report.warn(&rule.allowed, warning);
    }
}

/// The nodes of one tile that are looked at for a rule that beats it.
const BOUNDED_NODES: usize = 200;

/// Covers a tile's own pattern with the rules in the tables. What that costs above the tile's
/// operands is the most that it can cost on any tree that the tile fits.
struct Bounds<'a> {
    source: Source<'a>,
    normal: &'a NormalForm,
    fuel: usize,
}

impl Bounds<'_> {
    /// A rule that beats `tile`, if every case of the tile is beaten.
    fn winner(&mut self, tile: usize) -> Option<usize> {
        let normal = self.normal;
        let written = &self.source.selector.tiles[tile];
        let item = ItemId::of_nonterminal(written.nonterminal);
        let own = u128::from(written.cost?);
        let mut winner = None;
        for case in normal.tiles[tile].cases.as_ref()? {
            for vector in self.vectors(case) {
                let best = vector.get(item)?;
                // A chain that is beaten by no production leads back to its own source.
                let rule = normal[best.production].tile?;
                if (best.cost, rule) >= (own, tile) {
                    return None;
                }
                winner = winner.or(Some(rule));
            }
        }
        winner
    }

    /// A vector for each code that the root of `case` may have.
    fn vectors(&mut self, case: &TileCase) -> Vec<CostVector> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return vec![CostVector::default()] };
        self.fuel = fuel;
        match &case.form {
            Form::Operand(nonterminal) => {
                vec![CostVector::from_item(self.normal, ItemId::of_nonterminal(*nonterminal))]
            }
            Form::Node(id, children) => self.node(*id, children),
            Form::Whole(id) => {
                self.source.alternatives(*id).into_iter().flat_map(|id| self.whole(id)).collect()
            }
        }
    }

    fn whole(&mut self, id: ExprId) -> Vec<CostVector> {
        let graph = &self.source.resolved.graph;
        let Expr::Node { children: Children::Fixed(_), .. } = graph[id] else {
            return vec![CostVector::default()];
        };
        let whole = |child: &ExprId| TileCase { captures: Vec::new(), form: Form::Whole(*child) };
        self.node(id, &children(graph, id).iter().map(whole).collect::<Vec<_>>())
    }

    fn node(&mut self, id: ExprId, children: &[TileCase]) -> Vec<CostVector> {
        let normal = self.normal;
        let children: Vec<CostVector> =
            children.iter().map(|child| worst(self.vectors(child))).collect();
        let at_code = |code: usize| {
            let mut vector = CostVector::default();
            for &index in normal.by_code[code].iter().filter(|id| !normal[**id].is_conditional()) {
                let production = &normal[index];
                let parts = production
                    .parts
                    .iter()
                    .zip(&children)
                    .map(|(item, child)| Some(child.get(*item)?.cost));
                if let Some(below) = parts.sum::<Option<u128>>() {
                    vector.offer(normal, index, below + u128::from(production.cost));
                }
            }
            vector.close(normal, &[]);
            vector
        };
        self.source.codes_of(id).into_iter().map(at_code).collect()
    }
}

/// The items that all `vectors` derive, each at its highest cost.
fn worst(vectors: Vec<CostVector>) -> CostVector {
    let worse = |mut kept: CostVector, other: CostVector| {
        kept.entries.retain_mut(|entry| {
            other.get(entry.item).map(|other| entry.cost = entry.cost.max(other.cost)).is_some()
        });
        kept
    };
    vectors.into_iter().reduce(worse).unwrap_or_default()
}
