//! Copies a module, with the code of each function passed through a rewriter.

use std::error::Error;

use wasm_encoder::{CodeSection, RawSection};
use wasmparser::Payload;

use super::ops::Op;
use super::trees;

/// Custom sections with these prefixes hold offsets into the code, which no longer hold.
const STALE: [&str; 4] = [".debug_", "external_debug_info", "metadata.code.", "sourceMappingURL"];

/// `rewrite` appends to its second argument what the trees of one function become.
pub fn rewritten(
    bytes: &[u8],
    mut rewrite: impl FnMut(&[Op], &mut Vec<Op>) -> Result<(), Box<dyn Error>>,
) -> Result<Vec<u8>, Box<dyn Error>> {
    if u32::try_from(bytes.len()).is_err() {
        return Err("the module is larger than 4 GiB".into());
    }
    let mut reader = trees::Module::default();
    let mut output = wasm_encoder::Module::new();
    let mut functions = CodeSection::new();
    let mut function_count = 0;
    let mut before = Vec::new();
    let mut after = Vec::new();
    for payload in trees::payloads(bytes)? {
        match payload? {
            Payload::CodeSectionStart { count, .. } => function_count = count,
            Payload::CodeSectionEntry(body) => {
                before.clear();
                after.clear();
                let token = |operator, operands, place| Op::new(&operator, operands, place, bytes);
                reader.read_function(&body, &Op::Waiting, token, &mut before)?;
                rewrite(&before, &mut after)?;
                let locals = body.range().start..body.get_operators_reader()?.original_position();
                let mut code = bytes[locals.start as usize..locals.end as usize].to_vec();
                after.iter().for_each(|op| op.encode(bytes, &mut code));
                if functions.raw(&code).len() == function_count {
                    output.section(&functions);
                }
            }
            Payload::CustomSection(custom) if custom.name() == "linking" => {
                return Err("this is an object file; link it first".into());
            }
            Payload::CustomSection(custom)
                if STALE.iter().any(|it| custom.name().starts_with(it)) => {}
            other => {
                if let Some((id, place)) = other.as_section() {
                    let data = bytes.get(place.start as usize..place.end as usize);
                    output.section(&RawSection { id, data: data.ok_or("a section is cut short")? });
                }
                reader.note(other)?;
            }
        }
    }
    Ok(output.finish())
}
