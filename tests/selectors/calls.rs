//! What the calls of a selector promise, whatever its tiles are.

use std::cell::Cell;
use std::fmt::Write;
use std::rc::Rc;

use rte_runtime::{Error, ErrorKind, Fixed, Postorder, Tree, Workspace, rte};

fn fault<T: std::fmt::Debug>(result: Result<T, Error>) -> (ErrorKind, usize) {
    let error = result.unwrap_err();
    (error.kind(), error.position())
}

/// Neither `Copy`, `Clone` nor `Default`.
#[derive(Debug, PartialEq)]
struct Text(String);

#[derive(Debug, PartialEq)]
enum Failure {
    Tree(Error),
    DivisionByZero,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Tree(error)
    }
}

rte! {
    alphabet u8 {
        Digit/0 = d @ b'0'..=b'9', Var/0 = v @ b'a'..=b'z', Bad/0 = b'?',
        Neg/1 = b'~', Add/2 = b'+', Div/2 = b'/', Put/1 = b'!',
    }

    selector Logged(log: &mut impl Write) {
        stmt -> usize {
            #[cost(1)] Put(v @ reg) => { log.write_str("put").unwrap(); v.0.len() }
        }
        reg -> Text {
            #[cost(1)] Var[v] => { write!(log, "{} ", char::from(*v)).unwrap(); Text(char::from(*v).into()) }
            #[cost(1)] Neg(a @ reg) => { a.0.push('~'); a }
            #[cost(1)] Add(a @ reg, Digit[d]) => { write!(log, "addi{} ", d - b'0').unwrap(); a }
            #[cost(2)] Add(a @ reg, b @ reg) => { log.write_str("add ").unwrap(); Text(a.0 + &b.0) }
        }
    }

    #[error(Failure)]
    selector Divides(alive: &Rc<()>, steps: &Cell<usize>) {
        number -> (u8, Rc<()>) {
            Digit[d] => { steps.set(steps.get() + 1); (d - b'0', alive.clone()) }
            Div(a @ number, b @ number) => (a.0.checked_div(b.0).ok_or(Failure::DivisionByZero)?, a.1),
            Add(number, b @ number) => b,
        }
    }

    selector Dear {
        any -> () {
            Digit => (),
            #[cost(18_446_744_073_709_551_615)] Neg(any) => (),
            #[cost(i32::from(*v) - i32::from(b'b'))] Var[v] => (),
        }
    }

    selector Budget(limit: &mut u8, price: u64) {
        any -> u8 {
            #[cost(price)] Digit[d] if *d - b'0' <= *limit => { *limit = 0; 1 }
            #[cost(100)] Digit => 0,
            Add(a @ any, b @ any) => a + b,
        }
    }
}

#[test]
fn actions_run_operands_first_and_left_to_right() {
    let mut log = String::new();
    assert_eq!(Logged::select(b"a1+b~+!", &mut log), Ok(3));
    assert_eq!(log, "a addi1 b add put");
    assert_eq!(Logged::cost(b"a1+b~+!"), Ok(Some(7)));
}

#[test]
fn the_cover_is_listed_in_the_order_of_the_actions() {
    let listed: Vec<String> =
        Logged::cover(b"a1+!").unwrap().map(|rule| rule.to_string()).collect();
    let expected = [
        "token 0: reg <- Var[v], cost 1",
        "token 2: reg <- Add(a @ reg, Digit[d]), cost 1",
        "token 3: stmt <- Put(v @ reg), cost 1",
    ];
    assert_eq!(listed, expected);
}

#[test]
fn without_a_cover_no_action_runs_and_one_node_is_blamed() {
    for (tokens, blamed) in
        [("a?+!", 1), ("a1+?~+!", 3), ("1a+!", 2), ("ab/~!", 2), ("a~", 1), ("a!!", 2)]
    {
        let mut log = String::new();
        assert_eq!(
            fault(Logged::select(tokens.as_bytes(), &mut log)),
            (ErrorKind::NoCover, blamed),
            "{tokens}"
        );
        assert_eq!((&*log, Logged::cost(tokens.as_bytes())), ("", Ok(None)));
    }
}

#[test]
fn a_malformed_stream_is_an_error_and_not_a_missing_cover() {
    use ErrorKind::{Empty, ExtraTrees, MissingOperand, UnknownToken};
    for (tokens, expected) in [
        ("", (Empty, 0)),
        ("?+", (MissingOperand, 1)),
        ("a!?", (ExtraTrees, 3)),
        ("?#", (UnknownToken, 1)),
    ] {
        assert_eq!(fault(Logged::select(tokens.as_bytes(), &mut String::new())), expected);
        assert_eq!(fault(Logged::cost(tokens.as_bytes())), expected);
        assert_eq!(fault(Dear::cover(tokens.as_bytes())), expected);
    }
}

#[test]
fn a_failing_action_stops_the_selection_and_no_value_is_kept() {
    let (alive, steps, mut workspace) = (Rc::new(()), Cell::new(0), Workspace::new());
    let mut select = |tokens: &[u8]| {
        Divides::select_in(tokens, &mut workspace, &alive, &steps).map(|value| value.0)
    };
    assert_eq!(select(b"910/5++"), Err(Failure::DivisionByZero));
    assert_eq!((steps.get(), Rc::strong_count(&alive)), (3, 1));
    assert_eq!(select(b"182/+"), Ok(4));
    assert_eq!(Rc::strong_count(&alive), 1);
    assert!(
        matches!(select(b"1~"), Err(Failure::Tree(error)) if error.kind() == ErrorKind::NoCover)
    );
}

#[test]
fn costs_never_wrap() {
    assert_eq!(Dear::cost(b"1~"), Ok(Some(u64::MAX)));
    assert_eq!(fault(Dear::cost(b"1~~")), (ErrorKind::CostOutOfRange, 2));
    assert_eq!(Dear::select(b"c~~~"), Ok(()));
    assert_eq!(fault(Dear::cost(b"a~")), (ErrorKind::CostOutOfRange, 0));
}

#[test]
fn guards_and_costs_read_the_context_before_any_action() {
    assert_eq!(Budget::cost(b"15+9+", &5, 2), Ok(Some(104)));
    assert_eq!(Budget::select(b"15+9+", &mut 5, 2), Ok(2));
    assert_eq!(Budget::select(b"15+9+", &mut 5, 101), Ok(0));
}

#[test]
fn a_million_deep_tree_takes_no_call_stack() {
    let left = [&b"1"[..], &b"2+".repeat(1_000_000)].concat();
    let right = [b"3".repeat(1_000_001), b"+".repeat(1_000_000)].concat();
    let run = move || {
        [left, right].map(|comb| Divides::select(&comb, &Rc::new(()), &Cell::new(0)).unwrap().0)
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap(),
        [2, 3]
    );
}

#[test]
fn a_fixed_workspace_gives_the_same_cover_or_is_full() {
    let mut workspace = Workspace::<Logged, Fixed<7>>::fixed();
    assert_eq!(Logged::select_in(b"a1+b~+!", &mut workspace, &mut String::new()), Ok(3));
    assert_eq!(fault(Logged::cost_in(b"a1+b~~+!", &mut workspace)), (ErrorKind::StackFull, 7));
    assert_eq!(Logged::cost_in(b"a!", &mut workspace), Ok(Some(2)));
    assert_eq!(
        Budget::cost_in(b"15+9+", &mut Workspace::<_, Fixed<8>>::fixed(), &5, 2),
        Ok(Some(104))
    );
}

struct Node(u8, Vec<Node>);

impl<'a> Tree<'a> for &'a Node {
    type Token = u8;

    fn token(self) -> &'a u8 {
        &self.0
    }

    fn child(self, index: usize) -> Option<Self> {
        self.1.get(index)
    }
}

#[test]
fn users_trees_are_selected_as_their_tokens_are() {
    let leaf = |token: u8| Node(token, Vec::new());
    let tree = Node(b'!', vec![Node(b'+', vec![leaf(b'a'), leaf(b'1')])]);
    let (tree, mut log) = (Postorder::new(&tree), String::new());
    assert_eq!(Logged::select_tree_in(&tree, &mut Workspace::new(), &mut log), Ok(1));
    assert_eq!((&*log, Logged::cost_tree(&tree)), ("a addi1 put", Ok(Some(3))));
    assert!(Logged::cover_tree(&tree).unwrap().eq(Logged::cover(b"a1+!").unwrap()));
    assert_eq!(
        fault(Logged::cost_tree(&Postorder::new(&leaf(b'!')))),
        (ErrorKind::MissingOperand, 0)
    );
}

#[test]
fn values_may_borrow_from_the_tokens_and_the_context() {
    enum Token<'s> {
        Word(&'s str),
        Blank,
        Longer,
    }
    rte! {
        alphabet Token<'s> { Word/0, Blank/0, Longer/2 }
        selector Longest(blank: &'s str) {
            word -> &'s str {
                Word[text] => text,
                Blank => blank,
                Longer(a @ word, b @ word) => if a.len() < b.len() { b } else { a },
            }
        }
        selector Root {
            root -> &Token<'s> { node @ _ => node.root() }
        }
    }
    let (text, blank) = (String::from("tile"), String::from("-"));
    let longest = Longest::select(&[Token::Blank, Token::Word(&text), Token::Longer], &blank);
    assert_eq!(longest, Ok("tile"));
    assert!(matches!(Root::select(&[Token::Blank]), Ok(Token::Blank)));
}

#[test]
fn a_small_tree_never_allocates() {
    let select = || assert_eq!(Budget::select(b"15+9+", &mut 5, 2), Ok(2));
    assert_eq!(allocation_counter::measure(select).count_total, 0);
}

#[test]
fn actions_keep_their_order_wherever_recursion_gives_way_to_a_plan() {
    for depth in [0, 1, 10, 100, 1000] {
        let chain = |name: &str| format!("{name}{}", "~1+".repeat(depth));
        let tokens = format!(
            "{}{}+{}{}+!",
            chain("a"),
            chain("b"),
            "c".repeat(depth + 1),
            "+".repeat(depth)
        );

        let ones = "addi1 ".repeat(depth);
        let expected = format!(
            "a {ones}b {ones}add {}{}put",
            "c ".repeat(depth + 1),
            "add ".repeat(depth + 1)
        );
        let mut log = String::new();
        assert_eq!(Logged::select(tokens.as_bytes(), &mut log), Ok(3 * depth + 3));
        assert_eq!(log, expected);
    }
}

#[test]
fn a_workspace_stops_allocating() {
    for len in [100, 10_000] {
        let tokens = [&b"1"[..], &b"2+".repeat(3), &b"9+".repeat(len)].concat();
        let mut workspace = Workspace::new();
        let mut select =
            || assert_eq!(Budget::select_in(&tokens, &mut workspace, &mut 5, 2), Ok(4));
        assert!(allocation_counter::measure(&mut select).count_total > 0);
        assert_eq!(allocation_counter::measure(&mut select).count_total, 0);
    }
}
