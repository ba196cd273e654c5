//! Numbered tokens, and a cursor over them.

use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use syn::parse::Parser;

use super::ast::Name;
use super::source::{Locator, Sources};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::limits;

#[derive(Clone)]
pub struct Token {
    pub tree: TokenTree,
    pub site: Site,
    /// An identifier's or a literal's text.
    pub text: String,
    pub inner: Vec<Token>,
    /// Brackets were added to it or inside it.
    is_changed: bool,
}

/// Where a stream of tokens came from.
pub struct Origin<'a> {
    /// Follows the text of a file. Its tokens have no spans of their own.
    pub locator: Option<Locator<'a>>,
    pub span: Option<Span>,
}

impl Token {
    fn leaf(tree: TokenTree, site: Site, text: String) -> Self {
        Self { tree, site, text, inner: Vec::new(), is_changed: false }
    }

    pub fn is_punct(&self, wanted: char) -> bool {
        matches!(&self.tree, TokenTree::Punct(punct) if punct.as_char() == wanted)
    }

    pub fn is_joint(&self) -> bool {
        matches!(&self.tree, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint)
    }

    pub fn is_ident(&self) -> bool {
        matches!(self.tree, TokenTree::Ident(_))
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.is_ident() && self.text == word
    }

    pub fn is_group(&self, delimiter: Delimiter) -> bool {
        matches!(&self.tree, TokenTree::Group(group) if group.delimiter() == delimiter)
    }

    pub fn first(&self) -> Site {
        Site { first: self.site.first, last: self.site.first }
    }

    /// This group with other contents.
    pub fn with_inner(&self, inner: Vec<Token>) -> Self {
        let TokenTree::Group(group) = &self.tree else { return self.clone() };
        let mut rebuilt = Group::new(group.delimiter(), stream_of(&inner));
        rebuilt.set_span(group.span());
        Self { tree: rebuilt.into(), site: self.site, text: String::new(), inner, is_changed: true }
    }

    /// A cursor over a group's contents.
    pub fn enter(&self) -> Cursor<'_> {
        Cursor::new(&self.inner, Site { first: self.site.last, last: self.site.last })
    }

    fn describe(&self) -> String {
        match &self.tree {
            TokenTree::Group(group) => match group.delimiter() {
                Delimiter::Parenthesis => "`(`".to_owned(),
                Delimiter::Brace => "`{`".to_owned(),
                Delimiter::Bracket => "`[`".to_owned(),
                Delimiter::None => "a fragment of a macro".to_owned(),
            },
            other => format!("`{other}`"),
        }
    }
}

/// Numbers `stream`, recording each token's origin in `sources`. A group that is nested too deeply
/// loses its contents, and is noted in `too_deep`.
pub fn number(
    stream: TokenStream,
    origin: &mut Origin<'_>,
    sources: &mut Sources,
    depth: usize,
    too_deep: &mut Vec<Site>,
) -> Vec<Token> {
    let (mut tokens, mut stream) = (Vec::new(), stream.into_iter().peekable());
    while let Some(mut tree) = stream.next() {
        let TokenTree::Group(group) = &tree else {
            if let Some(span) = origin.span {
                tree.set_span(span);
            }
            let text = match &tree {
                TokenTree::Punct(punct) => punct.as_char().to_string(),
                other => other.to_string(),
            };
            let at = sources.add(tree.span(), origin.locator.as_mut().map(|file| file.next(&text)));
            tokens.push(Token::leaf(tree, Site { first: at, last: at }, text));
            continue;
        };
        let (open, close) = delimiters(group.delimiter());
        let span = origin.span.unwrap_or(group.span_open());
        let first = sources.add(span, origin.locator.as_mut().map(|file| file.next(open)));
        let inner = if depth < limits::NESTING {
            number(group.stream(), origin, sources, depth + 1, too_deep)
        } else {
            let site = Site { first, last: first };
            too_deep.push(site);
            // It parses as nothing, so no later stage takes the group for an empty one.
            vec![Token::leaf(Punct::new('$', Spacing::Alone).into(), site, "$".to_owned())]
        };
        let span = origin.span.unwrap_or(group.span_close());
        let last = sources.add(span, origin.locator.as_mut().map(|file| file.next(close)));
        // What `macro_rules!` passes as `$vis`, `$lifetime`, `$literal` or one word needs no wrapping.
        let is_bare = inner.len() < 2
            || inner[0].is_word("pub")
            || (inner.len() == 2 && inner[0].is_punct('\''));
        if group.delimiter() == Delimiter::None && is_bare {
            tokens.extend(inner);
            continue;
        }
        let (mut delimiter, mut span) = (group.delimiter(), origin.span.unwrap_or(group.span()));
        // rustc forgets the bounds of a fragment that has passed through a procedural macro.
        if delimiter == Delimiter::None && needs_brackets(group.stream(), stream.peek()) {
            (delimiter, span) = (Delimiter::Parenthesis, Span::mixed_site().located_at(span));
        }
        let is_changed = delimiter != group.delimiter() || inner.iter().any(|it| it.is_changed);
        if is_changed || origin.span.is_some() || depth >= limits::NESTING {
            let mut rebuilt = Group::new(delimiter, stream_of(&inner));
            rebuilt.set_span(span);
            tree = rebuilt.into();
        }
        let site = Site { first, last };
        tokens.push(Token { tree, site, text: String::new(), inner, is_changed });
    }
    tokens
}

/// Whether an operator beside the `fragment` of a `macro_rules!` could bind tighter than its own.
fn needs_brackets(fragment: TokenStream, next: Option<&TokenTree>) -> bool {
    use syn::Expr::{Binary, Cast, Closure, Range, Reference, Unary};
    let is_postfix = match next {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == '?' || (punct.as_char() == '.' && punct.spacing() == Spacing::Alone)
        }
        Some(TokenTree::Group(group)) => group.delimiter() != Delimiter::Brace,
        _ => false,
    };
    match syn::parse2(fragment.clone()) {
        Ok(Binary(_) | Cast(_) | Closure(_) | Range(_)) => true,
        Ok(Reference(_) | Unary(_)) => is_postfix,
        Ok(_) => false,
        Err(_) => matches!(syn::Pat::parse_multi.parse2(fragment), Ok(syn::Pat::Or(_))),
    }
}

fn delimiters(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::None => ("", ""),
    }
}

pub fn stream_of(tokens: &[Token]) -> TokenStream {
    tokens.iter().map(|token| token.tree.clone()).collect()
}

/// `tokens` as a person would space them, the same whichever library lexed them.
pub fn spelled(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (at, token) in tokens.iter().enumerate() {
        if at > 0 && has_space_before(tokens, at) {
            text.push(' ');
        }
        match &token.tree {
            TokenTree::Group(group) => {
                let (open, close) = delimiters(group.delimiter());
                text.extend([open, &spelled(&token.inner), close]);
            }
            _ => text.push_str(&token.text),
        }
    }
    text
}

fn has_space_before(tokens: &[Token], at: usize) -> bool {
    let is_one_of = |token: &Token, set: &str| set.chars().any(|punct| token.is_punct(punct));
    let is_punct = |token: &Token| matches!(token.tree, TokenTree::Punct(_));
    let (left, right) = (&tokens[at - 1], &tokens[at]);
    let earlier = at.checked_sub(2).map(|at| &tokens[at]);
    let left_is_prefix = earlier.is_none_or(|token| is_punct(token) || token.is_word("if"));
    let left_ends_pair = |first: char| earlier.is_some_and(|token| token.is_punct(first));
    let substitutes =
        right.is_punct('.') && tokens.get(at + 1).is_some_and(|next| next.is_punct('\''));
    let is_call = right.text.is_empty() && !is_punct(left) && !left.is_word("if");
    let is_postfix =
        is_one_of(right, "*+") && tokens.get(at + 1).is_none_or(|next| is_one_of(next, ",'"));
    substitutes
        || !(is_one_of(left, ".'")
            || (left.is_joint() && !left.is_punct(',') && !is_one_of(right, "-!"))
            || (is_one_of(left, "-!*&?") && left_is_prefix && !left_ends_pair('&'))
            || (left.is_punct('=') && left_ends_pair('.'))
            || (left.is_punct(':') && left_ends_pair(':'))
            || (is_one_of(right, ",.:?;")
                && !is_one_of(left, ",@|")
                && !(right.is_punct('?') && is_one_of(left, "&:")))
            || right.is_punct('\'') && left.is_punct('*')
            || is_call
            || is_postfix)
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a [Token],
    /// What to point at when the tokens run out.
    end: Site,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [Token], end: Site) -> Self {
        Self { rest, end }
    }

    /// A cursor over `tokens`, which points at the last of them when they run out.
    pub fn over(tokens: &'a [Token]) -> Self {
        let last = tokens.last().map_or(0, |token| token.site.last);
        Self::new(tokens, Site { first: last, last })
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.rest.first()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn site(&self) -> Site {
        self.peek().map_or(self.end, Token::first)
    }

    pub fn take(&mut self, count: usize) -> &'a [Token] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// The tokens before the first that `stops`.
    pub fn take_until(&mut self, stops: impl Fn(&Token) -> bool) -> &'a [Token] {
        self.take(self.rest.iter().position(stops).unwrap_or(self.rest.len()))
    }

    /// The tokens read since this cursor was `earlier`.
    pub fn since(&self, earlier: Cursor<'a>) -> &'a [Token] {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    pub fn eat_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<&'a Token> {
        self.peek().filter(|token| wanted(token)).inspect(|_| self.rest = &self.rest[1..])
    }

    pub fn at(&self, operator: &str) -> bool {
        let is_at = |(at, punct): (usize, char)| {
            let joins = |token: &Token| at + 1 == operator.len() || token.is_joint();
            self.rest.get(at).is_some_and(|token| token.is_punct(punct) && joins(token))
        };
        operator.char_indices().all(is_at)
    }

    pub fn eat(&mut self, operator: &str) -> Option<Site> {
        self.at(operator).then(|| site_of(self.take(operator.len())))
    }

    pub fn eat_word(&mut self, word: &str) -> Option<Site> {
        self.eat_if(|token| token.is_word(word)).map(|token| token.site)
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<&'a Token> {
        self.eat_if(|token| token.is_group(delimiter))
    }

    pub fn expect(&mut self, operator: &str) -> Fallible<Site> {
        self.eat(operator).ok_or_else(|| self.expected(&format!("`{operator}`")))
    }

    pub fn expect_end(&self, what: &str) -> Fallible<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn name(&mut self, what: &str) -> Fallible<Name> {
        match self.peek() {
            Some(Token { tree: TokenTree::Ident(ident), text, site, .. }) if !is_keyword(text) => {
                self.take(1);
                let text = text.trim_start_matches("r#").to_owned();
                Ok(Name { ident: ident.clone(), text, site: *site })
            }
            _ => Err(self.expected(what)),
        }
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let message = match self.peek() {
            Some(token) if token.is_ident() && token.text != "_" && is_keyword(&token.text) => {
                format!("expected {what}, found the keyword `{}`", token.text)
            }
            Some(token) => format!("expected {what}, found {}", token.describe()),
            None => format!("expected {what}"),
        };
        Diagnostic::error(self.site(), message).into()
    }
}

pub fn site_of(tokens: &[Token]) -> Site {
    match tokens {
        [first, .., last] => first.site.to(last.site),
        [only] => only.site,
        [] => Site::default(),
    }
}

/// Whether `word` cannot be a name without `r#`, in every edition from 2018 on.
pub fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str = "_ abstract as async await become box break const continue crate do dyn \
        else enum extern false final fn for if impl in let loop macro match mod move mut override \
        priv pub ref return self Self static struct super trait true try type typeof unsafe unsized \
        use virtual where while yield";
    let may_be = word == "Self" || !word.starts_with(char::is_uppercase);
    may_be && KEYWORDS.contains(word) && KEYWORDS.split(' ').any(|keyword| keyword == word)
}
