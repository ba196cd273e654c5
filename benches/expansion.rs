//! What the macro costs a build: the time to expand, and the bytes of the tables.
//!
//! Cargo builds macros unoptimised, so run this with `--profile dev`.

mod contest;

use std::hint::black_box;

use contest::Contest;
use rte_compiler::front::syntax::ast::TablesChoice;
use rte_compiler::items::matcher::{CompiledMatcher, Engine};

macro_rules! random_rules {
    ($count:literal) => {
        (
            concat!("random rules: ", $count),
            include_str!(concat!(env!("OUT_DIR"), "/rules", $count, ".rte")),
        )
    };
}

const BODIES: &[(&str, &str)] = &[
    ("the ten rules", r#"include "workload/bytes.rte"; include "workload/shapes.rte";"#),
    random_rules!(1),
    random_rules!(10),
    random_rules!(100),
    random_rules!(1000),
    ("the large selector", r#"include "selectors/machine.rte";"#),
];

fn print_sizes(name: &str, body: &str) {
    let built = rte_testing::loaded::compile(body);
    assert_eq!(built.report.diagnostics, []);
    let (engine, more) = match (&built.matchers[..], &built.selectors[..]) {
        ([Some(CompiledMatcher::Slices(matcher))], _) => (&matcher.engine, 0),
        (_, [Some(selector)]) => (&selector.engine, selector.tables.bytes()),
        _ => panic!("{name} is not one item"),
    };
    let Engine::Dfa(dfa) = engine else { panic!("{name} has no tables") };
    let [fast, small] = [TablesChoice::Fast, TablesChoice::Small]
        .map(|layout| dfa.bytes(layout).map_or("none".to_owned(), |own| (own + more).to_string()));
    let vector = dfa.vector.as_ref().map_or("none".to_owned(), |tables| tables.bytes().to_string());
    println!(
        "sizes of {name}: {} states; bytes: fast {fast}, small {small}, vector {vector}",
        dfa.states
    );
}

fn main() {
    let levels = "(F('x) | G('x)) .'x ".repeat(40);
    let too_large = format!(
        "alphabet u8 {{ A/0 = 0, F/1 = 1, G/1 = 2 }} matcher Deep = contains({levels} G(_));"
    );
    contest::main(|criterion| {
        let mut group = criterion.benchmark_group("expansion");
        for (name, body) in BODIES.iter().copied().chain([("falling back", &*too_large)]) {
            Contest::new(&mut group, name, &[body]).run("expand", |body| {
                black_box(rte_compiler::generate(body[0].parse().unwrap(), ".".as_ref()));
                0
            });
        }
    });
    BODIES.iter().for_each(|(name, body)| print_sizes(name, body));
}
