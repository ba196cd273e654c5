//! What actions see of each kind of tile, on the tables and on dynamic programming.

use std::cell::Cell;

use rte_runtime::{Postorder, Tree, rte};

fn text(subtree: rte_runtime::Subtree<'_, u8>) -> String {
    subtree.tokens().map(|byte| char::from(*byte)).collect()
}

macro_rules! on_engine {
    ($module:ident, $engine:meta) => {
        mod $module {
            use super::*;

            rte! {
                alphabet u8 {
                    Digit/0 = d @ b'0'..=b'9', Var/0 = v @ b'a'..=b'z', Neg/1 = b'~', Load/1 = b'@',
                    #[commutative] Add/2 = b'+', Sub/2 = b'-', Pick/3 = b'?', Store/2 = b'=',
                    Call/{usize::from(n - b'A')} = n @ b'A'..=b'Z',
                }
                let constant = Digit | Neg(constant) | Sub(constant, constant);

                #[$engine]
                selector Show(asked: &Cell<usize>) {
                    top -> String {
                        #[cost(1)] Store(a @ reg, Add(Load(b @ reg), Digit[b'1'])) if { asked.set(asked.get() + 1); a == b }
                            => format!("inc({a})"),
                        #[cost(5)] Store(a @ reg, v @ reg) => format!("store({a}, {v})"),
                        r @ reg => r,
                    }
                    reg -> String {
                        Var[v] => char::from(*v).into(),
                        #[cost(1)] k @ constant => format!("#{}", text(k)),
                        #[cost(1)] Neg(a @ reg) | Load(a @ reg) => format!("un({a})"),
                        #[cost(1)] Add(a @ reg, b @ reg) | Sub(a @ reg, b @ reg) => format!("bin({a}, {b})"),
                        #[cost(1)] Add(a @ reg, Sub(Digit[d], b @ reg)) => format!("fused({a}, {}, {b})", d - b'0'),
                        #[cost(1)] Pick(c @ reg, Neg(a @ reg), b @ reg | Digit[b'0']) => format!("pick({c}, {a}, {b:?})"),
                        Sub(dropped @ contains(Var[b'z']), Digit[b'0']) => format!("dropped({})", text(dropped)),
                        #[cost(1)] Load(Load(Load('x)*'x .'x inner @ reg)) => format!("chase({inner})"),
                        #[cost(1)] Call((args @ reg | Digit[digits])*) => {
                            format!("call({:?}, {:?})", args.collect::<Vec<_>>(), digits.map(|d| d - b'0').collect::<Vec<_>>())
                        }
                    }
                }

                #[$engine]
                #[allow(unreachable_patterns)]
                selector Ties {
                    a -> String {
                        x @ b => format!("a({x})"),
                        Var => "a".into(),
                        #[cost(1)] Neg(x @ a) => format!("first({x})"),
                        #[cost(1)] Neg(x @ b) => format!("second({x})"),
                    }
                    b -> String {
                        x @ a => format!("b({x})"),
                        Var | Digit => "b".into(),
                    }
                }
            }

            fn show(tokens: &str) -> String {
                Show::select(tokens.as_bytes(), &Cell::new(0)).unwrap()
            }

            #[test]
            fn captures_follow_a_commutative_node_in_either_order() {
                assert_eq!(show("a7b-+"), "fused(a, 7, b)");
                assert_eq!(show("7b~-a~+"), "fused(un(a), 7, un(b))");
            }

            #[test]
            fn a_capture_of_some_alternatives_is_an_option() {
                assert_eq!(show("ca~b?"), r#"pick(c, a, Some("b"))"#);
                assert_eq!(show("c~a~0?"), "pick(un(c), a, None)");
            }

            #[test]
            fn patterns_without_nonterminals_swallow_their_trees() {
                assert_eq!(show("a12~-3-+"), "bin(a, #12~-3-)");
                assert_eq!(show("az+~0-~"), "un(dropped(az+~))");
            }

            #[test]
            fn an_iteration_takes_the_cheapest_depth() {
                assert_eq!(show("a@@@@"), "chase(a)");
            }

            #[test]
            fn each_child_of_a_variadic_node_is_covered_on_its_own() {
                assert_eq!(show("a1b~2E"), r#"call(["a", "un(b)"], [1, 2])"#);
                assert_eq!(show("AB"), r#"call(["call([], [])"], [])"#);
            }

            #[test]
            fn a_guard_is_asked_only_where_its_tile_fits() {
                assert_eq!(show("a~1a~@+="), "inc(un(a))");
                assert_eq!(show("ab@1+="), "store(a, bin(un(b), #1))");
                let asked = Cell::new(0);
                assert_eq!((Show::cost(b"aa@2+=", &asked), asked.get()), (Ok(Some(8)), 0));
            }

            #[test]
            fn the_earlier_rule_wins_a_tie_unless_it_closes_a_cycle() {
                assert_eq!(Ties::select(b"x"), Ok("a(b)".into()));
                assert_eq!(Ties::select(b"1~"), Ok("first(a(b))".into()));
            }
        }
    };
}

on_engine!(tables, engine(dfa));
on_engine!(small_tables, tables(small));
on_engine!(dynamic_programming, engine(nfa));

enum Event {
    Number(u64),
    List,
    End,
}

rte! {
    #[notation(prefix_bar)]
    alphabet Event { Number/0, List/.., bar = Event::End }

    #[allow(ambiguous_captures)]
    selector Sum {
        sum -> u64 {
            #[cost(1)] Number[n] => *n,
            List(head @ sum*, tail @ (sum | free)*) => head.sum::<u64>() + tail.sum::<u64>(),
        }
        free -> u64 { Number[0] => 0 }
    }
}

#[test]
fn a_node_with_many_children_takes_linear_time() {
    let numbers = (0..200_000).map(|n| Event::Number(n % 2));
    let tokens: Vec<Event> = [Event::List].into_iter().chain(numbers).chain([Event::End]).collect();
    assert_eq!((Sum::select(&tokens), Sum::cost(&tokens)), (Ok(100_000), Ok(Some(100_000))));
}

#[test]
fn one_workspace_serves_tokens_with_bars_and_users_trees() {
    struct Node(Event, Vec<Node>);
    impl<'a> Tree<'a> for &'a Node {
        type Token = Event;

        fn token(self) -> &'a Event {
            &self.0
        }

        fn child(self, index: usize) -> Option<Self> {
            self.1.get(index)
        }
    }
    let (mut workspace, tree) =
        (rte_runtime::Workspace::new(), Node(Event::List, vec![Node(Event::Number(7), vec![])]));
    let tokens =
        [Event::List, Event::Number(1), Event::List, Event::End, Event::Number(2), Event::End];
    for _ in 0..2 {
        assert_eq!(Sum::select_in(&tokens, &mut workspace), Ok(3));
        assert_eq!(Sum::select_tree_in(&Postorder::new(&tree), &mut workspace), Ok(7));
    }
}
