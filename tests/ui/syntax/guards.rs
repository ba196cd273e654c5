rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let zero = Z if true;
    matcher Unfinished = P(x @ _, y @ _) if x ==;
    matcher Empty = S(_) if;
    matcher Run { A = S(x @ _) if x == x B = Z; }
}

fn main() {}
