//! One grammar as a compiled parser and as saved tables.

use rcfg_core::load::Parser;

/// Compiles a grammar, and keeps its source as `SOURCE`.
macro_rules! grammar {
    ($($source:tt)*) => {
        rcfg::rcfg! { $($source)* }
        const SOURCE: &str = stringify!($($source)*);
    };
}
pub(crate) use grammar;

/// The parser that comes of saving a grammar's tables, and loading them.
pub fn loaded(source: &str) -> Parser {
    Parser::from_tables(&Parser::from_grammar(source).unwrap().to_tables()).unwrap()
}
