//! Checks preprocessed C11 files: `gcc -E x.c > x.i && cargo run -F large-examples --example c -- x.i`.
//!
//! With `OUTLINE` set in the environment, it also lists the declarations of each valid file, before its verdict.

#[path = "../common/mod.rs"]
mod common;
mod grammar;
mod scopes;

use std::process::ExitCode;

use common::Encodings;
use grammar::C;
use scopes::Scopes;

fn main() -> ExitCode {
    let is_listing = std::env::var_os("OUTLINE").is_some();
    common::check_files(Encodings::UnicodeOrLatin1, |text| {
        let mut scopes = Scopes::default();
        match C::parse_translation_unit(text, &mut scopes) {
            Ok(_) if is_listing => scopes.declared.iter().for_each(|(kind, name)| println!("{kind:?} {name}")),
            Ok(_) => {}
            Err(error) => return vec![error],
        }
        Vec::new()
    })
}
