//! From a path to the bodies of the invocations in it, whatever its format.

mod cfg;
pub mod format;
mod graphs;
pub mod rust;
mod subject;

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rte_compiler::diagnostic::{Diagnostic, Report, Site};
use rte_compiler::driver::{self, Compilation};
use rte_compiler::front::syntax::source::{self, File, Sources};
use rte_compiler::front::syntax::{self, Body, Options, Syntax};
use rte_compiler::limits::FILE_BYTES;

use crate::import::{Imported, type_name};
use crate::limits;
use crate::terminal::{self, Excerpt, Failure, Message, Outcome};
pub use cfg::Setting;
use format::Format;
pub use subject::{Choice, Kind, Loaded, Subject};

/// How to read files of patterns.
#[derive(clap::Args, Clone, Default)]
pub struct Reading {
    /// The file's format [default: found from its name and contents]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<Format>,
    /// What `include` is relative to [default: the nearest folder with a Cargo.toml, or the file's]
    #[arg(long, value_name = "DIR")]
    pub manifest_dir: Option<PathBuf>,
    /// Sets a name for `#[cfg]`, as in `--cfg unix` or `--cfg feature=simd`; all others are unset
    #[arg(long, value_name = "NAME[=VALUE]")]
    pub cfg: Vec<Setting>,
}

/// A file, or standard input.
pub struct Text {
    pub name: String,
    pub path: PathBuf,
    pub text: String,
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

impl Text {
    /// Reads at most `limit` bytes, as people save them.
    pub fn read(path: &Path, limit: u64) -> Outcome<Self> {
        let name = if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        let refuse = |why: String| Message::new(format!("cannot read `{name}`: {why}")).fail();
        let mut bytes = Vec::new();
        let mut fill = |from: &mut dyn Read| from.take(limit + 1).read_to_end(&mut bytes);
        let read = if is_stdin(path) {
            terminal::prompt();
            fill(&mut io::stdin())
        } else {
            std::fs::File::open(path).and_then(|mut file| fill(&mut file))
        };
        if read.map_err(|error| refuse(error.to_string()))? as u64 > limit {
            return Err(refuse(format!("it is larger than the limit of {} MiB", limit >> 20)));
        }
        let text = source::decode(bytes).map_err(refuse)?;
        Ok(Self { name, path: path.to_owned(), text })
    }

    /// Its translation from a foreign `format`, with the warnings shown. `None` if it is ours.
    pub fn imported(&self, format: Format, item: Option<&str>) -> Outcome<Option<Self>> {
        let Some(importer) = format.importer() else { return Ok(None) };
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let Imported { text, warnings } =
            importer(&self.text, item.unwrap_or(&type_name(&stem)))
                .map_err(|problem| Message::about(&self.name, &self.text, &problem).fail())?;
        for warning in warnings.iter().take(limits::DIAGNOSTICS) {
            Message::about(&self.name, &self.text, warning).warn();
        }
        Ok(Some(Self {
            name: format!("{} (as imported)", self.name),
            path: self.path.clone(),
            text,
        }))
    }
}

/// A file of patterns, in our syntax by now.
pub struct Input {
    pub source: Text,
    /// Where the body of each invocation is.
    pub bodies: Vec<Range<usize>>,
    /// It is Rust, where an alphabet must have a type.
    pub needs_token_type: bool,
    reading: Reading,
}

impl Input {
    pub fn open(path: &Path, reading: &Reading) -> Outcome<Self> {
        let source = Text::read(path, FILE_BYTES)?;
        let format = reading.from.unwrap_or_else(|| Format::of(path, &source.text));
        let mut input = Self::new(source.imported(format, None)?.unwrap_or(source), reading);
        if format == Format::Rust {
            let Text { name, text, .. } = &input.source;
            let found = rust::invocations(text);
            let found = found.map_err(|problem| Message::about(name, text, &problem).fail())?;
            found.skipped.iter().for_each(|problem| Message::about(name, text, problem).warn());
            (input.bodies, input.needs_token_type) = (found.bodies, true);
        }
        Ok(input)
    }

    /// A text that is one body.
    pub fn new(source: Text, reading: &Reading) -> Self {
        let bodies = std::iter::once(0..source.text.len()).collect();
        Self { source, bodies, needs_token_type: false, reading: reading.clone() }
    }

    fn directory(&self) -> PathBuf {
        let path = std::path::absolute(&self.source.path).unwrap_or_default();
        let mut folders = path.ancestors().skip(1);
        let own = folders.clone().next();
        let package = folders.find(|folder| folder.join("Cargo.toml").is_file());
        self.reading.manifest_dir.as_deref().or(package).or(own).unwrap_or(&path).to_owned()
    }

    /// Parses `bytes` of `text`, deciding one `#[cfg]` after another as the macro does.
    fn parse(&self, text: &str, bytes: Range<usize>) -> (Syntax, Report) {
        let (directory, needs_token_type) = (self.directory(), self.needs_token_type);
        let mut options = Options { directory, needs_token_type, ..Options::default() };
        let mut malformed = Report::default();
        loop {
            let (name, path) = (self.source.name.clone(), self.source.path.clone());
            let body = Body::Text(
                File { name, path, text: text.to_owned(), tracked_as: None },
                bytes.clone(),
            );
            let mut report = Report::default();
            let syntax = syntax::parse(body, &options, &mut report);
            match cfg::decide_next(
                &syntax,
                options.decided.len(),
                &self.reading.cfg,
                &mut malformed,
            ) {
                Some(holds) => options.decided.push(holds),
                None => {
                    report.diagnostics.append(&mut malformed.diagnostics);
                    return (syntax, report);
                }
            }
        }
    }

    /// Runs every stage on each invocation, as the macro does.
    pub fn compilations(&self) -> impl Iterator<Item = Compilation> {
        self.bodies.iter().map(|body| {
            terminal::working(&format!("compiling {}", self.source.name), || {
                let (syntax, report) = self.parse(&self.source.text, body.clone());
                driver::compile_parsed(syntax, report)
            })
        })
    }

    pub fn require_invocation(&self) -> Outcome<()> {
        let none = || Message::new(format!("`{}` has no `rte!` invocation", self.source.name));
        if self.bodies.is_empty() { Err(none().fail()) } else { Ok(()) }
    }
}

pub fn excerpt(sources: &Sources, site: Site) -> Option<Excerpt<'_>> {
    let place = sources.place(site)?;
    let File { name, text, .. } = &sources.files[place.file];
    Some(Excerpt { name, text, bytes: place.bytes })
}

pub fn message<'a>(
    diagnostic: &'a Diagnostic,
    place: impl Fn(Site) -> Option<Excerpt<'a>>,
) -> Message<'a> {
    let related = diagnostic.related.iter();
    Message {
        is_warning: diagnostic.lint.is_some(),
        title: diagnostic.message.clone(),
        place: place(diagnostic.site),
        related: related.filter_map(|(site, label)| Some((place(*site)?, &**label))).collect(),
        help: diagnostic.help.clone(),
        note: diagnostic.lint.map(|lint| format!("`#[allow({})]` turns this off", lint.name())),
    }
}

/// Shows the first of `messages`, up to the limit.
pub fn show<'a>(mut messages: impl Iterator<Item = Message<'a>>) {
    messages.by_ref().take(limits::DIAGNOSTICS).for_each(|message| message.show());
    if let more @ 1.. = messages.count() {
        Message::new(format!("{more} more errors and warnings are not shown")).warn();
    }
}

/// Shows all that a compilation has to say, and fails if any of it is an error.
pub fn report(Compilation { syntax, report, .. }: &Compilation) -> Outcome<()> {
    let place = |site| excerpt(&syntax.sources, site);
    show(report.diagnostics.iter().map(|diagnostic| message(diagnostic, place)));
    if report.has_errors() { Err(Failure::Reported) } else { Ok(()) }
}
