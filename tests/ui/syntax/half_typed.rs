rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let a = ;
    let b = Z |;
    let c = S(Z Z);
    let d = S('x) . ;
    let e = x @ ;
    matcher Missing { First = S(Z) Second = Z; }
    matcher Last = S(a) &
}

fn main() {
    let _ = Missing::classify(b"z") == Ok(Some(Missing::Second));
    let _ = Last::is_match(b"z");
}
