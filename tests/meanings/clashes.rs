//! The user's lifetimes, type parameters and items are named as generated ones might be.

#![allow(non_upper_case_globals, dead_code)]

use rte_runtime::rte;

macro_rules! statics {
    ($($name:ident)*) => { $(static $name: u8 = 1;)* };
}

statics! {
    tokens token tree trees root roots node nodes graph workspace input cover goal states limit index
    rule value parser stack out
}

enum Op<'t, T, N, S> {
    Name(&'t str),
    Other(T, N, S),
    Neg,
}

macro_rules! with_lifetimes {
    ($($own:lifetime)*) => {
        rte! {
            alphabet<T, N, S> Op<'t, T, N, S> { Name/0, Other/0, Neg/1 }

            matcher Plain = Neg(x @ Name[name]) if name.len() > usize::from(tokens);

            matcher Arms<I, W: Copy>(trim: &dyn for<'s, 'w> Fn(&'s str, &'w ()) -> &'s str, _all: ($(&$own I,)* W)) -> &'t str {
                Name[name] => &trim(name, &())[usize::from(tree)..],
            }
            selector Select<I, W: Copy>(trim: &dyn for<'s, 'w> Fn(&'s str, &'w ()) -> &'s str, _all: ($(&$own I,)* W)) {
                text -> &'t str { Name[name] => &trim(name, &())[usize::from(workspace)..] }
            }
            grammar Parse<I, W: Copy>(trim: &dyn for<'s, 'w> Fn(&'s str, &'w ()) -> &'s str, _all: ($(&$own I,)* W)) {
                text -> &'t str { Name[name] => &trim(name, &())[usize::from(tokens)..] }
            }
        }
    };
}

with_lifetimes!('a 'g 'i 'm 'n 'p 's 'w);

rte! {
    alphabet fn(&str) -> &str { Call/0 = function }
    matcher Trims = Call[function if function(" a") == "a"];
}

rte! {
    alphabet u8 { Digit/0 = digit }
    rewriter Lower { Digit[0] => Digit[tokens + root] }
}

#[test]
fn they_all_compile_and_mean_the_users() {
    fn trim<'s>(text: &'s str, (): &()) -> &'s str {
        text.trim()
    }
    let name = [Op::<(), (), ()>::Name(" abc ")];
    let all = (&0, &0, &0, &0, &0, &0, &0, &0, ());
    assert_eq!(Plain::is_match(&[Op::<(), (), ()>::Name("ab"), Op::Neg]), Ok(true));
    assert_eq!(Arms::at(&name, &trim, all), Ok(Some("bc")));
    assert_eq!(Select::select(&name, &trim, all), Ok("bc"));
    assert_eq!(Parse::parse(&name, &trim, all), Ok("bc"));
    assert_eq!(Lower::rewrite(&[0]), Ok(vec![2]));
    assert_eq!(Trims::is_match(&[str::trim]), Ok(true));
}
