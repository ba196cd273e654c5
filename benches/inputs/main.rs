//! Ten rules on input as users hold it: a parser's own operators, and a compiler's arena.

mod arena;
#[path = "../contest/mod.rs"]
mod contest;
mod operators;
#[path = "../workload/mod.rs"]
mod workload;

fn main() {
    let modules = workload::modules();
    let inputs = workload::inputs();
    contest::main(|criterion| {
        operators::run(criterion, &modules);
        arena::run(criterion, &inputs);
    });
}
