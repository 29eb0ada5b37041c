//! Formats the script on standard input. Comments are leaves of the lossless tree, so none can get lost.

use std::io::{self, Write};
use std::process::ExitCode;

use rcfg_applications::{Node, Script, ScriptKind as Kind};

/// What parts two leaves in the output. Where two rules ask for one, the wider wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Blank,
    Line,
    EmptyLine,
}

fn is_in(leaf: Node<'_>, kind: Kind) -> bool {
    leaf.parent().is_some_and(|parent| parent.kind() == kind)
}

/// The gap between two tokens with no comment between them.
fn between_tokens(left: Node<'_>, right: Node<'_>) -> Gap {
    match (left.text(), right.text()) {
        ("{", "}") | ("(", _) | (_, ")" | "," | ";") => Gap::None,
        ("}", "else") => Gap::Blank,
        ("{" | "}" | ";", _) => Gap::Line,
        ("-", _) if is_in(left, Kind::Negation) => Gap::None,
        (_, "(") if is_in(right, Kind::Parameters) || is_in(right, Kind::Arguments) => Gap::None,
        _ => Gap::Blank,
    }
}

/// The gap between two leaves, which the source parts by so many line ends. `token` is the latest that is no comment.
fn gap(token: Option<Node<'_>>, left: Node<'_>, right: Node<'_>, line_ends: usize) -> Gap {
    let gap = match (left.kind(), right.kind()) {
        // A comment stays on the line of what it stands beside.
        (Kind::Comment, _) | (_, Kind::Comment) if line_ends > 0 => Gap::Line,
        (_, Kind::Comment) => Gap::Blank,
        (Kind::Comment, _) if left.text().starts_with("/*") && matches!(right.text(), ")" | "," | ";") => Gap::None,
        (Kind::Comment, _) => token.map_or(Gap::None, |token| between_tokens(token, right)).max(Gap::Blank),
        _ => between_tokens(left, right),
    };
    let is_at_brace = left.text() == "{" || right.text() == "}";
    if gap == Gap::Line && line_ends > 1 && !is_at_brace { Gap::EmptyLine } else { gap }
}

fn format(root: Node<'_>) -> String {
    let (mut output, mut depth, mut line_ends) = (String::new(), 0, 0);
    let (mut previous, mut token) = (None, None::<Node<'_>>);
    for leaf in root.leaves() {
        let text = leaf.text();
        if leaf.kind() == Kind::Layout {
            line_ends += text.matches('\n').count();
            continue;
        }
        depth -= usize::from(text == "}");
        match previous.map_or(Gap::None, |previous| gap(token, previous, leaf, line_ends)) {
            Gap::None => {}
            Gap::Blank => output.push(' '),
            gap => {
                // Only a comment breaks a line inside a statement, and the rest is then indented further.
                let goes_on = token.is_some_and(|token| !matches!(token.text(), "{" | "}" | ";"));
                output += if gap == Gap::EmptyLine { "\n\n" } else { "\n" };
                output += &"    ".repeat(depth + usize::from(goes_on));
            }
        }
        output += text.trim_end();
        depth += usize::from(text == "{");
        (previous, line_ends) = (Some(leaf), 0);
        if !leaf.is_layout() {
            token = Some(leaf);
        }
    }
    if previous.is_some() { output + "\n" } else { output }
}

fn run() -> io::Result<ExitCode> {
    let source = io::read_to_string(io::stdin())?.replace("\r\n", "\n").replace('\r', "\n");
    let tree = Script::parse_file_tree(&source);
    // A repair is a guess, which must not be written over someone's code.
    if !tree.errors().is_empty() {
        tree.errors().iter().for_each(|error| eprintln!("{error}"));
        return Ok(ExitCode::FAILURE);
    }
    io::stdout().write_all(format(tree.root()).as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}
