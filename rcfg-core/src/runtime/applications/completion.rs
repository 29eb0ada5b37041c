//! Finds what may come at a cursor.
//!
//! A token is offered if it can hold the next character. So each letter is put after the cursor in turn, and a survey
//! finds the tokens that reach over it. That respects whatever an earlier token says about the text after it: a name
//! is not offered right after a keyword.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use super::repair::{self, patched};
use super::text::{OwnedText, sample_letters};
use super::{AnyText, Language};
use crate::runtime::fork::Frontier;
use crate::runtime::machine::Progress;
use crate::runtime::{Column, Frame, Input, Machine, Memo, Scanner, Span, Tables};

/// Something that may come at a cursor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Suggestion {
    /// The part of it that is already there. It ends at the cursor, and is empty unless a word has been begun.
    pub span: Span,
    /// What it is.
    pub expected: Expected,
}

/// What a [`Suggestion`] is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Expected {
    /// A literal.
    Literal {
        /// Its text, in lower case if the case does not matter.
        text: String,
        /// Whether the grammar has it as `"text"i`.
        any_case: bool,
    },
    /// A token rule by its name, or any other token as the grammar writes it.
    Token(String),
    /// A rule by its `#[label]`. If it is no token rule, the tokens that can begin it are suggested too.
    Label(String),
}

/// The sorts of entry in [`Column::Offers`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Offer {
    Literal,
    AnyCase,
    Token,
    Label,
}

/// What may come at `cursor`, with the words that have been begun first. The text after the cursor does not count.
pub fn complete(language: Language<'_>, text: AnyText<'_>, cursor: usize) -> Vec<Suggestion> {
    let text = text.slice(0, text.boundary_before(cursor));
    if let Some(suggestions) = at_end_of(language, text) {
        return suggestions;
    }
    // An editor's text is seldom free of errors. Those at the cursor are what is still being typed.
    let mut errors = repair::find(language, text);
    errors.retain(|error| !error.is_incomplete());
    let edited = errors.iter().flat_map(|error| error.repair()).map(|edit| edit.span.end).max().unwrap_or(0);
    let (mended, cursor) = (patched(language.tables, text, &errors), text.bytes().len());
    let mut suggestions = at_end_of(language, mended.borrow()).unwrap_or_default();
    suggestions.retain(|suggestion| edited + suggestion.span.len() <= cursor);
    suggestions.iter_mut().for_each(|it| it.span = Span { start: cursor - it.span.len(), end: cursor });
    suggestions
}

/// `None` if the text has an error, however it goes on.
fn at_end_of(language: Language<'_>, text: AnyText<'_>) -> Option<Vec<Suggestion>> {
    let (tables, cursor) = (language.tables, text.bytes().len());
    let machine = language.reading(text, |input| last_sure_place(input, language.start))?;
    let mut frontier = language
        .reading(text, |input| Frontier::of(&mut Scanner { input, memo: &mut Memo::open_ended() }, machine.standing()));
    let (mut longer, mut suggestions) = (OwnedText::of(tables, &[text.bytes()]), BTreeSet::new());
    for (letter, character) in sample_letters(tables) {
        longer.push(&character);
        let tokens = language.reading(longer.borrow(), |input| {
            frontier.tokens_over_last(&mut Scanner { input, memo: &mut Memo::open_ended() })
        });
        for (start, shift) in tokens {
            let (span, offers) = (Span { start, end: cursor }, offers(tables, shift, &text.bytes()[start..], letter));
            suggestions.extend(offers.into_iter().map(|expected| Suggestion { span, expected }));
        }
        longer.remove(Span { start: cursor, end: longer.len() });
    }
    Some(suggestions.into_iter().collect())
}

/// The parser where its next move depends on text that is still to come.
fn last_sure_place(input: Input<'_>, start: u32) -> Option<Machine<Vec<Frame>>> {
    let mut machine = Machine::new(start, Vec::new(), 0);
    let mut memo = Memo::open_ended();
    loop {
        match machine.read_if_sure(input, &mut memo, &mut (), |_| false) {
            Ok(Some(Progress::Shifted(_))) => {}
            Ok(_) => return Some(machine),
            Err(_) => return None,
        }
    }
}

/// What `shift` reads, as far as that can begin with `begun` and then `letter`.
fn offers(tables: &Tables<'_>, shift: u32, begun: &[u8], letter: u32) -> Vec<Expected> {
    let [first, last] = [shift, shift + 1].map(|shift| tables.get(Column::OfferStarts, shift as usize) as usize);
    let offer = |index| {
        let offer = tables.get(Column::Offers, index);
        let (name, any_case) = (tables.name(offer / 4)?, offer % 4 == Offer::AnyCase as u32);
        if offer % 4 >= Offer::Token as u32 {
            let is_token = offer % 4 == Offer::Token as u32;
            return Some(if is_token { Expected::Token(name.to_owned()) } else { Expected::Label(name.to_owned()) });
        }
        // One shift may read a choice of literals.
        let (head, rest) = name.as_bytes().split_at_checked(begun.len())?;
        let fits = head == begun || any_case && head.eq_ignore_ascii_case(begun);
        let upper = [rest.first()?.to_ascii_uppercase()];
        let is_next = |text: &[u8]| tables.letter_at(text, 0).0 == letter;
        (fits && (is_next(rest) || any_case && upper.is_ascii() && is_next(&upper)))
            .then(|| Expected::Literal { text: name.to_owned(), any_case })
    };
    (first..last).filter_map(offer).collect()
}
