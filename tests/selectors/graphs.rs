//! Selectors on users' graphs.

use std::borrow::Borrow;
use std::cell::Cell;

use rte_runtime::{ErrorKind, Fixed, Graph, Workspace, rte};

#[derive(Clone, Debug, PartialEq)]
enum Op {
    Const(i64),
    Name(String),
    Load,
    Add,
    Sub,
    Call,
}

#[derive(Default)]
struct Func {
    nodes: Vec<(Op, Vec<usize>)>,
    hides_indices: bool,
    children_read: Cell<usize>,
}

impl Func {
    fn add(&mut self, op: Op, children: &[usize]) -> usize {
        self.nodes.push((op, children.to_vec()));
        self.nodes.len() - 1
    }

    /// `x = op(x, x)`, so many times over, and the last `x`.
    fn doubling(op: &Op, leaf: Op, times: usize) -> (Self, usize) {
        let mut func = Self::default();
        let leaf = func.add(leaf, &[]);
        let root = (0..times).fold(leaf, |x, _| func.add(op.clone(), &[x, x]));
        (func, root)
    }
}

impl Graph for Func {
    type Node = usize;
    type Token = Op;

    fn token(&self, node: usize) -> impl Borrow<Op> {
        self.nodes[node].0.clone()
    }

    fn child(&self, node: usize, index: usize) -> Option<usize> {
        self.children_read.set(self.children_read.get() + 1);
        self.nodes[node].1.get(index).copied()
    }

    fn index(&self, node: usize) -> Option<usize> {
        (!self.hides_indices).then_some(node)
    }
}

fn emit(code: &mut Vec<String>, instruction: &str) -> String {
    code.push(instruction.to_owned());
    format!("r{}", code.len())
}

fn name(text: &str) -> Op {
    Op::Name(text.to_owned())
}

rte! {
    alphabet Op { Const/0, Name/0, Load/1, #[commutative] Add/2, Sub/2, Call/.. }

    selector Lower(#[graph] f: &Func, code: &mut Vec<String>) {
        #[shared]
        reg -> String {
            Name[name] => name.clone(),
            #[cost(1)] Const[k] => emit(code, &format!("li {k}")),
            #[cost(1)] Load(a @ addr) => emit(code, &format!("load {a}")),
            #[cost(1)] Add(a @ reg, b @ reg) | Sub(a @ reg, b @ reg) => emit(code, &format!("op {a} {b}")),
            Sub(?x, ?x) if f.nodes[x].0 == Op::Load => "zero".to_owned(),
            #[cost(1)] Call((args @ reg | Const[ks])*) => {
                emit(code, &format!("call {:?} {:?}", args.collect::<Vec<_>>(), ks.collect::<Vec<_>>()))
            }
        }
        addr -> String {
            Add(base @ reg, Const[k]) if *k < 100 => format!("{k}({base})"),
            base @ reg => format!("({base})"),
        }
    }

    selector Unshared(#[graph] f: &Func) {
        sum -> i64 { Const[k] => *k, Add(a @ sum, b @ sum) => a + b }
    }

    selector Leaves(#[graph] f: &Func) {
        count -> usize { Add('x, 'x)*'x .'x leaves @ Const => leaves.count() }
    }

    selector Folds(#[graph] f: &mut Func) {
        #[shared]
        node -> usize {
            Const[k] => f.add(Op::Const(k + 1), &[]),
            Name[name] => { f.nodes[0].0 = Op::Load; f.add(Op::Name(format!("{name}'")), &[]) }
            Add(a @ node, b @ node) => f.add(Op::Sub, &[a, b]),
            Call(Const[ks]*) => { let sum = f.add(Op::Load, &[]); f.nodes[sum].0 = Op::Const(ks.sum()); sum }
        }
    }
}

fn lower(func: &Func, root: usize) -> Result<Vec<String>, (ErrorKind, usize)> {
    let mut code = Vec::new();
    Lower::select(func, root, &mut code).map_err(|error| (error.kind(), error.position()))?;
    assert_eq!(Lower::cost(func, root), Ok(Some(code.len() as u64)));
    Ok(code)
}

#[test]
fn a_shared_nonterminal_acts_once_and_another_is_folded_into_each_use() {
    let mut func = Func::default();
    let [p, four] = [name("p"), Op::Const(4)].map(|leaf| func.add(leaf, &[]));
    let base = func.add(Op::Load, &[p]);
    let address = func.add(Op::Add, &[four, base]);
    let loads = [(); 2].map(|()| func.add(Op::Load, &[address]));
    let root = func.add(Op::Add, &loads);
    let expected = ["load (p)", "load 4(r1)", "load 4(r1)", "op r2 r3"];
    assert_eq!(lower(&func, root).unwrap(), expected);
    let positions: Vec<_> =
        Lower::cover(&func, root).unwrap().map(|rule| rule.position()).collect();
    assert_eq!(positions, [p, p, base, address, loads[0], address, loads[1], root]);

    let mut workspace = Workspace::<Lower, Fixed<16>>::fixed();
    for _ in 0..2 {
        let mut code = Vec::new();
        assert_eq!(Lower::select_in(&func, root, &mut workspace, &mut code), Ok("r4".into()));
        assert_eq!(code, expected);
    }
    func.hides_indices = true;
    assert_eq!(lower(&func, root).unwrap().len(), 5);
}

#[test]
fn searched_tiles_share_their_operands_and_compare_nodes_by_identity() {
    let mut func = Func::default();
    let [p, seven] = [name("p"), Op::Const(7)].map(|leaf| func.add(leaf, &[]));
    let [first, second] = [(); 2].map(|()| func.add(Op::Load, &[p]));
    let [zero, other] = [first, second].map(|right| func.add(Op::Sub, &[first, right]));
    let root = func.add(Op::Call, &[first, seven, zero, other, first]);
    let call = r#"call ["r1", "zero", "r3", "r1"] [7]"#;
    assert_eq!(lower(&func, root).unwrap(), ["load (p)", "load (p)", "op r1 r2", call]);
}

#[test]
fn each_node_is_read_once_however_many_paths_there_are() {
    for (op, times) in [(Op::Add, 3), (Op::Add, 60), (Op::Sub, 300), (Op::Add, 100_000)] {
        let (func, root) = Func::doubling(&op, name("x"), times);
        let mut code = Vec::new();
        assert_eq!(Lower::select(&func, root, &mut code), Ok(format!("r{times}")));
        assert_eq!((code.len(), func.children_read.get()), (times, 2 * times));
    }
}

#[test]
fn a_deep_graph_shares_values_between_recursion_and_plans() {
    let mut func = Func::default();
    let one = func.add(Op::Const(1), &[]);
    let chain = (0..10_000).fold(one, |below, _| func.add(Op::Add, &[one, below]));
    let root = func.add(Op::Sub, &[chain, one]);
    let code = lower(&func, root).unwrap();
    assert_eq!((code.len(), &*code[0], &*code[10_001]), (10_002, "li 1", "op r10001 r1"));
}

#[test]
fn too_many_paths_without_sharing_are_an_error() {
    let (func, root) = Func::doubling(&Op::Add, Op::Const(1), 10);
    assert_eq!((Unshared::select(&func, root), Leaves::select(&func, root)), (Ok(1024), Ok(1024)));
    let (func, root) = Func::doubling(&Op::Add, Op::Const(1), 60);
    assert_eq!(Unshared::select(&func, root).unwrap_err().kind(), ErrorKind::TooManyNodes);
    assert_eq!(Leaves::select(&func, root).unwrap_err().kind(), ErrorKind::TooManyBindings);
}

#[test]
fn a_malformed_graph_is_an_error_at_the_nodes_index() {
    let mut func = Func::default();
    let leaf = func.add(name("x"), &[]);
    let lacking = func.add(Op::Add, &[leaf]);
    assert_eq!(lower(&func, lacking), Err((ErrorKind::MissingOperand, lacking)));
    let uncovered = func.add(Op::Add, &[leaf, leaf]);
    let error = Unshared::select(&func, uncovered).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::NoCover, leaf));
    for length in [1, 2, 5, 100] {
        let first = func.nodes.len();
        (0..length).for_each(|at| _ = func.add(Op::Add, &[leaf, first + (at + 1) % length]));
        let root = func.add(Op::Load, &[first]);
        let (kind, position) = lower(&func, root).unwrap_err();
        assert!(kind == ErrorKind::Cycle && (first..root).contains(&position));
    }
}

#[test]
fn actions_may_change_the_graph() {
    let mut func = Func::default();
    let [one, two, x] = [Op::Const(1), Op::Const(2), name("x")].map(|leaf| func.add(leaf, &[]));
    let call = func.add(Op::Call, &[one, two]);
    let [fine, broken] = [[call, x], [x, one]].map(|children| func.add(Op::Add, &children));
    let new = Folds::select(&mut func, fine).unwrap();
    assert_eq!(func.nodes[new - 2..new], [(Op::Const(3), vec![]), (name("x'"), vec![])]);
    func.nodes[one].0 = Op::Const(1);
    let error = Folds::select(&mut func, broken).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Changed, one));
}
