//! Every generated call and every method, with its type written out.

use std::iter::FusedIterator;
use std::ops::Range;

use rte_runtime::{
    Applied, Auto, Cover, Error, ErrorKind, Explainer, Explanation, Fixed, Match, Nodes,
    ParseError, Postorder, Reason, Runner, Storage, Subtree, Tree, Workspace, rte,
};

rte! {
    alphabet u8 {
        Digit/0 = d @ b'0'..=b'9',
        Neg/1 = b'-',
        Add/2 = b'+',
        Call/{usize::from(n - b'a')} = n @ b'a'..=b'd',
    }

    pub matcher Plain { Sum = Add(_, Digit); Twice = Neg(Neg(_)); }
    pub matcher Negated = Neg(operand @ _);
    pub matcher Binding {
        Invoke = Call(callee @ Digit, first @ Neg(_)?, rest @ ..);
        Double = Add(x @ _, y @ _) if x == y;
        Leaf = Digit[b'9'];
    }

    pub selector Value(log: &mut Vec<u8>) {
        number -> i32 {
            Digit[d] => { log.push(*d); (d - b'0').into() }
            #[cost(2)] Add(a @ number, b @ number) => a + b,
        }
    }
    pub selector Priced(price: i32) {
        number -> () { #[cost(price)] Digit => (), Neg(number) if price < 5 => () }
    }

    pub grammar Sum(terms: &mut u32) {
        sum -> u8 { (a @ sum, Add, Digit[d]) => { *terms += 1; a + d - b'0' } Digit[d] => d - b'0' }
    }
    pub grammar Palindrome = (Neg, 'x, Neg)*'x .'x Neg?;
}

rte! {
    #[notation(prefix_bar)]
    alphabet u8 { Item/0 = b'i', Neg/1 = b'-', List/.. = b'(', bar = b')' }

    #[overlapping]
    pub matcher Nested { Flat = List(Item+); Minus = Neg(_); }
}

#[derive(Debug, PartialEq)]
pub struct Node(pub u8, pub Vec<Node>);

impl<'a> Tree<'a> for &'a Node {
    type Token = u8;

    fn token(self) -> &'a u8 {
        &self.0
    }

    fn child(self, index: usize) -> Option<Self> {
        self.1.get(index)
    }
}

fn one_plus_two() -> Node {
    Node(b'+', vec![Node(b'1', Vec::new()), Node(b'2', Vec::new())])
}

#[test]
fn a_matcher_on_slices() {
    let is_match: fn(&[u8]) -> Result<bool, Error> = Plain::is_match;
    let classify: fn(&[u8]) -> Result<Option<Plain>, Error> = Plain::classify;
    let count: fn(&[u8]) -> Result<usize, Error> = Plain::count;
    assert_eq!((is_match(b"1"), classify(b"1--")), (Ok(false), Ok(Some(Plain::Twice))));
    assert_eq!(count(b"12+1--"), Ok(2));

    // Whatever coerces to a slice will do.
    let (vector, boxed) = (b"12+".to_vec(), Box::<[u8]>::from(*b"12+"));
    assert_eq!([Plain::count(&vector), Plain::count(&boxed), Plain::count(&[])], [1, 1, 0].map(Ok));
    assert_eq!(Plain::find_iter(&vector).count() + Plain::find_iter(&boxed).count(), 2);
}

/// Its matches borrow the tokens, but not the iterator.
fn matches(
    tokens: &[u8],
) -> impl FusedIterator<Item = Result<Match<'static, Binding, &[u8]>, Error>> {
    Binding::find_iter(tokens)
}

#[test]
fn matches_and_their_captures() {
    let all: Vec<Match<'static, Binding, &[u8]>> = matches(b"12-3d44+9").flatten().collect();
    let places: Vec<(Binding, Range<usize>)> =
        all.iter().map(|it| (it.rule(), it.range())).collect();
    assert_eq!(places, [(Binding::Invoke, 0..5), (Binding::Double, 5..8), (Binding::Leaf, 8..9)]);

    let captures: BindingCaptures<'_, Subtree<'_, u8>> = all[0].captures();
    let BindingCaptures::Invoke { callee, first, rest } = captures else { panic!("{captures:?}") };
    let (first, rest): (Option<Subtree<'_, u8>>, Nodes<'_, Subtree<'_, u8>>) = (first, rest);
    assert_eq!((callee.root(), callee.range()), (&b'1', 0..1));
    assert!(first.unwrap().tokens().clone().rev().eq(b"-2"));
    assert!(rest.clone().map(|node| node.root()).eq(b"3"));
    assert!(matches!(all[1].captures(), BindingCaptures::Double { x, y } if x == y));
    assert!(matches!(all[2].clone().captures(), BindingCaptures::Leaf { .. }));
}

/// Nodes and single captures outlive their match, and the workspace's loan.
fn operand<'t, S: Storage>(
    tokens: &'t [u8],
    workspace: &mut Workspace<Negated, S>,
) -> (Subtree<'t, u8>, NegatedCaptures<Subtree<'t, u8>>) {
    let found: Match<'_, Negated, &'t [u8]> =
        Negated::find_iter_in::<S>(tokens, workspace).next().unwrap().unwrap();
    (found.node(), found.captures())
}

#[test]
fn workspaces() {
    let mut growing: Workspace<Negated, Auto> = const { Workspace::new() };
    assert_eq!(operand(b"7-", &mut growing).0.range(), 0..2);
    assert_eq!(operand(b"7-", &mut Workspace::<_, Fixed<4>>::default()).1.operand.root(), &b'7');

    // The matches of one call can be kept together.
    let kept: Vec<_> = Negated::find_iter_in(b"7--", &mut growing).flatten().collect();
    assert!(kept.iter().map(|found| found.captures().operand.range()).eq([0..1, 0..2]));

    let mut tight = Workspace::<Plain, Fixed<2>>::fixed();
    let error = Plain::find_iter_in(b"123++", &mut tight).last().unwrap().unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::StackFull, 2));
}

#[test]
fn errors() {
    const fn parts(error: &Error) -> (ErrorKind, usize) {
        (error.kind(), error.position())
    }
    let fault = |tokens: &[u8]| parts(&Plain::is_match(tokens).unwrap_err());
    assert_eq!(fault(b""), (ErrorKind::Empty, 0));
    assert_eq!(fault(b"12"), (ErrorKind::ExtraTrees, 2));
    assert_eq!(fault(b"1+"), (ErrorKind::MissingOperand, 1));
    assert_eq!(fault(b"1?"), (ErrorKind::UnknownToken, 1));
    assert_eq!(parts(&Nested::is_match(b"(i").unwrap_err()), (ErrorKind::UnbalancedBar, 2));
    assert_eq!(Value::select(b"1-", &mut Vec::new()).unwrap_err().kind(), ErrorKind::NoCover);
    assert_eq!(Priced::cost(b"1", -1).unwrap_err().kind(), ErrorKind::CostOutOfRange);
    assert_ne!(ErrorKind::TooManyBindings, ErrorKind::Syntax);
}

#[test]
fn runners() {
    let mut runner: Runner<Nested, 4> = const { Nested::runner::<4>() };
    assert_eq!(b"-(i".map(|token| runner.push(&token)), [Ok(None); 3]);
    let mut rules = Vec::new();
    assert_eq!(runner.push_each(&b')', |rule: Nested| rules.push(rule)), Ok(()));
    assert_eq!(rules, [Nested::Flat, Nested::Minus]);
    assert_eq!(runner.finish(), Ok(Some(Nested::Minus)));
    runner.reset();
    assert_eq!(runner.finish().unwrap_err().kind(), ErrorKind::Empty);
}

#[test]
fn users_trees() -> Result<(), Error> {
    let (sum, negated) = (one_plus_two(), Node(b'-', vec![one_plus_two()]));
    let mut tree: Postorder<'_, &Node> = Postorder::new(&sum);
    assert_eq!(Plain::is_match_tree(&tree), Ok(true));
    assert_eq!(Plain::classify_tree(&tree), Ok(Some(Plain::Sum)));
    assert_eq!(Plain::explain_tree(&tree), Ok(None));

    let (log, workspace) = (&mut Vec::new(), &mut Workspace::new());
    assert_eq!(Value::select_tree(&tree, log), Ok(3));
    assert_eq!(Value::select_tree_in(&tree, workspace, log), Ok(3));
    assert_eq!([Value::cost_tree(&tree), Value::cost_tree_in(&tree, workspace)], [Ok(Some(2)); 2]);
    assert_eq!(Value::cover_tree(&tree)?.count(), 3);

    tree.load(&negated);
    let nodes: &[&Node] = tree.nodes();
    assert_eq!((nodes.len(), Plain::count_tree(&tree)), (4, Ok(1)));
    let found: Match<'static, Negated, &Postorder<'_, &Node>> =
        Negated::find_iter_tree(&tree).next().unwrap()?;
    let NegatedCaptures::<&Node> { operand } = found.captures();
    assert_eq!((found.node(), found.range(), operand), (&negated, 0..4, &sum));
    Ok(())
}

#[test]
fn explanations() -> Result<(), Error> {
    let why: Explanation = Nested::explain(b"(i())")?.unwrap();
    assert_eq!((why.reason(), why.position()), (Reason::UnexpectedNode, 2));
    assert_eq!((why.found(), why.parent(), why.rule()), (Some("List"), Some("List"), None));
    assert_eq!((why.parent_position(), why.child_index()), (Some(0), Some(1)));
    assert_eq!((why.expected().len(), why.expected().next()), (1, Some("Item")));
    assert!(why.expects_end() && why.is_exact());
    assert_eq!(why.to_string(), format!("token 2: {}", why.message()));

    let refused = Binding::explain(b"12+")?.unwrap();
    assert_eq!((refused.reason(), refused.rule()), (Reason::Guard, Some("Double")));
    assert_ne!(refused.reason(), Reason::Unlocated);

    let mut explainer: Explainer<Nested> = Nested::explainer();
    assert_eq!(explainer.push(&b'('), Ok(None));
    let why = explainer.push(&b')')?.unwrap();
    assert_eq!(why.reason(), Reason::MissingChild);
    assert_eq!(explainer.finish(), Ok(Some(why)));
    Ok(())
}

#[test]
fn selectors() -> Result<(), Error> {
    let select: fn(&[u8], &mut Vec<u8>) -> Result<i32, Error> = Value::select;
    let cost: fn(&[u8]) -> Result<Option<u64>, Error> = Value::cost;
    let mut log = Vec::new();
    assert_eq!(
        (select(b"12+", &mut log), cost(b"12+"), cost(b"1-")),
        (Ok(3), Ok(Some(2)), Ok(None))
    );
    assert_eq!(Value::select_in::<Auto>(b"3", &mut Workspace::new(), &mut log), Ok(3));
    assert_eq!(log, b"123");
    assert_eq!(Value::cost_in(b"12+", &mut Workspace::<Value, Fixed<8>>::fixed()), Ok(Some(2)));

    // A cover borrows nothing.
    let cover: Cover<Value> = Value::cover(&Vec::from(*b"12+"))?;
    let last: Applied = cover.last().unwrap();
    let names: (&'static str, &'static str) = (last.nonterminal(), last.pattern());
    assert_eq!(names, ("number", "Add(a @ number, b @ number)"));
    assert_eq!((last.rule(), last.position(), last.range(), last.cost()), (1, 2, 0..3, 2_u64));

    assert_eq!([Priced::cost(b"1-", 3), Priced::cost(b"1-", 7)], [Ok(Some(3)), Ok(None)]);
    assert_eq!(Priced::cost_in(b"1", &mut Workspace::new(), 7), Ok(Some(7)));
    assert_eq!(Priced::cover(b"1-", 3)?.count(), 2);
    Ok(())
}

#[test]
fn grammars() {
    let parse: fn(&[u8], &mut u32) -> Result<u8, ParseError> = Sum::parse;
    let is_match: fn(&[u8]) -> Result<bool, Error> = Sum::is_match;
    let mut terms = 0;
    assert_eq!((parse(b"1+2+3", &mut terms), is_match(b"1+")), (Ok(6), Ok(false)));
    assert_eq!((Sum::parse_fixed::<4>(b"1+2", &mut terms), terms), (Ok(3), 3));
    assert_eq!(Sum::is_match_fixed::<4>(b"1+2"), Ok(true));
    assert_eq!((Palindrome::is_match(b"---"), Palindrome::parse(b"--")), (Ok(true), Ok(())));

    const fn parts(error: &ParseError) -> (ErrorKind, usize) {
        (error.kind(), error.position())
    }
    let error = parse(b"12", &mut terms).unwrap_err();
    assert_eq!(parts(&error), (ErrorKind::Syntax, 1));
    assert_eq!(error.expected().clone().collect::<Vec<&'static str>>(), ["Add"]);
    assert!(error.expects_end());
    assert_eq!(error.to_string(), format!("token 1: {}", error.message()));
    assert_eq!(Error::from(error).kind(), ErrorKind::Syntax);
}

#[test]
fn the_compiler_as_a_library() {
    let body = "alphabet u8 { One/0 = b'1' } matcher Any = _;".parse().unwrap();
    assert!(rte_compiler::generate(body, ".".as_ref()).to_string().contains("struct Any"));
}
