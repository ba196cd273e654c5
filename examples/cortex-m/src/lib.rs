//! What the firmware and the probes share.

#![no_std]

pub mod host;
pub mod probe;
