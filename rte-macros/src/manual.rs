//! Makes a page of `docs/` fit for rustdoc, so that the manual is written once.

use std::path::Path;
use std::{fs, io};

/// The page `name` as seen from the crate in `folder`. Its links lead to the modules of
/// `rte_runtime::manual`, and its drawings are inline, since rustdoc copies no files.
pub fn page(folder: &Path, name: &str) -> io::Result<String> {
    // A checkout on Windows may have a plain file in place of the link to the folder.
    let docs = Some(folder.join("docs")).filter(|own| own.is_dir());
    let docs = docs.unwrap_or_else(|| folder.join("../docs"));
    let text = fs::read_to_string(docs.join(name).with_extension("md"))?;
    let lines = text.lines().map(|line| match image(line) {
        Some(file) => {
            let drawing = fs::read_to_string(docs.join(file))?;
            Ok(format!("<div>{}</div>", &drawing[drawing.find("<svg").unwrap_or(0)..].trim_end()))
        }
        None => Ok(line.split("](").map(to_module).collect::<Vec<_>>().join("](")),
    });
    Ok(lines.collect::<io::Result<Vec<_>>>()?.join("\n"))
}

/// The file of a line that is `![…](file)`.
fn image(line: &str) -> Option<&str> {
    Some(line.strip_prefix("![")?.strip_suffix(')')?.rsplit_once("](")?.1)
}

/// `text`, with a module in place of the page that it starts with, if any.
fn to_module(text: &str) -> String {
    let is_name = |name: &str| name.chars().all(|it| it.is_ascii_lowercase() || it == '-');
    match text.split_once(".md").filter(|(name, _)| is_name(name)) {
        Some((name, rest)) => format!("crate::manual::{}{rest}", name.replace('-', "_")),
        None => text.to_owned(),
    }
}
