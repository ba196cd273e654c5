//! `grammar G = E;` and `grammar G(context) { … }`, and the attributes that only they have.

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::Parser;
use super::ast::{
    Associativity, Code, Common, Cost, Grammar, Header, Name, Nonterminal, Precedence, Production,
    Productions,
};
use super::attributes::{Attribute, Attributes};
use super::hygiene::first_alike;
use super::tokens::Cursor;
use crate::diagnostic::{Diagnostic, Fallible};

impl Parser<'_> {
    pub(super) fn grammar(
        &mut self,
        mut attributes: Attributes<'_>,
        visibility: TokenStream,
        cursor: &mut Cursor<'_>,
    ) -> Fallible<()> {
        let error = self.error_type(&mut attributes);
        let engine = attributes.site_of("engine");
        let asks_for_general =
            attributes.choice("engine", &[("general", ())], self.report).and(engine);
        let mut header = self.header(attributes, visibility, cursor)?;
        let has_rules = cursor.peek().is_some_and(|next| {
            next.is_group(Delimiter::Parenthesis) || next.is_group(Delimiter::Brace)
        });
        let body = if has_rules {
            self.productions(&mut header, error, false, cursor)
        } else {
            let nonterminals = vec![self.lone_goal(&header, cursor)];
            Productions { error, nonterminals, ..Productions::default() }
        };
        for rule in body.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules) {
            if let Some(guard) = &rule.guard {
                let error = Diagnostic::error(guard.site, "a rule of a grammar takes no guard");
                self.report.add(error.help("test the token where it stands: `Num[n if *n > 0]`"));
                header.broken = true;
            }
        }
        self.module.grammars.push(Grammar { header, asks_for_general, body });
        Ok(())
    }

    /// `= E;` as a nonterminal with one rule and no action, under a name that no pattern can write.
    fn lone_goal(&mut self, header: &Header, cursor: &mut Cursor<'_>) -> Nonterminal {
        let (pattern, guard) = self.definition(cursor, true);
        let text = format!("grammar {}", header.name.text);
        let name = Name { text: text.clone(), ..header.name.clone() };
        let rules = vec![Production {
            common: Common::default(),
            pattern,
            text,
            ordered: None,
            guard,
            cost: Cost::Constant(0),
            precedence: None,
            action: None,
        }];
        Nonterminal { shared: None, name, ty: quote!(()), common: Common::default(), rules }
    }
}

/// `#[precedence(2)]` or `#[precedence(2, right)]`.
pub(super) fn precedence(attribute: &Attribute<'_>) -> Fallible<Precedence> {
    const WORDS: [(&str, Associativity); 3] = [
        ("left", Associativity::Left),
        ("right", Associativity::Right),
        ("none", Associativity::None),
    ];
    let arguments = attribute.required()?;
    let mut cursor = arguments.enter();
    let number = u32::try_from(super::natural(&mut cursor, "a level, such as `1`")?)
        .map_err(|_| Diagnostic::error(arguments.site, "a level is between 0 and `u32::MAX`"))?;
    let mut associativity = Associativity::Left;
    if cursor.eat(",").is_some() {
        let written = WORDS.iter().find(|(word, _)| cursor.eat_word(word).is_some());
        associativity = written.ok_or_else(|| cursor.expected("`left`, `right` or `none`"))?.1;
        cursor.expect_end("`)`")?;
    }
    cursor.expect_end("`,` or `)`")?;
    Ok(Precedence { site: attribute.site(), number, associativity })
}

impl Grammar {
    /// For each nonterminal, the first whose type is written alike.
    pub fn value_types(&self) -> Vec<usize> {
        first_alike(self.body.nonterminals.iter().map(|nonterminal| &nonterminal.ty))
    }
}

impl Code {
    /// Whether it is nothing but the variable `name`.
    pub fn is_just(&self, name: &str) -> bool {
        self.tokens.to_string() == name
    }
}
