//! The code of one small grammar, so that a change to what the macro generates shows in review.
//! `RCFG_BLESS=1 cargo test --workspace --test expansion` renews it.

use std::path::Path;
use std::{env, fs};

use rcfg_agreement::compile_text;

const GRAMMAR: &str = r#"
    pub grammar Sums;

    layout = [' '];

    pub Sum: u32 = Term ++ "+" => |terms| terms.into_iter().sum();
    Term: u32 = { <['0'..='9']+> =>? str::parse, "(" Sum ")" };
"#;

#[test]
fn a_small_grammar_expands_to_its_snapshot() {
    let compiled = compile_text(GRAMMAR);
    assert!(compiled.parser.is_some(), "the grammar is refused");
    let code = rcfg_core::emit::emit(&compiled, &"::rcfg".parse().unwrap());
    let code = prettyplease::unparse(&syn::parse2(code).unwrap());

    let snapshot = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/expansion.snapshot");
    if env::var_os("RCFG_BLESS").is_some() {
        fs::write(&snapshot, &code).unwrap();
    }
    let expected = fs::read_to_string(&snapshot).unwrap();
    let alike = code.lines().zip(expected.lines()).take_while(|(new, old)| new == old).count();
    assert_eq!(
        code.lines().nth(alike),
        expected.lines().nth(alike),
        "the expansion differs from line {} on; renew it with `RCFG_BLESS=1`, and read the diff",
        alike + 1
    );
}
