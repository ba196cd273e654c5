//! The languages of the papers, the operators, and the errors of a parse.

use rte_runtime::{Error, ErrorKind, rte};

rte! {
    alphabet u8 { A = b'a', B = b'b', C = b'c', D = b'd', E = b'e' }

    let palindrome = (A, A) | (B, B) | (A, palindrome, A) | (B, palindrome, B);
    #[engine(general)]
    grammar EvenPalindrome = palindrome;

    #[deterministic]
    grammar Nested = (A, 'x, B)*'x .'x C;
    #[deterministic]
    grammar Brackets = ((A, 'x, B) | (C, 'x, D))*'x .'x E;
    #[deterministic]
    grammar SymbolAsHole = (A, C, B)*C;
    #[deterministic]
    grammar LeftHole = ('x, B)*'x .'x A;

    let even = () | (odd, A);
    let odd = (even, A);
    #[engine(general)]
    grammar Indirect = even;

    let cycle = other | A | (cycle, cycle) | ();
    let other = cycle | B;
    #[engine(general)]
    grammar Cyclic = cycle;

    #[deterministic]
    grammar Operators = (A{2,3}, B?, (C | D)+, E, _);
    #[engine(general)]
    grammar Ending = (.., A, B);
}

/// All strings of up to `length` letters.
fn strings(letters: &[u8], length: usize) -> Vec<Vec<u8>> {
    let mut all = vec![Vec::new()];
    let mut at = 0;
    while let Some(shorter) = all.get(at).filter(|shorter| shorter.len() < length).cloned() {
        all.extend(letters.iter().map(|letter| [&shorter[..], &[*letter]].concat()));
        at += 1;
    }
    all
}

#[track_caller]
fn assert_language(
    is_match: fn(&[u8]) -> Result<bool, Error>,
    strings: Vec<Vec<u8>>,
    has: impl Fn(&[u8]) -> bool,
) {
    for text in strings {
        assert_eq!(is_match(&text), Ok(has(&text)), "{}", text.escape_ascii());
    }
}

/// Whether `text` is `middle` inside any of the `pairs`.
fn is_nested(text: &[u8], pairs: &[[u8; 2]], middle: u8) -> bool {
    match text {
        [open, inside @ .., close] => {
            pairs.contains(&[*open, *close]) && is_nested(inside, pairs, middle)
        }
        _ => text == [middle],
    }
}

#[test]
fn carvalhos_even_palindromes() {
    assert_language(EvenPalindrome::is_match, strings(b"ab", 10), |text| {
        !text.is_empty() && text.len() % 2 == 0 && text.iter().eq(text.iter().rev())
    });
}

#[test]
fn korars_iterations() {
    assert_language(Nested::is_match, strings(b"abc", 7), |text| is_nested(text, &[*b"ab"], b'c'));
    assert_language(SymbolAsHole::is_match, strings(b"abc", 7), |text| {
        is_nested(text, &[*b"ab"], b'c')
    });
    assert_language(Brackets::is_match, strings(b"abcde", 6), |text| {
        is_nested(text, &[*b"ab", *b"cd"], b'e')
    });
}

#[test]
fn left_recursion_empty_rules_and_cycles() {
    let is_a_then_bs = |text: &[u8]| matches!(text, [b'a', rest @ ..] if !rest.contains(&b'a'));
    assert_language(LeftHole::is_match, strings(b"ab", 6), is_a_then_bs);
    assert_language(Indirect::is_match, strings(b"ab", 6), |text| {
        text.len() % 2 == 0 && !text.contains(&b'b')
    });
    assert_language(
        |text| Ok(Cyclic::parse(text).is_ok()),
        strings(b"abc", 5),
        |text| !text.contains(&b'c'),
    );
}

#[test]
fn sequence_operators() {
    for (text, fits) in
        [("aacea", true), ("aaabdcee", true), ("acea", false), ("aaaacea", false), ("aace", false)]
    {
        assert_eq!(Operators::is_match(text.as_bytes()), Ok(fits), "{text}");
    }
    assert_language(Ending::is_match, strings(b"abc", 5), |text| text.ends_with(b"ab"));
}

#[test]
fn an_error_names_the_place_and_what_was_expected() {
    let message = |text: &[u8]| Operators::parse(text).unwrap_err().to_string();
    assert_eq!(message(b""), "token 0: expected `A`");
    assert_eq!(message(b"aae"), "token 2: expected `A`, `B`, `C` or `D`");
    assert_eq!(message(b"aaceaa"), "token 5: expected the end");
    assert_eq!(message(b"aab?"), "token 3: the token is not in the alphabet; expected `C` or `D`");
    assert_eq!(
        EvenPalindrome::parse(b"aac").unwrap_err().to_string(),
        "token 2: expected `A`, `B` or the end"
    );
}

#[test]
fn an_unknown_token_is_never_no_match() {
    for is_match in [Nested::is_match, EvenPalindrome::is_match, Ending::is_match] {
        let error = is_match(b"ee?").unwrap_err();
        assert_eq!((error.kind(), error.position()), (ErrorKind::UnknownToken, 2));
    }
    for parse in [Nested::parse, EvenPalindrome::parse] {
        let error = Error::from(parse(b"a?").unwrap_err());
        assert_eq!((error.kind(), error.position()), (ErrorKind::UnknownToken, 1));
    }
}

#[test]
fn a_let_serves_trees_and_grammars() {
    rte! {
        alphabet u8 { X/0 = b'x', Y/0 = b'y', Not/1 = b'!', Comma = b',' }
        let leaf = X | Y;
        let list = (leaf, (Comma, leaf)*);
        matcher Negated = Not(leaf);
        grammar List = list;
    }
    assert_eq!((Negated::is_match(b"x!"), List::is_match(b"x,y")), (Ok(true), Ok(true)));
}

#[test]
fn a_let_takes_patterns() {
    rte! {
        alphabet u8 { Digit = d @ b'0'..=b'9', Comma = b',', Colon = b':', Open = b'(', Close = b')' }
        let list(item, separator) = (item, (separator, list(item, separator))?);
        let bracketed(inside) = (Open, inside, Close);

        #[deterministic]
        grammar Sums {
            sum -> u8 {
                bracketed(list(terms @ sum, Comma)) => terms.sum(),
                list((Digit[d], Digit), Colon) => d.map(|digit| digit - b'0').product(),
            }
        }
    }
    assert_eq!(Sums::parse(b"(20:30,(10,40))"), Ok(11));
    assert_eq!(
        Sums::parse(b"(20,)").unwrap_err().to_string(),
        "token 4: expected `Digit` or `Open`"
    );
}
