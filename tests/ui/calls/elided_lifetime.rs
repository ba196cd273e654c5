enum Op<'a> {
    Name(&'a str),
    Neg,
}

rte_runtime::rte! {
    alphabet Op { Name/0, Neg/1 }

    matcher Negated = Neg(x @ Name["a"]);
    selector Text { text -> &str { Name[name] => name, Neg(inner @ text) => inner } }
    grammar Pair = (Name, Neg);
}

fn main() {}
