use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    grammar Guard { digit -> u8 { Num[n] if *n > b'0' => *n } }
    grammar Typo { total -> () { (totl, Plsu, Num) => (), Num => () } }
    grammar Cost { digit -> () { #[cost(1)] Num => () } }
    grammar NoAction { digit -> () { Num } }
    grammar NoType { digit { Num => () } }
    grammar NoBrackets { sum -> () { sum, Plus, Num => (), Num => () } }
    grammar Twice { digit -> () { Num => () } digit -> () { Plus => () } }
    grammar Nothing {}

    #[engine(nfa)]
    grammar Engine = Num;
}

fn main() {}
