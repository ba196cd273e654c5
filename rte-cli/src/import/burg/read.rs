//! The syntax. A rule ends in `= number (cost);` for burg and iburg, and `"template" cost` for lburg.

use rte_compiler::limits::{ARITY, NESTING};

use crate::problem::{Problem, quoted};
use crate::scanner::{Scanner, Word};

#[derive(Default)]
pub struct Grammar<'a> {
    pub start: Option<Word<'a>>,
    pub terminals: Vec<(Word<'a>, u32)>,
    /// At least one.
    pub rules: Vec<Rule<'a>>,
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
}

pub struct Tree<'a> {
    pub name: Word<'a>,
    pub children: Vec<Tree<'a>>,
}

pub fn grammar(text: &str) -> Result<Grammar<'_>, Problem> {
    let (mut reader, mut grammar) = (Reader(Scanner::new(text)), Grammar::default());
    while !reader.eat("%%")? {
        reader.declaration(&mut grammar)?;
    }
    // What follows a second `%%` is C.
    for number in 1.. {
        reader.skip()?;
        if number > 1 && (reader.0.is_done() || reader.0.sees("%%")) {
            break;
        }
        grammar.rules.push(reader.rule(number)?);
    }
    Ok(grammar)
}

struct Reader<'a>(Scanner<'a>);

impl<'a> Reader<'a> {
    /// Skips white space, comments and blocks of C.
    fn skip(&mut self) -> Result<(), Problem> {
        loop {
            self.0.skip_space_and_comments("//");
            let blocks = [("/*", "*/"), ("%{", "%}")];
            let Some((_, close)) = blocks.into_iter().find(|(open, _)| self.0.sees(open)) else {
                return Ok(());
            };
            let open = self.0.take(2);
            // C may have `%}` in a string, so one at the start of a line is preferred.
            let rest = self.0.rest();
            let is_one_line =
                rest.lines().next().is_some_and(|line| line.trim_end().ends_with(close));
            let at_line_start =
                (close == "%}" && !is_one_line).then(|| rest.find("\n%}")).flatten();
            let end = at_line_start.map(|at| at + 1).or_else(|| rest.find(close));
            let unclosed = || open.problem(format!("this `{}` has no `{close}`", open.text));
            self.0.take(end.ok_or_else(unclosed)? + 2);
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

    fn declaration(&mut self, grammar: &mut Grammar<'a>) -> Result<(), Problem> {
        self.expect("%", "`%term`, `%start` or `%%`")?;
        let keyword = self.name("`term` or `start`")?;
        match keyword.text {
            "start" if grammar.start.is_some() => {
                return Err(keyword.problem("this is a second `%start`"));
            }
            "start" => grammar.start = Some(self.name("a nonterminal")?),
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
                    .help("the declarations are `%term` and `%start`"));
            }
        }
        Ok(())
    }

    fn rule(&mut self, number: u32) -> Result<Rule<'a>, Problem> {
        let nonterminal = self.name("a rule")?;
        self.expect(":", "`:`")?;
        let (tree, cost) = (self.tree(1)?, Cost::Constant(0));
        let mut rule = Rule { nonterminal, tree, number, cost, cost_vector: None, template: None };
        self.skip()?;
        if self.0.sees("\"") {
            rule.template = Some(self.0.take_quoted('"')?).filter(|quoted| quoted.text != "\"\"");
            self.0.skip_blanks();
            rule.cost = cost_in(self.0.take_line());
            return Ok(rule);
        }
        self.expect("=", "`=` and the rule's number, or a template in quotes")?;
        rule.number = self.number("a rule's number")?;
        if self.eat("(")? {
            self.skip()?;
            let costs = self.up_to_closing_parenthesis()?;
            let numbers: Option<Vec<u64>> = costs.text.split(',').map(constant).collect();
            rule.cost = numbers.as_ref().map_or(cost_in(costs), |all| Cost::Constant(all[0]));
            rule.cost_vector = numbers.filter(|all| all.len() > 1).map(|_| costs);
        }
        self.expect(";", "`;`")?;
        Ok(rule)
    }

    fn up_to_closing_parenthesis(&mut self) -> Result<Word<'a>, Problem> {
        let mut depth = 1;
        let end = self.0.rest().find(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            depth == 0
        });
        let inside = self.0.take(end.ok_or_else(|| self.0.expected("a cost and `)`"))?);
        self.0.eat(")");
        Ok(inside)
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

fn constant(code: &str) -> Option<u64> {
    code.trim().parse().ok()
}

/// The cost that some C gives. Nothing at all means 0.
fn cost_in(code: Word<'_>) -> Cost<'_> {
    let text = code.text.trim_end();
    let (bare, comment) = text.split_at(text.find("/*").or(text.find("//")).unwrap_or(text.len()));
    let has_more = comment.split_once("*/").is_some_and(|(_, more)| !more.is_empty());
    let bare = bare.trim_matches(|letter: char| letter.is_whitespace() || "()".contains(letter));
    let value = if bare.is_empty() { Some(0) } else { constant(bare) };
    value.filter(|_| !has_more).map_or(Cost::C(Word { text, ..code }), Cost::Constant)
}
