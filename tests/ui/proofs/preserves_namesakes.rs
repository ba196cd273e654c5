#![allow(non_upper_case_globals)]

mod x86 {
    pub const Zero: u8 = 4;
}

mod arm {
    pub const Zero: u8 = 0;
}

rte_runtime::rte! {
    alphabet u8 { Branch/0 = code }

    #[preserves(Branch[x86::Zero])]
    rewriter Port { Branch[x86::Zero] => Branch[arm::Zero] }
}

fn main() {}
