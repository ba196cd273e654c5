//! Glushkov positions, with First and Follow (Pecka, chapter 4).
//!
//! Each written symbol is a *position*, numbered in the order of the text. First of an expression is
//! the set of positions that can be its root. Follow of a position is such a set for each child,
//! where the thesis lists tuples. For `let e = Zero₁ | Add₂(e, Neg₃(e));`
//!
//! ```text
//! First(e)     = {Zero₁, Add₂}
//! Follow(Add₂) = {Zero₁, Add₂}, {Neg₃}
//! Follow(Neg₃) = {Zero₁, Add₂}
//! ```
//!
//! Equal sets are stored once, so there are two here. `_`, `&` and `!` are positions too. Positions
//! that no finite tree fits are left out. It takes time in proportion to the graph plus the sets.

mod children;
mod productive;

pub use children::ChildAutomaton;
pub use productive::productive;

use crate::front::resolve::{Children, Expr, ExprId, Graph, SymbolId};
use crate::front::syntax::ast::TestId;
use crate::limits;
use crate::util::{ids, intern::Interner};

ids! {
    /// An index into [`Positions::positions`].
    PositionId;
    /// An index into [`Positions::sets`].
    SetId;
}

#[derive(Clone)]
pub struct Position {
    pub expr: ExprId,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Any,
    /// `follow` has a set for each child, or for each slot of `children` if the symbol is variadic.
    Node {
        symbol: SymbolId,
        test: Option<TestId>,
        follow: Vec<SetId>,
        children: Option<ChildAutomaton>,
    },
    /// Holds at a node where some position of each set does.
    All(Vec<SetId>),
    /// Holds at a node where no position of the set does.
    Not(SetId),
}

#[derive(Clone, Default)]
pub struct Positions {
    pub positions: Vec<Position>,
    /// The different sets, each in ascending order.
    pub sets: Vec<Vec<PositionId>>,
    /// First of each root.
    pub root_sets: Vec<SetId>,
}

impl Kind {
    pub fn sets(&self) -> &[SetId] {
        match self {
            Kind::Any => &[],
            Kind::Node { follow: sets, .. } | Kind::All(sets) => sets,
            Kind::Not(set) => std::slice::from_ref(set),
        }
    }
}

struct Builder<'a> {
    graph: &'a Graph,
    productive: Vec<bool>,
    /// Sets of expressions, until the positions are numbered.
    sets: Interner,
    first_of: Vec<Option<SetId>>,
    /// For each expression, the last search that visited it.
    visited: Vec<Option<ExprId>>,
    pending: Vec<ExprId>,
    /// Visits and Follow pairs so far.
    size: usize,
}

impl Positions {
    /// Past [`limits::FOLLOW_ENTRIES`], it gives the index of the root at which that happened.
    pub fn new(graph: &Graph, roots: &[ExprId]) -> Result<Self, usize> {
        let expr_count = graph.exprs.len();
        let mut builder = Builder {
            graph,
            productive: productive(graph, roots),
            sets: Interner::default(),
            first_of: vec![None; expr_count],
            visited: vec![None; expr_count],
            pending: Vec::new(),
            size: 0,
        };
        let mut this = Self::default();
        for (index, &root) in roots.iter().enumerate() {
            this.root_sets.push(builder.first(root).ok_or(index)?);
            while let Some(expr) = builder.pending.pop() {
                this.positions.push(Position { expr, kind: builder.kind(expr).ok_or(index)? });
            }
        }
        this.positions.sort_unstable_by_key(|position| position.expr);
        let mut numbers = vec![PositionId::new(0); expr_count];
        for (number, position) in this.positions.iter().enumerate() {
            numbers[position.expr.index()] = PositionId::new(number);
        }
        let numbered =
            |set: usize| builder.sets.get(set).iter().map(|expr| numbers[*expr as usize]).collect();
        this.sets = (0..builder.sets.len()).map(numbered).collect();
        Ok(this)
    }
}

impl Builder<'_> {
    /// The positions that can be the root of a tree of `root`, or `None` past the limit.
    fn first(&mut self, mut root: ExprId) -> Option<SetId> {
        // Many captures and names lead to one union, which should be searched once.
        while let (Expr::Capture(..) | Expr::Union(_), [inner]) =
            (&self.graph[root], self.graph[root].same_node())
        {
            if !self.productive[root.index()] {
                break;
            }
            (root, self.size) = (*inner, self.size + 1);
        }
        if let Some(known) = self.first_of[root.index()] {
            return Some(known);
        }
        let (mut members, mut stack) = (Vec::new(), vec![root]);
        while let Some(id) = stack.pop() {
            self.size += 1;
            let earlier = self.visited[id.index()].replace(root);
            match &self.graph[id] {
                _ if earlier == Some(root) || !self.productive[id.index()] => {}
                expr @ (Expr::Union(_) | Expr::Capture(..) | Expr::Invalid(_)) => {
                    stack.extend_from_slice(expr.same_node())
                }
                _ => {
                    members.push(id.index() as u64);
                    self.pending.extend(earlier.is_none().then_some(id));
                }
            }
        }
        members.sort_unstable();
        self.first_of[root.index()] = Some(SetId::new(self.sets.intern(&members) as usize));
        self.first_of[root.index()].filter(|_| self.size <= limits::FOLLOW_ENTRIES)
    }

    fn first_of_each(&mut self, exprs: impl Iterator<Item = ExprId>) -> Option<Vec<SetId>> {
        exprs.map(|expr| self.first(expr)).collect()
    }

    fn kind(&mut self, expr: ExprId) -> Option<Kind> {
        Some(match &self.graph[expr] {
            &Expr::Node { symbol, test, children: Children::Fixed(ref children) } => Kind::Node {
                symbol,
                test,
                follow: self.first_of_each(children.iter().copied())?,
                children: None,
            },
            &Expr::Node { symbol, test, children: Children::Regular(ref seq) } => {
                let children = ChildAutomaton::new(seq)?;
                self.size += children.follow.iter().map(|next| 4 + next.len() / 2).sum::<usize>();
                let follow = self.first_of_each(children.slots.iter().map(|(child, _)| *child))?;
                (self.size <= limits::FOLLOW_ENTRIES).then_some(Kind::Node {
                    symbol,
                    test,
                    follow,
                    children: Some(children),
                })?
            }
            Expr::Intersection(parts) => Kind::All(self.first_of_each(parts.iter().copied())?),
            Expr::Not(inner) => Kind::Not(self.first(*inner)?),
            _ => Kind::Any,
        })
    }
}
