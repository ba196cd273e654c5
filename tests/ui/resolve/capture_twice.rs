#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher Same = P(x @ _, x @ _);
}

fn main() {}
