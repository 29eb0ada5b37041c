//! Checks JSON files: `cargo run --example json -- FILE...`.

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use grammar::JsonParser;

fn main() -> ExitCode {
    common::check_files(Encodings::Unicode, |text| Vec::from_iter(JsonParser::parse_value(text).err()))
}
