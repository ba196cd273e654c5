rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', List/.. = b'(', bar = b')' }
}

fn main() {}
