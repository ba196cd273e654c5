//! Rewriters of graphs.

use std::borrow::Borrow;
use std::collections::HashMap;

use rte_runtime::{Build, ErrorKind, Graph, Workspace, rte};
use rte_testing::naive::{Alphabet, Generator, Notation, Rewriter, Token, Tree};

use crate::expanded::{RULES, inputs};
use crate::seeds::for_seeds;

/// Equal nodes are one, so `?x` asks for equal trees.
#[derive(Default)]
struct Interned {
    nodes: Vec<(Token, Vec<usize>)>,
    known: HashMap<(Token, Vec<usize>), usize>,
}

impl Graph for Interned {
    type Node = usize;
    type Token = Token;

    fn token(&self, node: usize) -> impl Borrow<Token> {
        &self.nodes[node].0
    }

    fn child(&self, node: usize, index: usize) -> Option<usize> {
        self.nodes[node].1.get(index).copied()
    }

    fn index(&self, node: usize) -> Option<usize> {
        Some(node)
    }
}

impl Build for Interned {
    fn add(&mut self, token: Token, children: &[usize]) -> usize {
        *self.known.entry((token, children.to_vec())).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }
}

impl Interned {
    fn insert(&mut self, tree: &Tree) -> usize {
        let children: Vec<usize> = tree.children.iter().map(|child| self.insert(child)).collect();
        self.add(tree.token, &children)
    }

    fn parse(&mut self, text: &str) -> usize {
        self.insert(&Tree::parse(text))
    }

    fn is_lucky(&self, node: usize) -> bool {
        Rewriter::is_lucky(self.nodes[node].0)
    }
}

rte! {
    alphabet Token {
        A/0, B/0, K/0, F/1, G/1, P/2, #[commutative] C/2, T/3, V/{*n} = Token::V(n), L/.., M/..,
    }

    let chain = A | F(chain);
    let sum = P(sum, sum) | terms @ K;

    /// The rules of `rules.rte`.
    #[allow(ambiguous_captures)]
    rewriter Rules(#[graph] dag: &mut Interned) {
        P(?x, ?x) => F(?x),
        C(?x, K[0]) => ?x,
        C(C(?x, a @ K), b @ K) if dag.is_lucky(a) => T(b, ?x, a),
        F(F(F(?x))) => G[1](F(?x)),
        G[1](c @ chain) => C(c, C(B, K[0])),
        T(B, ?x, ?y) => P(?y, ?x),
        T(x @ _, A, ?x) => P(G[2](x), G[3](x)),
        top @ (P(?x, B) | C(?x, G[4](_))) => top(A, ?x),
        G[5](sum & P(_, _)) => L[_](..terms),
        L(before @ .., L(inner @ ..), after @ ..) => L[_](..before, ..inner, ..after),
        V(before @ .., x @ K, after @ ..) if dag.is_lucky(x) => M[_](x, V(..before, ..after)),
        M(?x, last @ K?) => V(F(?x), ..last, ..last),
        M(?x, ?x, rest @ _+) => M[_](..rest),
        G[6](contains(G[2](?x))) => ?x,
    }

    rewriter Fold(#[graph] dag: &mut Interned, folded: &mut u32) {
        P(K[a], K[b]) if let Some(sum) = a.checked_add(*b) => { *folded += 1; dag.add(Token::K(sum), &[]) }
        G[k](?x) => P({ dag.add(Token::K(*k), &[]) }, ?x),
        K[4] => A,
        F(A) => [Token::P](A),
    }

    #[limit(100)]
    rewriter Endless(#[graph] dag: &mut Interned) {
        F(A) => F(B),
        F(B) => F(A),
    }
}

#[test]
fn it_agrees_with_the_naive_rewriter() {
    let naive = Rewriter::parse(RULES);
    for_seeds(300, |seed| {
        let mut dag = Interned::default();
        let mut workspace = Workspace::new();
        for tree in inputs(&mut Generator::new(seed, Alphabet::full(Notation::Postfix)), &naive) {
            let Some((expected, _)) = naive.rewrite(std::slice::from_ref(&tree)) else { continue };
            let root = dag.insert(&tree);
            let found = Rules::rewrite(&mut dag, root).unwrap();
            assert_eq!(found, dag.insert(&expected[0]), "{tree}");

            let (children, _) = naive.rewrite(&tree.children).unwrap();
            let prepared = Tree { children, ..tree };
            let node = dag.insert(&prepared);
            let replaced = naive.fire(&prepared).map(|_| found);
            assert_eq!(Rules::at_in(&mut dag, node, &mut workspace), Ok(replaced), "{prepared}");
        }
    });
}

#[test]
fn a_block_gives_a_node_at_which_rewriting_goes_on() {
    let (mut dag, mut folded) = (Interned::default(), 0);
    let root = dag.parse("T(G[1](K[3]), G[2](B), P(K[100], K[100]))");
    let mut fired = Vec::new();
    let found = Fold::rewrite_traced(
        &mut dag,
        root,
        |step| fired.push((step.rule(), step.place())),
        &mut folded,
    );
    assert_eq!(found, Ok(dag.parse("T(A, P(K[2], B), P(K[100], K[100]))")));
    let places = ["G[1](K[3])", "P(K[1], K[3])", "K[4]", "G[2](B)"].map(|text| dag.parse(text));
    assert_eq!((fired, folded), ([1, 0, 2, 1].into_iter().zip(places).collect(), 1));
}

#[test]
fn at_leaves_the_operands_alone() {
    let mut dag = Interned::default();
    let node = dag.parse("G[2](K[4])");
    assert_eq!(Fold::at(&mut dag, node, &mut 0), Ok(Some(dag.parse("K[6]"))));
    let node = dag.parse("F(K[4])");
    assert_eq!(Fold::at(&mut dag, node, &mut 0), Ok(None));
}

#[test]
fn shared_nodes_are_rewritten_once_and_deep_ones_without_recursion() {
    let mut dag = Interned::default();
    let mut root = dag.parse("P(K[1], K[1])");
    for _ in 0..200_000 {
        root = dag.add(Token::C, &[root, root]);
    }
    let (nodes, mut folded) = (dag.nodes.len(), 0);
    Fold::rewrite(&mut dag, root, &mut folded).unwrap();
    assert_eq!((folded, dag.nodes.len() - nodes), (1, 200_001));
}

#[test]
fn faults_name_their_node_and_change_none() {
    let mut dag = Interned::default();
    let root = dag.parse("P(B, F(A))");
    let before = dag.nodes.clone();
    let error = Endless::rewrite(&mut dag, root).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::TooManyRewrites, dag.parse("F(A)")));
    assert!(error.pattern().is_some_and(|pattern| pattern.starts_with("F(")));
    assert_eq!(dag.nodes[..before.len()], before);

    let error = Fold::rewrite(&mut dag, root, &mut 0).unwrap_err();
    assert_eq!((error.kind(), error.pattern()), (ErrorKind::InvalidResult, Some("F(A)")));

    let faults = [
        (Token::F, vec![dag.nodes.len()], ErrorKind::Cycle),
        (Token::P, vec![0], ErrorKind::MissingOperand),
        (Token::Junk, vec![], ErrorKind::UnknownToken),
    ];
    for (token, children, kind) in faults {
        let node = dag.add(token, &children);
        let error = Fold::rewrite(&mut dag, node, &mut 0).unwrap_err();
        assert_eq!((error.kind(), error.position(), error.rule()), (kind, node, None));
    }
}

#[test]
fn a_copy_keeps_the_children_that_the_alphabet_does_not_read() {
    rte! {
        alphabet Token { A/0, F/1, P/1 }
        rewriter Unwrap(#[graph] dag: &mut Interned) { F(?x) => ?x }
    }
    let mut dag = Interned::default();
    let root = dag.parse("P(F(A), F(A))");
    assert_eq!(Unwrap::rewrite(&mut dag, root), Ok(dag.parse("P(A, F(A))")));

    let child = dag.parse("F(A)");
    let endless = dag.add(Token::P, &vec![child; 70_000]);
    assert_eq!(Unwrap::rewrite(&mut dag, endless).unwrap_err().kind(), ErrorKind::ExtraTrees);
}
