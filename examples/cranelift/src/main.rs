//! Simplifies random functions of Cranelift's IR, and has Cranelift check the results: they pass its
//! verifier, and its interpreter gives the same values as before. It fails unless every rule fires.
//!
//! ```text
//! cargo run --manifest-path examples/cranelift/Cargo.toml -- [FUNCTIONS]
//! ```

mod editor;
mod pass;
mod random;
mod rules;

use std::collections::HashMap;
use std::error::Error;

use cranelift_codegen::data_value::DataValue;
use cranelift_codegen::ir::Function;
use cranelift_codegen::{settings, verify_function};
use cranelift_interpreter::environment::FunctionStore;
use cranelift_interpreter::interpreter::{Interpreter, InterpreterState};
use cranelift_interpreter::step::ControlFlow;
use fastrand::Rng;

/// Enough for every rule to fire.
const FUNCTIONS: u64 = 4000;
const RUNS: usize = 3;

fn interpret(func: &Function, arguments: &[DataValue]) -> Result<Vec<DataValue>, Box<dyn Error>> {
    let state = InterpreterState::default().with_function_store(FunctionStore::from(func));
    // A wrong rule can make a loop endless.
    let mut interpreter = Interpreter::new(state).with_fuel(Some(100_000));
    match interpreter.call_by_name(&func.name.to_string(), arguments)? {
        ControlFlow::Return(values) => Ok(values.into_vec()),
        other => Err(format!("it ends in {other:?}").into()),
    }
}

fn check(before: &Function, after: &Function, rng: &mut Rng) -> Result<(), Box<dyn Error>> {
    verify_function(after, &settings::Flags::new(settings::builder()))?;
    let ty = before.signature.params[0].value_type;
    for _ in 0..RUNS {
        let mut argument = || DataValue::from_integer(random::number(rng, ty).into(), ty);
        let arguments = [argument()?, argument()?];
        let (wanted, found) = (interpret(before, &arguments)?, interpret(after, &arguments)?);
        if found != wanted {
            return Err(format!("{arguments:?} gives {found:?}, and not {wanted:?}").into());
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let functions = std::env::args().nth(1).map_or(Ok(FUNCTIONS), |count| count.parse())?;
    let mut counts: HashMap<&str, usize> = rules::names().map(|name| (name, 0)).collect();
    assert_eq!(counts.len(), rules::names().count(), "two rules have the same name");
    let (mut size_before, mut size_after) = (0, 0);
    for seed in 0..functions {
        let mut rng = Rng::with_seed(seed);
        let before = random::function(&mut rng);
        let mut after = before.clone();
        let fired = pass::simplify(&mut after)?;
        pass::remove_unused(&mut after);
        if let Err(fault) = check(&before, &after, &mut rng) {
            panic!("seed {seed}: {fault}\n{before}\nbecame, by the rules {fired:?},\n{after}");
        }
        for rule in fired {
            *counts.get_mut(rule).expect("`rules::names` finds every rule") += 1;
        }
        size_before += pass::instructions(&before).len();
        size_after += pass::instructions(&after).len();
    }
    for name in rules::names() {
        println!("{:6}  {name}", counts[name]);
    }
    let rules = counts.len();
    println!(
        "{rules} rules, {functions} functions: {size_before} instructions became {size_after}"
    );
    let idle: Vec<&str> = rules::names().filter(|name| counts[name] == 0).collect();
    assert!(idle.is_empty(), "these rules never fired: {idle:?}");
    Ok(())
}
