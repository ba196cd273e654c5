//! A value of any of Rust's integer types, from `i128::MIN` to `u128::MAX`.

use std::fmt;

/// The variants are in ascending order, so the derived order is that of the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Integer {
    Signed(i128),
    /// Only for values above `i128::MAX`.
    Huge(u128),
}

impl Integer {
    pub const MIN: Self = Self::Signed(i128::MIN);
    pub const MAX: Self = Self::Huge(u128::MAX);

    pub fn unsigned(value: u128) -> Self {
        i128::try_from(value).map_or(Self::Huge(value), Self::Signed)
    }

    /// Decimal digits, with any `-` before them.
    pub fn parse(digits: &str) -> Option<Self> {
        digits.parse().map(Self::Signed).or_else(|_| digits.parse().map(Self::Huge)).ok()
    }

    /// The least and the greatest value of the primitive type `name`, if those are the same on
    /// every target.
    pub fn bounds(name: &str) -> Option<(Self, Self)> {
        let (sign, bits) = name.split_at_checked(1)?;
        let bits: u32 = bits.parse().ok().filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
        let spare = 128 - bits;
        match sign {
            "u" => Some((Self::Signed(0), Self::unsigned(u128::MAX >> spare))),
            "i" => Some((Self::Signed(i128::MIN >> spare), Self::Signed(i128::MAX >> spare))),
            _ => None,
        }
    }

    pub fn successor(self) -> Option<Self> {
        match self {
            Self::Signed(i128::MAX) => Some(Self::Huge(1 << 127)),
            Self::Signed(value) => Some(Self::Signed(value + 1)),
            Self::Huge(value) => value.checked_add(1).map(Self::Huge),
        }
    }

    pub fn predecessor(self) -> Option<Self> {
        match self {
            Self::Signed(value) => value.checked_sub(1).map(Self::Signed),
            Self::Huge(value) => Some(Self::unsigned(value - 1)),
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signed(value) => value.fmt(f),
            Self::Huge(value) => value.fmt(f),
        }
    }
}
