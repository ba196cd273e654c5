//! What a rewriter has besides the arms of a matcher, as it was written.

use proc_macro2::TokenStream;

use crate::diagnostic::Site;
use crate::front::syntax::ast::{Name, Pattern, TestId};

pub struct Rewriter {
    /// The attribute `#[preserves(E)]`, and its pattern.
    pub preserves: Option<(Site, Pattern)>,
    /// The number in `#[limit(…)]`.
    pub limit: Option<u32>,
    /// The right side of each rule.
    pub results: Vec<Template>,
}

/// A right side, or one child in it.
pub struct Template {
    pub kind: TemplateKind,
    pub site: Site,
}

pub enum TemplateKind {
    /// `?x`, or `?x(children)`.
    Variable { name: Name, children: Option<Vec<Template>> },
    /// A symbol, or a capture without its `?`.
    Named { name: Name, payload: Option<Payload>, children: Option<Vec<Template>> },
    /// `[expression](children)`
    Token { expression: TokenStream, children: Vec<Template> },
    /// `..rest`
    Splice(Name),
    /// `{ … }`
    Block(TokenStream),
}

/// What stands between the brackets after a symbol.
#[derive(Clone)]
pub struct Payload {
    pub site: Site,
    pub fields: Vec<PayloadField>,
    /// A test that the built token is sure to pass, if some of the fields are literals.
    pub test: Option<TestId>,
}

#[derive(Clone)]
pub struct PayloadField {
    pub name: Option<Name>,
    pub value: FieldValue,
    pub site: Site,
}

#[derive(Clone)]
pub enum FieldValue {
    /// `_`: the number of the node's children.
    Count,
    /// `?k`: a clone of a payload that the left side binds.
    Variable(Name),
    Expression {
        tokens: TokenStream,
        /// As it was written.
        text: String,
        /// It is a literal, or the name of a variant or a constant.
        is_literal: bool,
        /// It is `*name`.
        dereferences: Option<Name>,
    },
}

impl Payload {
    /// The number of fields that are neither literals nor counts.
    pub fn unknown_fields(&self) -> usize {
        let is_known = |field: &PayloadField| {
            matches!(
                field.value,
                FieldValue::Count | FieldValue::Expression { is_literal: true, .. }
            )
        };
        self.fields.iter().filter(|field| !is_known(field)).count()
    }
}
