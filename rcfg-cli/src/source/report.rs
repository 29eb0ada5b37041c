//! Shows diagnostics with their source lines, or as JSON.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rcfg_core::diagnostic::{Diagnostic, Place, Remark, Severity};
use serde_json::{Value, json};

use super::CompiledFile;
use super::edits::{Change, Fix};
use super::stored::Stored;
use crate::files::{self, FilePosition};
use crate::output::{self, CommandError};

#[derive(Clone)]
pub struct File {
    pub path: PathBuf,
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
    pub fn new(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), name: files::name_of(path), text }
    }

    /// `None` if it cannot be read again, or has changed.
    pub fn stored(&self) -> Option<Stored> {
        let is_file = !files::is_standard(&self.path) && self.path.is_file();
        Stored::of(is_file.then(|| files::read(&self.path).ok())??, &self.text)
    }

    pub fn refuse(&self, fault: &SourceFault) -> CommandError {
        output::tell_at(&fault.diagnostic(), &[(self, &fault.range, None)]);
        CommandError::TOLD
    }

    pub fn fault_as_json(&self, fault: &SourceFault) -> Value {
        self.json(&fault.range, &fault.diagnostic())
    }

    fn message_as_json(&self, range: &Range<usize>, message: &str) -> Value {
        let [start, end] = [range.start, range.end].map(|offset| FilePosition::after(&self.text[..offset]));
        json!({
            "message": message,
            "file": self.name,
            "line": start.line,
            "column": start.column,
            "end_line": end.line,
            "end_column": end.column,
        })
    }

    fn json(&self, range: &Range<usize>, diagnostic: &Diagnostic) -> Value {
        let remarks = diagnostic.remarks.iter().map(|remark| match remark {
            Remark::Note(text) => json!({ "kind": "note", "text": text }),
            Remark::Help(text) => json!({ "kind": "help", "text": text }),
        });
        let mut value = self.message_as_json(range, &diagnostic.message);
        value["severity"] = if diagnostic.severity == Severity::Error { "error" } else { "warning" }.into();
        value["remarks"] = remarks.collect();
        (value["marks"], value["fixes"]) = (json!([]), json!([]));
        value
    }

    fn fix_as_json(&self, Fix { message, changes }: &Fix<'_>) -> Option<Value> {
        let stored = self.stored()?;
        let as_json = |Change { range, text }| json!({ "start": range.start, "end": range.end, "text": text });
        Some(
            json!({ "message": message, "edits": Value::from_iter(changes.iter().map(|it| as_json(stored.change(it)))) }),
        )
    }
}

impl CompiledFile {
    fn located(&self, place: Place) -> (&File, &Range<usize>) {
        let (file, range) = &self.places.ranges[place];
        (&self.places.files[*file], range)
    }

    /// None for a SOAP grammar, since they are in rcfg's notation.
    pub fn fixes<'d>(&self, diagnostic: &'d Diagnostic) -> Vec<Fix<'d>> {
        if self.soap.is_some() { Vec::new() } else { self.places.fixes(diagnostic) }
    }

    pub fn tell_diagnostics(&self) {
        for diagnostic in &self.compiled.diagnostics {
            let label = |place| diagnostic.marks.iter().find(|it| it.place == place).map(|it| it.message.as_str());
            let others = diagnostic.marks.iter().map(|mark| mark.place).filter(|&place| place != diagnostic.place);
            let places = [diagnostic.place].into_iter().chain(others).map(|place| (self.located(place), label(place)));
            output::tell_at(diagnostic, &Vec::from_iter(places.map(|((file, range), label)| (file, range, label))));
        }
    }

    pub fn diagnostics_as_json(&self) -> Value {
        let as_json = |diagnostic: &Diagnostic| {
            let (file, range) = self.located(diagnostic.place);
            let marks = diagnostic.marks.iter().map(|mark| (self.located(mark.place), &mark.message));
            let mut value = file.json(range, diagnostic);
            value["marks"] = marks.map(|((file, range), message)| file.message_as_json(range, message)).collect();
            value["fixes"] = self.fixes(diagnostic).iter().filter_map(|fix| file.fix_as_json(fix)).collect();
            if let Some(witness) = &diagnostic.witness {
                value["text"] = String::from_iter(witness.text.iter().filter_map(|&unit| char::from_u32(unit))).into();
            }
            value
        };
        self.compiled.diagnostics.iter().map(as_json).collect()
    }
}
