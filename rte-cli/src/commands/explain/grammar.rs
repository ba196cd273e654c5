//! The stages of a grammar.

use std::io;

use rte_compiler::automata::tables::Table;
use rte_compiler::items::grammar::Engine;
use rte_compiler::items::grammar::outline::{Phrase, Successors};

use super::{Page, titled};
use crate::analysis::GrammarAnalysis;
use crate::problem::counted;

pub fn write(page: &mut Page<'_>, analysis: &GrammarAnalysis) -> io::Result<()> {
    let GrammarAnalysis { compiled, outline, phrase_names } = analysis;
    let terminals = |set: &[usize]| {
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

    let bytes = |tables: &[&Table]| tables.iter().map(|table| table.bytes.len()).sum::<usize>();
    match &compiled.engine {
        Engine::Predictive(tables) => {
            page.heading("Engine: predictive, as one token decides every choice")?;
            let (bytes, moves) = (bytes(&[&tables.choices, &tables.expected]), tables.moves.len());
            page.heading(&format!("Tables: {bytes} bytes, and {} as code", counted(moves, "move")))
        }
        Engine::General(tables, conflict) => {
            let rival = conflict.related.first().map(|(_, rival)| format!(", {rival}"));
            let why = [conflict.message.clone() + &rival.unwrap_or_default()];
            page.table("Engine: general, which needs `alloc`", std::iter::once(why))?;
            let bytes = bytes(&[&tables.nodes, &tables.follow, &tables.definitions]);
            page.heading(&format!("Tables: {} bytes", bytes + tables.first.len()))
        }
    }
}
