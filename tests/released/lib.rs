//! What users have written against released versions. It must keep working, so add to this package,
//! and never change or remove what is here.
//!
//! | file | what it guards |
//! |---|---|
//! | this one | firmware, which builds with any of the runtime's features or none |
//! | `programs/` | the manual's examples, the syntax and attributes, every call, and the public types |
//! | `command_lines.rs` | every command and flag, on the files in `files/` |
//!
//! The manual promises that these do not compile:
//!
//! ```compile_fail
//! rte_runtime::rte! {
//!     alphabet char { Z/0 = 'z', S/1 = 's' }
//!
//!     let even = Z | S(S(even));
//!     // error: assertion failed: `S(S(Z))` fits the first pattern but not the second
//!     assert subset(even, Z);
//! }
//! ```
//!
//! ```compile_fail
//! rte_runtime::rte! {
//!     alphabet u8 { A/0 = b'a', B/0 = b'b', List/{usize::from(*n)} = n }
//!
//!     // error: the children of `List` are not deterministic: at the start, `A` fits two positions
//!     #[deterministic]
//!     matcher EndsWithA = List((A | B)*, A);
//! }
//! ```

#![no_std]

use rte_runtime::{Error, Fixed, ParseError, Runner, Workspace, rte};

rte! {
    alphabet u8 { Digit/0 = d @ b'0'..=b'9', Neg/1 = b'-', Add/2 = b'+' }

    pub matcher Sum = Add(_, Digit);
    pub matcher Twice = Neg(Neg(operand @ _));
    pub matcher Double = Add(x @ _, y @ _) if x == y;

    pub selector Value {
        number -> i32 {
            Digit[d] => (d - b'0').into(),
            #[cost(1)] Neg(a @ number) => -a,
            #[cost(1)] Add(a @ number, b @ number) => a + b,
        }
    }

    #[deterministic]
    pub grammar Infix(postfix: &mut impl FnMut(u8)) {
        sum -> () { (sum, Add, digit) => postfix(b'+'), digit => () }
        digit -> () { Digit[d] => postfix(*d) }
    }
}

pub static RUNNER: Runner<Sum, 8> = Sum::runner();
pub static MATCHES: Workspace<Twice, Fixed<16>> = Workspace::fixed();
pub static COVERS: Workspace<Value, Fixed<16>> = Workspace::fixed();

pub fn streamed(tokens: &[u8]) -> Result<Option<Sum>, Error> {
    let mut runner = Sum::runner::<8>();
    tokens.iter().try_for_each(|token| runner.push(token).map(drop))?;
    runner.finish()
}

pub fn first_operand(tokens: &[u8]) -> Option<u8> {
    let mut workspace = Workspace::<Twice, Fixed<16>>::fixed();
    let found = Twice::find_iter_in(tokens, &mut workspace).next()?.ok()?;
    Some(*found.captures().operand.root())
}

pub fn value(tokens: &[u8]) -> Result<i32, Error> {
    Value::select_in(tokens, &mut Workspace::<Value, Fixed<16>>::fixed())
}

pub fn last_of_postfix(text: &[u8]) -> Result<u8, ParseError> {
    let mut last = 0;
    Infix::parse_fixed::<4>(text, &mut |token| last = token)?;
    Ok(last)
}

#[cfg(feature = "alloc")]
pub fn fault(tokens: &[u8]) -> Option<usize> {
    Some(Sum::explain(tokens).ok()??.position())
}

#[cfg(feature = "defmt")]
pub fn loggable(error: Error) -> (impl defmt::Format, impl defmt::Format) {
    (error, error.kind())
}

#[test]
fn fixed_memory_gives_the_answers() {
    assert_eq!(streamed(b"12+"), Ok(Some(Sum)));
    assert_eq!(first_operand(b"7--"), Some(b'7'));
    assert_eq!(value(b"72-+"), Ok(5));
    assert_eq!(last_of_postfix(b"1+2"), Ok(b'+'));
}

#[test]
fn the_plain_calls_need_no_feature() {
    assert_eq!(Sum::is_match(b"12+"), Ok(true));
    assert_eq!(Sum::count(b"12+3+"), Ok(2));
    assert_eq!(Double::classify(b"1-1-+"), Ok(Some(Double)));
    assert_eq!(Twice::find_iter(b"7---").flatten().count(), 2);
    assert_eq!((Value::select(b"7-"), Value::cost(b"7-")), (Ok(-7), Ok(Some(1))));
    assert_eq!(Value::cover(b"7-").map(Iterator::count), Ok(2));
    assert_eq!(Infix::is_match(b"1+"), Ok(false));
    assert_eq!(Infix::parse(b"1+2", &mut |_| ()), Ok(()));
    #[cfg(feature = "alloc")]
    assert_eq!(fault(b"12-+"), Some(2));
}
