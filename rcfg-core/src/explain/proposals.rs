//! Guesses which fixes might settle a conflict, the most likely first. Nothing here is offered untried.

use super::fix::Fix;
use super::ranking;
use super::reading::{Part, Reading, ShownToken, What};
use super::search::Ambiguity;
use crate::grammar::{AlternativeRef, Expr, Extent, Facts, Grammar, Kind, RuleId};

pub(super) struct Proposer<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) facts: &'a Facts,
}

/// Where two trees part: one ends a rule that the other does not.
pub(super) struct Parting<'r> {
    pub(super) reading: &'r Reading,
    /// The rules that only it ends there, innermost first.
    pub(super) ended: Vec<&'r Part>,
    /// The innermost rule that only the other one has there.
    pub(super) rival: Option<&'r Part>,
}

impl<'r> Parting<'r> {
    pub(super) fn of([a, b]: &'r [Reading; 2]) -> Option<Self> {
        let rules = |own: &'r Reading, other| own.apart_from(other).filter(|part| part.alternative().is_some());
        let soonest = |own, other| rules(own, other).map(|part| part.span.end).min().map(|end| (end, own, other));
        let (end, reading, other) = [soonest(a, b), soonest(b, a)].into_iter().flatten().min_by_key(|found| found.0)?;
        let mut ended: Vec<_> = rules(reading, other).filter(|part| part.span.end == end).collect();
        ended.reverse();
        let around = rules(other, reading).filter(|part| part.span.start <= end && end <= part.span.end);
        let rival = around.last().or_else(|| rules(other, reading).next());
        Some(Self { reading, ended, rival })
    }
}

impl Proposer<'_> {
    pub(super) fn for_ambiguity(&self, ambiguity: &Ambiguity) -> Vec<Fix> {
        let of_clash = |clash| [self.for_shorter(clash), self.for_longer(clash)].concat();
        let mut fixes = ambiguity.clash.as_ref().map_or_else(Vec::new, of_clash);
        fixes.extend(self.ranking(&ambiguity.readings));
        fixes.extend(Parting::of(&ambiguity.readings).iter().flat_map(|parting| self.for_parting(parting)));
        let [a, b] = &ambiguity.readings;
        fixes.extend(self.for_dangling(a, b).chain(self.for_dangling(b, a)));
        fixes
    }

    /// Restricts a rule that ends before a token in one reading, and takes that token in the other.
    fn for_dangling<'r>(&'r self, own: &'r Reading, other: &'r Reading) -> impl Iterator<Item = Fix> {
        own.apart_from(other).filter_map(move |part| {
            let (rule, end) = (part.alternative()?.rule, part.span.end);
            let leaf = own.leaves().find(|leaf| leaf.span.start >= end && leaf.what != What::Layout)?;
            let What::Token(next) = &leaf.what else { return None };
            let takes_it =
                |rival: &Part| rival.rule() == Some(rule) && rival.span.start < end && leaf.span.end <= rival.span.end;
            let is_exact = self.grammar.rules[rule].alternatives.len() == 1;
            let next = self.element(next).filter(|_| is_exact && other.apart_from(own).any(takes_it))?;
            Some(Fix::Restrict(vec![self.use_of(rule)], vec![next]))
        })
    }

    pub(super) fn use_of(&self, rule: RuleId) -> Expr {
        Expr { kind: Kind::Rule(rule), place: self.grammar.rules[rule].place }
    }

    /// The element that a token is written as.
    pub(super) fn element(&self, token: &ShownToken) -> Option<Expr> {
        if let Some(rule) = token.rule {
            return Some(Expr { kind: Kind::Rule(rule), place: token.place });
        }
        let mut found = None;
        for rule in self.grammar.rules.values() {
            rule.walk(&mut |expr| {
                if expr.place == token.place && self.grammar.show(expr) == token.shown {
                    found = Some(expr.bare());
                }
            });
        }
        found.cloned()
    }

    /// Marks all the unmarked operators of a rule at once, if the readings nest some of them differently.
    fn ranking(&self, [a, b]: &[Reading; 2]) -> Option<Fix> {
        let (grammar, operators) = (self.grammar, &self.facts.operators);
        let ends = |at| ranking::open_ends(grammar, operators, at);
        let is_unmarked =
            |at: &AlternativeRef| ends(*at) != [false; 2] && self.grammar.alternative(*at).precedence.is_none();
        let differing = || a.apart_from(b).chain(b.apart_from(a)).filter_map(Part::alternative);
        let has_end =
            |own, end: usize| differing().any(|at| ranking::can_nest(grammar, operators, own, at) && ends(at)[end]);
        let operator = differing().find(|&at| is_unmarked(&at) && has_end(at, 0) && has_end(at, 1))?;
        Some(Fix::Rank(ranking::marks(grammar, operators, operator)))
    }

    fn for_parting(&self, Parting { reading, ended, rival }: &Parting<'_>) -> Vec<Fix> {
        let (Some(at), end) = (ended[0].alternative(), ended[0].span.end) else { return Vec::new() };
        let leaf = reading.leaves().find(|leaf| leaf.span.start >= end && leaf.what != What::Layout);
        if let Some(other) = rival.filter(|rival| rival.span == ended[0].span).and_then(Part::alternative) {
            // A restriction on what an alternative itself puts next would only make that alternative useless.
            let is_beside = |leaf: &Part| reading.ancestors(leaf).next().is_none_or(|outer| outer.span.start < end);
            if leaf.is_none_or(is_beside) {
                let pairs = [(other.rule, at.rule), (at.rule, other.rule)].into_iter().filter(|(a, b)| a != b);
                return pairs
                    .filter(|pair| self.facts.token.contains(pair.1))
                    .map(|(a, b)| Fix::Exclude(a, vec![self.use_of(b)]))
                    .collect();
            }
        }
        let Some(Part { what: What::Token(next), .. }) = leaf.filter(|_| !ended[0].span.is_empty()) else {
            return Vec::new();
        };
        let Some(next) = self.element(next) else { return Vec::new() };
        let is_open_token =
            self.facts.token.contains(at.rule) && self.grammar.rules[at.rule].attributes.extent == Extent::Any;
        let mut fixes = Vec::from_iter(is_open_token.then_some(Fix::Longest(at.rule)));
        // A restriction holds for all the alternatives of a rule, which is more than was asked for.
        let rules = ended.iter().filter_map(|part| Some(part.alternative()?.rule));
        let is_exact = |rule: &RuleId| self.grammar.rules[*rule].alternatives.len() == 1;
        let (exact, wider) = (rules.clone().filter(is_exact).take(2), rules.take(2).filter(|rule| !is_exact(rule)));
        let restriction = |rule| Fix::Restrict(vec![self.use_of(rule)], vec![next.clone()]);
        fixes.extend(exact.map(restriction));
        let is_ranked = self.grammar.rules[at.rule].alternatives.iter().any(|it| it.precedence.is_some());
        fixes.extend((!is_ranked).then_some(Fix::SplitOff(at, next.clone())));
        fixes.extend(wider.map(restriction));
        fixes
    }
}
