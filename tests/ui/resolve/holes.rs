rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher Unfilled = P('x, 'y) .'x Z;
    matcher Iterated = S('x)*'x;
    let open = S('x);
    matcher Outside = open .'x Z;
    matcher Negated = S(!'x) .'x Z;
    matcher Both = (S('x) & _) .'x Z;
    matcher NotALeaf = S(Z)*S;
    matcher WithChildren = S(Z(Z)) .Z _;
}

fn main() {}
