//! A default for the error type of an action.
//!
//! In `Ok(text.parse()?)` nothing says what the error is, and Rust has no defaults for such a type. But a method
//! call takes the first method that *could* apply, and infers from that. So [`Guess::settle`] makes `E` the same as
//! `Usual` while `E` is unknown. Once `E` is known to be another type, the call goes through `Deref` to a method
//! that asks for nothing.

use core::marker::PhantomData;
use core::ops::Deref;

/// The error type `E`, and what it is if nothing else says.
pub struct Guess<E, Usual>(PhantomData<fn() -> (E, Usual)>);

/// What a [`Guess`] comes to when its type is known.
pub struct NoGuess;

impl<E, Usual> Guess<E, Usual> {
    /// With both types left to inference.
    pub const NEW: Self = Self(PhantomData);

    /// Runs an action whose error is `E`.
    #[inline(always)]
    pub fn evaluate<T>(&self, action: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        action()
    }

    /// The guess that the error of a result is `E`.
    #[inline(always)]
    pub fn for_error_of<T, Own>(&self, _: &Result<T, Own>) -> Guess<Own, E> {
        Guess::NEW
    }
}

impl<E> Guess<E, E> {
    /// Tells rustc that the guess holds.
    #[inline(always)]
    pub fn settle(&self) {}
}

impl NoGuess {
    /// Tells rustc nothing.
    #[inline(always)]
    pub fn settle(&self) {}
}

impl<E, Usual> Deref for Guess<E, Usual> {
    type Target = NoGuess;

    #[inline(always)]
    fn deref(&self) -> &NoGuess {
        &NoGuess
    }
}
