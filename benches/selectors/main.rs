//! Selectors against dynamic programming in the manner of iburg, and against ISLE.

#[path = "../contest/mod.rs"]
mod contest;
#[path = "../../tests/selectors/rv32/cpu.rs"]
mod cpu;
#[allow(dead_code)]
#[path = "../../examples/rv32/mod.rs"]
mod example;
mod iburg;
#[cfg(feature = "peers")]
mod isle;
mod machine;
#[path = "../../tests/selectors/rv32/programs.rs"]
mod programs;
#[allow(dead_code)]
mod rv32;

use std::ops::Range;

use contest::Contest;
use criterion::Criterion;
use example::asm::Asm;
use example::select::Rv32;
use iburg::Iburg;
use machine::{Code, Conditional, Machine, Op};

use rte_runtime::Workspace;
use rte_testing::naive::Random;
use rv32::Arena;

const NODES: usize = 300_000;

/// Selects each of `statements` in turn, and leaves their code in `code`.
fn each(
    statements: &[Vec<Op>],
    code: &mut Code,
    mut select: impl FnMut(&[Op], &mut Code),
) -> usize {
    code.0.clear();
    statements.iter().for_each(|statement| select(statement, code));
    code.0.len()
}

/// One grammar, by the peer and by both calls of the selector.
macro_rules! large_machine {
    ($group:expr, $name:literal, $statements:expr, $peer:path, $selector:ty) => {{
        let (statements, mut peer) = ($statements, Iburg::default());
        let mut workspace = Workspace::new();
        let [mut theirs, mut ours, mut plain] = [(); 3].map(|()| Code::default());
        each(statements, &mut theirs, |tree, code| $peer(&mut peer, tree, code));
        each(statements, &mut ours, |tree, code| <$selector>::select(tree, code).unwrap());
        assert!(ours == theirs);

        let nodes = statements.iter().map(Vec::len).sum();
        let mut contest = Contest::new($group, $name, statements).per(nodes);
        contest
            .run("iburg", |all| each(all, &mut theirs, |tree, code| $peer(&mut peer, tree, code)));
        contest.run("rte", |all| {
            each(all, &mut ours, |tree, code| {
                <$selector>::select_in(tree, &mut workspace, code).unwrap()
            })
        });
        contest.run("rte, no workspace", |all| {
            each(all, &mut plain, |tree, code| <$selector>::select(tree, code).unwrap())
        });
    }};
}

fn large_machines(criterion: &mut Criterion) {
    let mut random = Random::new(1);
    let mut statements = Vec::new();
    let mut nodes = 0;
    while nodes < NODES {
        statements.push(machine::statement(&mut random));
        nodes += statements[statements.len() - 1].len();
    }
    let group = &mut criterion.benchmark_group("large selector");
    large_machine!(group, "constant costs", &statements, Iburg::select, Machine);
    large_machine!(
        group,
        "guards and computed costs",
        &statements,
        Iburg::select_conditional,
        Conditional
    );
}

/// Times `select` on each statement of `arena`. First it checks that the code computes `program`.
fn back_end(
    contest: &mut Contest<'_, '_, Range<usize>>,
    name: &str,
    arena: &Arena,
    program: &[example::ir::Op],
    mut select: impl FnMut(Range<usize>, &mut Asm),
) {
    let mut asm = Asm::default();
    arena.statements.iter().for_each(|nodes| select(nodes.clone(), &mut asm));
    asm.allocate().unwrap();
    let assembly = asm.to_string();
    let start = cpu::State::new(&mut Random::new(1));
    assert!(start.clone().execute(&assembly) == start.evaluate(program));
    println!("size of the RV32IM code by {name}: {}", cpu::cost(&assembly));
    contest.run(name, |statements| {
        asm.clear();
        statements.iter().for_each(|nodes| select(nodes.clone(), &mut asm));
        usize::from(!asm.code.is_empty())
    });
}

fn rv32(criterion: &mut Criterion) {
    let statements = programs::statements(NODES / 10, &mut Random::new(1));
    let program = &programs::joined(&statements, example::ir::Op::Seq);
    let arena = &Arena::new(&statements);
    let function = &arena.function;
    let root = |nodes: Range<usize>| nodes.end as u32 - 1;
    let mut group = criterion.benchmark_group("RV32IM");
    let contest =
        &mut Contest::new(&mut group, "select", &arena.statements).per(function.ops.len());
    #[cfg(feature = "peers")]
    {
        back_end(contest, "ISLE", arena, program, |nodes, asm| {
            isle::select(function, root(nodes), asm)
        });
        let converted = &isle::Converted::new(function);
        back_end(contest, "ISLE, converted nodes", arena, program, |nodes, asm| {
            isle::select(converted, root(nodes), asm)
        });
    }
    let mut workspace = Workspace::new();
    back_end(contest, "rte, slices", arena, program, |nodes, asm| {
        rv32::Rv32::select_in(&function.ops[nodes], &mut workspace, asm).unwrap();
    });
    let mut workspace = Workspace::new();
    back_end(contest, "rte, graph", arena, program, |nodes, asm| {
        Rv32::select_in(function, root(nodes), &mut workspace, asm).unwrap();
    });
}

fn main() {
    contest::main(|criterion| {
        large_machines(criterion);
        rv32(criterion);
    });
}
