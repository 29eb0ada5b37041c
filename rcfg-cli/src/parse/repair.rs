//! Writes a lossless tree of any depth, and its repairs.

use rcfg_core::runtime::{Edit, Entry, ParseError, RawTree, kind};
use serde_json::{Value, json};

use super::refusal::InputError;
use super::tree::{Fields, indent, nest, quoted};
use crate::output::Output;

/// Every node with its depth, parents first and from left to right.
fn walk(tree: &RawTree) -> impl Iterator<Item = (usize, &Entry)> {
    let mut pending = Vec::from_iter(tree.entries.last().map(|root| (0, root)));
    std::iter::from_fn(move || {
        let (depth, entry) = pending.pop()?;
        pending.extend(entry.child_indices().rev().map(|child| (depth + 1, &tree.entries[child as usize])));
        Some((depth, entry))
    })
}

fn is_leaf(entry: &Entry) -> bool {
    entry.children == 0 && !entry.is_root()
}

/// What sets a node apart from those that the grammar has matched in the input.
fn mark(entry: &Entry) -> Option<&'static str> {
    let marks = [
        (entry.kind == kind::ERROR, "error"),
        (entry.alternative == Entry::LAYOUT, "layout"),
        (entry.span().is_empty() && !entry.is_root(), "missing"),
    ];
    marks.into_iter().find_map(|(applies, mark)| applies.then_some(mark))
}

pub fn tree_as_text(tree: &RawTree, kinds: &[String], text: &[u8], out: &mut Output) {
    for (depth, entry) in walk(tree) {
        let (name, range) = (&kinds[usize::from(entry.kind)], entry.span().range());
        indent(depth, out);
        let alternative = if is_leaf(entry) { String::new() } else { format!("#{}", entry.alternative) };
        write!(out, "{name}{alternative} {range:?}");
        match (range.is_empty() && depth > 0, is_leaf(entry)) {
            (true, _) => writeln!(out, " missing"),
            (false, true) => writeln!(out, " {}", quoted(&text[range])),
            (false, false) => writeln!(out),
        }
    }
}

pub fn tree_as_json(tree: &RawTree, kinds: &[String], text: &[u8], out: &mut Output) {
    let nodes = walk(tree).map(|(depth, entry)| {
        let (name, span) = (Value::from(kinds[usize::from(entry.kind)].as_str()), entry.span());
        let mark = mark(entry).map(|mark| format!(r#","{mark}":true"#)).unwrap_or_default();
        let place = format!(r#""start":{},"end":{}{mark}"#, span.start, span.end);
        if !is_leaf(entry) {
            return (depth, Fields::Branch(format!(r#""rule":{name},"alternative":{},{place}"#, entry.alternative)));
        }
        let key = if entry.kind < kind::FIRST_RULE { "token" } else { "rule" };
        let matched = Value::from(String::from_utf8_lossy(&text[span.range()]));
        (depth, Fields::Leaf(format!(r#""{key}":{name},{place},"text":{matched}"#)))
    });
    nest(nodes, out);
}

pub fn errors_as_json(errors: &[ParseError], out: &mut Output) {
    let edit = |edit: &Edit| json!({ "start": edit.span().start, "end": edit.span().end, "text": edit.text() });
    write!(out, "[");
    for (index, error) in errors.iter().enumerate() {
        let mut value = InputError::from(error).as_json();
        value["repair"] = error.repair().iter().map(edit).collect();
        write!(out, "{}{value}", if index == 0 { "" } else { "," });
    }
    write!(out, "]");
}
