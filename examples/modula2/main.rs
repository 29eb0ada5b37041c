//! Checks PIM Modula-2 files: `cargo run --example modula2 -- FILE...`.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use grammar::Modula2Parser;

fn main() -> ExitCode {
    common::check_files(Encodings::UnicodeOrLatin1, |text| {
        Vec::from_iter(Modula2Parser::parse_compilation_unit(text).err())
    })
}
