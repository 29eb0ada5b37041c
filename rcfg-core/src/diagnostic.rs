//! What is wrong with a grammar, and where.

use std::fmt;

use crate::support::ids;

ids! {
    /// A stretch of the grammar's source. The front end that read it knows where that is.
    Place,
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A line or paragraph under a diagnostic's message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    Note(String),
    Help(String),
}

/// A text that has two trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The index of its `pub` rule among those.
    pub start: usize,
    /// Its characters or bytes.
    pub text: Vec<u32>,
}

/// One fault of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub place: Place,
    pub message: String,
    pub remarks: Vec<Remark>,
    /// The proof, if the fault is that the grammar is ambiguous.
    pub witness: Option<Witness>,
}

impl Diagnostic {
    pub fn error(place: Place, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, place, message: message.into(), remarks: Vec::new(), witness: None }
    }

    pub fn warning(place: Place, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(place, message) }
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.remarks.push(Remark::Note(text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.remarks.push(Remark::Help(text.into()));
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        for remark in &self.remarks {
            match remark {
                Remark::Note(text) => write!(f, "\nnote: {text}")?,
                Remark::Help(text) => write!(f, "\nhelp: {text}")?,
            }
        }
        Ok(())
    }
}
