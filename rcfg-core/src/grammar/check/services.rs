//! What `#[prefix]`, `#[records]`, `#[complete]`, `#[tree]` and `#[on_skip]` need of a grammar.

use super::Checker;
use crate::diagnostic::Place;
use crate::grammar::{Conflicts, Expr, Fusing, Inlining, Method, Role, RuleId, Service, Yields};

impl Checker<'_> {
    pub(super) fn services(&mut self) {
        let (grammar, settings) = (self.grammar, &self.grammar.settings);
        for (service, id, place) in grammar.services().filter(|it| grammar.rules[it.1].role != Role::Broken) {
            let (attribute, name) = (service.name(), &grammar.rules[id].name);
            if grammar.rules[id].role != Role::Start {
                let message = format!("`#[{attribute}]` adds a function for a `pub` rule, and `{name}` is not one");
                self.error(place, message, "write `pub` before the rule");
            } else if let Some(method @ (Method::Nslr | Method::Nlalr)) = settings.method {
                let message = format!("`#[{attribute}]` does not work with `method = {}`", method.name());
                self.error(
                    place,
                    message,
                    "remove the setting; the default construction forks where that one reads ahead",
                );
            } else if settings.fusing == Fusing::Characters && matches!(service, Service::Complete | Service::Tree) {
                let message = format!("`#[{attribute}]` works on whole tokens, and `fuse = false` leaves none");
                self.error(place, message, "remove the setting");
            } else if service == Service::Records {
                self.records(id, place);
            }
        }
        for id in grammar.watched_pieces() {
            if self.is_read && grammar.pieces().all(|piece| piece.bare().rule() != Some(id)) {
                let (rule, place) = (&grammar.rules[id], grammar.rules[id].attributes.on_skip.unwrap_or_default().1);
                let message = format!("`#[on_skip]` needs a piece of layout, and `{}` is not one", rule.name);
                self.error(place, message, format!("name it there on its own: `layout = [' '] | {};`", rule.name));
            }
        }
    }

    fn records(&mut self, id: RuleId, place: Place) {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let Some(record) = grammar.record_of(id).and_then(Expr::rule).map(|record| &grammar.rules[record]) else {
            let message =
                format!("`#[records]` needs a rule that only repeats another, and `{}` is not one", rule.name);
            let help =
                "write `Rows: Vec<T> = Row*;`, or use `+`, `**` or `++`, with no action; all else belongs in `Row`";
            return self.error(place, message, help);
        };
        if grammar.settings.conflicts == Conflicts::Yacc {
            let message = "`#[records]` does not work with `conflicts = yacc`".to_owned();
            self.error(place, message, "`#[prefix]` does, and reads one record of a text");
        } else if grammar.rules.ids().any(|user| self.facts.below[user].contains(id)) {
            let message = format!("`{}` has `#[records]`, so no rule may use it", rule.name);
            self.error(place, message, "give the stream a rule of its own, with the same right part");
        } else if [rule, record].iter().any(|it| it.attributes.inlining == Inlining::Always) {
            let message =
                format!("with `#[records]`, neither `{}` nor `{}` can be `#[inline]`", rule.name, record.name);
            self.error(place, message, "remove `#[inline]`");
        } else if !matches!(rule.yields, Yields::Value(_)) && record.yields != Yields::Nothing {
            let message = format!("`{}` has `#[records]`, and needs the type of the list", rule.name);
            self.error(place, message, format!("write `{}: Vec<...> = ...`", rule.name));
        }
    }
}
