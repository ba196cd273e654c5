//! The determinism test.

use crate::limits;

/// "after `a, b`", cut short after [`limits::WITNESS_NODES`], or "at the start".
pub fn leading<'a>(read: impl Iterator<Item = &'a str>) -> String {
    let mut read: Vec<&str> = read.take(limits::WITNESS_NODES + 1).collect();
    read.iter_mut().skip(limits::WITNESS_NODES).for_each(|last| *last = "…");
    if read.is_empty() { "at the start".to_owned() } else { format!("after `{}`", read.join(", ")) }
}
