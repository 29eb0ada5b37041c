//! Rules that can consist of themselves alone.

use super::Checker;
use crate::grammar::{Expr, Kind, RuleId};
use crate::support::{IdSet, IdVec, close_over};

impl Checker<'_> {
    /// A restriction can break a cycle, so a rule that holds any is left to the construction.
    pub(super) fn cycles(&mut self) {
        let (grammar, facts) = (self.grammar, self.facts);
        let direct: IdVec<RuleId, Vec<RuleId>> =
            grammar.rules.map(|rule| rule.alternatives.iter().flat_map(|it| self.sole_rules(&it.body)).collect());
        let mut reached: IdVec<RuleId, IdSet<RuleId>> = direct.map(|rules| rules.iter().copied().collect());
        close_over(&mut reached, &direct);
        let excluding = grammar.exclusions.iter().map(|exclusion| &exclusion.rule);
        let restricted = grammar.restrictions.iter().flat_map(|it| it.left.iter().chain(&it.right)).chain(excluding);
        let restricted: IdSet<RuleId> = restricted.filter_map(Expr::rule).collect();
        // A preferred tree that held its rival would remove it, and then be removed in turn.
        let is_ranked = |rule: RuleId| grammar.rules[rule].preference().is_some();
        for id in facts.in_tree.intersection(&facts.productive).iter() {
            let is_first = reached[id].iter().find(|&other| reached[other].contains(id)) == Some(id);
            let rule = &grammar.rules[id];
            let leads_back = |body: &&Expr| self.sole_rules(body).iter().any(|&inner| reached[inner].contains(id));
            if is_first
                && (!facts.below[id].intersects(&restricted) || reached[id].iter().any(is_ranked))
                && let Some(body) = rule.alternatives.iter().map(|it| &it.body).find(leads_back)
            {
                let message = format!("`{}` can consist of itself alone, in a cycle", rule.name);
                let help =
                    format!("remove this alternative, or make it match at least one token beside `{}`", rule.name);
                self.error(body.place, message, help);
            }
        }
    }

    /// The rules that can match all the text of `expr`.
    fn sole_rules(&self, expr: &Expr) -> Vec<RuleId> {
        match &expr.kind {
            Kind::Rule(rule) => vec![*rule],
            Kind::Choice(parts) => parts.iter().flat_map(|part| self.sole_rules(part)).collect(),
            Kind::Optional(body) => self.sole_rules(body),
            Kind::Repeat { body, count, .. } if count.min <= 1 && count.max != Some(0) => self.sole_rules(body),
            Kind::Sequence(parts) => match Vec::from_iter(parts.iter().filter(|it| !self.facts.is_nullable(it)))[..] {
                [] => parts.iter().flat_map(|part| self.sole_rules(part)).collect(),
                [only] => self.sole_rules(only),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }
}
