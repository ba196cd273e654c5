rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher Twin = P(x @ _, y @ _) if x == y;
}

fn main() {
    let _ = Twin::runner::<8>();
}
