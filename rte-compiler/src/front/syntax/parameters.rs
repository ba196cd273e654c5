//! `(#[graph] f: &mut Func, fired: &mut u32)`: what an item hands on to its guards and actions.

use proc_macro2::Delimiter;

use super::ast::{GraphParameter, Parameter};
use super::tokens::{Cursor, Token, site_of, stream_of};
use super::{Parser, rust};
use crate::diagnostic::{Diagnostic, Fallible};

impl Parser<'_> {
    /// The parameters in brackets, if there are any. After an error it gives those before it.
    pub(super) fn parameters(
        &mut self,
        cursor: &mut Cursor<'_>,
        may_read_graph: bool,
    ) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else { return parameters };
        let mut inside = group.enter();
        while !inside.is_empty() {
            let read = self.parameter(&mut inside, may_read_graph && parameters.is_empty());
            let Some(parameter) = self.report.check(read) else { break };
            parameters.extend(parameter);
            inside.eat(",");
        }
        parameters
    }

    /// `None` under a `#[cfg]` that does not hold.
    fn parameter(
        &mut self,
        cursor: &mut Cursor<'_>,
        may_be_graph: bool,
    ) -> Fallible<Option<Parameter>> {
        let mut attributes = self.attributes(cursor);
        let is_graph = may_be_graph && attributes.flag("graph", self.report).is_some();
        let enabled = attributes.enabled;
        let rust_allows = attributes.finish(self.report).rust_allows;
        let name = cursor.name("a parameter, such as `cx: &mut Context`")?;
        cursor.expect(":")?;
        let start = *cursor;
        let ty = rust::type_in_list(cursor)?;
        let graph = is_graph.then(|| self.graph_type(cursor.since(start)));
        Ok(enabled.then_some(Parameter { name, ty, graph, rust_allows }))
    }

    fn graph_type(&mut self, written: &[Token]) -> GraphParameter {
        let mut cursor = Cursor::over(written);
        while let Some(fragment) = cursor.eat_group(Delimiter::None) {
            cursor = fragment.enter();
        }
        let whole = cursor;
        if cursor.eat("&").is_none() {
            let error = Diagnostic::error(site_of(written), "a graph is passed by reference");
            self.report.add(
                error.help("write `&` before the type, or `&mut` if actions change the graph"),
            );
            return GraphParameter { ty: stream_of(whole.rest), is_mutable: false };
        }
        if cursor.eat("'").is_some() {
            cursor.take(1);
        }
        let is_mutable = cursor.eat_word("mut").is_some();
        GraphParameter { ty: stream_of(cursor.rest), is_mutable }
    }
}
