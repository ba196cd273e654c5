//! `<'a, T: Bound, const N: usize>`, after `alphabet` or after the name of an item.

use proc_macro2::{Delimiter, Ident};
use syn::GenericParam;
use syn::parse::Parse;

use super::ast::{Generic, GenericKind};
use super::tokens::{Cursor, Token, site_of, stream_of};
use super::{Parser, rust};
use crate::diagnostic::{Diagnostic, Fallible};

impl Parser<'_> {
    /// The generic parameters, if there are any. After an error it gives those before it.
    pub(super) fn generics(&mut self, cursor: &mut Cursor<'_>) -> Vec<Generic> {
        let mut generics = Vec::new();
        if !cursor.at("<") {
            return generics;
        }
        let Some(written) = take_generics(cursor) else {
            self.report.add(Diagnostic::error(cursor.site(), "this `<` has no `>`"));
            cursor.take_until(|token| token.is_group(Delimiter::Brace) || token.is_punct(';'));
            return generics;
        };
        let mut inside = Cursor::over(written);
        while !inside.is_empty() {
            let tokens = inside.take(rust::outside_angles(inside.rest, ','));
            let Some(generic) = self.report.check(generic(tokens, inside)) else { break };
            generics.push(generic);
            inside.eat(",");
        }
        generics
    }

    pub(super) fn refuse_where_clause(&mut self, cursor: &mut Cursor<'_>) {
        if let Some(site) = cursor.eat_word("where") {
            let error = Diagnostic::error(site, "a `where` clause is not supported");
            self.report.add(error.help("write the bounds in the angle brackets: `<T: Bound>`"));
            cursor.take_until(|token| token.is_group(Delimiter::Brace) || token.is_punct(';'));
        }
    }

    /// The alphabet's parameters are inferred from the tokens, so its type must have them all.
    pub(super) fn require_uses(&mut self, generics: &[Generic], ty: &[Token]) {
        for Generic { name, .. } in generics.iter().filter(|it| it.kind != GenericKind::Lifetime) {
            if !mentions(ty, name) {
                let message = format!("the type of the tokens does not use the parameter `{name}`");
                let help = "an item can have parameters of its own: `selector S<T>(…) { … }`";
                self.report.add(Diagnostic::error(site_of(ty), message).help(help));
            }
        }
    }
}

/// Whether a `<` opens parameters, and not a type such as `<Target as Isa>::Op`.
pub fn starts_with_generics(mut cursor: Cursor<'_>) -> bool {
    if !cursor.at("<") {
        return false;
    }
    let Some(inside) = take_generics(&mut cursor) else { return true };
    let declares_used_name = || {
        let first = generic(&inside[..rust::outside_angles(inside, ',')], cursor);
        let ty = cursor.clone().take_until(|token| token.is_group(Delimiter::Brace));
        first.is_ok_and(|first| mentions(ty, &first.name))
    };
    !cursor.at("::") || declares_used_name()
}

/// Takes `<…>`, and gives what is inside.
pub fn take_generics<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [Token]> {
    let after = cursor.rest.get(1..).filter(|_| cursor.at("<"))?;
    let length = rust::outside_angles(after, '>');
    after.get(length)?;
    cursor.take(length + 2);
    Some(&after[..length])
}

fn generic(tokens: &[Token], after: Cursor<'_>) -> Fallible<Generic> {
    let parsed = rust::parse(tokens, after, "a generic parameter", GenericParam::parse)?;
    let (name, kind, has_default) = match parsed {
        GenericParam::Lifetime(it) => (it.lifetime.ident, GenericKind::Lifetime, false),
        GenericParam::Type(it) => (it.ident, GenericKind::Type, it.default.is_some()),
        GenericParam::Const(it) => (it.ident, GenericKind::Const, it.default.is_some()),
    };
    if has_default || tokens[0].is_punct('#') {
        let message = "a generic parameter takes no default and no attribute here";
        return Err(Diagnostic::error(site_of(tokens), message).into());
    }
    Ok(Generic { name, kind, declaration: stream_of(tokens) })
}

fn mentions(tokens: &[Token], name: &Ident) -> bool {
    tokens
        .iter()
        .any(|token| (token.is_ident() && *name == token.text) || mentions(&token.inner, name))
}
