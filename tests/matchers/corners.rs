//! Unusual but legal invocations.

use rte_runtime::{ErrorKind, rte};

#[test]
fn nothing_to_match() {
    rte! {}
    rte! {
        alphabet u8 { Z/0 = b'z' }
        matcher NoRules {}
    }
    rte! {
        alphabet u8 {}
        #[allow(unreachable_patterns)]
        matcher NoSymbols = _;
    }
    rte! {
        alphabet u8 { S/1 = b's' }
        #[allow(unreachable_patterns)]
        matcher NoLeaves = S(x @ _);
        assert empty(_);
    }
    assert_eq!((NoRules::classify(b"z"), NoRules::count(b"zz")), (Ok(None), Ok(0)));
    assert_eq!(NoSymbols::is_match(b"z").unwrap_err().kind(), ErrorKind::UnknownToken);
    assert_eq!(NoLeaves::is_match(b"s").unwrap_err().kind(), ErrorKind::MissingOperand);
}

#[test]
fn names_are_resolved_by_look_up() {
    rte! {
        alphabet u8 { zero/0 = b'z', r#if/1 = b'i', contains/1 = b'c', bar/0 = b'b' }
        let Number = zero | bar;
        matcher N { Engine = r#if(r#type @ Number) if r#type.root() == &b'z'; None = contains(Number); }
    }
    let found = N::find_iter(b"zi").next().unwrap().unwrap();
    assert!(matches!(found.captures(), NCaptures::Engine { r#type } if r#type.range() == (0..1)));
    assert_eq!([b"bi", b"bc"].map(|tokens| N::classify(tokens)), [Ok(None), Ok(Some(N::None))]);
    assert_eq!(N::classify(b"z"), Ok(None));
}

#[test]
fn payloads_of_many_types() {
    enum Token<T> {
        Wide(u128),
        Size(usize),
        Maybe(Option<T>),
        Bytes(&'static [u8]),
        Owned(String),
        Pair((u8, bool)),
    }
    rte! {
        alphabet &Token<i8> { Wide/0, Size/0, Maybe/0, Bytes/0, Owned/0, Pair/0 }
        matcher Kind {
            Top = Wide[u128::MAX] | Wide[0xffff_ffff_ffff_ffff_ffff_ffff_ffff_fffe] | Size[usize::MAX];
            Positive = Wide[1..] | Size[1..] | Maybe[Some(1..)];
            Nothing = Wide[0] | Size[0] | Maybe[None] | Bytes[b""] | Owned[text if text.is_empty()];
            Magic = Bytes[b"rte"] | Bytes[[0, ..]] | Pair[(7, true)];
        }
    }
    let expected = [
        (Token::Wide(u128::MAX), Some(Kind::Top)),
        (Token::Wide(u128::MAX - 1), Some(Kind::Top)),
        (Token::Wide(u128::MAX - 2), Some(Kind::Positive)),
        (Token::Size(usize::MAX), Some(Kind::Top)),
        (Token::Size(0), Some(Kind::Nothing)),
        (Token::Maybe(Some(1)), Some(Kind::Positive)),
        (Token::Maybe(Some(0)), None),
        (Token::Maybe(None), Some(Kind::Nothing)),
        (Token::Bytes(b"rte"), Some(Kind::Magic)),
        (Token::Bytes(&[0, 1]), Some(Kind::Magic)),
        (Token::Owned(String::new()), Some(Kind::Nothing)),
        (Token::Pair((7, true)), Some(Kind::Magic)),
        (Token::Pair((7, false)), None),
    ];
    for (index, (token, rule)) in expected.iter().enumerate() {
        assert_eq!(Kind::classify(&[token]), Ok(*rule), "token {index}");
    }
}

#[test]
fn a_literal_with_a_type_bounds_a_proof() {
    rte! {
        #[notation(postfix)]
        alphabet (u8, bool) { Cell/0 = (level, is_on) }
        #[exhaustive]
        matcher State { Off = Cell[_, false]; Low = Cell[0..128, true]; High = Cell[128..=u8::MAX, _]; }
    }
    assert_eq!(
        [0, 127, 128, 255].map(|level| State::classify(&[(level, true)]).unwrap().unwrap() as u8),
        [1, 1, 2, 2]
    );
}

#[test]
fn a_guard_is_any_expression() {
    fn limit<const N: usize, T>() -> usize {
        N * size_of::<T>()
    }
    rte! {
        alphabet u8 { Digit/0 = d @ b'0'..=b'9', Neg/1 = b'-' }
        matcher Guards {
            Chain = Neg(x @ _) if let b'1' | b'2' = x.root() && x.range().len() < limit::<2, u8>();
            Block = Neg(Digit[d]) if { let text = format!("{d}"); text == "51" };
        }
    }
    let verdicts = [b"1-", b"3-", b"4-"].map(|tokens| Guards::classify(tokens).unwrap());
    assert_eq!(verdicts, [Some(Guards::Chain), Some(Guards::Block), None]);
}

#[test]
fn the_widest_fixed_arity() {
    rte! {
        alphabet u8 { A/0 = b'a', B/0 = b'b', Wide/100 = b'w' }
        matcher Ends { First = Wide(x @ B, ..); Last = Wide(.., B); Any = contains(B); }
    }
    for (at, rule) in [(0, Ends::First), (99, Ends::Last), (50, Ends::Any)] {
        let mut tokens = [b'a'; 101];
        (tokens[at], tokens[100]) = (b'b', b'w');
        assert_eq!(Ends::classify(&tokens), Ok(Some(rule)));
    }
}
