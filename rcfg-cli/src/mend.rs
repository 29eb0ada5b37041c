//! `rcfg check --fix`.

use serde_json::json;

use crate::files;
use crate::options::{Check, Format};
use crate::output::{CommandError, Output};
use crate::source::{self, Change, CompiledFile};

/// Each fix can bring the next conflict to light. A grammar that needs more than this needs a reader.
const ROUNDS: usize = 32;

/// Applies one fix at a time, for as long as some error has exactly one.
pub fn run(options: &Check, out: &mut Output) -> Result<(), CommandError> {
    let (path, selection) = (&options.target.path, &options.target.selection);
    if files::is_standard(path) {
        return Err(CommandError::unusable("--fix changes a file, and so cannot read standard input".to_owned()));
    }
    for _ in 0..ROUNDS {
        let mut is_changed = false;
        // The check that follows tells why a file cannot be read.
        for found in source::find(path, selection).unwrap_or_default() {
            is_changed = is_changed || apply_one(&found.compile(selection)?, options.format, out)?;
        }
        if !is_changed {
            break;
        }
    }
    Ok(())
}

fn apply_one(source: &CompiledFile, format: Format, out: &mut Output) -> Result<bool, CommandError> {
    for diagnostic in source.compiled.diagnostics.iter().filter(|diagnostic| diagnostic.fixes.len() == 1) {
        let Some(fix) = source.fixes(diagnostic).pop() else { continue };
        let file = &source.places.files[source.places.ranges[diagnostic.place].0];
        let changed = || CommandError::unusable(format!("{} has changed since it was read", file.name));
        files::overwrite(&file.path, &file.stored().ok_or_else(changed)?.changed(&fix.changes))?;
        let difference = difference(&file.text, &fix.changes);
        match format {
            Format::Text => write!(out, "{}: {}\n{difference}", file.name, fix.message),
            Format::Json => {
                writeln!(out, "{}", json!({ "file": file.name, "fixed": fix.message, "change": difference }))
            }
        }
        out.flush();
        return Ok(true);
    }
    Ok(false)
}

/// The lines that `changes` touch, before and after.
fn difference(text: &str, mut changes: &[Change]) -> String {
    let mut shown = String::new();
    while let [first, ..] = changes {
        let start = text[..first.range.start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
        let (mut new, mut done, mut end) = (String::new(), start, line_end(start));
        while let [change, rest @ ..] = changes
            && change.range.start <= end
        {
            new += &[&text[done..change.range.start], &change.text].concat();
            (done, end, changes) = (change.range.end, line_end(change.range.end), rest);
        }
        let (old, new) = (&text[start..end], new + &text[done..end]);
        shown += &format!("@@ line {}\n", 1 + text[..start].matches('\n').count());
        let signed = |sign: char, lines: &str| String::from_iter(lines.lines().map(|line| format!("{sign} {line}\n")));
        shown += &match new.strip_prefix(old).and_then(|added| added.strip_prefix('\n')) {
            Some(added) => signed(' ', old) + &signed('+', added),
            None => signed('-', old) + &signed('+', &new),
        };
    }
    shown
}
