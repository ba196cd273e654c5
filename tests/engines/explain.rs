//! What generated `explain` calls say.

use rte_runtime::{Error, ErrorKind, Explanation, Postorder, Reason, rte};
use rte_testing::naive::{Token, Tree};

rte! {
    #[notation(prefix_bar)]
    alphabet u8 {
        Digit/0 = digit @ b'0'..=b'9', Var/0 = b'x', Neg/1 = b'-', Add/2 = b'+', List/.. = b'(', bar = b')',
    }

    let constant = Digit | Add(constant, constant);
    matcher Constant = constant;
    matcher Pair = List(Digit, Var?);
    matcher Nonempty = List(_+);
    matcher Small = Neg(Digit[b'0'] | Digit[b'1'..=b'3'] | Digit[b'2'] | Var);
    matcher Nonzero = Neg(Digit & !Digit[b'0']);
    matcher Overlap = Digit[b'0'..=b'5'] & Digit[b'3'..=b'8'];
    matcher Closed = !contains(Var);
    matcher Endless = Add(_, Digit & Var) | Neg(_);
    #[allow(unreachable_patterns)]
    matcher Nothing = !_;
    matcher Rules { Left = Add(Var, Digit); Right = Add(Digit, Var); }
}

#[track_caller]
fn said(answer: Result<Option<Explanation>, Error>) -> String {
    answer.unwrap().unwrap().to_string()
}

#[test]
fn a_node_is_blamed_with_what_could_have_stood_there() {
    assert_eq!(Constant::explain(b"+1+23"), Ok(None));
    assert_eq!(
        said(Constant::explain(b"+1+x-3")),
        "token 3: found `Var` as child 1 of `Add`; expected `Digit` or `Add`"
    );
    assert_eq!(
        said(Constant::explain(b"-x")),
        "token 0: found `Neg` at the root; expected `Digit` or `Add`"
    );
    assert_eq!(said(Nothing::explain(b"1")), "token 0: found `Digit` at the root; no tree matches");
}

#[test]
fn earlier_siblings_decide_what_is_expected() {
    assert_eq!(
        said(Rules::explain(b"+xx")),
        "token 2: found `Var` as child 2 of `Add`; expected `Digit`"
    );
    assert_eq!(
        said(Rules::explain(b"+11")),
        "token 2: found `Digit` as child 2 of `Add`; expected `Var`"
    );
}

#[test]
fn lists_may_be_too_short_or_too_long() {
    assert_eq!(said(Pair::explain(b"()")), "token 1: `List` has no children; expected `Digit`");
    assert_eq!(
        said(Nonempty::explain(b"()")),
        "token 1: `List` has no children; expected any tree"
    );
    assert_eq!(
        said(Pair::explain(b"(11)")),
        "token 2: found `Digit` as child 2 of `List`; expected `Var` or no more children"
    );
    assert_eq!(
        said(Pair::explain(b"(1xx)")),
        "token 3: found `Var` as child 3 of `List`; expected no more children"
    );
}

#[test]
fn payloads_are_spelled_with_the_tests_of_the_patterns() {
    let expected = |answer: Result<Option<Explanation>, Error>| {
        answer.unwrap().unwrap().expected().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(expected(Small::explain(b"-7")), "Digit[b'0'] Digit[b'1'..=b'3'] Var");
    assert_eq!(expected(Nonzero::explain(b"-0")), "Digit & !Digit[b'0']");
    assert_eq!(expected(Overlap::explain(b"0")), "Digit[…]");
}

#[test]
fn boolean_operators_are_followed_exactly() {
    assert_eq!(
        said(Closed::explain(b"+1(2-x)")),
        "token 5: found `Var` as child 1 of `Neg`; expected `Digit`, `Neg`, `Add` or `List`"
    );
    assert_eq!(said(Endless::explain(b"+11")), "token 0: found `Add` at the root; expected `Neg`");
}

#[test]
fn a_malformed_stream_is_an_error_even_after_a_fault() {
    for tokens in [&b""[..], b"-", b"+x?", b"xx", b"(x"] {
        assert_eq!(Constant::explain(tokens).unwrap_err(), Constant::is_match(tokens).unwrap_err());
    }
}

#[test]
fn an_explainer_keeps_its_first_answer() {
    let mut explainer = Constant::explainer();
    assert_eq!(explainer.finish().unwrap_err().kind(), ErrorKind::Empty);
    assert_eq!(explainer.push(&b'+'), Ok(None));
    let fault = explainer.push(&b'x');
    assert_eq!(fault, Constant::explain(b"+x1"));
    assert_eq!((explainer.push(&b'?'), explainer.finish()), (fault.clone(), fault));

    let mut explainer = Constant::explainer();
    b"1+xx".iter().for_each(|token| assert_eq!(explainer.push(token), Ok(None)));
    assert_eq!(explainer.finish(), Constant::explain(b"1+xx"));
    let unknown = explainer.push(&b'?');
    assert_eq!(unknown, Constant::explain(b"1+xx?"));
    assert_eq!(explainer.push(&b'1'), unknown);
}

#[test]
fn a_tree_of_your_own_is_explained_by_its_nodes() {
    rte! {
        alphabet Token { A/0, B/0, V/{*n} = Token::V(n) }
        matcher Row = V(A, V(A, B));
    }
    let tree = Tree::parse("V(A, V(A))");
    let listed = Postorder::new(&tree);
    let why = Row::explain_tree(&listed).unwrap().unwrap();
    assert_eq!(why.reason(), Reason::MissingChild);
    assert_eq!(why.message().to_string(), "`V` ends after 1 child; expected `B`");
    assert_eq!(listed.nodes()[why.position()], &tree.children[1]);
}

#[test]
fn a_long_list_of_alternatives_is_cut_only_in_the_message() {
    rte! {
        alphabet u8 {
            A/0 = 0, B/0 = 1, C/0 = 2, D/0 = 3, E/0 = 4, F/0 = 5, G/0 = 6, H/0 = 7, I/0 = 8, J/0 = 9,
            K/0 = 10, L/0 = 11, M/0 = 12, N/0 = 13, O/0 = 14, P/0 = 15, Q/0 = 16, R/0 = 17, S/0 = 18,
        }
        matcher NotFirst = !A;
    }
    let why = NotFirst::explain(&[0]).unwrap().unwrap();
    assert_eq!(why.expected().len(), 18);
    assert!(why.to_string().ends_with("`P`, `Q` or one of 2 more"), "{why}");
}
