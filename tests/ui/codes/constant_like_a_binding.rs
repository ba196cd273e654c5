#[allow(non_upper_case_globals)]
const zero: u8 = 0;

rte_runtime::rte! {
    alphabet u8 { Signal/0 = level }

    matcher Zero = Signal[zero];
}

fn main() {}
