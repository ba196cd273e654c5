macro_rules! doubled {
    ([] $($pattern:tt)*) => {
        rte_runtime::rte! {
            alphabet u8 { Z/0 = 0, A/9 = 1, B/9 = 2, C/9 = 3, D/9 = 4, E/9 = 5, F/9 = 6, G/9 = 7 }
            let large = $($pattern)*;
        }
    };
    ([$first:tt $($rest:tt)*] $($pattern:tt)*) => {
        doubled! { [$($rest)*] $($pattern)* | $($pattern)* }
    };
}

doubled! { [1 2 3 4 5 6 7 8 9 10 11 12 13 14] contains(Z) }

fn main() {}
