//! Checks Lua 5.4 files, and reports every fault it can: `cargo run --example lua -- FILE...`.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use grammar::LuaParser;

fn main() -> ExitCode {
    // The plain function is several times faster, and most files have no fault.
    common::check_files(Encodings::UnicodeOrLatin1, |text| match LuaParser::parse_chunk(text) {
        Ok(_) => Vec::new(),
        Err(_) => LuaParser::parse_chunk_recovering(text).1,
    })
}
