//! Grammar text through every phase. The output must be Rust, and all the ways to run the parser must agree.

#![no_main]

use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use rcfg_core::compile::{Compiled, OnRefusal, compile_parsed};
use rcfg_core::load::names::Names;
use rcfg_core::load::{Error, Parser};
use rcfg_core::syntax::lexing::nests_too_deep;
use rcfg_core::syntax::{self, Parsed};
use rcfg_core::{diagnostic::Diagnostic, emit::emit};
use rcfg_fuzz::{file_and_texts, grown_texts, outcome, reloaded};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    rcfg_fuzz::words::mutate(data, size, most, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // `include` would let the fuzzer read any file.
    let Some((text, texts)) = file_and_texts(input).filter(|(text, _)| !text.contains("include")) else { return };
    let Some(tokens) = text.parse().ok().filter(|tokens| nests_too_deep(tokens).is_none()) else { return };
    let compiled = compile_parsed(read(tokens), OnRefusal::Explain);
    assert_eq!(compiled.parser.is_none(), compiled.diagnostics.iter().any(Diagnostic::is_error));
    for diagnostic in &compiled.diagnostics {
        let _is_a_place = &compiled.source.places[diagnostic.place];
    }
    let items = emit(&compiled, &"::rcfg".parse().unwrap());
    if compiled.parser.is_some() {
        syn::parse2::<syn::File>(items.clone()).unwrap_or_else(|error| panic!("{error}: {items}"));
    }
    run(&compiled, &texts, input.len());
});

/// `(arguments) mod name { ... }` stands for the attribute form.
fn read(tokens: TokenStream) -> Parsed {
    let mut rest = tokens.clone().into_iter();
    match rest.next() {
        Some(TokenTree::Group(arguments)) if arguments.delimiter() == Delimiter::Parenthesis => {
            syntax::parse_module(arguments.stream(), rest.collect(), Path::new(".")).0
        }
        _ => syntax::parse(tokens, Path::new(".")),
    }
}

fn run(compiled: &Compiled, texts: &[Vec<u8>], choice: usize) {
    let Some(built) = &compiled.parser else { return };
    let parser = Parser::new(built.program.clone(), Names::of(&compiled.grammar, &built.lowered, &built.alphabet));
    let (packed, stored) = (built.program.pack(), reloaded(&parser));
    for (index, (start, stored)) in parser.starts().zip(stored.starts()).enumerate().take(3) {
        for text in texts.iter().chain(&grown_texts(start, choice)) {
            let (parsed, shown) = (start.parse(text), text.escape_ascii());
            match &parsed {
                Ok(_) => assert!(built.program.parse(&packed, index, text).is_ok(), "{shown}"),
                Err(Error::Refused(_)) => assert!(built.program.parse(&packed, index, text).is_err(), "{shown}"),
                Err(Error::Tables(error)) => panic!("{error}: {shown}"),
                Err(_) => {}
            }
            assert_eq!(outcome(parsed), outcome(stored.parse(text)), "{shown}");
        }
    }
}
