//! `include` under a build script, and under build systems other than cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::package::{Package, scratch};

const RULES: &str = "alphabet u8 { One/0 = b'1' } matcher Any = One;";

fn program(file: &str) -> String {
    format!(
        "rte_runtime::rte! {{ include {file}; }}
        fn main() {{ assert_eq!(Any::is_match(b\"1\"), Ok(true)); }}"
    )
}

#[test]
fn a_build_script_can_write_the_file() {
    let package =
        Package::generated("out_dir", &program(r#"concat!(env!("OUT_DIR"), "/rules.rte")"#));
    let script = format!(
        r#"fn main() {{
            std::fs::write(std::env::var("OUT_DIR").unwrap() + "/rules.rte", {RULES:?}).unwrap();
        }}"#
    );
    fs::write(package.folder().join("build.rs"), script).unwrap();
    package.with_runtime().run();
}

/// The runtime, as cargo has built it for another package.
fn runtime() -> PathBuf {
    let package = Package::generated("for_rustc", "").library().with_runtime();
    let output = package.cargo(&["build", "--package", "rte-runtime"]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    scratch().join("target/debug/librte_runtime.rlib")
}

#[test]
fn rustc_alone_finds_the_file() {
    let runtime = runtime();
    let dependencies = runtime.with_file_name("deps");
    // Each case has `CARGO_MANIFEST_DIR`, and the folder of the file.
    let cases = [(Some("app"), "app"), (None, "app"), (None, "."), (None, "app/src")];
    for (number, (variable, folder)) in cases.into_iter().enumerate() {
        let root = scratch().join(format!("without-cargo-{number}"));
        fs::create_dir_all(root.join("app/src")).unwrap();
        fs::write(root.join("app/Cargo.toml"), "").unwrap();
        fs::write(root.join("app/src/main.rs"), program(r#""rules.rte""#)).unwrap();
        fs::write(root.join(folder).join("rules.rte"), RULES).unwrap();

        let mut rustc = Command::new(Path::new(env!("CARGO")).with_file_name("rustc"));
        rustc.current_dir(&root).env_remove("CARGO_MANIFEST_DIR");
        rustc.envs(variable.map(|value| ("CARGO_MANIFEST_DIR", value)));
        rustc.args(["--edition=2024", "--emit=metadata,dep-info", "app/src/main.rs"]);
        rustc.arg("-L").arg(&dependencies);
        let output =
            rustc.arg(format!("--extern=rte_runtime={}", runtime.display())).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert!(fs::read_to_string(root.join("main.d")).unwrap().contains("rules.rte"));
    }
}
