//! The syntax. A rule ends in `= number (cost);` for burg and iburg, and `"template" cost` for lburg.

use rte_compiler::limits::{ARITY, NESTING};

use super::c::{self, LBURG_MAX};
use crate::problem::{Problem, quoted};
use crate::scanner::{Scanner, Word};

#[derive(Default)]
pub struct BurgFile<'a> {
    pub start: Option<Word<'a>>,
    /// The nonterminals after `%gram`. They do not affect a cover.
    pub listed: Vec<Word<'a>>,
    pub terminals: Vec<(Word<'a>, u32)>,
    /// At least one.
    pub rules: Vec<Rule<'a>>,
    pub is_lburg: bool,
}

pub struct Rule<'a> {
    pub nonterminal: Word<'a>,
    pub tree: Tree<'a>,
    /// As written, or for lburg counted from 1.
    pub number: u32,
    pub cost: Cost<'a>,
    /// burg's list of costs, where it has more than one.
    pub cost_vector: Option<Word<'a>>,
    pub template: Option<Word<'a>>,
}

#[derive(Clone, Copy)]
pub enum Cost<'a> {
    Constant(u64),
    C(Word<'a>),
    /// lburg's `LBURG_MAX`, or more.
    Never,
}

pub struct Tree<'a> {
    pub name: Word<'a>,
    pub children: Vec<Tree<'a>>,
}

pub fn grammar(text: &str) -> Result<BurgFile<'_>, Problem> {
    let (mut reader, mut grammar) = (Reader(Scanner::new(text)), BurgFile::default());
    while !reader.eat("%%")? {
        reader.declaration(&mut grammar)?;
    }
    // What follows a second `%%` is C.
    for number in 1.. {
        reader.skip()?;
        if number > 1 && (reader.0.is_done() || reader.0.sees("%%")) {
            break;
        }
        let rule = reader.rule(number, &mut grammar)?;
        grammar.rules.push(rule);
    }
    Ok(grammar)
}

struct Reader<'a>(Scanner<'a>);

impl<'a> Reader<'a> {
    /// Skips white space, comments and blocks of C.
    fn skip(&mut self) -> Result<(), Problem> {
        loop {
            self.0.skip_space_and_comments("//");
            if self.0.sees("%{") {
                c::skip_block(&mut self.0)?;
            } else if !c::skip_comment(&mut self.0)? {
                return Ok(());
            }
        }
    }

    fn eat(&mut self, punctuation: &str) -> Result<bool, Problem> {
        self.skip()?;
        Ok(self.0.eat(punctuation))
    }

    fn expect(&mut self, punctuation: &str, what: &str) -> Result<(), Problem> {
        if self.eat(punctuation)? { Ok(()) } else { Err(self.0.expected(what)) }
    }

    fn at_name(&mut self) -> Result<bool, Problem> {
        self.skip()?;
        Ok(self.0.rest().starts_with(|letter: char| letter.is_alphabetic() || letter == '_'))
    }

    fn name(&mut self, what: &str) -> Result<Word<'a>, Problem> {
        if !self.at_name()? {
            return Err(self.0.expected(what));
        }
        Ok(self.0.take_while(|letter| letter.is_alphanumeric() || letter == '_'))
    }

    fn number(&mut self, what: &str) -> Result<u32, Problem> {
        self.skip()?;
        let digits = self.0.take_while(|letter| letter.is_ascii_digit());
        digits.text.parse().map_err(|_| match digits.text {
            "" => self.0.expected(what),
            _ => digits.problem(format!("{what} is at most {}", u32::MAX)),
        })
    }

    fn declaration(&mut self, grammar: &mut BurgFile<'a>) -> Result<(), Problem> {
        self.expect("%", "`%term`, `%start` or `%%`")?;
        let keyword = self.name("`term` or `start`")?;
        match keyword.text {
            "start" if grammar.start.is_some() => {
                return Err(keyword.problem("this is a second `%start`"));
            }
            "start" => grammar.start = Some(self.name("a nonterminal")?),
            "gram" => {
                while self.at_name()? {
                    grammar.listed.push(self.name("a nonterminal")?);
                }
            }
            "term" => {
                while self.at_name()? {
                    let name = self.name("a terminal")?;
                    self.expect("=", "`=` and the terminal's number")?;
                    grammar.terminals.push((name, self.number("a terminal's number")?));
                }
            }
            other => {
                return Err(keyword
                    .problem(format!("unknown declaration {}", quoted(other)))
                    .help("the declarations are `%term`, `%start` and `%gram`"));
            }
        }
        Ok(())
    }

    fn rule(&mut self, number: u32, grammar: &mut BurgFile<'a>) -> Result<Rule<'a>, Problem> {
        let nonterminal = self.name("a rule")?;
        self.expect(":", "`:`")?;
        let (tree, cost) = (self.tree(1)?, Cost::Constant(0));
        let mut rule = Rule { nonterminal, tree, number, cost, cost_vector: None, template: None };
        self.skip()?;
        if self.0.sees("\"") {
            grammar.is_lburg = true;
            rule.template = Some(self.template()?).filter(|quoted| quoted.text != "\"\"");
            self.0.skip_blanks();
            let is_terminal = |(name, _): &(Word<'_>, u32)| name.text == rule.tree.name.text;
            let is_chain = || !grammar.terminals.iter().any(is_terminal);
            rule.cost = lburg_cost(self.0.take_line(), is_chain);
            return Ok(rule);
        }
        self.expect("=", "`=` and the rule's number, or a template in quotes")?;
        rule.number = self.number("a rule's number")?;
        if self.eat("(")? {
            self.skip()?;
            let unclosed = self.0.expected("a cost and `)`");
            let costs = c::up_to_closing_parenthesis(&mut self.0).ok_or(unclosed)?;
            self.0.eat(")");
            let numbers = numbers(costs.text);
            rule.cost = numbers.first().map_or(cost_in_c(costs), |cost| Cost::Constant(*cost));
            rule.cost_vector = (numbers.len() > 1).then_some(costs);
        }
        self.expect(";", "`;`")?;
        Ok(rule)
    }

    /// lburg ends a template at the next quote, even one after a backslash. If that would leave a
    /// quote open in the cost, the backslash is taken to escape it.
    fn template(&mut self) -> Result<Word<'a>, Problem> {
        let mut ahead = self.0;
        let line = ahead.take_line().text;
        let closes_its_quotes =
            |cost: &str| cost.replace("\\\"", "").matches('"').count().is_multiple_of(2);
        match line[1..].split_once('"') {
            Some((inside, cost)) if closes_its_quotes(cost) => Ok(self.0.take(inside.len() + 2)),
            _ => self.0.take_quoted('"'),
        }
    }

    fn tree(&mut self, depth: usize) -> Result<Tree<'a>, Problem> {
        let (name, mut children) = (self.name("a terminal or nonterminal")?, Vec::new());
        if depth >= NESTING {
            return Err(name.problem(format!("a pattern has fewer than {NESTING} levels")));
        }
        if self.eat("(")? {
            children.push(self.tree(depth + 1)?);
            while self.eat(",")? {
                children.push(self.tree(depth + 1)?);
            }
            self.expect(")", "`,` or `)`")?;
        }
        if children.len() > ARITY {
            return Err(name.problem(format!("a terminal has at most {ARITY} children")));
        }
        Ok(Tree { name, children })
    }
}

/// burg's costs, with commas or spaces between them. None, if `text` is anything else.
fn numbers(text: &str) -> Vec<u64> {
    let mut reader = Reader(Scanner::new(text));
    let mut numbers = Vec::new();
    while reader.eat(",").is_ok() && reader.skip().is_ok() {
        match reader.0.take_while(|letter| letter.is_ascii_digit()).text.parse() {
            Ok(number) => numbers.push(number),
            Err(_) if reader.0.is_done() => return numbers,
            Err(_) => break,
        }
    }
    Vec::new()
}

/// A negative constant is left to the user too, since a selector has none.
fn cost_in_c(code: Word<'_>) -> Cost<'_> {
    let constant = c::constant(code.text).and_then(|value| u64::try_from(value).ok());
    constant.map_or(Cost::C(Word { text: code.text.trim_end(), ..code }), Cost::Constant)
}

/// lburg hands a cost to the C compiler, to which `010` is 8. Only that of a chain rule does it read
/// itself, in decimal.
fn lburg_cost(code: Word<'_>, is_chain: impl Fn() -> bool) -> Cost<'_> {
    let cost = match code.text.trim_end().parse() {
        Ok(decimal) if !code.text.starts_with('0') || decimal == 0 || is_chain() => {
            Cost::Constant(decimal)
        }
        _ => cost_in_c(code),
    };
    match cost {
        Cost::Constant(cost) if cost >= LBURG_MAX.unsigned_abs() => Cost::Never,
        cost => cost,
    }
}
