//! A grammar under construction. It may come out flawed; the caller then starts again.

use super::rng::Rng;
use crate::analysis;
use crate::model::{Alternative, Element, Grammar, Rule, RuleId};

pub(super) struct Builder<'r> {
    pub rng: &'r mut Rng,
    pub grammar: Grammar,
    pub letters: Vec<char>,
}

impl<'r> Builder<'r> {
    pub fn new(rng: &'r mut Rng) -> Self {
        let mut letters = vec!['a', 'b', 'c'];
        match rng.below(20) {
            0..3 => letters.truncate(2),
            3 => letters[2] = 'é',
            4 => letters[2] = 'A',
            _ => {}
        }
        Self { rng, grammar: Grammar::default(), letters }
    }

    pub fn add_rule(&mut self, alternatives: Vec<Vec<Element>>) -> RuleId {
        let alternatives = alternatives.into_iter().map(Alternative::new).collect();
        self.grammar.rules.push(Rule { alternatives, ..Rule::default() });
        RuleId(self.grammar.rules.len() - 1)
    }

    /// Any rule, but seldom the start rule.
    pub fn some_rule(&mut self) -> RuleId {
        let count = self.grammar.rules.len();
        if count == 1 || self.rng.percent(8) { RuleId::START } else { RuleId(self.rng.between(1, count - 1)) }
    }

    /// Puts an element into an alternative of one of the rules before `limit`.
    pub fn plant(&mut self, element: Element, limit: RuleId) {
        let alternatives = &mut self.grammar[RuleId(self.rng.below(limit.0))].alternatives;
        let index = self.rng.below(alternatives.len());
        let elements = &mut alternatives[index].elements;
        let place = self.rng.between(0, elements.len());
        match elements.get_mut(place) {
            Some(old @ Element::Literal(_)) if self.rng.percent(50) => *old = element,
            _ => elements.insert(place, element),
        }
    }

    /// Names the rules, and makes each inline with the given chance.
    pub fn finish(mut self, inline_chance: usize) -> Grammar {
        analysis::prune(&mut self.grammar);
        let tokens = analysis::token_rules(&self.grammar);
        for (id, name) in self.grammar.rule_ids().zip("SABCDEFHIJKLMNOPQRTUVWXYZ".chars()) {
            let rule = &mut self.grammar[id];
            rule.name = name.to_string();
            rule.inline = id != RuleId::START && self.rng.percent(inline_chance);
            // With an action on the start rule, every typed parser returns a `String`.
            rule.typed = tokens.contains(&id) && (id == RuleId::START || self.rng.percent(35));
            // Equal alternatives make a grammar ambiguous in the dullest way.
            for alternative in std::mem::take(&mut rule.alternatives) {
                if rule.alternatives.iter().all(|it| it.elements != alternative.elements) {
                    rule.alternatives.push(alternative);
                }
            }
        }
        self.grammar
    }
}
