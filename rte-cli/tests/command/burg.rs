//! burg, iburg and lburg grammars are read as those tools read them.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::Value;

use crate::{Folder, Run};

fn import(text: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    folder.write("g", text);
    folder.run("import g")
}

#[test]
fn a_block_of_c_ends_at_its_own_close() {
    for block in [
        "%{\nint a;\n  %}\n",
        "%{ int a; %} ",
        "%{\nint a; %}",
        "%{\nchar *s = \"%}\", c = '\"'; /* %} */ int r = 7 % 2;\n%}\n",
        "%{\n/*\n%}\n*/ // a %}\n#error don't\n%}\n",
        "%{ // only a comment %}\n",
    ] {
        let rest = "%start top\n%{\nint b;\n%}\n%%\nlow: Lit = 1;\ntop: Neg(low) = 2;\n";
        let text = import(format!("%term Lit=1 Neg=2\n{block}{rest}")).gives(0);
        assert!(text.contains("{\n    top -> () {"), "{block}{text}");
    }
    import("%term A=1\n%{\nint a;\n%%\ns: A = 1;").fails(&["g:2:1", "this `%{` has no `%}`"]);
}

#[test]
fn costs_are_worth_what_the_tool_takes_them_for() {
    for (rule, written) in [
        ("s: A = 1 (010);", "#[cost(10)] A"),
        ("s: A = 1 (3 5);", "#[cost(3)] A"),
        ("s: A = 1 (3, 5 7);", "#[cost(3)] A"),
        ("s: A = 1 ( /* :) */ 3 /* size */, 5);", "#[cost(3)] A"),
        ("s: A = 1 (32767);", "#[cost(32767)] A"),
        ("s: A = 1 (f(a));", "#[cost(i16::MAX)] A"),
        ("s: A \"\" 010", "#[cost(8)] A"),
        ("s: t \"\" 010\nt: A \"\"", "#[cost(10)] t"),
        ("s: A \"\" 0x10u /* wide */", "#[cost(16)] A"),
        ("s: A \"\" (1)+(2) * 3 - 4/2 // five", "#[cost(5)] A"),
        ("s: A \"\" /* a */ f(a)", "#[cost(i16::MAX)] A"),
        ("s: A \"\" (1) ? (2) : (3)", "#[cost(i16::MAX)] A"),
        ("s: A \"\" 1 / 0", "#[cost(i16::MAX)] A"),
        ("s: A \"\" LBURG_MAX - 1", "#[cost(32766)] A"),
        ("s: A \"\" 32767", "// NEVER APPLIES: A"),
        ("s: A \"\" (LBURG_MAX)", "// NEVER APPLIES: A"),
        ("s: A \"a \\\" 2", "#[cost(2)] A"),
        ("s: A \"a \\\\\" 2", "#[cost(2)] A"),
        ("s: A \"a \\\"b\\\" c\" 2", "#[cost(2)] A"),
    ] {
        let text = import(format!("%term A=1\n%gram s\n%%\n{rule}\n")).gives(0);
        assert!(text.contains(&format!("        {written} => ")), "{rule}\n{text}");
    }
}

#[test]
fn a_rule_that_costs_never_covers_nothing() {
    let folder = Folder::new();
    folder.write("g", "%term A=1 F=2\n%%\ns: A \"\" 1\ns: F(s) \"\" LBURG_MAX\n");
    folder.pipe("A", "match g").gives(0);
    folder.pipe("F(A)", "match g").gives(1);
}

#[test]
fn a_cost_in_c_makes_no_other_rule_look_dead() {
    let rules = "r: A \"\" 1\nr: F(r) \"\" 2\nr: F(small) \"\" 1\nsmall: A \"\" fits(a)\n";
    let run = import(format!("%term A=1 F=2\n%%\n{rules}")).says(&["costs in C"]);
    assert!(!run.err.contains("unreachable"), "{}", run.err);
}

#[test]
fn a_number_used_twice_and_an_unknown_listed_name_are_reported() {
    import("%term A=1 F=2\n%%\ns: A = 7;\ns: F(s) = 7;\n")
        .says(&["g:4:1", "the rule number 7 is used twice", "this rule has it first"])
        .gives(0);
    import("%term A=1\n%gram s t\n%%\ns: A = 7;\n").fails(&["g:2:9", "`t` is under `%gram`"]);
}

#[test]
fn other_dialects_are_named() {
    for (dialect, text) in [
        ("monoburg", "%termprefix OP_\n%start s\ns: OP_A {\n}\n%%\n"),
        ("monoburg", "#\n# x86\n#\n%term A F\n%start s\ns: F (s) \"2\" {\n\tx = 1;\n}\n%%\n"),
        ("Olive", "%term A\n%declare<void> s<int to>;\n%%\ns: A { return 1; } = { f(); };\n"),
        ("Olive", "%term A\n%%\ns: A { return 1; }\n = { f(); };\n"),
        ("JikesRVM", "# Moves\nr: INT_MOVE(r)\n11\nEMIT_INSTRUCTION\nEMIT(P(p));\n"),
    ] {
        import(text).fails(&[&format!("this is a grammar for {dialect}")]);
    }
    import("%term A=1\n%%\ns: A \"{\" 1\ns A\n%%\nint f() {}").fails(&["expected `:`"]);
}

/// Terminals are in upper case. It is a pattern, or a tree to cover.
#[derive(Clone)]
struct Term(&'static str, Vec<Term>);

const TERMINALS: [(&str, usize); 4] = [("A", 0), ("B", 0), ("F", 1), ("G", 2)];
const NONTERMINALS: [&str; 3] = ["s", "t", "u"];

impl Term {
    fn random(random: &mut Rng, child: &mut dyn FnMut(&mut Rng) -> Term) -> Self {
        let (name, arity) = TERMINALS[random.usize(..4)];
        Term(name, (0..arity).map(|_| child(random)).collect())
    }

    fn tree(random: &mut Rng, depth: usize) -> Self {
        match depth {
            0 => Term(TERMINALS[random.usize(..2)].0, Vec::new()),
            _ => Self::random(random, &mut |random| Self::tree(random, depth - 1)),
        }
    }

    fn text(&self) -> String {
        let children: Vec<String> = self.1.iter().map(Term::text).collect();
        if children.is_empty() {
            self.0.into()
        } else {
            format!("{}({})", self.0, children.join(","))
        }
    }

    /// The nonterminals of this pattern, each with its subtree, if `tree` has the terminals.
    fn operands<'a>(&self, tree: &'a Term) -> Option<Vec<(&'static str, &'a Term)>> {
        if NONTERMINALS.contains(&self.0) {
            return Some(vec![(self.0, tree)]);
        }
        let below = self.1.iter().zip(&tree.1).map(|(pattern, tree)| pattern.operands(tree));
        below.collect::<Option<Vec<_>>>().filter(|_| self.0 == tree.0).map(|all| all.concat())
    }
}

/// lburg's labeller, over rules of a nonterminal, a pattern and a cost.
struct Lburg(Vec<(&'static str, Term, u32)>);

/// The cost and the index of the best rule for each nonterminal.
type Labels = HashMap<&'static str, (u32, usize)>;

impl Lburg {
    fn random(random: &mut Rng) -> Self {
        let mut operand = |random: &mut Rng| match random.u8(..8) {
            0 => Term("A", Vec::new()),
            _ => Term(NONTERMINALS[random.usize(..3)], Vec::new()),
        };
        let mut rules = Vec::new();
        for at in 0..14 {
            let pattern = match at {
                0..4 => Term(TERMINALS[at].0, vec![Term("s", Vec::new()); TERMINALS[at].1]),
                4..9 => Term::random(random, &mut operand),
                _ => operand(random),
            };
            rules.push((NONTERMINALS[at % 3], pattern, random.u32(..2)));
        }
        random.shuffle(&mut rules);
        Self(rules)
    }

    fn text(&self) -> String {
        let line = |(name, pattern, cost): &(&str, Term, u32)| {
            format!("{name}: {} \"\" {cost}\n", pattern.text())
        };
        format!(
            "%start s\n%term A=1 B=2 F=3 G=4\n%%\n{}",
            self.0.iter().map(line).collect::<String>()
        )
    }

    fn label(&self, tree: &Term) -> Labels {
        let mut labels = Labels::new();
        for (rule, (_, pattern, _)) in
            self.0.iter().enumerate().filter(|(_, rule)| rule.1.0 == tree.0)
        {
            let cost = |(name, below): (&str, &Term)| Some(self.label(below).get(name)?.0);
            if let Some(below) =
                pattern.operands(tree).and_then(|all| all.into_iter().map(cost).sum())
            {
                self.record(rule, below, &mut labels);
            }
        }
        labels
    }

    fn record(&self, rule: usize, below: u32, labels: &mut Labels) {
        let (name, cost) = (self.0[rule].0, below + self.0[rule].2);
        if labels.get(name).is_none_or(|best| cost < best.0) {
            labels.insert(name, (cost, rule));
            for chain in (0..self.0.len()).rev().filter(|chain| self.0[*chain].1.0 == name) {
                self.record(chain, cost, labels);
            }
        }
    }

    /// The numbers of the rules, operands first.
    fn cover(&self, tree: &Term, goal: &str) -> Option<Vec<usize>> {
        let rule = self.label(tree).get(goal)?.1;
        let operands = self.0[rule].1.operands(tree)?;
        let below = operands.into_iter().flat_map(|(name, below)| self.cover(below, name).unwrap());
        Some(below.chain([rule + 1]).collect())
    }
}

#[test]
fn ties_break_as_in_lburg_unless_it_says_otherwise() {
    let (mut reordered, mut warned) = (0, 0);
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let lburg = Lburg::random(random);
        let folder = Folder::new();
        folder.write("g", lburg.text());
        let imported = folder.run("import g -o g.rte");
        if imported.err.contains("no order of the rules") {
            warned += 1;
            continue;
        }
        imported.gives(0);
        let number = |after: &str| after.split(')').next().unwrap().parse::<usize>().unwrap();
        let numbers: Vec<usize> = folder.read("g.rte").split("push(").skip(1).map(number).collect();
        let descents = numbers.windows(2).filter(|pair| pair[0] > pair[1]).count();
        reordered += usize::from(descents >= NONTERMINALS.len());
        let trees: Vec<Term> = (0..60).map(|_| Term::tree(random, 3)).collect();
        let input: String = trees.iter().map(|tree| tree.text() + "\n").collect();
        let out = folder.pipe(&input, "match g.rte --json").out;
        assert_eq!(out.lines().count(), trees.len());
        for (tree, line) in trees.iter().zip(out.lines()) {
            let verdict: Value = serde_json::from_str(line).unwrap();
            let number = |step: &Value| numbers[step["index"].as_u64().unwrap() as usize];
            let cover = verdict["cover"].as_array().map(|steps| steps.iter().map(number).collect());
            assert_eq!(cover, lburg.cover(tree, "s"), "{} under\n{}", tree.text(), lburg.text());
        }
    }
    assert!(reordered >= 10 && warned >= 1, "{reordered} were reordered, {warned} could not be");
}
