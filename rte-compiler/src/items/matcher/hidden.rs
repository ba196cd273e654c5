//! Warns of rules that earlier ones hide, also where the exact automaton cannot tell.
//!
//! That automaton may be too large, and it knows nothing of `?x`. So this compares the cases
//! themselves, much as rustc does with the arms of a `match`. To see whether `Add(_, _)` is hidden by
//! `Add(Zero, _)` and `Add(Neg(_), _)`, it lets the first child be a symbol that neither names. No
//! rule is left, so it is not hidden. Only where the rules name all symbols does it try each.
//!
//! It may miss a hidden rule, and never reports a live one. The work is [limited](limits::HIDING_WORK).

use std::collections::HashMap;

use crate::automata::codes::Codes;
use crate::automata::deterministic::Subsets;
use crate::automata::positions::productive;
use crate::checks::proofs;
use crate::diagnostic::{Lint, Report};
use crate::front::resolve::{Matcher, Resolved, Rule, SymbolId};
use crate::items::fixed::{Check, Checks, Compared, Patterns, PlaceId, Precision, Splitting};
use crate::limits;
use crate::util::bits;

/// `fitting` has the rules that fit in each state of the exact automaton, if that is at hand.
pub fn check(
    resolved: &Resolved,
    matcher: &Matcher,
    fitting: Option<&[Vec<usize>]>,
    report: &mut Report,
) {
    let roots = matcher.roots();
    let build = || {
        let codes = Codes::new(resolved, &roots).ok()?;
        Some(Subsets::within(&resolved.graph, &codes, &roots, limits::SIDE_WORK).ok()?.fitting())
    };
    let built = if fitting.is_none() { build() } else { None };
    let Some(fitting) = fitting.or(built.as_deref()) else {
        return check_without_automaton(resolved, matcher, report);
    };
    proofs::unreachable_rules(matcher, fitting, report);
    if matcher.rules.iter().any(|rule| !rule.equalities.is_empty()) {
        compare_cases(resolved, matcher, report);
    }
}

pub fn check_without_automaton(resolved: &Resolved, matcher: &Matcher, report: &mut Report) {
    let productive = productive(&resolved.graph, &matcher.roots());
    for rule in matcher.rules.iter().filter(|rule| !productive[rule.root.index()]) {
        report.warn(&rule.allowed, proofs::unreachable(rule, &[]));
    }
    compare_cases(resolved, matcher, report);
}

/// A set of codes, one bit each.
type CodeSet = Vec<u64>;

/// What one case asks of a tree.
struct Row {
    rule: usize,
    /// The codes that each place may have, parents first.
    codes: Vec<(PlaceId, CodeSet)>,
    /// The checks that codes cannot express. One holds for a later case only if that has the same
    /// check, or compares the same variables.
    others: Vec<Check>,
}

fn compare_cases(resolved: &Resolved, matcher: &Matcher, report: &mut Report) {
    if matcher.overlapping {
        return;
    }
    let (rows, all_codes) = rows(resolved, matcher);
    let mut search = Search { all_codes, work: 0, hiders: Vec::new() };
    // The earlier cases that can hide others: by the codes of their roots, and those for any root.
    let mut by_root: HashMap<usize, Vec<&Row>> = HashMap::new();
    let mut rootless: Vec<&Row> = Vec::new();
    for cases in rows.chunk_by(|a, b| a.rule == b.rule) {
        let rule = &matcher.rules[cases[0].rule];
        search.hiders.clear();
        let is_hidden = cases.iter().all(|case| {
            let mut earlier = rootless.clone();
            bits::for_each(case.at_root().unwrap_or(&search.all_codes), |code| {
                earlier.extend(by_root.get(&code).into_iter().flatten())
            });
            earlier.sort_by_key(|row| (row.rule, std::ptr::from_ref(*row)));
            earlier.dedup_by_key(|row| std::ptr::from_ref(*row));
            search.work += earlier.len();
            earlier.retain(|row| row.others.iter().all(|check| case.implies(check, resolved)));
            search.is_covered(&case.codes, &earlier)
        });
        if is_hidden {
            warn(matcher, rule, &mut search.hiders, report);
        }
        if search.work > limits::HIDING_WORK {
            return;
        }
        for case in cases.iter().filter(|_| !rule.has_if && !is_hidden) {
            match case.at_root() {
                Some(codes) => {
                    bits::for_each(codes, |code| by_root.entry(code).or_default().push(case))
                }
                None => rootless.push(case),
            }
        }
    }
}

fn warn(matcher: &Matcher, rule: &Rule, hiders: &mut Vec<usize>, report: &mut Report) {
    let is_known = report
        .diagnostics
        .iter()
        .any(|known| known.site == rule.site && known.lint == Some(Lint::UnreachablePatterns));
    if !is_known {
        hiders.sort_unstable();
        hiders.dedup();
        let hiders: Vec<&Rule> = hiders.iter().map(|hider| &matcher.rules[*hider]).collect();
        report.warn(&rule.allowed, proofs::unreachable(rule, &hiders));
    }
}

/// The cases of all rules in order, and the codes that a node can have.
fn rows(resolved: &Resolved, matcher: &Matcher) -> (Vec<Row>, CodeSet) {
    let mut patterns = Patterns::new(resolved, &matcher.roots());
    let mut checks = Checks::default();
    let mut cases = Vec::new();
    for (index, rule) in matcher.rules.iter().enumerate() {
        let compared =
            rule.equalities.iter().flat_map(|equality| equality.captures.clone()).collect();
        if let Some(split) = patterns.split(rule.root, compared, Splitting::Thorough, false) {
            let case = |pattern: &_| {
                (
                    index,
                    checks
                        .case(&mut patterns, &split, *pattern, &rule.equalities, Precision::NONE)
                        .0,
                )
            };
            cases.extend(split.cases.iter().map(case));
        }
    }
    let is_exact = |test: usize| !resolved.conditions[checks.tests[test].1.index()].needs_rust();
    let exact_tests =
        (0..checks.tests.len()).filter(|test| is_exact(*test)).map(|test| checks.tests[test]);
    let exact_codes = Codes::for_tests(resolved, exact_tests).ok();
    let knows_tests = exact_codes.is_some();
    let codes = exact_codes
        .or_else(|| Codes::for_tests(resolved, std::iter::empty()).ok())
        .unwrap_or_default();
    let empty = vec![0; bits::words_for(codes.codes.len())];
    let set_of = |members: &mut dyn Iterator<Item = usize>| {
        let mut set = empty.clone();
        members.for_each(|code| bits::insert(&mut set, code));
        set
    };
    let of_symbol =
        |symbol: SymbolId| codes.partitions[symbol.index()].codes.iter().map(|code| code.index());
    let row = |(rule, all): (usize, Vec<Check>)| {
        let mut row = Row { rule, codes: Vec::new(), others: Vec::new() };
        for check in all {
            match check {
                Check::Symbol(place, symbols) => narrow(
                    &mut row.codes,
                    place,
                    &set_of(&mut symbols.into_iter().flat_map(of_symbol)),
                ),
                Check::Payload(place, test) if knows_tests && is_exact(test) => {
                    let (symbol, test) = checks.tests[test];
                    let mut passing =
                        of_symbol(symbol).filter(|code| codes.codes[*code].passes(Some(test)));
                    narrow(&mut row.codes, place, &set_of(&mut passing));
                }
                other => row.others.push(other),
            }
        }
        row
    };
    let all_codes =
        set_of(&mut (0..codes.codes.len()).filter(|code| codes.codes[*code].family.is_some()));
    (cases.into_iter().map(row).collect(), all_codes)
}

/// Leaves `place` only those of its codes that are in `allowed`.
fn narrow(codes: &mut Vec<(PlaceId, CodeSet)>, place: PlaceId, allowed: &[u64]) {
    match codes.iter_mut().find(|(known, _)| *known == place) {
        Some((_, known)) => bits::intersect(known, allowed),
        None => codes.push((place, allowed.to_vec())),
    }
}

fn codes_at(codes: &[(PlaceId, CodeSet)], place: PlaceId) -> Option<&CodeSet> {
    codes.iter().find(|(known, _)| *known == place).map(|(_, codes)| codes)
}

impl Row {
    fn at_root(&self) -> Option<&CodeSet> {
        codes_at(&self.codes, PlaceId::ROOT)
    }

    /// Whether `check` passes on every tree that this row fits.
    fn implies(&self, check: &Check, resolved: &Resolved) -> bool {
        // Each occurrence of a variable is compared with the first, which so stands for them all.
        let first_node = |place: PlaceId| {
            self.others
                .iter()
                .find_map(|own| match own {
                    Check::SameNode(first, other) if *other == place => Some(*first),
                    _ => None,
                })
                .unwrap_or(place)
        };
        let first_payload = |compared: &Compared| {
            let key = payload_key(compared, resolved);
            self.others
                .iter()
                .find_map(|own| match own {
                    Check::SamePayload([first, other]) if payload_key(other, resolved) == key => {
                        Some(payload_key(first, resolved))
                    }
                    _ => None,
                })
                .unwrap_or(key)
        };
        match check {
            Check::SameNode(first, second) => first_node(*first) == first_node(*second),
            Check::SamePayload([first, second]) => first_payload(first) == first_payload(second),
            other => self.others.contains(other),
        }
    }
}

/// What is the same for two variables that stand in the same field, whatever they are called.
fn payload_key(compared: &Compared, resolved: &Resolved) -> (PlaceId, String) {
    let condition = &resolved.conditions[compared.test.index()];
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let text = condition.text.replace('?', "");
    let mut key = String::new();
    for piece in text.split_inclusive(|letter: char| !is_in_word(letter)) {
        let word = piece.trim_end_matches(|letter: char| !is_in_word(letter));
        // A field that is named in short form would lose its name, so only positions are renamed.
        let is_renamed = !condition.has_names
            && !text.contains(':')
            && condition.bindings.iter().any(|name| name == word);
        key += if word == compared.name { "?" } else { "" };
        key += if is_renamed { "_" } else { word };
        key += &piece[word.len()..];
    }
    (compared.place, key)
}

struct Search {
    all_codes: CodeSet,
    work: usize,
    /// The rules that have covered some of the trees.
    hiders: Vec<usize>,
}

impl Search {
    /// Whether every tree with the codes `known` fits one of `rows`.
    fn is_covered(&mut self, known: &[(PlaceId, CodeSet)], rows: &[&Row]) -> bool {
        let overlaps =
            |these: &CodeSet, those: &CodeSet| these.iter().zip(those).any(|(a, b)| a & b != 0);
        let may_fit = |row: &&Row| {
            row.codes.iter().all(|(place, codes)| {
                codes_at(known, *place).is_none_or(|known| overlaps(known, codes))
            })
        };
        let rows: Vec<&Row> = rows.iter().copied().filter(may_fit).collect();
        self.work += 10 + 4 * rows.len();
        if rows.is_empty() || self.work > limits::HIDING_WORK {
            return false;
        }
        let possible = |place: PlaceId| codes_at(known, place).unwrap_or(&self.all_codes);
        let is_open = |(place, codes): &&(PlaceId, CodeSet)| {
            possible(*place).iter().zip(codes).any(|(a, b)| a & !b != 0)
        };
        let mut first_open = None;
        for row in &rows {
            let Some(open) = row.codes.iter().find(is_open) else {
                self.hiders.push(row.rule);
                return true;
            };
            first_open = first_open.or(Some(open));
        }
        let Some((place, wanted)) = first_open else { return false };
        let without = |codes: &CodeSet, removed: &CodeSet| {
            codes.iter().zip(removed).map(|(a, b)| a & !b).collect::<CodeSet>()
        };
        let asked = rows
            .iter()
            .filter_map(|row| row.codes.iter().filter(is_open).find(|(other, _)| other == place));
        let unnamed =
            asked.fold(possible(*place).clone(), |left, (_, codes)| without(&left, codes));
        // A row that takes a code which no row names takes any code here, so those codes alone decide.
        let parts = match unnamed.iter().any(|word| *word != 0) {
            true => vec![unnamed],
            false => vec![without(possible(*place), wanted), wanted.clone()],
        };
        parts.iter().all(|part| {
            let mut known = known.to_vec();
            narrow(&mut known, *place, part);
            self.is_covered(&known, &rows)
        })
    }
}
