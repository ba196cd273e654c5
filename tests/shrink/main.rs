//! The WebAssembly optimiser of `examples/shrink`: what it writes is valid, and behaves as before.

mod programs;
#[path = "../../examples/shrink/mod.rs"]
mod shrink;

use std::collections::BTreeSet;
use std::error::Error;

use rte_testing::naive::Random;
use shrink::rules::Shrink;
use wasi_preview1_component_adapter_provider::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as ADAPTER;
use wasmi::{Engine, Linker, Module, Store, TrapCode};

const RULES: usize = 44;

fn shrunk(module: &[u8], fired: &mut BTreeSet<usize>) -> Result<Vec<u8>, Box<dyn Error>> {
    shrink::module::rewritten(module, |trees, shorter| {
        *shorter = Shrink::rewrite_traced(trees, |step| fired.extend([step.rule()]))?;
        Ok(())
    })
}

/// All that a call leaves behind: its result or trap, the log of its effects, and the memory.
type Behaviour = (Result<i64, Option<TrapCode>>, Option<i64>, Vec<u8>);

/// Validates `module`, and calls each of its functions with some arguments.
fn behaviours(module: &[u8], functions: usize, seed: u64) -> Vec<Behaviour> {
    let engine = Engine::default();
    let module = Module::new(&engine, module).expect("a valid module");
    let mut store = Store::new(&engine, ());
    let instance = Linker::new(&engine).instantiate_and_start(&mut store, &module).unwrap();
    let log = instance.get_global(&store, "log").unwrap();
    let memory = instance.get_memory(&store, "memory").unwrap();
    let mut random = Random::new(seed);
    memory.data_mut(&mut store)[..programs::MEMORY_USED].fill_with(|| random.bits() as u8);
    let call = |call: usize| {
        let name = format!("f{}", call % functions);
        let function = instance.get_typed_func::<(i32, i32, i64, i64), i64>(&store, &name).unwrap();
        let [a, b, c, d] = [(); 4].map(|()| match random.one_in(2) {
            true => *random.pick(&programs::CONSTANTS),
            false => random.bits().cast_signed(),
        });
        let result = function.call(&mut store, (a as i32, b as i32, c, d));
        let used = memory.data(&store)[..programs::MEMORY_USED].to_vec();
        (result.map_err(|error| error.as_trap_code()), log.get(&store).i64(), used)
    };
    (0..3 * functions).map(call).collect()
}

#[test]
fn random_modules_behave_as_before_and_try_every_rule() {
    const FUNCTIONS: usize = 100;
    let mut fired = BTreeSet::new();
    let mut traps = 0;
    for seed in 0..60 {
        let before = programs::module(seed, FUNCTIONS);
        let after = shrunk(&before, &mut fired).unwrap();
        let expected = behaviours(&before, FUNCTIONS, seed);
        for (call, found) in behaviours(&after, FUNCTIONS, seed).iter().enumerate() {
            assert_eq!(*found, expected[call], "seed {seed}, function {}", call % FUNCTIONS);
            traps += usize::from(found.0.is_err());
        }
    }
    assert_eq!(fired, (0..RULES).collect());
    assert!((1000..9000).contains(&traps), "{traps} of 18,000 calls trap");
}

#[test]
fn real_code_gets_smaller_stays_valid_and_is_then_left_alone() {
    let mut fired = BTreeSet::new();
    let once = shrunk(ADAPTER, &mut fired).unwrap();
    Module::validate(&Engine::default(), &once).unwrap();
    let copied = shrink::module::rewritten(ADAPTER, |trees, copy| {
        copy.extend(trees);
        Ok(())
    })
    .unwrap();
    assert!(once.len() < copied.len(), "{} and {}", once.len(), copied.len());
    assert_eq!(shrunk(&once, &mut fired).unwrap().len(), once.len());
}

#[test]
fn damaged_modules_are_refused_or_copied_without_a_panic() {
    let message = |bytes: &[u8]| shrunk(bytes, &mut BTreeSet::new()).unwrap_err().to_string();
    assert_eq!(message(b"hello"), "not a WebAssembly module");
    assert_eq!(
        message(b"\0asm\x01\0\0\0\0\x08\x07linking"),
        "this is an object file; link it first"
    );
    let whole = programs::module(0, 5);
    assert!(message(&whole[..whole.len() - 1]).contains("unexpected end"));
    let mut random = Random::new(1);
    let is_refused = |_: &usize| {
        let mut damaged = whole.clone();
        damaged[random.below(whole.len())] = random.bits() as u8;
        shrunk(&damaged, &mut BTreeSet::new()).is_err()
    };
    assert!((0..2000).filter(is_refused).count() > 100);
}
