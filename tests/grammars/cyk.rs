//! A naive reading of grammars: a CYK table over spans, and a backtracking search for the parse
//! that the manual promises.

use std::fmt;

pub const TERMINALS: [&str; 3] = ["A", "B", "C"];

#[derive(Clone, Debug)]
pub enum Expr {
    Terminal(usize),
    Nonterminal(usize),
    Sequence(Vec<Expr>),
    Either(Box<Expr>, Box<Expr>),
    Repeat(Box<Expr>, usize, Option<usize>),
}

/// The rules of each nonterminal.
#[derive(Clone, Debug)]
pub struct Grammar(pub Vec<Vec<Expr>>);

/// A parse: the rule's number, the positions of its own tokens, and its operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase(pub usize, pub Vec<usize>, pub Vec<Phrase>);

/// For each start, a bit for each end.
type Spans = Vec<u32>;

fn then(left: &Spans, right: &Spans) -> Spans {
    let ends = |middles: &u32| {
        (0..right.len()).filter(|at| middles >> at & 1 == 1).fold(0, |all, at| all | right[at])
    };
    left.iter().map(ends).collect()
}

fn either(left: &Spans, right: &Spans) -> Spans {
    left.iter().zip(right).map(|(left, right)| left | right).collect()
}

impl Expr {
    fn spans(&self, terminals: &[Spans], table: &[Spans]) -> Spans {
        let empty: Spans = (0..terminals[0].len()).map(|at| 1 << at).collect();
        let of = |part: &Expr| part.spans(terminals, table);
        match self {
            Expr::Terminal(terminal) => terminals[*terminal].clone(),
            Expr::Nonterminal(nonterminal) => table[*nonterminal].clone(),
            Expr::Sequence(parts) => {
                parts.iter().fold(empty, |spans, part| then(&spans, &of(part)))
            }
            Expr::Either(left, right) => either(&of(left), &of(right)),
            Expr::Repeat(body, min, max) => {
                let (body, optional) = (of(body), max.map_or(empty.len(), |max| max - min));
                let required = (0..*min).fold(empty, |spans, _| then(&spans, &body));
                (0..optional).fold(required, |spans, _| either(&spans, &then(&spans, &body)))
            }
        }
    }

    fn any(&self, holds: &impl Fn(&Expr) -> bool) -> bool {
        holds(self)
            || match self {
                Expr::Sequence(parts) => parts.iter().any(|part| part.any(holds)),
                Expr::Either(left, right) => left.any(holds) || right.any(holds),
                Expr::Repeat(body, ..) => body.any(holds),
                _ => false,
            }
    }
}

impl Phrase {
    pub fn positions(&self) -> Vec<usize> {
        let mut all: Vec<usize> =
            self.2.iter().flat_map(Phrase::positions).chain(self.1.clone()).collect();
        all.sort_unstable();
        all
    }
}

/// An element of a rule that has been matched.
#[derive(Clone, Copy)]
enum Taken {
    Token(usize),
    Span(usize, usize, usize),
}

impl Grammar {
    /// The spans of each terminal. If the input `goes_on`, any tokens can stand at its end.
    fn terminals(input: &[usize], goes_on: bool) -> Vec<Spans> {
        let of = |terminal: usize| {
            let spans = input
                .iter()
                .enumerate()
                .map(|(at, token)| u32::from(*token == terminal) << (at + 1));
            spans.chain([u32::from(goes_on) << input.len()]).collect()
        };
        (0..TERMINALS.len()).map(of).collect()
    }

    fn step(&self, terminals: &[Spans], table: &[Spans]) -> Vec<Spans> {
        let nothing = vec![0; terminals[0].len()];
        let of = |rules: &Vec<Expr>| {
            rules
                .iter()
                .fold(nothing.clone(), |all, rule| either(&all, &rule.spans(terminals, table)))
        };
        self.0.iter().map(of).collect()
    }

    fn table(&self, terminals: &[Spans]) -> Vec<Spans> {
        let mut table = vec![vec![0; terminals[0].len()]; self.0.len()];
        loop {
            let next = self.step(terminals, &table);
            if next == table {
                return table;
            }
            table = next;
        }
    }

    /// Whether `input` is a sentence or, if it `goes_on`, the start of one.
    pub fn derives(&self, input: &[usize], goes_on: bool) -> bool {
        self.table(&Self::terminals(input, goes_on))[0][0] >> input.len() & 1 == 1
    }

    /// Whether a nonterminal derives itself or a repetition can take nothing. The manual leaves
    /// open how those end.
    pub fn has_cycle(&self) -> bool {
        // One position and the next, between which only `nonterminal` itself is given.
        let terminals = vec![vec![0, 0]; TERMINALS.len()];
        let empty = self.table(&terminals);
        let derives_itself = |nonterminal: usize| {
            let mut table = empty.clone();
            for _ in 0..self.0.len() {
                table[nonterminal][0] |= 2;
                table = self.step(&terminals, &table);
            }
            table[nonterminal][0] & 2 != 0
        };
        let repeats_nothing = |expr: &Expr| matches!(expr, Expr::Repeat(body, ..) if body.spans(&terminals, &empty)[0] != 0);
        (0..self.0.len()).any(derives_itself)
            || self.0.iter().flatten().any(|rule| rule.any(&repeats_nothing))
    }

    pub fn preferred(&self, input: &[usize]) -> Phrase {
        let table = self.table(&Self::terminals(input, false));
        Search { grammar: self, input, table }.phrase(0, 0, input.len())
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    input: &'a [usize],
    table: Vec<Spans>,
}

impl Search<'_> {
    fn phrase(&self, nonterminal: usize, start: usize, end: usize) -> Phrase {
        let first: usize = self.grammar.0[..nonterminal].iter().map(Vec::len).sum();
        let mut rules = self.grammar.0[nonterminal].iter().zip(first..);
        let found = rules.find_map(|(rule, number)| {
            Some((number, self.first_way(vec![rule.clone()], start, end)?))
        });
        let (number, taken) = found.expect("the table has this span");
        let mut phrase = Phrase(number, Vec::new(), Vec::new());
        for taken in taken.into_iter().rev() {
            match taken {
                Taken::Token(position) => phrase.1.push(position),
                Taken::Span(nonterminal, start, end) => {
                    phrase.2.push(self.phrase(nonterminal, start, end))
                }
            }
        }
        phrase
    }

    /// What the expressions on the stack `rest` take from `at` to `end`, the last first.
    fn first_way(&self, mut rest: Vec<Expr>, at: usize, end: usize) -> Option<Vec<Taken>> {
        let Some(next) = rest.pop() else { return (at == end).then(Vec::new) };
        let with = |more: Vec<Expr>| self.first_way([rest.clone(), more].concat(), at, end);
        let after = |taken: Taken, at: usize| {
            Some([self.first_way(rest.clone(), at, end)?, vec![taken]].concat())
        };
        match next {
            Expr::Terminal(terminal) if at < end && self.input[at] == terminal => {
                after(Taken::Token(at), at + 1)
            }
            Expr::Terminal(_) => None,
            Expr::Nonterminal(callee) => (at..=end)
                .rev()
                .filter(|to| self.table[callee][at] >> to & 1 == 1)
                .find_map(|to| after(Taken::Span(callee, at, to), to)),
            Expr::Sequence(parts) => with(parts.into_iter().rev().collect()),
            Expr::Either(left, right) => with(vec![*left]).or_else(|| with(vec![*right])),
            Expr::Repeat(_, _, Some(0)) => with(Vec::new()),
            Expr::Repeat(body, min, max) => {
                let later =
                    Expr::Repeat(body.clone(), min.saturating_sub(1), max.map(|max| max - 1));
                with(vec![later, *body]).or_else(|| (min == 0).then(|| with(Vec::new()))?)
            }
        }
    }
}

/// The captures of a rule, as expressions that can be iterated, in the order of the input.
#[derive(Default)]
struct Names {
    tokens: Vec<String>,
    operands: Vec<String>,
    /// The number in the last name. Everything inside one repetition shares it.
    number: usize,
}

impl Names {
    /// The pattern of `expr`, which `is_certain` to occur once, or `is_repeated`, or neither.
    fn pattern(&mut self, expr: &Expr, is_certain: bool, is_repeated: bool) -> String {
        self.number += usize::from(!is_repeated);
        let number = self.number;
        let capture = |names: &mut Vec<String>, letter: char, element: &str| {
            let name = format!("{letter}{number}");
            let iterable = if is_certain { format!("[{name}]") } else { name.clone() };
            if !names.contains(&iterable) {
                names.push(iterable);
            }
            format!("{name} @ {element}")
        };
        match expr {
            Expr::Terminal(terminal) => capture(&mut self.tokens, 't', TERMINALS[*terminal]),
            Expr::Nonterminal(callee) => capture(&mut self.operands, 'v', &format!("n{callee}")),
            Expr::Sequence(parts) => {
                let parts = parts.iter().map(|part| self.pattern(part, is_certain, is_repeated));
                format!("({})", parts.collect::<Vec<_>>().join(", "))
            }
            Expr::Either(left, right) => {
                let [left, right] =
                    [left, right].map(|part| self.pattern(part, false, is_repeated));
                format!("({left} | {right})")
            }
            Expr::Repeat(body, min, max) => {
                let body = self.pattern(body, false, true);
                format!("({body}){{{min},{}}}", max.map_or(String::new(), |max| max.to_string()))
            }
        }
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} grammar G {{", crate::parser::alphabet(&TERMINALS))?;
        let mut numbers = 0..;
        for (nonterminal, rules) in self.0.iter().enumerate() {
            writeln!(f, " n{nonterminal} -> P {{")?;
            for (rule, number) in rules.iter().zip(&mut numbers) {
                let mut names = Names::default();
                let pattern = names.pattern(rule, true, false);
                let [tokens, operands] = [names.tokens, names.operands].map(|list| list.join(", "));
                writeln!(f, "{pattern} => phrase!({number} [{tokens}] [{operands}]),")?;
            }
            f.write_str("}")?;
        }
        f.write_str(" }")
    }
}
