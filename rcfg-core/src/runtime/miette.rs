//! Makes a [`ParseError`] a diagnostic of miette, which draws it once it is given the source text.

use alloc::boxed::Box;
use core::fmt::{Debug, Display};

use miette::{Diagnostic, LabeledSpan};

use super::ParseError;

impl<E: Debug + Display> Diagnostic for ParseError<E> {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::new_primary_with_span(None, self.span().range());
        Some(Box::new(core::iter::once(label)))
    }
}
