use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    grammar Long = (Num{10000}, Plus){10000};
    grammar Dense = (Num?){5000};
}

fn main() {}
