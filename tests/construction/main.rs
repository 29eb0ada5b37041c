//! Grammars that other parser generators, or a literal reading of the papers, get wrong.

mod ambiguity;
mod limits;
mod lookahead;
mod restrictions;
mod scale;
mod tokens;

/// The errors that the macro would give for these rules, if it refuses them.
fn refusal(settings: &str, rules: &str) -> Option<Vec<String>> {
    let compiled = compile(settings, rules);
    compiled.parser.is_none().then(|| compiled.diagnostics.iter().map(ToString::to_string).collect())
}

fn compile(settings: &str, rules: &str) -> rcfg_core::compile::Compiled {
    let tokens = format!("{settings} grammar G; {rules}").parse().expect("a grammar is made of Rust tokens");
    rcfg_core::compile::compile(tokens, std::path::Path::new("."))
}

/// The line and column of an error.
fn place<T: std::fmt::Debug>(result: Result<T, rcfg::ParseError>) -> (usize, usize) {
    let error = result.expect_err("the text is not in the language");
    (error.line(), error.column())
}
