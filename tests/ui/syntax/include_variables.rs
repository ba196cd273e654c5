rte_runtime::rte! {
    include concat!(env!("RTE_NO_SUCH_FOLDER"), "/rules.rte");
    include env!(OUT_DIR);
    include concat!("rules" ".rte");
}

fn main() {}
