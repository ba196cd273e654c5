//! Reproducible builds: no hash order, address or clock reaches the output.

use std::process::Command;
use std::{env, fs};

use crate::package::{ROOT, fixture};

const AS_CHILD: &str = "RTE_PRINT_EXPANSIONS";

/// The body of each invocation in `items.rs`.
pub fn bodies() -> Vec<String> {
    let items = fs::read_to_string(fixture("items.rs")).unwrap();
    let body = |rest: &str| rest.split_once("\n}\n").unwrap().0.to_owned();
    items.split("\nrte! {\n").skip(1).map(body).collect()
}

fn expansions() -> String {
    let expand =
        |body: &String| rte_compiler::generate(body.parse().unwrap(), ROOT.as_ref()).to_string();
    bodies().iter().map(expand).collect()
}

#[test]
fn twenty_processes_give_the_same_bytes() {
    let expected = expansions();
    assert!(expected.contains("fn find_iter") && !expected.contains("deprecated (note"));
    if env::var_os(AS_CHILD).is_some() {
        return print!("<<<{expected}>>>");
    }
    for _ in 0..20 {
        let mut child = Command::new(env::current_exe().unwrap());
        child.args(["twenty_processes", "--nocapture"]).env(AS_CHILD, "1");
        let printed = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert!(printed.contains(&format!("<<<{expected}>>>")), "two expansions differ");
    }
}
