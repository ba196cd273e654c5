//! Runs the rules over a function, and removes what they leave unused.

use std::collections::HashSet;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Function, Inst};
use rte_runtime::{Error, Workspace};

use crate::editor::Editor;
use crate::rules::Simplify;

/// Gives the name of each rule that fired.
pub fn simplify(func: &mut Function) -> Result<Vec<&'static str>, Error> {
    let mut fired = Vec::new();
    // A replacement equals what it replaces, so what the workspace knows of a value stays true.
    let mut workspace = Workspace::new();
    let mut f = Editor(FuncCursor::new(func));
    while f.0.next_block().is_some() {
        let mut done = f.0.position();
        while let Some(inst) = f.0.next_inst() {
            if let &[value] = f.0.func.dfg.inst_results(inst)
                && let ty = f.ty(value)
                && let Some((rule, simpler)) = Simplify::at_in(&mut f, value, &mut workspace, ty)?
            {
                fired.push(rule);
                f.0.func.dfg.clear_results(inst);
                f.0.func.dfg.change_to_alias(value, simpler);
                f.0.remove_inst();
                // The rule's own instructions are simplified next.
                f.0.set_position(done);
            }
            done = f.0.position();
        }
    }
    func.dfg.resolve_all_aliases();
    Ok(fired)
}

/// Removes the instructions that no effect depends on.
pub fn remove_unused(func: &mut Function) {
    let has_effect = |inst: &Inst| {
        let opcode = func.dfg.insts[*inst].opcode();
        let touches_memory = opcode.can_load() || opcode.can_store() || opcode.is_call();
        touches_memory || opcode.can_trap() || opcode.is_terminator() || opcode.other_side_effects()
    };
    let all = instructions(func);
    let mut pending: Vec<Inst> = all.iter().copied().filter(has_effect).collect();
    let mut used = HashSet::new();
    while let Some(inst) = pending.pop() {
        if used.insert(inst) {
            pending
                .extend(func.dfg.inst_values(inst).filter_map(|it| func.dfg.value_def(it).inst()));
        }
    }
    for inst in all.into_iter().filter(|inst| !used.contains(inst)) {
        func.layout.remove_inst(inst);
    }
}

pub fn instructions(func: &Function) -> Vec<Inst> {
    func.layout.blocks().flat_map(|block| func.layout.block_insts(block)).collect()
}
