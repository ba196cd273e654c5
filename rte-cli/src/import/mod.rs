//! Translates other tools' rules to the text of an `.rte` file.
//!
//! Each translation names a token type that needs no definition, so it compiles as it is.

pub mod burg;
mod names;
mod ranked;
pub mod timbuk;
pub mod xml;

use crate::problem::Problem;

pub struct Imported {
    pub text: String,
    /// About the original text.
    pub warnings: Vec<Problem>,
}

/// Translates a text to one item with the given name.
pub type Importer = fn(text: &str, item: &str) -> Result<Imported, Problem>;

pub use names::type_name;
