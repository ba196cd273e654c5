//! Cycles, sharing and depth end in an answer or an error.

use rte_runtime::{ErrorKind, Postorder, Tree, Workspace, rte};

use crate::ssa::{Func, Kind, Op, Value};

/// `Neg(x)` where `x = x + 1`.
fn cycle(f: &mut Func) -> Value {
    let one = f.constant(1);
    let sum = f.push(Op::Add, &[Value(f.nodes.len()), one]);
    f.push(Op::Neg, &[sum])
}

#[test]
fn a_cycle_is_an_error_only_where_a_recursive_pattern_follows_it() {
    let mut f = Func::default();
    let root = cycle(&mut f);
    let mut workspace = Workspace::new();
    for _ in 0..2 {
        let error = Kind::at_in(&f, root, &mut workspace).unwrap_err();
        assert_eq!((error.kind(), error.position()), (ErrorKind::Cycle, 1));
    }
    f.nodes[1].1[0] = Value(0);
    assert!(Kind::at_in(&f, root, &mut workspace).unwrap().is_some(), "an error leaves no marks");

    for op in [Op::Phi, Op::Div] {
        f.nodes[1] = (op, vec![Value(1), Value(2)]);
        assert_eq!(Kind::classify(&f, root), Ok(None));
        assert_eq!(Kind::find_below(&f, root).count(), 0);
    }
}

#[test]
fn without_an_index_a_cycle_ends_in_an_error() {
    let mut f = Func { has_no_index: true, ..Func::default() };
    let root = cycle(&mut f);
    assert_eq!(Kind::at(&f, root).unwrap_err().kind(), ErrorKind::TooManyNodes);
    let found: Vec<_> = Kind::find_below(&f, root).map(|found| found.unwrap_err().kind()).collect();
    assert_eq!(found, [ErrorKind::TooManyNodes]);
}

#[test]
fn a_deep_chain_needs_no_call_stack() {
    for has_no_index in [false, true] {
        let mut f = Func { has_no_index, ..Func::default() };
        let one = f.constant(1);
        let sum = (0..100_000).fold(one, |sum, _| f.push(Op::Add, &[sum, one]));
        let root = f.push(Op::Neg, &[sum]);
        let small = std::thread::Builder::new().stack_size(64 << 10);
        let found = small.spawn(move || {
            let below = has_no_index
                || Kind::find_below(&f, root).map(|found| found.unwrap().node()).eq([root]);
            (Kind::classify(&f, root), below)
        });
        assert_eq!(found.unwrap().join().unwrap(), (Ok(Some(Kind::Fold)), true));
    }
}

#[derive(Clone, Copy)]
struct Handle<'a>(&'a Func, Value);

impl<'a> Tree<'a> for Handle<'a> {
    type Token = Op;

    fn token(self) -> &'a Op {
        &self.0.nodes[self.1.0].0
    }

    fn child(self, index: usize) -> Option<Self> {
        self.0.nodes[self.1.0].1.get(index).map(|child| Handle(self.0, *child))
    }
}

rte! {
    alphabet Op { Const/0, Neg/1, Add/2 }
    matcher Negated = Neg(x @ _);
}

#[test]
fn postorder_stops_at_its_limit_and_points_to_graph() {
    let mut f = Func::default();
    let cyclic = cycle(&mut f);
    let (small, shared) = (f.doubled(Op::Const(1), 3), f.doubled(Op::Const(1), 40));
    for root in [cyclic, shared] {
        let mut tree = Postorder::with_limit(Handle(&f, root), 15);
        let error = Negated::count_tree(&tree).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooManyNodes);
        assert!(error.to_string().contains("`Graph`"));
        assert_eq!(Negated::find_iter_tree(&tree).next().unwrap().unwrap_err(), error);
        assert_eq!(Negated::explain_tree(&tree).unwrap_err(), error);
        tree.load(Handle(&f, small));
        assert_eq!((tree.nodes().len(), Negated::count_tree(&tree)), (15, Ok(0)));
    }
    let over = Postorder::with_limit(Handle(&f, small), 14);
    assert!(Negated::count_tree(&over).is_err());
}
