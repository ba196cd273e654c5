use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    let pair = (Num, Num);

    grammar Children = Plus(Num, Num);
    grammar Both = pair & (Num, _);
    grammar Except = (Num, !Plus);
    grammar Inside = contains(Num);
    grammar Hole = (Num, 'x);
    grammar LetAsHole = (Num, pair) .pair Plus;
    grammar NoComma = (Num* Plus);
    matcher Terminal = Num;
}

fn main() {}
