//! What the fuzz targets share.

use rte_cli::input::{Input, Reading, Text};
use rte_cli::problem::Problem;
use rte_cli::terminal::Message;
use rte_compiler::driver::Compilation;

/// Runs every stage on `text`, and renders what they have to say.
pub fn compile(text: &str) -> Compilation {
    let source = Text { name: "input".to_owned(), path: "input".into(), text: text.to_owned() };
    let input = Input::new(source, &Reading::default());
    let compilation = input.compilations().next().expect("a text is one body");
    for diagnostic in &compilation.report.diagnostics {
        let place = |site| rte_cli::input::excerpt(&compilation.syntax.sources, site);
        rte_cli::input::message(diagnostic, place).rendered();
    }
    compilation
}

/// A problem must point into its text, or it cannot be shown.
pub fn render(text: &str, problem: &Problem) {
    assert!(text.get(problem.bytes.clone()).is_some(), "{problem:?} is outside its text");
    Message::about("input", text, problem).rendered();
}
