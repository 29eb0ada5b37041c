//! Tells when an error lies in how a line is indented.

use super::clues::blanks_before;
use super::error::Cause;
use super::{Indentation, Span};

/// A line that begins with the token at fault, as one parser sees it.
pub(super) struct Line {
    gap: Span,
    indentation: Indentation,
    /// Whether some token could have begun it.
    is_open: bool,
}

impl Line {
    pub(super) fn new(gap: Span, indentation: &Indentation, is_open: bool) -> Self {
        Self { gap, indentation: indentation.clone(), is_open }
    }

    /// The cause of the error, if the line fits no block of any of these parsers.
    pub(super) fn misfit(bytes: &[u8], seen: &[&Self]) -> Option<Cause> {
        let own = &bytes[blanks_before(bytes, seen.first().filter(|_| seen.iter().all(|line| !line.is_open))?.gap)];
        let levels = || seen.iter().flat_map(|line| line.indentation.levels());
        if own.is_empty() || levels().any(|level| level == own) {
            return None;
        }
        let is_mixed = levels().any(|level| !level.starts_with(own) && !own.starts_with(level));
        Some(if is_mixed { Cause::MixedBlanks } else { Cause::Misfit })
    }
}
