//! Symbols, rules, items and captures named like keywords, or like what the macro generates.

#![deny(warnings)]

#[allow(non_camel_case_types, dead_code)]
enum Token {
    Error,
    State(u8),
    r#type { r#fn: u8 },
    None,
    Some,
}

rte_runtime::rte! {
    alphabet Token { Error/0, State/0, r#type/1, None/0, Some/2 }

    let r#let = Error | None;

    #[allow(non_camel_case_types)]
    matcher Rules {
        Error = r#match @ Error if r#match.range().len() == 1;
        State = State[tokens] if *tokens > 9;
        r#type = r#type[r#fn: 1](r#type @ r#let);
        None = None;
        Some = Some(bound @ _, index @ _) if bound.range().len() == index.range().len();
        Engine = State[0];
        Notation = State[1];
        Captures = State[2];
        Space = State[3];
        Item = State[4];
        ENGINE = State[5];
        RULES = State[6];
    }

    matcher Error = node @ Error;
    matcher State = State;
    #[allow(non_camel_case_types)]
    matcher r#type = r#type(r#struct @ _);
    matcher N = Some(operands @ _, _);
    matcher Option = first @ None | Error;

    selector Value(tokens: u8, workspace: u8, r#in: u8) {
        r#fn -> u8 { r#type(r#loop @ Result) => r#loop + tokens + workspace + r#in }
        Result -> u8 { State[rule] => *rule, value @ (None | Error) => value.range().len() as u8 }
    }
}

rte_runtime::rte! {
    alphabet Token { Error, State, r#type, None }

    grammar Program(tokens: u8, r#in: u8) {
        r#fn -> u8 { (r#loop @ Result, r#type) => r#loop + tokens + r#in }
        Result -> u8 { State[rule] => *rule, value @ (None | Error) => matches!(value, Token::None).into() }
    }
}

fn main() {
    let typed = [Token::None, Token::r#type { r#fn: 1 }];
    assert_eq!(Rules::classify(&typed), Ok(Some(Rules::r#type)));
    assert_eq!(Rules::classify(&[Token::Error]), Ok(Some(Rules::Error)));
    assert_eq!(Rules::classify(&[Token::State(10)]), Ok(Some(Rules::State)));
    assert_eq!(Rules::classify(&[Token::State(5)]), Ok(Some(Rules::ENGINE)));
    assert_eq!(Error::count(&[Token::Error, Token::None]), Ok(1));
    assert_eq!(State::is_match(&[Token::State(0)]), Ok(true));
    assert_eq!(Value::select(&typed, 2, 4, 8), Ok(15));
    assert_eq!(Program::parse(&typed, 2, 4), Ok(7));

    let found = r#type::find_iter(&typed).next().unwrap().unwrap();
    assert_eq!(found.captures().r#struct.range(), 0..1);
}
