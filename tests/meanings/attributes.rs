//! Every attribute takes effect, inside `#[cfg_attr]` too. The crate denies warnings.

use rte_runtime::rte;

#[test]
fn cfg_attr_gives_our_attributes_only_where_it_holds() {
    rte! {
        #[cfg_attr(all(), notation(prefix))]
        alphabet u8 {
            A/0 = b'a',
            B/0 = b'b',
            #[cfg_attr(all(), commutative)]
            Add/2 = b'+',
            #[cfg_attr(any(), commutative)]
            Sub/2 = b'-',
        }

        #[cfg_attr(all(), overlapping, derive(Default))]
        matcher Rule {
            #[cfg_attr(all(), default)]
            Mixed = Add(A, B) | Sub(A, B);
            Sum = Add(_, _);
            #[cfg_attr(all(), cfg(any()))]
            Gone = missing;
        }

        selector Price {
            goal -> () {
                #[cfg_attr(all(), cfg_attr(not(any()), cost(7)))]
                A => (),
                #[cfg_attr(any(), cost(7))]
                #[cfg_attr(all(), cost(2))]
                B => (),
            }
        }
    }
    assert_eq!(Rule::find_iter(b"+ba").count(), 2);
    assert_eq!(Rule::find_iter(b"-ba").count(), 0);
    assert_eq!(Rule::default(), Rule::Mixed);
    assert_eq!((Price::cost(b"a"), Price::cost(b"b")), (Ok(Some(7)), Ok(Some(2))));
}

#[deprecated]
fn old(value: &u8) -> bool {
    *value > 1
}

#[test]
fn allow_covers_the_rust_code_below_it() {
    rte! {
        alphabet u8 {
            #[allow(deprecated)]
            Old/0 = n @ 100.. if old(n),
            Low/0 = n,
            #[allow(unreachable_patterns)]
            Hidden/0 = 0,
            #[allow(missing_arity, unreachable_patterns)]
            Terminal = n if *n == 1,
        }

        #[allow(deprecated)]
        let high = Low[n if old(n)];
        #[allow(deprecated)]
        assert subset(Low[n if old(n)], Low);

        matcher Kind {
            High = high;
            #[cfg_attr(all(), allow(deprecated))]
            Odd = Low[n if old(&(n + 1))];
        }

        selector Pick(#[allow(non_snake_case)] Step: u8) {
            #[allow(deprecated)]
            goal -> u8 { Low[n if old(n)] => Step }
        }
    }
    assert_eq!(Kind::classify(&[1]), Ok(Some(Kind::Odd)));
    assert_eq!(Pick::select(&[2], 5), Ok(5));
}
