//! A stack that uses a borrowed buffer until it outgrows it. A `Vec` would allocate for every short text,
//! and an inline array would cost a branch on every access.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};
use core::slice;

#[repr(align(16))]
pub struct Buffer<const BYTES: usize>(MaybeUninit<[u8; BYTES]>);

impl<const BYTES: usize> Buffer<BYTES> {
    pub const EMPTY: Self = Self(MaybeUninit::uninit());
}

pub struct Stack<'buffer, T> {
    /// Aligned, with room for `capacity` values, of which the first `len` are initialised and owned. `len` is
    /// below `capacity`, so a value can be written before any call that could unwind, and need not pass through memory.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    /// Whether the memory is that of a `Vec<T>` with this capacity, rather than the buffer.
    is_on_heap: bool,
    owns: PhantomData<(T, &'buffer mut ())>,
}

#[cold]
#[inline(never)]
fn underflow() -> ! {
    panic!("a generated parser took more from a stack than it had put there")
}

impl<'buffer, T> Stack<'buffer, T> {
    #[inline(always)]
    pub fn new<const BYTES: usize>(buffer: &'buffer mut Buffer<BYTES>) -> Self {
        let (start, capacity) = match BYTES.checked_div(size_of::<T>()) {
            None => (NonNull::dangling(), usize::MAX),
            Some(capacity) if capacity > 0 && align_of::<T>() <= align_of::<Buffer<BYTES>>() => {
                (NonNull::from(&mut buffer.0).cast(), capacity)
            }
            Some(_) => return Self::on_heap(Vec::with_capacity(2)),
        };
        Self { start, len: 0, capacity, is_on_heap: false, owns: PhantomData }
    }

    /// `values` must have room for one more.
    fn on_heap(values: Vec<T>) -> Self {
        let mut values = ManuallyDrop::new(values);
        let start = NonNull::new(values.as_mut_ptr()).unwrap_or(NonNull::dangling());
        Self { start, len: values.len(), capacity: values.capacity(), is_on_heap: true, owns: PhantomData }
    }

    #[inline(always)]
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        let len = self.len + 1;
        // SAFETY: `self.len` is below `capacity`.
        unsafe { self.start.add(self.len).write(value) };
        if len == self.capacity {
            self.grow();
        }
        self.len = len;
    }

    /// Moves all `capacity` values to larger memory. If that fails, the stack is as before, and the last one leaks.
    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let full = self.capacity;
        assert!(size_of::<T>() > 0, "a stack holds too many values");
        // SAFETY: all the values are initialised. On the heap these are the parts of a `Vec<T>`, which is not dropped
        // if `reserve` unwinds. Otherwise the values are moved out of the buffer, which is never read again.
        let grown = unsafe {
            if self.is_on_heap {
                let mut own = ManuallyDrop::new(Vec::from_raw_parts(self.start.as_ptr(), full, full));
                own.reserve(full);
                ManuallyDrop::into_inner(own)
            } else {
                let mut own = Vec::with_capacity(full.saturating_add(full.max(8)));
                ptr::copy_nonoverlapping(self.start.as_ptr(), own.as_mut_ptr(), full);
                own.set_len(full);
                own
            }
        };
        core::mem::forget(core::mem::replace(self, Self::on_heap(grown)));
    }

    #[cold]
    #[inline(never)]
    fn free(&mut self) {
        // SAFETY: these are the parts of a `Vec<T>`, and the stack is being dropped.
        drop(unsafe { Vec::from_raw_parts(self.start.as_ptr(), self.len, self.capacity) });
    }

    /// Takes the top `count` values out of the stack's care, and returns the first.
    #[inline(always)]
    fn release(&mut self, count: usize) -> NonNull<T> {
        if count > self.len {
            underflow();
        }
        self.len -= count;
        // SAFETY: `len` is within the memory.
        unsafe { self.start.add(self.len) }
    }

    #[inline]
    pub fn pop(&mut self) -> T {
        // SAFETY: the value is initialised, and no longer the stack's.
        unsafe { self.release(1).read() }
    }

    /// The top `count` values, oldest first, in a `Vec` of just that size.
    #[inline]
    pub fn split_off(&mut self, count: usize) -> Vec<T> {
        let mut list = Vec::with_capacity(count);
        let first = self.release(count);
        // SAFETY: the values are initialised and no longer the stack's, and `list` has room for them.
        unsafe {
            ptr::copy_nonoverlapping(first.as_ptr(), list.as_mut_ptr(), count);
            list.set_len(count);
        }
        list
    }

    /// The top `count` values, to be taken oldest first.
    #[inline]
    pub fn drain(&mut self, count: usize) -> Drain<'_, T> {
        Drain { next: self.release(count), left: count, stack: PhantomData }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize)
    where
        T: Copy,
    {
        self.release(self.len.wrapping_sub(len));
    }

    /// The values from the one at `height` up.
    #[inline]
    pub fn since(&mut self, height: usize) -> &mut [T] {
        // SAFETY: the first `len` values are initialised, and borrowed with the stack.
        let all = unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) };
        &mut all[height..]
    }

    /// The value `count` from the top, where 1 is the top.
    #[inline]
    pub fn below(&self, count: usize) -> &T {
        self.values().get(self.len.wrapping_sub(count)).unwrap_or_else(|| underflow())
    }

    #[inline]
    pub fn last(&self) -> Option<&T> {
        self.values().last()
    }

    #[inline(always)]
    fn values(&self) -> &[T] {
        // SAFETY: the first `len` values are initialised, and borrowed with the stack.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> Drop for Stack<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if self.is_on_heap {
            self.free();
        } else {
            drop(self.drain(self.len));
        }
    }
}

/// Values that have left a stack, whose memory stays borrowed until they are gone.
pub struct Drain<'stack, T> {
    /// The first of `left` initialised values that this owns.
    next: NonNull<T>,
    left: usize,
    stack: PhantomData<&'stack mut T>,
}

impl<T> Drain<'_, T> {
    #[inline]
    pub fn take(&mut self) -> T {
        if self.left == 0 {
            underflow();
        }
        self.left -= 1;
        // SAFETY: `next` is initialised, and is not read again.
        unsafe {
            let value = self.next.read();
            self.next = self.next.add(1);
            value
        }
    }
}

impl<T> Drop for Drain<'_, T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: these are the values not yet taken.
        unsafe { ptr::slice_from_raw_parts_mut(self.next.as_ptr(), self.left).drop_in_place() }
    }
}
