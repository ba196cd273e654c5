use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    #[deterministic]
    grammar Prefix = (Num, Plus) | (Num, Else);

    #[deterministic]
    grammar Repeats = (If, (Num, Plus)*, Num);

    #[deterministic]
    grammar Sums { sum -> () { (sum, Plus, sum) => (), Num => () } }

    #[deterministic]
    grammar Dangling { stmt -> () { (If, Num, stmt, (Else, stmt)?) => (), Num => () } }

    #[deterministic]
    grammar TwiceEmpty = (Plus, Num? | If?);

    #[deterministic]
    grammar Payloads = (If, Num[b'0'..=b'5'] | Num[b'5'..=b'9']);

    #[deterministic]
    grammar Indirect { a -> () { (b, Plus) => (), Num => () } b -> () { (a, If) => () } }

    #[deterministic]
    let numbers = (Num, Num?);
    grammar ByItsLet = (numbers, Num);
}

fn main() {}
