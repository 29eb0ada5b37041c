//! Checks TOML 1.0.0 files: `cargo run --example toml -- FILE...`.

#[path = "../common/mod.rs"]
mod common;
mod datetime;
mod document;
mod grammar;
mod value;

use std::process::ExitCode;

use common::Encodings;

fn main() -> ExitCode {
    common::check_files(Encodings::Utf8, |text| Vec::from_iter(grammar::parse(text).err()))
}
