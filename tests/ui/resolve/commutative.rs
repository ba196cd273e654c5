rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', #[commutative] S/1 = b's' }
}

fn main() {}
