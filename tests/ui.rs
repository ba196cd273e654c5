//! Every compile error and warning, with its exact message.
//!
//! The cases are `tests/ui/AREA/*.rs`. `RTE_UI=AREA` runs one folder, `RTE_UI=AREA/NAME` one case,
//! and `TRYBUILD=overwrite` rewrites the expected messages. The macro warns through deprecation,
//! so a case for a warning starts with `#![deny(deprecated)]`.

use std::path::Path;

#[test]
fn messages() {
    let chosen = std::env::var("RTE_UI").ok();
    let glob = match chosen.as_deref() {
        None => "tests/ui/*/*.rs".to_owned(),
        Some(case) if case.contains('/') => format!("tests/ui/{case}.rs"),
        Some(area) => {
            assert!(Path::new("tests/ui").join(area).is_dir(), "there is no tests/ui/{area}");
            format!("tests/ui/{area}/*.rs")
        }
    };
    trybuild::TestCases::new().compile_fail(glob);
}
