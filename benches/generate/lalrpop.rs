//! The arithmetic grammar in both of lalrpop's forms of code.

use std::fs;
use std::path::Path;

const GRAMMAR: &str = "grammars/arithmetic.lalrpop";

pub fn write(folder: &Path) {
    println!("cargo::rerun-if-changed={GRAMMAR}");
    let source = fs::read_to_string(GRAMMAR).expect(GRAMMAR);
    let folder = folder.join("grammars");
    fs::create_dir_all(&folder).expect("the output folder can be written");
    for (name, attribute) in [("tables", "#[table_driven]"), ("ascent", "#[recursive_ascent]")] {
        let source = source.replace("\ngrammar;", &format!("\n{attribute}\ngrammar;"));
        fs::write(folder.join(format!("{name}.lalrpop")), source).expect(name);
    }
    let mut configuration = ::lalrpop::Configuration::new();
    configuration.set_out_dir(&folder).process_dir(&folder).expect("lalrpop takes the grammar");
}
