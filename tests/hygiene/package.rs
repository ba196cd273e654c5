//! A package outside the workspace, built by cargo as a user's would be.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub fn fixture(name: &str) -> PathBuf {
    Path::new(ROOT).join("tests/hygiene/crates").join(name)
}

pub fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("hygiene")
}

pub struct Package {
    name: &'static str,
    source: PathBuf,
    edition: &'static str,
    is_library: bool,
    dependencies: String,
}

impl Package {
    /// The program `crates/{name}.rs`, with no dependency.
    pub fn new(name: &'static str) -> Self {
        let source = fixture(&format!("{name}.rs"));
        Self { name, source, edition: "2024", is_library: false, dependencies: String::new() }
    }

    pub fn generated(name: &'static str, text: &str) -> Self {
        let package = Self::new(name);
        let source = package.folder().join("main.rs");
        fs::write(&source, text).unwrap();
        Self { source, ..package }
    }

    pub fn edition(self, edition: &'static str) -> Self {
        Self { edition, ..self }
    }

    pub fn library(self) -> Self {
        Self { is_library: true, ..self }
    }

    pub fn with_runtime(self) -> Self {
        self.runtime_as("rte-runtime")
    }

    pub fn runtime_as(mut self, name: &str) -> Self {
        let path = Path::new(ROOT).join("rte-runtime");
        self.dependencies +=
            &format!("{name} = {{ package = \"rte-runtime\", path = {path:?} }}\n");
        self
    }

    pub fn depending_on(mut self, library: &Self) -> Self {
        self.dependencies += &format!("{} = {{ path = {:?} }}\n", library.name, library.written());
        self
    }

    /// Runs the program, which must succeed, and gives what it prints.
    pub fn run(&self) -> String {
        self.succeed("run")
    }

    pub fn succeed(&self, command: &str) -> String {
        let output = self.cargo(&[command]);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// All packages share one target folder, so the macro is built once.
    pub fn cargo(&self, arguments: &[&str]) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).args(["--quiet", "--offline"]).current_dir(self.written());
        cargo.env("CARGO_TARGET_DIR", scratch().join("target")).output().unwrap()
    }

    pub fn folder(&self) -> PathBuf {
        let folder = scratch().join(format!("{}-{}", self.name, self.edition));
        fs::create_dir_all(&folder).unwrap();
        folder
    }

    /// Writes the manifest, and gives its folder.
    fn written(&self) -> PathBuf {
        let Self { name, source, edition, dependencies, .. } = self;
        let target = if self.is_library { "[lib]" } else { "[[bin]]" };
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = {edition:?}\n[workspace]\n\
             {target}\nname = {name:?}\npath = {source:?}\n[dependencies]\n{dependencies}"
        );
        let folder = self.folder();
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        folder
    }
}
