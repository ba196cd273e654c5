//! Names that are spelled alike need not mean the same, and names that differ may.

use rte_runtime::rte;

#[test]
#[allow(non_upper_case_globals)]
fn paths_with_one_last_segment_can_differ() {
    mod x86 {
        pub const Zero: u8 = 4;
    }
    mod arm {
        pub const Zero: u8 = 0;
    }
    struct Mips;
    impl Mips {
        const Zero: u8 = 0;
    }
    rte! {
        alphabet u8 { Branch/0 = code }
        #[overlapping]
        matcher Target { X86 = Branch[x86::Zero]; Arm = Branch[arm::Zero]; Mips = Branch[Mips::Zero]; }
        selector Name { name -> char { Branch[x86::Zero] => 'x', Branch[arm::Zero] => 'a' } }
        grammar Both = (Branch[x86::Zero], Branch[arm::Zero]);
        assert disjoint(Branch[x86::Zero], Branch[arm::Zero]);
    }
    let targets = |code| Vec::from_iter(Target::find_iter(&[code]).map(|it| it.unwrap().rule()));
    assert_eq!(targets(4), [Target::X86]);
    assert_eq!(targets(0), [Target::Arm, Target::Mips]);
    assert_eq!((Name::select(&[4]), Name::select(&[0])), (Ok('x'), Ok('a')));
    assert!(Both::parse(&[4, 0]).is_ok());
    assert!(Both::parse(&[4, 4]).is_err());
}

#[test]
fn one_variant_can_be_spelled_in_several_ways() {
    enum Cc {
        Less,
        More,
    }
    use Cc::Less;
    type Alias = Cc;
    rte! {
        alphabet Cc { Test/0 = code }
        #[overlapping]
        matcher Spelled { Bare = Test[Less]; Whole = Test[Cc::Less]; Aliased = Test[Alias::Less]; }
        assert equal(Test[Less], Test[Cc::Less]);
        assert equal(Test[Alias::Less], Test[Cc::Less]);
    }
    assert_eq!(Spelled::find_iter(&[Cc::Less]).count(), 3);
    assert_eq!(Spelled::find_iter(&[Cc::More]).count(), 0);
}

#[test]
fn variants_in_capitals_differ_in_proofs_and_lints() {
    #[derive(Clone, Copy)]
    enum Ty {
        I32,
        I64,
    }
    enum Op {
        Var(Ty),
        List(usize),
    }
    rte! {
        alphabet Op { Var/0, List/{*n} = Op::List(n) }
        assert disjoint(Var[Ty::I32], Var[Ty::I64]);

        #[exhaustive(Var[Ty::I32 | Ty::I64])]
        matcher Width { Narrow = Var[Ty::I32]; Wide = Var[Ty::I64]; }

        #[deterministic]
        matcher Sorted = List(Var[Ty::I32]*, Var[Ty::I64]*);

        // It would warn of two ways to split the children.
        matcher Split = List(narrow @ Var[Ty::I32]*, wide @ Var[Ty::I64]*);

        #[deterministic]
        grammar Run = (Var[Ty::I32]*, Var[Ty::I64]);
    }
    let list = [Op::Var(Ty::I32), Op::Var(Ty::I64), Op::List(2)];
    assert_eq!(Width::classify(&list[1..2]), Ok(Some(Width::Wide)));
    assert_eq!((Sorted::is_match(&list), Split::is_match(&list)), (Ok(true), Ok(true)));
    assert!(Run::parse(&list[..2]).is_ok());
}

#[test]
fn constants_of_a_type_may_still_be_equal() {
    struct Reg;
    impl Reg {
        const FP: u8 = 8;
        const S0: u8 = 8;
        const SP: u8 = 2;
    }
    rte! {
        alphabet u8 { Use/0 = number }
        #[overlapping]
        matcher Role { Frame = Use[Reg::FP]; Saved = Use[Reg::S0]; }
        assert disjoint(Use[Reg::FP], Use[Reg::SP]);
    }
    assert_eq!(Role::find_iter(&[8]).count(), 2);
}

#[test]
fn imported_variants_of_a_generic_enum_are_not_taken_for_misspellings() {
    enum List<T> {
        Nil,
        One(T),
    }
    use List::{Nil, One};
    rte! {
        alphabet (Option<u8>, &List<u8>) { Empty/0 = (None, Nil), Pair/0 = (first, second) }
        matcher Kind { Nothing = Empty; Right = Pair[None, One(_)]; Left = Pair[Some(_), Nil]; }
    }
    assert_eq!(Kind::classify(&[(None, &Nil)]), Ok(Some(Kind::Nothing)));
    assert_eq!(Kind::classify(&[(None, &One(1))]), Ok(Some(Kind::Right)));
    assert_eq!(Kind::classify(&[(Some(1), &Nil)]), Ok(Some(Kind::Left)));
}

#[test]
fn a_struct_variant_can_be_tested_in_braces() {
    enum Op {
        Load { offset: u32, align: u8 },
    }
    rte! {
        alphabet Op { Load/0 }
        matcher Kind {
            Far = Load { offset, .. if *offset > 99 };
            Aligned = Load { offset, align: 4 } if offset % 4 == 0;
        }
    }
    let kind = |offset, align| Kind::classify(&[Op::Load { offset, align }]).unwrap();
    assert_eq!(
        [kind(100, 1), kind(8, 4), kind(9, 4)],
        [Some(Kind::Far), Some(Kind::Aligned), None]
    );
}

#[test]
fn variants_in_capitals_differ_in_what_a_rewriter_preserves() {
    #[derive(Clone, Debug, PartialEq)]
    enum Ty {
        I16,
        I32,
        I64,
    }
    rte! {
        alphabet Ty { Var/0 = ty }
        #[preserves(!Var[Ty::I64])]
        rewriter Widen { Var[Ty::I16] => Var[Ty::I32] }
    }
    assert_eq!(Widen::rewrite(&[Ty::I16, Ty::I64]), Ok(vec![Ty::I32, Ty::I64]));
}
