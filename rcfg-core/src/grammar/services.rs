//! What a `pub` rule can ask for beside its parse function.

use super::{Expr, Grammar, Kind, RuleId, function_name};
use crate::diagnostic::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Prefix,
    Records,
    Complete,
    Tree,
}

impl Service {
    pub const ALL: [Self; 4] = [Self::Prefix, Self::Records, Self::Complete, Self::Tree];

    /// Its attribute.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prefix => "prefix",
            Self::Records => "records",
            Self::Complete => "complete",
            Self::Tree => "tree",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|service| service.name() == name)
    }

    /// The function that it gives the rule `name`.
    pub fn function_name(self, name: &str) -> String {
        let parse = function_name(name);
        match self {
            Self::Prefix => parse + "_prefix",
            Self::Records => parse + "_record",
            Self::Complete => parse.replacen("parse", "complete", 1),
            Self::Tree => parse + "_tree",
        }
    }
}

impl Grammar {
    /// Each service that is asked for, with its rule and the place of its attribute.
    pub fn services(&self) -> impl Iterator<Item = (Service, RuleId, Place)> {
        let of_rule = |id: RuleId| self.rules[id].attributes.services.iter().map(move |&(it, place)| (it, id, place));
        self.rules.ids().flat_map(of_rule)
    }

    pub fn serves(&self, service: Service) -> bool {
        self.services().any(|(own, ..)| own == service)
    }

    /// Services follow readings from any place in a text, which needs canonical tables with the columns of forks.
    pub fn has_services(&self) -> bool {
        self.services().next().is_some()
    }

    /// The element of the list that `rule` is, if it has `#[records]` and is such a list.
    pub fn record_of(&self, rule: RuleId) -> Option<&Expr> {
        let rule = &self.rules[rule];
        let is_asked = rule.attributes.services.iter().any(|it| it.0 == Service::Records);
        let ([only], true) = (&rule.alternatives[..], is_asked) else { return None };
        let Kind::Repeat { body, count, .. } = &only.body.bare().kind else { return None };
        (only.action.is_none() && count.max.is_none() && body.rule().is_some()).then_some(body)
    }

    /// The rules with `#[on_skip]`.
    pub fn watched_pieces(&self) -> impl Iterator<Item = RuleId> {
        self.rules.ids().filter(|&id| self.rules[id].attributes.on_skip.is_some())
    }
}
