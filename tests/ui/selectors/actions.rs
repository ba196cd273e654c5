rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12 }

    selector Typed {
        text -> String {
            Num[n] => *n,
            Neg(a @ text) => a.negated(),
            Add(a @ text, b @ text) => a + &c,
        }
    }

    selector Conditions {
        any -> () {
            Num[n] if n + 1 => (),
            #[cost("one")] Var => (),
        }
    }

    #[error(std::fmt::Error)]
    selector Unconverted { any -> () { Num => () } }

    selector Fails {
        any -> u8 { Num => "1".parse::<u8>()? }
    }
}

fn main() {}
