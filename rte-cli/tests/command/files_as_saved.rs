//! However an editor saved a file, it reads the same.

use crate::{Folder, PEEPHOLE};

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r").into(),
        format!("\n \n{}", text.replace('\n', " \t\n\n")).into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_format_reads_the_same() {
    let folder = Folder::new();
    folder.write("source.rs", format!("rte! {{\n{PEEPHOLE}}}\n"));
    folder.write("terms", "Load(Load(Reg))\nAdd(Reg, Const[0])\n");
    folder.write("tokens", "Reg Load Load\nReg Const[0] Add\n");
    // Without an extension, the format must be found from the contents too.
    for (file, arguments) in [
        ("peephole.rte", "explain saved"),
        ("source.rs", "explain saved"),
        ("lists.tmb", "import saved"),
        ("stack.brg", "import saved"),
        ("stack.lburg", "import saved"),
        ("combs.xml", "import saved"),
        ("terms", "match peephole.rte saved -i Peephole -ac"),
        ("tokens", "match peephole.rte saved -i Peephole -ac --notation postfix"),
    ] {
        let clean = folder.read(file);
        folder.write("saved", &clean);
        let expected = folder.run(arguments).gives(0);
        for (variant, bytes) in as_saved(&clean).into_iter().enumerate() {
            folder.write("saved", bytes);
            assert_eq!(folder.run(arguments).gives(0), expected, "{file}, variant {variant}");
        }
    }
}

#[test]
fn only_text_that_is_kept_must_be_utf8() {
    let folder = Folder::new();
    let latin1 = |text: &str| text.chars().map(|letter| letter as u8).collect::<Vec<u8>>();
    let xml = folder.read("combs.xml");
    let commented = xml.replace("<alphabet>", "<alphabet><!-- é -->");
    let trees = "match peephole.rte saved -i Foldable";
    for (arguments, harmless, harmful) in [
        ("explain saved", "// é\nalphabet { A/0 } /* é */ matcher M = A;", "\nlet x = A[\"é\"];"),
        ("explain saved", "alphabet { A/0 } matcher M = A; // é", "\n/// é\nmatcher N = A;"),
        ("import saved", "%{\n\"é\"\n%}\n%term A=1 /* é */\n%%\ns: A \"é\" f('é')\n", "té: A \"\""),
        ("import saved", "%term A=1\n%%\ns: A = 1;\n%%\né", ""),
        (
            "import saved",
            "(* é *)\nAutomaton é\nFinal States q\nTransitions\na -> q # é\n",
            "é -> q",
        ),
        ("import saved", &commented, ""),
        (trees, "Const // é\n", "Const[\"é\"]"),
    ] {
        folder.write("saved", latin1(harmless));
        folder.run(arguments).gives(0);
        if !harmful.is_empty() {
            let text = format!("{harmless}{harmful}");
            let line = text[..text.rfind('é').unwrap()].matches('\n').count() + 1;
            folder.write("saved", latin1(&text));
            folder.run(arguments).fails(&[&format!("saved:{line}:"), "not valid UTF-8"]);
        }
    }
    folder.write("label.xml", latin1(&xml.replace(">y<", ">é<")));
    folder.run("import label.xml").fails(&["not valid UTF-8"]);
    folder.write("source.rs", latin1("// é"));
    folder.run("check source.rs").fails(&["source.rs:1:4", "not valid UTF-8"]);
}
