//! Validates a catalog of books in XML as it streams past, and names the line of the first fault.
//!
//! ```text
//! cargo run --example xml -- examples/xml/catalog.xml
//! cargo run --example xml < examples/xml/broken.xml
//! ```

mod schema;
#[cfg(test)]
mod tests;
mod validate;

use std::fs::File;
use std::io::{BufReader, stdin};
use std::process::ExitCode;

use validate::validate;

fn main() -> ExitCode {
    let (name, verdict) = match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => ("<stdin>".to_owned(), validate(stdin().lock())),
        [path] => match File::open(path) {
            Ok(file) => (path.display().to_string(), validate(BufReader::new(file))),
            Err(error) => {
                eprintln!("{}: {error}", path.display());
                return ExitCode::from(2);
            }
        },
        _ => {
            eprintln!("usage: xml [FILE]");
            return ExitCode::from(2);
        }
    };
    match verdict {
        Ok(()) => {
            println!("{name}: valid");
            ExitCode::SUCCESS
        }
        Err(fault) => {
            eprintln!("{name}: {fault}");
            ExitCode::FAILURE
        }
    }
}
