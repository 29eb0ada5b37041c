//! The patterns of the pieces of layout. The scanner reads a regular piece whole; of any other it reads an opener.

use super::reader::too_large;
use super::{Accept, Mode, Pattern, TokenReader};
use crate::diagnostic::Diagnostic;
use crate::grammar::{CodeId, Expr, Kind, RuleId};
use crate::support::IdSet;

/// What reads a piece of layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PieceKind {
    Regular,
    Scanned(CodeId),
    Recursive,
}

impl TokenReader<'_> {
    /// Restrictions between symbols hold within a piece, and do not cross its ends.
    pub fn piece(&mut self, piece: &Expr) -> Result<(Pattern, PieceKind), Diagnostic> {
        let (pattern, kind) = self.bordered_piece(piece)?;
        let plain = self.automata.judged(pattern, Pattern::NEVER, |_, accept, _| Some(Accept::when(accept.condition)));
        Ok((plain.map_err(too_large(piece.place))?, kind))
    }

    fn bordered_piece(&mut self, piece: &Expr) -> Result<(Pattern, PieceKind), Diagnostic> {
        let rule = piece.bare().rule();
        if let Some(scan) = rule.and_then(|rule| self.grammar.rules[rule].attributes.scan) {
            Ok((self.pattern(piece.bare(), Mode::Inside)?, PieceKind::Scanned(scan)))
        } else if self.facts.is_regular(piece) {
            let pattern = self.pattern(piece, Mode::Inside)?;
            // A piece that is one rule is longest as `#[longest]` would make it, its own exclusions aside.
            let rival = rule.map_or(Ok(pattern), |rule| self.base(rule, Mode::Inside))?;
            Ok((self.longest(pattern, rival, piece.place)?, PieceKind::Regular))
        } else {
            Ok((self.opener(piece)?, PieceKind::Recursive))
        }
    }

    /// The shortest texts of which every match of `piece` begins with one.
    fn opener(&mut self, piece: &Expr) -> Result<Pattern, Diagnostic> {
        let beginning = self.regular_beginning(piece, &mut IdSet::default());
        let pattern = self.pattern(&beginning, Mode::Unrestricted)?;
        let shortest = self.automata.build(
            pattern,
            |automata, &state, letter| {
                Some(automata.next(state, letter)).filter(|_| automata.accepts(state).is_empty())
            },
            |automata, &state| automata.accepts(state).to_vec(),
        );
        match shortest {
            Ok(opener) if self.automata.accepts(opener).is_empty() => Ok(opener),
            _ => Err(Diagnostic::error(
                piece.place,
                format!(
                    "the layout piece `{}` is recursive, so it must begin with a fixed opener",
                    self.grammar.show(piece)
                ),
            )
            .help("write it like `Comment = \"/*\" (Comment | ...)* \"*/\";`")),
        }
    }

    fn regular_beginning(&self, expr: &Expr, entered: &mut IdSet<RuleId>) -> Expr {
        let kind = match &expr.kind {
            _ if self.facts.is_regular(expr) => return expr.clone(),
            Kind::Regular(inner, _) => return self.regular_beginning(inner, entered),
            Kind::Repeat { body, count, .. } if count.min > 0 => return self.regular_beginning(body, entered),
            Kind::Sequence(parts) => {
                let regular = parts.iter().take_while(|part| self.facts.is_regular(part)).count();
                Kind::Sequence(parts[..=regular].iter().map(|part| self.regular_beginning(part, entered)).collect())
            }
            Kind::Choice(parts) => {
                Kind::Choice(parts.iter().map(|part| self.regular_beginning(part, entered)).collect())
            }
            Kind::Rule(rule) if entered.insert(*rule) => {
                let alternatives = &self.grammar.rules[*rule].alternatives;
                Kind::Choice(
                    alternatives.iter().map(|alternative| self.regular_beginning(&alternative.body, entered)).collect(),
                )
            }
            _ => Kind::Sequence(Vec::new()),
        };
        Expr { kind, place: expr.place }
    }
}
