//! Checks Python 3.12 files: `cargo run -F large-examples --example python -- FILE...`.
//!
//! With `OUTLINE` set in the environment, it also lists the nodes of each valid file, before its verdict.

mod ast;
#[path = "../common/chain.rs"]
mod chain;
#[path = "../common/mod.rs"]
mod common;
mod cpython;
mod grammar;
#[path = "../common/outline.rs"]
mod outline;
mod source;

use std::process::ExitCode;

use grammar::Python;

fn main() -> ExitCode {
    let is_listing = std::env::var_os("OUTLINE").is_some();
    common::check_raw_files(|bytes| {
        let text = match source::text(bytes) {
            Ok(text) => text,
            Err(fault) => return vec![fault],
        };
        match Python::parse_file(&text) {
            Ok(module) if is_listing => print!("{}", outline::of(&module).outline()),
            Ok(_) => {}
            Err(error) => return vec![error.to_string()],
        }
        Vec::new()
    })
}
