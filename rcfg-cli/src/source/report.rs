//! Shows diagnostics with their source lines, or as JSON.

use std::ops::Range;

use rcfg_core::diagnostic::{Diagnostic, Place, Remark, Severity};
use serde_json::{Value, json};

use super::CompiledFile;
use crate::files::FilePosition;
use crate::output::{self, CommandError};

#[derive(Clone)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// A syntax error, after which a file cannot be read any further.
#[derive(Debug)]
pub struct SourceFault {
    range: Range<usize>,
    message: String,
}

impl SourceFault {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { range, message: message.into() }
    }

    fn diagnostic(&self) -> Diagnostic {
        Diagnostic::error(Place::default(), &self.message)
    }
}

impl File {
    pub fn refuse(&self, fault: &SourceFault) -> CommandError {
        self.tell(&fault.range, &fault.diagnostic());
        CommandError::TOLD
    }

    pub fn fault_as_json(&self, fault: &SourceFault) -> Value {
        self.json(&fault.range, &fault.diagnostic())
    }

    fn tell(&self, range: &Range<usize>, diagnostic: &Diagnostic) {
        output::tell_at(diagnostic, &self.name, &self.text, range);
    }

    fn json(&self, range: &Range<usize>, diagnostic: &Diagnostic) -> Value {
        let [start, end] = [range.start, range.end].map(|offset| FilePosition::after(&self.text[..offset]));
        let remarks = diagnostic.remarks.iter().map(|remark| match remark {
            Remark::Note(text) => json!({ "kind": "note", "text": text }),
            Remark::Help(text) => json!({ "kind": "help", "text": text }),
        });
        json!({
            "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
            "message": diagnostic.message,
            "file": self.name,
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
            "remarks": remarks.collect::<Value>(),
        })
    }
}

impl CompiledFile {
    fn located(&self) -> impl Iterator<Item = (&File, &Range<usize>, &Diagnostic)> {
        self.compiled.diagnostics.iter().map(|diagnostic| {
            let (file, range) = &self.places.ranges[diagnostic.place];
            (&self.places.files[*file], range, diagnostic)
        })
    }

    pub fn tell_diagnostics(&self) {
        self.located().for_each(|(file, range, diagnostic)| file.tell(range, diagnostic));
    }

    pub fn diagnostics_as_json(&self) -> Value {
        self.located().map(|(file, range, diagnostic)| file.json(range, diagnostic)).collect()
    }
}
