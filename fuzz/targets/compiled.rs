//! The compiled examples against the table interpreter. The first byte of an input picks the language.

#![no_main]
#![allow(clippy::duplicate_mod, reason = "each example's tree includes `chain.rs` for itself")]

#[allow(dead_code, reason = "no tree is read")]
#[path = "../../examples"]
mod examples {
    pub mod json {
        pub mod grammar;
    }
    pub mod lua {
        pub mod ast;
        pub mod grammar;
    }
    pub mod modula2 {
        pub mod ast;
        pub mod grammar;
    }
    pub mod pascal {
        pub mod ast;
        pub mod grammar;
    }
    pub mod toml {
        pub mod datetime;
        pub mod document;
        pub mod grammar;
        pub mod value;
    }
}

use std::fmt::{Debug, Display};
use std::path::Path;
use std::sync::LazyLock;

use proc_macro2::{TokenStream, TokenTree};
use rcfg::{ErrorKind, ParseError, Span};
use rcfg_core::compile::compile;
use rcfg_core::runtime::{self, Input, Tables};

use examples::{json, lua, modula2, pascal, toml};
use lua::grammar::LuaParser;

struct Packed {
    tables: Vec<u8>,
    starts: Vec<String>,
}

/// The tables of an example, which are made when they are first needed.
macro_rules! tables {
    ($language:literal) => {{
        static PACKED: LazyLock<Packed> =
            LazyLock::new(|| pack(include_str!(concat!("../../examples/", $language, "/grammar.rs"))));
        &PACKED
    }};
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((language, Ok(text))) = input.split_first().map(|(first, rest)| (first, str::from_utf8(rest))) else {
        return;
    };
    match language {
        b'j' => compare(json::grammar::JsonParser::parse_value(text), tables!("json"), "Value", text),
        b'e' => compare(pascal::grammar::Pascal::parse_expression(text), tables!("pascal"), "Expression", text),
        b'p' => compare(pascal::grammar::Pascal::parse_program(text), tables!("pascal"), "Program", text),
        b'm' => compare(
            modula2::grammar::Modula2Parser::parse_compilation_unit(text),
            tables!("modula2"),
            "CompilationUnit",
            text,
        ),
        b't' => compare(toml::grammar::parse(text), tables!("toml"), "Toml", text),
        b'l' => compare(LuaParser::parse_chunk(text), tables!("lua"), "Chunk", text),
        b'r' => recover(text),
        _ => {}
    }
});

/// The tables of the `rcfg!` call in a Rust file.
fn pack(file: &str) -> Packed {
    let tokens: Vec<TokenTree> = file.parse::<TokenStream>().unwrap().into_iter().collect();
    let body = tokens.windows(3).find_map(|call| match call {
        [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(body)] if name == "rcfg" => Some(body.stream()),
        _ => None,
    });
    let program = compile(body.unwrap(), Path::new(".")).parser.unwrap().program;
    Packed { tables: program.pack(), starts: program.starts }
}

fn compare<T, E: Debug + Display>(compiled: Result<T, ParseError<E>>, packed: &Packed, rule: &str, text: &str) {
    let start = packed.starts.iter().position(|start| start == rule).unwrap() as u32;
    let input =
        Input { tables: &Tables::new(&packed.tables), bytes: text.as_bytes(), scan: &|_, at| long_bracket(text, at) };
    let interpreted = runtime::interpret(input, start, &mut ()).map_err(|_| runtime::diagnose::<E>(input, start));
    match compiled {
        // The interpreter runs no action, so it goes on.
        Err(error) if matches!(error.kind(), ErrorKind::Action(_)) => assert!(text.get(error.span().range()).is_some()),
        compiled => assert_eq!(compiled.map(drop), interpreted.map(drop)),
    }
}

/// What Lua's `#[scan]` function should return.
fn long_bracket(text: &str, opener: Span) -> Option<usize> {
    let closer = format!("]{}]", "=".repeat(text[opener.range()].matches('=').count()));
    Some(text[opener.end..].find(&closer)? + closer.len())
}

fn recover(text: &str) {
    let (tree, errors) = LuaParser::parse_chunk_recovering(text);
    assert!(errors.iter().all(|error| text.get(error.span().range()).is_some()), "{errors:?}");
    match LuaParser::parse_chunk(text) {
        Ok(plain) => assert_eq!((tree, errors), (Some(plain), Vec::new())),
        // Which actions have run before a syntax error is unspecified.
        Err(first) if errors.iter().chain([&first]).any(|error| matches!(error.kind(), ErrorKind::Action(_))) => {
            assert!(!errors.is_empty())
        }
        Err(first) => {
            assert_eq!(errors.first(), Some(&first));
            assert!(errors.is_sorted_by(|a, b| a.offset() < b.offset()), "{errors:?}");
        }
    }
}
