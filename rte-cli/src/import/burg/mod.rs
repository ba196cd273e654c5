//! The grammars of burg, iburg and lburg. They become a selector whose actions list the numbers
//! of the rules chosen.

mod read;

use std::collections::{HashMap, HashSet};

use super::Imported;
use super::names::{self, Scope};
use super::ranked;
use crate::problem::{Problem, counted, quoted};
use crate::scanner::Word;
use read::{Cost, Grammar, Rule, Tree};

/// Stands for a cost in C. It is lburg's "never", so such a rule is chosen only as a last resort.
const UNTRANSLATED_COST: u64 = 32_767;

pub fn import(text: &str, item: &str) -> Result<Imported, Problem> {
    let grammar = read::grammar(text)?;
    let mut names = Names::new(&grammar)?;
    let goal = grammar.start.unwrap_or(grammar.rules[0].nonterminal);
    if !names.nonterminals.contains_key(goal.text) {
        return Err(goal.problem(format!("the start symbol {} has no rule", quoted(goal.text))));
    }
    let mut blocks = vec![(goal.text, String::new())];
    let mut places = HashMap::from([(goal.text, 0)]);
    for rule in &grammar.rules {
        let place = *places.entry(rule.nonterminal.text).or_insert_with(|| {
            blocks.push((rule.nonterminal.text, String::new()));
            blocks.len() - 1
        });
        blocks[place].1 += &write_rule(rule, &names.pattern(&rule.tree)?);
    }

    let mut text = "// A token is a terminal's number.\nalphabet u32 {\n".to_owned();
    for (name, number) in &grammar.terminals {
        let symbol = names::symbol(name.text);
        text += &match names.arities[name.text] {
            Some(arity) => format!("    {symbol}/{arity} = {number},\n"),
            None => format!("    // {symbol} = {number} is in no rule, so its arity is unknown.\n"),
        };
    }
    text +=
        "}\n\n/// Adds the number of each rule of a cheapest cover to `rules`, operands first.\n";
    text += &format!("pub selector {item}(rules: &mut Vec<u32>) {{\n");
    for (nonterminal, rules) in blocks {
        text += &format!("    {} -> () {{\n{rules}    }}\n", names.nonterminals[nonterminal]);
    }
    Ok(Imported { text: text + "}\n", warnings: warnings(&grammar.rules) })
}

struct Names<'a> {
    /// For each terminal, its arity once a rule has shown it.
    arities: HashMap<&'a str, Option<usize>>,
    nonterminals: HashMap<&'a str, String>,
}

impl<'a> Names<'a> {
    fn new(grammar: &Grammar<'a>) -> Result<Self, Problem> {
        let (mut arities, mut numbers) = (HashMap::new(), HashSet::new());
        for (name, number) in &grammar.terminals {
            if arities.insert(name.text, None).is_some() {
                return Err(name.problem(format!("{} is declared twice", quoted(name.text))));
            }
            if !numbers.insert(number) {
                return Err(name.problem(format!("an earlier terminal has the number {number}")));
            }
        }
        let mut scope = Scope::beside(arities.keys().copied());
        let mut nonterminals = HashMap::new();
        for Rule { nonterminal: name, .. } in &grammar.rules {
            if arities.contains_key(name.text) {
                let message = format!("{} is a terminal, so it has no rules", quoted(name.text));
                return Err(name.problem(message));
            }
            nonterminals.entry(name.text).or_insert_with(|| scope.fresh(name.text));
        }
        Ok(Self { arities, nonterminals })
    }

    fn pattern(&mut self, Tree { name, children }: &Tree<'a>) -> Result<String, Problem> {
        let refuse = |why: &str| name.problem(format!("{} {why}", quoted(name.text)));
        let Some(arity) = self.arities.get_mut(name.text) else {
            return match self.nonterminals.get(name.text) {
                Some(nonterminal) if children.is_empty() => Ok(nonterminal.clone()),
                Some(_) => Err(refuse("is a nonterminal, so it has no children")),
                None => Err(refuse("is not declared by `%term`, and has no rule")),
            };
        };
        let (earlier, here) = (*arity.get_or_insert(children.len()), children.len());
        if earlier != here {
            return Err(refuse(&format!("has arity {here} here, but {earlier} before")));
        }
        let children: Result<Vec<_>, _> =
            children.iter().map(|child| self.pattern(child)).collect();
        Ok(ranked::node(name.text, &children?))
    }
}

fn write_rule(rule: &Rule<'_>, pattern: &str) -> String {
    let mut text = String::new();
    let mut mark = |what: &str, kept: Option<Word<'_>>| {
        text.extend(kept.map(|kept| format!("        // {what}: {}\n", names::comment(kept.text))));
    };
    mark("TEMPLATE", rule.template);
    mark("COST VECTOR", rule.cost_vector);
    let cost = match rule.cost {
        Cost::Constant(cost) => cost,
        Cost::C(code) => {
            mark("C COST", Some(code));
            UNTRANSLATED_COST
        }
    };
    let cost = if cost == 0 { String::new() } else { format!("#[cost({cost})] ") };
    if matches!(rule.cost, Cost::C(_)) {
        text += "        #[allow(unreachable_patterns)]\n";
    }
    text + &format!("        {cost}{pattern} => rules.push({}),\n", rule.number)
}

/// One warning for each kind of thing that is only kept as a comment, at the first of them.
fn warnings<'a>(rules: &[Rule<'a>]) -> Vec<Problem> {
    let warn = |kept: fn(&Rule<'a>) -> Option<Word<'a>>, what: &str, help: &str| {
        let count = counted(rules.iter().filter_map(kept).count(), "rule");
        let first = rules.iter().find_map(kept)?;
        Some(first.problem(format!("{what} kept only as comments, in {count}")).help(help))
    };
    let in_c = format!(
        "these rules cost {UNTRANSLATED_COST} until you write each `// C COST` as a payload test, a guard or a `#[cost(…)]`"
    );
    let c_cost = |rule: &Rule<'a>| if let Cost::C(code) = rule.cost { Some(code) } else { None };
    [
        warn(c_cost, "costs in C are", &in_c),
        warn(
            |rule| rule.template,
            "templates are",
            "write each `// TEMPLATE` as the rule's action",
        ),
        warn(
            |rule| rule.cost_vector,
            "further costs are",
            "the first of each `// COST VECTOR` is used",
        ),
    ]
    .into_iter()
    .flatten()
    .collect()
}
