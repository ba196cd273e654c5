//! The worked examples of Pecka (2016) and of Belabbaci et al. (2018).

use rte_compiler::automata::positions::{Kind, Positions, SetId};
use rte_runtime::rte;
use rte_testing::loaded::compile;

#[test]
fn pecka_2_4_a_comb() {
    rte! {
        alphabet u8 { a/2 = b'a', b/0 = b'b', c/0 = b'c' }
        matcher Comb = a(b, 'h)*'h .'h c;
    }
    for member in ["c", "bca", "bbcaa", "bbbcaaa"] {
        assert_eq!(Comb::is_match(member.as_bytes()), Ok(true), "{member}");
    }
    for other in ["b", "bba", "cba", "bcaca"] {
        assert_eq!(Comb::is_match(other.as_bytes()), Ok(false), "{other}");
    }
}

#[test]
fn pecka_2_5_lists_of_numbers() {
    rte! {
        alphabet u8 { nil/0 = b'n', cons/2 = b':', number/0 = b'0'..=b'9' }
        matcher List = (cons('head, 'tail)*'tail .'tail nil) .'head number;
    }
    for member in ["n", "0n:", "05n::", "321n:::"] {
        assert_eq!(List::is_match(member.as_bytes()), Ok(true), "{member}");
    }
    for other in ["0", "01:", "nn:", "0n:n:"] {
        assert_eq!(List::is_match(other.as_bytes()), Ok(false), "{other}");
    }
}

/// The thesis numbers positions from 1: a₁, b₂, a₃, b₄, b₅.
#[test]
fn pecka_4_2_to_4_5_first_follow_and_transitions() {
    let resolved = compile(
        "alphabet u8 { a/2, b/0 }
        matcher Figure = (a('h, 'h) | b)*'h .'h (a(b, 'h) .'h b);",
    )
    .resolved;
    let Positions { positions, sets, root_sets: firsts } =
        Positions::new(&resolved.graph, &resolved.matchers[0].roots()).unwrap();
    let numbers = |set: &SetId| Vec::from_iter(sets[set.index()].iter().map(|id| id.index() + 1));
    let nodes: Vec<(&str, Vec<Vec<usize>>)> = (positions.iter())
        .map(|position| match &position.kind {
            Kind::Node { symbol, follow, .. } => {
                (&*resolved.alphabet[*symbol].name, follow.iter().map(numbers).collect())
            }
            _ => panic!("the example has only symbols"),
        })
        .collect();

    assert_eq!(numbers(&firsts[0]), [1, 2, 3]);
    let follows = [
        ("a", vec![vec![1, 2, 3], vec![1, 2, 3]]),
        ("b", vec![]),
        ("a", vec![vec![4], vec![5]]),
        ("b", vec![]),
        ("b", vec![]),
    ];
    assert_eq!(nodes, follows);

    // One transition for each tuple of children, and one on the end marker for each of First.
    let tuples = nodes.iter().map(|(_, follow)| follow.iter().map(Vec::len).product::<usize>());
    assert_eq!(tuples.sum::<usize>() + numbers(&firsts[0]).len(), 16);
}

#[test]
fn pecka_4_6_two_runs() {
    rte! {
        alphabet u8 { a/2 = b'a', b/0 = b'b' }
        matcher Figure = (a('h, 'h) | b)*'h .'h (a(b, 'h) .'h b);
        assert equal((a('h, 'h) | b)*'h .'h (a(b, 'h) .'h b), _);
    }
    assert_eq!(Figure::is_match(b"bba"), Ok(true));
    assert_eq!(Figure::is_match(b"bbabbaaba"), Ok(true));
}

#[test]
fn belabbaci_4_2_all_occurrences() {
    rte! {
        alphabet u8 {
            a/0 = b'a', b/0 = b'b', c/0 = b'c', d/0 = b'd', g/1 = b'g', h/1 = b'h', f/2 = b'f',
        }
        let pattern = (f(a, b) | g(c) .c d)*d;
        #[engine(dfa)] matcher Glushkov = pattern;
        #[engine(nfa)] matcher Thompson = pattern;
    }
    // f(f(a, b), h(g(d)))
    let (subject, roots) = (b"abfdghf", [2, 3, 4]);
    assert!(Glushkov::find_iter(subject).map(|found| found.unwrap().range().end - 1).eq(roots));
    assert!(Thompson::find_iter(subject).map(|found| found.unwrap().range().end - 1).eq(roots));
}
