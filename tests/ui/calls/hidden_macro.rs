rte_runtime::__private::expand!(matcher M = _;);

fn main() {}
