//! The stages of a grammar.

use std::io;

use rte_compiler::items::grammar::outline::{Phrase, Successors};
use rte_compiler::items::grammar::{Engine, TerminalId};

use super::{Page, titled};
use crate::analysis::GrammarAnalysis;
use crate::problem::counted;

pub fn write(page: &mut Page<'_>, analysis: &GrammarAnalysis) -> io::Result<()> {
    let GrammarAnalysis { compiled, outline, phrase_names } = analysis;
    let terminals = |set: &[TerminalId]| {
        let names: Vec<&str> = set.iter().map(|terminal| analysis.terminal(*terminal)).collect();
        format!("{{{}}}", names.join(", "))
    };
    let row = |(at, Phrase { shortest, first, follow, .. }): (usize, &Phrase)| {
        let shortest = shortest.unwrap_or_default().to_string();
        [phrase_names[at].clone(), shortest, terminals(first), terminals(follow)]
    };
    page.table(
        &format!("Phrases: {}", analysis.phrases().count()),
        titled(["phrase", "fewest tokens", "First", "Follow"], analysis.phrases().map(row)),
    )?;

    let successors = |Successors { positions, can_end }: &Successors| {
        let names = positions.iter().map(|position| analysis.position(*position));
        let names: Vec<String> = names.chain(can_end.then(|| "end".to_owned())).collect();
        format!("{{{}}}", names.join(", "))
    };
    let rows = analysis.phrases().flat_map(|(at, phrase)| {
        let positions = &outline.positions;
        let first = positions.partition_point(|position| position.phrase < at);
        let own = (first..).zip(&positions[first..]).take_while(move |(_, own)| own.phrase == at);
        let own =
            own.map(|(at, own)| [String::new(), analysis.position(at), successors(&own.next)]);
        let start = [phrase_names[at].clone(), "start".to_owned(), successors(&phrase.start)];
        std::iter::once(start).chain(own)
    });
    page.table(
        &format!("Positions: {}", outline.positions.len()),
        titled(["phrase", "after", "can come"], rows),
    )?;

    match &compiled.engine {
        Engine::Descent(plan) => {
            page.heading("Engine: recursive descent, as one token decides every choice")?;
            let functions = plan.functions.iter().flatten();
            let branches = functions.clone().map(|function| function.branches().count()).sum();
            let functions = counted(functions.count(), "phrase");
            page.heading(&format!("Code: {functions}, with {}", counted(branches, "alternative")))?;
            let bytes = compiled.expected.table().bytes.len();
            page.heading(&format!("Tables: {}, only for errors", counted(bytes, "byte")))
        }
        Engine::General { tables, reason } => {
            let rival = reason.related.first().map(|(_, rival)| format!(", {rival}"));
            let why = rival.map(|rival| [reason.message.clone() + &rival]);
            let why = why.unwrap_or(["it is asked for with `#[engine(general)]`".to_owned()]);
            page.table("Engine: general, which needs `alloc`", std::iter::once(why))?;
            let lists = [&tables.nodes, &tables.lists, &tables.definitions];
            let bytes: usize = lists.iter().map(|table| table.bytes.len()).sum();
            page.heading(&format!("Tables: {} bytes", bytes + tables.lookahead.len()))
        }
    }
}
