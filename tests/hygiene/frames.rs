//! Unoptimised code gives each local of a function its own slot, so one large generated function
//! would overflow the stack in debug builds.

use crate::package::{Package, fixture};

/// A module with `count` rules of each kind, and a function that uses the last of each.
fn module(count: usize) -> String {
    let rules = |rule: fn(usize) -> String| (0..count).map(rule).collect::<String>();
    let plain = rules(|n| format!("R{n} = Neg(Const[{n}]);\n"));
    let guarded = rules(|n| format!("R{n} = Add(x @ _, y @ Const[{n}]) if x != y;\n"));
    let tiles =
        rules(|n| format!("#[cost(1)] Add(x @ goal, Const[{n}]) => x + &{n}.to_string(),\n"));
    let priced = rules(|n| {
        format!("#[cost(*k)] Add(x @ goal, Const[k @ {n}]) if *k > 0 => x + &k.to_string(),\n")
    });
    let production = |n| format!("(Const[{n}], Neg, x @ goal) => x + &{n}.to_string(),\n");
    let productions: String = (count / 2..count).map(production).collect();
    let rest = format!("{productions} (Neg, x @ more) => x }} more -> String {{ {productions}");
    let last = count - 1;
    format!(
        "mod rules_{count} {{
            use super::Op;
            rte_runtime::rte! {{
                alphabet Op {{ Const/0, Neg/1, Add/2 }}
                matcher Plain {{ {plain} }}
                matcher Guarded {{ {guarded} }}
                selector Tiles {{ goal -> String {{ Neg(_) => String::new(), {tiles} }} }}
                selector Priced {{ goal -> String {{ Neg(_) => String::new(), {priced} }} }}
            }}
            rte_runtime::rte! {{
                alphabet Op {{ Const, Neg, Add }}
                #[engine(general)]
                grammar Parse {{ goal -> String {{ (Const, Add) => String::new(), {rest} }} }}
                grammar Flat {{ goal -> String {{ Add => String::new(), {rest} }} }}
            }}
            const TOKENS: [Op; 4] = [Op::Const({last}), Op::Neg, Op::Const({last}), Op::Add];
            pub const CALLS: &[(&str, fn())] = &[
                (\"count\", || assert_eq!(Plain::count(&TOKENS), Ok(1))),
                (\"push\", || assert!(Plain::runner::<4>().push(&TOKENS[0]).is_ok())),
                (\"guards\", || assert_eq!(Guarded::classify(&TOKENS), Ok(Some(Guarded::R{last})))),
                (\"captures\", || _ = Guarded::find_iter(&TOKENS).next().unwrap().unwrap().captures()),
                (\"actions\", || assert_eq!(Tiles::select(&TOKENS).unwrap(), \"{last}\")),
                (\"costs\", || assert_eq!(Priced::select(&TOKENS).unwrap(), \"{last}\")),
                (\"general\", || assert_eq!(Parse::parse(&TOKENS).unwrap(), \"{last}\")),
                (\"descent\", || assert!(Flat::parse(&[Op::Const({last}), Op::Neg, Op::Add]).is_ok())),
            ];
        }}\n"
    )
}

#[test]
fn debug_frames_do_not_grow_with_the_rules() {
    let modules = [10, 260, 320].map(module).concat();
    let source = format!("include!({:?});\n{modules}", fixture("frames.rs"));
    let printed = Package::generated("frames", &source).with_runtime().run();
    assert!(printed.lines().count() == 8, "{printed}");
    for line in printed.lines() {
        let bytes: Vec<usize> =
            line.split(' ').skip(1).map(|bytes| bytes.parse().unwrap()).collect();
        let [few, wide, many] = bytes[..] else { panic!("{printed}") };
        // Past 256, states and table entries take two bytes, and reading one takes a few calls more.
        assert!(few > 0 && wide <= few + 1024 && many <= wide + 96, "{printed}");
    }
}

/// 130 states that each derive 70 nonterminals have too many jumps to be written out as functions.
#[test]
fn a_selector_with_a_large_table_of_jumps_runs_the_same_actions() {
    let chains: String =
        (0..70).map(|n| format!("n{n} -> u32 {{ x @ n{} => x + 1 }}", n + 1)).collect();
    let leaves: String = (0..130).map(|n| format!("Const[{n}] => {n}000,")).collect();
    let source = format!(
        "rte_runtime::rte! {{ alphabet u32 {{ Const/0 = k }} selector Chain {{ {chains} n70 -> u32 {{ {leaves} }} }} }}
        fn main() {{ print!(\"{{}}\", (0..130).filter(|k| Chain::select(&[*k]) == Ok(1000 * k + 70)).count()); }}"
    );
    assert_eq!(Package::generated("jumps", &source).with_runtime().run(), "130");
}
