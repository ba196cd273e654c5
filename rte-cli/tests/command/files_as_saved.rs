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
fn another_encoding_is_named() {
    let folder = Folder::new();
    folder.write("latin.rte", b"alphabet { A/0 }\n// caf\xE9\n");
    folder.run("check latin.rte").fails(&["line 2 is not valid UTF-8"]);
}
