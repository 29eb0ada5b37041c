//! Precedence marks that contradict one another, or rank nothing.

use super::Checker;
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Precedence, Reach, Unused};
use crate::support::IdSet;

impl Checker<'_> {
    pub(super) fn precedence(&mut self) {
        let (grammar, operators) = (self.grammar, &self.facts.operators);
        for rule in grammar.rules.values() {
            let marks: Vec<_> = rule.alternatives.iter().filter_map(|alternative| alternative.precedence).collect();
            for &mark in &marks {
                let first = marks.iter().find(|other| other.level == mark.level);
                if first.is_some_and(|first| first.associativity != mark.associativity) {
                    self.mixed_level(mark, &format!("`{}`", rule.name));
                }
            }
        }
        for first in &operators.firsts {
            for last in operators.lasts.iter().filter(|last| operators.are_rivals(first, last)) {
                let [earlier, later] = if first.of < last.of { [first, last] } else { [last, first] };
                let is_mixed =
                    first.mark.level == last.mark.level && first.mark.associativity != last.mark.associativity;
                if is_mixed && first.of.rule != last.of.rule {
                    let [a, b] = [earlier, later].map(|operand| &grammar.rules[operand.of.rule].name);
                    self.mixed_level(later.mark, &format!("`{a}` and `{b}`"));
                }
            }
        }
        for operand in operators.operands() {
            if self.facts.nullable.contains(operand.rule)
                && self.facts.is_nullable(&grammar.alternative(operand.of).body)
            {
                let message = "an operator with a precedence mark may not match the empty text".to_owned();
                self.error(operand.mark.place, message, "give it a token, or let its operands match at least one");
            }
        }
    }

    fn mixed_level(&mut self, mark: Precedence, rules: &str) {
        let message = format!("level {} of {rules} mixes `left`, `right` or `nonassoc`", mark.level);
        self.error(
            mark.place,
            message,
            "use one of them for the whole level, or give this alternative a level of its own",
        );
    }

    /// A mark before a whole rule, or in a template, stands for several, of which one must rank something.
    pub(super) fn idle_marks(&mut self) {
        let ranking: IdSet<Place> = self.facts.operators.operands().map(|operand| operand.mark.place).collect();
        for rule in self.grammar.rules.values().filter(|rule| rule.attributes.unused == Unused::Warn) {
            let marks = rule.alternatives.iter().filter_map(|alternative| alternative.precedence);
            for mark in marks.filter(|mark| !ranking.contains(mark.place)) {
                let mut warning = Diagnostic::warning(mark.place, "this precedence mark ranks nothing").note(format!(
                    "a mark ranks an alternative that ends in an operand against a marked one that begins with an operand; an operand is `{}`, or a rule that only passes it on",
                    rule.name
                ));
                if self.grammar.settings.reach == Reach::OwnRule {
                    warning = warning.note(
                        "here marks do not reach through rules, because restrictions already leave each text one tree",
                    );
                }
                self.report(warning.help(format!("remove the mark, or mark `{}` `#[allow(unused)]`", rule.name)));
            }
        }
    }
}
