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

/// A further place that a diagnostic is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub place: Place,
    pub message: String,
}

/// A change to the source that settles a diagnostic, and keeps the grammar's texts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    pub message: String,
    pub edits: Vec<Edit>,
}

/// Some text to put into the source. Only a front end knows the offsets, and how its form writes a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub anchor: Anchor,
    pub place: Place,
    pub text: String,
}

/// Where an edit's text goes, from its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Before,
    After,
    Instead,
    /// Among the attributes of the rule with this name.
    OnRule,
    /// Among those of the alternative with this body.
    OnAlternative,
    /// After the statement that holds the place.
    NewStatement,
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
    pub marks: Box<[Mark]>,
    /// Each is also a help among the remarks. They are choices, not steps.
    pub fixes: Box<[Suggestion]>,
}

impl Diagnostic {
    pub fn error(place: Place, message: impl Into<String>) -> Self {
        let (remarks, witness, marks, fixes) = Default::default();
        Self { severity: Severity::Error, place, message: message.into(), remarks, witness, marks, fixes }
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

    /// A help that a tool can carry out.
    pub fn fix(mut self, fix: Suggestion) -> Self {
        self.remarks.push(Remark::Help(fix.message.clone()));
        self.fixes = self.fixes.into_iter().chain([fix]).collect();
        self
    }

    /// A place that has a mark already keeps it.
    pub fn mark(mut self, place: Place, message: impl Into<String>) -> Self {
        if self.marks.iter().all(|known| known.place != place) {
            self.marks = self.marks.into_iter().chain([Mark { place, message: message.into() }]).collect();
        }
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
