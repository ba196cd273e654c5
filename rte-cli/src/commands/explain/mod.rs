mod grammar;
mod trees;

use std::io::{self, Write};

use super::{Answer, Engine, Patterns};
use crate::analysis::{Analysis, GrammarAnalysis};
use crate::input::Kind;
use crate::terminal::Outcome;

/// Characters that a column is padded to, at most.
const COLUMN: usize = 40;

/// Shows each stage of an item: positions, First and Follow, the pushdown transitions, the states
/// before and after minimising, and the tables
#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    patterns: Patterns,
    /// Prints only the counts, the engine and the size of the tables
    #[arg(short, long)]
    summary: bool,
    /// Overrides the engine of a matcher or selector
    #[arg(long)]
    engine: Option<Engine>,
}

impl Explain {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let page = &mut Page { out, is_summary: self.summary };
        for (at, subject) in self.patterns.all(self.engine)?.iter().enumerate() {
            let gap = if at == 0 { "" } else { "\n" };
            let title = |keyword: &str| format!("{gap}{keyword} {}", subject.item().name);
            if let Kind::Grammar(index) = subject.kind {
                let analysis = GrammarAnalysis::new(subject, index)?;
                writeln!(page.out, "{}", title("grammar"))?;
                grammar::write(page, &analysis)?;
            } else {
                let analysis = Analysis::new(subject)?;
                let is_matcher = matches!(subject.kind, Kind::Matcher(_));
                writeln!(page.out, "{}", title(if is_matcher { "matcher" } else { "selector" }))?;
                trees::write(page, &analysis, analysis.on_graphs()?.as_ref())?;
            }
        }
        Ok(Answer::Yes)
    }
}

/// Headings, each with a table unless it is a summary.
struct Page<'a> {
    out: &'a mut dyn Write,
    is_summary: bool,
}

impl Page<'_> {
    fn heading(&mut self, heading: &str) -> io::Result<()> {
        writeln!(self.out, "{}{heading}", if self.is_summary { "  " } else { "\n" })
    }

    /// The rows under a heading, with their cells lined up.
    fn table<const N: usize>(
        &mut self,
        heading: &str,
        rows: impl Iterator<Item = [String; N]> + Clone,
    ) -> io::Result<()> {
        self.heading(heading)?;
        if self.is_summary {
            return Ok(());
        }
        let widen = |widths: [usize; N], row: [String; N]| {
            std::array::from_fn(|at| widths[at].max(row[at].chars().count().min(COLUMN)))
        };
        let widths = rows.clone().fold([0; N], widen);
        for row in rows {
            let cells = row.iter().zip(widths).filter(|(_, width)| *width > 0);
            let line: String = cells.map(|(cell, width)| format!("  {cell:width$}")).collect();
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    /// A table that a summary leaves out, heading and all.
    fn detail<const N: usize>(
        &mut self,
        heading: &str,
        rows: impl Iterator<Item = [String; N]> + Clone,
    ) -> io::Result<()> {
        if self.is_summary { Ok(()) } else { self.table(heading, rows) }
    }
}

/// `rows` under a row of `titles`.
fn titled<const N: usize>(
    titles: [&str; N],
    rows: impl Iterator<Item = [String; N]> + Clone,
) -> impl Iterator<Item = [String; N]> + Clone {
    std::iter::once(titles.map(str::to_owned)).chain(rows)
}
