//! Builds a lossless tree by the tables, and gives none that an absent function might have changed.

use std::cell::OnceCell;

use super::absent::Call;
use super::{Error, Start};
use crate::grammar::Service;
use crate::runtime::{self, AnyText, Column, Language, ParseError, RawTree, Span, Tables};

pub(super) fn repair(Start { parser, row }: Start<'_>, bytes: &[u8]) -> Result<RawTree, Error> {
    if !parser.program.services.iter().any(|(column, _)| matches!(column, Column::TreeKinds)) {
        return Err(Error::NeedsAttribute { attribute: Service::Tree.name() });
    }
    let text = match parser.reads_bytes() {
        true => AnyText::Bytes(bytes),
        false => AnyText::Str(str::from_utf8(bytes).map_err(|error| Error::NotUtf8(error.valid_up_to()))?),
    };
    let (in_input, in_trial) = (OnceCell::new(), OnceCell::new());
    let scan = |read: AnyText<'_>, function: u32, span: Span| {
        let (call, read) = (Call { function, span }, read.bytes());
        if std::ptr::eq(read, bytes) {
            in_input.get_or_init(|| call.error(parser, bytes));
        } else if call.is_closure() || span.end < read.len() {
            // Otherwise it is an opener that a repair has tried on its own. Such a token is just never inserted.
            in_trial.get_or_init(|| call.error(parser, read));
        }
        None
    };
    let language = Language { tables: &Tables::new(&parser.packed), start: row.0, scan: &scan };
    let tree = runtime::tree(language, text, runtime::grow_by_tables);
    match (in_input.into_inner(), in_trial.into_inner()) {
        (Some(error), _) => Err(error),
        (None, Some(mut error)) => {
            // Its own span lies in a text that the user has never seen.
            if let Error::NeedsScan { span, .. } | Error::NeedsClosure { span, .. } = &mut error {
                *span = tree.errors.first().map(ParseError::span).unwrap_or_default();
            }
            Err(error)
        }
        (None, None) => Ok(tree),
    }
}
