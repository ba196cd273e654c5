use rte_runtime::rte;

rte! {
    #[notation(prefix)]
    alphabet u8 { A/0 = 0, Pair/2 = 1 }

    matcher Twins { Same = Pair(a @ _, b @ _) if a == b; }
}

fn main() {
    let _ = Twins::explainer();
}
