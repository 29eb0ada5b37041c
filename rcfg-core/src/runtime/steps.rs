//! Counts the work of the interpreter, so that a test can show it to be linear without a clock.
//!
//! A step is a letter read, an action looked up, or a byte looked at for a message. Only the feature `count-steps`
//! counts them. Without it, as in every user's build, [`count`] is empty.

#[cfg(feature = "count-steps")]
extern crate std;

#[cfg(feature = "count-steps")]
std::thread_local! {
    static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

#[inline(always)]
pub(super) fn count(_steps: usize) {
    #[cfg(feature = "count-steps")]
    STEPS.set(STEPS.get().wrapping_add(_steps));
}

/// The steps that `work` takes on this thread.
#[cfg(feature = "count-steps")]
pub fn steps_of(work: impl FnOnce()) -> usize {
    let before = STEPS.get();
    work();
    STEPS.get().wrapping_sub(before)
}
