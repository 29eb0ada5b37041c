//! Shows the two trees of a text, where a grammar with `ambiguity = run_time` has met one.
//!
//! Each reading is the text with brackets around the nodes that the other does not have, as in `Sum[Sum[1+2]+3]`.

use alloc::collections::BTreeMap;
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

/// How many places with two ways are looked at, for one whose readings look unlike.
const PLACES: usize = 8;

/// A node or a token, which sorts before what it holds. A node has the name of its rule, and its alternative.
type Bracketed<'a> = (usize, Reverse<usize>, Option<(&'a str, u32)>);

/// An early place where `history` has two ways.
pub(super) fn find(input: Input<'_>, histories: &mut Histories, history: History) -> Option<ForkFailure> {
    let mut places = Vec::new();
    if histories.has_met {
        histories
            .backwards(history, |note| places.extend(if let Note::Both(a, b) = note { Some([a, b]) } else { None }));
    }
    let shown = Vec::from_iter(places.iter().rev().take(PLACES).map(|&ways| readings(input, histories, ways)));
    let (span, readings) = shown.into_iter().min_by_key(|(_, [first, second])| first == second)?;
    Some(ForkFailure::Ambiguous(span, readings))
}

fn readings(input: Input<'_>, histories: &mut Histories, ways: [History; 2]) -> (Span, [String; 2]) {
    let all = ways.map(|history| parts(input, histories, history));
    let own = [0, 1].map(|side| {
        // An empty node can stand in one place several times.
        let mut unmatched: BTreeMap<Bracketed<'_>, isize> = BTreeMap::new();
        all[1 - side].iter().for_each(|&part| *unmatched.entry(part).or_default() += 1);
        let is_own = |&part: &_| *unmatched.entry(part).and_modify(|left| *left -= 1).or_insert(-1) < 0;
        all[side].iter().copied().filter(is_own).collect::<Vec<_>>()
    });
    // The trees may differ only in the path through a right part.
    let own = if own.iter().all(Vec::is_empty) { all } else { own };
    let start = own.iter().flatten().map(|part| part.0).min().unwrap_or(0);
    let span = Span { start, end: own.iter().flatten().map(|part| part.1.0).max().unwrap_or(start) };
    (span, [0, 1].map(|side| show(input, span, &own[side], &own[1 - side])))
}

/// In the order of their starts, with parents before children.
fn parts<'a>(input: Input<'a>, histories: &mut Histories, history: History) -> Vec<Bracketed<'a>> {
    let mut parts = Vec::new();
    histories.backwards(history, |note| match note {
        Note::Token(token) if !token.span.is_empty() => parts.push((token.span.start, Reverse(token.span.end), None)),
        Note::Reduced(id, Span { start, end }) => {
            parts.push((start.min(end), Reverse(end), Some(input.tables.reduction_name(id))));
        }
        _ => {}
    });
    parts.sort_by_key(|part| (part.0, part.1));
    parts
}

fn show(input: Input<'_>, span: Span, own: &[Bracketed<'_>], other: &[Bracketed<'_>]) -> String {
    let (mut shown, mut at, mut open) = (String::new(), span.start, Vec::new());
    let mut copy_to = |shown: &mut String, end: usize| {
        *shown += &text(&input.bytes[at..end.max(at)]);
        at = end.max(at);
    };
    for part @ &(start, Reverse(end), _) in own.iter().take(NODES) {
        while let Some(closed) = open.pop_if(|closed: &mut usize| *closed < end) {
            copy_to(&mut shown, closed);
            shown.push(']');
        }
        copy_to(&mut shown, start);
        if let Some((name, alternative)) = part.2 {
            let is_twin = |twin: &Bracketed<'_>| {
                (twin.0, twin.1) == (part.0, part.1) && twin.2.is_some_and(|it| it.0 == name && it.1 != alternative)
            };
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
