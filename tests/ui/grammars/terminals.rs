use rte_runtime::rte;

macro_rules! pairs {
    ([$($high:tt)*] $lows:tt) => { pairs!(@ $($high $lows)*); };
    (@ $($high:tt [$($low:tt)*])*) => {
        rte! {
            alphabet (u8, u8) { Pair = (high, low) }
            grammar Many = ($($(Pair[$high, $low],)*)*);
        }
    };
}

pairs!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21]);

fn main() {}
