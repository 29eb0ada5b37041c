//! Keeps the actions that forks have looked up. They come to the same few states again and again, and to search a row
//! takes most of a step's time.

use crate::runtime::{PackedAction, Tables, steps};

const SLOTS: usize = 1024;

/// Each slot has a state, a symbol + 1, and the encoded action + 1.
pub(super) struct RecentActions([[u32; 3]; SLOTS]);

impl Default for RecentActions {
    fn default() -> Self {
        Self([[0; 3]; SLOTS])
    }
}

impl RecentActions {
    /// The steps of forks that take about as long as to make one.
    pub(super) const PAYS_AFTER: usize = 64;

    #[inline(always)]
    pub(super) fn get(&mut self, tables: &Tables<'_>, state: u32, symbol: u32) -> Option<PackedAction> {
        let hash = (state << 12 ^ symbol).wrapping_mul(0x9E37_79B1) >> (u32::BITS - SLOTS.ilog2());
        let slot = &mut self.0[hash as usize];
        // Tables that are not trusted count their look-ups.
        if slot[..2] == [state, symbol + 1] && !tables.is_limited() {
            steps::count(1);
        } else {
            *slot = [state, symbol + 1, tables.action(state, symbol).map_or(0, |action| action.encode() + 1)];
        }
        slot[2].checked_sub(1).map(PackedAction::decode)
    }
}
