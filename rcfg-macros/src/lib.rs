//! The procedural macros of [`rcfg`](https://docs.rs/rcfg). Use them through that crate.

mod report;

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rcfg_core::compile::{Compiled, OnRefusal, compile_parsed};
use rcfg_core::emit::emit;
use rcfg_core::syntax::{Configuration, Source, branches};

/// What `rcfg!` calls, with the path of the `rcfg` crate as the first token.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let runtime: TokenStream = tokens.next().into_iter().collect();
    let written: TokenStream = tokens.collect();
    let (configuration, grammar) = Configuration::take_from(written.clone());
    let parsed = configuration.parse(grammar, &manifest_folder());
    if let Some(predicate) = &parsed.source.undecided {
        return branches(predicate, |answer| quote!(#runtime::__private::expand! { #runtime #answer #written })).into();
    }
    let mut compiled = compile_parsed(parsed, OnRefusal::Explain);
    // rustc would drop the whole expansion over half an action. The editor needs it to offer completions.
    if !compiled.source.unfinished.is_empty() && is_in_editor() {
        compiled.source.unfinished.clear();
    }
    report::with_diagnostics(items(&compiled, runtime), &compiled)
}

// The `rcfg` crate documents this where it exports it.
#[proc_macro_attribute]
pub fn grammar(arguments: proc_macro::TokenStream, module: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let (written, item) = (TokenStream::from(arguments), TokenStream::from(module));
    let (configuration, arguments) = Configuration::take_from(written.clone());
    let (parsed, module) = configuration.parse_module(arguments, item.clone(), &manifest_folder());
    if let Some(predicate) = &parsed.source.undecided {
        let runtime = runtime_of(&parsed.source, quote!(::rcfg));
        return branches(predicate, |answer| quote!(#[#runtime::grammar(#answer #written)] #item)).into();
    }
    let compiled = compile_parsed(parsed, OnRefusal::Explain);
    report::with_diagnostics(module.with(items(&compiled, quote!(::rcfg))), &compiled)
}

fn items(compiled: &Compiled, usual: TokenStream) -> TokenStream {
    emit(compiled, &runtime_of(&compiled.source, usual))
}

/// The path of the `rcfg` crate, which is the `usual` one unless the grammar sets `crate`.
fn runtime_of(source: &Source, usual: TokenStream) -> TokenStream {
    source.header.as_ref().and_then(|header| header.runtime.as_ref()).map_or(usual, ToTokens::to_token_stream)
}

fn is_in_editor() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

fn manifest_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()
}
