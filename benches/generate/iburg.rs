//! Writes dynamic programming in the manner of iburg: a branch on the symbol, straight code for each
//! of its rules, and a function for the chains from each nonterminal. `selectors/iburg.rs` has the rest.

use std::fmt::Write;

use crate::grammar::{Grammar, Pattern};

/// What a tile asks of the tree, in Rust.
#[derive(Default)]
struct Tile {
    tests: Vec<String>,
    costs: Vec<String>,
    /// The names, as the action sees them and as a guard or a cost does.
    bindings: String,
    guard_bindings: String,
}

impl Tile {
    /// The root is `node`, whose symbol is known.
    fn new(grammar: &Grammar<'_>, pattern: &Pattern<'_>) -> Self {
        let mut tile = Self::default();
        tile.add(grammar, pattern, "node");
        tile
    }

    fn add(&mut self, grammar: &Grammar<'_>, pattern: &Pattern<'_>, node: &str) {
        match pattern {
            Pattern::Operand { name, nonterminal } => {
                self.costs.push(format!("{node}.cost({nonterminal})"));
                self.guard_bindings += &format!("let {name} = &{node};");
                let reducer = grammar.nonterminals[*nonterminal].name;
                self.bindings += &format!("let {name} = reduce_{reducer}(nodes, &{node}, code);");
            }
            Pattern::Node { symbol, name, test, children } => {
                if node != "node" || test.is_some() {
                    let fields = test.map_or("{ .. }".to_owned(), |test| format!("({test})"));
                    self.tests.push(format!("matches!({node}.op, Op::{symbol}{fields})"));
                }
                if let Some(name) = name {
                    let binding =
                        format!("let Op::{symbol}({name}) = &{node}.op else {{ unreachable!() }};");
                    self.bindings += &binding;
                    self.guard_bindings += &binding;
                }
                for (at, child) in children.iter().enumerate() {
                    self.add(grammar, child, &format!("nodes[{node}.children[{at}] as usize]"));
                }
            }
        }
    }
}

pub fn labeller(grammar: &Grammar<'_>) -> String {
    let mut code = format!("pub const NONTERMINALS: usize = {};\n", grammar.nonterminals.len());
    code += "#[inline(always)]\n";
    code += "pub fn label_node(nodes: &[Node], node: &mut Node, stack: &mut Vec<u32>) {\n";
    code += "match node.op {\n";
    let offer = |owner: usize, index: usize, cost: String| {
        format!(
            "let cost = {cost}; if node.offer({owner}, {index}, cost) {{ close_{owner}(node, cost); }}"
        )
    };
    for (symbol, arity) in &grammar.symbols {
        writeln!(code, "Op::{symbol} {{ .. }} => {{").unwrap();
        for child in (0..*arity).rev() {
            writeln!(code, "node.children[{child}] = stack.pop().unwrap();").unwrap();
        }
        for (owner, index, rule) in grammar.rules() {
            if matches!(rule.pattern, Pattern::Node { symbol: root, .. } if root == *symbol) {
                let Tile { mut tests, mut costs, guard_bindings, .. } =
                    Tile::new(grammar, &rule.pattern);
                tests.push("true".to_owned());
                let (least, extra) = rule.cost.split_once(" + ").unwrap_or((rule.cost, "0"));
                costs.push(least.to_owned());
                let cost = costs.join(" + ");
                let mut offer = offer(owner, index, format!("{cost} + {extra}"));
                // Rust code runs only where its rule could win.
                if rule.guard.is_some() || extra != "0" {
                    let guard = rule.guard.unwrap_or("true");
                    offer = format!(
                        "if node.would_take({owner}, {index}, {cost}) {{ {guard_bindings} if {guard} {{ {offer} }} }}"
                    );
                }
                writeln!(code, "if {} {{ {offer} }}", tests.join(" && ")).unwrap();
            }
        }
        code += "}\n";
    }
    code += "}}\n";
    for source in 0..grammar.nonterminals.len() {
        writeln!(code, "#[inline]\nfn close_{source}(node: &mut Node, below: u64) {{").unwrap();
        for (owner, index, rule) in grammar.rules() {
            if matches!(rule.pattern, Pattern::Operand { nonterminal, .. } if nonterminal == source)
            {
                writeln!(code, "{}", offer(owner, index, format!("below + {}", rule.cost)))
                    .unwrap();
            }
        }
        code += "}\n";
    }
    code
}

/// A recursive function for each nonterminal, with the actions in its arms.
pub fn reducers(grammar: &Grammar<'_>) -> String {
    let mut code = String::new();
    for (owner, nonterminal) in grammar.nonterminals.iter().enumerate() {
        let (name, ty) = (nonterminal.name, nonterminal.ty);
        writeln!(
            code,
            "pub fn reduce_{name}(nodes: &[Node], node: &Node, code: &mut Code) -> {ty} {{"
        )
        .unwrap();
        writeln!(code, "match node.rule({owner}) {{").unwrap();
        for (index, rule) in nonterminal.rules.iter().enumerate() {
            let bindings = Tile::new(grammar, &rule.pattern).bindings;
            writeln!(code, "{index} => {{ {bindings} {} }}", rule.action).unwrap();
        }
        code += "_ => unreachable!(),\n}}\n";
    }
    code
}
