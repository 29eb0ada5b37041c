//! Layout, attributes and restrictions for rules that already exist.

use super::builder::Builder;
use crate::analysis;
use crate::model::{Adjacency, Case, Class, Element, Exclusion, Literal, Munch, Polarity, Repetition, RuleId, Spacing};

impl Builder<'_> {
    pub fn layout(&mut self) {
        let blank = Element::Class(Class::of([' '], Polarity::Listed));
        let piece = self.rng.pick(&[Element::literal(" "), blank.clone(), blank.repeat(Repetition::Plus)]);
        if self.rng.percent(10) {
            // A token that overlaps layout.
            let end = RuleId(self.grammar.rules.len());
            let token = Element::literal(self.rng.pick(&[" ", "a ", " a", "#"]));
            self.plant(token, end);
        }
        self.grammar.layout.push(piece);
        if self.rng.percent(30) {
            let comment = self.comment();
            self.grammar.layout.push(comment);
        }
    }

    fn comment(&mut self) -> Element {
        let mark = Element::literal("#");
        let letter = self.rng.pick(&self.letters);
        let run = |stop| Element::Class(Class::of([stop], Polarity::Negated)).repeat(Repetition::Star);
        Element::sequence(match self.rng.below(7) {
            0 => vec![mark, run(' ')],
            1 => vec![mark, run(letter)],
            2 => vec![mark.clone(), run('#'), mark],
            3 => vec![mark, Element::Until(self.text(1, 2))],
            4 => vec![mark, Element::Rule(self.some_rule())],
            5 => vec![self.letter(), mark.repeat(Repetition::Plus)],
            _ => {
                let nested = Element::Rule(RuleId(self.grammar.rules.len())).repeat(Repetition::Star);
                vec![Element::Rule(self.add_rule(vec![vec![mark, nested, Element::literal(letter)]]))]
            }
        })
    }

    pub fn spacing(&mut self) {
        if self.rng.percent(15) {
            return;
        }
        let tight = self.some_rule();
        self.grammar[tight].spacing = Spacing::Tight;
        let below = analysis::rules_under(&self.grammar, self.grammar[tight].elements());
        let below: Vec<_> = below.into_iter().filter(|&id| id != tight).collect();
        if self.rng.percent(60) {
            let spaced = if below.is_empty() {
                let elements = (0..self.rng.between(0, 2)).map(|_| self.letter()).collect();
                let spaced = self.add_rule(vec![elements]);
                let elements = &mut self.grammar[tight].alternatives[0].elements;
                elements.insert(self.rng.between(0, elements.len()), Element::Rule(spaced));
                spaced
            } else {
                self.rng.pick(&below)
            };
            self.grammar[spaced].spacing = Spacing::Spaced;
        }
    }

    pub fn longest(&mut self) {
        let mut tokens: Vec<_> = analysis::token_rules(&self.grammar).into_iter().collect();
        tokens.retain(|&id| id != RuleId::START && self.grammar[id].munch == Munch::Any);
        if tokens.is_empty() {
            let id = self.token_rule(&[]);
            self.plant(Element::Rule(id), id);
            tokens.push(id);
        }
        let sure = self.rng.pick(&tokens);
        for id in tokens {
            if id == sure || self.rng.percent(50) {
                self.grammar[id].munch = Munch::Longest;
            }
        }
    }

    pub fn word(&mut self) {
        let mut letters = self.letters[..self.rng.between(1, self.letters.len())].to_vec();
        let text: String = (0..self.rng.between(1, 2)).map(|_| self.rng.pick(&letters)).collect();
        let case = if self.rng.percent(15) { Case::Any } else { Case::Exact };
        if case == Case::Any && self.rng.percent(60) {
            letters.push('A');
        }
        let class = Element::Class(Class::of(letters, Polarity::Listed));
        let id = match self.rng.below(10) {
            0..6 => self.add_rule(vec![vec![class.repeat(Repetition::Plus).regular()]]),
            6..8 => {
                let rest = self.class().repeat(Repetition::Star);
                self.add_rule(vec![vec![Element::Sequence(vec![class, rest]).regular()]])
            }
            _ => self.token_rule(&[]),
        };
        let soft = if self.rng.percent(25) { vec![text.clone()] } else { Vec::new() };
        self.grammar[id].munch = Munch::Word { soft };
        let (word, keyword) = (Element::Rule(id), Element::Literal(Literal { text, case }));
        if self.rng.percent(40) {
            // The two compete for the same place.
            let rival = self.add_rule(vec![vec![keyword, word.clone()], vec![word]]);
            self.plant(Element::Rule(rival), id);
        } else {
            self.plant(keyword, id);
            self.plant(word, id);
        }
    }

    pub fn exclusions(&mut self) {
        for _ in 0..self.rng.pick(&[1, 1, 2]) {
            let rule = self.some_rule();
            let excluded = (0..self.rng.pick(&[1, 1, 2])).map(|_| self.excluded(rule)).collect();
            self.grammar.exclusions.push(Exclusion { rule, excluded });
        }
    }

    fn excluded(&mut self, rule: RuleId) -> Element {
        let other = self.some_rule();
        match self.rng.below(10) {
            0..3 if other != rule => Element::Rule(other),
            3 => Element::Rule(self.token_rule(&[other])),
            4 => {
                let elements = vec![self.letter(), self.token()];
                Element::Rule(self.add_rule(vec![elements]))
            }
            5 => self.regular_part(&[other]),
            6 => self.class(),
            // A text of the rule itself is sure to make a difference.
            _ => match super::texts::derive(&self.grammar, self.rng, &self.letters, rule) {
                Some(text) if (1..=3).contains(&text.chars().count()) => Element::literal(text),
                _ => self.literal(),
            },
        }
    }

    pub fn adjacencies(&mut self) {
        let uses = analysis::open_uses(&self.grammar).into_iter().map(|it| it.0);
        let literals: Vec<_> = uses.filter(|it| matches!(it, Element::Literal(_))).cloned().collect();
        let symbol = |builder: &mut Self| {
            if !literals.is_empty() && builder.rng.percent(35) {
                builder.rng.pick(&literals)
            } else {
                Element::Rule(builder.some_rule())
            }
        };
        for _ in 0..self.rng.pick(&[1, 1, 2, 3]) {
            let left = (0..self.rng.pick(&[1, 1, 1, 2])).map(|_| symbol(self)).collect();
            let right = (0..self.rng.pick(&[1, 1, 1, 2])).map(|_| match self.rng.below(10) {
                0..6 => symbol(self),
                6 | 7 => self.class(),
                8 => self.regular_part(&[]),
                _ => {
                    let rule = self.some_rule();
                    self.regular_part(&[rule])
                }
            });
            let right = right.collect();
            self.grammar.adjacencies.push(Adjacency { left, right });
        }
    }
}
