//! Checks the syntax of ISO 7185 Pascal programs: `cargo run --example pascal -- FILE...`.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use grammar::Pascal;

fn main() -> ExitCode {
    common::check_files(Encodings::UnicodeOrLatin1, |text| Vec::from_iter(Pascal::parse_program(text).err()))
}
