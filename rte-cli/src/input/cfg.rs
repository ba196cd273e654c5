//! Decides `#[cfg]` conditions, which rustc does for the macro.

use std::str::FromStr;

use proc_macro2::{TokenStream, TokenTree};
use rte_compiler::diagnostic::{Diagnostic, Report};
use rte_compiler::front::syntax::Syntax;
use rte_compiler::limits::CFG_CONDITIONS;

/// `name` or `name="value"`.
#[derive(Clone, PartialEq, Eq)]
pub struct Setting(String, Option<String>);

impl FromStr for Setting {
    type Err = String;

    /// The quotes may be left out, as a shell takes them off.
    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b)));
        syn::parse_str::<syn::Ident>(name).map_err(|_| "expected NAME or NAME=VALUE")?;
        Ok(Self(
            name.trim().to_owned(),
            value.map(|value| value.trim().trim_matches('"').to_owned()),
        ))
    }
}

/// Whether the first condition after the `decided` ones holds. `None` if there is none to decide.
pub fn decide_next(
    syntax: &Syntax,
    decided: usize,
    set: &[Setting],
    report: &mut Report,
) -> Option<bool> {
    if let Some(excess) = syntax.conditions.get(CFG_CONDITIONS) {
        let message =
            format!("an invocation has at most {CFG_CONDITIONS} different `#[cfg]` conditions");
        report.add(Diagnostic::error(excess.site, message));
        return None;
    }
    let condition = syntax.conditions.get(decided)?;
    if let Some(&[holds]) = each(condition.tokens.clone(), set).as_deref() {
        return Some(holds);
    }
    let help = "a condition is `name`, `name = \"value\"`, `not(…)`, `all(…)` or `any(…)`";
    report.add(Diagnostic::error(condition.site, "this `#[cfg]` is malformed").help(help));
    Some(true)
}

/// Whether each of a list of conditions holds.
fn each(list: TokenStream, set: &[Setting]) -> Option<Vec<bool>> {
    let tokens: Vec<TokenTree> = list.into_iter().collect();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',');
    let parts = tokens.split_inclusive(is_comma);
    parts
        .map(|part| {
            holds(&part[..part.len() - usize::from(part.last().is_some_and(is_comma))], set)
        })
        .collect()
}

fn holds(condition: &[TokenTree], set: &[Setting]) -> Option<bool> {
    let [TokenTree::Ident(name), rest @ ..] = condition else { return None };
    match (name.to_string(), rest) {
        (name, []) => Some(name == "true" || set.contains(&Setting(name, None))),
        (name, [TokenTree::Punct(equals), value]) if equals.as_char() == '=' => {
            let value = syn::parse2::<syn::LitStr>(value.clone().into()).ok()?.value();
            Some(set.contains(&Setting(name, Some(value))))
        }
        (name, [TokenTree::Group(operands)]) => match (&*name, &*each(operands.stream(), set)?) {
            ("not", [only]) => Some(!only),
            ("all", operands) => Some(!operands.contains(&false)),
            ("any", operands) => Some(operands.contains(&true)),
            _ => None,
        },
        _ => None,
    }
}
