//! Ten lints over `syn::Expr`. It takes Rust files and folders, or else reads a sample:
//!
//! ```text
//! cargo run --example lint -- path/to/src
//! ```

#[cfg(test)]
mod by_hand;
mod lints;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use syn::Expr;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/lint/sample.rs");

type Lint = fn(&Expr) -> Option<&'static str>;

/// The line of each expression that `lint` has advice for, with that advice.
fn findings(file: &syn::File, lint: Lint) -> Vec<(usize, &'static str)> {
    struct Visitor(Lint, Vec<(usize, &'static str)>);

    impl Visit<'_> for Visitor {
        fn visit_expr(&mut self, expr: &Expr) {
            self.1.extend(self.0(expr).map(|advice| (expr.span().start().line, advice)));
            visit::visit_expr(self, expr);
        }
    }

    let mut visitor = Visitor(lint, Vec::new());
    visitor.visit_file(file);
    visitor.1
}

/// `path` itself if it is no folder. Otherwise the Rust files below it, without cargo's output.
fn rust_files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() && entry.file_name() != "target" {
            files.extend(rust_files(&entry.path())?);
        } else if entry.path().extension().is_some_and(|extension| extension == "rs") {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

fn parse(path: &Path) -> io::Result<syn::File> {
    syn::parse_file(&fs::read_to_string(path)?).map_err(io::Error::other)
}

fn main() -> ExitCode {
    let mut roots: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if roots.is_empty() {
        roots.push(SAMPLE.into());
    }
    let mut status = ExitCode::SUCCESS;
    let mut skip = |path: &Path, error: io::Error| {
        eprintln!("{}: {error}", path.display());
        status = ExitCode::FAILURE;
    };
    for root in &roots {
        for path in rust_files(root).map_err(|error| skip(root, error)).unwrap_or_default() {
            let Ok(file) = parse(&path).map_err(|error| skip(&path, error)) else { continue };
            for (line, advice) in findings(&file, lints::lint) {
                println!("{}:{line}: {advice}", path.display());
            }
        }
    }
    status
}
