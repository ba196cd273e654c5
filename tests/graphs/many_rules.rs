//! So many rules that their code is split into functions, which are called through a table.

use std::borrow::Borrow;

use rte_runtime::{Graph, rte};

/// Each node is the only child of the next. The token 0 is a leaf.
struct Chain(Vec<u8>);

impl Graph for Chain {
    type Node = usize;
    type Token = u8;

    fn token(&self, node: usize) -> impl Borrow<u8> {
        self.0[node]
    }

    fn child(&self, node: usize, _index: usize) -> Option<usize> {
        node.checked_sub(1)
    }
}

macro_rules! matchers {
    ($($symbol:ident $token:literal)*) => {
        rte! {
            alphabet u8 { Leaf/0 = 0, $($symbol/1 = $token),* }

            matcher Shared(#[graph] chain: &Chain, skipped: &[u8]) -> u8 {
                $($symbol($symbol(Leaf)) if !skipped.contains(&$token) => $token,)*
            }
            matcher Mutable(#[graph] chain: &mut Chain, fired: &mut Vec<u8>) -> u8 {
                $($symbol($symbol(Leaf)) => { fired.push($token); chain.0.push(0); $token })*
            }
            matcher Slices(skipped: &[u8]) -> u8 {
                $($symbol($symbol(Leaf)) if !skipped.contains(&$token) => $token,)*
            }
        }
    };
}

matchers! {
    A 1 B 2 C 3 D 4 E 5 F 6 G 7 H 8 I 9 J 10 K 11 L 12 M 13 N 14 O 15 P 16 Q 17 R 18 S 19 T 20
    U 21 V 22 W 23 X 24 Y 25 Z 26 Aa 27 Ab 28 Ac 29 Ad 30
}

#[test]
fn every_rule_is_reached_with_borrowed_parameters() {
    for (inner, outer) in (1..=30).flat_map(|inner| (1..=30).map(move |outer| (inner, outer))) {
        let mut chain = Chain(vec![0, inner, outer]);
        let fitting = (inner == outer).then_some(outer);
        let unskipped = fitting.filter(|token| *token != 7);
        assert_eq!(Shared::at(&chain, 2, &[7]), Ok(unskipped));
        assert_eq!(Slices::at(&chain.0, &[7]), Ok(unskipped));
        let mut fired = Vec::new();
        assert_eq!(Mutable::at(&mut chain, 2, &mut fired), Ok(fitting));
        assert_eq!(fired, Vec::from_iter(fitting));
    }
}
