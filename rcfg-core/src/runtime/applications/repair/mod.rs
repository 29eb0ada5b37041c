//! Finds edits that make a faulty text parse.
//!
//! The method is that of CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"): at an
//! error, find the cheapest insertions and deletions after which three more tokens parse, and of those take one that
//! gets furthest (`search`). It differs in three ways:
//!
//! - A single edit may lie a few tokens before the error. A missing `}` shows only well into the next declaration.
//! - Steps are counted, against the text that has been covered. Where they run out, the parser closes what is open and
//!   skips text until it can go on (`skipping`). So time is linear, and the same text always gets the same repairs.
//! - There is no lexer, so an edit can change the tokens beside it. Each repair is spelled out, and kept only if that
//!   text does what the search has said (`changes`).

mod changes;
mod closing;
mod search;
mod skipping;
mod spelling;
mod stack;
mod trials;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::text::OwnedText;
use super::{AnyText, Language};
use crate::runtime::locator::Locator;
use crate::runtime::machine::Progress;
use crate::runtime::{Machine, Memo, ParseError, Scanner, Stop, Tables};
use changes::Mend;
use stack::{Place, SharedFrames};
use trials::{Read, Trials};

/// How many tokens before an error an edit may lie.
const REACH: usize = 24;

/// An error for each repair, in the order of the text. They end early where no repair is found, or none would help.
pub(super) fn find(language: Language<'_>, text: AnyText<'_>) -> Vec<ParseError> {
    language.reading(text, |input| {
        let (mut memo, mut locator, mut errors) = (Memo::new(), Locator::new(input), Vec::new());
        let mut trials = Trials::new(language, Scanner { input, memo: &mut memo });
        let mut trail = VecDeque::from([Place::start(language.start)]);
        while let Some(stop) = read_to_error(&mut trials.scanner, &mut trail) {
            if !matches!(stop, Stop::Syntax | Stop::Layout(_) | Stop::Scan(_)) {
                break;
            }
            let Some(mend) = search::mend(&mut trials, &trail[0], &trail[trail.len() - 1]) else { break };
            errors.extend(mend.error(input, &mut locator));
            let Mend { onward: Some(onward), .. } = mend else { break };
            trail = onward.into();
        }
        errors
    })
}

/// A short text that makes `text` valid if it is put after it. Tests take it as the witness of a suggestion.
pub fn shortest_ending(language: Language<'_>, text: AnyText<'_>) -> Option<Vec<u8>> {
    language.reading(text, |input| {
        let mut memo = Memo::new();
        let mut trials = Trials::new(language, Scanner { input, memo: &mut memo });
        trials.fuel.ration(input.bytes.len(), usize::MAX);
        let mut pending = alloc::vec![Place::start(language.start)];
        while let Some(place) = pending.pop() {
            if place.end == input.bytes.len()
                && let Some(changes) = closing::to_the_end(&mut trials, place.clone(), Place::clone)
            {
                return Some(
                    changes.iter().flat_map(|change| change.gap.iter().chain(&*change.word)).copied().collect(),
                );
            }
            let reads = trials.keep(&place).into_iter();
            pending.extend(reads.filter_map(Read::place));
        }
        None
    })
}

/// Reads on from the last place of `trail`, which it keeps to the latest ones.
fn read_to_error(scanner: &mut Scanner<'_>, trail: &mut VecDeque<Place>) -> Option<Stop> {
    let mut machine = trail.back()?.machine();
    loop {
        match read_token(scanner, &mut machine) {
            Ok(Progress::Accepted(_)) => return None,
            Ok(_) => trail.push_back(Place::of(&machine)),
            Err(stop) => return Some(stop),
        }
        if trail.len() > REACH + 2 {
            trail.pop_front();
        }
    }
}

/// Reads one token as the parser does. Where all readings fail, it follows one that gets furthest.
fn read_token(scanner: &mut Scanner<'_>, machine: &mut Machine<SharedFrames>) -> Result<Progress, Stop> {
    loop {
        match machine.scan(scanner, &mut ()).and_then(|token| machine.read(scanner, &mut (), token)) {
            Ok(Progress::Shifted(shift)) if scanner.input.tables.block_edge(shift).is_some() => {}
            Err(Stop::Syntax | Stop::Layout(_) | Stop::Scan(_)) if machine.forks.follow_furthest() => {}
            outcome => return outcome,
        }
    }
}

/// `text` with the repairs of `errors` made.
pub(super) fn patched(tables: &Tables<'_>, text: AnyText<'_>, errors: &[ParseError]) -> OwnedText {
    let (mut patched, mut copied) = (OwnedText::new(tables), 0);
    for edit in errors.iter().flat_map(ParseError::repair) {
        patched.push(&text.bytes()[copied..edit.span.start]);
        patched.push(&edit.bytes);
        copied = edit.span.end;
    }
    patched.push(&text.bytes()[copied..]);
    patched
}
