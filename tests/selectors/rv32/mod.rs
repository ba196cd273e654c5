//! The RV32IM example: its assembly does what the trees say.

mod cpu;
mod programs;

use std::cell::RefCell;
use std::collections::BTreeSet;

use rte_runtime::__private::selector::Selector;
use rte_testing::naive::Random;

use crate::example::asm::{Asm, Fault};
use crate::example::function::Function;
use crate::example::ir::Op;
use crate::example::select::Rv32;
use crate::seeds::for_seeds;
use cpu::State;

fn compile(function: &Function) -> Result<String, Fault> {
    let mut asm = Asm::default();
    Rv32::select(function, function.root(), &mut asm)?;
    asm.allocate()?;
    Ok(asm.to_string())
}

#[test]
fn every_rule_is_chosen_and_its_code_computes_its_tree() {
    let unused = RefCell::new(BTreeSet::from_iter(0..Rv32::NAMES.len()));
    for_seeds(100, |seed| {
        let mut random = Random::new(seed);
        let program = programs::joined(&programs::statements(300, &mut random), Op::Seq);
        let function = Function::new(&program);
        assert!(function.ops.len() < program.len(), "nothing is shared");
        let assembly = compile(&function).unwrap();
        let state = State::new(&mut random);
        assert!(state.clone().execute(&assembly) == state.evaluate(&program));
        // The rule for a folded constant cannot know that one instruction will do.
        let is_folded = |pattern: &str| pattern.contains("foldable");
        let (mut folded, cost) = (0, Rv32::cost(&function, function.root()).unwrap().unwrap());
        for applied in Rv32::cover(&function, function.root()).unwrap() {
            unused.borrow_mut().remove(&applied.rule());
            folded += u64::from(is_folded(applied.pattern()));
        }
        assert!((cost - folded..=cost).contains(&cpu::cost(&assembly)));
    });
    let unused: Vec<_> = unused.into_inner().into_iter().map(|rule| Rv32::NAMES[rule]).collect();
    assert!(unused.is_empty() && Rv32::NAMES.len() >= 60, "never chosen: {unused:?}");
}

#[test]
fn a_common_subexpression_is_computed_once_until_its_operands_change() {
    let product = [Op::Var(0), Op::Var(1), Op::Mul];
    let square = [&product[..], &product, &[Op::Div]].concat();
    let assign = |to: u8| [&square[..], &[Op::Assign(to)]].concat();
    let program = programs::joined(&[assign(2), assign(0), assign(3)], Op::Seq);
    let assembly = compile(&Function::new(&program)).unwrap();
    assert_eq!(assembly.matches("mul").count(), 2, "{assembly}");
    let state = State::new(&mut Random::new(1));
    assert!(state.clone().execute(&assembly) == state.evaluate(&program));
}

#[test]
fn an_expression_that_needs_too_many_registers_is_the_back_ends_own_error() {
    let operands = (1..=20).flat_map(|offset| [Op::Var(0), Op::Const(offset), Op::Add]);
    let program: Vec<Op> = operands.chain([Op::Div; 19]).chain([Op::Assign(0)]).collect();
    assert_eq!(compile(&Function::new(&program)), Err(Fault::OutOfRegisters));
}
