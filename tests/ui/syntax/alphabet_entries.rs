rte_runtime::rte! {
    alphabet u8 {
        Negative/-1 = 0,
        Huge/101 = 1,
        Empty/{} = 2,
        NoSlash 2,
        NoPattern/0 = ,
        NoGuard/0 = n if,
        7/0,
        Semicolon/0;
    }
}

fn main() {}
