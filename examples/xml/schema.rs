//! The schema, written over `quick-xml`'s own events: a start tag is a node and an end tag its bar.

use quick_xml::events::{BytesStart, Event};
use rte_runtime::rte;

rte! {
    #[notation(prefix_bar)]
    alphabet Event<'_> {
        Catalog/.. = Event::Start(tag) if is(tag, "catalog"),
        Section/.. = Event::Start(tag) if is(tag, "section"),
        Book/.. = Event::Start(tag) if is(tag, "book"),
        Title/.. = Event::Start(tag) if is(tag, "title"),
        Author/.. = Event::Start(tag) if is(tag, "author"),
        Editor/.. = Event::Start(tag) if is(tag, "editor"),
        Year/.. = Event::Start(tag) if is(tag, "year"),
        Note/.. = Event::Start(tag) if is(tag, "note"),
        Em/.. = Event::Start(tag) if is(tag, "em"),
        UnknownElement/.. = Event::Start(_),
        Number/0 = Event::Text(text) if text.trim().bytes().all(|byte| byte.is_ascii_digit()),
        Text/0 = Event::Text(_) | Event::CData(_) | Event::GeneralRef(_),
        bar = Event::End(_),
    }

    // An entity splits a run of text into several events.
    let text = Text | Number;
    let prose = text | Em(prose+);

    let book = Book[tag if has(tag, "id")](
        Title(prose+),
        Author(text+)+ | Editor(text+){1,3},
        Year(Number)?,
        Note(prose*)*,
    );
    let section = Section(Title(prose+), (book | section)+);

    /// A whole document.
    pub matcher Document = Catalog((book | section)*);
}

fn is(tag: &BytesStart<'_>, name: &str) -> bool {
    tag.name().into_inner() == name
}

fn has(tag: &BytesStart<'_>, attribute: &str) -> bool {
    matches!(tag.try_get_attribute(attribute), Ok(Some(_)))
}
