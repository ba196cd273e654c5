rte_runtime::rte! {
    alphabet u128 { Const/0 = value }

    assert subset(Const[1..], Const[0..=0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff]);
    assert subset(Const[0_u128..], Const[..u128::MAX]);
}

rte_runtime::rte! {
    alphabet i128 { Const/0 = value }

    assert subset(Const[i128::MIN..0], Const[-0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff..]);
}

fn main() {}
