//! Keeps the size of unpacked tables in proportion to their file.
//!
//! Lines share rows, columns and shifts, so a file of n lines can describe n * n cells. Whatever is stored more
//! often than it is written is counted here, before it is stored.

use super::TablesError;

/// The most cells that any tables may have.
const CELLS: usize = 1 << 25;
/// The most for each byte of the file.
const CELLS_PER_BYTE: usize = 32;
/// What an item, a bracket or a name of a shift counts as.
const CELLS_PER_PART: usize = 8;

pub(super) struct Allowance {
    limit: usize,
    taken: usize,
}

impl Allowance {
    pub(super) fn for_file(bytes: usize) -> Self {
        Self { limit: bytes.saturating_mul(CELLS_PER_BYTE).min(CELLS), taken: 0 }
    }

    /// Counts the cells that a line calls for.
    pub(super) fn take(&mut self, cells: usize, line: usize) -> Result<(), TablesError> {
        self.taken = self.taken.saturating_add(cells);
        if self.taken <= self.limit {
            return Ok(());
        }
        let reason = if self.limit < CELLS { ", which is the most for a file of this size" } else { "" };
        Err(TablesError::at(line, format!("the tables have more than {} cells{reason}", self.limit)))
    }

    /// Counts a copy of a shift with so many parts.
    pub(super) fn take_copy(&mut self, parts: usize, line: usize) -> Result<(), TablesError> {
        self.take(parts.saturating_mul(CELLS_PER_PART), line)
    }
}
