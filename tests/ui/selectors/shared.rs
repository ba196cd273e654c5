use std::borrow::Borrow;

struct Func;
struct Register;

impl rte_runtime::Graph for Func {
    type Node = u8;
    type Token = u8;

    fn token(&self, node: u8) -> impl Borrow<u8> {
        node
    }

    fn child(&self, _: u8, _: usize) -> Option<u8> {
        None
    }
}

rte_runtime::rte! {
    alphabet u8 { Var/0 = 0 }

    selector Uncloned(#[graph] f: &Func) {
        #[shared]
        reg -> Register { Var => Register }
    }

    selector Misplaced(#[graph] f: &Func) {
        reg -> () { #[shared] Var => () }
    }
}

fn main() {}
