//! Checks ECMAScript 2022 files: `cargo run -F large-examples --example javascript -- FILE...`.
//!
//! A file is taken for a script, or failing that for a module, unless `GOAL` in the environment is `script` or `module`.
//! With `OUTLINE` set, it also lists the nodes of each valid file, before its verdict.

mod ast;
#[path = "../common/chain.rs"]
mod chain;
#[path = "../common/mod.rs"]
mod common;
mod estree;
mod grammar;
#[path = "../common/outline.rs"]
mod outline;

use std::borrow::Cow;
use std::process::ExitCode;

use common::Encodings;
use grammar::{Modules, Scripts};

fn main() -> ExitCode {
    let is_listing = std::env::var_os("OUTLINE").is_some();
    let parse = match std::env::var("GOAL").as_deref() {
        Ok("script") => Scripts::parse_script,
        Ok("module") => Modules::parse_module,
        _ => script_or_module,
    };
    common::check_files(Encodings::Unicode, |text| {
        // Hosts take a first line with `#!` for a comment, as later editions do.
        let text = text.strip_prefix("#!").map_or(Cow::from(text), |rest| format!("//{rest}").into());
        match parse(&text) {
            Ok(statements) if is_listing => print!("{}", outline::of(&statements).outline()),
            Ok(_) => {}
            Err(error) => return vec![error],
        }
        Vec::new()
    })
}

/// If it is neither, the error is that of the one which gets further.
fn script_or_module(text: &str) -> Result<Vec<ast::Stmt<'_>>, rcfg::ParseError> {
    Scripts::parse_script(text).or_else(|as_script| {
        Modules::parse_module(text).map_err(|error| std::cmp::max_by_key(error, as_script, rcfg::ParseError::offset))
    })
}
