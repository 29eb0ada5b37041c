//! Shows the two trees of a text, where a grammar with `ambiguity = run_time` has met one.
//!
//! Each reading is the text with brackets around the nodes that the other does not have, as in `Sum[Sum[1+2]+3]`.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::ForkFailure;
use super::history::{Histories, History, Note};
use crate::runtime::{Input, Span};

/// The most nodes of one reading that are shown, and the most bytes of text between two brackets.
const NODES: usize = 12;
const BYTES: usize = 48;

/// A node or a token, which sorts before what it holds. A token has no reduction.
type Bracketed = (usize, Reverse<usize>, Option<u32>);

/// The first place where `history` has two ways.
pub(super) fn find(input: Input<'_>, histories: &mut Histories, history: History) -> Option<ForkFailure> {
    let mut first = None;
    if histories.has_met {
        histories.backwards(history, |note| first = if let Note::Both(a, b) = note { Some([a, b]) } else { first });
    }
    let all = first?.map(|history| parts(histories, history));
    let own = [0, 1].map(|side| {
        let other: BTreeSet<Bracketed> = all[1 - side].iter().copied().collect();
        all[side].iter().copied().filter(|part| !other.contains(part)).collect::<Vec<_>>()
    });
    // The trees may differ only in how often they hold an empty node, or in the path through a right part.
    let own = if own.iter().all(Vec::is_empty) { all } else { own };
    let start = own.iter().flatten().map(|part| part.0).min().unwrap_or(0);
    let span = Span { start, end: own.iter().flatten().map(|part| part.1.0).max().unwrap_or(start) };
    let readings = [0, 1].map(|side| show(input, span, &own[side], &own[1 - side]));
    Some(ForkFailure::Ambiguous(span, readings))
}

/// In the order of their starts, with parents before children.
fn parts(histories: &mut Histories, history: History) -> Vec<Bracketed> {
    let mut parts = Vec::new();
    histories.backwards(history, |note| match note {
        Note::Token(token) if !token.span.is_empty() => parts.push((token.span.start, Reverse(token.span.end), None)),
        Note::Reduced(id, Span { start, end }) => parts.push((start.min(end), Reverse(end), Some(id))),
        _ => {}
    });
    parts.sort_by_key(|part| (part.0, part.1));
    parts
}

fn show(input: Input<'_>, span: Span, own: &[Bracketed], other: &[Bracketed]) -> String {
    let (mut shown, mut at, mut open) = (String::new(), span.start, Vec::new());
    let mut copy_to = |shown: &mut String, end: usize| {
        *shown += &text(&input.bytes[at..end.max(at)]);
        at = end.max(at);
    };
    let rule = |part: &Bracketed| part.2.map(|reduction| input.tables.reduction_name(reduction));
    for part @ &(start, Reverse(end), _) in own.iter().take(NODES) {
        while let Some(closed) = open.pop_if(|closed: &mut usize| *closed < end) {
            copy_to(&mut shown, closed);
            shown.push(']');
        }
        copy_to(&mut shown, start);
        if let Some((name, alternative)) = rule(part) {
            let is_twin =
                |twin: &Bracketed| (twin.0, twin.1) == (part.0, part.1) && rule(twin).is_some_and(|it| it.0 == name);
            shown += &if other.iter().any(is_twin) { format!("{name}#{}", alternative + 1) } else { name.into() };
        }
        shown.push('[');
        open.push(end);
    }
    for closed in open.into_iter().rev() {
        copy_to(&mut shown, closed);
        shown.push(']');
    }
    copy_to(&mut shown, span.end);
    shown
}

/// A stretch of text, without its middle if it is long.
fn text(bytes: &[u8]) -> String {
    if bytes.len() <= BYTES {
        return String::from_utf8_lossy(bytes).into();
    }
    let [head, tail] = [&bytes[..BYTES / 2], &bytes[bytes.len() - BYTES / 2..]].map(String::from_utf8_lossy);
    let is_cut = |character| character == char::REPLACEMENT_CHARACTER;
    format!("{}...{}", head.trim_end_matches(is_cut), tail.trim_start_matches(is_cut))
}
