//! Every kernel that this machine has, against the plain one and the naive interpreter.
//!
//! valgrind hides AVX-512 from a program, so there these tests cover the others.

mod expanded;
#[cfg(unix)]
mod guard_page;
mod loaded;
mod operands;
#[path = "../support/seeds.rs"]
mod seeds;

use std::fmt::Debug;

use rte_runtime::__private::Kernel;

/// The result of `call`, which every kernel must agree on.
#[track_caller]
fn on_every_kernel<R: PartialEq + Debug>(what: impl Debug, call: impl Fn() -> R) -> R {
    let expected = Kernel::Plain.at_most(&call);
    for kernel in Kernel::available().skip(1) {
        // The results are too long to print.
        assert!(kernel.at_most(&call) == expected, "{kernel:?} differs on {what:?}");
    }
    expected
}
