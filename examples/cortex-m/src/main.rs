//! Vets filter rules that arrive a byte at a time, one a line. It simplifies and compiles those that
//! it accepts.

#![no_std]
#![no_main]

mod rules;

use cortex_m_semihosting::debug::EXIT_SUCCESS;
use rte_cortex_m::host;
use rte_runtime::{Error, ErrorKind, Fixed, Runner, Workspace};
use rules::{Compile, Simplify, Threshold, Vet};

/// The stack of the machine that will run the rules. Vetting refuses a rule that needs more.
const DEPTH: usize = 8;
/// The tokens of the longest rule.
const LENGTH: usize = 24;

struct Rejection {
    position: usize,
    reason: &'static str,
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let reason = match error.kind() {
            ErrorKind::Empty => "empty",
            ErrorKind::MissingOperand => "missing operand",
            ErrorKind::ExtraTrees => "missing operator",
            ErrorKind::UnknownToken => "unknown byte",
            ErrorKind::StackFull => "too deep",
            _ => "malformed",
        };
        Self { position: error.position(), reason }
    }
}

/// All the memory that matching needs.
struct Memory {
    vet: Runner<Vet, DEPTH>,
    simplify: Workspace<Simplify, Fixed<{ 2 * LENGTH }>>,
    thresholds: Workspace<Threshold, Fixed<LENGTH>>,
    compile: Workspace<Compile, Fixed<LENGTH>>,
}

/// Stores a rule in `buffer`, and stops at the first byte that shows it to be wrong.
fn receive<'b>(
    bytes: impl Iterator<Item = u8>,
    vet: &mut Runner<Vet, DEPTH>,
    buffer: &'b mut [u8],
) -> Result<&'b [u8], Rejection> {
    vet.reset();
    let mut position = 0;
    for byte in bytes {
        let because = |reason| Rejection { position, reason };
        match vet.push(&byte)? {
            Some(Vet::Number | Vet::Truth) => {}
            Some(Vet::MayDivideByZero) => return Err(because("may divide by zero")),
            None => return Err(because("ill typed")),
        }
        *buffer.get_mut(position).ok_or(because("too long"))? = byte;
        position += 1;
    }
    match vet.finish()? {
        Some(Vet::Truth) => Ok(buffer.get(..position).unwrap_or_default()),
        _ => Err(Rejection { position, reason: "not a condition" }),
    }
}

fn serve(bytes: impl Iterator<Item = u8>, memory: &mut Memory) -> Result<(), Rejection> {
    let mut buffer = [0; LENGTH];
    let rule = receive(bytes, &mut memory.vet, &mut buffer)?;
    let mut shorter = [0; LENGTH];
    let len =
        Simplify::rewrite_in(rule, &mut shorter, &mut memory.simplify).map_err(Error::from)?;
    let rule = shorter.get(..len).unwrap_or_default();
    host::write("  accepted; watch");
    for found in Threshold::find_iter_in(rule, &mut memory.thresholds) {
        let captures = found?.captures();
        host::write([b' ', *captures.sensor.root(), b':', *captures.limit.root()]);
    }
    host::write("; code");
    Ok(Compile::select_in(rule, &mut memory.compile)?)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut MEMORY: Memory = Memory {
        vet: Vet::runner(),
        simplify: Workspace::fixed(),
        thresholds: Workspace::fixed(),
        compile: Workspace::fixed(),
    };

    let mut input = host::input().peekable();
    while input.peek().is_some() {
        let line = input.by_ref().take_while(|byte| *byte != b'\n');
        let mut line = line.inspect(|byte| host::write([*byte]));
        if let Err(Rejection { position, reason }) = serve(&mut line, MEMORY) {
            line.for_each(drop);
            host::write("  rejected at ");
            host::write_number(position);
            host::write(": ");
            host::write(reason);
        }
        host::write("\n");
    }
    host::exit(EXIT_SUCCESS)
}
