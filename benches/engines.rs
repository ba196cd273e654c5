//! The Thompson engine beside the tables, its growth in the tree and in the pattern, and `explain`.

mod contest;
mod workload;

use contest::Contest;
use criterion::Criterion;
use rte_runtime::__private::Kernel;
use rte_runtime::rte;
use workload::{Input, Op};

rte! {
    include "workload/bytes.rte";
    include "workload/shapes.rte";

    /// The rules of `Peephole`.
    #[engine(nfa)]
    matcher Simulated {
        MulAdd = Add(Mul(_, _), _) | Add(_, Mul(_, _));
        Scaled = Load(Add(_, Shl(_, k)));
        Offset = Load(Add(_, k));
        Update = Store(Get, Add(Load(Get), k) | Or(Load(Get), k) | And(Load(Get), k));
        Compare = BrIf(Cmp(_, _));
        Test = BrIf(Eqz(And(_, k)));
        Field = And(Shr(_, k), k);
        Negate = Sub(Zero, _);
        SetOfSum = Set(Add(Get, k));
        Clear = Store(_, Zero);
    }

    matcher EndsWithGet = Seq(!contains(Load(Store(Zero, Zero))), Get);
}

fn tables(tokens: &[u8]) -> usize {
    Kernel::Plain.at_most(|| Peephole::count(tokens).unwrap())
}

fn simulated(tokens: &[u8]) -> usize {
    Simulated::count(tokens).unwrap()
}

fn ten_rules(criterion: &mut Criterion, inputs: &[Input]) {
    let mut group = criterion.benchmark_group("engines");
    for Input { name, bytes, .. } in inputs {
        let mut contest = Contest::new(&mut group, name, bytes);
        contest.run("plain tables", tables);
        contest.run("nfa", simulated);
    }
}

fn tree_sizes(criterion: &mut Criterion, input: &Input) {
    let mut group = criterion.benchmark_group("nfa by tokens");
    for copies in [1, 4, 16, 64] {
        let tokens = input.bytes.repeat(copies);
        Contest::new(&mut group, tokens.len(), &tokens)
            .expecting(tables(&tokens))
            .run("nfa", simulated);
    }
}

/// For each node, the lengths of the paths down through `Seq`, `Add` and `Load`: the longest, and
/// the shortest to a `Get`.
fn paths(ops: &[Op]) -> impl Iterator<Item = (usize, usize)> {
    let mut stack: Vec<(usize, usize)> = Vec::new();
    ops.iter().map(move |op| {
        let children = stack.split_off(stack.len() - op.arity());
        let followed = children.iter().filter(|_| matches!(op, Op::Seq | Op::Add | Op::Load));
        let own = (0, if matches!(op, Op::Get(_)) { 0 } else { usize::MAX });
        let lengths = followed.fold(own, |(longest, shortest), child| {
            (longest.max(child.0 + 1), shortest.min(child.1.saturating_add(1)))
        });
        stack.push(lengths);
        lengths
    })
}

/// The count of `level`, substituted into itself twice for each `x`, and then closed by `end`.
macro_rules! levels {
    ([] $level:tt $hole:lifetime $end:tt) => {{
        rte! { include "workload/bytes.rte"; #[engine(nfa)] matcher Levels = $level .$hole $end; }
        |tokens: &[u8]| Levels::count(tokens).unwrap()
    }};
    ([x $($rest:tt)*] $level:tt $hole:lifetime $end:tt) => {
        levels!([$($rest)*] (($level .$hole $level) .$hole ($level .$hole $level)) $hole $end)
    };
}

fn pattern_sizes(criterion: &mut Criterion, input: &Input) {
    let mut group = criterion.benchmark_group("nfa by levels");
    let len = input.ops.len().min(30_000);
    let (tokens, paths) = (&input.bytes[..len], Vec::from_iter(paths(&input.ops[..len])));
    macro_rules! both {
        ($count:literal $times:tt) => {
            let exactly = levels!($times (Seq('x, _) | Seq(_, 'x) | Add('x, _) | Add(_, 'x) | Load('x)) 'x _);
            let answer = paths.iter().filter(|(longest, _)| *longest >= $count).count();
            Contest::new(&mut group, $count, tokens).expecting(answer).run("exactly", exactly);
            let at_most = levels!($times ('x | Seq('x, _) | Seq(_, 'x) | Add('x, _) | Add(_, 'x) | Load('x)) 'x Get);
            let answer = paths.iter().filter(|(_, shortest)| *shortest <= $count).count();
            Contest::new(&mut group, $count, tokens).expecting(answer).run("at most", at_most);
        };
    }
    both!(16 [x x]);
    both!(64 [x x x]);
    both!(256 [x x x x]);
    both!(1024 [x x x x x]);
}

/// The fault is in the last node that is read.
fn explain(criterion: &mut Criterion, input: &Input) {
    let mut group = criterion.benchmark_group("explain");
    let tokens = [&input.bytes[..], b".;"].concat();
    Contest::new(&mut group, input.name, &tokens)
        .expecting(input.bytes.len())
        .run("explain", |tokens| EndsWithGet::explain(tokens).unwrap().unwrap().position());
}

fn main() {
    let inputs = workload::inputs();
    contest::main(|criterion| {
        ten_rules(criterion, &inputs);
        tree_sizes(criterion, &inputs[0]);
        pattern_sizes(criterion, &inputs[0]);
        explain(criterion, &inputs[0]);
    });
}
