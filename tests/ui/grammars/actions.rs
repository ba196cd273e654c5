use rte_runtime::rte;

rte! {
    alphabet u8 { Num = n @ b'0'..=b'9', Plus = b'+', If = b'i', Else = b'e' }

    grammar Mistyped { digit -> u8 { Num[n] => n } }
    grammar Optional { goal -> u8 { d @ digit? => d } digit -> u8 { Num[n] => *n } }
    grammar Fails { digit -> u8 { Num[n] => u8::try_from(i32::from(*n))? } }

    #[error(std::fmt::Error)]
    grammar Unconverted { digit -> () { Num => () } }
}

fn main() {}
