//! RV32IM instructions, a buffer of them, and a register allocator.

use std::fmt;

use super::ir::Width;

/// One of the machine's 32 registers or, above those, a temporary that has yet to get one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u32);

impl Reg {
    pub const ZERO: Self = Self(0);
    pub const SP: Self = Self(2);

    pub fn of_variable(variable: u8) -> Self {
        Self(10 + u32::from(variable))
    }

    /// Its number among the temporaries.
    fn temporary(self) -> Option<usize> {
        (self.0 as usize).checked_sub(32)
    }
}

/// `t0` to `t6` and `s2` to `s11`, one bit each.
const TEMPORARIES: u32 = 0xFFFC_00E0;

/// A base and an offset of 12 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addr(pub Reg, pub i32);

/// An instruction that computes a value, before it is known which register that goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Regs(&'static str, Reg, Reg),
    Imm(&'static str, Reg, i32),
    /// `lui`, of the upper 20 bits.
    Upper(i32),
    Load(Width, Addr),
}

/// A conditional branch without its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test(pub &'static str, pub Reg, pub Reg);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Set(Reg, Value),
    Store(Width, Reg, Addr),
    Branch(Test, u16),
    Jump(u16),
    Label(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Tree(rte_runtime::Error),
    /// This back end does not spill.
    OutOfRegisters,
}

impl From<rte_runtime::Error> for Fault {
    fn from(error: rte_runtime::Error) -> Self {
        Self::Tree(error)
    }
}

impl Instruction {
    fn reads(&mut self) -> impl Iterator<Item = &mut Reg> {
        let read = match self {
            Self::Set(_, Value::Regs(_, a, b))
            | Self::Store(_, a, Addr(b, _))
            | Self::Branch(Test(_, a, b), _) => [Some(a), Some(b)],
            Self::Set(_, Value::Imm(_, a, _) | Value::Load(_, Addr(a, _))) => [Some(a), None],
            _ => [None, None],
        };
        read.into_iter().flatten()
    }
}

/// Each temporary is set once, and may be read any number of times before the next label.
#[derive(Default)]
pub struct Asm {
    pub code: Vec<Instruction>,
    temporaries: u32,
}

/// The part of `constant` that a 12-bit immediate adds to a `lui`.
pub fn low(constant: i32) -> i32 {
    constant << 20 >> 20
}

impl Asm {
    pub fn emit(&mut self, instruction: Instruction) {
        self.code.push(instruction);
    }

    /// Starts afresh, in the same memory.
    pub fn clear(&mut self) {
        self.code.clear();
        self.temporaries = 0;
    }

    /// Computes `value` into a new temporary.
    pub fn temporary(&mut self, value: Value) -> Reg {
        let target = Reg(32 + self.temporaries);
        self.temporaries += 1;
        self.emit(Instruction::Set(target, value));
        target
    }

    /// Loads all of `constant` but its [`low`] part.
    pub fn upper(&mut self, constant: i32) -> Reg {
        self.temporary(Value::Upper(constant.wrapping_sub(low(constant))))
    }

    /// Any constant, in one instruction or two.
    pub fn constant(&mut self, constant: i32) -> Value {
        let base = if low(constant) == constant { Reg::ZERO } else { self.upper(constant) };
        Value::Imm("addi", base, low(constant))
    }

    /// `a` times `factor`, which is positive, by a shift for each of its bits and additions.
    pub fn times(&mut self, a: Reg, factor: i32) -> Value {
        let lowest = factor.trailing_zeros().cast_signed();
        let rest = factor & (factor - 1);
        if rest == 0 {
            return Value::Imm("slli", a, lowest);
        }
        let part = self.times(a, rest);
        let high = self.temporary(part);
        let low = if lowest == 0 { a } else { self.temporary(Value::Imm("slli", a, lowest)) };
        Value::Regs("add", high, low)
    }

    /// Gives each temporary a register, which is free again once it has been read for the last time.
    pub fn allocate(&mut self) -> Result<(), Fault> {
        let mut last_reads = vec![0; self.temporaries as usize];
        for (at, instruction) in self.code.iter_mut().enumerate() {
            instruction
                .reads()
                .filter_map(|reg| reg.temporary())
                .for_each(|it| last_reads[it] = at);
        }
        let mut registers = vec![Reg::ZERO; last_reads.len()];
        let mut free = TEMPORARIES;
        for (at, instruction) in self.code.iter_mut().enumerate() {
            for reg in instruction.reads() {
                let Some(temporary) = reg.temporary() else { continue };
                *reg = registers[temporary];
                free |= u32::from(last_reads[temporary] == at) << reg.0;
            }
            if let Instruction::Set(target, _) = instruction
                && let Some(temporary) = target.temporary()
            {
                if free == 0 {
                    return Err(Fault::OutOfRegisters);
                }
                *target = Reg(free.trailing_zeros());
                registers[temporary] = *target;
                free &= !(1 << target.0);
            }
        }
        Ok(())
    }
}

impl fmt::Display for Reg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => write!(f, "zero"),
            2 => write!(f, "sp"),
            number @ 5..=7 => write!(f, "t{}", number - 5),
            number @ 10..=17 => write!(f, "a{}", number - 10),
            number @ 18..=27 => write!(f, "s{}", number - 16),
            number @ 28..=31 => write!(f, "t{}", number - 25),
            number => write!(f, "x{number}"),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = |width: Width| match width {
            Width::I8 => "b",
            Width::U8 => "bu",
            Width::I16 => "h",
            Width::U16 => "hu",
            Width::I32 => "w",
        };
        match *self {
            Self::Set(to, Value::Regs(name, a, b)) => write!(f, "    {name} {to}, {a}, {b}"),
            Self::Set(to, Value::Imm(name, a, k)) => write!(f, "    {name} {to}, {a}, {k}"),
            Self::Set(to, Value::Upper(k)) => {
                write!(f, "    lui {to}, {}", k.cast_unsigned() >> 12)
            }
            Self::Set(to, Value::Load(width, Addr(base, offset))) => {
                write!(f, "    l{} {to}, {offset}({base})", suffix(width))
            }
            Self::Store(width, from, Addr(base, offset)) => {
                write!(f, "    s{} {from}, {offset}({base})", &suffix(width)[..1])
            }
            Self::Branch(Test(name, a, b), label) => write!(f, "    {name} {a}, {b}, .L{label}"),
            Self::Jump(label) => write!(f, "    jal zero, .L{label}"),
            Self::Label(label) => write!(f, ".L{label}:"),
        }
    }
}

impl fmt::Display for Asm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.iter().try_for_each(|instruction| writeln!(f, "{instruction}"))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree(error) => error.fmt(f),
            Self::OutOfRegisters => {
                f.write_str("an expression needs more registers than there are")
            }
        }
    }
}

impl std::error::Error for Fault {}
