//! Exclusions and text restrictions that see the layout in and after a rule of several tokens.

use super::builder::Builder;
use crate::analysis;
use crate::model::{Adjacency, Class, Element, Exclusion, Grammar, Polarity, Repetition, RuleId, Spacing};

pub(super) fn excludes_a_phrase(grammar: &Grammar) -> bool {
    let tokens = analysis::token_rules(grammar);
    let mut sides = grammar.exclusions.iter().flat_map(|it| &it.excluded);
    !grammar.layout.is_empty() && sides.any(|it| matches!(it, Element::Rule(id) if !tokens.contains(id)))
}

/// Whether a blank is named in an exclusion from a rule of several tokens, or in a text that may not follow one.
pub(super) fn looks_at_layout(grammar: &Grammar) -> bool {
    let tokens = analysis::token_rules(grammar);
    let is_phrase = |it: &Element| matches!(it, Element::Rule(id) if !tokens.contains(id));
    let excluded = grammar.exclusions.iter().filter(|it| !tokens.contains(&it.rule)).flat_map(|it| &it.excluded);
    let forbidden = grammar.adjacencies.iter().filter(|it| it.left.iter().any(is_phrase)).flat_map(|it| &it.right);
    let names_blank = |it: &Element| matches!(it, Element::Class(class) if class.ranges().contains(&(' ', ' ')));
    !grammar.layout.is_empty() && excluded.chain(forbidden).flat_map(Element::descendants).any(names_blank)
}

impl Builder<'_> {
    /// A rule of several tokens if there is one, in a grammar that has layout.
    fn spaced_rule(&mut self) -> RuleId {
        if self.grammar.layout.is_empty() {
            self.layout();
        }
        let tokens = analysis::token_rules(&self.grammar);
        let phrases: Vec<_> = self.grammar.rule_ids().filter(|id| !tokens.contains(id)).collect();
        if phrases.is_empty() || self.rng.percent(15) { self.some_rule() } else { self.rng.pick(&phrases) }
    }

    pub fn exclude_phrase(&mut self) {
        let rule = self.spaced_rule();
        let mut elements = self.pieces_of(rule);
        if self.rng.percent(25) {
            let cut = self.rng.below(elements.len());
            let inner = self.add_rule(vec![elements.split_off(cut)]);
            self.grammar[inner].spacing = self.rng.pick(&[Spacing::Tight, Spacing::Spaced, Spacing::Inherited]);
            elements.push(Element::Rule(inner));
        }
        let phrase = self.add_rule(vec![elements]);
        if self.rng.percent(15) {
            self.grammar[phrase].spacing = Spacing::Tight;
        }
        self.grammar.exclusions.push(Exclusion { rule, excluded: vec![Element::Rule(phrase)] });
    }

    /// Two or more elements, which mostly spell a text of the rule.
    fn pieces_of(&mut self, rule: RuleId) -> Vec<Element> {
        let text = super::texts::derive(&self.grammar, self.rng, &self.letters, rule).unwrap_or_default();
        let mut elements: Vec<_> = text.chars().filter(|c| !" #".contains(*c)).take(4).map(Element::literal).collect();
        while elements.len() < 2 {
            elements.push(self.letter());
        }
        let place = self.rng.below(elements.len());
        match self.rng.below(8) {
            0 => elements[place] = self.token(),
            1 | 2 => elements[place] = elements[place].clone().repeat(self.repetition()),
            _ => {}
        }
        elements
    }

    pub fn look_at_layout(&mut self) {
        let rule = self.spaced_rule();
        let blank = Element::Class(Class::of([' '], Polarity::Listed));
        let any = Element::Class(Class::of([], Polarity::Negated)).repeat(Repetition::Star);
        let mut layout = vec![match self.rng.below(4) {
            0 => blank,
            1 => Element::Class(Class::of([' ', '#'], Polarity::Listed)).repeat(self.repetition()),
            _ => blank.repeat(self.repetition()),
        }];
        layout.extend(self.rng.percent(20).then(|| Element::literal(self.rng.pick(&["#", " "]))));
        if self.rng.percent(50) {
            layout.extend(self.rng.percent(75).then(|| self.letter()));
            let right = vec![Element::sequence(layout).regular()];
            self.grammar.adjacencies.push(Adjacency { left: vec![Element::Rule(rule)], right });
        } else {
            let mut elements = self.pieces_of(rule);
            if self.rng.percent(40) {
                elements = vec![any.clone(), any];
            }
            elements.insert(self.rng.between(1, elements.len() - 1), Element::sequence(layout));
            self.grammar.exclusions.push(Exclusion { rule, excluded: vec![Element::Sequence(elements).regular()] });
        }
    }
}
