//! SOAP and Yacc files through the command. Whatever `import` writes must be in rcfg's notation.

#![no_main]

#[path = "../../rcfg-cli/src"]
mod command {
    pub mod check;
    pub mod diagram;
    pub mod escape;
    pub mod files;
    pub mod import;
    pub mod listing;
    pub mod mend;
    pub mod options;
    pub mod output;
    pub mod parse;
    pub mod run;
    pub mod soap;
    pub mod source;
    pub mod states;
    pub mod table;
    pub mod tables;
}

use std::path::Path;
use std::sync::LazyLock;

use clap::Parser;
use rcfg_core::syntax;

use command::*;
use options::Command;
use output::{CommandError, Status};

/// The first imports. A SOAP grammar then gets one of the others.
const LINES: [&str; 9] = [
    "import grammar -o imported",
    "check grammar --format json",
    "states grammar --method nslr --no-fuse",
    "states grammar --format json",
    "states grammar --format dot --method lalr",
    "tables grammar --format soap --method nslr --no-fuse",
    "tables grammar",
    "diagram grammar",
    "parse grammar grammar --trace --tree",
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
static COMMANDS: LazyLock<[Command; LINES.len()]> = LazyLock::new(|| LINES.map(command));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    rcfg_fuzz::words::mutate(data, size, most, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = FOLDER.path();
    std::fs::write(folder.join("grammar"), input).unwrap();
    if status(&COMMANDS[0]) != Status::Fine {
        return;
    }
    let imported = std::fs::read_to_string(folder.join("imported")).unwrap();
    let tokens = imported.parse().unwrap_or_else(|error| panic!("{error}:\n{imported}"));
    assert_eq!(syntax::parse(tokens, Path::new(".")).diagnostics, [], "{imported}");
    if soap::is_soap(&files::read_text(&folder.join("grammar")).unwrap()) {
        assert_ne!(status(&COMMANDS[1 + input.len() % (LINES.len() - 1)]), Status::Unusable);
    }
});

fn command(line: &str) -> Command {
    let in_folder =
        |word: &str| if ["grammar", "imported"].contains(&word) { FOLDER.path().join(word) } else { word.into() };
    Command::parse_from(["rcfg"].into_iter().chain(line.split(' ')).map(in_folder))
}

fn status(command: &Command) -> Status {
    run::run(command).unwrap_or_else(CommandError::report)
}
