use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', Minus = b'-', If = b'i', Else = b'e' }

    grammar Arguments {
        e -> () {
            #[precedence] (e, Plus, e) => (),
            #[precedence(right)] (e, Minus, e) => (),
            #[precedence(1, both)] (e, If, e) => (),
            #[precedence(1 right)] (e, Else, e) => (),
            #[precedence(5000000000)] (Minus, e) => (),
            Num => (),
        }
    }

    grammar Shapes {
        e -> () {
            #[precedence(1)] (e, Plus, e) => (),
            #[precedence(1, right)] (e, Minus, e) => (),
            (If, e) => (),
            #[precedence(2)] (e?, Else) => (),
            #[precedence(3)] Num => (),
        }
    }

    #[deterministic]
    grammar Twice { e -> () { #[precedence(1)] (e, Plus, e) => (), #[precedence(2)] (e, Plus) => (), Num => () } }

    #[precedence(1)]
    grammar Misplaced = Num;
}

fn main() {}
