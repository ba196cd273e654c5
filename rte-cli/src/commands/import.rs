use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rte_compiler::limits::FILE_BYTES;

use super::Answer;
use crate::input::format::Format;
use crate::input::{self, Input, Reading, Text};
use crate::terminal::{Message, Outcome};

/// Translates a Timbuk automaton, a burg, iburg or lburg grammar, or a FormalRTE document to .rte
///
/// The translation is checked as by `rte check`, and written only if it has no errors.
#[derive(clap::Args)]
pub struct Import {
    /// The file to translate
    file: PathBuf,
    /// Writes to this file, not to standard output. What it held is kept as FILE.bak
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The name of the matcher or selector [default: from the file's name]
    #[arg(long, value_parser = identifier)]
    name: Option<String>,
    /// The file's format [default: found from its name and contents]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
}

fn identifier(text: &str) -> Result<String, &'static str> {
    syn::parse_str::<syn::Ident>(text)
        .map(|name| name.to_string())
        .map_err(|_| "it is not an identifier")
}

impl Import {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let original = Text::read(&self.file, FILE_BYTES)?;
        let format = self.from.unwrap_or_else(|| Format::of(&self.file, &original.text));
        let Some(translation) = original.imported(format, self.name.as_deref())? else {
            let what = if original.text.trim().is_empty() {
                "is empty"
            } else {
                "is in no format that can be imported"
            };
            let help = "say what it is with `--from timbuk`, `--from burg` or `--from xml`";
            return Err(Message::new(format!("`{}` {what}", original.name)).help(help).fail());
        };
        let input = Input::new(translation, &Reading::default());
        input.compilations().try_for_each(|compilation| input::report(&compilation))?;
        match self.output.as_deref().filter(|path| !input::is_stdin(path)) {
            None => out.write_all(input.source.text.as_bytes())?,
            Some(path) => {
                let refuse = |why: String| {
                    Message::new(format!("cannot write `{}`: {why}", path.display())).fail()
                };
                if path
                    .canonicalize()
                    .is_ok_and(|path| self.file.canonicalize().is_ok_and(|read| read == path))
                {
                    return Err(refuse("it is the file being imported".to_owned()));
                }
                let text = &input.source.text;
                let backup = back_up(path, text)
                    .map_err(|error| refuse(format!("what it holds cannot be kept: {error}")))?;
                if let Some(backup) = backup {
                    let (path, backup) = (path.display(), backup.display());
                    Message::new(format!("what `{path}` held is kept in `{backup}`")).warn();
                }
                fs::write(path, text).map_err(|error| refuse(error.to_string()))?;
            }
        }
        Ok(Answer::Yes)
    }
}

/// Copies the file at `path` to the first free name of `path.bak`, `path.bak2` and so on, since it
/// may have been edited by hand. `None` if writing `new` over it would lose nothing.
fn back_up(path: &Path, new: &str) -> io::Result<Option<PathBuf>> {
    let old = if path.is_file() { fs::read(path)? } else { Vec::new() };
    if old.is_empty() || old == new.as_bytes() {
        return Ok(None);
    }
    let mut number = 1;
    loop {
        let mut backup = path.as_os_str().to_owned();
        backup.push(if number == 1 { ".bak".to_owned() } else { format!(".bak{number}") });
        match File::create_new(&backup) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => {
                let mut file = created?;
                file.set_permissions(fs::metadata(path)?.permissions())?;
                file.write_all(&old)?;
                return file.sync_all().map(|()| Some(backup.into()));
            }
        }
    }
}
