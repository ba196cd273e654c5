//! The generated sources are up to date. This test stands apart from them, so that it can rewrite
//! them even when they do not compile.

use rte_testing::expansions::source;
use rte_testing::naive::Notation;

#[test]
fn the_expanded_matchers_are_up_to_date() {
    for notation in Notation::ALL {
        let path = format!("expanded/generated/{}.rs", notation.name());
        if std::env::var_os("RTE_BLESS").is_some() {
            std::fs::write(&path, source(notation)).unwrap();
        }
        let committed = std::fs::read_to_string(&path).unwrap();
        assert!(committed.lines().eq(source(notation).lines()), "{path} is stale: set RTE_BLESS=1");
    }
}
