//! `include "file.rte";` and `include concat!(env!("OUT_DIR"), "/file.rte");`.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::Parser;
use super::source::{self, File};
use super::tokens::{Cursor, Token, site_of};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::limits;

/// A file's name, as far as it has been read.
#[derive(Default)]
struct FileName {
    value: String,
    /// For messages, with `$OUT_DIR` in place of that variable's value.
    shown: String,
    /// The arguments of a `concat!` that gives `value`, with a comma after each.
    parts: TokenStream,
}

impl Parser<'_> {
    pub(super) fn include(&mut self, cursor: &mut Cursor<'_>) -> Fallible<()> {
        let start = *cursor;
        let mut name = FileName::default();
        self.file_name(cursor, &mut name)?;
        let written = cursor.since(start);
        let (path, tracked_as) = self.locate(&name);
        let refuse = |why: String| {
            Diagnostic::error(site_of(written), format!("cannot include `{}`: {why}", name.shown))
        };
        if path.canonicalize().is_ok_and(|path| self.including.contains(&path)) {
            return Err(refuse("it includes itself".to_owned()).into());
        }
        if self.including.len() >= limits::INCLUDE_DEPTH
            || self.sources.files.len() >= limits::INCLUDES
        {
            let (files, depth) = (limits::INCLUDES, limits::INCLUDE_DEPTH);
            return Err(refuse(format!("the limit is {files} files, {depth} deep")).into());
        }
        let text = source::read_text(&path).map_err(|why| {
            let help = "the path is relative to the folder of the crate's Cargo.toml";
            if path.exists() || Path::new(&name.value).is_absolute() {
                refuse(why)
            } else {
                refuse(why).help(help)
            }
        })?;
        let bytes = 0..text.len();
        let file = File { name: name.shown, path, text, tracked_as: Some(tracked_as) };
        self.file(file, bytes, written[0].tree.span());
        cursor.expect(";").map(drop)
    }

    /// Reads a string, an `env!` or a `concat!` of those, and adds it to `name`.
    fn file_name(&self, cursor: &mut Cursor<'_>, name: &mut FileName) -> Fallible<()> {
        if let Some(fragment) = cursor.eat_group(Delimiter::None) {
            return self.file_name(&mut fragment.enter(), name);
        }
        if let Some(mut arguments) = macro_call(cursor, "concat") {
            while !arguments.is_empty() {
                self.file_name(&mut arguments, name)?;
                if arguments.eat(",").is_none() {
                    arguments.expect_end("`,` or `)`")?;
                }
            }
        } else if let Some(mut arguments) = macro_call(cursor, "env") {
            let site = arguments.site();
            let variable = string(&mut arguments, "a variable's name in quotes")?;
            arguments.expect_end("`)`")?;
            let value = std::env::var(&variable).map_err(|_| {
                let error = Diagnostic::error(
                    site,
                    format!("the environment variable `{variable}` is not set"),
                );
                let help = (variable == "OUT_DIR")
                    .then_some("cargo sets it for a crate with a build script");
                Diagnostic { help: help.map(str::to_owned), ..error }
            })?;
            name.value += &value;
            name.shown += &format!("${variable}");
            name.parts.extend(quote!(::core::env!(#variable),));
        } else {
            let text = string(cursor, "a file name in quotes")?;
            name.value += &text;
            name.shown += &text;
            name.parts.extend(quote!(#text,));
        }
        Ok(())
    }

    /// The file's path, and an expression for it. `include_bytes!` would look for a relative one
    /// beside the source file, so the expression is absolute. Under cargo it spells out no folder.
    fn locate(&self, name: &FileName) -> (PathBuf, TokenStream) {
        let parts = &name.parts;
        let path = self.options.directory.join(&name.value);
        if Path::new(&name.value).is_absolute() {
            return (path, quote!(::core::concat!(#parts)));
        }
        let Some(others) = &self.options.other_directories else {
            return (
                path,
                quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #parts)),
            );
        };
        let mut elsewhere = others.iter().map(|other| other.join(&name.value));
        let path =
            if path.exists() { path } else { elsewhere.find(|it| it.exists()).unwrap_or(path) };
        let absolute = std::path::absolute(&path).unwrap_or(path);
        let text = absolute.to_string_lossy().into_owned();
        (absolute, quote!(#text))
    }
}

/// The arguments, if the cursor is at `name!(…)`.
fn macro_call<'a>(cursor: &mut Cursor<'a>, name: &str) -> Option<Cursor<'a>> {
    let [word, bang, group, ..] = cursor.rest else { return None };
    let is_call =
        word.is_word(name) && bang.is_punct('!') && group.is_group(Delimiter::Parenthesis);
    is_call.then(|| cursor.take(3)[2].enter())
}

fn string(cursor: &mut Cursor<'_>, what: &str) -> Fallible<String> {
    let literal = |token: &Token| syn::parse2::<syn::LitStr>(token.tree.clone().into()).ok();
    let text = cursor.peek().and_then(literal).ok_or_else(|| cursor.expected(what))?;
    cursor.take(1);
    Ok(text.value())
}
