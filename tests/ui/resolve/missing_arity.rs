#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Const = b'1', Reg = b'r', Neg/1 = b'-' }

    matcher Negated = Neg(_);
}

rte_runtime::rte! {
    alphabet u8 { Const/0 = b'1', Add = b'+', Comma = b',' }

    selector Leaf { goal -> () { Const => () } }
    grammar List = (Const, Comma, Const);
}

fn main() {}
