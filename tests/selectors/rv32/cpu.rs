//! Two ways to run a program: by evaluating its trees, and by interpreting its assembly as printed.

use std::collections::BTreeMap;

use rte_testing::naive::Random;

use crate::example::ir::{Op, Width, apply};

const FRAME: i32 = 0x7000_0000;

/// All that a program can change, and what its variables held after each change.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    variables: [i32; 8],
    memory: BTreeMap<i32, u8>,
    history: Vec<[i32; 8]>,
}

impl State {
    pub fn new(random: &mut Random) -> Self {
        let variables = [(); 8].map(|()| random.bits() as i32 >> random.below(32));
        Self { variables, memory: BTreeMap::new(), history: vec![variables] }
    }

    fn assign(&mut self, variable: usize, value: i32) {
        if std::mem::replace(&mut self.variables[variable], value) != value {
            self.history.push(self.variables);
        }
    }

    /// Memory that was never written holds noise.
    fn load(&self, address: i32, bytes: i32, is_signed: bool) -> i32 {
        let byte =
            |at: i32| self.memory.get(&at).copied().unwrap_or(Random::new(at as u64).bits() as u8);
        let word = i32::from_le_bytes([0, 1, 2, 3].map(|at| byte(address.wrapping_add(at))));
        let spare = 32 - 8 * bytes;
        if is_signed { word << spare >> spare } else { ((word as u32) << spare >> spare) as i32 }
    }

    fn store(&mut self, address: i32, bytes: i32, value: i32) {
        self.memory.extend((0..bytes).map(|at| address.wrapping_add(at)).zip(value.to_le_bytes()));
    }

    /// All jumps go forwards.
    pub fn evaluate(mut self, program: &[Op]) -> Self {
        let bytes = |width| match width {
            Width::I8 | Width::U8 => 1,
            Width::I16 | Width::U16 => 2,
            Width::I32 => 4,
        };
        let (mut stack, mut rest) = (Vec::new(), program.iter());
        while let Some(&op) = rest.next() {
            let mut pop = || stack.pop().unwrap();
            let mut jump = |label| rest.find(|op| **op == Op::Label(label)).is_some();
            let value = match op {
                Op::Const(value) => value,
                Op::Var(variable) => self.variables[usize::from(variable)],
                Op::Frame => FRAME,
                Op::Neg | Op::Not => apply(op, 0, pop()),
                Op::Load(width) => {
                    self.load(pop(), bytes(width), !matches!(width, Width::U8 | Width::U16))
                }
                Op::Store(_) | Op::Assign(_) | Op::BranchIf(_) | Op::Jump(_) => {
                    match op {
                        Op::Store(width) => {
                            let value = pop();
                            self.store(pop(), bytes(width), value);
                        }
                        Op::Assign(variable) => self.assign(variable.into(), pop()),
                        Op::BranchIf(label) => assert!(pop() == 0 || jump(label)),
                        _ => assert!(matches!(op, Op::Jump(label) if jump(label))),
                    }
                    continue;
                }
                Op::Label(_) | Op::Seq => continue,
                _ => {
                    let right = pop();
                    apply(op, pop(), right)
                }
            };
            stack.push(value);
        }
        self
    }

    /// It panics on what an assembler would refuse, and on reading a temporary that was never set.
    pub fn execute(mut self, assembly: &str) -> Self {
        let (mut temporaries, mut lines) = (BTreeMap::new(), assembly.lines());
        while let Some(line) = lines.next() {
            let words: Vec<&str> =
                line.split([' ', ',', '(', ')']).filter(|word| !word.is_empty()).collect();
            let variable = |name: &str| name.strip_prefix('a').map(|digit| digit.parse().unwrap());
            let read = |name: &str| match name {
                "zero" => 0,
                "sp" => FRAME,
                _ => {
                    variable(name).map_or_else(|| temporaries[name], |at: usize| self.variables[at])
                }
            };
            let within = |text: &str, range: std::ops::Range<i32>| {
                text.parse().ok().filter(|value| range.contains(value)).expect(line)
            };
            let address = |offset, base| read(base).wrapping_add(within(offset, -2048..2048));
            let bytes = |name: &str| 1 << "bhw".find(&name[1..2]).unwrap();
            let mut jump = |label| lines.any(|line| line.strip_suffix(':') == Some(label));
            let value = match words[..] {
                ["lui", _, upper] => within(upper, 0..1 << 20) << 12,
                [name @ ("lb" | "lbu" | "lh" | "lhu" | "lw"), _, offset, base] => {
                    self.load(address(offset, base), bytes(name), !name.ends_with('u'))
                }
                [name @ ("sb" | "sh" | "sw"), from, offset, base] => {
                    self.store(address(offset, base), bytes(name), read(from));
                    continue;
                }
                ["jal", "zero", label] => {
                    assert!(jump(label));
                    continue;
                }
                [name, a, b, label] if name.starts_with('b') => {
                    assert!(!is_taken(name, read(a), read(b)) || jump(label));
                    continue;
                }
                [name @ ("slli" | "srli" | "srai"), _, a, amount] => {
                    compute(&name[..3], read(a), within(amount, 0..32))
                }
                [name @ ("addi" | "andi" | "ori" | "xori" | "slti" | "sltiu"), _, a, k] => {
                    compute(&name.replace('i', ""), read(a), within(k, -2048..2048))
                }
                [name, _, a, b] => compute(name, read(a), read(b)),
                [label] if label.ends_with(':') => continue,
                _ => panic!("`{line}` is not an instruction"),
            };
            match variable(words[1]) {
                Some(at) => self.assign(at, value),
                None => drop(temporaries.insert(words[1], value)),
            }
        }
        self
    }
}

fn is_taken(branch: &str, a: i32, b: i32) -> bool {
    match branch {
        "beq" => a == b,
        "bne" => a != b,
        "blt" => a < b,
        "bge" => a >= b,
        "bltu" => (a as u32) < b as u32,
        "bgeu" => a as u32 >= b as u32,
        _ => panic!("`{branch}` is not a branch"),
    }
}

/// In 128 bits, where nothing overflows.
fn compute(name: &str, a: i32, b: i32) -> i32 {
    let (unsigned_a, unsigned_b) = (i128::from(a as u32), i128::from(b as u32));
    let (a, b) = (i128::from(a), i128::from(b));
    (match name {
        "add" => a + b,
        "sub" => a - b,
        "and" => a & b,
        "or" => a | b,
        "xor" => a ^ b,
        "sll" => a << (b & 31),
        "srl" => unsigned_a >> (b & 31),
        "sra" => a >> (b & 31),
        "slt" => (a < b).into(),
        "sltu" => (unsigned_a < unsigned_b).into(),
        "mul" => a * b,
        "mulh" => (a * b) >> 32,
        "mulhu" => (unsigned_a * unsigned_b) >> 32,
        "div" => a.checked_div(b).unwrap_or(-1),
        "divu" => unsigned_a.checked_div(unsigned_b).unwrap_or(-1),
        "rem" => a.checked_rem(b).unwrap_or(a),
        "remu" => unsigned_a.checked_rem(unsigned_b).unwrap_or(a),
        _ => panic!("`{name}` is not an operation"),
    }) as i32
}

/// What the rules say that instructions cost.
pub fn cost(assembly: &str) -> u64 {
    let cost = |line: &str| match line.trim().get(..3) {
        _ if line.ends_with(':') => 0,
        Some("mul") => 4,
        Some("div" | "rem") => 20,
        _ => 1,
    };
    assembly.lines().map(cost).sum()
}
