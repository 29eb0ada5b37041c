//! The small things that generated parsers call.

use alloc::vec::Vec;
use core::ops::{Index, RangeFrom};

use rcfg_core::runtime::{At, Frame, Frames, Passage, Span, Tables};

use crate::raw::{Buffer, Stack};

/// The next state, and the offset to scan from.
pub type Step = (u32, usize);
pub const FAILED: Step = (u32::MAX, 0);
pub const ACCEPTED: Step = (u32::MAX - 1, 0);

pub const UNDECIDED: u32 = u32::MAX;
pub const NO_LEXEME: u32 = u32::MAX;
pub const NOTHING_YET: (u32, usize) = (NO_LEXEME, 0);
/// Text is scanned again without a memo only for this many bytes.
pub const SHORT_SCAN: usize = 64;

/// Room on the native stack for the parser's stacks, so that a short text needs no allocation.
pub struct Buffers<const N: usize> {
    pub frames: Buffer<1536>,
    pub trail: Buffer<768>,
    pub values: [Buffer<512>; N],
}

impl<const N: usize> Buffers<N> {
    #[inline(always)]
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self { frames: Buffer::EMPTY, trail: Buffer::EMPTY, values: [Buffer::EMPTY; N] }
    }
}

/// A frame without the fields that one grammar has no use for.
pub trait Packed: Copy {
    fn pack(frame: Frame) -> Self;
    /// `index` is its place on the stack.
    fn unpack(self, index: usize) -> Frame;
}

impl<T: Packed> Frames for Stack<'_, T> {
    #[inline]
    fn height(&self) -> usize {
        self.len()
    }

    #[inline]
    fn at(&self, index: usize) -> Frame {
        self.below(self.len() - index).unpack(index)
    }

    #[inline]
    fn set(&mut self, index: usize, frame: Frame) {
        self.since(index)[0] = T::pack(frame);
    }

    #[inline]
    fn put(&mut self, frame: Frame) {
        self.push(T::pack(frame));
    }

    #[inline]
    fn cut(&mut self, height: usize) {
        self.truncate(height);
    }
}

/// The leaves that a handle passed in its right part, to be read in order.
pub struct Path<'a> {
    handle: &'a [Passage],
    passed: usize,
    /// The end of the token before the handle.
    before: usize,
}

impl<'a> Path<'a> {
    #[inline]
    pub fn new(tables: &Tables<'_>, handle: &'a mut [Passage], slot: u32, before: usize) -> Self {
        tables.read_back(handle, slot);
        Self { handle, passed: 0, before }
    }

    #[inline]
    pub fn count(&self, counts: impl Fn(u32) -> bool) -> usize {
        self.handle.iter().filter(|passage| counts(passage.step)).count()
    }

    #[inline]
    pub fn leaf(&self) -> u32 {
        self.handle.get(self.passed).map_or(u32::MAX, |passage| passage.step)
    }

    #[inline]
    pub fn pass(&mut self) {
        self.passed += 1;
    }

    #[inline]
    pub fn passed(&self) -> usize {
        self.passed
    }

    #[inline]
    pub fn span_since(&self, from: usize) -> Span {
        let end = self.handle[..self.passed].last().map_or(self.before, |last| last.end);
        Span::between(self.handle[from..self.passed].first().map_or(end, |first| first.start), end)
    }
}

/// Skips a run of blanks, where no byte and one space are the common lengths. `skip` takes any run; `highest` is
/// the last byte that it could take, and `space` says whether it takes a space.
#[inline(always)]
pub fn skip_blanks(bytes: &[u8], at: usize, highest: u8, space: bool, skip: fn(&[u8], usize) -> usize) -> usize {
    let ends = |at: usize| bytes.get(at).is_none_or(|&byte| byte > highest);
    if ends(at) {
        at
    } else if space && bytes[at] == b' ' && ends(at + 1) {
        at + 1
    } else {
        skip(bytes, at)
    }
}

/// The text of a span. With no panic in it, it costs nothing where an action ignores the text.
#[inline(always)]
pub fn text(input: &str, span: Span) -> &str {
    debug_assert!(input.get(span.range()).is_some());
    input.get(span.range()).unwrap_or_default()
}

#[inline]
pub fn character(input: &str, span: Span) -> char {
    text(input, span).chars().next().unwrap_or_default()
}

#[inline]
pub fn list<T>(count: usize, element: impl FnMut() -> T) -> Vec<T> {
    let mut list = Vec::with_capacity(count);
    list.resize_with(count, element);
    list
}

/// Calls a `#[scan]` function, with types that rustc can infer a closure from.
#[inline]
pub fn scan<T>(input: &T, opener: Span, function: impl FnOnce(&T, &T) -> Option<usize>) -> Option<usize>
where
    T: ?Sized + Index<Span, Output = T> + Index<RangeFrom<usize>, Output = T>,
{
    function(&input[opener], &input[opener.end..])
}

/// Calls a `#[when]` closure, with a type that rustc can infer it from.
#[inline(always)]
pub fn ask<T>(token: T, closure: impl FnOnce(T) -> bool) -> bool {
    closure(token)
}

/// Calls an `#[on_skip]` closure, with types that rustc can infer it from.
#[inline(always)]
pub fn tell<T>(piece: T, span: Span, closure: impl FnOnce(T, Span)) {
    closure(piece, span);
}

/// Runs an action that is an expression.
#[inline(always)]
pub fn evaluate<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// Keeps the error of an action.
#[cold]
#[inline(never)]
pub fn fail<E>(failure: &mut Option<(Span, At<E>)>, span: Span, error: At<E>) {
    *failure = Some((span, error));
}

/// Takes a grammar's parameter for the length of one action.
#[inline]
pub fn borrow<T>(parameter: &mut Option<T>) -> T {
    parameter.take().expect("each action gives the parameter back")
}

/// The body of a parse function whose grammar has errors. No program with one compiles.
pub fn broken_grammar() -> ! {
    unreachable!("the grammar has errors")
}
