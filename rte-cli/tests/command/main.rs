//! The command, run as users run it.

mod arms;
mod burg;
mod check;
mod compare;
mod files_as_saved;
mod import;
mod lexical;
mod matches;
mod random;
mod rewrite;
mod sample;
mod show;
mod timbuk;

use std::io::Write;
use std::process::{Child, Command, Stdio};

const PEEPHOLE: &str = include_str!("files/peephole.rte");

/// A scratch folder with the files of `files/`, in which the command runs.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for file in std::fs::read_dir("tests/command/files").unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    /// One with `patterns` in the file `p.rte` too.
    fn with(patterns: &str) -> Self {
        let folder = Self::new();
        folder.write("p.rte", patterns);
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Arguments are split at spaces, except between backquotes.
    fn spawn(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rte"));
        for (at, part) in arguments.split('`').enumerate() {
            if at % 2 == 0 {
                command.args(part.split_whitespace())
            } else {
                command.arg(part)
            };
        }
        command.current_dir(self.0.path()).env("NO_COLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }

    fn pipe(&self, input: &str, arguments: &str) -> Run {
        let mut child = self.spawn(arguments);
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command may stop before it has read everything.
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            child.wait_with_output().unwrap()
        });
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run {
            status: output.status.code().unwrap_or_else(|| panic!("it crashed: {err}")),
            out,
            err,
        }
    }
}

impl Run {
    /// Its output, after checking the status.
    #[track_caller]
    fn gives(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self.out
    }

    /// Checks that it stopped with each of `parts` in its message.
    #[track_caller]
    fn fails(self, parts: &[&str]) {
        self.says(parts).gives(2);
    }

    #[track_caller]
    fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
        self
    }
}
