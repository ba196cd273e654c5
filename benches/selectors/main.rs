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
use machine::{Code, Conditional, Machine, Op};

use rte_runtime::Workspace;
use rte_testing::naive::Random;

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
    contest::main(|criterion| {
        large_machines(criterion);
        rv32(criterion);
    });
}
