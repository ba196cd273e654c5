#![deny(deprecated)]

use rte_runtime::rte;

rte! {
    alphabet u8 { A/0 = 0, B/0 = 1, List/{usize::from(*n)} = n }

    #[engine(nfa)]
    matcher Small {
        Any = List(..);
        Hidden = List(A);
    }

    #[engine(nfa)]
    matcher Large {
        Far = List(.., A, _{40});
        Empty = List(!_);
    }
}

fn main() {}
