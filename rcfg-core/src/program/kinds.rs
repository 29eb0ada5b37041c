//! The kinds of a lossless tree, and what each alternative leaves in it.

use crate::grammar::{AlternativeRef, Expr, Facts, Grammar, Kind, Role, RuleId};
use crate::runtime::{Making, Shaping, kind};
use crate::support::{IdVec, Map};

pub struct Kinds {
    /// The variants of the generated enum, by their numbers.
    pub names: Vec<String>,
    of_rules: IdVec<RuleId, u16>,
}

impl Kinds {
    /// The copies of a template share one.
    pub fn of(grammar: &Grammar, facts: &Facts) -> Self {
        let shown = facts.in_tree.union(&grammar.pieces().filter_map(|piece| piece.bare().rule()).collect());
        let (mut names, mut known) = (Vec::new(), Map::default());
        let mut number = |id: RuleId| {
            let name = grammar.rules[id].name.split('(').next().unwrap_or_default();
            *known.entry(name).or_insert_with(|| {
                names.push(name.to_owned());
                kind::FIRST_RULE + names.len() as u16 - 1
            })
        };
        // A rule that stands for what could not be read has no name.
        let has_kind = |id: RuleId| shown.contains(id) && !grammar.rules[id].name.starts_with('.');
        let of_rules = grammar.rules.ids().map(|id| if has_kind(id) { number(id) } else { kind::TOKEN }).collect();
        let free = |name: &str| {
            let mut candidates = std::iter::successors(Some(name.to_owned()), |name| Some(name.clone() + "_"));
            candidates.find(|name| !names.contains(name)).unwrap_or_default()
        };
        let is_no_variant = |name: &str| matches!(name, "Self" | "self" | "super" | "crate" | "_");
        let of_rules_names = names.iter().map(|name| if is_no_variant(name) { free(name) } else { name.clone() });
        Self { names: ["Token", "Layout", "Error"].map(free).into_iter().chain(of_rules_names).collect(), of_rules }
    }

    pub(super) fn of_rule(&self, rule: RuleId) -> u16 {
        self.of_rules[rule]
    }

    pub(crate) fn making(&self, grammar: &Grammar, facts: &Facts, at: AlternativeRef) -> Making {
        let (rule, body) = (&grammar.rules[at.rule], grammar.alternative(at).body.bare());
        let has_no_gaps = || facts.below[at.rule].iter().all(|inner| !grammar.rules[inner].attributes.opens_gaps());
        let is_regular = rule.alternatives.iter().all(|alternative| facts.is_regular(&alternative.body));
        let is_one_of_several = rule.alternatives.len() > 1 || matches!(body.kind, Kind::Choice(_));
        let shaping = match facts.token.contains(at.rule) {
            true if is_regular && rule.role != Role::Start && has_no_gaps() => Shaping::Leaf,
            true if facts.single_token.contains(at.rule) => Shaping::LeafOfLeaf,
            _ if is_one_of_several && is_one_rule(body) => Shaping::Pass,
            _ => Shaping::Node,
        };
        Making { kind: self.of_rules[at.rule], alternative: u16::try_from(at.index).unwrap_or(u16::MAX), shaping }
    }
}

fn is_one_rule(expr: &Expr) -> bool {
    match &expr.bare().kind {
        Kind::Choice(parts) => parts.iter().all(is_one_rule),
        other => matches!(other, Kind::Rule(_)),
    }
}
