//! Checks Java 17 files: `cargo run --example java -- FILE...`.
//!
//! With `JAVA_COUNTS` set in the environment, it also says on standard error what each valid file holds.

mod ast;
#[path = "../common/mod.rs"]
mod common;
mod counts;
mod escapes;
mod grammar;

use std::process::ExitCode;

use common::Encodings;
use counts::Counts;
use escapes::Translation;
use grammar::Java;

fn main() -> ExitCode {
    let is_counting = std::env::var_os("JAVA_COUNTS").is_some();
    common::check_files(Encodings::UnicodeOrLatin1, |text| {
        let translation = match Translation::of(text) {
            Ok(translation) => translation,
            Err(offset) => return vec![fault(&text[..offset], r"`\u` needs four hexadecimal digits after it")],
        };
        match Java::parse_compilation_unit(&translation.text) {
            Ok(unit) if is_counting => eprintln!("{}", Counts::of(&unit)),
            Ok(_) => {}
            Err(error) => return vec![fault(&text[..translation.origin(error.offset())], error.message())],
        }
        Vec::new()
    })
}

/// `message`, at the place that follows the text `before`.
fn fault(before: &str, message: impl std::fmt::Display) -> String {
    let column = 1 + before.chars().rev().take_while(|&character| character != '\n').count();
    format!("{}:{column}: {message}", 1 + before.matches('\n').count())
}
