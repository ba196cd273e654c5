//! The alphabet of a format whose symbols are names with arities.

use std::collections::BTreeMap;

use rte_compiler::limits::ARITY;

use super::names::{self, Scope};

#[derive(Default)]
pub struct RankedAlphabet {
    /// `None` for a symbol that has several arities, or too large a one.
    arities: BTreeMap<String, Option<usize>>,
}

impl RankedAlphabet {
    pub fn add(&mut self, name: &str, arity: usize) {
        let fixed = Some(arity).filter(|arity| *arity <= ARITY);
        let known = self.arities.entry(name.to_owned()).or_insert(fixed);
        known.take_if(|known| *known != arity);
    }

    pub fn scope(&self) -> Scope {
        Scope::beside(self.arities.keys().map(String::as_str))
    }

    /// A token is a symbol's name. If any symbol's arity varies, it has the arity beside it.
    pub fn declaration(&self) -> String {
        let counts = self.arities.values().any(Option::is_none);
        let mut text = if counts {
            "// A token is a symbol's name and the number of its children.\nalphabet (&str, usize) {\n"
        } else {
            "// A token is a symbol's name.\nalphabet &str {\n"
        }
        .to_owned();
        for (name, arity) in &self.arities {
            let symbol = names::symbol(name);
            text += &match arity {
                None => format!("    {symbol}/{{*n}} = ({name:?}, n),\n"),
                Some(arity) if counts => format!("    {symbol}/{arity} = ({name:?}, {arity}),\n"),
                Some(arity) => format!("    {symbol}/{arity} = {name:?},\n"),
            };
        }
        text + "}\n"
    }
}

/// `symbol(children…)`, or a leaf alone.
pub fn node(symbol: &str, children: &[impl AsRef<str>]) -> String {
    let children: Vec<&str> = children.iter().map(AsRef::as_ref).collect();
    let symbol = names::symbol(symbol);
    if children.is_empty() { symbol } else { format!("{symbol}({})", children.join(", ")) }
}
