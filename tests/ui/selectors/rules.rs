rte_runtime::rte! {
    alphabet u8 { Num/0 = n @ 0..=9, Var/0 = 10, Neg/1 = 11, Add/2 = 12 }

    selector Typo { value -> () { Neg(valeu) => (), Num => () } }
    selector Negative { value -> () { #[cost(-1)] Num => () } }
    selector Bare { value -> () { #[cost] Num => () } }
    selector NoAction { value -> () { Num, Var => () } }
    selector NoBody(cx: u8);
    selector Unnamed(&mut u8) { value -> () { Num => () } }
    selector ValueInGuard { value -> u8 { Num => 0, Neg(a @ value) if a > 0 => a } }
    selector UnderNot { value -> () { Num => (), Neg(!value) => () } }
    selector UnderAnd { value -> () { Num => (), Neg(value & Neg(_)) => () } }
    selector Children { value -> () { Num => (), value(Num) => () } }
    selector Clash { Num -> () { Var => () } }
}

fn main() {}
