//! The procedural macros of [`rcfg`](https://docs.rs/rcfg). Use them through that crate.

mod report;

use std::path::PathBuf;

use proc_macro2::TokenStream;
use rcfg_core::compile::compile;
use rcfg_core::emit::emit;

/// What `rcfg!` calls, with the path of the `rcfg` crate as the first token.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let runtime: TokenStream = tokens.next().into_iter().collect();
    let compiled = compile(tokens.collect(), &manifest_folder());
    report::with_diagnostics(emit(&compiled, &runtime), &compiled)
}

fn manifest_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()
}
