//! Holds the work of forks to a multiple of the text that they have covered.

use crate::runtime::{Setting, Tables};

/// The bytes that every text counts for beyond its own, so that a short one never meets the limit.
const HEAD_START: usize = 4096;
/// How many times as much the search for what an error expected may take, since it tries every token.
const REPORT_FACTOR: usize = 16;
/// Each step adds a few records at most, and their numbers must fit in 32 bits.
pub(super) const STEPS_PER_FORK: usize = u32::MAX as usize / 8;

#[derive(Clone, Copy)]
pub(in crate::runtime) struct Work {
    pub(super) steps: usize,
    /// How far the readings have looked.
    reached: usize,
    /// Where the text begins that they may count.
    origin: usize,
    factor: usize,
}

impl Default for Work {
    fn default() -> Self {
        Self { steps: 0, reached: 0, origin: 0, factor: 1 }
    }
}

impl Work {
    pub(in crate::runtime) fn for_reports() -> Self {
        Self { factor: REPORT_FACTOR, ..Self::default() }
    }

    pub(in crate::runtime) fn since(origin: usize) -> Self {
        Self { reached: origin, origin, ..Self::default() }
    }

    pub(super) fn move_back(&mut self, by: usize) {
        (self.reached, self.origin) = (self.reached.saturating_sub(by), self.origin.saturating_sub(by));
    }

    #[inline]
    pub(super) fn reach(&mut self, offset: usize) {
        self.reached = self.reached.max(offset);
    }

    /// The count of steps that must not be passed, until more text is covered.
    #[inline]
    pub(super) fn limit(&self, tables: &Tables<'_>) -> usize {
        let per_byte = (tables.setting(Setting::ForkWork) as usize).saturating_mul(self.factor);
        per_byte.saturating_mul((self.reached - self.origin).saturating_add(HEAD_START))
    }

    pub(super) fn is_allowed(&self, tables: &Tables<'_>) -> bool {
        self.steps <= self.limit(tables)
    }
}
