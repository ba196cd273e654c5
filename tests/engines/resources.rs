//! What the engines ask of the stack and of the binary.

use rte_runtime::{Postorder, rte};
use rte_testing::naive::{Symbol, Token, Tree};

fn on_stack(kibibytes: usize, work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(kibibytes << 10).spawn(work).unwrap().join().unwrap();
}

/// Every call of a matcher with about 60,000 bits in a partial, which is close to the limit.
macro_rules! wide_partials {
    ($test:ident, $notation:ident, $tokens:expr) => {
        #[test]
        fn $test() {
            rte! {
                #[notation($notation)]
                alphabet Token { A/0, B/0, V/{*n} = Token::V(n), L/.., bar = Token::Bar }

                #[engine(nfa)]
                matcher Wide = V(A{0,10000}) | V(B{0,10000}) | L(first @ A, B{0,10000});
            }
            on_stack(256, || {
                let tokens = $tokens;
                assert_eq!(Wide::is_match(&tokens), Ok(true));
                assert_eq!(Wide::count(&tokens), Ok(1));
                assert_eq!(Wide::find_iter(&tokens).count(), 1);
                assert!(Wide::explain(&[Token::A]).unwrap().is_some());
                let tree = Tree::new(Symbol::V, 0, vec![Tree::parse("A"); 100]);
                assert_eq!(Wide::classify_tree(&Postorder::new(&tree)), Ok(Some(Wide)));
            });
        }
    };
}

wide_partials!(
    wide_partials_fit_in_prefix,
    prefix_bar,
    [Token::L(2), Token::A, Token::B, Token::Bar]
);
wide_partials!(
    wide_partials_fit_in_postfix,
    postfix_bar,
    [Token::Bar, Token::A, Token::B, Token::L(2)]
);

/// A matcher whose states have 8,192 bits and more: each `x` doubles the pattern.
macro_rules! wide_states {
    ($notation:ident [] $pattern:tt) => {
        rte! {
            #[notation($notation)]
            alphabet u8 { Z/0 = b'z', F/1 = b'f', Pair/2 = b'p' }

            #[engine(nfa)]
            #[allow(unreachable_patterns)]
            matcher Wide { Twins = Pair(a @ _, b @ _) if a == b; Full = $pattern; }

            #[engine(nfa)]
            matcher Plain = F(Z) | $pattern;
        }
    };
    ($notation:ident [x $($rest:tt)*] $pattern:tt) => {
        wide_states!($notation [$($rest)*] (Pair($pattern, $pattern)));
    };
}

#[test]
fn wide_states_fit_in_postfix() {
    wide_states!(postfix [x x x x x x x x x x x x] Z);
    on_stack(128, || {
        assert_eq!(Wide::classify(b"zfzfp"), Ok(Some(Wide::Twins)));
        assert_eq!(Wide::find_iter(b"zfzfp").count(), 1);
        assert_eq!(Plain::count(b"zfzfp"), Ok(2));
        assert_eq!(Plain::explain(b"zff").unwrap().unwrap().position(), 1);
    });
}

#[test]
fn explaining_does_not_recurse_on_the_input() {
    rte! {
        alphabet u8 { Z/0 = b'z', Y/0 = b'y', F/1 = b'f' }
        matcher Chain = F('x)*'x .'x Z;
    }
    on_stack(64, || {
        let tokens = [&b"y"[..], &vec![b'f'; 200_000]].concat();
        let why = Chain::explain(&tokens).unwrap().unwrap();
        assert_eq!(why.to_string(), "token 0: found `Y` as child 1 of `F`; expected `Z` or `F`");
    });
}

/// Only the tables of `explain` hold the names of symbols.
#[test]
fn the_tables_of_explain_are_linked_only_where_it_is_called() {
    rte! { alphabet u8 { SymbolAsked/0 = 0, Other/0 = 1 } matcher Asked = SymbolAsked; }
    rte! { alphabet u8 { SymbolUnasked/0 = 0, Other/0 = 1 } matcher Unasked = SymbolUnasked; }
    assert!(Asked::explain(std::hint::black_box(&[1])).unwrap().is_some());
    assert_eq!(Unasked::is_match(std::hint::black_box(&[1])), Ok(false));

    let binary = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let binary = String::from_utf8_lossy(&binary);
    let is_linked =
        |name: &str| binary.contains(&format!("Symbol{}\0", std::hint::black_box(name)));
    assert_eq!((is_linked("Asked"), is_linked("Unasked")), (true, false));
}
