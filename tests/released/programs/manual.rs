//! Every Rust example of the released README and manual. Those that must not compile are in `lib.rs`.

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn readme() {
    enum Op { Const(i32), Reg(u8), Add, Mul }

    rte_runtime::rte! {
        alphabet Op { Const/0, Reg/0, #[commutative] Add/2, Mul/2 }

        let constant = Const | Add(constant, constant) | Mul(constant, constant);

        matcher Peephole {
            Fold = constant;
            AddZero = Add(_, Const[0]);
            MulAdd = Add(Mul(_, _), _);
        }
    }

    let tokens = [Op::Const(2), Op::Const(3), Op::Mul, Op::Reg(1), Op::Add]; // 2 * 3 + r1
    assert_eq!(Peephole::classify(&tokens), Ok(Some(Peephole::MulAdd)));
}

#[test]
fn language_alphabets() {
    enum Op { Const(i32), Neg, Add, Mul, Call(usize) }

    fn operands(op: &Op) -> usize {
        match op {
            Op::Const(_) => 0,
            Op::Neg => 1,
            Op::Add | Op::Mul => 2,
            Op::Call(count) => *count,
        }
    }

    rte_runtime::rte! {
        alphabet Op { Neg/1, Other/{operands(op)} = op }
        matcher Twice = Neg(Neg(_));
    }

    assert_eq!(Twice::count(&[Op::Const(1), Op::Call(1), Op::Neg, Op::Neg]), Ok(1));
}

#[test]
fn language_names_and_recursion() {
    rte_runtime::rte! {
        alphabet char { Z/0 = 'z', S/1 = 's' }

        let even = Z | S(odd);
        let odd = S(even);
        assert equal(odd, !even);
    }
}

#[test]
fn language_holes() {
    rte_runtime::rte! {
        alphabet u8 { Digit/0 = b'0'..=b'9', Ident/0 = b'a'..=b'z', Ptr/1 = b'*', Add/2 = b'+' }

        let sum = Digit | Add(sum, sum);
        assert equal(Add('x, 'x)*'x .'x Digit, sum);

        /// One or more `Ptr`s above an identifier.
        matcher Pointer = Ptr(Ptr('x)*'x .'x Ident);
    }

    assert_eq!(Pointer::is_match(b"p***"), Ok(true));
}

#[test]
fn language_variadic_children() {
    rte_runtime::rte! {
        #[notation(prefix_bar)]
        alphabet u8 { Key/0 = b'k', Number/0 = b'0'..=b'9', Map/.. = b'{', bar = b'}' }

        let value = Number | Map((Key, value)*);
        matcher Document = value & Map(..);
    }

    assert_eq!(Document::is_match(b"{k1k{}}"), Ok(true));
    assert_eq!(Document::is_match(b"{k1k}"), Ok(false));
}

#[test]
fn language_payload_tests() {
    enum Op { Const(i64), Load { offset: u32, align: u8 } }

    rte_runtime::rte! {
        alphabet Op { Const/0, Load/1 }

        matcher Operand {
            Zero = Const[0];
            Small = Const[-128..=127];
            Power = Const[n if n.count_ones() == 1];
            Direct = Load[offset: 0, ..](_);
        }
    }

    assert_eq!(Operand::classify(&[Op::Const(256)]), Ok(Some(Operand::Power)));
}

#[test]
#[deny(deprecated)]
fn language_lints() {
    rte_runtime::rte! {
        alphabet char { Z/0 = 'z', S/1 = 's' }

        matcher Kind {
            Zero = Z;
            Next = S(_);
            #[allow(unreachable_patterns)]
            Other = _;
        }
    }
}

#[test]
fn matchers_calls() -> Outcome {
    rte_runtime::rte! {
        alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+', Mul/2 = b'*' }

        matcher Shape {
            MulAdd = Add(Mul(_, _), _);
            Leaves = Add(Digit, Digit) | Mul(Digit, Digit);
        }
    }

    let tokens = b"23*4+";
    assert_eq!(Shape::classify(tokens)?, Some(Shape::MulAdd));
    assert_eq!(Shape::count(tokens)?, 2);

    let first = Shape::find_iter(tokens).next().unwrap()?;
    assert_eq!((first.rule(), first.range()), (Shape::Leaves, 0..3));
    Ok(())
}

#[test]
fn matchers_captures() -> Outcome {
    rte_runtime::rte! {
        alphabet u8 {
            Name/0 = b'a'..=b'z',
            Ptr/1 = b'*',
            Call/{usize::from(n - b'0')} = n @ b'1'..=b'9',
        }

        matcher Invoke = Call(Ptr('x)*'x .'x callee @ Name, first @ Ptr(_)?, rest @ ..);
    }

    let found = Invoke::find_iter(b"f**xy3").next().unwrap()?;
    let InvokeCaptures { callee, first, rest } = found.captures();
    assert_eq!(callee.root(), &b'f');
    assert!(first.is_none());
    assert!(rest.map(|argument| argument.root()).eq(b"xy"));
    Ok(())
}

#[test]
fn matchers_guards() {
    #[derive(PartialEq)]
    enum Op { Const(i32), Var(char), Add, Sub }

    rte_runtime::rte! {
        alphabet Op { Const/0, Var/0, #[commutative] Add/2, Sub/2 }

        matcher Simplify {
            Undo = Sub(Add(x @ _, _), y @ _) if x == y;
            Negative = Sub(Const[a], Const[b]) if a < b;
        }
    }

    // (1 + v) - v, in which `x` is the second operand of the sum.
    let tokens = [Op::Const(1), Op::Var('v'), Op::Add, Op::Var('v'), Op::Sub];
    assert_eq!(Simplify::classify(&tokens), Ok(Some(Simplify::Undo)));
}

#[test]
fn matchers_streams() -> Outcome {
    rte_runtime::rte! {
        alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+' }
        matcher Sum = Add(_, Digit);
    }

    let mut runner = Sum::runner::<8>();
    for piece in ["1", "2+3", "+"] {
        for byte in piece.as_bytes() {
            runner.push(byte)?;
        }
    }
    assert_eq!(runner.finish()?, Some(Sum));
    Ok(())
}

#[test]
fn matchers_memory() -> Outcome {
    use rte_runtime::{Fixed, Workspace};

    rte_runtime::rte! {
        alphabet u8 { Digit/0 = b'0'..=b'9', Neg/1 = b'-' }
        matcher Twice = Neg(Neg(operand @ _));
    }

    let mut workspace = Workspace::<Twice, Fixed<32>>::fixed();
    for found in Twice::find_iter_in(b"7--", &mut workspace) {
        assert_eq!(found?.captures().operand.range(), 0..1);
    }
    Ok(())
}

#[test]
fn matchers_your_own_trees() -> Outcome {
    use rte_runtime::{Postorder, Tree};

    enum Kind { Number(i32), Add }

    struct Node { kind: Kind, children: Vec<usize> }

    #[derive(Clone, Copy)]
    struct Handle<'a>(&'a [Node], usize);

    impl<'a> Tree<'a> for Handle<'a> {
        type Token = Kind;

        fn token(self) -> &'a Kind {
            &self.0[self.1].kind
        }

        fn child(self, index: usize) -> Option<Self> {
            self.0[self.1].children.get(index).map(|child| Handle(self.0, *child))
        }
    }

    rte_runtime::rte! {
        alphabet Kind { Number/0, Add/2 }
        matcher AddZero = Add(kept @ _, Number[0]);
    }

    let arena = [
        Node { kind: Kind::Add, children: vec![2, 1] },
        Node { kind: Kind::Number(0), children: vec![] },
        Node { kind: Kind::Number(7), children: vec![] },
    ];
    let tree = Postorder::new(Handle(&arena, 0));
    let found = AddZero::find_iter_tree(&tree).next().unwrap()?;
    assert_eq!(found.captures().kept.1, 2);
    Ok(())
}

#[test]
fn selectors() -> Outcome {
    enum Op { Const(i32), Reg(u8), Add, Store }

    rte_runtime::rte! {
        alphabet Op { Const/0, Reg/0, #[commutative] Add/2, Store/2 }

        selector Emit(code: &mut Vec<String>) {
            stmt -> () {
                #[cost(1)] Store(a @ addr, v @ reg) => code.push(format!("sw {v}, {a}")),
            }
            addr -> String {
                Add(base @ reg, Const[k @ -2048..=2047]) => format!("{k}({base})"),
                base @ reg => format!("0({base})"),
            }
            reg -> String {
                Const[0] => "zero".to_owned(),
                Reg[n] => format!("x{n}"),
                #[cost(2)] Const[k] => { code.push(format!("li t0, {k}")); "t0".to_owned() }
                #[cost(1)] Add(a @ reg, b @ reg) => { code.push(format!("add t0, {a}, {b}")); "t0".to_owned() }
            }
        }
    }

    let tokens = [Op::Const(8), Op::Reg(5), Op::Add, Op::Const(0), Op::Store];
    let mut code = Vec::new();
    Emit::select(&tokens, &mut code)?;
    assert_eq!(code, ["sw zero, 8(x5)"]);
    assert_eq!(Emit::cost(&tokens)?, Some(1));
    Ok(())
}

#[test]
fn selectors_guards_and_computed_costs() {
    rte_runtime::rte! {
        alphabet u8 { Digit/0 = d @ b'0'..=b'9', Var/0 = b'a'..=b'z', Sub/2 = b'-', Mul/2 = b'*' }

        selector Cycles {
            reg -> () {
                Var => (),
                #[cost(1)] Sub(reg, reg) => (),
                Sub(a @ _, b @ _) if a == b => (),
                #[cost((d - b'0').count_ones())] Mul(reg, Digit[d]) => (),
            }
        }
    }

    assert_eq!(Cycles::cost(b"x7*y-"), Ok(Some(4)));
    assert_eq!(Cycles::cost(b"x7*x7*-"), Ok(Some(0)));
}

#[test]
fn selectors_errors() {
    #[derive(Debug, PartialEq)]
    enum Fault { Tree(rte_runtime::Error), DivisionByZero }

    impl From<rte_runtime::Error> for Fault {
        fn from(error: rte_runtime::Error) -> Self {
            Self::Tree(error)
        }
    }

    rte_runtime::rte! {
        alphabet u8 { Digit/0 = d @ b'0'..=b'9', Div/2 = b'/' }

        #[exhaustive]
        #[error(Fault)]
        selector Value {
            number -> u8 {
                Digit[d] => d - b'0',
                Div(a @ number, b @ number) => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
            }
        }
    }

    assert_eq!(Value::select(b"82/"), Ok(4));
    assert_eq!(Value::select(b"80/"), Err(Fault::DivisionByZero));
}

#[test]
fn grammars() -> Outcome {
    rte_runtime::rte! {
        alphabet u8 { Digit = d @ b'0'..=b'9', Plus = b'+', Star = b'*', Open = b'(', Close = b')' }

        #[deterministic]
        grammar Infix(postfix: &mut Vec<u8>) {
            sum -> () { (sum, Plus, term) => postfix.push(b'+'), term => () }
            term -> () { (term, Star, atom) => postfix.push(b'*'), atom => () }
            atom -> () { Digit[d] => postfix.push(*d), (Open, sum, Close) => () }
        }
    }

    let mut postfix = Vec::new();
    Infix::parse(b"2*(3+4)", &mut postfix)?;
    assert_eq!(postfix, b"234+*");

    let error = Infix::parse(b"2*+", &mut postfix).unwrap_err();
    assert_eq!(error.to_string(), "token 2: expected `Digit` or `Open`");
    Ok(())
}

#[test]
fn grammars_rules() {
    rte_runtime::rte! {
        alphabet char { A = 'a', B = 'b', C = 'c' }
        grammar Nested = (A, 'x, B)*'x .'x C;
    }

    assert_eq!(Nested::is_match(&['a', 'a', 'c', 'b', 'b']), Ok(true));
}

#[test]
fn grammars_ambiguous_input() {
    rte_runtime::rte! {
        alphabet u8 { Digit = d @ b'0'..=b'9', Minus = b'-', Star = b'*' }

        grammar Value {
            e -> i32 {
                (l @ e, Minus, r @ e) => l - r,
                (l @ e, Star, r @ e) => l * r,
                Digit[d] => (d - b'0').into(),
            }
        }
    }

    assert_eq!(Value::parse(b"9-2*3-1"), Ok(2));
}

#[test]
fn engines_when_the_tables_would_be_too_large() {
    rte_runtime::rte! {
        alphabet u8 { A/0 = b'a', G/0 = b'g', List/{usize::from(*n)} = n }

        #[engine(nfa)]
        matcher Far = List(.., G, _{40});
    }

    let tokens = [&b"aag"[..], &[b'a'; 40], &[43]].concat();
    assert_eq!(Far::is_match(&tokens), Ok(true));
}

#[test]
fn engines_why_a_tree_does_not_match() -> Outcome {
    rte_runtime::rte! {
        alphabet u8 { Const/0 = b'0'..=b'9', Reg/0 = b'r', Add/2 = b'+', Mul/2 = b'*' }

        let constant = Const | Add(constant, constant) | Mul(constant, constant);
        matcher Foldable = constant;
    }

    let why = Foldable::explain(b"23*r+")?.unwrap();
    assert_eq!(
        why.to_string(),
        "token 3: found `Reg` as child 2 of `Add`; expected `Const`, `Add` or `Mul`"
    );
    assert_eq!((why.position(), why.found()), (3, Some("Reg")));
    Ok(())
}

#[test]
fn embedded() {
    use rte_runtime::{Error, Runner, rte};

    rte! {
        alphabet u8 { Sensor/0 = b't' | b'h', Digit/0 = b'0'..=b'9', Add/2 = b'+', Less/2 = b'<' }

        let number = Sensor | Digit | Add(number, number);
        matcher Filter = Less(number, number);
    }

    /// It is made in a `const`, so it can be a `static` too.
    const FRESH: Runner<Filter, 8> = Filter::runner();

    fn vet(bytes: impl Iterator<Item = u8>) -> Result<bool, Error> {
        let mut runner = FRESH;
        for byte in bytes {
            runner.push(&byte)?;
        }
        Ok(runner.finish()?.is_some())
    }

    assert_eq!(vet("t1+9<".bytes()), Ok(true));
    assert_eq!(vet("t+".bytes()).unwrap_err().position(), 1);
}
