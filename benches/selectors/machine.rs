//! A machine of the size of lcc's, and random statements for it.

use rte_testing::naive::Random;

include!(concat!(env!("OUT_DIR"), "/tokens.rs"));

rte_runtime::rte! { include "selectors/machine.rte"; }

#[allow(clippy::identity_op, reason = "some costs are generated as `0 + …`")]
mod conditional {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/conditional.rs"));
}
pub use conditional::Conditional;

/// The guard of the conditional machine.
pub fn often(number: i32) -> bool {
    number & 3 != 3
}

/// What that machine adds to a computed cost.
pub fn extra(number: i32) -> u64 {
    (number & 3).count_ones().into()
}

/// Stands for any operand. It is a digest of how that was made, so equal code means equal covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place(u32);

impl Place {
    pub fn of(constant: i32) -> Self {
        Self(constant.cast_unsigned())
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.rotate_left(8) ^ other.0)
    }
}

/// Actions do as little as a back end can, so that the selector is what is timed.
#[derive(Debug, Default, PartialEq)]
pub struct Code(pub Vec<(&'static str, [Place; 2])>);

impl Code {
    pub fn emit<const N: usize>(&mut self, mnemonic: &'static str, operands: [Place; N]) {
        self.0.push((mnemonic, [0, 1].map(|at| operands.get(at).copied().unwrap_or(Place(0)))));
    }

    pub fn value<const N: usize>(&mut self, mnemonic: &'static str, operands: [Place; N]) -> Place {
        self.emit(mnemonic, operands);
        Place(self.0.len() as u32)
    }
}

/// A part of a rule's pattern, in postfix order.
enum Piece {
    Operand(usize),
    Inner(Op),
    /// With the least and the greatest payload.
    Leaf(fn(i32) -> Op, i32, i32),
}

/// Derives `nonterminal` by rules drawn evenly, and then by the shorter of two, three, …
fn derive(nonterminal: usize, depth: usize, random: &mut Random, tokens: &mut Vec<Op>) {
    let operands = |recipe: &&[Piece]| {
        recipe.iter().filter(|piece| matches!(piece, Piece::Operand(_))).count()
    };
    // The first rule of a statement is `Seq`.
    let recipes = &RECIPES[nonterminal][usize::from(nonterminal == 0)..];
    let drawn = (0..=depth * depth / 2).map(|_| *random.pick(recipes)).min_by_key(operands);
    for piece in drawn.unwrap() {
        match *piece {
            Piece::Operand(operand) => derive(operand, depth + 1, random, tokens),
            Piece::Inner(op) => tokens.push(op),
            Piece::Leaf(op, low, high) => {
                tokens.push(op(low + random.below((high - low + 1) as usize) as i32));
            }
        }
    }
}

pub fn statement(random: &mut Random) -> Vec<Op> {
    let mut tokens = Vec::new();
    derive(0, 0, random, &mut tokens);
    tokens
}
