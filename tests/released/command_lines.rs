//! Every command and flag. Exit statuses and verdicts are exact; of reports that may grow, such as
//! those of `explain`, only a part is looked for.

use std::io::Write;
use std::process::{Command, Stdio};

/// Runs `rte` in `files/`, checks its status, and gives its output. No argument has a space.
#[track_caller]
fn rte(arguments: &str, input: &str, status: i32) -> String {
    let mut child = Command::new(env!("CARGO_BIN_EXE_rte-under-test"))
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/files"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "rte {arguments}\n{errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn prints(arguments: &str, part: &str) {
    let output = rte(arguments, "", 0);
    assert!(output.contains(part), "no {part:?} from `rte {arguments}`:\n{output}");
}

#[test]
fn help() {
    for arguments in ["--help", "-h", "help match", "match --help"] {
        prints(arguments, "Usage:");
    }
    prints("--version", "rte ");
    prints("-V", "rte ");
}

#[test]
fn check() {
    rte("check peephole.rte rust_inside.rte includes.rte source.rs hidden_rule.rte", "", 0);
    rte("check lists.tmb stack.brg stack.lburg combs.xml", "", 0);
    rte("check --deny-warnings hidden_rule.rte", "", 1);
    rte("check false_claim.rte", "", 1);
    rte("check absent.rte", "", 2);
    rte("check -", "alphabet { Z/0 } matcher M = Z;", 0);
}

#[test]
fn every_command_takes_the_flags_for_reading() {
    let reading = "--from rte --manifest-dir .. --cfg unix --cfg feature=chase includes.rte";
    for command in ["check", "expand", "explain -i Chase", "dot -i Chase", "sample -i Chase"] {
        rte(&format!("{command} {reading}"), "", 0);
    }
    rte(&format!("match -i Chase {reading}"), "Load(Load(Reg))", 0);
    rte(&format!("compare --item-a Chase --item-b Chase {reading} includes.rte"), "", 0);
    rte("explain -i Chase includes.rte", "", 2);
    rte("check --from rust source.rs", "", 0);
}

#[test]
fn explain_dot_and_expand() {
    prints("explain peephole.rte --item Peephole", "Follow");
    prints("explain peephole.rte -i Peephole --summary --engine nfa", "Engine: nfa");
    prints("explain peephole.rte --pattern Load(constant) -s --engine dfa", "Engine: dfa");
    prints("explain rust_inside.rte -i Cycles", "Tables:");
    prints("explain rust_inside.rte -i Difference", "Tables:");
    for graph in ["expression", "positions", "thompson", "deterministic", "minimal"] {
        prints(&format!("dot peephole.rte --item Peephole --graph {graph}"), "digraph");
    }
    prints("dot peephole.rte -e Load(_) -g minimal", "digraph");
    prints("dot rust_inside.rte -i Cycles", "digraph");
    prints("dot rust_inside.rte -i Difference", "digraph");
    prints("expand source.rs", "struct One");
}

#[test]
fn matching() {
    let peephole = |flags: &str, input: &str, status: i32| {
        rte(&format!("match peephole.rte --item Peephole {flags}"), input, status)
    };
    assert!(peephole("trees.txt", "", 0).starts_with("1: match: MulAdd\n2: no match"));
    assert_eq!(
        peephole("-", "Load(Load(Const[0]))", 1),
        "1: no match: at 1:11, found `Const` as child 1 of `Load`; expected `Reg` or `Load`\n"
    );
    let tree = "Add(Reg, Const[0])";
    assert_eq!(
        peephole("--json", tree, 0),
        "{\"line\":1,\"match\":true,\"rules\":[\"AddZero\"]}\n"
    );
    for (flags, input) in [
        ("--engine dfa", tree),
        ("--engine nfa", tree),
        ("--notation term", tree),
        ("--notation postfix", "Reg Const[0] Add"),
        ("--notation prefix", "Add Reg Const[0]"),
        ("--notation postfix_bar", "Reg Const[0] Add"),
        ("--notation prefix_bar", "Add Reg Const[0]"),
    ] {
        assert_eq!(peephole(flags, input, 0), "1: match: AddZero\n", "{flags}");
    }
    for all in ["-a", "--all"] {
        let flags = format!("--notation postfix {all}");
        assert_eq!(
            peephole(&flags, "Reg Const[0] Add Load", 0),
            format!("1:14: AddZero: {tree}\n")
        );
    }
    assert_eq!(peephole("--notation postfix --stream --count", "Reg\nLoad Reg Load", 0), "2\n");
    assert_eq!([peephole("-c", "Reg", 1), peephole("-q", tree, 0)], ["0\n", ""]);
    assert_eq!(peephole("--quiet", "Reg", 1), "");
    assert!(peephole("--trace", tree, 0).contains('⊥'));
    rte("match peephole.rte -e Load(constant)", "Load(Const[3])", 0);
}

#[test]
fn matching_with_rust_inside() {
    for (flags, status) in [("", 2), (" --assume pass", 0), (" --assume fail", 1)] {
        rte(&format!("match rust_inside.rte -i Same{flags}"), "Sub(Reg, Reg)", status);
    }
    let cover = rte("match rust_inside.rte -i Cycles --assume-cost 4", "Sub(Reg, Const[1])", 0);
    assert!(cover.contains("cost 5"), "{cover}");
}

#[test]
fn sample() {
    for notation in ["term", "postfix", "prefix", "postfix_bar", "prefix_bar"] {
        let of = format!("peephole.rte --item Peephole --notation {notation}");
        let members = rte(&format!("sample {of} --number 5 --seed 7 --max-nodes 9"), "", 0);
        assert_eq!(rte(&format!("match {of} --count"), &members, 0), "5\n");
    }
    let misses = rte("sample peephole.rte -i Foldable --near-misses -n 3", "", 0);
    assert_eq!(rte("match peephole.rte -i Foldable -c", &misses, 1), "0\n");
    rte("sample peephole.rte --pattern !_", "", 1);
}

#[test]
fn compare() {
    let relation = |flags: &str| {
        let output = rte(&format!("compare peephole.rte peephole.rte {flags}"), "", 0);
        output.lines().next().unwrap().to_owned()
    };
    assert_eq!(relation("--item-a Foldable --item-b Peephole"), "overlap");
    assert_eq!(relation("--item-a Foldable --pattern-b constant"), "equal");
    assert_eq!(relation("--pattern-a Const --item-b Foldable"), "subset");
    assert_eq!(relation("--pattern-a _ --pattern-b Reg"), "superset");
    assert_eq!(relation("--pattern-a Const --pattern-b Reg"), "disjoint");
}

#[test]
fn import() {
    prints("import lists.tmb --from timbuk --name Imported", "matcher Imported");
    prints("import stack.brg --from burg", "selector Stack");
    prints("import stack.lburg", "selector Stack");
    prints("import combs.xml --from xml", "matcher Combs");
    for flag in ["-o", "--output"] {
        // This path may have spaces, so `rte` cannot take it.
        let path = format!("{}/imported{flag}.rte", env!("CARGO_TARGET_TMPDIR"));
        let mut import = Command::new(env!("CARGO_BIN_EXE_rte-under-test"));
        assert!(
            import.args(["import", "files/lists.tmb", flag, &path]).status().unwrap().success()
        );
        assert!(std::fs::read_to_string(path).unwrap().contains("matcher Lists"));
    }
}
