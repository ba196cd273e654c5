//! Variables, `if let`, and how often guards and costs run.

use std::cell::Cell;

use rte_runtime::{ErrorKind, rte};

fn text(subtree: rte_runtime::Subtree<'_, u8>) -> String {
    subtree.tokens().map(|byte| char::from(*byte)).collect()
}

/// Counts a run of a guard or a cost.
fn counted<T>(runs: &Cell<usize>, value: T) -> T {
    runs.set(runs.get() + 1);
    value
}

macro_rules! on_engine {
    ($module:ident, $engine:meta) => {
        mod $module {
            use super::*;

            rte! {
                alphabet u8 {
                    Digit/0 = d @ b'0'..=b'9', Var/0 = v @ b'a'..=b'z', Load/1 = b'@', Set/1 = v @ b'A'..=b'F',
                    #[commutative] Add/2 = b'+', Sub/2 = b'-', Div/2 = b'/', Store/2 = b'=',
                    List/{usize::from(n - b'W')} = n @ b'W'..=b'Z',
                }
                let variable = ?x;

                #[$engine]
                selector Same {
                    reg -> String {
                        #[cost(1)] leaf @ (Var | Digit) => text(leaf),
                        #[cost(1)] Load(a @ reg) => format!("[{a}]"),
                        #[cost(1)] Add(a @ reg, b @ reg) | Sub(a @ reg, b @ reg) | Div(a @ reg, b @ reg) | Store(a @ reg, b @ reg)
                            => format!("({a} {b})"),
                        #[cost(9)] List(reg*) => "list".into(),
                        Sub(?x, ?x) => format!("zero {}", text(x)),
                        Div(variable, variable) => "one".into(),
                        Add(Digit[?d], Digit[?d]) => format!("twice {}", d - b'0'),
                        Store(a @ reg, Add(Load(?a), Digit[b'1'])) => format!("inc {a}"),
                        List(Digit[?d]+) => format!("all {}", d - b'0'),
                    }
                }

                #[$engine]
                selector Folds(limit: &mut u8) {
                    reg -> String {
                        #[cost(1)] Digit[d] => (d - b'0').to_string(),
                        Var => { *limit = 0; "var".into() }
                        #[cost(9)] Div(a @ reg, b @ reg) | Add(a @ reg, b @ reg) => format!("({a} {b})"),
                        #[cost(q)] Div(Digit[a], Digit[b]) if let Some(q) = (a - b'0').checked_div(b - b'0') && q < 9
                            => format!("={q}"),
                        Load(a @ reg) if let Some(size) = limit.checked_sub(1) && let width = a.range().len()
                            => format!("{a}:{size}:{width}"),
                        Sub(a @ reg, Digit[d]) if let Some(d) = (d - b'0').checked_sub(1) => format!("{a}-{d}"),
                        List(all @ reg*) if let Some(a) = all.next() => format!("{} of {}", text(a), all.count()),
                    }
                }

                #[$engine]
                selector Counted(runs: &Cell<usize>) {
                    reg -> u8 {
                        #[cost(1)] Var | Digit => 0,
                        #[cost(4)] Sub(reg, reg) | Div(reg, reg) => 1,
                        #[cost(1)] Sub(reg, Digit[d]) if counted(runs, *d == b'1') => 2,
                        #[cost(counted(runs, d - b'0'))] Div(reg, Digit[d]) => 3,
                        Store(a @ _, b @ _) if counted(runs, a == b) => 4,
                    }
                }
            }

            #[test]
            fn a_variable_asks_for_equal_trees() {
                let same = |tokens: &str| Same::select(tokens.as_bytes()).unwrap();
                assert_eq!([same("a@a@-"), same("a@b@-")], ["zero a@", "([a] [b])"]);
                assert_eq!([same("aa/"), same("ab/")], ["one", "(a b)"]);
                assert_eq!([same("a@1a@@+="), same("ab@1+=")], ["inc [a]", "(a ([b] 1))"]);
            }

            #[test]
            fn a_variable_asks_for_equal_payloads() {
                let same = |tokens: &str| Same::select(tokens.as_bytes()).unwrap();
                assert_eq!([same("33+"), same("34+")], ["twice 3", "(3 4)"]);
                assert_eq!([same("777Z"), same("778Z")], ["all 7", "list"]);
            }

            #[test]
            fn costs_and_actions_see_what_a_guard_binds() {
                let folds = |tokens: &str| Folds::select(tokens.as_bytes(), &mut 5).unwrap();
                assert_eq!([folds("82/"), folds("80/"), folds("91/")], ["=4", "(8 0)", "(9 1)"]);
                assert_eq!(Folds::cost(b"82/", &5), Ok(Some(4)));
                assert_eq!([folds("82/@"), folds("73-"), folds("12Y")], ["=4:4:3", "7-2", "1 of 2"]);
            }

            #[test]
            fn a_let_that_an_action_has_broken_is_an_error() {
                let error = Folds::select(b"a@", &mut 5).unwrap_err();
                assert_eq!((error.kind(), error.position()), (ErrorKind::Changed, 1));
            }

            #[test]
            fn a_guard_or_a_cost_runs_once_whether_it_wins_or_not() {
                for (tokens, rule) in [("a1-", 2), ("a2-", 1), ("a3/", 3), ("a9/", 1), ("aa=", 4)] {
                    let runs = Cell::new(0);
                    assert_eq!((Counted::select(tokens.as_bytes(), &runs), runs.get()), (Ok(rule), 1));
                }
            }
        }
    };
}

on_engine!(tables, engine(dfa));
on_engine!(dynamic_programming, engine(nfa));

#[test]
fn a_computed_cost_beyond_the_tables_is_priced_at_run_time() {
    rte! {
        alphabet u16 { Pair/2 = 0, Number/0 = n }
        selector Dear {
            top -> &'static str { Pair(far, far) => "far", #[cost(100)] Pair(near, near) => "near" }
            far -> () { #[cost(*n)] Number[n] => () }
            near -> () { Number => () }
        }
    }
    for (left, right) in [(1, 2), (31, 32), (50, 50), (50, 51), (1, 999)] {
        let tokens = [left, right, 0];
        let total = u64::from(left + right);
        assert_eq!(Dear::cost(&tokens), Ok(Some(total.min(100))));
        assert_eq!(Dear::select(&tokens), Ok(if total <= 100 { "far" } else { "near" }));
    }
}
