//! What is wrong with an input.

use std::path::Path;

use clap::builder::styling::AnsiColor;
use rcfg_core::load::{Error, TablesError};
use rcfg_core::runtime::ParseError;
use serde_json::Value;

use crate::files::{self, FilePosition};
use crate::output::{Output, Status};

pub struct InputError {
    pub status: Status,
    at: FilePosition,
    message: String,
    expected: Vec<String>,
}

impl InputError {
    pub fn new(status: Status, at: FilePosition, message: String) -> Self {
        Self { status, at, message, expected: Vec::new() }
    }

    /// `origin` is the file of the grammar or the tables.
    pub fn of(error: &Error, origin: &Path, at: impl Fn(usize) -> FilePosition) -> Self {
        match error {
            Error::Refused(error) => error.into(),
            // The input may well be valid.
            Error::NeedsScan { span, .. } | Error::NeedsClosure { span, .. } => {
                Self::new(Status::Unusable, at(span.start), error.to_string())
            }
            Error::Tables(error) => {
                Self::new(Status::Faulty, at(0), format!("the tables are faulty: {}", in_tables(origin, error)))
            }
            _ => Self::new(Status::Faulty, at(0), error.to_string()),
        }
    }

    pub fn write(&self, input: &str, out: &mut Output) {
        write!(out, "{input}:{}:{}: ", self.at.line, self.at.column);
        out.end_line_in(AnsiColor::Red.on_default(), &self.message);
    }

    pub fn as_json(&self) -> Value {
        let mut value = self.at.as_json();
        (value["message"], value["expected"]) = (self.message.as_str().into(), self.expected.as_slice().into());
        value
    }
}

impl From<&ParseError> for InputError {
    fn from(error: &ParseError) -> Self {
        let at = FilePosition { line: error.line(), column: error.column(), offset: error.offset() };
        Self { status: Status::Faulty, at, message: error.message().to_string(), expected: error.expected().to_vec() }
    }
}

pub fn in_tables(path: &Path, error: &TablesError) -> String {
    let line = error.line().map(|line| format!(":{line}"));
    format!("{}{}: {}", files::name_of(path), line.unwrap_or_default(), error.message())
}
