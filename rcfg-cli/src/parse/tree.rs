//! Writes a concrete tree of any depth.

use rcfg_core::load::{NodeKind, Tree};
use serde_json::Value;

use crate::output::Output;

/// Deeper nodes show their depth as a number, or a long list would take quadratic space.
const INDENTS: usize = 64;

pub fn as_text(tree: &Tree<'_>, text: &[u8], out: &mut Output) {
    for (depth, node) in tree.walk() {
        indent(depth, out);
        let (name, range) = (node.name(), node.span().range());
        if let NodeKind::Rule { alternative } = node.kind() {
            writeln!(out, "{name}#{alternative} {range:?}");
            continue;
        }
        match quoted(&text[range.clone()]) {
            quoted if quoted == name => writeln!(out, "{name} {range:?}"),
            quoted => writeln!(out, "{name} {range:?} {quoted}"),
        }
    }
}

pub fn indent(depth: usize, out: &mut Output) {
    write!(out, "{:1$}", "", 2 * depth.min(INDENTS));
    if depth > INDENTS {
        write!(out, "[{depth}] ");
    }
}

pub fn quoted(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), |text| format!("{text:?}"))
}

pub fn as_json(tree: &Tree<'_>, text: &[u8], out: &mut Output) {
    let nodes = tree.walk().map(|(depth, node)| {
        let (name, span) = (Value::from(node.name()), node.span());
        let place = format!(r#""start":{},"end":{}"#, span.start, span.end);
        let matched = || Value::from(String::from_utf8_lossy(&text[span.range()]));
        let node = match node.kind() {
            NodeKind::Rule { alternative } => {
                Fields::Branch(format!(r#""rule":{name},"alternative":{alternative},{place}"#))
            }
            NodeKind::TokenRule => Fields::Leaf(format!(r#""rule":{name},{place},"text":{}"#, matched())),
            _ => Fields::Leaf(format!(r#""token":{name},{place},"text":{}"#, matched())),
        };
        (depth, node)
    });
    nest(nodes, out);
}

/// What a node's object holds, but for its children.
pub enum Fields {
    Branch(String),
    Leaf(String),
}

/// Writes nodes that come with their depths, parents first, as nested objects.
pub fn nest(nodes: impl Iterator<Item = (usize, Fields)>, out: &mut Output) {
    // How many lists of children are open, and whether the innermost is still empty.
    let (mut open, mut is_first) = (0, true);
    for (depth, node) in nodes {
        write!(out, "{}{}", "]}".repeat(open - depth), if is_first && open == depth { "" } else { "," });
        match &node {
            Fields::Branch(fields) => write!(out, r#"{{{fields},"children":["#),
            Fields::Leaf(fields) => write!(out, "{{{fields}}}"),
        }
        is_first = matches!(node, Fields::Branch(_));
        open = depth + usize::from(is_first);
    }
    write!(out, "{}", "]}".repeat(open));
}
