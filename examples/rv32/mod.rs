//! A back end for RV32IM.

pub mod asm;
pub mod function;
pub mod ir;
pub mod select;
