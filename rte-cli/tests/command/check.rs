//! `check` and `expand`, and how files of patterns are found and read.

use crate::{Folder, PEEPHOLE};

const EVERY_KIND: &str = "alphabet u8 { One/0 = b'1', Add/2 = b'+' }
matcher Sum = Add(_, _);
selector Count(total: &mut u32) { any -> () { One => *total += 1, Add(any, any) => () } }
grammar Ones = (One, One*);
";

#[test]
fn errors_are_shown_in_their_source() {
    let run = Folder::with("alphabet { Const/0, Add/2 }\nmatcher M = Add(Cnost, _);\n")
        .run("check p.rte");
    let expected = "\
error: unknown name `Cnost`
 --> p.rte:2:17
  |
2 | matcher M = Add(Cnost, _);
  |                 ^^^^^
  |
  = help: did you mean `Const`?

";
    assert_eq!(run.err, expected);
    assert_eq!(run.gives(1), "p.rte: failed: 1 error, 0 warnings\n");
}

#[test]
fn proofs_run() {
    let naturals = "alphabet { Z/0, S/1 } let even = Z | S(S(even));";
    let holds = Folder::with(&format!("{naturals} assert disjoint(even, S(even));"));
    assert_eq!(holds.run("check p.rte").gives(0), "p.rte: ok: 0 items, 1 proof, 0 warnings\n");
    let fails = Folder::with(&format!("{naturals} assert subset(even, Z);"));
    fails.run("check p.rte").says(&["`S(S(Z))`"]).gives(1);
    assert_eq!(fails.pipe("S(S(Z))", "match p.rte -e even").gives(0), "1: match: Pattern\n");
}

#[test]
fn warnings_fail_only_on_request() {
    let folder = Folder::with("alphabet { A/0 }\nmatcher M {\n    Any = _;\n    Leaf = A;\n}\n");
    folder
        .run("check p.rte")
        .says(&["warning: `Leaf` is unreachable", "`Any` hides `Leaf`"])
        .gives(0);
    folder.run("check --deny-warnings p.rte").gives(1);
}

#[test]
fn every_file_is_checked_though_one_cannot_be_read() {
    let run =
        Folder::new().run("check missing.rte peephole.rte").says(&["cannot read `missing.rte`"]);
    assert_eq!(run.gives(2), "peephole.rte: ok: 2 items, 0 proofs, 0 warnings\n");
}

#[test]
fn selectors_and_grammars_are_checked() {
    assert!(Folder::with(EVERY_KIND).run("check p.rte").gives(0).contains("ok: 3 items"));
    let wrong = EVERY_KIND.replace("Add(any, any)", "Add(any)").replace("One*", "Won*");
    Folder::with(&wrong).run("check p.rte").says(&["p.rte:3:", "p.rte:4:"]).gives(1);
}

#[test]
fn expand_prints_what_the_macro_generates() {
    let items = rte_compiler::generate(EVERY_KIND.parse().unwrap(), ".".as_ref());
    let expected = prettyplease::unparse(&syn::parse2(items).unwrap());
    assert!(
        ["struct Sum", "struct Count", "struct Ones"].iter().all(|item| expected.contains(item))
    );
    assert_eq!(Folder::with(EVERY_KIND).run("expand p.rte").gives(0), expected);
    Folder::with("alphabet u8 { A = 0 } grammar G = (A*, A);").run("expand p.rte").gives(0);
    Folder::with("alphabet { A/0 } matcher M = A;").run("expand p.rte").fails(&["type"]);
}

#[test]
fn invocations_are_found_in_rust() {
    let folder = Folder::new();
    folder.write("Cargo.toml", "");
    folder.write(
        "src/lib.rs",
        r##"// rte! { not this }
/// rte! { nor this ] }
const TEXT: &str = r#"rte! { nor this }"#;
rte_runtime::rte! { include "peephole.rte"; }
fn inner<'a>(é: char) -> bool {
    rte!(alphabet char { Close/0 = '}' } matcher Brace = Close;);
    é == '{'
}
macro_rules! make { ($name:ident) => { rte! { matcher $name = _; } } }
"##,
    );
    let run = folder.run("check src/lib.rs").says(&["skipped", "src/lib.rs:9:40"]);
    assert_eq!(run.gives(0), "src/lib.rs: ok: 3 items, 0 proofs, 0 warnings\n");
    assert_eq!(folder.pipe("Close", "match src/lib.rs -i Brace").gives(0), "1: match: Brace\n");
    folder.pipe("Reg", "match src/lib.rs -i Foldable -e `!constant`").gives(0);
    folder.run("check src/lib.rs --manifest-dir src").says(&["cannot include"]).gives(1);
    folder.write("untyped.rs", "fn f() {}\nrte! { alphabet { A/0 } }");
    folder.run("check untyped.rs").says(&["untyped.rs:2:"]).gives(1);
    folder.write("none.rs", "fn f() {}");
    assert_eq!(folder.run("check none.rs").gives(0), "none.rs: no invocation\n");
    folder.run("explain none.rs").fails(&["has no `rte!` invocation"]);
}

#[test]
fn cfg_is_decided_by_the_flags() {
    let folder = Folder::with(
        r#"alphabet { A/0, B/0 }
        #[cfg(all(unix, feature = "x"))] matcher M = A;
        #[cfg(any(not(unix), not(feature = "x"),))] matcher M = B;"#,
    );
    for (flags, status) in [("", 1), ("--cfg unix", 1), ("--cfg unix --cfg feature=x", 0)] {
        folder.pipe("A", &format!("match p.rte {flags}")).gives(status);
    }
    Folder::with("#[cfg(a b)] alphabet {}").run("check p.rte").says(&["malformed"]).gives(1);
}

#[test]
fn a_choice_that_fails_says_what_there_is() {
    let folder = Folder::with(PEEPHOLE);
    folder.run("dot p.rte").fails(&["choose `Foldable` or `Peephole` with `--item`"]);
    folder.run("dot p.rte -i Peehpole").fails(&["did you mean `Peephole`?"]);
    folder.run("dot p.rte -i constant").fails(&["write `--pattern constant`"]);
    folder.run("dot p.rte -e `Add(_, Regg)`").fails(&["--pattern:1:8", "did you mean `Reg`?"]);
    folder.run("dot p.rte -e `Add(_`").fails(&["--pattern:1:4", "`(` is never closed"]);
    folder.run("dot p.rte -e ``").fails(&["expected a pattern"]);
    Folder::with("").run("dot p.rte").fails(&["has no matcher, selector or grammar"]);
}
