//! Several invocations in one module and in one function, with the same inner names.

#![deny(warnings)]

use rte_runtime::rte;

rte! {
    alphabet u8 { Leaf/0 = b'1', Node/1 = b'-' }
    let inner = Node(Leaf);
    matcher First { Rule = x @ inner if x.range().len() == 2; }
    selector FirstDepth { goal -> u8 { Leaf => 0, Node(x @ goal) => x + 1 } }
}

rte! {
    alphabet char { Leaf/0 = '1', Node/2 = '+' }
    let inner = Node(Leaf, Leaf);
    matcher Second { Rule = x @ inner if x.range().len() == 3; }
    selector SecondDepth { goal -> u8 { Leaf => 0, Node(x @ goal, _) => x + 1 } }
}

rte!(alphabet u8 { Leaf = b'1' } grammar Once { goal -> u8 { Leaf => 1 } });
rte!(alphabet u8 { Leaf = b'1' } grammar Twice { goal -> u8 { (Leaf, Leaf) => 2 } });

// Neither symbols nor `let`s enter the scope.
struct Leaf;
fn inner(_: Leaf) {}

fn main() {
    rte!(alphabet bool { Leaf/0 = true } matcher Third = Leaf;);
    rte!(alphabet bool { Leaf/0 = false } matcher Fourth = Leaf;);

    inner(Leaf);
    assert_eq!((FirstDepth::select(b"1--"), SecondDepth::select(&['1'])), (Ok(2), Ok(0)));
    assert_eq!((Once::parse(b"1"), Twice::parse(b"11")), (Ok(1), Ok(2)));
    assert_eq!(First::classify(b"1-"), Ok(Some(First::Rule)));
    assert_eq!(Second::classify(&['1', '1', '+']), Ok(Some(Second::Rule)));
    assert_eq!((Third::is_match(&[true]), Fourth::is_match(&[false])), (Ok(true), Ok(true)));
}
