//! What goes to standard error: diagnostics, and progress.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::problem::Problem;

/// Work that takes less shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);
/// Bytes shown of a long line, on each side of a place.
const CONTEXT: usize = 2000;

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    /// The cause is on standard error already.
    Reported,
    Output(io::Error),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

/// Some bytes of a named text.
#[derive(Clone)]
pub struct Excerpt<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub bytes: Range<usize>,
}

/// An error or a warning, as rustc lays one out.
#[derive(Default)]
pub struct Message<'a> {
    pub is_warning: bool,
    pub title: String,
    pub place: Option<Excerpt<'a>>,
    pub related: Vec<(Excerpt<'a>, &'a str)>,
    pub help: Option<String>,
    pub note: Option<String>,
}

impl<'a> Message<'a> {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn about(name: &'a str, text: &'a str, problem: &'a Problem) -> Self {
        let excerpt = |bytes: &Range<usize>| Excerpt { name, text, bytes: bytes.clone() };
        Self {
            place: Some(excerpt(&problem.bytes)),
            related: problem.related.iter().map(|(at, label)| (excerpt(at), &**label)).collect(),
            help: problem.help.clone(),
            ..Self::new(&problem.message)
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn fail(self) -> Failure {
        self.show();
        Failure::Reported
    }

    pub fn warn(self) {
        Self { is_warning: true, ..self }.show();
    }

    pub fn show(&self) {
        // With standard error closed there is nowhere left to say so.
        let _ = writeln!(anstream::stderr(), "{}\n", self.rendered());
    }

    pub fn rendered(&self) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&self.title));
        let places = self.place.iter().map(|place| (place, AnnotationKind::Primary, None));
        let related =
            self.related.iter().map(|(at, label)| (at, AnnotationKind::Context, Some(*label)));
        let mut places: Vec<_> = places.chain(related).collect();
        while let Some(&(first, ..)) = places.first() {
            let window = first.window();
            let is_inside = |(place, ..): &mut (&Excerpt<'_>, _, _)| {
                std::ptr::eq(place.text, first.text)
                    && (window.start..=window.end).contains(&place.bytes.start)
            };
            let marks = places.extract_if(.., is_inside).map(|(place, kind, label)| {
                let Range { start, end } = place.bytes;
                kind.span(start - window.start..end.min(window.end) - window.start).label(label)
            });
            let line = first.text[..window.start].matches('\n').count() + 1;
            let snippet = Snippet::source(&first.text[window.clone()]).line_start(line);
            group = group.element(snippet.path(first.name).annotations(marks));
        }
        let cut = self.place.as_ref().and_then(Excerpt::cut_line_note);
        let notes = cut.iter().chain(&self.note).map(|note| Level::NOTE.message(note));
        let group =
            group.elements(notes).elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::styled().render(&[group])
    }
}

impl Excerpt<'_> {
    /// The whole lines around the place, unless its own is very long.
    fn window(&self) -> Range<usize> {
        let boundary =
            |at: usize| (0..=at).rfind(|at| self.text.is_char_boundary(*at)).unwrap_or(0);
        let start = boundary(self.bytes.start.saturating_sub(CONTEXT));
        let newline = self.text[start..self.bytes.start].find('\n').filter(|_| start > 0);
        let end = boundary(self.text.len().min(self.bytes.start + CONTEXT));
        newline.map_or(start, |newline| start + newline + 1)..end
    }

    fn cut_line_note(&self) -> Option<String> {
        let line = self.text[..self.bytes.start].rfind('\n').map_or(0, |newline| newline + 1);
        let column = || self.text[line..self.bytes.start].chars().count() + 1;
        (line < self.window().start)
            .then(|| format!("only a part of the line is shown; this is column {}", column()))
    }
}

/// Says why nothing happens, if standard input is a person.
pub fn prompt() {
    if io::stdin().is_terminal() {
        let key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
        let _ = writeln!(io::stderr(), "Reading from the terminal. End with {key}.");
    }
}

/// Runs `work`. If that takes long, a terminal shows `message` and the time so far.
pub fn working<T>(message: &str, work: impl FnOnce() -> T) -> T {
    with_progress(message, None, |_| work())
}

/// As [`working`], for work that prints its results and advances a bar to `total`. Where the
/// results go to the terminal, they are the progress.
pub fn producing<T>(message: &str, total: usize, work: impl FnOnce(&ProgressBar) -> T) -> T {
    if io::stdout().is_terminal() {
        return work(&ProgressBar::hidden());
    }
    with_progress(message, Some(total as u64), work)
}

fn with_progress<T>(message: &str, total: Option<u64>, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
    if !io::stderr().is_terminal() {
        return work(&bar);
    }
    let template =
        if total.is_some() { "{msg} {bar:30} {percent}%" } else { "{spinner} {msg} {elapsed}" };
    bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    bar.set_message(message.to_owned());
    let (running, stopped) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let bar = &bar;
        scope.spawn(move || {
            if stopped.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while stopped.recv_timeout(PATIENCE / 5) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        work(bar)
    })
}
