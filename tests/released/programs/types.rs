//! The traits and the variance of the public types. Most of this is checked by compiling it.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::FusedIterator;
use std::panic::{RefUnwindSafe, UnwindSafe};

use rte_runtime::{
    Applied, Auto, Cover, Error, ErrorKind, Explainer, Explanation, Fixed, Match, Nodes,
    ParseError, Postorder, Reason, Runner, Storage, Subtree, Workspace,
};

use crate::calls::{
    Binding, BindingCaptures, Negated, NegatedCaptures, Nested, Node, Plain, Priced, Sum, Value,
};

/// Every auto trait.
trait Portable: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Portable for T {}

macro_rules! implement {
    ($([$($bounds:tt)*]: $($ty:ty),+;)*) => {$(
        const _: () = {
            const fn check<T: $($bounds)*>() {}
            $(check::<$ty>();)+
        };
    )*};
}

type Slice = &'static [u8];
type Listed = Postorder<'static, &'static Node>;
type Captured = Subtree<'static, u8>;

implement! {
    [Portable + Copy + Debug + Ord + Hash]: Plain, Negated, Value, Sum;
    [Portable + Copy + Debug + Eq + Hash]: Error, ErrorKind, ParseError, Reason;
    [Portable + Clone + Debug + Eq + Hash]: Explanation;
    [Portable + Copy + Debug + Eq]: Applied, Captured;
    [Display]: Applied, ErrorKind;
    [std::error::Error]: Error, ParseError, Explanation;
    [From<ParseError>]: Error;

    [Portable + Clone + Debug]: Match<'static, Plain, Slice>, Match<'static, Negated, Slice>;
    [Portable + Clone + Debug]: Match<'static, Binding, Slice>, Match<'static, Binding, &Listed>;
    [Portable + Copy + Debug]: NegatedCaptures<Captured>, NegatedCaptures<&Node>;
    [Clone + Debug + Unpin]: BindingCaptures<'static, Captured>;
    [Clone + Debug + Unpin + FusedIterator<Item = Captured>]: Nodes<'static, Captured>;

    [Portable + Debug]: Runner<Plain, 8>, Runner<Nested, 8>, Explainer<Nested>, Listed;
    [Portable + Debug + Iterator<Item = Applied>]: Cover<Value>, Cover<Priced>;
    [Portable + Debug + Default]: Workspace<Plain>, Workspace<Binding>, Workspace<Value>;
    [Portable + Debug + Default]: Workspace<Binding, Fixed<8>>, Workspace<Priced, Fixed<8>>;
    [Portable + Debug + Storage]: Auto, Fixed<8>;
}

fn a_subtree_is_covariant<'short>(
    subtree: Subtree<'static, &'static str>,
) -> Subtree<'short, &'short str> {
    subtree
}

fn nodes_are_covariant<'short>(nodes: Nodes<'static, u8>) -> Nodes<'short, u8> {
    nodes
}

fn tokens_outlive_their_subtree<'t>(
    subtree: &Subtree<'t, u8>,
) -> (&'t u8, impl Iterator<Item = &'t u8> + use<'t>) {
    (subtree.root(), subtree.tokens())
}

fn a_parse_error_lends_nothing(
    error: &ParseError,
) -> (impl Display + use<>, impl Iterator + use<>) {
    (error.message(), error.expected())
}

#[test]
fn searches_can_move_between_threads() {
    fn count_elsewhere(matches: impl Iterator + Send + Sync + Unpin) -> usize {
        std::thread::scope(|scope| scope.spawn(|| matches.count()).join().unwrap())
    }
    assert_eq!(count_elsewhere(Plain::find_iter(b"12+")), 1);
    assert_eq!(count_elsewhere(Binding::find_iter(b"11+")), 1);
    assert_eq!(count_elsewhere(Binding::find_iter_in(b"11+", &mut Workspace::new())), 1);
    let leaf = Node(b'9', Vec::new());
    assert_eq!(count_elsewhere(Binding::find_iter_tree(&Postorder::new(&leaf))), 1);
}

#[test]
fn tokens_need_no_trait() {
    enum Local<'a> {
        Name(&'a str, std::rc::Rc<()>),
        Not,
    }
    rte_runtime::rte! {
        alphabet Local<'_> { Name/0, Not/1 }
        matcher Denied = Not(name @ Name["x", _]);
    }
    let name = String::from("x");
    let tokens = [Local::Name(&name, ().into()), Local::Not];
    let found = Denied::find_iter(&tokens).next().unwrap().unwrap();
    assert_eq!(found.captures().name.range(), 0..1);
}
