//! The patterns of the pieces of layout. The scanner reads a regular piece whole; of any other it reads an opener.

use super::reader::too_large;
use super::{Accept, Condition, Mode, Pattern, TokenReader};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Case, CodeId, Expr, Kind, LayoutId, Literal, RuleId};
use crate::support::{Id, IdSet};

/// What reads a piece of layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PieceKind {
    Regular,
    Scanned(CodeId),
    Recursive,
}

/// A piece, and the layouts that have it.
pub struct WrittenPiece {
    pub expr: Expr,
    pub layouts: IdSet<LayoutId>,
}

/// What may stand before a token that begins a line, whatever the default layout is.
const LINE_PIECES: [&str; 4] = [" ", "\t", "\n", "\r\n"];

impl TokenReader<'_> {
    /// In a grammar with indentation, the layout of the way to a line: the default one, with blanks and line ends.
    pub fn lines_layout(&self) -> Option<LayoutId> {
        self.facts.indents.then(|| LayoutId::new(self.grammar.layouts().count()))
    }

    /// The pieces of all layouts. Named ones share a piece that is written alike.
    pub fn pieces(&mut self) -> Result<Vec<WrittenPiece>, Diagnostic> {
        let (grammar, lines) = (self.grammar, self.lines_layout());
        let of_default = |expr: &Expr| WrittenPiece {
            expr: expr.clone(),
            layouts: [LayoutId::DEFAULT].into_iter().chain(lines).collect(),
        };
        let mut pieces: Vec<WrittenPiece> = grammar.layout.iter().map(of_default).collect();
        for (text, lines) in LINE_PIECES.into_iter().filter_map(|text| Some((text, lines?))) {
            let literal = Literal::new(text.bytes().map(u32::from).collect(), Case::Exact);
            if !self.is_a_gap(&literal.units, &pieces)? {
                let expr = Expr { kind: Kind::Literal(literal), place: grammar.place };
                pieces.push(WrittenPiece { expr, layouts: IdSet::of(lines) });
            }
        }
        for (layout, own) in grammar.layouts().enumerate().skip(1) {
            for expr in own {
                match pieces.iter_mut().find(|known| known.expr.is_same(expr)) {
                    Some(known) => _ = known.layouts.insert(LayoutId::new(layout)),
                    None => pieces.push(WrittenPiece { expr: expr.clone(), layouts: IdSet::of(LayoutId::new(layout)) }),
                }
            }
        }
        Ok(pieces)
    }

    /// Whether `text`, with nothing after it, is made of regular ones among `pieces`.
    fn is_a_gap(&mut self, text: &[u32], pieces: &[WrittenPiece]) -> Result<bool, Diagnostic> {
        let mut patterns = Vec::new();
        for piece in pieces {
            let (pattern, kind) = self.piece(&piece.expr)?;
            patterns.extend((kind == PieceKind::Regular).then_some(pattern));
        }
        let automata = &mut self.automata;
        let gap = automata.one_or_more(&patterns).map_err(too_large(self.grammar.place))?;
        let end = text.iter().fold(gap, |state, &unit| automata.next(state, automata.alphabet.letter_of(unit)));
        Ok(automata.accepts(end).iter().any(|accept| automata.holds_at_end(accept.condition)))
    }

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
                let has_ended = automata.accepts(state).iter().any(|accept| accept.condition == Condition::ALWAYS);
                Some(automata.next(state, letter)).filter(|_| !has_ended)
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
