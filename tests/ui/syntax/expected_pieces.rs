macro_rules! with_fragment {
    ($sum:expr) => {
        rte_runtime::rte! {
            alphabet u8 { Num/0 = n @ 0..=9, Neg/1 = 10 }

            matcher Capture = Neg(1 @ Num);
            matcher Payload = Num[n n];
            matcher Rules { 1 = Num; }
            matcher $sum = Num;
            selector NoRules { value -> () }

            #[deterministic]
            assert empty(!_);

            #[error(u8)]
            matcher Fails = Num;
        }
    };
}

with_fragment!(one());

fn main() {}
