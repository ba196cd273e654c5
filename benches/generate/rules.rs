//! Random rules over the workload's alphabet, for `rte!` and as one `match` on a ready tree.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::random::Random;

const LEAVES: &[&str] = &["Zero", "Const", "Get", "Leaf"];
const UNARY: &[&str] = &["Load", "Set", "Eqz", "BrIf", "Unary"];
const BINARY: &[&str] = &["Store", "Add", "Sub", "Mul", "Shl", "Shr", "And", "Or", "Cmp", "Binary"];

/// The same text is a pattern in both languages.
fn pattern(depth: usize, random: &mut Random) -> String {
    let operand = |random: &mut Random| match random.below(if depth < 2 { 10 } else { 6 }) {
        0..=2 => "_".to_owned(),
        3..=5 => (*random.pick(LEAVES)).to_owned(),
        _ => pattern(depth + 1, random),
    };
    if random.one_in(3) {
        format!("{}({})", random.pick(UNARY), operand(random))
    } else {
        format!("{}({}, {})", random.pick(BINARY), operand(random), operand(random))
    }
}

/// `count` different patterns of two levels or three.
pub fn patterns(count: usize) -> Vec<String> {
    let (mut random, mut seen) = (Random::new(0), BTreeSet::new());
    let is_new = |text: &String| text.matches('(').count() > 1 && seen.insert(text.clone());
    std::iter::repeat_with(|| pattern(0, &mut random)).filter(is_new).take(count).collect()
}

/// The body of an invocation that makes the matcher `Rules`.
pub fn matcher(patterns: &[String]) -> String {
    let mut code = "include \"workload/bytes.rte\";\n".to_owned();
    code += "#[allow(unreachable_patterns)]\npub matcher Rules {\n";
    for (at, pattern) in patterns.iter().enumerate() {
        writeln!(code, "Rule{at} = {pattern};").unwrap();
    }
    code + "}\n"
}

/// The items of a module with both.
pub fn module(patterns: &[String]) -> String {
    format!(
        "rte_runtime::rte! {{ {} }}
        #[allow(unreachable_patterns)]
        pub fn fits(node: &super::Node<'_>) -> bool {{
            use super::Node::*;
            matches!(node, {})
        }}",
        matcher(patterns),
        patterns.join("\n| "),
    )
}
