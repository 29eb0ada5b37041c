//! Checks templates: `cargo run --example template -- FILE...`.

#[path = "../common/mod.rs"]
mod common;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use grammar::template::TemplateParser;

fn main() -> ExitCode {
    common::check_files(Encodings::Unicode, |text| Vec::from_iter(TemplateParser::parse_template(text).err()))
}
