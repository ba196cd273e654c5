rte_runtime::rte! {
    alphabet u8 { Num/0 = 0, Neg/1 = 1 }

    #[error(std::fmt::Error)]
    matcher Sign -> bool { Num => true, Neg(_) => false }
}

fn main() {}
