//! The build script, which writes the benchmarks' large rule sets and their peers. A peer would be
//! slower if it read its rules at run time.

mod compiler;
mod conditional;
mod grammar;
mod iburg;
#[cfg(feature = "peers")]
mod lalrpop;
#[path = "../../tests/support/naive/random.rs"]
mod random;
mod rules;

use std::fmt::Write;
use std::path::PathBuf;

use grammar::{Grammar, Pattern};

const MACHINE: &str = "selectors/machine.rte";

fn main() {
    println!("cargo::rerun-if-changed={MACHINE}");
    println!("cargo::rerun-if-changed=selectors/rv32.isle");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let write = |name: &str, code: String| std::fs::write(folder.join(name), code).expect(name);
    let source = std::fs::read_to_string(MACHINE).expect(MACHINE);
    let grammar = Grammar::read(&source);
    write("tokens.rs", tokens(&grammar));
    write("iburg.rs", iburg::labeller(&grammar) + &iburg::reducers(&grammar));
    let source = conditional::source(&source, &grammar);
    let grammar = Grammar::read(&source);
    write("conditional_iburg.rs", iburg::labeller(&grammar) + &iburg::reducers(&grammar));
    write("conditional.rs", format!("rte_runtime::rte! {{\n{source}}}\n"));
    write("rv32_on_slices.rs", rv32_on_slices());
    for count in [1, 10, 100, 1000] {
        let patterns = rules::patterns(count);
        write(&format!("rules{count}.rte"), rules::matcher(&patterns));
        write(&format!("rules{count}.rs"), rules::module(&patterns));
    }
    #[cfg(feature = "peers")]
    write("isle.rs", isle("selectors/rv32.isle".as_ref()));
    #[cfg(feature = "peers")]
    lalrpop::write(&folder);
    let compiler = compiler::Compiler::new();
    std::fs::write(folder.join("compiler_tokens"), compiler.tokens()).expect("the tokens");
    write("compiler_operators.rs", compiler::Compiler::operators());
    write("compiler_slices.rs", compiler.matcher(""));
    write("compiler_graphs.rs", compiler.matcher("(#[graph] arena: &Arena)"));
    write("compiler_in_turn.rs", compiler.in_turn());
    #[cfg(feature = "peers")]
    {
        write("compiler.isle", compiler.isle());
        write("compiler_isle.rs", isle(&folder.join("compiler.isle")));
    }
}

/// The token type, and the rules as recipes for random trees.
fn tokens(grammar: &Grammar<'_>) -> String {
    fn pieces(pattern: &Pattern<'_>) -> String {
        match pattern {
            Pattern::Operand { nonterminal, .. } => format!("Piece::Operand({nonterminal}),"),
            Pattern::Node { symbol, children, .. } if !children.is_empty() => {
                children.iter().map(pieces).collect::<String>()
                    + &format!("Piece::Inner(Op::{symbol}),")
            }
            Pattern::Node { symbol, test, .. } => {
                let test = test.unwrap_or("-64..=63");
                let (low, high) = test.split_once("..=").unwrap_or((test, test));
                format!("Piece::Leaf(Op::{symbol}, {low}, {high}),")
            }
        }
    }
    let mut code = "#[derive(Clone, Copy, Debug, PartialEq)]\npub enum Op {\n".to_owned();
    for (symbol, arity) in &grammar.symbols {
        writeln!(code, "{symbol}{},", if *arity == 0 { "(i32)" } else { "" }).unwrap();
    }
    code += "}\nimpl Op {\npub fn number(&self) -> i32 {\nmatch *self {\n";
    for (index, (symbol, arity)) in grammar.symbols.iter().enumerate() {
        match arity {
            0 => writeln!(code, "Op::{symbol}(payload) => payload,").unwrap(),
            _ => writeln!(code, "Op::{symbol} => {index},").unwrap(),
        }
    }
    code += "}}}\nconst RECIPES: &[&[&[Piece]]] = &[\n";
    for nonterminal in &grammar.nonterminals {
        let recipes = nonterminal.rules.iter().map(|rule| format!("&[{}]", pieces(&rule.pattern)));
        writeln!(code, "&[{}],", recipes.collect::<Vec<_>>().join(",\n")).unwrap();
    }
    code + "];\n"
}

/// The RV32IM example's selector, for a statement's tokens in place of its graph.
fn rv32_on_slices() -> String {
    const RULES: &str = "../examples/rv32/select.rs";
    println!("cargo::rerun-if-changed={RULES}");
    let source = std::fs::read_to_string(RULES).expect(RULES);
    let rules = &source[source.find("fn log2").expect("the helpers of the rules")..];
    rules
        .replace("#[graph] f: &Function, ", "")
        .replace("f.fold(tree)", "fold(&mut tree.tokens().rev())")
}

#[cfg(feature = "peers")]
fn isle(rules: &std::path::Path) -> String {
    let options = cranelift_isle::codegen::CodegenOptions {
        exclude_global_allow_pragmas: true,
        ..Default::default()
    };
    cranelift_isle::compile::from_files([rules], &options).expect("rules for ISLE")
}
