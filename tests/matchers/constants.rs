//! Named constants in payload tests, below and above the limit of opaque tests.

use rte_runtime::rte;

#[derive(Clone, Copy)]
struct Call {
    callee: u8,
}

#[derive(Clone, Copy)]
enum Op {
    Call(Call),
    Trap { code: u8 },
}

mod other {
    pub const C0: u8 = 200;
}

macro_rules! with_constants {
    ($($name:ident = $value:literal)*) => {
        $(const $name: u8 = $value;)*

        rte! {
            alphabet Op { Call/0 = Op::Call(Call { callee }), Trap/0 }

            #[overlapping]
            matcher Many {
                $($name = Call[$name] | Trap[code: $name];)*
                Either = Call[C1 | C2] | Trap[code: C1 | C2];
                Elsewhere = Call[other::C0] | Trap[code: other::C0];
                Low = Call[0..=7] | Trap[code: 0..=7];
                Mixed = Call[C3 | 100] | Trap[code: C3 | 100];
            }
        }

        fn by_hand(value: u8) -> Vec<Many> {
            let tests = [
                $((Many::$name, value == $name),)*
                (Many::Either, matches!(value, C1 | C2)),
                (Many::Elsewhere, value == other::C0),
                (Many::Low, value <= 7),
                (Many::Mixed, matches!(value, C3 | 100)),
            ];
            tests.into_iter().filter_map(|(rule, passes)| passes.then_some(rule)).collect()
        }
    };
}

with_constants! {
    C0 = 0 C1 = 3 C2 = 6 C3 = 9 C4 = 12 C5 = 15 C6 = 18 C7 = 21 C8 = 24 C9 = 27 C10 = 30 C11 = 33
    C12 = 36 C13 = 39 C14 = 42 C15 = 45 C16 = 48 C17 = 51 C18 = 54 C19 = 57
}

#[test]
fn many_constants_overlap_literals_as_in_match() {
    for value in 0..=u8::MAX {
        for token in [Op::Call(Call { callee: value }), Op::Trap { code: value }] {
            let rules: Vec<_> =
                Many::find_iter(&[token]).map(|found| found.unwrap().rule()).collect();
            assert_eq!(rules, by_hand(value), "{value}");
        }
    }
}

#[test]
fn a_few_constants_may_be_equal() {
    const FP: u8 = 8;
    const S0: u8 = 8;
    rte! {
        alphabet u8 { Reg/0 = number }
        #[overlapping]
        matcher Role { Frame = Reg[FP]; Saved = Reg[S0]; }
    }
    assert_eq!(Role::find_iter(&[8, 9]).count(), 2);
}
