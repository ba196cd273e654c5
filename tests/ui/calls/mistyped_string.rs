struct Id(u32);

rte_runtime::rte! {
    alphabet Option<Id> { Some/0 }

    matcher Main = Some["main"];
}

fn main() {}
