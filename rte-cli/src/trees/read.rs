//! Reads trees from text, one at a time.

use rte_compiler::front::syntax::ast::Arity;
use rte_compiler::util::text::children as children_in_words;

use super::{Label, Layout, Symbols, Tree};
use crate::problem::{Problem, counted, quoted};
use crate::scanner::{Scanner, Word};

const COMMENT: &str = "//";

/// A term may span lines. In a notation a line is one tree, unless all is read as one stream.
pub struct Reader<'a> {
    scanner: Scanner<'a>,
    symbols: &'a Symbols<'a>,
    layout: Layout,
    is_stream: bool,
    /// A postfix stream is read whole. These are the trees not yet given out, the last first.
    waiting: Vec<Tree<'a>>,
}

/// A token of a notation.
enum Item<'a> {
    /// With the number of its children, or `None` where a bar ends them.
    Node(Label<'a>, Option<usize>),
    Bar(Word<'a>),
}

/// A node whose children are being read.
struct Open<'a> {
    label: Label<'a>,
    wanted: Option<usize>,
    children: usize,
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Tree<'a>, Problem>;

    /// Nothing comes after an error.
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(tree) = self.waiting.pop() {
            return Some(Ok(tree));
        }
        self.scanner.skip_space_and_comments(COMMENT);
        if self.scanner.is_done() {
            return None;
        }
        let read = match self.layout {
            Layout::Term => self.term(),
            Layout::Prefix | Layout::PrefixBar => self.prefix(),
            Layout::Postfix | Layout::PostfixBar => self.postfix(),
        };
        Some(read.inspect_err(|_| self.scanner = Scanner::new("")))
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, symbols: &'a Symbols<'a>, layout: Layout, is_stream: bool) -> Self {
        Self { scanner: Scanner::new(text), symbols, layout, is_stream, waiting: Vec::new() }
    }

    /// The bytes read so far.
    pub fn position(&self) -> usize {
        self.scanner.at
    }

    fn label(&mut self) -> Result<Label<'a>, Problem> {
        let label = self.symbols.read(&mut self.scanner)?;
        if self.symbols.arity(label.symbol) == Arity::Terminal {
            let message = format!("{} has no arity, so no tree has it", quoted(label.word.text));
            return Err(label.word.problem(message));
        }
        Ok(label)
    }

    fn term(&mut self) -> Result<Tree<'a>, Problem> {
        let (mut tree, mut open) = (Tree::default(), Vec::<Open<'a>>::new());
        loop {
            let label = self.label().map_err(|problem| match open.last() {
                Some(parent) if self.scanner.is_done() => unclosed(parent),
                _ => problem,
            })?;
            let mut node = Open { label, wanted: None, children: 0 };
            self.scanner.skip_blanks();
            if self.scanner.eat("(") && !self.eat_in_term(")") {
                open.push(node);
                continue;
            }
            loop {
                self.check_term(&node, open.is_empty())?;
                node.close(&mut tree);
                let Some(parent) = open.pop() else { return self.end_of_term().map(|()| tree) };
                node = Open { children: parent.children + 1, ..parent };
                let has_comma = self.eat_in_term(",");
                if self.eat_in_term(")") {
                    continue;
                }
                if self.scanner.is_done() {
                    return Err(unclosed(&node));
                }
                if !has_comma {
                    return Err(self.scanner.expected("`,` or `)`"));
                }
                open.push(node);
                break;
            }
        }
    }

    fn eat_in_term(&mut self, punctuation: &str) -> bool {
        self.scanner.skip_space_and_comments(COMMENT);
        self.scanner.eat(punctuation)
    }

    fn check_term(&self, node: &Open<'_>, is_root: bool) -> Result<(), Problem> {
        let Open { label: Label { symbol, word }, children, .. } = node;
        match self.symbols.arity(*symbol) {
            Arity::Bar => Err(word.problem("a term has parentheses in the place of bars")),
            Arity::Fixed(arity) if arity != *children => {
                let (name, wanted) = (quoted(word.text), children_in_words(arity));
                let problem = word.problem(format!("{name} has {wanted}, but is given {children}"));
                Err(if is_root && *children == 0 { problem.help(NOT_A_TERM) } else { problem })
            }
            _ => Ok(()),
        }
    }

    /// Two terms on a line are more likely a notation, read by mistake.
    fn end_of_term(&mut self) -> Result<(), Problem> {
        if self.is_stream || self.at_end_of_tokens() {
            return Ok(());
        }
        let problem = self.scanner.expected("the end of the line");
        Err(if self.scanner.sees(")") { problem } else { problem.help(NOT_A_TERM) })
    }

    fn at_end_of_tokens(&mut self) -> bool {
        if self.is_stream {
            self.scanner.skip_space_and_comments(COMMENT);
        }
        self.scanner.skip_blanks();
        self.scanner.is_done() || self.scanner.sees("\n") || self.scanner.sees(COMMENT)
    }

    /// The next token, or `None` at the end of the line or stream.
    fn item(&mut self) -> Result<Option<Item<'a>>, Problem> {
        if self.at_end_of_tokens() {
            return Ok(None);
        }
        let item = if self.symbols.at_bar(&self.scanner) {
            Item::Bar(self.scanner.take(1))
        } else {
            self.node()?
        };
        self.scanner.skip_blanks();
        if self.scanner.sees("(") {
            let help = "for terms, leave out `--notation`";
            return Err(self.scanner.expected("a symbol").help(help));
        }
        self.scanner.eat(",");
        match item {
            Item::Bar(word) | Item::Node(Label { word, .. }, None) if !self.layout.has_bars() => {
                let help = "use `--notation prefix_bar` or `--notation postfix_bar`";
                Err(word.problem("this needs a notation with bars").help(help))
            }
            item => Ok(Some(item)),
        }
    }

    /// `Name`, or `Name/3` where the token gives the arity.
    fn node(&mut self) -> Result<Item<'a>, Problem> {
        let label = self.label()?;
        let mut given = None;
        if !self.scanner.sees(COMMENT) && self.scanner.eat("/") {
            let digits = self.scanner.take_while(|letter| letter.is_ascii_digit());
            let count = digits.text.parse::<usize>();
            given = Some(count.map_err(|_| digits.problem("this is not a number of children"))?);
        }
        let name = || quoted(label.word.text);
        match (self.symbols.arity(label.symbol), given) {
            (Arity::Bar, None) => Ok(Item::Bar(label.word)),
            (Arity::Barred, None) | (Arity::Counted, Some(_)) => Ok(Item::Node(label, given)),
            (Arity::Fixed(arity), _) if given.is_none_or(|given| given == arity) => {
                Ok(Item::Node(label, Some(arity)))
            }
            (Arity::Counted, None) => Err(label
                .word
                .problem(format!("{} does not say how many children it has", name()))
                .help("write their number after it, as in `Call/2`")),
            _ => Err(label.word.problem(format!("the alphabet gives {} another arity", name()))),
        }
    }

    fn prefix(&mut self) -> Result<Tree<'a>, Problem> {
        let (mut tree, mut open) = (Tree::default(), Vec::<Open<'a>>::new());
        loop {
            let mut node = match (self.item()?, open.last()) {
                (Some(Item::Node(label, wanted)), _) => Open { label, wanted, children: 0 },
                (Some(Item::Bar(bar)), None) => return Err(bar.problem("this bar ends nothing")),
                (Some(Item::Bar(_)), Some(&Open { label, wanted: None, children })) => {
                    open.pop();
                    Open { label, wanted: Some(children), children }
                }
                (_, Some(parent)) => return Err(parent.incomplete()),
                (None, None) => return Err(self.scanner.expected("a symbol")),
            };
            while node.wanted == Some(node.children) {
                node.close(&mut tree);
                let Some(parent) = open.pop() else {
                    let is_alone = self.is_stream || self.at_end_of_tokens();
                    let more = || self.scanner.expected("the end of the line").help(ONE_A_LINE);
                    return if is_alone { Ok(tree) } else { Err(more()) };
                };
                node = Open { children: parent.children + 1, ..parent };
            }
            open.push(node);
        }
    }

    fn postfix(&mut self) -> Result<Tree<'a>, Problem> {
        let (start, mut forest) = (self.scanner.at, Tree::default());
        // The number of trees so far, and each open bar with the number before it.
        let (mut trees, mut bars) = (0, Vec::new());
        while let Some(item) = self.item()? {
            let above = trees - bars.last().map_or(0, |(_, before)| *before);
            let node = match item {
                Item::Bar(bar) => {
                    bars.push((bar, trees));
                    continue;
                }
                Item::Node(label, wanted) => {
                    Open { label, wanted, children: wanted.map_or(above, |count| count.min(above)) }
                }
            };
            if node.wanted.map_or_else(|| bars.pop().is_none(), |wanted| wanted > above) {
                return Err(node.incomplete());
            }
            node.close(&mut forest);
            trees = trees + 1 - node.children;
        }
        if let Some((bar, _)) = bars.pop() {
            return Err(bar.problem("no symbol closes this bar"));
        }
        if trees > 1 && !self.is_stream {
            let message = format!("this line has {}", counted(trees, "tree"));
            return Err(self.scanner.since(start).problem(message).help(ONE_A_LINE));
        }
        while let Some(first @ 1..) = forest.nodes.last().map(|root| root.start) {
            let mut nodes = forest.nodes.split_off(first);
            nodes.iter_mut().for_each(|node| node.start -= first);
            self.waiting.push(Tree { nodes });
        }
        Ok(forest)
    }
}

const NOT_A_TERM: &str = "a term is like `Add(Const, Reg)`; for a row of tokens, give `--notation`";
const ONE_A_LINE: &str = "each line is one tree; `--stream` reads any number, whatever the lines";

impl<'a> Open<'a> {
    fn close(&self, tree: &mut Tree<'a>) {
        let Label { symbol, word } = self.label;
        tree.add(symbol, word.text, word.at, self.children);
    }

    fn incomplete(&self) -> Problem {
        let (word, children) = (self.label.word, self.children);
        word.problem(match self.wanted.map(children_in_words) {
            Some(wanted) => format!("{} has {wanted}, but is given {children}", quoted(word.text)),
            None => format!("{} has no bar", quoted(word.text)),
        })
    }
}

fn unclosed(node: &Open<'_>) -> Problem {
    node.label.word.problem(format!("the `(` after {} is not closed", quoted(node.label.word.text)))
}
