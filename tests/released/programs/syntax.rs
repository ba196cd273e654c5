//! Every form of the language, and every attribute.

use rte_runtime::{ParseError, rte};

#[derive(PartialEq)]
enum Op {
    Const(i64),
    Reg(u8),
    Load { offset: u32, is_signed: bool },
    Add,
    Mul,
    Call(u8),
}

use Op::{Add, Call, Const, Mul, Reg};

const STACK_POINTER: u8 = 2;

rte! {
    include "files/ir.rte";

    assert subset(Const[0], constant);
    assert equal(Add('x, 'x)*'x .'x Const, Add(Reg, Reg)*Reg .Reg Const);
    assert disjoint(constant, contains(Reg));
    assert empty(!_);

    /// Doc comments and these attributes go to the type.
    #[derive(Default)]
    #[repr(u8)]
    #[non_exhaustive]
    #[cfg_attr(all(), must_use)]
    #[exhaustive]
    #[engine(dfa)]
    #[tables(fast)]
    pub(crate) matcher Payload {
        Small = Const[-8..8 | i64::MIN];
        Power = Const[n if n.count_ones() == 1];
        Stack = Reg[STACK_POINTER];
        Direct = Load[offset: 0, is_signed: true](_);
        #[cfg(any())]
        Absent = _;
        /// And these to the variant.
        #[cfg_attr(all(), default)]
        Other = _;
        #[allow(unreachable_patterns)]
        Hidden = Mul(..);
    }

    #[overlapping]
    #[exhaustive(Call(Reg, Reg))]
    #[tables(small)]
    matcher Arguments {
        None = Call;
        Pairs = Call((Reg, Const)+, ());
        Counted = Call(Reg{2}) | Call(Const{2,}) | Call(Reg, Const{2,3});
        Last = Call(.., Const?, (Reg | Load(_)));
    }

    #[engine(nfa)]
    #[allow(engine_fallback)]
    matcher Mixed = | contains(Reg) & !Load(_) & (Add(Const, _) | Mul(_, ..));

    #[deterministic]
    let call = Call(Reg, Const*);

    #[deterministic]
    matcher Called = call;

    // A repeated name collects nodes, and does not ask for equal trees.
    #[allow(ambiguous_captures)]
    matcher Both = Mul(x @ _, x @ _) if x.count() == 2;

    #[cfg(any())]
    matcher Both = Unknown;

    #[exhaustive(constant)]
    #[engine(nfa)]
    selector Size {
        size -> usize {
            #[cost(1)] Const => 1,
            Add(a @ size, b @ size) | Mul(a @ size, b @ size) => a + b + 1,
            Call(first @ Reg?, arguments @ size*) => arguments.sum::<usize>() + usize::from(first.is_some()),
            whole @ contains(Load(_)) => whole.range().len(),
        }
        #[allow(dead_code)]
        spare -> () { Reg => () }
    }

    #[engine(dfa)]
    #[tables(small)]
    #[deterministic]
    selector Borrowing {
        goal -> &'static str { name @ name => name }
        name -> &'static str { Reg => "reg", Const[k] if *k > 0 => "positive" }
    }
}

#[test]
fn payload_tests() {
    let load = Op::Load { offset: 0, is_signed: true };
    let tokens = [Const(i64::MIN), Const(64), Reg(2), load, Reg(3)];
    let rules = Payload::find_iter(&tokens).map(|found| found.unwrap().rule() as u8);
    assert!(rules.eq(0..5));
    assert_eq!(Payload::default(), Payload::Other);
}

#[test]
fn children_and_operators() {
    let rules = |tokens: &[Op]| -> Vec<Arguments> {
        Arguments::find_iter(tokens).map(|found| found.unwrap().rule()).collect()
    };
    assert_eq!(rules(&[Call(0)]), [Arguments::None]);
    assert_eq!(rules(&[Reg(1), Const(1), Call(2)]), [Arguments::Pairs]);
    assert_eq!(rules(&[Reg(1), Reg(1), Call(2)]), [Arguments::Counted, Arguments::Last]);
    assert_eq!(Mixed::is_match(&[Reg(1), Const(1), Add]), Ok(true));
    assert_eq!(Mixed::is_match(&[Const(1), Const(1), Add]), Ok(false));
    assert_eq!(Called::is_match(&[Reg(1), Const(1), Call(2)]), Ok(true));
    assert_eq!(Both::is_match(&[Reg(1), Const(1), Mul]), Ok(true));
}

#[test]
fn tiles() {
    assert_eq!(Size::select(&[Reg(1), Const(1), Const(2), Mul, Const(3), Call(3)]), Ok(5));
    assert_eq!(Borrowing::select(&[Const(1)]), Ok("positive"));
}

#[test]
fn notations() {
    macro_rules! matches_in {
        ($notation:ident, $tokens:literal, $($entries:tt)*) => {{
            rte! {
                #[notation($notation)]
                alphabet u8 { A/0 = b'a', G/1 = b'g', $($entries)* }
                matcher M = F(A, G(A));
            }
            assert_eq!(M::is_match($tokens), Ok(true));
        }};
    }
    matches_in!(
        postfix,
        b"aagf",
        F / 2 = b'f',
        #[cfg(any())]
        G / 0 = b'?'
    );
    matches_in!(prefix, b"faga", F / 2 = c if c.is_ascii_lowercase());
    matches_in!(postfix_bar, b"|aagf", F / .. = b'f', bar = b'|');
    matches_in!(prefix_bar, b"faga|", F / .. = b'f', bar = b'|');
}

#[derive(Debug, PartialEq)]
enum Fault {
    Syntax(usize),
    NoName,
}

impl From<ParseError> for Fault {
    fn from(error: ParseError) -> Self {
        Self::Syntax(error.position())
    }
}

rte! {
    alphabet &str { Open = "(", Close = ")", Comma = ",", Word = word }

    let gap = (Comma, Comma?);

    #[error(Fault)]
    grammar Invocation {
        call -> (usize, usize, usize) {
            (name @ Word?, Open, words @ word*, run @ gap, Close{1,2}) => {
                Ok::<_, Fault>((name.ok_or(Fault::NoName)?.len(), words.sum(), run.len()))?
            }
        }
        word -> usize { Word[text] => text.len() }
    }

    grammar Framed = (Open, _, .., Close | Word["end"]);
}

#[test]
fn productions() {
    assert_eq!(Invocation::parse(&["f", "(", "ab", "c", ",", ",", ")"]), Ok((1, 3, 2)));
    assert_eq!(Invocation::parse(&["(", ",", ")"]), Err(Fault::NoName));
    assert_eq!(Invocation::parse(&["f", ")"]), Err(Fault::Syntax(1)));
    assert_eq!(Framed::is_match(&["(", "a", ",", "end"]), Ok(true));
}

/// Words that later versions may use are names like any other.
#[test]
fn only_the_released_keywords_are_taken() {
    rte! {
        alphabet u8 { graph/0 = b'g', ordered/1 = b'o' }
        let rewriter = ordered(graph);
        matcher Names { at = rewriter; rewrite = graph; }
    }
    assert_eq!(Names::classify(b"go"), Ok(Some(Names::at)));
}
