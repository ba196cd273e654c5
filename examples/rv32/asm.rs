//! RV32IM instructions, and a buffer of them that hands out temporary registers.

use std::fmt;

use super::ir::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u8);

impl Reg {
    pub const ZERO: Self = Self(0);
    pub const SP: Self = Self(2);

    pub fn of_variable(variable: u8) -> Self {
        Self(10 + variable)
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

/// Each temporary holds the value of one node, and is free again once that has been read.
#[derive(Default)]
pub struct Asm {
    pub code: Vec<Instruction>,
    busy: u32,
}

/// The part of `constant` that a 12-bit immediate adds to a `lui`.
pub fn low(constant: i32) -> i32 {
    constant << 20 >> 20
}

impl Asm {
    pub fn emit(&mut self, instruction: Instruction) {
        let read = match instruction {
            Instruction::Set(_, Value::Regs(_, a, b))
            | Instruction::Store(_, a, Addr(b, _))
            | Instruction::Branch(Test(_, a, b), _) => 1 << a.0 | 1 << b.0,
            Instruction::Set(_, Value::Imm(_, a, _) | Value::Load(_, Addr(a, _))) => 1 << a.0,
            _ => 0,
        };
        self.busy &= !read;
        self.code.push(instruction);
    }

    /// Computes `value` into a temporary.
    pub fn temporary(&mut self, value: Value) -> Result<Reg, Fault> {
        let free = TEMPORARIES & !self.busy;
        if free == 0 {
            return Err(Fault::OutOfRegisters);
        }
        let target = Reg(free.trailing_zeros() as u8);
        self.emit(Instruction::Set(target, value));
        self.busy |= 1 << target.0;
        Ok(target)
    }

    /// Loads all of `constant` but its [`low`] part.
    pub fn upper(&mut self, constant: i32) -> Result<Reg, Fault> {
        self.temporary(Value::Upper(constant.wrapping_sub(low(constant))))
    }

    /// Any constant, in one instruction or two.
    pub fn constant(&mut self, constant: i32) -> Result<Value, Fault> {
        let base = if low(constant) == constant { Reg::ZERO } else { self.upper(constant)? };
        Ok(Value::Imm("addi", base, low(constant)))
    }

    /// `a` times `factor`, which is positive, by a shift for each of its bits and additions.
    pub fn times(&mut self, a: Reg, factor: i32) -> Result<Value, Fault> {
        let (lowest, rest) = (factor.trailing_zeros().cast_signed(), factor & (factor - 1));
        if rest == 0 {
            return Ok(Value::Imm("slli", a, lowest));
        }
        let (busy, part) = (self.busy, self.times(a, rest)?);
        // `a` is read again below.
        self.busy |= busy;
        let high = self.temporary(part)?;
        self.busy |= busy;
        let low = if lowest == 0 { a } else { self.temporary(Value::Imm("slli", a, lowest))? };
        Ok(Value::Regs("add", high, low))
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
