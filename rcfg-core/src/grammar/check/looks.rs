//! What `&`, `!` and `#[when]` can be asked about.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Expr, Kind, Polarity, Role, RuleId};
use crate::limits;

impl Checker<'_> {
    pub(super) fn looks(&mut self) {
        let grammar = self.grammar;
        let bodies = grammar.rules.values().flat_map(|rule| &rule.alternatives).map(|alternative| &alternative.body);
        for body in bodies.chain(grammar.declared()) {
            body.walk(&mut |expr| {
                if let Kind::Look(polarity, target) = &expr.kind {
                    target.sides().into_iter().for_each(|side| self.target(*polarity, side));
                }
            });
        }
        for (count, id) in grammar.whens().enumerate() {
            self.when(id, count);
        }
        for exclusion in &grammar.exclusions {
            let Some(when) = exclusion.excluded.iter().find_map(|side| grammar.when_rule(side)) else { continue };
            if let Some(rule) = exclusion.rule.rule().filter(|&rule| !self.is_one_scanned_token(rule)) {
                let (name, when) = (&grammar.rules[rule].name, &grammar.rules[when].name);
                let message = format!("`{when}` has a `#[when]`, so it can only be excluded from one token");
                self.error(exclusion.place, message, format!("write `{name}` as `< >` with no recursion or `#[scan]`"));
            }
        }
    }

    /// One side of what a look asks about.
    fn target(&mut self, polarity: Polarity, side: &Expr) {
        let (grammar, facts, shown) = (self.grammar, self.facts, self.grammar.show(side));
        let holds_layout = || facts.rules_in(side).iter().any(|rule| grammar.rules[rule].attributes.opens_gaps());
        let is_broken = facts.rules_in(side).iter().any(|rule| grammar.rules[rule].role == Role::Broken);
        let (message, help) = match &side.kind {
            _ if is_broken => return,
            Kind::End | Kind::Newline => return,
            Kind::Rule(_) if polarity == Polarity::Absent && !facts.is_token(side) => return,
            _ if !facts.is_token(side) => (
                format!("a look asks about the next token, and `{shown}` is not one"),
                "put it in `< >` to mean its text; after `!`, any rule will do",
            ),
            _ if !facts.is_regular(side) || holds_layout() => (
                format!("`{shown}` cannot be looked for: it is recursive, or holds layout, `#[scan]` or `#[when]`"),
                "look for the text that it begins with",
            ),
            _ if facts.is_nullable(side) => (
                format!("`{shown}` matches the empty text, which comes next everywhere"),
                "make it match at least one character",
            ),
            _ => return,
        };
        self.error(side.place, message, help);
    }

    fn is_one_scanned_token(&self, id: RuleId) -> bool {
        let (rule, facts) = (&self.grammar.rules[id], self.facts);
        let is_regular = rule.alternatives.iter().all(|alternative| facts.is_regular(&alternative.body));
        facts.single_token.contains(id) && is_regular && rule.attributes.scan.is_none()
    }

    /// `count` rules with `#[when]` stand before this one.
    fn when(&mut self, id: RuleId, count: usize) {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        if count == limits::WHENS {
            let message = format!("a grammar may have at most {} rules with `#[when]`", limits::WHENS);
            self.report(Diagnostic::error(rule.place, message).note("each use of a template counts as one"));
        } else if !self.is_one_scanned_token(id) || self.facts.nullable.contains(id) {
            let message = format!("`#[when]` needs one token that is never empty, and `{}` is not that", rule.name);
            self.error(rule.place, message, "write its right part as `< >` with no recursion or `#[scan]`");
        }
        if let Some(piece) = grammar.pieces().find(|piece| self.facts.rules_in(piece).iter().any(|it| grammar.asks(it)))
        {
            let message = "layout cannot depend on a `#[when]`".to_owned();
            self.error(piece.place, message, "the parser skips layout before the actions of the last token have run");
        }
    }
}
