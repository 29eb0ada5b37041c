//! Counts each thread's live allocations.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local!(static LIVE: Cell<isize> = const { Cell::new(0) });

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE.set(LIVE.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - 1);
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Whether `parse` succeeded. It must leave nothing allocated once its result is dropped.
#[track_caller]
pub fn succeeds<T, E>(parse: impl FnOnce() -> Result<T, E>) -> bool {
    let before = LIVE.get();
    let is_ok = parse().is_ok();
    assert_eq!(LIVE.get(), before, "allocations leaked");
    is_ok
}
