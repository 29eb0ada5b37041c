//! How the rest of rcfg follows the driver: logs, traces, and the checks for loops and for nesting.

use alloc::vec::Vec;

use super::{END, Frame, PackedAction, STOP, Span, Stop, Tables};

/// A move that the driver has chosen and not yet made.
#[derive(Clone, Copy, Debug)]
pub struct NextMove {
    pub state: u32,
    /// The lookahead: the latest symbol reduced, or else the next token.
    pub symbol: u32,
    /// Where the lookahead is, if it is a token.
    pub token: Option<Span>,
    /// A shift or a reduction.
    pub action: PackedAction,
}

impl NextMove {
    /// Whether it ends the parse, by shifting the end of the input or of a piece of layout.
    pub fn accepts(&self, tables: &Tables<'_>) -> bool {
        let PackedAction::Shift(shift) = self.action else { return false };
        [END, STOP].contains(&tables.lexeme(self.symbol)) && tables.block_edge(shift).is_none()
    }
}

/// Hears the moves in the order they are made.
pub trait Recorder {
    /// Comes before each move, and can stop the parse.
    fn before(&mut self, _tables: &Tables<'_>, _next: NextMove) -> Result<(), Stop> {
        Ok(())
    }

    /// A token ends at `token_end`; any other symbol is the latest one reduced. If the shift opens an
    /// origin, at that height of the stack, this returns a number for it.
    fn shift(&mut self, _shift: u32, _start: usize, _token_end: Option<usize>, _opens_at: Option<usize>) -> usize {
        0
    }

    fn reduce(&mut self, _reduction: u32, _origin: Option<Frame>, _start: usize, _set_aside: bool) {}

    fn popped_to(&mut self, _height: usize) {}
}

impl Recorder for () {}

/// A recorder, and another that only sees each move before it is made.
impl<R: Recorder, O: Recorder> Recorder for (R, &mut O) {
    fn before(&mut self, tables: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        self.1.before(tables, next)?;
        self.0.before(tables, next)
    }

    fn shift(&mut self, shift: u32, start: usize, token_end: Option<usize>, opens_at: Option<usize>) -> usize {
        self.0.shift(shift, start, token_end, opens_at)
    }

    fn reduce(&mut self, reduction: u32, origin: Option<Frame>, start: usize, set_aside: bool) {
        self.0.reduce(reduction, origin, start, set_aside);
    }

    fn popped_to(&mut self, height: usize) {
        self.0.popped_to(height);
    }
}

/// A value for each symbol on the parser's two stacks. The driver's own frames keep nothing of single symbols.
#[derive(Default)]
pub(super) struct SymbolValues<T> {
    /// Each with the shift that passed it.
    shifted: Vec<(u32, T)>,
    reduced: Vec<T>,
}

impl<T: Default> SymbolValues<T> {
    /// Shifts a token with this value, or else the latest symbol reduced.
    pub(super) fn shift(&mut self, shift: u32, token: Option<T>) -> &T {
        let value = token.or_else(|| self.reduced.pop()).unwrap_or_default();
        self.shifted.push((shift, value));
        &self.shifted[self.shifted.len() - 1].1
    }

    /// Pops the right part of a reduction, from its last symbol to its first. Each comes with its link.
    pub(super) fn pop_handle(&mut self, tables: &Tables<'_>, reduction: u32) -> impl Iterator<Item = (u32, T)> {
        let mut slot = tables.reduction(reduction).slot;
        core::iter::from_fn(move || {
            let (item, (shift, value)) = (slot?, self.shifted.pop()?);
            let link = tables.link(shift, item);
            slot = tables.slot_before(link);
            Some((link, value))
        })
    }

    pub(super) fn push_reduced(&mut self, value: T) {
        self.reduced.push(value);
    }
}
