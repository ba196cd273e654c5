rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    include rules;
    include "no/such/file.rte";
}

fn main() {}
