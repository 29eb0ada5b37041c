//! The automaton for Graphviz.

use std::fmt::Write;

use super::{Listing, Resolution};

pub fn dot(listing: &Listing<'_>) -> String {
    let mut text = format!("digraph \"{}\" {{\n    rankdir=LR;\n", escaped(&listing.view.grammar.name));
    text += "    node [shape=box, fontname=monospace];\n    edge [fontname=monospace];\n";
    for (number, state) in listing.states.iter().enumerate() {
        let mut label = format!("State {number}\\l");
        for item in listing.items(state) {
            let lookahead = item.lookahead.as_ref().map(|symbols| format!(" {{{}}}", symbols.join(", ")));
            label += &(escaped(&format!("{item}{}", lookahead.unwrap_or_default())) + "\\l");
        }
        let is_open = |resolution| matches!(resolution, Resolution::Unresolved | Resolution::Origins);
        let style = match state.conflicts.iter().map(|conflict| is_open(conflict.resolution)).max() {
            Some(true) => ", style=filled, fillcolor=mistyrose, color=red",
            Some(false) => ", style=filled, fillcolor=lightyellow",
            None => "",
        };
        _ = writeln!(text, "    {number} [label=\"{label}\"{style}];");
        for (symbols, target) in &state.transitions {
            _ = writeln!(text, "    {number} -> {target} [label=\"{}\"];", escaped(&symbols.join(" ")));
        }
    }
    text + "}\n"
}

/// Graphviz reads entities in labels, and no quoted string longer than 16,384 bytes without a break.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (index, character) in text.chars().enumerate() {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '&' => escaped += "&amp;",
            _ if character.is_control() => escaped.push('\u{FFFD}'),
            _ => escaped.push(character),
        }
        if index % 1024 == 1023 {
            escaped += "\\\n";
        }
    }
    escaped
}
