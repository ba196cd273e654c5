//! An editor expands the macro after every key, with the open brackets closed.

use std::fmt::Write;
use std::time::{Duration, Instant};

use crate::expansions::bodies;
use crate::package::{Package, ROOT, fixture};

/// `prefix` with its brackets closed, if that is a stream of tokens. Else rustc never calls a macro.
fn closed(prefix: &str) -> Option<String> {
    let (mut closers, mut in_string) = (Vec::new(), false);
    for letter in prefix.chars() {
        match "([{".find(letter) {
            _ if letter == '"' => in_string = !in_string,
            _ if in_string => {}
            Some(at) => closers.push(&")]}"[at..=at]),
            None if ")]}".contains(letter) => drop(closers.pop()),
            None => {}
        }
    }
    closers.reverse();
    let text = format!("{prefix}\n{}", closers.concat());
    text.parse::<proc_macro2::TokenStream>().is_ok().then_some(text)
}

fn prefixes(is_cut: impl Fn(char, char) -> bool) -> Vec<String> {
    let mut prefixes = Vec::new();
    for body in bodies() {
        let pairs = body.chars().zip(body.char_indices().skip(1));
        let cuts = pairs.filter(|(last, (_, next))| !last.is_whitespace() && is_cut(*last, *next));
        prefixes.extend(cuts.filter_map(|(_, (at, _))| closed(&body[..at])));
    }
    prefixes
}

#[test]
fn every_prefix_expands_promptly_to_valid_items() {
    let prefixes = prefixes(|_, _| true);
    assert!(prefixes.len() > 500);
    for prefix in prefixes {
        let start = Instant::now();
        let items = rte_compiler::generate(prefix.parse().unwrap(), ROOT.as_ref());
        // Each takes milliseconds; this only tells a runaway from a busy machine.
        assert!(start.elapsed() < Duration::from_secs(5), "{prefix}");
        if let Err(error) = syn::parse2::<syn::File>(items) {
            panic!("{error}, in the expansion of\n{prefix}");
        }
    }
}

#[test]
fn rustc_reports_every_prefix_at_the_users_tokens() {
    let items = std::fs::read_to_string(fixture("items.rs")).unwrap();
    let types = items.split_once("\nrte! {").unwrap().0;
    let (mut source, mut bodies) = (format!("#![allow(warnings)]\n{types}\n"), Vec::new());
    let prefixes = prefixes(|last, next| !(last.is_alphanumeric() && next.is_alphanumeric()));
    let mut line = source.lines().count();
    for (at, prefix) in prefixes.iter().enumerate() {
        writeln!(source, "mod m{at} {{ use crate::*; rte_runtime::rte! {{\n{prefix}\n}} }}")
            .unwrap();
        let lines = prefix.matches('\n').count() + 1;
        bodies.push((line + 1, line + 2..line + 2 + lines, prefix));
        line += lines + 2;
    }
    let package = Package::generated("typing", &source).with_runtime().library();
    let report = package.cargo(&["check", "--message-format=short"]).stderr;
    let report = String::from_utf8(report).unwrap();
    assert!(!report.contains("panicked"), "{report}");

    let errors: Vec<(usize, &str)> = (report.lines().filter(|line| line.contains(": error")))
        .filter_map(|error| {
            Some((error.split_once("main.rs:")?.1.split(':').next()?.parse().ok()?, error))
        })
        .collect();
    let mut faults = String::new();
    for (call, lines, prefix) in bodies {
        let own: Vec<_> =
            errors.iter().filter(|(line, _)| (call..=lines.end).contains(line)).collect();
        let is_located = own.iter().all(|(line, _)| lines.contains(line));
        let may_be_whole =
            prefix.trim_end().trim_end_matches("//").trim_end().ends_with([';', '}']);
        if !is_located || own.len() > 3 || (own.is_empty() && !may_be_whole) {
            let tail = &prefix[prefix.len().saturating_sub(60)..];
            writeln!(faults, "…{tail}\ngives {own:#?}").unwrap();
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
