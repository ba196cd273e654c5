//! Reads the little of the language that `machine.rte` uses.

pub struct Grammar<'a> {
    pub symbols: Vec<(&'a str, usize)>,
    pub nonterminals: Vec<Nonterminal<'a>>,
}

pub struct Nonterminal<'a> {
    pub name: &'a str,
    pub ty: &'a str,
    pub rules: Vec<Rule<'a>>,
}

pub struct Rule<'a> {
    pub line: &'a str,
    pub cost: &'a str,
    /// The pattern as written.
    pub tile: &'a str,
    pub pattern: Pattern<'a>,
    pub guard: Option<&'a str>,
    pub action: &'a str,
}

pub enum Pattern<'a> {
    Operand {
        name: &'a str,
        nonterminal: usize,
    },
    /// `name` and `test` are those of the payload, which only leaves have.
    Node {
        symbol: &'a str,
        name: Option<&'a str>,
        test: Option<&'a str>,
        children: Vec<Self>,
    },
}

impl<'a> Grammar<'a> {
    pub fn read(source: &'a str) -> Self {
        let (alphabet, selector) = source.split_once("pub selector").expect("a selector");
        let entry = |word: &'a str| {
            let (symbol, arity) = word.strip_suffix(',')?.split_once('/')?;
            Some((symbol, arity.parse().ok()?))
        };
        let header = |line: &'a str| line.trim().strip_suffix(" {")?.split_once(" -> ");
        let names: Vec<&str> = selector.lines().filter_map(header).map(|(name, _)| name).collect();
        let mut nonterminals: Vec<Nonterminal<'a>> = Vec::new();
        for line in selector.lines().map(str::trim) {
            if let Some((name, ty)) = header(line) {
                nonterminals.push(Nonterminal { name, ty, rules: Vec::new() });
            } else if let Some((tile, action)) = line.split_once(" => ") {
                let priced = tile.strip_prefix("#[cost(").and_then(|rest| rest.split_once(")] "));
                let (cost, tile) = priced.unwrap_or(("0", tile));
                let (tile, guard) = tile
                    .split_once(" if ")
                    .map_or((tile, None), |(tile, guard)| (tile, Some(guard)));
                let mut text = tile;
                let pattern = pattern(&mut text, &names);
                let action = action.trim_end_matches(',');
                assert!(text.is_empty(), "cannot read `{line}`");
                let owner = nonterminals.last_mut().expect("a nonterminal");
                owner.rules.push(Rule { line, cost, tile, pattern, guard, action });
            }
        }
        Self { symbols: alphabet.split_whitespace().filter_map(entry).collect(), nonterminals }
    }

    /// Each rule, after the index of its nonterminal and its index there.
    pub fn rules(&self) -> impl Iterator<Item = (usize, usize, &Rule<'a>)> {
        self.nonterminals.iter().enumerate().flat_map(|(owner, nonterminal)| {
            nonterminal.rules.iter().enumerate().map(move |(index, rule)| (owner, index, rule))
        })
    }
}

fn pattern<'a>(text: &mut &'a str, nonterminals: &[&str]) -> Pattern<'a> {
    let (head, rest) = text.split_at(text.find(['(', ')', '[', ',']).unwrap_or(text.len()));
    *text = rest;
    let (name, word) = head.split_once(" @ ").unwrap_or(("_", head));
    if let Some(nonterminal) = nonterminals.iter().position(|known| *known == word) {
        return Pattern::Operand { name, nonterminal };
    }
    let (mut name, mut test, mut children) = (None, None, Vec::new());
    if let Some((payload, rest)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        *text = rest;
        (name, test) = match payload.split_once(" @ ") {
            Some((name, test)) => (Some(name), Some(test)),
            None if payload.starts_with(char::is_alphabetic) => (Some(payload), None),
            None => (None, Some(payload)),
        };
    }
    while let Some(rest) = text.strip_prefix(if children.is_empty() { "(" } else { ", " }) {
        *text = rest;
        children.push(pattern(text, nonterminals));
    }
    if !children.is_empty() {
        *text = text.strip_prefix(')').expect("a closing bracket");
    }
    Pattern::Node { symbol: word, name, test, children }
}
