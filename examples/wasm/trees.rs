//! Reads the function bodies of a module as expression trees in postfix order.
//!
//! WebAssembly is nearly that already. But a value may wait on the stack while a statement runs,
//! and a call may leave several. Such a value is a tree of its own here, and a `Nop` stands for it
//! where it is used.

use std::error::Error;
use std::iter::repeat_n;

use wasmparser::{
    BlockType, CompositeInnerType, ContType, FrameKind, FuncType, FunctionBody, ModuleArity,
    Operator, Parser, Payload, RefType, SubType, TypeRef,
};

/// An operator and its number of operands.
pub type Token<'a> = (Operator<'a>, usize);

/// The trees of all functions, in a row.
pub fn read(bytes: &[u8]) -> Result<Vec<Token<'_>>, Box<dyn Error>> {
    if !Parser::is_core_wasm(bytes) {
        return Err("not a WebAssembly module".into());
    }
    let (mut module, mut tokens, mut next_function) = (Module::default(), Vec::new(), 0);
    for payload in Parser::new(0).parse_all(bytes) {
        match payload? {
            Payload::TypeSection(groups) => {
                for group in groups {
                    module.types.extend(group?.into_types());
                }
            }
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    match import?.ty {
                        TypeRef::Func(ty) | TypeRef::FuncExact(ty) => module.functions.push(ty),
                        TypeRef::Tag(tag) => module.tags.push(tag.func_type_idx),
                        _ => {}
                    }
                }
                next_function = module.functions.len();
            }
            Payload::FunctionSection(types) => {
                module.functions.extend(types.into_iter().collect::<Result<Vec<_>, _>>()?);
            }
            Payload::TagSection(tags) => {
                for tag in tags {
                    module.tags.push(tag?.func_type_idx);
                }
            }
            Payload::CodeSectionEntry(body) => {
                let ty = *module.functions.get(next_function).ok_or("a function has no type")?;
                module.blocks = vec![(BlockType::FuncType(ty), FrameKind::Block)];
                module.read_function(&body, &mut tokens)?;
                next_function += 1;
            }
            _ => {}
        }
    }
    Ok(tokens)
}

/// What wasmparser needs to know to count an operator's operands.
#[derive(Default)]
struct Module {
    types: Vec<SubType>,
    /// The type of each function, and of each tag.
    functions: Vec<u32>,
    tags: Vec<u32>,
    /// The open blocks, innermost last.
    blocks: Vec<(BlockType, FrameKind)>,
}

impl Module {
    fn read_function<'a>(
        &mut self,
        body: &FunctionBody<'a>,
        tokens: &mut Vec<Token<'a>>,
    ) -> Result<(), Box<dyn Error>> {
        // Each token, with the number of `Nop`s that go before it.
        let mut code: Vec<(usize, Token<'a>)> = Vec::new();
        // Where each value since the last statement starts.
        let mut values: Vec<usize> = Vec::new();
        for operator in body.get_operators_reader()?.into_iter_with_offsets() {
            let (operator, offset) = operator?;
            // Each `Nop` stands for a value that some earlier byte of the function made.
            let (operands, results) = (operator.operator_arity(self))
                .filter(|(operands, _)| *operands as usize <= body.as_bytes().len().max(1000))
                .ok_or_else(|| {
                    format!("cannot tell the operands of the operator at {offset:#x}")
                })?;
            self.track_blocks(&operator);
            let (operands, at) = (operands as usize, code.len());
            code.push((0, (operator, operands)));
            let first = values.len().saturating_sub(operands);
            let start = values.get(first).copied().unwrap_or(at);
            code[start].0 += operands.saturating_sub(values.len());
            values.truncate(if results == 1 { first } else { 0 });
            values.extend((results == 1).then_some(start));
        }
        for (nops, token) in code {
            tokens.extend(repeat_n((Operator::Nop, 0), nops).chain([token]));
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
