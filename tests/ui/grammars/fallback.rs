#![deny(deprecated)]

use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    grammar Prefix = (Num, Plus) | (Num, Else);
    grammar Sums { sum -> () { (sum, Plus, sum) => (), Num => () } }

    #[engine(general)]
    grammar Accepted = (Num, Plus) | (Num, Else);
    #[allow(engine_fallback)]
    grammar Allowed = (Num, Plus) | (Num, Else);

    #[engine(nfa)]
    grammar Unknown = Num;
}

fn main() {}
