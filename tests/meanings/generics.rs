//! Generic alphabets, and items with generic parameters of their own.

use std::fmt::{Debug, Display, Write};
use std::str::FromStr;

use rte_runtime::{Graph, rte};

#[derive(Clone, Debug, PartialEq)]
enum Op<'a, T, const N: usize> {
    Lit(T),
    Name(&'a str),
    Bytes([u8; N]),
    List(usize),
    Neg,
    Add,
}

rte! {
    #[exhaustive]
    alphabet<'a, T: Clone + Default + Display + PartialEq + 'a, const N: usize> Op<'a, T, N> {
        Lit/0, Name/0, Bytes/0, List/{*count} = Op::List(count), Neg/1, Add/2,
    }

    let zero = Lit[value if *value == T::default()];

    matcher Kind {
        Zero = zero;
        Twice = Add(?x, ?x);
        Long = Bytes if N > 2;
        Named = List(Lit[first], rest @ Name*) if *first != T::default() && rest.clone().count() > 0;
    }
    #[engine(nfa)]
    matcher Deep = contains(found @ zero);

    matcher Value<U: From<T>>(fallback: fn() -> U) -> U {
        Neg(Neg(Lit[value])) => U::from(value.clone()),
        Name => fallback(),
    }

    selector Print<W: Write + ?Sized>(out: &mut W) {
        value -> T {
            Lit[value] => { write!(out, "{value} ").unwrap(); value.clone() }
            #[cost(N)] Neg(inner @ value) if N > 0 => { write!(out, "neg ").unwrap(); inner }
            List(values @ value*) => values.last().unwrap_or_default(),
        }
    }

    /// Only the result says what `U` is.
    selector Convert<U: FromStr<Err: Debug>> {
        value -> U { Name[text] => text.parse().unwrap() }
    }

    grammar Collect<C: Default + Extend<T>> {
        all -> C { items @ item* => { let mut all = C::default(); all.extend(items); all } }
        item -> T { Lit[value] => value.clone() }
    }

    #[engine(general)]
    grammar Count<U: Copy, const STEP: usize>(_steps: [U; STEP]) {
        count -> usize { (Lit, inner @ count, Lit) => inner + STEP, Lit => size_of::<T>() + N }
    }

    rewriter Simplify {
        Add(?x, zero) => ?x,
        Neg(Name["zero"]) => Lit[T::default()],
    }
}

type Int = Op<'static, i32, 3>;
type Text = Op<'static, String, 1>;

#[test]
fn a_matcher_serves_every_instance() {
    assert_eq!(Kind::classify(&[Int::Lit(0)]), Ok(Some(Kind::Zero)));
    assert_eq!(Kind::classify(&[Text::Lit(String::new())]), Ok(Some(Kind::Zero)));
    assert_eq!(Kind::classify(&[Int::Lit(1), Op::Lit(1), Op::Add]), Ok(Some(Kind::Twice)));
    assert_eq!(Kind::classify(&[Int::Bytes([0; 3])]), Ok(Some(Kind::Long)));
    assert_eq!(Kind::classify(&[Text::Bytes([0])]), Ok(None));
    assert_eq!(Kind::classify(&[Int::Lit(1), Op::Name("a"), Op::List(2)]), Ok(Some(Kind::Named)));
    assert_eq!(Deep::find_iter(&[Int::Lit(0), Op::Neg]).count(), 2);
    assert_eq!(Value::at(&[Int::Lit(2), Op::Neg, Op::Neg], || 0.5), Ok(Some(2.0_f64)));
}

#[test]
fn a_selector_has_parameters_of_its_own() {
    let mut code = String::new();
    let out: &mut dyn Write = &mut code;
    assert_eq!(Print::select(&[Int::Lit(1), Op::Lit(2), Op::Neg, Op::List(2)], out), Ok(2));
    assert_eq!(code, "1 2 neg ");
    assert_eq!(Convert::select(&[Int::Name("7")]), Ok(7_u8));
}

#[test]
fn a_grammar_has_parameters_of_its_own() {
    let tokens = [Int::Lit(1), Op::Lit(2), Op::Lit(3)];
    assert_eq!(Collect::parse(&tokens), Ok(vec![1, 2, 3]));
    assert_eq!(Count::parse(&tokens, [(); 10]), Ok(17));
}

#[test]
fn a_rewriter_builds_generic_tokens() {
    let sum = [Int::Lit(5), Op::Name("zero"), Op::Neg, Op::Add];
    assert_eq!(Simplify::rewrite(&sum), Ok(vec![Op::Lit(5)]));
}

#[test]
fn a_graph_can_be_a_type_parameter() {
    struct Chain(Vec<u8>);

    impl Graph for Chain {
        type Node = usize;
        type Token = u8;

        fn token(&self, node: usize) -> impl std::borrow::Borrow<u8> {
            self.0[node]
        }

        fn child(&self, node: usize, _: usize) -> Option<usize> {
            node.checked_sub(1)
        }
    }

    rte! {
        alphabet u8 { Leaf/0 = b'x', Neg/1 = b'-' }

        let leaf = Leaf | Neg(leaf);
        matcher Inner<G: Graph<Token = u8>>(#[graph] graph: &G) -> G::Node { Neg(Neg(x @ leaf)) => x }
    }
    let chain = Chain(b"x---".to_vec());
    assert_eq!(Inner::at(&chain, 3), Ok(Some(1)));
}

#[test]
fn the_type_can_still_start_with_an_angle_bracket() {
    trait Isa {
        type Op;
    }
    impl Isa for () {
        type Op = Option<u8>;
    }
    rte! {
        alphabet <() as Isa>::Op { Some/0, None/1 }
        matcher Wrapped = None(Some[1]);
    }
    assert_eq!(Wrapped::is_match(&[Some(1), None]), Ok(true));
}
