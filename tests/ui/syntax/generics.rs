enum Op<T> {
    Lit(T),
}

rte_runtime::rte! {
    alphabet<T, U> Op<T> { Lit/0 }
}

rte_runtime::rte! {
    alphabet<T = u8> Op<T> { Lit/0 }
}

rte_runtime::rte! {
    alphabet<T> Op<T> where T: Copy { Lit/0 }
}

rte_runtime::rte! {
    alphabet<T> Op<T> { Lit/0 }

    selector Open<U { goal -> () { Lit => () } }
    grammar Number<1> { goal -> () { Lit => () } }
    rewriter Bounded<U>(unit: &U) where U: Copy {}
}

fn main() {}
