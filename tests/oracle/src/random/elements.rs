//! Random tokens, groups and token rules.

use super::builder::Builder;
use crate::model::{AtLeast, Case, Class, Element, Literal, Polarity, Repetition, RuleId, Spacing};

impl Builder<'_> {
    pub fn letter(&mut self) -> Element {
        Element::literal(self.rng.pick(&self.letters))
    }

    pub fn text(&mut self, least: usize, most: usize) -> String {
        (0..self.rng.between(least, most)).map(|_| self.rng.pick(&self.letters)).collect()
    }

    pub fn literal(&mut self) -> Element {
        let most = self.rng.pick(&[1, 2, 2, 3]);
        let case = if self.rng.percent(6) { Case::Any } else { Case::Exact };
        Element::Literal(Literal { text: self.text(1, most), case })
    }

    pub fn class(&mut self) -> Element {
        let mut chars: Vec<_> = self.text(1, 3).chars().collect();
        let polarity = if self.rng.percent(15) { Polarity::Negated } else { Polarity::Listed };
        if polarity == Polarity::Negated {
            chars.truncate(self.rng.pick(&[0, 1, 1, 2]));
        }
        Element::Class(Class::of(chars, polarity))
    }

    pub fn token(&mut self) -> Element {
        match self.rng.below(20) {
            0..10 => self.literal(),
            10..13 => self.class(),
            13 => Element::Until(self.text(1, 2)),
            _ => self.regular_part(&[]),
        }
    }

    /// A regular part, which may use the given rules.
    pub fn regular_part(&mut self, rules: &[RuleId]) -> Element {
        let mut atom = |builder: &mut Self| match builder.rng.below(10) {
            0..4 if !rules.is_empty() => Element::Rule(builder.rng.pick(rules)),
            0..6 => builder.letter(),
            6 => builder.literal(),
            _ => builder.class(),
        };
        let inside = match self.rng.below(10) {
            0..3 => atom(self).repeat(Repetition::Plus),
            3 => atom(self),
            4..7 => Element::Sequence(vec![atom(self), atom(self).repeat(self.repetition())]),
            7 => Element::Sequence(vec![self.group(1, &mut atom), atom(self)]),
            8 => Element::Sequence(vec![atom(self), atom(self)]),
            _ => self.group(2, &mut atom),
        };
        inside.regular()
    }

    pub fn repetition(&mut self) -> Repetition {
        match self.rng.below(10) {
            0..3 => Repetition::Optional,
            3..6 => Repetition::Star,
            6..9 => Repetition::Plus,
            _ => {
                let least = self.rng.between(0, 2);
                Repetition::Between(least, self.rng.between(least.max(1), 3))
            }
        }
    }

    /// A repetition, a choice or a sequence, nested at most `depth` deep.
    pub fn group(&mut self, depth: usize, atom: &mut impl FnMut(&mut Self) -> Element) -> Element {
        let mut part = |builder: &mut Self| match builder.rng.below(10) {
            0..2 if depth > 1 => builder.group(depth - 1, atom),
            2..4 => Element::Sequence(vec![atom(builder), atom(builder)]),
            _ => atom(builder),
        };
        match self.rng.below(20) {
            0..11 => part(self).repeat(self.repetition()),
            11..14 => {
                let item = part(self);
                let separator = if self.rng.percent(85) { self.letter() } else { part(self) };
                item.separated(separator, self.rng.pick(&[AtLeast::Zero, AtLeast::One]))
            }
            14 => Element::Sequence(vec![part(self), part(self)]),
            15 => Element::Choice(vec![part(self), Element::NOTHING]),
            16 | 17 => Element::Choice(vec![part(self), part(self)]),
            _ => {
                // A shared part makes the branches agree in type.
                let shared = part(self);
                let first = Element::Sequence(vec![self.letter(), shared.clone()]);
                Element::Choice(vec![first, Element::Sequence(vec![shared, self.letter()])])
            }
        }
    }

    /// Adds a token rule, which may use the given rules.
    pub fn token_rule(&mut self, rules: &[RuleId]) -> RuleId {
        let own = Element::Rule(RuleId(self.grammar.rules.len()));
        let mut atom = |builder: &mut Self| match builder.rng.below(10) {
            0..4 if !rules.is_empty() => Element::Rule(builder.rng.pick(rules)),
            0..7 => builder.letter(),
            _ => builder.class(),
        };
        let (spacing, alternatives) = match self.rng.below(12) {
            0..5 => (Spacing::Inherited, vec![vec![self.regular_part(rules)]]),
            5..7 => (Spacing::Inherited, vec![vec![self.token()], vec![self.token()]]),
            7 => (Spacing::Inherited, vec![vec![atom(self)], vec![self.token()]]),
            8..11 => (Spacing::Tight, vec![vec![atom(self), self.group(1, &mut atom)]]),
            _ => {
                let mut longer = vec![atom(self)];
                longer.insert(self.rng.below(2), own);
                (Spacing::Tight, vec![longer, vec![atom(self)]])
            }
        };
        let id = self.add_rule(alternatives);
        self.grammar[id].spacing = spacing;
        id
    }
}
