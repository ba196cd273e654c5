rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher Rest = ..;
    matcher Star = S(Z)*;
    matcher Plus = S(Z+);
    matcher Pair = S((Z, Z));
}

fn main() {}
