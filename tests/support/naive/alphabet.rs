//! The tokens of the tests, and alphabets over them.

use std::fmt;

/// The token type of every [`Alphabet`]. A variadic token carries its number of children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    A,
    B,
    K(i8),
    F,
    G(i8),
    P,
    C,
    T,
    V(usize),
    L(usize),
    M(usize),
    Bar,
    /// It is in no alphabet.
    Junk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    A,
    B,
    /// A leaf with a payload.
    K,
    F,
    /// One child and a payload.
    G,
    P,
    /// Two children, in either order.
    C,
    T,
    /// Its token gives its arity in every notation.
    V,
    /// Its children run up to a bar where the notation has bars, and so do those of `M`.
    L,
    M,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Fixed(usize),
    Variadic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Postfix,
    Prefix,
    PostfixBar,
    PrefixBar,
}

/// It displays as an `alphabet` item, for which [`Token`] must be in scope.
#[derive(Clone, Debug)]
pub struct Alphabet {
    pub notation: Notation,
    /// `A`, `B` and some symbol with children are always among them.
    pub symbols: Vec<Symbol>,
}

impl Token {
    pub fn symbol(self) -> Option<Symbol> {
        Some(match self {
            Token::A => Symbol::A,
            Token::B => Symbol::B,
            Token::K(_) => Symbol::K,
            Token::F => Symbol::F,
            Token::G(_) => Symbol::G,
            Token::P => Symbol::P,
            Token::C => Symbol::C,
            Token::T => Symbol::T,
            Token::V(_) => Symbol::V,
            Token::L(_) => Symbol::L,
            Token::M(_) => Symbol::M,
            Token::Bar | Token::Junk => return None,
        })
    }

    pub fn payload(self) -> Option<i8> {
        if let Token::K(payload) | Token::G(payload) = self { Some(payload) } else { None }
    }

    /// The number of children that it asks for.
    pub fn children(self) -> usize {
        match (self, self.symbol().map(Symbol::arity)) {
            (Token::V(count) | Token::L(count) | Token::M(count), _) => count,
            (_, Some(Arity::Fixed(arity))) => arity,
            _ => 0,
        }
    }
}

impl Symbol {
    pub const ALL: [Symbol; 11] = {
        use Symbol::*;
        [A, B, K, F, G, P, C, T, V, L, M]
    };

    pub fn name(self) -> &'static str {
        ["A", "B", "K", "F", "G", "P", "C", "T", "V", "L", "M"][self as usize]
    }

    pub fn named(name: &str) -> Option<Symbol> {
        Self::ALL.into_iter().find(|symbol| symbol.name() == name)
    }

    pub fn arity(self) -> Arity {
        match self {
            Symbol::A | Symbol::B | Symbol::K => Arity::Fixed(0),
            Symbol::F | Symbol::G => Arity::Fixed(1),
            Symbol::P | Symbol::C => Arity::Fixed(2),
            Symbol::T => Arity::Fixed(3),
            Symbol::V | Symbol::L | Symbol::M => Arity::Variadic,
        }
    }

    pub fn has_payload(self) -> bool {
        matches!(self, Symbol::K | Symbol::G)
    }

    /// Its token, which ignores whichever argument it has no use for.
    pub fn token(self, payload: i8, children: usize) -> Token {
        match self {
            Symbol::A => Token::A,
            Symbol::B => Token::B,
            Symbol::K => Token::K(payload),
            Symbol::F => Token::F,
            Symbol::G => Token::G(payload),
            Symbol::P => Token::P,
            Symbol::C => Token::C,
            Symbol::T => Token::T,
            Symbol::V => Token::V(children),
            Symbol::L => Token::L(children),
            Symbol::M => Token::M(children),
        }
    }
}

impl Notation {
    pub const ALL: [Notation; 4] =
        [Notation::Postfix, Notation::Prefix, Notation::PostfixBar, Notation::PrefixBar];

    pub fn name(self) -> &'static str {
        ["postfix", "prefix", "postfix_bar", "prefix_bar"][self as usize]
    }

    pub fn has_bars(self) -> bool {
        matches!(self, Notation::PostfixBar | Notation::PrefixBar)
    }

    pub fn is_prefix(self) -> bool {
        matches!(self, Notation::Prefix | Notation::PrefixBar)
    }
}

impl Alphabet {
    /// Every symbol.
    pub fn full(notation: Notation) -> Self {
        Self { notation, symbols: Symbol::ALL.to_vec() }
    }

    /// The symbols of at most two children.
    pub fn binary(notation: Notation) -> Self {
        let is_narrow = |symbol: &Symbol| matches!(symbol.arity(), Arity::Fixed(..=2));
        Self { notation, symbols: Symbol::ALL.into_iter().filter(is_narrow).collect() }
    }

    pub fn knows(&self, token: Token) -> bool {
        match token.symbol() {
            Some(symbol) => self.symbols.contains(&symbol),
            None => token == Token::Bar && self.notation.has_bars(),
        }
    }

    pub fn is_barred(&self, symbol: Symbol) -> bool {
        self.notation.has_bars() && matches!(symbol, Symbol::L | Symbol::M)
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#[notation({})] alphabet Token {{", self.notation.name())?;
        for &symbol in &self.symbols {
            let name = symbol.name();
            match symbol.arity() {
                _ if symbol == Symbol::C => write!(f, " #[commutative] C/2,"),
                Arity::Fixed(arity) => write!(f, " {name}/{arity},"),
                Arity::Variadic if self.is_barred(symbol) => write!(f, " {name}/..,"),
                Arity::Variadic => write!(f, " {name}/{{*n}} = Token::{name}(n),"),
            }?;
        }
        f.write_str(if self.notation.has_bars() { " bar = Token::Bar }" } else { " }" })
    }
}
