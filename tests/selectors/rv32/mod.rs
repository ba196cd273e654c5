//! The RV32IM example: its assembly does what the trees say.

mod cpu;
mod programs;

use std::cell::RefCell;
use std::collections::BTreeSet;

use rte_runtime::__private::selector::Selector;
use rte_testing::naive::Random;

use crate::example::asm::{Asm, Fault};
use crate::example::ir::Op;
use crate::example::select::Rv32;
use crate::seeds::for_seeds;
use cpu::State;

#[test]
fn every_rule_is_chosen_and_its_code_computes_its_tree() {
    let unused = RefCell::new(BTreeSet::from_iter(0..Rv32::NAMES.len()));
    for_seeds(100, |seed| {
        let mut random = Random::new(seed);
        let program = programs::joined(&programs::statements(300, &mut random), Op::Seq);
        let mut asm = Asm::default();
        Rv32::select(&program, &mut asm).unwrap();
        let (assembly, state) = (asm.to_string(), State::new(&mut random));
        assert!(state.clone().execute(&assembly) == state.evaluate(&program));
        // The rule for a folded constant cannot know that one instruction will do.
        let is_folded = |pattern: &str| pattern.contains("foldable");
        let (mut folded, cost) = (0, Rv32::cost(&program).unwrap().unwrap());
        for applied in Rv32::cover(&program).unwrap() {
            unused.borrow_mut().remove(&applied.rule());
            folded += u64::from(is_folded(applied.pattern()));
        }
        assert!((cost - folded..=cost).contains(&cpu::cost(&assembly)));
    });
    let unused: Vec<_> = unused.into_inner().into_iter().map(|rule| Rv32::NAMES[rule]).collect();
    assert!(unused.is_empty() && Rv32::NAMES.len() >= 60, "never chosen: {unused:?}");
}

#[test]
fn an_expression_that_needs_too_many_registers_is_the_back_ends_own_error() {
    let operands = [Op::Var(0), Op::Not].repeat(20);
    let program = [operands, vec![Op::Div; 19], vec![Op::Assign(0)]].concat();
    assert_eq!(Rv32::select(&program, &mut Asm::default()), Err(Fault::OutOfRegisters));
}
