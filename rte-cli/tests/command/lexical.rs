//! Text that is not Rust tokens is placed exactly, wherever it is read.

use fastrand::Rng;
use rte_compiler::front::syntax::lexical::{self, Reader};

use crate::Folder;

#[test]
fn each_fault_has_its_line_and_column() {
    let folder = Folder::with("include \"part.rte\";");
    for (text, place, parts) in [
        ("let x = F(A;", "2:10", &["this `(` is never closed"][..]),
        ("let x = F(A));", "2:13", &["this `)` closes nothing"]),
        ("matcher M {\n    X = F(A;\n}", "4:1", &["does not match", "this `(` is still open"]),
        ("selector S {\n    a -> () {\n        A => (),\n}", "2:12", &["may be the cause"]),
        ("let é = K[“a”];", "2:11", &["`“` (U+201C)", "did you mean `\"`?"]),
        ("let x = K[\"a];", "2:11", &["this string is never closed"]),
        ("let x = K[r#\"a\"];", "2:11", &["never closed by `\"#`"]),
        ("let x = K['ab'];", "2:11", &["not a valid character literal"]),
        ("let x = K['+];", "2:11", &["not closed on its line"]),
        ("let x = K[\"\\d\"];", "2:11", &["write a backslash as"]),
        ("let x = K[0b12];", "2:11", &["not a valid number literal"]),
        ("let x = /* /* */ A;", "2:9", &["this comment is never closed"]),
        ("let x =\u{200b}A;", "2:8", &["invisible character here, U+200B"]),
    ] {
        let text = format!("alphabet u8 {{ A/0 = 0 }} // a ( and a ’\n{text}\n");
        folder.write("part.rte", &text);
        folder.write("part.rs", &text);
        for (file, named, status) in
            [("part.rte", "rte", 1), ("p.rte", "rte", 1), ("part.rs", "rs", 2)]
        {
            let run = folder.run(&format!("check {file}"));
            run.says(&[&format!("part.{named}:{place}")]).says(parts).gives(status);
        }
    }
}

#[test]
fn a_no_break_space_is_a_space_except_to_rustc() {
    rte_runtime::rte! { include "tests/command/files/pasted.rte"; }
    assert_eq!(Pasted::is_match(b"af"), Ok(true));
    let folder = Folder::new();
    assert!(folder.read("pasted.rte").contains('\u{a0}'));
    folder.run("check pasted.rte").gives(0);
    folder.write("source.rs", "rte! { alphabet\u{a0}u8 {} }");
    folder.run("check source.rs").fails(&["source.rs:1:16", "U+00A0"]);
}

#[test]
fn it_places_all_that_proc_macro2_refuses_and_refuses_no_more_than_rustc() {
    let pieces: Vec<&str> = r##"( ) [ ] " " ' ' \ \n r b c # a é 0 1 0x e . + _ / * /* */ // ’"##
        .split(' ')
        .chain([" ", " ", "\n"])
        .collect();
    let mut random = Rng::with_seed(0);
    let mut taken = 0;
    for _ in 0..50_000 {
        let text: String =
            (0..random.usize(1..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let is_tokens = text.parse::<proc_macro2::TokenStream>().is_ok();
        match lexical::tokens(&text, 0..text.len(), Reader::Macro) {
            Ok(_) => taken += 1,
            Err(fault) => {
                // proc_macro2 lets these through, and rustc does not.
                let is_rustcs = ["Rust reserves", "number literal"]
                    .iter()
                    .any(|part| fault.message.contains(part))
                    || text.contains("'''")
                    || text.contains("'\n'");
                assert!(
                    (!is_tokens || is_rustcs) && !fault.bytes.is_empty(),
                    "{text:?}: {fault:?}"
                );
            }
        }
    }
    assert!(taken > 5000);
    let is_taken = |text: &str| lexical::tokens(text, 0..text.len(), Reader::Macro).is_ok();
    for text in
        ["1_u8 0x1e+2 1.e3 1..2 0b1..0b11 1. 1.5e-3f32 1e_1 t.0.1 0.max(1)", "'r#a r#a #[a]"]
    {
        assert!(is_taken(text), "{text}");
    }
    for text in ["k\"x\"", "k#x", "k'x", "'a#b", "#\"x\"#", "##", "1e", "1.0e+", "0b1.0", "'\t'"] {
        assert!(!is_taken(text), "{text}");
    }
}
