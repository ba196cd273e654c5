//! Reads the function bodies of a module as expression trees in postfix order.
//!
//! WebAssembly is nearly that already. But a value may wait on the stack while a statement runs,
//! and a call may leave several. Such a value is a tree of its own here, and a `Nop` stands for it
//! where it is used.

use std::error::Error;
use std::iter::repeat_n;
use std::ops::Range;

use wasmparser::{
    BlockType, CompositeInnerType, ContType, FrameKind, FuncType, FunctionBody, ModuleArity,
    Operator, Parser, Payload, RefType, SubType, TypeRef,
};

/// An operator and its number of operands.
pub type Token<'a> = (Operator<'a>, usize);

/// The trees of all functions, in a row.
#[allow(dead_code, reason = "the optimiser has tokens of its own")]
pub fn read(bytes: &[u8]) -> Result<Vec<Token<'_>>, Box<dyn Error>> {
    let mut module = Module::default();
    let mut tokens = Vec::new();
    for payload in payloads(bytes)? {
        match payload? {
            Payload::CodeSectionEntry(body) => {
                let token = |operator, operands, _| (operator, operands);
                module.read_function(&body, &(Operator::Nop, 0), token, &mut tokens)?;
            }
            other => module.note(other)?,
        }
    }
    Ok(tokens)
}

pub fn payloads(
    bytes: &[u8],
) -> Result<impl Iterator<Item = wasmparser::Result<Payload<'_>>>, Box<dyn Error>> {
    if !Parser::is_core_wasm(bytes) {
        return Err("not a WebAssembly module".into());
    }
    Ok(Parser::new(0).parse_all(bytes))
}

/// What wasmparser needs to know to count an operator's operands.
#[derive(Default)]
pub struct Module {
    types: Vec<SubType>,
    /// The type of each function, and of each tag.
    functions: Vec<u32>,
    tags: Vec<u32>,
    /// The function whose body comes next.
    next_function: usize,
    /// The open blocks, innermost last.
    blocks: Vec<(BlockType, FrameKind)>,
}

impl Module {
    /// Takes what it needs from a section before the code.
    pub fn note(&mut self, payload: Payload<'_>) -> wasmparser::Result<()> {
        match payload {
            Payload::TypeSection(groups) => {
                for group in groups {
                    self.types.extend(group?.into_types());
                }
            }
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    match import?.ty {
                        TypeRef::Func(ty) | TypeRef::FuncExact(ty) => self.functions.push(ty),
                        TypeRef::Tag(tag) => self.tags.push(tag.func_type_idx),
                        _ => {}
                    }
                }
                self.next_function = self.functions.len();
            }
            Payload::FunctionSection(types) => {
                self.functions.extend(types.into_iter().collect::<Result<Vec<_>, _>>()?);
            }
            Payload::TagSection(tags) => {
                for tag in tags {
                    self.tags.push(tag?.func_type_idx);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Appends the trees of the next function. `token` gets each operator, its number of operands
    /// and its bytes in the module; `waiting` stands for a value from before the last statement.
    pub fn read_function<'a, T: Clone>(
        &mut self,
        body: &FunctionBody<'a>,
        waiting: &T,
        token: impl Fn(Operator<'a>, usize, Range<u64>) -> T,
        tokens: &mut Vec<T>,
    ) -> Result<(), Box<dyn Error>> {
        let ty = *self.functions.get(self.next_function).ok_or("a function has no type")?;
        self.next_function += 1;
        self.blocks = vec![(BlockType::FuncType(ty), FrameKind::Block)];
        // Each token, with the number of waiting values that go before it.
        let mut code: Vec<(usize, T)> = Vec::new();
        // Where each value since the last statement starts.
        let mut values: Vec<usize> = Vec::new();
        let mut reader = body.get_operators_reader()?;
        while !reader.eof() {
            let (operator, offset) = reader.read_with_offset()?;
            // Each waiting value was made by some earlier byte of the function.
            let (operands, results) = (operator.operator_arity(self))
                .filter(|(operands, _)| *operands as usize <= body.as_bytes().len().max(1000))
                .ok_or_else(|| {
                    format!("cannot tell the operands of the operator at {offset:#x}")
                })?;
            self.track_blocks(&operator);
            let operands = operands as usize;
            let first = values.len().saturating_sub(operands);
            let start = values.get(first).copied().unwrap_or(code.len());
            code.push((0, token(operator, operands, offset..reader.original_position())));
            code[start].0 += operands.saturating_sub(values.len());
            values.truncate(if results == 1 { first } else { 0 });
            values.extend((results == 1).then_some(start));
        }
        for (count, token) in code {
            tokens.extend(repeat_n(waiting, count).cloned());
            tokens.push(token);
        }
        Ok(())
    }

    fn track_blocks(&mut self, operator: &Operator<'_>) {
        match operator {
            Operator::Loop { blockty } => self.blocks.push((*blockty, FrameKind::Loop)),
            Operator::Block { blockty } | Operator::If { blockty } | Operator::Try { blockty } => {
                self.blocks.push((*blockty, FrameKind::Block));
            }
            Operator::TryTable { try_table } => self.blocks.push((try_table.ty, FrameKind::Block)),
            Operator::End | Operator::Delegate { .. } => drop(self.blocks.pop()),
            _ => {}
        }
    }
}

impl ModuleArity for Module {
    fn sub_type_at(&self, index: u32) -> Option<&SubType> {
        self.types.get(index as usize)
    }

    fn tag_type_arity(&self, tag: u32) -> Option<(u32, u32)> {
        self.sub_type_arity(self.sub_type_at(*self.tags.get(tag as usize)?)?)
    }

    fn type_index_of_function(&self, function: u32) -> Option<u32> {
        self.functions.get(function as usize).copied()
    }

    fn func_type_of_cont_type(&self, continuation: &ContType) -> Option<&FuncType> {
        match &self.sub_type_at(continuation.0.as_module_index()?)?.composite_type.inner {
            CompositeInnerType::Func(function) => Some(function),
            _ => None,
        }
    }

    fn sub_type_of_ref_type(&self, reference: &RefType) -> Option<&SubType> {
        self.sub_type_at(reference.type_index()?.as_module_index()?)
    }

    fn control_stack_height(&self) -> u32 {
        self.blocks.len() as u32
    }

    fn label_block(&self, depth: u32) -> Option<(BlockType, FrameKind)> {
        self.blocks.iter().rev().nth(depth as usize).copied()
    }
}
