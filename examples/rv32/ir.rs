//! The operators that the back end compiles. All values have 32 bits.

/// How much memory an access moves. A store ignores whether it is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    I8,
    U8,
    I16,
    U16,
    I32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(i32),
    /// One of the variables 0 to 7, which live in `a0` to `a7`.
    Var(u8),
    /// The address of the stack frame.
    Frame,
    Neg,
    Not,
    Add,
    Sub,
    Mul,
    /// The upper half of the signed product.
    MulHigh,
    MulHighU,
    Div,
    DivU,
    Rem,
    RemU,
    And,
    Or,
    Xor,
    Shl,
    /// Shifts zeros in.
    Shr,
    /// Shifts the sign in.
    Sar,
    /// The comparisons give 1 or 0.
    Eq,
    Ne,
    Lt,
    LtU,
    Ge,
    GeU,
    Load(Width),
    /// Its children are the address and the value.
    Store(Width),
    Assign(u8),
    /// Goes to a label unless its child is 0.
    BranchIf(u16),
    Jump(u16),
    Label(u16),
    /// One statement after another.
    Seq,
}

impl Op {
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Const(_) | Var(_) | Frame | Jump(_) | Label(_) => 0,
            Neg | Not | Load(_) | Assign(_) | BranchIf(_) => 1,
            _ => 2,
        }
    }
}

/// What a unary or binary operator gives. Division by 0 and shifts by 32 or more are as in RISC-V.
/// Any other symbol gives `b`.
pub fn apply(op: Op, a: i32, b: i32) -> i32 {
    let (left, right) = (a.cast_unsigned(), b.cast_unsigned());
    match op {
        Op::Neg => b.wrapping_neg(),
        Op::Not => !b,
        Op::Add => a.wrapping_add(b),
        Op::Sub => a.wrapping_sub(b),
        Op::Mul => a.wrapping_mul(b),
        Op::MulHigh => ((i64::from(a) * i64::from(b)) >> 32) as i32,
        Op::MulHighU => ((u64::from(left) * u64::from(right)) >> 32) as i32,
        Op::Div if b == 0 => -1,
        Op::Div => a.wrapping_div(b),
        Op::DivU => left.checked_div(right).map_or(-1, u32::cast_signed),
        Op::Rem if b == 0 => a,
        Op::Rem => a.wrapping_rem(b),
        Op::RemU => left.checked_rem(right).map_or(a, u32::cast_signed),
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::Shl => a.wrapping_shl(right),
        Op::Shr => left.wrapping_shr(right).cast_signed(),
        Op::Sar => a.wrapping_shr(right),
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Lt => (a < b).into(),
        Op::LtU => (left < right).into(),
        Op::Ge => (a >= b).into(),
        Op::GeU => (left >= right).into(),
        _ => b,
    }
}
