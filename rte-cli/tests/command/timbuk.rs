//! Timbuk files are read as Timbuk, libvata and DFTA read them.

use crate::{Folder, Run};

fn import(text: &str) -> Run {
    Folder::new().pipe(text, "import - --name M")
}

#[test]
fn every_spelling_gives_the_same_automaton() {
    let folder = Folder::with("alphabet { a/0, f/2 } matcher M = f(a, a);");
    let transitions = "Transitions\na -> p\nf(p,p) -> q\n";
    for text in [
        format!("Ops a f\nAutomaton x\nStates p q\nFinal States q\n{transitions}"),
        format!("Automaton aut(1)->Final\nFinal States q:0\nOps\n{transitions}"),
        format!("Automaton States\nStates\nFinal States q\n{transitions}"),
        format!("#header\nOps a:0 # and p\nFinal States q # p\n{transitions}# a -> q\n#!\n"),
        format!("% DFTA\nOps a:0 /* f:1 */\nFinal States q % p\n{transitions}/* a -> q */"),
        "States Ops Final\nFinal States Final\nOps\nTransitions\na->Ops\nf(Ops,Ops)->Final".into(),
        "Ops\nFinal States (1,2)\nTransitions\na() -> *\nf(*,*) -> (1,2)\n".into(),
        "Ops\nFinal States q.\nTransitions\na -> p.\nf(p.,p.) -> q.\n".into(),
        "Final States #q\nTransitions\na -> [1,2]\nf([1,2], [1,2]) -> #q\n".into(),
        "Final States q .\n\nTransitions .\na -> p.\nf(p,p) -> q.\n".into(),
        "Final States q.\nTransitions\na -> p .\nf(p, p) -> q.% done\n".into(),
        "Ops a:0 f:2 .\nAutomaton x .\nFinal States q .\nTransitions.\na -> p. f(p,p) -> q.".into(),
        "/* x */ Final States 'q''s. x' .\na -> p.\n%a -> 'q''s. x'.\nf(p,p) -> 'q''s. x'.".into(),
    ] {
        folder.write("automaton", &text);
        let run = folder.run("compare automaton p.rte");
        assert_eq!((&*run.out, &*run.err), ("equal\nin both: f(a, a)\n", ""), "{text}");
    }
}

#[test]
fn a_symbol_may_be_any_text() {
    for symbol in ["#text", "#", "%", "/*", "[", "]", "{", "[x]", "a,b", ",", "'", ".", "Final"] {
        let text =
            format!("Ops a:0 {symbol}:1\nFinal States q\nTransitions\na -> p\n{symbol}(p) -> q\n");
        let run = import(&text);
        assert!(run.out.contains(&format!("/1 = {symbol:?},")), "{symbol}: {run:?}");
        assert!(run.out.contains("(p);\n") && run.err.is_empty(), "{symbol}: {run:?}");
        let leaf = import(&format!("Ops\nFinal States q\nTransitions\n{symbol} -> q\n")).gives(0);
        assert!(leaf.contains(&format!("/0 = {symbol:?},")), "{symbol}: {leaf}");
    }
}

#[test]
fn the_dotted_form_has_prologs_operators() {
    let text =
        "Final States l .\n[] -> l.\n[n|l] -> l.\n-1 -> n.\nn+n -> n.\n-n -> n.\n(n,n) -> n.";
    let out = import(text).gives(0);
    for entry in
        [r#"("[]", 0)"#, r#"("|", 2)"#, r#"("-1", 0)"#, r#"("+", 2)"#, r#"(",", 2)"#, r#"("-", 1)"#]
    {
        let (name, arity) = entry[1..entry.len() - 1].rsplit_once(", ").unwrap();
        assert!(out.contains(&format!("/{arity} = {name},")), "no {entry} in {out}");
    }
    import("Final States q .\na -> p.\nf(p) -> q\ng(p) -> q.").fails(&[":3:10", "expected `.`"]);
}

#[test]
fn what_may_be_a_slip_is_warned_of() {
    for (text, warning) in [
        ("States p\nTransitions\na -> p", "there is no `Final States`"),
        ("Final States odd evn\nTransitions\na -> odd\nb -> even", "did you mean `even`?"),
        ("Ops a\nStates p q\nFinal States q\nTransitions\na -> p\np -> q", "reads no symbol"),
        ("Ops a:0\nFinal States q\nTransitions\n#a -> q", "`#a` is read as a symbol"),
    ] {
        import(text).says(&[warning]).gives(0);
    }
}

#[test]
fn a_file_that_is_cut_short_has_its_fault_inside_it() {
    let whole = "Final States q .\nTransitions.\na -> é. f(é,é) -> q.\nOps a:0 f:2 .\na -> é.";
    for text in whole.char_indices().map(|(end, _)| &whole[..end]).chain([whole]) {
        for text in [text, &text.replace("Transitions.", "")] {
            if let Err(problem) = rte_cli::import::timbuk::import(text, "M") {
                assert!(text.get(problem.bytes.clone()).is_some(), "{text:?}: {problem:?}");
            }
        }
    }
    let problem = rte_cli::import::timbuk::import(whole, "M").err().unwrap();
    assert!(problem.message.contains("the transitions came earlier"), "{problem:?}");
}
