//! A string literal tests any payload that compares with a `str`, in every kind of item.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use rte_runtime::rte;

macro_rules! compares {
    ($($test:ident: $ty:ty = $make:expr;)*) => {$(
        #[test]
        fn $test() {
            enum Op {
                Name($ty),
                Field { name: $ty, index: u8 },
                Maybe(Option<$ty>),
            }
            rte! {
                alphabet Op {
                    If/0 = Op::Name("if" | "when"),
                    Name/0,
                    Field/0 = Op::Field { name, index },
                    Maybe/0,
                }

                matcher Kind {
                    Keyword = If;
                    Length = Name["len" | r"size"];
                    Bound = Name[_name @ ""];
                    First = Field["x", 0];
                    Odd = Field["x" | "y", n if *n == 1 || *n == 3];
                    Nested = Maybe[Some("x")];
                }
                selector Price { price -> u8 { Name["len"] => 1, #[cost(1)] _ => 0 } }
                grammar Call = (If, Name["len"]);
                assert disjoint(Name["len"], Name["size"]);
            }
            let make: fn(&'static str) -> $ty = $make;
            let name = |text| Op::Name(make(text));
            let field = |text, index| Op::Field { name: make(text), index };
            let kind = |op| Kind::classify(&[op]).unwrap();
            assert_eq!(kind(name("when")), Some(Kind::Keyword));
            assert_eq!(kind(name("size")), Some(Kind::Length));
            assert_eq!(kind(name("")), Some(Kind::Bound));
            assert_eq!(kind(name("length")), None);
            assert_eq!(kind(field("x", 0)), Some(Kind::First));
            assert_eq!(kind(field("y", 3)), Some(Kind::Odd));
            assert_eq!(kind(field("z", 3)), None);
            assert_eq!(kind(Op::Maybe(Some(make("x")))), Some(Kind::Nested));
            assert_eq!(kind(Op::Maybe(Some(make("y")))), None);
            assert_eq!(Price::select(&[name("len")]), Ok(1));
            assert_eq!(Price::select(&[name("size")]), Ok(0));
            assert!(Call::parse(&[name("if"), name("len")]).is_ok());
            assert!(Call::parse(&[name("if"), name("size")]).is_err());
        }
    )*};
}

struct ComparesWithStr(&'static str);

impl PartialEq<str> for ComparesWithStr {
    fn eq(&self, other: &str) -> bool {
        self.0 == other
    }
}

struct ComparesWithReference(&'static str);

impl PartialEq<&str> for ComparesWithReference {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

compares! {
    reference: &'static str = |text| text;
    string: String = String::from;
    boxed: Box<str> = Box::from;
    counted: Rc<str> = Rc::from;
    counted_string: Arc<String> = |text| Arc::new(text.to_owned());
    counted_box: Rc<Box<str>> = |text| Rc::new(text.into());
    cow: Cow<'static, str> = Cow::from;
    os_string: std::ffi::OsString = Into::into;
    own_type: ComparesWithStr = ComparesWithStr;
    own_type_by_reference: ComparesWithReference = ComparesWithReference;
}

#[test]
fn the_tokens_can_be_strings() {
    rte! {
        alphabet String { Add/2 = "+" | "plus", Word/0 = word }
        matcher Twice = Add(Word["x"], Word["x"]);
    }
    assert_eq!(Twice::is_match(&["x", "x", "plus"].map(String::from)), Ok(true));
    assert_eq!(Twice::is_match(&["x", "y", "+"].map(String::from)), Ok(false));
}

#[test]
fn a_rewriter_reads_them_too() {
    #[derive(Clone, Debug, PartialEq)]
    enum Op {
        Name(String),
        Call,
    }
    rte! {
        alphabet Op { Identity/0 = Op::Name("id"), Name/0, Call/2 }
        rewriter Simplify { Call(Identity, ?x) => ?x, Name["size"] => Name["len".to_owned()] }
    }
    let name = |text: &str| Op::Name(text.to_owned());
    assert_eq!(Simplify::rewrite(&[name("id"), name("size"), Op::Call]), Ok(vec![name("len")]));
}

#[test]
fn there_can_be_more_of_them_than_of_opaque_tests() {
    macro_rules! words {
        ($($rule:ident = $text:literal)*) => {
            rte! {
                alphabet Box<str> { Word/0 = word }
                #[engine(dfa)]
                matcher Month { $($rule = Word[$text];)* }
            }
            $(assert_eq!(Month::classify(&[$text.into()]), Ok(Some(Month::$rule)));)*
        };
    }
    words! {
        Jan = "jan" Feb = "feb" Mar = "mar" Apr = "apr" May = "may" Jun = "jun"
        Jul = "jul" Aug = "aug" Sep = "sep" Oct = "oct" Nov = "nov" Dec = "dec"
    }
}
