//! Lowers the pieces of layout. A recursive one gets a parser of its own.

use super::lower::{Lowering, Surroundings};
use super::{Piece, Rest, Text};
use crate::diagnostic::Diagnostic;
use crate::tokens::{Mode, PieceKind, WrittenPiece};

impl Lowering<'_, '_> {
    pub(super) fn piece(&mut self, WrittenPiece { expr: piece, layouts }: &WrittenPiece) -> Result<(), Diagnostic> {
        let (shown, rule) = (self.grammar.show(piece), piece.bare().rule());
        let source = self.source(shown.clone(), piece.place, rule, &Surroundings::of(Mode::Inside))?;
        let (pattern, kind) = self.reader.piece(piece)?;
        let rest = match kind {
            PieceKind::Regular => None,
            PieceKind::Scanned(scan) => Some(Rest::Scan(scan)),
            PieceKind::Recursive => {
                self.start(piece, Mode::Inside, Text::Stop)?;
                Some(Rest::Parse(self.flat.starts.len() - 1))
            }
        };
        if matches!(kind, PieceKind::Scanned(_)) && rule.is_some_and(|rule| self.reader.limits_text(rule)) {
            let message = format!(
                "the text after the layout piece `{shown}` cannot be restricted, because a function finds its end"
            );
            return Err(Diagnostic::error(piece.place, message).help("check it in the scan function"));
        }
        self.flat.pieces.push(Piece { pattern, rest, layouts: layouts.clone(), source });
        Ok(())
    }
}
