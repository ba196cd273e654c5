//! All matches with their captures, on an arena of enum nodes, against a nested `match` on it.

use std::borrow::Borrow;
use std::ops::Range;

use criterion::Criterion;
use rte_runtime::{Graph, Postorder, Tree, Workspace};

use crate::contest::Contest;
use crate::workload::{Input, Op};

struct Node {
    op: Op,
    arity: u8,
    children: [u32; 2],
}

/// The same statements as an arena and as tokens.
struct Code {
    nodes: Vec<Node>,
    tokens: Vec<Op>,
    statements: Vec<Range<usize>>,
}

rte_runtime::rte! {
    alphabet Op {
        Const/0, Get/0, Leaf/0, Load/1, Set/1, Eqz/1, BrIf/1, Unary/1,
        Store/2, Add/2, Sub/2, Mul/2, Shl/2, Shr/2, And/2, Or/2, Cmp/2, Binary/2, Seq/2,
    }
    let changed(value, by) = Add(value, by) | Or(value, by) | And(value, by);

    matcher Shape {
        MulAdd = Add(Mul(?a, _), ?b) | Add(?b, Mul(?a, _));
        Scaled = Load(Add(?a, Shl(_, b @ Const)));
        Offset = Load(Add(?a, b @ Const));
        Update = Store(a @ Get, changed(Load(Get), b @ Const));
        Branch = BrIf(Cmp(?a, ?b));
        Test = BrIf(Eqz(And(?a, b @ Const)));
        Extract = And(Shr(?a, Const), b @ Const);
        Negate = Sub(a @ Const[0], ?b);
        Bump = Set(Add(a @ Get, b @ Const));
        Clear = Store(?a, b @ Const[0]);
    }

    matcher Weight(#[graph] code: &Code) -> usize {
        Add(Mul(?a, _), ?b) | Add(?b, Mul(?a, _)) => weigh(0, a, b),
        Load(Add(?a, Shl(_, b @ Const))) => weigh(1, a, b),
        Load(Add(?a, b @ Const)) => weigh(2, a, b),
        Store(a @ Get, changed(Load(Get), b @ Const)) => weigh(3, a, b),
        BrIf(Cmp(?a, ?b)) => weigh(4, a, b),
        BrIf(Eqz(And(?a, b @ Const))) => weigh(5, a, b),
        And(Shr(?a, Const), b @ Const) => weigh(6, a, b),
        Sub(a @ Const[0], ?b) => weigh(7, a, b),
        Set(Add(a @ Get, b @ Const)) => weigh(8, a, b),
        Store(?a, b @ Const[0]) => weigh(9, a, b),
    }
}

/// What is done with a match. It depends on the rule and on both captures.
#[inline(always)]
fn weigh(rule: usize, a: usize, b: usize) -> usize {
    (rule + 1) * (3 * a + b)
}

#[inline(always)]
fn weigh_captures<N>(captures: ShapeCaptures<N>, index: impl Fn(N) -> usize) -> usize {
    use ShapeCaptures::*;
    let (rule, a, b) = match captures {
        MulAdd { a, b } => (0, a, b),
        Scaled { a, b } => (1, a, b),
        Offset { a, b } => (2, a, b),
        Update { a, b } => (3, a, b),
        Branch { a, b } => (4, a, b),
        Test { a, b } => (5, a, b),
        Extract { a, b } => (6, a, b),
        Negate { a, b } => (7, a, b),
        Bump { a, b } => (8, a, b),
        Clear { a, b } => (9, a, b),
    };
    weigh(rule, index(a), index(b))
}

#[inline(always)]
fn by_hand(nodes: &[Node], at: usize) -> usize {
    use Op::*;
    let children = |node: usize| nodes[node].children.map(|child| child as usize);
    let op = |node: usize| nodes[node].op;
    let is_constant = |node: usize| matches!(op(node), Const(_));
    let is_get = |node: usize| matches!(op(node), Get(_));
    let [l, r] = children(at);
    match op(at) {
        Add if op(l) == Mul => weigh(0, children(l)[0], r),
        Add if op(r) == Mul => weigh(0, children(r)[0], l),
        Load if op(l) == Add => match children(l) {
            [a, s] if op(s) == Shl && is_constant(children(s)[1]) => weigh(1, a, children(s)[1]),
            [a, b] if is_constant(b) => weigh(2, a, b),
            _ => 0,
        },
        Store if op(r) == Const(0) => weigh(9, l, r),
        Store if is_get(l) && matches!(op(r), Add | Or | And) => match children(r) {
            [x, b] if op(x) == Load && is_get(children(x)[0]) && is_constant(b) => weigh(3, l, b),
            _ => 0,
        },
        BrIf(_) => match (op(l), children(l)) {
            (Cmp, [a, b]) => weigh(4, a, b),
            (Eqz, [x, _]) if op(x) == And && is_constant(children(x)[1]) => {
                weigh(5, children(x)[0], children(x)[1])
            }
            _ => 0,
        },
        And if op(l) == Shr && is_constant(children(l)[1]) && is_constant(r) => {
            weigh(6, children(l)[0], r)
        }
        Sub if op(l) == Const(0) => weigh(7, l, r),
        Set(_) if op(l) == Add && is_get(children(l)[0]) && is_constant(children(l)[1]) => {
            weigh(8, children(l)[0], children(l)[1])
        }
        _ => 0,
    }
}

impl Graph for Code {
    type Node = usize;
    type Token = Op;

    fn token(&self, node: usize) -> impl Borrow<Op> {
        &self.nodes[node].op
    }

    fn child(&self, node: usize, index: usize) -> Option<usize> {
        self.nodes[node].children.get(index).map(|child| *child as usize)
    }
}

#[derive(Clone, Copy)]
struct Handle<'a>(&'a [Node], usize);

impl<'a> Tree<'a> for Handle<'a> {
    type Token = Op;

    fn token(self) -> &'a Op {
        &self.0[self.1].op
    }

    fn child(self, index: usize) -> Option<Self> {
        let node = &self.0[self.1];
        (index < node.arity.into()).then(|| Handle(self.0, node.children[index] as usize))
    }
}

impl Code {
    fn new(input: &Input) -> Self {
        let tokens: Vec<Op> = input.ops.iter().copied().filter(|op| *op != Op::Seq).collect();
        let mut nodes = Vec::new();
        let mut statements: Vec<Range<usize>> = Vec::new();
        for (at, &op) in tokens.iter().enumerate() {
            let operands = statements.split_off(statements.len() - op.arity());
            let children =
                [0, 1].map(|index| operands.get(index).map_or(0, |tree| tree.end as u32 - 1));
            statements.push(operands.first().map_or(at, |tree| tree.start)..at + 1);
            nodes.push(Node { op, arity: op.arity() as u8, children });
        }
        Self { nodes, tokens, statements }
    }
}

pub fn run(criterion: &mut Criterion, inputs: &[Input]) {
    let mut group = criterion.benchmark_group("arena");
    for input in inputs {
        let code = &Code::new(input);
        let mut contest = Contest::new(&mut group, input.name, &code.tokens);
        contest.run("nested match", |tokens| {
            (0..tokens.len()).map(|at| by_hand(&code.nodes, at)).sum()
        });
        contest.run("at, on the graph", |tokens| {
            (0..tokens.len()).map(|at| Weight::at(code, at).unwrap().unwrap_or(0)).sum()
        });
        contest.run("one slice", |tokens| {
            Shape::find_iter(tokens)
                .map(|found| weigh_captures(found.unwrap().captures(), |tree| tree.range().end - 1))
                .sum()
        });
        let mut workspace = Workspace::new();
        let blocks =
            code.statements.chunks(50).map(|block| block[0].start..block[block.len() - 1].end);
        for (name, parts) in [
            ("fifty statements at a time", &blocks.collect()),
            ("a statement at a time", &code.statements),
        ] {
            contest.run(name, |tokens| {
                let each = parts.iter().map(|part| {
                    let matches = Shape::find_iter_in(&tokens[part.clone()], &mut workspace);
                    matches
                        .map(|found| {
                            weigh_captures(found.unwrap().captures(), |tree| {
                                part.start + tree.range().end - 1
                            })
                        })
                        .sum::<usize>()
                });
                each.sum()
            });
        }
        let mut tree = Postorder::new(Handle(&code.nodes, 0));
        contest.run("Postorder", |_| {
            let each = code.statements.iter().map(|statement| {
                tree.load(Handle(&code.nodes, statement.end - 1));
                Shape::find_iter_tree(&tree)
                    .map(|found| weigh_captures(found.unwrap().captures(), |node| node.1))
                    .sum::<usize>()
            });
            each.sum()
        });
    }
}
