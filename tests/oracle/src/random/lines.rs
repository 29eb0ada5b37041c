//! Looks, named layouts, indentation and `#[when]`, for grammars that already exist.

use super::builder::Builder;
use crate::analysis;
use crate::model::{Class, Element, Exclusion, Munch, Polarity, Repetition, RuleId, Spacing};
use crate::scan::Predicate;

fn class(members: &str) -> Element {
    Element::Class(Class::of(members.chars(), Polarity::Listed))
}

impl Builder<'_> {
    /// Puts an element between two others of some alternative, or of a sequence inside one.
    fn insert(&mut self, element: Element) {
        let id = RuleId(self.rng.below(self.grammar.rules.len()));
        let alternatives = &mut self.grammar[id].alternatives;
        let index = self.rng.below(alternatives.len());
        let parts = &mut alternatives[index].elements;
        let place = self.rng.between(0, parts.len());
        if place < parts.len() && self.rng.percent(25) {
            let mut inner = &mut parts[place];
            while matches!(inner, Element::Regular(_) | Element::Repeat(..)) {
                inner = inner.parts_mut().remove(0);
            }
            let pair = [inner.clone(), element];
            *inner =
                Element::Sequence(if self.rng.percent(50) { pair.into() } else { pair.into_iter().rev().collect() });
            return;
        }
        parts.insert(place, element);
    }

    fn look_target(&mut self) -> Element {
        match self.rng.below(12) {
            0 => Element::End,
            1 => Element::Choice(vec![self.literal(), self.look_target()]),
            2..5 => Element::Rule(self.some_rule()),
            5 => self.regular_part(&[]),
            6 => self.class(),
            _ => self.literal(),
        }
    }

    fn look(&mut self) -> Element {
        match self.rng.below(12) {
            0 => Element::End,
            1 => Element::Choice(vec![self.letter(), self.look(), self.look()]),
            2..5 => Element::Look(Polarity::Listed, Box::new(self.look_target())),
            _ => Element::Look(Polarity::Negated, Box::new(self.look_target())),
        }
    }

    pub fn looks(&mut self) {
        for _ in 0..self.rng.between(1, 3) {
            let look = self.look();
            self.insert(look);
        }
    }

    pub fn newlines(&mut self) {
        if self.rng.percent(90) {
            let pieces = [class("\n"), Element::literal("\n"), class("\n\r"), class(" \n").repeat(Repetition::Plus)];
            let piece = self.rng.pick(&pieces);
            self.grammar.layout.retain(|_| !matches!(piece, Element::Repeat(..)));
            self.grammar.layout.push(piece);
        }
        for _ in 0..self.rng.between(1, 2) {
            let look = match self.rng.below(5) {
                0 | 1 => Element::Newline,
                2 => Element::Choice(vec![self.letter(), Element::Newline, Element::End]),
                _ => Element::Look(Polarity::Negated, Box::new(Element::Newline)),
            };
            self.insert(look);
        }
    }

    pub fn named_layout(&mut self) {
        if self.grammar.layout.is_empty() && self.rng.percent(70) {
            self.layout();
        }
        for number in 1..=self.rng.pick(&[1, 1, 2]) {
            let mut pieces = if self.rng.percent(50) { self.grammar.layout.clone() } else { Vec::new() };
            pieces.push(self.rng.pick(&[class("\n"), class(" \n"), class(" \n").repeat(Repetition::Plus), class("#")]));
            self.grammar.named_layouts.push(pieces);
            let id = self.some_rule();
            self.grammar[id].layout = Some(number);
        }
        if self.rng.percent(30) {
            let id = self.some_rule();
            self.grammar[id].layout.get_or_insert(0);
        }
        if self.rng.percent(30) {
            self.insert(Element::literal("\n"));
        }
        if self.rng.percent(20) {
            let id = self.some_rule();
            self.grammar[id].spacing = Spacing::Tight;
        }
    }

    pub fn indentation(&mut self) {
        if self.rng.percent(25) {
            self.grammar.layout.push(class("\n"));
        }
        for _ in 0..self.rng.between(1, 3) {
            let line = match self.rng.below(4) {
                0 => self.letter(),
                1 => Element::Sequence(vec![self.letter(), Element::Rule(RuleId::START)]),
                _ => Element::Rule(self.some_rule()),
            };
            let element = match self.rng.below(8) {
                0 | 1 => Element::Aligned,
                2 => Element::Sequence(vec![Element::Aligned, line]).repeat(Repetition::Star),
                3 | 4 => Element::Block(Box::new(line)).repeat(Repetition::Optional),
                _ => Element::Block(Box::new(line)),
            };
            self.insert(element);
        }
    }

    /// Adds a rule with `#[when]`, and mostly its complement too.
    pub fn when(&mut self) {
        let tokens = Vec::from_iter(analysis::token_rules(&self.grammar));
        let name = if !tokens.is_empty() && self.rng.percent(60) {
            self.rng.pick(&tokens)
        } else {
            let letters = self.class().repeat(Repetition::Plus).regular();
            let id = self.add_rule(vec![vec![letters]]);
            self.grammar[id].munch = if self.rng.percent(70) { Munch::Longest } else { Munch::Any };
            id
        };
        let limit = RuleId(
            self.grammar.rules.len() - usize::from(name.0 + 1 == self.grammar.rules.len() && name != RuleId::START),
        );
        let asked = self.add_rule(vec![vec![Element::Rule(name)]]);
        self.grammar[asked].when = Some(self.rng.pick(&Predicate::ALL));
        self.grammar[asked].typed = self.rng.percent(20);
        self.plant(Element::Rule(asked), limit);
        if self.rng.percent(70) {
            let others = self.add_rule(vec![vec![Element::Rule(name)]]);
            self.grammar.exclusions.push(Exclusion { rule: others, excluded: vec![Element::Rule(asked)] });
            self.plant(Element::Rule(others), limit);
        }
    }
}
