rte_runtime::rte! {
    matcher M = S(Z);
}

fn main() {
    let _ = M::is_match(b"zs");
}
