use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+' }

    let list(item) = (item, (Plus, item)*);
    let growing(item) = (item, growing((item, item))?);
    let tested(item) = (item[b'0'], Plus);

    grammar Bare = list;
    grammar Two = list(Num, Plus);
    grammar Endless = growing(Num);
    grammar Tested = tested(Num);
}

fn main() {}
