//! Spells a repair out as edits, checks them on the real text, and puts them into words.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::spelling::Word;
use super::stack::Place;
use super::trials::{MARGIN, Read, Trials};
use crate::runtime::locator::Locator;
use crate::runtime::{Edit, ErrorKind, Input, ParseError, Span, found};

/// The most changes that a message lists.
const LISTED: usize = 8;

/// Puts one token, or nothing, in the place of `span`.
#[derive(Clone)]
pub(super) struct Change {
    pub(super) span: Span,
    /// The layout that the search has put before the token.
    pub(super) gap: Vec<u8>,
    pub(super) word: Word,
    pub(super) edited: Edited,
}

#[derive(Clone, Copy)]
pub(super) enum Edited {
    /// The word is a token, which this shift reads.
    Token(u32),
    Text,
}

impl Change {
    pub(super) fn deleting(span: Span) -> Self {
        Self { span, gap: Vec::new(), word: Word::from([]), edited: Edited::Text }
    }

    /// A literal in quotes, and any other token by its name.
    fn name(&self, input: Input<'_>) -> String {
        let word = Input { bytes: &self.word, ..input };
        let quoted = found::describe(word, Span { start: 0, end: self.word.len() });
        let Edited::Token(shift) = self.edited else { return quoted };
        let is_word = self.word.iter().any(u8::is_ascii_alphanumeric);
        let is_literal = input.tables.names(shift).any(|name| name.eq_ignore_ascii_case(&quoted));
        let name = input.tables.names(shift).find(|name| !name.starts_with(['"', '[', '<']));
        name.filter(|_| !is_literal && (is_word || self.word.len() > 1)).map_or(quoted, ToOwned::to_owned)
    }
}

/// How many blanks stand around the changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Fewest,
    Before,
    After,
    Around,
}

/// A repair that works.
pub(super) struct Mend {
    changes: Vec<Change>,
    edits: Vec<Edit>,
    /// The parser before and after a token that lies past the repair, unless the text has been accepted.
    pub(super) onward: Option<[Place; 2]>,
    /// Whether the error was only that the text had ended.
    pub(super) is_incomplete: bool,
}

impl Mend {
    /// Looks for a spelling of `changes` that takes the parser from `from` to the last of `onward`.
    pub(super) fn checked(
        trials: &mut Trials<'_>,
        from: &Place,
        changes: Vec<Change>,
        onward: Option<[Place; 2]>,
    ) -> Option<Self> {
        let spacings = [Spacing::Fewest, Spacing::Before, Spacing::After, Spacing::Around];
        let blank = trials.speller.blank;
        let mut spellings = Vec::from(spacings.map(|spacing| edits(&changes, spacing, blank)));
        spellings.dedup();
        let goal = onward.as_ref().map(|[_, goal]| goal);
        let edits = spellings.into_iter().find(|edits| edits.is_empty() || leads_to(trials, from, edits, goal))?;
        Some(Self { changes, edits, onward, is_incomplete: false })
    }

    pub(super) fn error(&self, input: Input<'_>, locator: &mut Locator<'_>) -> Option<ParseError> {
        let span = Span { start: self.edits.first()?.span.start, end: self.edits.last()?.span.end };
        let (mut message, mut was_insertion) = (String::from("syntax error:"), false);
        for (index, change) in self.changes.iter().enumerate().take(LISTED) {
            let (old, new) = (found::describe(input, change.span), change.name(input));
            let joint = if index == 0 { "" } else { ", then" };
            let is_next = index > 0 && self.changes[index - 1].span.end == change.span.start;
            message += &match (change.span.is_empty(), change.word.is_empty()) {
                (true, _) if was_insertion && is_next => format!(", {new}"),
                (true, _) => format!("{joint} insert {new}"),
                (false, true) => format!("{joint} delete {old}"),
                (false, false) => format!("{joint} replace {old} with {new}"),
            };
            was_insertion = change.span.is_empty();
        }
        if self.changes.len() > LISTED {
            message += &format!(", and {} more", self.changes.len() - LISTED);
        }
        let error = ParseError::told(locator, span, ErrorKind::Syntax, message);
        Some(error.with_repair(self.edits.clone(), self.is_incomplete))
    }
}

/// Changes that touch become one edit.
fn edits(changes: &[Change], spacing: Spacing, blank: &[u8]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    for Change { span, gap, word, edited } in changes {
        let is_inside_token = matches!(edited, Edited::Text) && !word.is_empty();
        let before = match spacing {
            _ if is_inside_token || gap.contains(&b'\n') => gap,
            Spacing::Before if span.is_empty() => gap,
            Spacing::Before | Spacing::Around => blank,
            Spacing::Fewest | Spacing::After => &[],
        };
        let after = if matches!(spacing, Spacing::After | Spacing::Around) { blank } else { &[] };
        let bytes = [before, word, after].concat();
        match edits.last_mut().filter(|last| last.span.end == span.start) {
            Some(last) => {
                last.span.end = span.end;
                last.bytes.extend(bytes);
            }
            None => edits.push(Edit { span: *span, bytes }),
        }
    }
    edits
}

/// Whether some reading of the edited text comes from `from` to `goal`, or without one to the end.
fn leads_to(trials: &mut Trials<'_>, from: &Place, edits: &[Edit], goal: Option<&Place>) -> bool {
    let (input, mut parts, mut copied) = (trials.scanner.input, Vec::new(), from.end);
    for edit in edits {
        parts.extend([&input.bytes[copied..edit.span.start], &edit.bytes]);
        copied = edit.span.end;
    }
    let goal_end = goal.map_or(input.bytes.len(), |goal| goal.end);
    let last = input.boundary_before(goal_end + MARGIN);
    parts.push(&input.bytes[copied..last]);
    trials.reading(from, &parts, |first, len, read| {
        let (end, mut pending, mut seen) = (len - (last - goal_end), alloc::vec![first], BTreeSet::new());
        while let Some(place) = pending.pop() {
            for way in read(&place) {
                match (way, goal) {
                    (Read::End, None) => return true,
                    (Read::Token(next, _), Some(goal))
                        if next.end == end && next.fingerprint() == goal.fingerprint() =>
                    {
                        return true;
                    }
                    (Read::Token(next, _), _) if next.end <= end && seen.insert((next.end, next.fingerprint())) => {
                        pending.push(next);
                    }
                    _ => {}
                }
            }
        }
        false
    })
}
