rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher One = S(Z);
}

fn main() {
    let _ = One::is_match(&['z']);
    let _ = One::runner::<8>().push(&'z');
}
