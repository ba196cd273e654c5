//! Errors and warnings, located by token numbers. They become spans only when they are reported.

use std::ops::Range;

/// A run of the input's tokens, by their numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub first: usize,
    pub last: usize,
}

impl Site {
    pub fn to(self, end: Site) -> Site {
        Site { first: self.first, last: end.last.max(self.last) }
    }
}

/// Bytes of a file that the compiler read itself.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: usize,
    pub bytes: Range<usize>,
}

/// A kind of warning, which `#[allow(…)]` turns off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    UnreachablePatterns,
    DeadCode,
    EngineFallback,
    AmbiguousCaptures,
    UnconditionalRecursion,
    UnusedAttributes,
    MissingArity,
}

impl Lint {
    pub const ALL: [Lint; 7] = [
        Lint::UnreachablePatterns,
        Lint::DeadCode,
        Lint::EngineFallback,
        Lint::AmbiguousCaptures,
        Lint::UnconditionalRecursion,
        Lint::UnusedAttributes,
        Lint::MissingArity,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Lint::UnreachablePatterns => "unreachable_patterns",
            Lint::DeadCode => "dead_code",
            Lint::EngineFallback => "engine_fallback",
            Lint::AmbiguousCaptures => "ambiguous_captures",
            Lint::UnconditionalRecursion => "unconditional_recursion",
            Lint::UnusedAttributes => "unused_attributes",
            Lint::MissingArity => "missing_arity",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// `None` for an error.
    pub lint: Option<Lint>,
    pub message: String,
    pub site: Site,
    /// Other places that take part.
    pub related: Vec<(Site, String)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(site: Site, message: impl Into<String>) -> Self {
        Self { lint: None, message: message.into(), site, related: Vec::new(), help: None }
    }

    pub fn warning(lint: Lint, site: Site, message: impl Into<String>) -> Self {
        Self { lint: Some(lint), ..Self::error(site, message) }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds "did you mean", if one of `candidates` is close to `name`.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::util::text::nearest(name, candidates) {
            Some(nearest) => self.help(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }

    pub fn related(mut self, site: Site, label: impl Into<String>) -> Self {
        self.related.push((site, label.into()));
        self
    }
}

/// Boxed, so that the parser's deep frames stay small.
pub type Fallible<T> = Result<T, Box<Diagnostic>>;

/// Collects the diagnostics of one invocation.
#[derive(Default)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    /// A pattern that several items share is reported once.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.iter().rev().take(256).any(|earlier| *earlier == diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn warn(&mut self, allowed: &[Lint], warning: Diagnostic) {
        if !warning.lint.is_some_and(|lint| allowed.contains(&lint)) {
            self.add(warning);
        }
    }

    /// The value, or `None` after reporting the error.
    pub fn check<T>(&mut self, result: Fallible<T>) -> Option<T> {
        result.map_err(|error| self.add(*error)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.lint.is_none())
    }
}
