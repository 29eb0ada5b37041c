//! The parser's stack.
//!
//! It has a frame only where a production began, so a list or a run of literals adds none. The top frames
//! are always the origins of the current state's items, oldest first. A frame's `floor` does the work of
//! Sassa and Nakata's count: it says where the stack stood when the production began.

use alloc::vec::Vec;

use super::{Tables, flag};

/// Where a production's values begin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The height of the value stacks that its list, if it has one, is counted on.
    pub values: usize,
    /// The height of the trail of passages.
    pub trail: usize,
    /// The end of the token before it.
    pub before: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The state that the production began in.
    pub state: u32,
    /// How many of the states under it nest, this one included; or [`Frame::UNCOUNTED`].
    pub depth: u32,
    pub floor: usize,
    /// The start of the production's first token.
    pub start: usize,
    pub marks: Marks,
}

impl Frame {
    /// Generated code leaves the depth open, since it matters only once there are more frames than `max_depth`.
    pub const UNCOUNTED: u32 = u32::MAX;
}

pub trait Frames {
    fn height(&self) -> usize;
    fn at(&self, index: usize) -> Frame;
    fn set(&mut self, index: usize, frame: Frame);
    fn put(&mut self, frame: Frame);
    fn cut(&mut self, height: usize);

    #[inline]
    fn top(&self) -> Option<Frame> {
        self.height().checked_sub(1).map(|index| self.at(index))
    }
}

impl Frames for Vec<Frame> {
    #[inline]
    fn height(&self) -> usize {
        self.len()
    }

    #[inline]
    fn at(&self, index: usize) -> Frame {
        self[index]
    }

    fn set(&mut self, index: usize, frame: Frame) {
        self[index] = frame;
    }

    #[inline]
    fn put(&mut self, frame: Frame) {
        self.push(frame);
    }

    #[inline]
    fn cut(&mut self, height: usize) {
        self.truncate(height);
    }
}

impl<F: Frames> Frames for &mut F {
    fn height(&self) -> usize {
        F::height(self)
    }

    fn at(&self, index: usize) -> Frame {
        F::at(self, index)
    }

    fn set(&mut self, index: usize, frame: Frame) {
        F::set(self, index, frame);
    }

    fn put(&mut self, frame: Frame) {
        F::put(self, frame);
    }

    fn cut(&mut self, height: usize) {
        F::cut(self, height);
    }
}

/// What a shift does to bring the origins that live on to the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Restack {
    pub pop: u32,
    /// The frames to copy after that, bit 0 for the top one.
    pub copy: u32,
}

impl Restack {
    /// `kept` has bit 0 for the newest origin. A dead origin under a live one must stay, since a reduction
    /// can bring back a state in which it lives; so origins with gaps between them are copied.
    pub fn of(kept: u32, opens: bool) -> Self {
        let pop = if opens { 0 } else { kept.trailing_zeros() };
        let kept = kept.checked_shr(pop).unwrap_or(0);
        Self { pop, copy: if kept & kept.wrapping_add(1) == 0 { 0 } else { kept } }
    }

    /// The `kept` that it was made of, given how many origins that has.
    pub fn kept(self, count: usize) -> u32 {
        let kept = if self.copy == 0 { (1 << count) - 1 } else { u64::from(self.copy) };
        (kept << self.pop) as u32
    }
}

pub fn copy_origins(frames: &mut impl Frames, copy: u32) {
    let height = frames.height();
    for bit in (0..(u32::BITS - copy.leading_zeros()) as usize).rev().filter(|bit| copy >> bit & 1 == 1) {
        frames.put(frames.at(height - 1 - bit));
    }
}

/// The depth of the top frame. Each frame is counted once.
#[inline]
pub fn depth(frames: &mut impl Frames, tables: &Tables<'_>) -> u32 {
    let nests = |frame: Frame| u32::from(tables.is(frame.state, flag::NESTS));
    let (mut total, mut counted) = (0, frames.height());
    while let Some(frame) = counted.checked_sub(1).map(|index| frames.at(index)) {
        if frame.depth != Frame::UNCOUNTED {
            total += frame.depth;
            break;
        }
        (total, counted) = (total + nests(frame), frame.floor);
    }
    let (mut depth, mut height) = (total, frames.height());
    while height > counted {
        let frame = frames.at(height - 1);
        frames.set(height - 1, Frame { depth, ..frame });
        (depth, height) = (depth - nests(frame), frame.floor);
    }
    total
}

/// A stack that begins as another, and leaves that one as it is.
#[derive(Clone)]
pub(super) struct Overlay<'a> {
    base: &'a [Frame],
    own: Vec<Frame>,
}

impl<'a> Overlay<'a> {
    pub(super) fn on(base: &'a [Frame]) -> Self {
        Self { base, own: Vec::new() }
    }

    /// How many frames are still the other stack's.
    pub(super) fn shared(&self) -> usize {
        self.base.len()
    }
}

impl Frames for Overlay<'_> {
    fn height(&self) -> usize {
        self.base.len() + self.own.len()
    }

    fn at(&self, index: usize) -> Frame {
        self.base.get(index).copied().unwrap_or_else(|| self.own[index - self.base.len()])
    }

    fn set(&mut self, index: usize, frame: Frame) {
        if let Some((kept, changed)) = self.base.split_at_checked(index) {
            self.own.splice(..0, changed.iter().copied());
            self.base = kept;
        }
        self.own[index - self.base.len()] = frame;
    }

    fn put(&mut self, frame: Frame) {
        self.own.push(frame);
    }

    fn cut(&mut self, height: usize) {
        self.own.truncate(height.saturating_sub(self.base.len()));
        self.base = &self.base[..height.min(self.base.len())];
    }
}
