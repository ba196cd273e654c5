//! A macro and its caller bind names that are spelled alike, in every kind of item.

#![deny(warnings)]

#[derive(Clone, PartialEq)]
enum Op {
    Const(i32),
    Pair(i32, i32),
    Add,
}

macro_rules! items {
    ($k:ident, $x:ident, $step:ident, $tens:expr) => {
        rte_runtime::rte! {
            alphabet Op { Const/0, Pair/0, Add/2 }

            #[overlapping]
            matcher Guards {
                Payloads = Add(Const[$k], Const[k]) if $tens + *k == 12;
                OneTest = Pair[$k, k] if $tens + *k == 12;
                Rising = Pair[$k, k if $k < k];
                Falling = Pair[$k, k if k < $k];
                Variables = Add(Const[?$k], Const[?k]);
            }
            matcher Nodes = Add(x @ _, $x @ _) if x.range().start < $x.range().start;
            matcher Either = Add($x @ Const, Pair) | Add(Pair, x @ Const);

            matcher Arms($step: i32, step: i32) -> i32 {
                Add(Const[$k], Const[k]) => $tens + *k + $step - step,
                Pair[?$k, ?k] => $tens + *k,
            }
            selector Select($step: i32, step: i32) {
                value -> i32 {
                    Const[k] => *k,
                    Pair[$k, k] => $tens + *k,
                    Add($x @ value, x @ value) => $x * $step + x * step,
                }
            }
            grammar Parse {
                value -> i32 { (Const[$k], Const[k]) => $tens + *k, Pair[$k, k] => $tens + *k }
            }
            rewriter Fold {
                Add(Const[$k], Const[k]) => Const[$tens + *k],
            }
        }
    };
}

items!(k, x, step, *k * 10);

fn main() {
    use Op::{Add, Const, Pair};

    let sum = [Const(1), Const(2), Add];
    let rules = |tree| Vec::from_iter(Guards::find_iter(tree).map(|found| found.unwrap().rule()));
    assert_eq!(rules(&sum), [Guards::Payloads, Guards::Variables]);
    assert_eq!(rules(&[Pair(1, 2)]), [Guards::OneTest, Guards::Rising]);
    assert_eq!(rules(&[Pair(2, 1)]), [Guards::Falling]);

    let NodesCaptures { x } = Nodes::find_iter(&sum).next().unwrap().unwrap().captures();
    assert_eq!(x.range(), 1..2);
    let mixed = [Pair(0, 0), Const(1), Add];
    let EitherCaptures { x } = Either::find_iter(&mixed).next().unwrap().unwrap().captures();
    assert_eq!(x.range(), 1..2);

    assert_eq!(Arms::at(&sum, 300, 200), Ok(Some(112)));
    assert_eq!(Arms::at(&[Pair(1, 2)], 0, 0), Ok(Some(12)));
    assert_eq!(Select::select(&sum, 100, 1), Ok(102));
    assert_eq!(Select::select(&[Pair(1, 2)], 0, 0), Ok(12));
    assert_eq!((Parse::parse(&sum[..2]), Parse::parse(&[Pair(1, 2)])), (Ok(12), Ok(12)));
    assert!(Fold::rewrite(&sum).unwrap() == [Const(12)]);
}
