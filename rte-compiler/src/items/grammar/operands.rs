//! How captures get to their actions: what each element of a rule does to the stack of values.

use std::collections::HashSet;

use crate::front::resolve::{
    CaptureId, CaptureKind, Children, Expr, ExprId, Grammar, Resolved, SEQUENCE, Seq, Tile,
};

/// The runtime's `Op`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Mark,
    MarkUnder,
    Keep(CaptureId),
    Open,
    Close(CaptureId),
    Label(CaptureId),
    Discard,
    Reduce { rule: usize, operands: Option<usize> },
}

pub struct Operands {
    /// For each rule, the captures that it always leaves on the stack, in their order. `None` if
    /// they vary, so that they need a mark and labels.
    pub places: Vec<Option<Vec<CaptureId>>>,
    /// For each rule, its captures that take a run of tokens rather than one.
    pub runs: Vec<HashSet<CaptureId>>,
    /// The captures that some action sees.
    wanted: HashSet<CaptureId>,
}

/// One element of a sequence, without its captures.
pub(super) struct Element {
    /// A terminal, a nonterminal's root or a [`SEQUENCE`].
    pub core: ExprId,
    pub is_terminal: bool,
    /// The wanted captures of its tokens, outermost first.
    pub of_tokens: Vec<CaptureId>,
    /// For a nonterminal, the capture of its value.
    pub of_value: Option<CaptureId>,
}

impl Operands {
    pub(super) fn new(resolved: &Resolved, grammar: &Grammar) -> Self {
        let tiles = &grammar.body.tiles;
        let fields = tiles.iter().flat_map(|tile| &tile.rule.fields);
        let wanted = fields.flat_map(|field| &field.captures).copied().collect();
        let mut this = Self { places: Vec::new(), runs: Vec::new(), wanted };
        for Tile { rule, .. } in tiles {
            let own =
                within_rule(resolved, rule.root).into_iter().map(|id| this.element(resolved, id));
            let runs =
                own.filter(|element| !element.is_terminal).flat_map(|element| element.of_tokens);
            this.runs.push(runs.collect());
            this.places.push(this.places_in(resolved, sequence(resolved, rule.root)));
        }
        this
    }

    pub(super) fn element(&self, resolved: &Resolved, mut id: ExprId) -> Element {
        let (mut of_tokens, mut of_value) = (Vec::new(), None);
        while let Expr::Capture(capture, inner) = resolved.graph[id] {
            match resolved.captures[capture.index()].kind {
                CaptureKind::Operand(_) => of_value = Some(capture),
                _ => of_tokens.extend(self.wanted.get(&capture)),
            }
            id = inner;
        }
        let is_terminal =
            !matches!(resolved.graph[id], Expr::Union(_) | Expr::Node { symbol: SEQUENCE, .. });
        Element { core: id, is_terminal, of_tokens, of_value }
    }

    /// The ops before and after `element`, in a rule that `has_labels` or not.
    pub(super) fn ops(&self, element: &Element, has_labels: bool) -> (Vec<Op>, Vec<Op>) {
        let captures = element.of_tokens.iter().copied();
        if element.is_terminal {
            return (Vec::new(), captures.map(Op::Keep).collect());
        }
        let on_value = element.of_value.and_then(|capture| match self.wanted.contains(&capture) {
            true => has_labels.then_some(Op::Label(capture)),
            false => Some(Op::Discard),
        });
        (
            vec![Op::Open; captures.len()],
            on_value.into_iter().chain(captures.rev().map(Op::Close)).collect(),
        )
    }

    fn places_in(&self, resolved: &Resolved, seq: &Seq) -> Option<Vec<CaptureId>> {
        match seq {
            Seq::Child(child, _) => {
                let Element { core, of_tokens: mut places, of_value, .. } =
                    self.element(resolved, *child);
                places.extend(of_value.filter(|capture| self.wanted.contains(capture)));
                let is_wanted = |id: ExprId| matches!(resolved.graph[id], Expr::Capture(capture, _) if self.wanted.contains(&capture));
                let has_more =
                    of_value.is_none() && within_rule(resolved, core).into_iter().any(is_wanted);
                (!has_more).then_some(places)
            }
            Seq::Concat(parts) => {
                let parts = parts.iter().map(|part| self.places_in(resolved, part));
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
            Seq::Alt(parts) => {
                let mut parts = parts.iter().map(|part| self.places_in(resolved, part));
                let first = parts.next()??;
                parts.all(|other| other.as_ref() == Some(&first)).then_some(first)
            }
            Seq::Repeat { body, .. } => self.places_in(resolved, body).filter(Vec::is_empty),
        }
    }
}

/// What `root` reaches through `let`s and holes, but not through nonterminals.
fn within_rule(resolved: &Resolved, root: ExprId) -> Vec<ExprId> {
    resolved.graph.reachable_while(&[root], |expr| !matches!(expr, Expr::Union(_)))
}

/// The regular expression of a rule, a `let` or a hole.
pub(super) fn sequence(resolved: &Resolved, id: ExprId) -> &Seq {
    const NOTHING: &Seq = &Seq::Alt(Vec::new());
    match &resolved.graph[id] {
        Expr::Node { children: Children::Regular(seq), .. } => seq,
        _ => NOTHING,
    }
}
