//! What `&x`, `!x`, `@end` and `@newline` ask of the rest of the input.

use super::{Accept, Automata, Ban, Condition, Mode, Pattern, TokenReader, TooLarge};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Expr, Kind, Polarity};
use crate::support::IdSet;

/// What a look wants of the text from the start of the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sight {
    pub on_same_line: Condition,
    /// Where the gap before that token holds a line break.
    pub on_new_line: Condition,
}

impl Sight {
    pub const ANYTHING: Self = Self::on_any_line(Condition::ALWAYS);
    pub const NOTHING: Self = Self::on_any_line(Condition::NEVER);

    const fn on_any_line(condition: Condition) -> Self {
        Self { on_same_line: condition, on_new_line: condition }
    }

    pub fn joined(self, other: Self, mut join: impl FnMut(Condition, Condition) -> Condition) -> Self {
        Self {
            on_same_line: join(self.on_same_line, other.on_same_line),
            on_new_line: join(self.on_new_line, other.on_new_line),
        }
    }
}

impl TokenReader<'_> {
    /// What a look, or its target, wants of the text. A rule that is no token is left to [`Self::shunned_by`].
    pub fn sight(&mut self, expr: &Expr, reading: Mode) -> Result<Sight, Diagnostic> {
        let mut sight = Sight::NOTHING;
        for side in expr.sides() {
            let own = match &side.kind {
                Kind::Look(Polarity::Present, target) => self.sight(target, reading)?,
                Kind::Look(Polarity::Absent, target) => {
                    let Sight { on_same_line, on_new_line } = self.sight(target, reading)?;
                    Sight { on_same_line: self.automata.not(on_same_line), on_new_line: self.automata.not(on_new_line) }
                }
                Kind::Newline => Sight { on_same_line: Condition::NEVER, on_new_line: Condition::ALWAYS },
                Kind::End => Sight::on_any_line(self.automata.at_end()),
                _ if !self.facts.is_token(side) => Sight::NOTHING,
                _ => {
                    let token = self.looked_for(side, reading)?;
                    Sight::on_any_line(self.automata.begins(token))
                }
            };
            sight = sight.joined(own, |a, b| self.automata.or(a, b));
        }
        Ok(sight)
    }

    /// The bans that a look raises against rules that are no tokens.
    pub fn shunned_by(&self, look: &Expr) -> IdSet<Ban> {
        let Kind::Look(Polarity::Absent, target) = &look.kind else { return IdSet::default() };
        target.sides().into_iter().filter_map(|side| self.bans.against(side.rule()?)).collect()
    }

    /// A look inside a token, where no layout comes first.
    pub(super) fn look_pattern(&mut self, look: &Expr, reading: Mode) -> Result<Pattern, Diagnostic> {
        let mut accept = Accept::when(self.sight(look, reading)?.on_same_line);
        if reading != Mode::Unrestricted {
            accept.borders.bans = self.shunned_by(look);
        }
        Ok(if accept.condition == Condition::NEVER { Pattern::NEVER } else { self.automata.chain(&[], accept) })
    }
}

impl Automata {
    /// That the rest is empty.
    fn at_end(&mut self) -> Condition {
        let any = self.letter(self.alphabet.letters().collect(), Condition::ALWAYS);
        let goes_on = self.begins(any);
        self.not(goes_on)
    }

    /// Matches every text that meets `condition` together with what follows it.
    pub fn meeting(&mut self, condition: Condition) -> Result<Pattern, TooLarge> {
        self.build(
            condition,
            |this, &left, letter| Some(this.after(left, letter)).filter(|&left| left != Condition::NEVER),
            |_, &left| vec![Accept::when(left)],
        )
    }
}
