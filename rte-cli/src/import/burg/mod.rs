//! The grammars of burg, iburg and lburg. They become a selector whose actions list the numbers
//! of the rules chosen.

mod c;
pub mod dialect;
mod read;
mod ties;

use std::collections::{HashMap, HashSet};

use super::Imported;
use super::names::{self, Scope};
use super::ranked;
use crate::problem::{Problem, counted, quoted};
use crate::scanner::Word;
use read::{BurgFile, Cost, Rule, Tree};
use ties::{Order, Tie};

/// Stands for a cost in C. It is no literal, so the rule is priced at run time, and nothing is
/// concluded from its value. That is high, so the rule is a last resort until it is filled in.
const UNTRANSLATED_COST: &str = "i16::MAX";

pub fn import(text: &str, item: &str) -> Result<Imported, Problem> {
    let grammar =
        read::grammar(text).map_err(|problem| dialect::refusal(text).unwrap_or(problem))?;
    let rules = &grammar.rules;
    let mut names = Names::new(&grammar)?;
    let goal = grammar.start.unwrap_or(rules[0].nonterminal);
    if !names.nonterminals.contains_key(goal.text) {
        return Err(goal.problem(format!("the start symbol {} has no rule", quoted(goal.text))));
    }
    if let Some(name) =
        grammar.listed.iter().find(|name| !names.nonterminals.contains_key(name.text))
    {
        return Err(
            name.problem(format!("{} is under `%gram`, but has no rule", quoted(name.text)))
        );
    }
    let patterns: Result<Vec<_>, _> = rules.iter().map(|rule| names.pattern(&rule.tree)).collect();
    let patterns = patterns?;
    let order = if grammar.is_lburg {
        ties::order(rules, &|name| names.arities.contains_key(name))
    } else {
        Order { rules: (0..rules.len()).collect(), lost: Vec::new() }
    };
    let mut blocks = HashMap::<&str, String>::new();
    for &index in &order.rules {
        let block = blocks.entry(rules[index].nonterminal.text).or_default();
        *block += &write_rule(&rules[index], &patterns[index]);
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
    if grammar.is_lburg {
        text +=
            "// The earlier rule wins a tie. They are in the order that makes lburg's choices.\n";
    }
    text += &format!("pub selector {item}(rules: &mut Vec<u32>) {{\n");
    for nonterminal in [goal].into_iter().chain(rules.iter().map(|rule| rule.nonterminal)) {
        if let Some(block) = blocks.remove(nonterminal.text) {
            text +=
                &format!("    {} -> () {{\n{block}    }}\n", names.nonterminals[nonterminal.text]);
        }
    }
    let mut warnings = untranslated(rules);
    warnings.extend(repeated_numbers(rules));
    warnings.extend(lost_ties(rules, &order.lost));
    Ok(Imported { text: text + "}\n", warnings })
}

struct Names<'a> {
    /// For each terminal, its arity once a rule has shown it.
    arities: HashMap<&'a str, Option<usize>>,
    nonterminals: HashMap<&'a str, String>,
}

impl<'a> Names<'a> {
    fn new(grammar: &BurgFile<'a>) -> Result<Self, Problem> {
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
        Cost::Constant(0) => String::new(),
        Cost::Constant(cost) => format!("#[cost({cost})] "),
        Cost::C(code) => {
            mark("C COST", Some(code));
            format!("#[cost({UNTRANSLATED_COST})] ")
        }
        Cost::Never => "// NEVER APPLIES: ".to_owned(),
    };
    text + &format!("        {cost}{pattern} => rules.push({}),\n", rule.number)
}

/// iburg refuses these. Here they only make the list of rules ambiguous.
fn repeated_numbers(rules: &[Rule<'_>]) -> impl Iterator<Item = Problem> {
    let mut earliest = HashMap::new();
    rules.iter().filter_map(move |Rule { nonterminal, number, .. }| {
        let first = *earliest.entry(*number).or_insert(nonterminal);
        (first.at != nonterminal.at).then(|| {
            let problem = nonterminal.problem(format!("the rule number {number} is used twice"));
            problem.related(first.bytes(), "this rule has it first")
        })
    })
}

fn lost_ties(rules: &[Rule<'_>], lost: &[Tie]) -> Option<Problem> {
    let [winner, loser] = lost.first().map(|tie| [&rules[tie.winner], &rules[tie.loser]])?;
    let message = format!(
        "no order of the rules breaks every tie as lburg does; it differs for {} of rules",
        counted(lost.len(), "pair")
    );
    let problem = loser.nonterminal.problem(message);
    let problem =
        problem.related(winner.nonterminal.bytes(), "on some trees lburg takes this instead");
    Some(
        problem.help(
            "the covers cost the same either way; a cost that tells the two apart decides it",
        ),
    )
}

/// One warning for each kind of thing that is only kept as a comment, at the first of them.
fn untranslated<'a>(rules: &[Rule<'a>]) -> Vec<Problem> {
    let warn = |kept: fn(&Rule<'a>) -> Option<Word<'a>>, what: &str, help: &str| {
        let count = counted(rules.iter().filter_map(kept).count(), "rule");
        let first = rules.iter().find_map(kept)?;
        Some(first.problem(format!("{what} kept only as comments, in {count}")).help(help))
    };
    let in_c = format!(
        "write each `// C COST` in the place of its `{UNTRANSLATED_COST}`; where it gives `LBURG_MAX`, use a guard or a payload test"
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
