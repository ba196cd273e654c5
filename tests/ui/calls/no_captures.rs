rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher One = S(Z);
}

fn main() {
    let _ = One::find_iter(b"zs").flatten().map(|found| found.captures());
}
