//! A parser that can be copied, and compared with another, in constant time.

use alloc::rc::Rc;

use crate::runtime::{Frame, Frames, Indentation, Machine, Setting, Span, Tables, clue};

/// A stack whose copies share what they have in common.
#[derive(Clone, Default)]
pub(super) struct SharedFrames(Option<Rc<Cell>>);

struct Cell {
    frame: Frame,
    /// One further down, chosen so that any is found in logarithmic time (Myers's skew-binary jumps).
    far: SharedFrames,
    below: SharedFrames,
    height: usize,
    fingerprint: u64,
}

/// A stack can be higher than calls may nest.
impl Drop for Cell {
    fn drop(&mut self) {
        self.far.0 = None;
        while let Some(mut below) = self.below.0.take().and_then(Rc::into_inner) {
            self.below.0 = below.below.0.take();
        }
    }
}

fn mixed(fingerprint: u64, number: usize) -> u64 {
    (fingerprint.rotate_left(23) ^ number as u64).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl SharedFrames {
    fn down_to(&self, height: usize) -> &Self {
        let mut stack = self;
        while let Some(cell) = stack.0.as_deref().filter(|cell| cell.height > height) {
            stack = if cell.far.height() >= height { &cell.far } else { &cell.below };
        }
        stack
    }

    fn far(&self) -> &Self {
        self.0.as_deref().map_or(self, |cell| &cell.far)
    }

    fn fingerprint(&self) -> u64 {
        self.0.as_deref().map_or(0, |cell| cell.fingerprint)
    }
}

impl Frames for SharedFrames {
    #[inline]
    fn height(&self) -> usize {
        self.0.as_deref().map_or(0, |cell| cell.height)
    }

    #[inline]
    fn at(&self, index: usize) -> Frame {
        self.down_to(index + 1).0.as_deref().map(|cell| cell.frame).unwrap_or_default()
    }

    fn set(&mut self, index: usize, frame: Frame) {
        let old = self.clone();
        self.cut(index);
        self.put(frame);
        (index + 1..old.height()).for_each(|above| self.put(old.at(above)));
    }

    fn put(&mut self, frame: Frame) {
        let (height, near, far) = (self.height(), self.far(), self.far().far());
        let far = if height - near.height() == near.height() - far.height() { far } else { &*self }.clone();
        let fingerprint = mixed(mixed(self.fingerprint(), frame.state as usize), frame.floor);
        self.0 = Some(Rc::new(Cell { frame, far, below: core::mem::take(self), height: height + 1, fingerprint }));
    }

    #[inline]
    fn cut(&mut self, height: usize) {
        if height < self.height() {
            *self = self.down_to(height).clone();
        }
    }
}

/// A parser between two tokens.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) state: u32,
    pub(super) frames: SharedFrames,
    pub(super) indentation: Indentation,
    /// The end of the last token.
    pub(super) end: usize,
    /// Where scanning goes on: there, or after text that is deleted.
    pub(super) at: usize,
}

impl Place {
    pub(super) fn start(state: u32) -> Self {
        Self { state, frames: SharedFrames::default(), indentation: Indentation::default(), end: 0, at: 0 }
    }

    pub(super) fn of(Machine { state, frames, indentation, end, at, .. }: &Machine<SharedFrames>) -> Self {
        Self { state: *state, frames: frames.clone(), indentation: indentation.clone(), end: *end, at: *at }
    }

    pub(super) fn machine(&self) -> Machine<SharedFrames> {
        let Self { state, frames, indentation, end, at } = self.clone();
        Machine { indentation, at, ..Machine::new(state, frames, end) }
    }

    /// The same parser, after a token that ends at `end`.
    pub(super) fn moved_to(self, end: usize) -> Self {
        Self { end, at: end, ..self }
    }

    /// The same parser, with `deleted` gone from the gap before its next token.
    pub(super) fn past(self, deleted: Span, tables: &Tables<'_>) -> Self {
        let is_first_line = self.end == 0 && tables.setting(Setting::Gathered) & clue::FIRST != 0;
        if deleted.start == self.end && !is_first_line {
            self.moved_to(deleted.end)
        } else {
            Self { at: deleted.end, ..self }
        }
    }

    /// Equal for two parsers that do the same with any text. Two that do not are mistaken for one another too seldom
    /// to matter, and the worst that comes of it is a repair that is missed.
    pub(super) fn fingerprint(&self) -> u64 {
        let indentation = self.indentation.levels().next().map_or(0, <[u8]>::len);
        mixed(mixed(self.frames.fingerprint(), self.state as usize), indentation)
    }
}
