//! The slice calls have a capacity of 64 without `alloc`, and none with it.

use rte_runtime::{Error, ErrorKind, Fixed, Workspace, rte};

rte! {
    alphabet u8 { One/0 = b'1', Add/2 = b'+' }
    matcher Sum = Add(_, _);
    matcher Twice = Add(x @ _, y @ _) if x == y;
}

/// `value` if it fits, and otherwise a full stack at the token 64.
fn assert_fits<T: PartialEq + std::fmt::Debug>(result: Result<T, Error>, value: T, needed: usize) {
    let fits = needed <= 64 || cfg!(feature = "alloc");
    let expected = if fits { Ok(value) } else { Err((ErrorKind::StackFull, 64)) };
    assert_eq!(result.map_err(|error| (error.kind(), error.position())), expected);
}

#[test]
fn the_capacity_bounds_the_waiting_operands() {
    for waiting in [2, 64, 65, 1000] {
        let tokens = ["1".repeat(waiting), "+".repeat(waiting - 1)].concat().into_bytes();
        assert_fits(Sum::is_match(&tokens), true, waiting);
        assert_fits(Sum::count(&tokens), waiting - 1, waiting);
        let found = Sum::find_iter(&tokens).try_fold(0, |count, found| found.map(|_| count + 1));
        assert_fits(found, waiting - 1, waiting);
    }
}

#[test]
fn a_shallow_tree_may_be_long() {
    assert_eq!(Sum::count(format!("1{}", "1+".repeat(10_000)).as_bytes()), Ok(10_000));
}

#[test]
fn captures_need_an_entry_for_each_node() {
    for sums in [31, 32] {
        let tokens = format!("1{}", "1+".repeat(sums)).into_bytes();
        assert_fits(Twice::count(&tokens), 1, tokens.len());
        let mut workspace = Workspace::<Twice, Fixed<65>>::fixed();
        assert!(Twice::find_iter_in(&tokens, &mut workspace).map(|found| found.is_ok()).eq([true]));
    }
}

#[test]
fn a_fixed_shape_needs_no_capacity_on_any_graph() {
    /// The node `n` is the sum of `n - 1` and itself.
    struct Doublings;

    impl rte_runtime::Graph for Doublings {
        type Node = u32;
        type Token = u8;

        fn token(&self, node: u32) -> impl core::borrow::Borrow<u8> {
            if node == 0 { b'1' } else { b'+' }
        }

        fn child(&self, node: u32, _index: usize) -> Option<u32> {
            node.checked_sub(1)
        }
    }

    rte! {
        alphabet u8 { One/0 = b'1', Add/2 = b'+' }
        matcher Quarter(#[graph] graph: &Doublings) -> u32 { Add(Add(?x, ?x), Add(?x, ?x)) => x }
    }
    assert_eq!([1, 1000].map(|node| Quarter::at(&Doublings, node)), [Ok(None), Ok(Some(998))]);
}
