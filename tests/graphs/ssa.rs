//! A small SSA form, and the rules that a compiler would write for it.

use std::borrow::Borrow;
use std::cell::Cell;

use rte_runtime::{Error, ErrorKind, Fixed, Graph, Workspace, rte};

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Const(i64),
    Name(String),
    Param,
    Phi,
    Neg,
    Add,
    Sub,
    Div,
    Call(usize),
    List,
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value(pub usize);

#[derive(Default)]
pub struct Func {
    pub nodes: Vec<(Op, Vec<Value>)>,
    pub has_no_index: bool,
    pub reads: Cell<usize>,
}

impl Func {
    pub fn push(&mut self, op: Op, children: &[Value]) -> Value {
        self.nodes.push((op, children.to_vec()));
        Value(self.nodes.len() - 1)
    }

    pub fn constant(&mut self, value: i64) -> Value {
        self.push(Op::Const(value), &[])
    }

    /// `x1 = x0 + x0; x2 = x1 + x1; …`
    pub fn doubled(&mut self, leaf: Op, times: usize) -> Value {
        let leaf = self.push(leaf, &[]);
        (0..times).fold(leaf, |x, _| self.push(Op::Add, &[x, x]))
    }
}

impl Graph for Func {
    type Node = Value;
    type Token = Op;

    fn token(&self, node: Value) -> impl Borrow<Op> {
        self.reads.set(self.reads.get() + 1);
        &self.nodes[node.0].0
    }

    fn child(&self, node: Value, index: usize) -> Option<Value> {
        self.nodes[node.0].1.get(index).copied()
    }

    fn index(&self, node: Value) -> Option<usize> {
        (!self.has_no_index).then_some(node.0)
    }
}

#[derive(Debug, PartialEq)]
enum Fault {
    Graph(Error),
    Overflow,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Graph(error)
    }
}

rte! {
    alphabet Op {
        Const/0, Name/0, Param/0, Phi/0, Neg/1, #[commutative] Add/2, Sub/2, Div/2,
        Call/{*n} = Op::Call(n), List/..,
    }

    let twice(e) = Neg(Neg(e));
    let constant = Const | Add(constant, constant);
    let terms = Add(terms, terms) | Const[k] | Param;

    matcher Simplify(#[graph] f: &mut Func, fired: &mut u32) -> Value {
        Sub(?x, ?x) => f.constant(0),
        twice(?x) | Add(?x, Const[0]) => { *fired += 1; x }
        Div(Const[a], Const[b]) if let Some(q) = a.checked_div(*b) => f.constant(q),
        #[ordered] Add(k @ Const, x @ !Const) => f.push(Op::Add, &[x, k]),
        Neg(Name[name]) => f.push(Op::Name(format!("-{name}")), &[]),
        Sub(Const[?k], Const[?k]) => f.constant(k.saturating_sub(*k)),
        Sub(Const[k] | Param, Phi) => f.constant(k.copied().unwrap_or(-1)),
    }

    #[error(Fault)]
    matcher Sum(#[graph] f: &mut Func) -> Value {
        Neg(terms) if k.all(|k| *k >= 0) => {
            let sum = k.try_fold(0_i64, |sum, k| sum.checked_add(*k)).ok_or(Fault::Overflow)?;
            f.constant(-sum)
        }
    }

    pub matcher Kind(#[graph] f: &Func) {
        Fold = Neg(operand @ constant);
        Wraps = Call(callee @ Name, .., last @ Neg(_));
        Listed = List(items @ Const+);
        Chain = Sub(Neg('x)*'x .'x ?end, ?end);
    }
}

#[test]
fn arms_run_in_order_with_what_they_bind() {
    let (mut f, mut fired) = (Func::default(), 0);
    let [a, b] = [(); 2].map(|()| f.push(Op::Param, &[]));
    let [zero, seven, other_seven, two] = [0, 7, 7, 2].map(|k| f.constant(k));
    let (name, phi) = (f.push(Op::Name("n".into()), &[]), f.push(Op::Phi, &[]));
    let negated = f.push(Op::Neg, &[a]);
    let mut simplified = |op: Op, children: &[Value]| {
        let node = f.push(op, children);
        let value = Simplify::at(&mut f, node, &mut fired).unwrap()?;
        Some(f.nodes[value.0].clone())
    };
    let leaf = |op| Some((op, vec![]));
    assert_eq!(simplified(Op::Sub, &[a, a]), leaf(Op::Const(0)));
    assert_eq!(simplified(Op::Sub, &[a, b]), None, "equal tokens are not one value");
    assert_eq!(simplified(Op::Neg, &[negated]), leaf(Op::Param));
    assert_eq!(simplified(Op::Add, &[zero, seven]), leaf(Op::Const(7)));
    assert_eq!(simplified(Op::Div, &[seven, two]), leaf(Op::Const(3)));
    assert_eq!(simplified(Op::Div, &[seven, zero]), None);
    assert_eq!(simplified(Op::Add, &[two, a]), Some((Op::Add, vec![a, two])));
    assert_eq!(simplified(Op::Add, &[a, two]), None, "it is `#[ordered]`");
    assert_eq!(simplified(Op::Neg, &[name]), leaf(Op::Name("-n".into())));
    assert_eq!(simplified(Op::Sub, &[seven, other_seven]), leaf(Op::Const(0)));
    assert_eq!(simplified(Op::Sub, &[seven, two]), None);
    assert_eq!(simplified(Op::Sub, &[two, phi]), leaf(Op::Const(2)));
    assert_eq!(simplified(Op::Sub, &[a, phi]), leaf(Op::Const(-1)));
    assert_eq!(fired, 2);
}

#[test]
fn a_fixed_shape_reads_a_few_nodes_and_allocates_nothing() {
    let mut f = Func::default();
    let root = f.doubled(Op::Param, 40);
    let allocations =
        allocation_counter::measure(|| assert_eq!(Simplify::at(&mut f, root, &mut 0), Ok(None)));
    assert_eq!(allocations.count_total, 0);
    assert!(f.reads.get() <= 5, "{}", f.reads.get());
}

#[test]
fn a_repeating_payload_is_read_by_the_guard_and_again_by_the_action() {
    let mut f = Func::default();
    let mut sum = |leaf: i64, times: usize| {
        let terms = f.doubled(Op::Const(leaf), times);
        let root = f.push(Op::Neg, &[terms]);
        Sum::at(&mut f, root).map(|value| value.map(|value| f.nodes[value.0].0.clone()))
    };
    assert_eq!(sum(3, 4), Ok(Some(Op::Const(-48))));
    assert_eq!(sum(-3, 1), Ok(None));
    assert_eq!(sum(i64::MAX, 1), Err(Fault::Overflow));
    assert!(
        matches!(sum(1, 60), Err(Fault::Graph(error)) if error.kind() == ErrorKind::TooManyBindings)
    );
}

#[test]
fn named_rules_give_matches_that_hold_nodes() {
    let mut f = Func::default();
    let (name, one) = (f.push(Op::Name("g".into()), &[]), f.constant(1));
    let negated = f.push(Op::Neg, &[one]);
    let call = f.push(Op::Call(3), &[name, one, negated, one]);
    let list = f.push(Op::List, &[one, one]);
    let chain = f.push(Op::Sub, &[negated, one]);
    let root = f.push(Op::List, &[call, list, chain]);
    let found: Vec<_> = Kind::find_below(&f, root).map(Result::unwrap).collect();
    let described = found.iter().map(|found| (found.node(), format!("{:?}", found.captures())));
    let expected = [
        (negated, "Fold { operand: Value(1) }"),
        (call, "Wraps { callee: Value(0), last: Value(2) }"),
        (list, "Listed { items: [Value(1), Value(1)] }"),
        (chain, "Chain { end: Value(1) }"),
    ];
    assert_eq!(described.collect::<Vec<_>>(), expected.map(|(node, text)| (node, text.to_owned())));
    assert_eq!(
        (Kind::classify(&f, list), Kind::is_match(&f, root)),
        (Ok(Some(Kind::Listed)), Ok(false))
    );
}

#[test]
fn a_recursive_pattern_reads_each_shared_node_once_for_a_workspace() {
    let mut f = Func::default();
    let sum = f.doubled(Op::Const(1), 60);
    let root = f.push(Op::Neg, &[sum]);
    let mut workspace = Workspace::<Kind, Fixed<64>>::fixed();
    let reads = |workspace: &mut Workspace<Kind, _>| {
        assert_eq!(Kind::at_in(&f, root, workspace).unwrap().unwrap().rule(), Kind::Fold);
        f.reads.take()
    };
    let allocations =
        allocation_counter::measure(|| assert!((61..70).contains(&reads(&mut workspace))));
    assert_eq!(allocations.count_total, 0);
    assert!(reads(&mut workspace) < 5);
    workspace.clear();
    assert!(reads(&mut workspace) > 60);
    let error = Kind::at_in(&f, root, &mut Workspace::<Kind, Fixed<8>>::fixed()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::StackFull);
}

#[test]
fn a_node_that_the_rules_read_must_be_well_formed() {
    let mut f = Func::default();
    let foreign = f.push(Op::Foreign, &[]);
    let lame = f.push(Op::Sub, &[foreign]);
    let unread = f.push(Op::Sub, &[foreign, foreign]);
    let mut fault =
        |node| Simplify::at(&mut f, node, &mut 0).map_err(|error| (error.kind(), error.position()));
    assert_eq!(fault(foreign), Err((ErrorKind::UnknownToken, foreign.0)));
    assert_eq!(fault(lame), Err((ErrorKind::MissingOperand, lame.0)));
    assert!(fault(unread).is_ok());
}
