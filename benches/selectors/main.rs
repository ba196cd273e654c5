//! Selectors against dynamic programming in the manner of iburg, and against ISLE.

#[path = "../contest/mod.rs"]
mod contest;
#[allow(dead_code)]
#[path = "../../examples/rv32/mod.rs"]
mod example;
mod iburg;
#[cfg(feature = "peers")]
mod isle;
mod machine;
#[path = "../../tests/selectors/rv32/programs.rs"]
mod programs;

use contest::Contest;
use criterion::Criterion;
use example::asm::Asm;
use example::select::Rv32;
use iburg::Iburg;
use machine::guarded::Guarded;
use machine::{Code, Machine, Op};

use rte_runtime::Workspace;
use rte_testing::naive::Random;

const NODES: usize = 300_000;

/// The peer reduces by recursion, and the statements are one long comb.
const STACK_BYTES: usize = 256 << 20;

fn large_machine(criterion: &mut Criterion) {
    let (mut random, mut statements, mut nodes) = (Random::new(1), Vec::new(), 0);
    while nodes < NODES {
        statements.push(machine::statement(&mut random));
        nodes += statements[statements.len() - 1].len() + 1;
    }
    let tokens = programs::joined(&statements, Op::Seq);
    let (mut peer, mut workspace) = (Iburg::default(), Workspace::<Machine>::new());
    let (mut theirs, mut code) = (Code::default(), Code::default());
    peer.select(&tokens, &mut theirs);
    Machine::select(&tokens, &mut code).unwrap();
    assert!(code == theirs && Machine::cost(&tokens) == Ok(Some(peer.label(&tokens))));

    let mut group = criterion.benchmark_group("large selector");

    let mut emitted = |select: &mut dyn FnMut(&mut Code)| {
        code.0.clear();
        select(&mut code);
        code.0.len()
    };
    let mut contest = Contest::new(&mut group, "select", &tokens);
    contest.run("iburg", |tokens| emitted(&mut |code| peer.select(tokens, code)));
    contest.run("rte", |tokens| {
        emitted(&mut |code| Machine::select_in(tokens, &mut workspace, code).unwrap())
    });
    contest.run("rte, no workspace", |tokens| {
        emitted(&mut |code| Machine::select(tokens, code).unwrap())
    });
    // No address of the input is used twice, so the guards are asked and refuse.
    let mut workspace = Workspace::new();
    contest.run("rte, 14 more rules with guards", |tokens| {
        emitted(&mut |code| Guarded::select_in(tokens, &mut workspace, code).unwrap())
    });

    // Here the peer's nodes stay in the cache, and ours take the plain kernel.
    let (nodes, mut workspace) = (statements.iter().map(Vec::len).sum(), Workspace::new());
    let mut contest = Contest::new(&mut group, "select each statement", &statements).per(nodes);
    contest.run("iburg", |trees| {
        emitted(&mut |code| trees.iter().for_each(|tree| peer.select(tree, code)))
    });
    contest.run("rte", |trees| {
        emitted(&mut |code| {
            trees.iter().for_each(|tree| Machine::select_in(tree, &mut workspace, code).unwrap());
        })
    });
}

fn rv32(criterion: &mut Criterion) {
    let statements = programs::statements(NODES / 10, &mut Random::new(1));
    let tokens = programs::joined(&statements, example::ir::Op::Seq);
    let (mut asm, mut workspace) = (Asm::default(), Workspace::new());
    let mut group = criterion.benchmark_group("RV32IM");
    #[cfg(feature = "peers")]
    {
        let tree = isle::Tree::new(&tokens);
        isle::compare(&tree, &tokens);
        Contest::new(&mut group, "select", &tokens).run("ISLE", |_| {
            asm.code.clear();
            std::hint::black_box(&tree).select(&mut asm);
            asm.code.len()
        });
    }
    Contest::new(&mut group, "select", &tokens).run("rte", |tokens| {
        asm.code.clear();
        Rv32::select_in(tokens, &mut workspace, &mut asm).unwrap();
        asm.code.len()
    });
}

fn main() {
    let benchmarks = || {
        contest::main(|criterion| {
            large_machine(criterion);
            rv32(criterion);
        });
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(benchmarks).unwrap().join().unwrap();
}
