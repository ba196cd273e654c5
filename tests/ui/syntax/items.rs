rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matchr A = Z;
    fn helper() {}
    pub let b = Z;
    let = Z;
    matcher type = Z;
    matcher C Z;
    alphabet char { Z/0 = 'z' }
}

fn main() {}
