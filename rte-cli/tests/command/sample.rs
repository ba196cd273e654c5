use std::collections::BTreeSet;

use crate::Folder;

#[test]
fn the_seed_decides_and_the_trees_vary() {
    let folder = Folder::new();
    let sample = |flags: &str| {
        folder.run(&format!("sample peephole.rte -i Foldable -n 100 {flags}")).gives(0)
    };
    assert_eq!(sample("--seed 5"), sample("--seed 5"));
    assert_ne!(sample("--seed 5"), sample("--seed 6"));
    let trees = sample("--max-nodes 15 --notation postfix");
    let sizes: BTreeSet<usize> = trees.lines().map(|line| line.split(' ').count()).collect();
    assert_eq!((trees.lines().count(), sizes.first(), sizes.last()), (100, Some(&1), Some(&15)));
    assert!(trees.lines().collect::<BTreeSet<_>>().len() > 50);
}

#[test]
fn near_misses_are_one_edit_from_a_member() {
    let folder = Folder::with("alphabet { A/0, B/0, L/{0} } matcher M = L(A, A, A, A, A, A);");
    let misses = folder.run("sample p.rte --near-misses -n 50 --notation postfix").gives(0);
    let keeps_most = |miss: &&str| miss.matches('A').count() >= 5;
    assert!(misses.lines().filter(keeps_most).count() > 40, "{misses}");
    assert_eq!(folder.pipe(&misses, "match p.rte --notation postfix -c").gives(1), "0\n");
}

#[test]
fn no_deterministic_automaton_is_needed() {
    let folder = Folder::with(&crate::compare::far("A"));
    for (flags, is_far) in [("", true), ("--near-misses", false), ("-e !q40", false)] {
        let trees =
            folder.run(&format!("sample p.rte -n 30 --max-nodes 60 --notation prefix {flags}"));
        let trees = trees.gives(0);
        assert!(trees.lines().collect::<BTreeSet<_>>().len() > 15, "{flags}: {trees}");
        for tree in trees.lines() {
            assert_eq!(tree.split(' ').nth(39) == Some("A"), is_far, "{flags}: {tree}");
        }
    }
}

#[test]
fn it_says_when_there_is_nothing_to_sample() {
    let folder = Folder::with("#[notation(prefix_bar)] alphabet { A/0, P/2, L/.., bar = 0 }");
    folder.run("sample p.rte -e !_").says(&["matches no tree"]).gives(1);
    folder.run("sample p.rte -e _ --near-misses").says(&["matches every tree"]).gives(1);
    folder.run("sample p.rte -e A --notation prefix").fails(&["`L` needs a notation with bars"]);
    let doubled = format!("{}A", "P('x, 'x) .'x ".repeat(25));
    folder.run(&format!("sample p.rte -e `{doubled}`")).fails(&["limit of 1000000 nodes"]);
}
