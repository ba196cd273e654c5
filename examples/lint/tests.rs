//! The lints find what they should, agree with those written by hand, and are shorter.

use std::collections::BTreeSet;
use std::path::Path;

use crate::{SAMPLE, by_hand, findings, lints, parse, rust_files};

#[test]
fn each_line_of_the_sample_gets_the_advice_in_its_comment() {
    let lines = (1..).zip(include_str!("sample.rs").lines());
    let expected: Vec<_> =
        lines.filter_map(|(number, line)| Some((number, line.split_once("; // ")?.1))).collect();
    assert_eq!(expected.iter().map(|(_, advice)| advice).collect::<BTreeSet<_>>().len(), 10);
    let sample = parse(Path::new(SAMPLE)).unwrap();
    assert_eq!(findings(&sample, lints::lint), expected);
    assert_eq!(findings(&sample, by_hand::lint), expected);
}

#[test]
fn both_versions_agree_on_this_repository() {
    let mut compared = 0;
    for path in rust_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap() {
        // Some tests of error messages are not Rust.
        let Ok(file) = parse(&path) else { continue };
        assert_eq!(findings(&file, lints::lint), findings(&file, by_hand::lint), "{path:?}");
        compared += 1;
    }
    assert!(compared > 300, "only {compared} files");
}

#[test]
fn the_adapter_is_short_and_the_whole_is_shorter_than_by_hand() {
    fn code(text: &str) -> Vec<&str> {
        text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with("//")).collect()
    }
    let (ours, by_hand) = (code(include_str!("lints.rs")), code(include_str!("by_hand.rs")));
    let line_of = |start: &str| ours.iter().position(|line| line.starts_with(start)).unwrap();
    let adapter = line_of("rte! {") - line_of("struct Ast");
    println!("adapter: {adapter} lines; in all: {}; by hand: {}", ours.len(), by_hand.len());
    assert!(adapter <= 20);
    assert!(ours.len() < by_hand.len());
    assert!(ours.concat().len() < by_hand.concat().len());
}
