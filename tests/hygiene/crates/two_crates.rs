//! `$crate::LIMIT` from one crate is not `$crate::LIMIT` from another.

#![deny(warnings)]

macro_rules! rules {
    ([$($low:tt)*] [$($byte:tt)*] [$($high:tt)*] [$($long:tt)*]) => {
        rte_runtime::rte! {
            alphabet i32 { Const/0 = value }

            matcher Size {
                Low = Const[$($low)*];
                High = Const[$($high)*];
                Small = Const[n if *n < $($low)*];
                Medium = Const[n if *n < $($high)*];
            }
            assert equal(Const[n if *n < $($low)*], Const[n if *n < $($low)*]);

            #[engine(general)]
            grammar Widen {
                long -> $($long)* { n @ byte => -i64::from(n) }
                byte -> $($byte)* { Const => 200 }
            }
        }
    };
}

first::pass!(second::pass, rules,);

fn main() {
    let sizes = [10, 100, 5, 50].map(|value| Size::classify(&[value]).unwrap().unwrap());
    assert_eq!(sizes, [Size::Low, Size::High, Size::Small, Size::Medium]);
    assert_eq!(Widen::parse(&[0]), Ok(-200));
}
