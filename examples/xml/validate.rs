//! Feeds events to the schema one at a time. Memory grows with the depth of the document, not with
//! its length.

use std::fmt;
use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::Event;
use rte_runtime::ErrorKind;

use crate::schema::Document;

#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    pub line: usize,
    pub message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

/// Reads no further than the first fault, be it against XML's syntax or against the schema.
pub fn validate(input: impl BufRead) -> Result<(), Fault> {
    let mut reader = Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    let (mut explainer, mut buffer, mut next_line) = (Document::explainer(), Vec::new(), 1);
    loop {
        next_line += newlines(&buffer);
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = match &event {
            Ok(Event::Text(text)) => next_line + newlines(blank_start(text).as_bytes()),
            _ => next_line,
        };
        let fault = |message: &dyn fmt::Display| Fault { line, message: message.to_string() };
        let event = event.map_err(|error| fault(&error))?;
        match &event {
            Event::Comment(_) | Event::Decl(_) | Event::DocType(_) | Event::PI(_) => continue,
            Event::Text(text) if blank_start(text).len() == text.len() => continue,
            Event::Eof => {
                return explainer.finish().map(drop).map_err(|error| match error.kind() {
                    ErrorKind::Empty => fault(&"there is no root element"),
                    _ => fault(&"the input ends inside an element"),
                });
            }
            _ if explainer.finish().is_ok() => {
                return Err(fault(&"content after the root element"));
            }
            Event::Start(tag) => {
                let mut attributes = tag.attributes();
                attributes.try_for_each(|pair| pair.map(drop)).map_err(|error| fault(&error))?;
            }
            _ => {}
        }
        if let Some(why) = explainer.push(&event).map_err(|error| fault(&error.kind()))? {
            return Err(fault(&why.message()));
        }
    }
}

fn newlines(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| **byte == b'\n').count()
}

fn blank_start(text: &str) -> &str {
    &text[..text.len() - text.trim_ascii_start().len()]
}
