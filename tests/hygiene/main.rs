//! What goes wrong when a macro meets other people's crates.
//!
//! Most tests build one of the programs in `crates/` as a package of its own. Those programs check
//! their answers, and deny every warning.

mod expansions;
mod frames;
mod includes;
mod manual;
mod package;
mod typing;

use package::Package;

#[test]
fn the_dependency_can_be_renamed() {
    Package::new("renamed").runtime_as("trees").run();
}

#[test]
fn the_macro_can_be_reexported() {
    let facade = Package::new("facade").runtime_as("trees").library();
    Package::new("reexported").depending_on(&facade).run();
}

#[test]
fn a_users_macro_can_call_it() {
    Package::new("macro_rules").with_runtime().run();
}

#[test]
fn a_macros_names_differ_from_its_callers() {
    Package::new("namesakes").with_runtime().run();
}

#[test]
fn each_crate_has_its_own_dollar_crate() {
    let first = Package::generated("first", &limit_macros(10, "u8")).library();
    let second = Package::generated("second", &limit_macros(100, "i64")).library();
    Package::new("two_crates").with_runtime().depending_on(&first).depending_on(&second).run();
}

/// A crate whose macro hands its own `LIMIT` and `Number` on to `$next`, by `$crate`.
fn limit_macros(limit: i32, number: &str) -> String {
    format!(
        "pub const LIMIT: i32 = {limit};
        pub type Number = {number};
        #[macro_export]
        macro_rules! pass {{
            ($next:path, $($rest:tt)*) => {{ $next! {{ $($rest)* [$crate::LIMIT] [$crate::Number] }} }};
        }}"
    )
}

#[test]
fn invocations_can_share_a_scope() {
    Package::new("neighbours").with_runtime().run();
}

#[test]
fn every_edition_works() {
    for edition in ["2018", "2021", "2024"] {
        Package::new("editions").with_runtime().edition(edition).run();
    }
}

#[test]
fn no_prelude_is_needed() {
    Package::new("no_prelude").with_runtime().run();
}

#[test]
fn standard_names_can_be_shadowed() {
    Package::new("shadowed").with_runtime().run();
}

#[test]
fn symbols_and_rules_can_have_any_name() {
    Package::new("names").with_runtime().run();
}

#[test]
fn cfg_removes_a_rule() {
    Package::new("cfg").with_runtime().run();
}

#[test]
fn unused_calls_pass_the_strictest_lints() {
    for edition in ["2018", "2024"] {
        Package::new("lints").with_runtime().edition(edition).library().succeed("clippy");
    }
}

#[test]
fn payload_tests_pass_the_strictest_lints() {
    Package::new("payloads").with_runtime().library().succeed("clippy");
}
