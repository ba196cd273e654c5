//! The generated sources are up to date. This test stands apart from them, so that it can rewrite
//! them even when they do not compile.

use rte_testing::naive::Notation;
use rte_testing::{expanded_arms, expansions};

fn check(path: &str, source: &str) {
    if std::env::var_os("RTE_BLESS").is_some() {
        std::fs::write(path, source).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed.lines().eq(source.lines()), "{path} is stale: set RTE_BLESS=1");
}

#[test]
fn the_expanded_matchers_are_up_to_date() {
    for notation in Notation::ALL {
        check(&format!("expanded/generated/{}.rs", notation.name()), &expansions::source(notation));
    }
}

#[test]
fn the_expanded_arms_are_up_to_date() {
    check("graphs/generated.rs", &expanded_arms::source());
}
