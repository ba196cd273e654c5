// Each of these 34 × 34 rules has 64 shapes.
macro_rules! rules {
    ([$($high:literal)*] $lows:tt) => { rules!($($high $lows)*); };
    ($($high:literal [$($low:literal)*])*) => {
        rte_runtime::rte! {
            alphabet u8 { Num/0 = n @ ..200, Add/2 = 200 }

            #[engine(nfa)]
            selector Many {
                a -> () {
                    Num => (),
                    $($(Add(
                        Add(Add(a | b, a | b), Add(a | b, a | b)),
                        Add(Add(a | b, a | b), Add(Num[$high], Num[$low])),
                    ) => (),)*)*
                }
                b -> () { Num => () }
            }
        }
    };
}

macro_rules! square {
    ($numbers:tt) => { rules!($numbers $numbers); };
}

square!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33]);

fn main() {}
