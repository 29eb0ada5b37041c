//! Runs the `rcfg` command as a user does.

mod bison;
mod check;
mod configuration;
mod damage;
mod diagram;
mod files;
mod fixes;
mod import;
mod papers;
mod parse;
mod prefix;
#[cfg(target_os = "linux")]
mod progress;
mod random;
mod random_fixes;
mod repair;
mod soap;
mod stored;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const EXPRESSION: &str = include_str!("grammars/expression.rcfg");
const WORDS: &str = include_str!("grammars/words.soap");

/// A folder with some files, in which the command runs.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rcfg"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs with `input` as standard input.
    fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        self.write("stdin", input);
        Outcome::of(self.command(arguments).stdin(std::fs::File::open(self.path("stdin")).unwrap()))
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    #[track_caller]
    fn fails(self, status: i32, message: &str) {
        let said = self.out + &self.err;
        assert!(self.status == status && said.contains(message), "status {}: {said}", self.status);
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

/// `source` after one of the `fixes` of a diagnostic.
fn fixed(source: &str, fix: &Value) -> String {
    let mut source = source.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|key| edit[key].as_u64().unwrap() as usize);
        source.replace_range(start..end, edit["text"].as_str().unwrap());
    }
    source
}

/// The diagnostics of one severity in what `check --format json` has printed.
fn of_severity<'v>(report: &'v Value, severity: &str) -> Vec<&'v Value> {
    report["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == severity).collect()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap()
}
