rte_runtime::rte! {
    alphabet u8 { Digit/0 = d @ b'0'..=b'9', Neg/1 = b'-' }

    matcher Named = Digit[d: b'0'];
    matcher Many = Digit[b'0', b'1'];
    matcher None = Neg[0](_);
}

fn main() {}
