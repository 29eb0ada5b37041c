use std::fmt;

use crate::runtime::{ParseError, Span};

/// Why a parse gave no tree.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is not in the language, or nests too deep. A compiled parser gives the same error.
    Refused(ParseError),
    /// The grammar reads text, and the input is not UTF-8 from this offset on.
    NotUtf8(usize),
    /// The input has a `#[scan]` token, whose end only the grammar's Rust function can find.
    #[non_exhaustive]
    NeedsScan {
        /// The token's name.
        token: String,
        /// Its opener.
        span: Span,
    },
    /// The input has a token that only the closure of a `#[when]` can tell about.
    #[non_exhaustive]
    NeedsClosure {
        /// The name of the rule with that closure.
        rule: String,
        /// The token.
        span: Span,
    },
    /// The parser was made without the attribute that this kind of parse needs.
    #[non_exhaustive]
    NeedsAttribute {
        /// Its name, such as `prefix`.
        attribute: &'static str,
    },
    /// The tables make moves without end.
    Tables(TablesError),
}

/// What is wrong with a file of tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TablesError {
    pub(super) line: Option<usize>,
    pub(super) message: String,
}

/// The errors that the macro would give for a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError {
    pub(super) messages: Vec<String>,
}

impl TablesError {
    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// The line at fault, from 1, if the parser was read from tables.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The message without its line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl GrammarError {
    /// One for each fault, with its notes.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::NotUtf8(offset) => write!(f, "the input is not UTF-8 at byte {offset}"),
            Self::NeedsScan { token, .. } => {
                write!(f, "`{token}` is a `#[scan]` token, and only the compiled parser can call its function")
            }
            Self::NeedsClosure { rule, .. } => {
                write!(f, "`{rule}` has a `#[when]` closure, and only the compiled parser can call it")
            }
            Self::NeedsAttribute { attribute } => {
                write!(f, "these tables were made without `#[{attribute}]`; write it on the rule, and make them again")
            }
            Self::Tables(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for TablesError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.join("\n"))
    }
}

impl std::error::Error for Error {}
impl std::error::Error for TablesError {}
impl std::error::Error for GrammarError {}
