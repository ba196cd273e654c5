use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    let run = (run, run) | Num;
    #[engine(general)]
    grammar Run = run;
}

fn main() {
    let _ = Run::parse_fixed::<8>(b"12");
}
