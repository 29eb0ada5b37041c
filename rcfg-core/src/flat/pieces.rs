//! Lowers the pieces of layout. The scanner reads a regular piece whole; of any other it reads an opener.

use super::lower::{Context, Lowering};
use super::{Piece, Rest, Text};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Expr, Kind, RuleId};
use crate::support::IdSet;
use crate::tokens::{Borders, Pattern, Reading};

impl Lowering<'_, '_> {
    pub(super) fn piece(&mut self, piece: &Expr) -> Result<(), Diagnostic> {
        let (shown, rule) = (self.grammar.show(piece), piece.bare().rule());
        let source = self.source(shown.clone(), piece.place, rule, &Context::of(Reading::Inside))?;
        let (pattern, rest) = if let Some(scan) = self.flat.sources[source].scan {
            (self.reader.pattern(piece.bare(), Reading::Inside)?, Some(Rest::Scan(scan)))
        } else if self.facts.is_regular(piece) {
            let pattern = self.reader.pattern(piece, Reading::Inside)?;
            // A piece that is one rule is longest as `#[longest]` would make it, its own exclusions aside.
            let rival = rule.map_or(Ok(pattern), |rule| self.reader.base(rule, Reading::Inside))?;
            (self.reader.longest(pattern, rival, piece.place)?, None)
        } else {
            let rest = Rest::Parse(self.flat.starts.len());
            self.start(piece, Reading::Inside, Text::Stop)?;
            (self.opener(piece, &shown)?, Some(rest))
        };
        let automata = &self.reader.automata;
        let has_borders = automata
            .states_from(pattern)
            .into_iter()
            .flat_map(|state| automata.accepts(state))
            .any(|accept| accept.borders != Borders::default());
        if has_borders || rule.is_some_and(|rule| self.reader.bans.borders(&Kind::Rule(rule)) != Borders::default()) {
            let error = Diagnostic::error(
                piece.place,
                format!("the layout piece `{shown}` begins or ends with a rule that `-/-` relates to another symbol"),
            );
            return Err(error.help("`-/-` between symbols does not see layout: restrict the text, with a class or `< >` on the right, or use another rule here"));
        }
        self.flat.pieces.push(Piece { pattern, rest, source });
        Ok(())
    }

    /// The shortest texts of which every match of `piece` begins with one.
    fn opener(&mut self, piece: &Expr, shown: &str) -> Result<Pattern, Diagnostic> {
        let beginning = self.regular_beginning(piece, &mut IdSet::default());
        let pattern = self.reader.pattern(&beginning, Reading::Unrestricted)?;
        let shortest = self.reader.automata.build(
            pattern,
            |automata, &state, letter| {
                Some(automata.next(state, letter)).filter(|_| automata.accepts(state).is_empty())
            },
            |automata, &state| automata.accepts(state).to_vec(),
        );
        match shortest {
            Ok(opener) if self.reader.automata.accepts(opener).is_empty() => Ok(opener),
            _ => Err(Diagnostic::error(
                piece.place,
                format!("the layout piece `{shown}` is recursive, so it must begin with a fixed opener"),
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
