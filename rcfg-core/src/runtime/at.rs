//! Errors of actions that say where they lie.

use super::{BoxedError, Span};

/// The error of an action, with the place that it is about. [`at`] makes one.
///
/// `E` is the grammar's error type. `?` converts to it from any `Error` that converts to `E`, and the place is then
/// the whole alternative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct At<E = BoxedError> {
    pub(super) span: Option<Span>,
    pub(super) error: E,
}

/// For an action after `=>?`: `Err(rcfg::at(span, error))` lies at `span`, and not at the whole alternative.
///
/// Write the path `rcfg::at` in full if the action also uses `?`.
pub fn at<E>(span: impl Into<Span>, error: impl Into<E>) -> At<E> {
    At { span: Some(span.into()), error: error.into() }
}

impl<E, F: core::error::Error + Into<E>> From<F> for At<E> {
    fn from(error: F) -> Self {
        Self { span: None, error: error.into() }
    }
}

/// What an action may fail with, if the grammar's error type is `E`. rustc infers `Sort`, which keeps the two
/// implementations apart.
#[diagnostic::on_unimplemented(
    message = "this action fails with `{Self}`, which does not convert into the grammar's error type `{E}`",
    label = "needs `{E}: From<{Self}>`"
)]
pub trait ActionError<E, Sort> {
    fn placed(self) -> At<E>;
}

pub enum WithPlace {}
pub enum WithoutPlace {}

impl<E> ActionError<E, WithPlace> for At<E> {
    #[inline(always)]
    fn placed(self) -> Self {
        self
    }
}

impl<E, F: Into<E>> ActionError<E, WithoutPlace> for F {
    #[inline(always)]
    fn placed(self) -> At<E> {
        At { span: None, error: self.into() }
    }
}
