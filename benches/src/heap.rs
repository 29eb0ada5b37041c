//! An allocator that counts on request. Otherwise it costs every parser the same one branch.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Allocations and reallocations.
    pub calls: usize,
    /// Bytes allocated and not yet freed.
    pub held: usize,
    pub peak: usize,
}

thread_local! {
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

/// What `work` asks of the heap. `held` is then the size of its result.
pub fn count<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Some(Usage::default()));
    let result = std::hint::black_box(work());
    (result, USAGE.take().unwrap_or_default())
}

#[inline]
fn record(freed: usize, allocated: usize) {
    if let Some(Usage { calls, held, peak }) = USAGE.get() {
        let held = (held + allocated).saturating_sub(freed);
        USAGE.set(Some(Usage { calls: calls + usize::from(allocated > 0), held, peak: peak.max(held) }));
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes on to `System` unchanged, and `record` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }
}
