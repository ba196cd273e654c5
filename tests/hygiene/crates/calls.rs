// Checks the answers of `items.rs`, which is in the module `items`.

fn check_items() {
    use items::Op::{Add, Call, Const, Get, Neg};
    use items::{Digits, Evaluate, Foldable, Last, Pair, Rewrite, RewriteCaptures, Simulated};

    let sum = [Const(1), Neg, Const(3), Add];
    assert_eq!(Foldable::is_match(&sum), Ok(true));
    assert_eq!(Foldable::runner::<4>().push(&Const(1)), Ok(Some(Foldable)));
    assert_eq!(Rewrite::classify(&sum), Ok(Some(Rewrite::Small)));
    assert_eq!(Rewrite::classify(&[Const(1), Const(1), Add]), Ok(Some(Rewrite::Double)));
    assert_eq!(Simulated::find_iter(&[Get { slot: 0 }, Const(1), Add]).count(), 2);
    assert_eq!(Pair::is_match(&["(", "a", "(", ")", ")"]), Ok(true));
    assert_eq!(Evaluate::select(&sum, &mut 0), Ok(2));
    assert_eq!(Digits::is_match(&['-', '4', '2']), Ok(true));
    assert_eq!(Last::parse(&['1', '+', '-', '2'], &mut false), Ok('2'));

    let call = [Const(1), Const(3), Get { slot: 1 }, Call(3)];
    let found = Rewrite::find_iter(&call).next().unwrap().unwrap();
    let RewriteCaptures::Arguments { arguments, last } = found.captures() else { panic!() };
    assert_eq!((arguments.count(), last.map(|last| last.range())), (2, Some(2..3)));
}
