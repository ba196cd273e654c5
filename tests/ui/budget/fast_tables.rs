rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let a = S(_);           let b = S(a) | P(a, Z); let c = S(b) | P(b, Z); let d = S(c) | P(c, Z);
    let e = S(d) | P(d, Z); let f = S(e) | P(e, Z); let g = S(f) | P(f, Z); let h = S(g) | P(g, Z);
    let i = S(h) | P(h, Z); let j = S(i) | P(i, Z); let k = S(j) | P(j, Z);

    #[tables(fast)]
    matcher Distant = S(k) | P(k, Z);
}

fn main() {}
