//! `explain` and `dot`.

use crate::Folder;

const GRAPHS: [&str; 5] = ["expression", "positions", "thompson", "deterministic", "minimal"];

/// Pecka's examples 4.2 to 4.5.
#[test]
fn the_thesis_example_has_its_sixteen_transitions() {
    let folder = Folder::with("alphabet { a/2, b/0 } matcher E = a('x, 'x)*'x .'x (b | a(b, b));");
    let out = folder.run("explain p.rte").gives(0);
    for part in [
        "Positions: 5\n",
        "First\n  E  {a#1, b#2, a#3}\n",
        "  a#1  {a#1, b#2, a#3} {a#1, b#2, a#3}\n  a#3  {b#4} {b#5}\n",
        "Pushdown transitions: 16\n",
        "  δ(q, a, b#4 b#5)  ∋ (q, a#3)\n",
        "  δ(q, ⊣, ⊥ b#2)    ∋ (f, ε)\n",
        "States before minimising: 2\n",
        "  d1     E     a(b, b)\n",
        "States after minimising: 1\n",
        "Engine: dfa\n",
    ] {
        assert!(out.contains(part), "no {part:?} in:\n{out}");
    }
    assert_eq!(out.matches("δ(").count(), 16);
}

#[test]
fn an_automaton_that_is_too_large_is_still_explained() {
    let folder = Folder::with(&format!(
        "alphabet {{ Z/0, A/1, B/1 }} let any = Z | A(any) | B(any);\nmatcher M = {}A(any);",
        "(A('x) | B('x)) .'x ".repeat(20)
    ));
    let out = folder.run("explain p.rte --summary").gives(0);
    assert!(out.contains("too many for a deterministic automaton\n  Engine: nfa"), "{out}");
    folder.run("dot p.rte").fails(&["too many states"]);
    folder.pipe("Z", "match p.rte --engine dfa").fails(&["too many states"]);
    folder.run("dot p.rte --graph thompson").gives(0);
}

#[test]
fn the_minimal_automaton_shows_only_the_moves_that_matter() {
    let out = Folder::new().run("dot peephole.rte -i Peephole").gives(0);
    let moves = out
        .lines()
        .filter(|line| line.contains("plaintext"))
        .filter_map(|line| line.split('"').nth(1));
    let expected = ["Const[0]", "Reg", "Mul(_, _)", "Load(q2|q4)", "Add(!q3, q1)", "Add(q3, _)"];
    assert_eq!(moves.collect::<Vec<_>>(), expected);
    assert!(out.contains("Every move that is not shown gives q0."));
    assert_eq!(out, include_str!("../../../docs/peephole.dot"), "draw docs/peephole.svg again");
}

/// The drawing, once a DOT parser has taken it.
fn parsed(drawing: String) -> String {
    if let Err(error) = graphviz_rust::parse(&drawing) {
        panic!("{error}\n{drawing}");
    }
    drawing
}

#[test]
fn names_stay_text_in_every_drawing() {
    let folder = Folder::with(
        r#"alphabet { node/0, edge/{0}, F/1 } matcher graph = edge(node["\\N\"<b>&lt;"]+) & !F(_) | F(!node);"#,
    );
    for graph in GRAPHS {
        let drawing = parsed(folder.run(&format!("dot p.rte --graph {graph}")).gives(0));
        assert!(drawing.contains(r#"node[\"\\\\N\\\"<b>&amp;lt;\"]"#), "{graph}: {drawing}");
    }
}

#[test]
fn selectors_are_explained_and_drawn() {
    let folder = Folder::new();
    let out = folder.run("explain stack.brg").gives(0);
    assert!(out.starts_with("selector Stack\n") && out.contains("Set(Var, Num)"), "{out}");
    for graph in GRAPHS {
        assert!(
            parsed(folder.run(&format!("dot stack.brg --graph {graph}")).gives(0)).contains("goal")
        );
    }
}

#[test]
fn a_drawing_past_the_limit_is_refused() {
    let folder =
        Folder::with(&format!("alphabet {{ A/0 }} matcher M = A{};", " | A".repeat(10_000)));
    folder.run("dot p.rte --graph expression").fails(&["more than 20000 nodes and edges"]);
}
