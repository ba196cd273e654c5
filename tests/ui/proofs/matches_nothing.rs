#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let endless = S(endless);
    matcher Never = S(Z) & Z;
    matcher Partly = Z | endless;
}

fn main() {}
