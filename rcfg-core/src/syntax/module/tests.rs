//! The messages for mistakes in the attribute form.

use std::path::Path;

use crate::compile::{OnRefusal, compile_parsed};
use crate::syntax::parse_module;

#[track_caller]
fn expect_one_error(arguments: &str, item: &str, beginning: &str) {
    let (parsed, _) = parse_module(arguments.parse().unwrap(), item.parse().unwrap(), Path::new(""));
    let errors =
        compile_parsed(parsed, OnRefusal::Explain).diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error());
    let messages: Vec<String> = errors.map(|error| error.message).collect();
    assert!(matches!(&messages[..], [only] if only.starts_with(beginning)), "{item}: {messages:?}");
}

#[test]
fn a_mistake_in_the_arguments_is_one_error() {
    let module = "mod m { #[rule(pub S = 's')] fn s() {} }";
    expect_one_error("", module, "expected the parser's name");
    expect_one_error("error = E", module, "expected the parser's name");
    expect_one_error("pub grammar G", module, "expected the parser's name");
    expect_one_error("pub G, depth = 1", module, "the settings are");
    expect_one_error("pub G", "fn f() {}", "`#[rcfg::grammar]` goes on a module");
    expect_one_error("pub G", "mod m;", "`#[rcfg::grammar]` goes on a module");
}

#[test]
fn a_mistake_in_a_rule_is_one_error() {
    for (items, beginning) in [
        ("#[rule(A = 'a')] struct A;", "a rule stands on a function"),
        ("#[rule('a')] fn a() {}", "expected a rule's name"),
        ("#[rule(pub A = 'a' => 1)] fn a() {}", "this rule takes no `=>`"),
        ("#[rule(pub A = 'a', 'b')] fn a() {}", "part alternatives with `|`"),
        ("#[rule(pub A = 'a' % 'b')] fn a() {}", "unexpected `%`"),
        ("#[rule(A = 'a')] fn a() -> Result<u8, E> {} #[rule(A = 'b')] fn b() -> u8 {}", "a function that can fail"),
        ("#[rule(pub A =)] fn a() {}", "expected a literal"),
        ("#[rule(layout = ' ')] fn a() {}", "layout has no action"),
        ("#[rule(pub A = 'a')] async fn a() {}", "an action cannot be `async`"),
        ("#[try_rule(pub A = 'a')] fn a() -> u8 {}", "`#[try_rule]` needs `a` to return `Result<T, E>`"),
        ("#[rule(pub A = 'a')] fn a() -> impl Copy {}", "a rule's type cannot hold `impl`"),
        ("#[rule(pub A = ['a'])] fn a<T>(a: T) -> Vec<T> {}", "a rule's type cannot hold `T`"),
        ("#[rule(pub A: u8 = 'a')] #[rule(A: i8 = 'b')] fn a() {}", "this rule already has another type"),
        ("#[rule(L(X) = X)] #[rule(L(Y) = Y Y)] fn l() {}", "this rule was begun as `L(X)`"),
        ("rules! { pub A = 'a' }", "expected `;` after this"),
    ] {
        expect_one_error("pub G", &format!("mod m {{ {items} #[rule(pub S = 's')] fn s() {{}} }}"), beginning);
    }
}

#[test]
fn the_module_keeps_all_but_the_grammar_even_if_a_body_is_half_typed() {
    let module = "#[rcfg(bytes)] pub mod m { #![a] rules! { A = 'a'; } #[b] #[rule(pub S = A)] fn s(a: u8) { a. } }";
    let (parsed, module) = parse_module("G".parse().unwrap(), module.parse().unwrap(), Path::new(""));
    assert_eq!(parsed.diagnostics, []);
    let kept = module.with(quote::quote!(added)).to_string().replace(' ', "");
    assert_eq!(kept, "pubmodm{#![a]#[b]fns(a:u8){a.}added}");
}
