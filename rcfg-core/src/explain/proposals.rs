//! Guesses which fixes might settle a conflict, the most likely first. Nothing here is offered untried.

use super::clash::{Clash, Side};
use super::fix::Fix;
use super::reading::{Part, Reading, Token, What};
use super::search::Ambiguity;
use crate::grammar::{
    AlternativeRef, Associativity, CharSet, Expr, Extent, Facts, Grammar, Kind, Precedence, RuleId, Unit,
};

/// A class with more ranges than this is nothing to ask a user to type.
const RANGES: usize = 6;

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
        let mut fixes = ambiguity.clash.as_ref().map_or_else(Vec::new, |clash| self.for_clash(clash));
        fixes.extend(self.rankings(&ambiguity.readings));
        fixes.extend(Parting::of(&ambiguity.readings).iter().flat_map(|parting| self.for_parting(parting)));
        fixes
    }

    pub(super) fn for_clash(&self, Clash { shorter, longer, onward }: &Clash) -> Vec<Fix> {
        let Side::Token(short) = shorter else { return Vec::new() };
        let Some(element) = self.element(short) else { return Vec::new() };
        let rival = if let Side::Token(long) = longer { self.element(long) } else { None };
        let is_literal = |expr: &Expr| matches!(expr.kind, Kind::Literal(_));
        let (own, other) = (self.owner(&element), rival.as_ref().and_then(|rival| self.owner(rival)));
        let extent = |rule: RuleId| &self.grammar.rules[rule].attributes.extent;

        let mut fixes = Vec::new();
        if self.grammar.rules.ids().all(|rule| !matches!(extent(rule), Extent::Word { .. })) {
            let is_word = own == other || is_literal(&element) || rival.as_ref().is_some_and(is_literal);
            fixes.extend(other.or(own).filter(|_| is_word).map(Fix::Word));
        }
        if onward.is_empty() {
            // The narrower one, which is more likely a literal, is taken out of the wider.
            fixes.extend(other.map(|rule| Fix::Exclude(rule, element.clone())));
            fixes.extend(own.zip(rival).map(|(rule, rival)| Fix::Exclude(rule, rival)));
            return fixes;
        }
        match own {
            Some(rule) if *extent(rule) == Extent::Any => fixes.push(Fix::Longest(rule)),
            None if matches!(element.kind, Kind::Regular(..)) => fixes.push(Fix::NamedLongest(element.clone())),
            _ => {}
        }
        let left = own.map_or(element.clone(), |rule| Expr { kind: Kind::Rule(rule), ..element });
        if left.is_symbol() && onward.ranges().len() <= RANGES {
            let class = Kind::Class(onward.clone(), written(onward, self.grammar.settings.unit));
            fixes.push(Fix::Restrict(left.clone(), Expr { kind: class, ..left }));
        }
        fixes
    }

    /// The element that a token is written as.
    fn element(&self, token: &Token) -> Option<Expr> {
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

    /// The token rule that `element` is, or is all of. A literal speaks for itself.
    fn owner(&self, element: &Expr) -> Option<RuleId> {
        let holds = |&rule: &RuleId| {
            self.grammar.rules[rule].alternatives.iter().any(|it| it.body.bare().place == element.place)
        };
        match element.kind {
            Kind::Rule(rule) => Some(rule),
            Kind::Literal(_) => None,
            _ => self.facts.single_token.iter().find(holds),
        }
    }

    /// Marks all the unmarked operators of a rule at once: beside their neighbours, or else in the order written.
    fn rankings(&self, [a, b]: &[Reading; 2]) -> Vec<Fix> {
        let ends = |at: AlternativeRef| {
            let mut parts =
                self.grammar.alternative(at).body.parts().iter().filter(|it| !matches!(it.kind, Kind::Span));
            [parts.next(), parts.next_back()].map(|end| end.is_some_and(|end| end.rule() == Some(at.rule)))
        };
        let is_unmarked =
            |at: &AlternativeRef| ends(*at) != [false; 2] && self.grammar.alternative(*at).precedence.is_none();
        let differing = || a.apart_from(b).chain(b.apart_from(a)).filter_map(Part::alternative);
        let has_end = |rule, end: usize| differing().any(|at| at.rule == rule && ends(at)[end]);
        let Some(AlternativeRef { rule, .. }) =
            differing().find(|at| is_unmarked(at) && has_end(at.rule, 0) && has_end(at.rule, 1))
        else {
            return Vec::new();
        };
        let alternatives = &self.grammar.rules[rule].alternatives;
        let operators: Vec<_> =
            (0..alternatives.len()).map(|index| AlternativeRef { rule, index }).filter(is_unmarked).collect();
        let highest = alternatives.iter().filter_map(|it| Some(it.precedence?.level)).max();
        let new_level = |(&at, step): (&AlternativeRef, u32)| {
            let associativity = if ends(at)[0] { Associativity::Left } else { Associativity::Right };
            let place = self.grammar.alternative(at).body.place;
            (at, Precedence { level: highest.unwrap_or(0).saturating_add(step), associativity, place })
        };
        let neighbour = |&at: &AlternativeRef| {
            let alike = (0..alternatives.len()).filter(|&index| ends(AlternativeRef { rule, index }) == ends(at));
            let marks = alike.filter_map(|index| Some((index.abs_diff(at.index), alternatives[index].precedence?)));
            Some((at, marks.min_by_key(|mark| mark.0)?.1))
        };
        let beside: Option<Vec<_>> = operators.iter().map(neighbour).collect();
        beside.into_iter().chain([operators.iter().zip(1..).map(new_level).collect()]).map(Fix::Rank).collect()
    }

    fn for_parting(&self, Parting { reading, ended, rival }: &Parting<'_>) -> Vec<Fix> {
        let (Some(at), end) = (ended[0].alternative(), ended[0].span.end) else { return Vec::new() };
        let use_of = |rule| Expr { kind: Kind::Rule(rule), place: self.grammar.rules[rule].place };
        let leaf = reading.leaves().find(|leaf| leaf.span.start >= end && leaf.what != What::Layout);
        if let Some(other) = rival.filter(|rival| rival.span == ended[0].span).and_then(Part::alternative) {
            // A restriction on what an alternative itself puts next would only make that alternative useless.
            let is_beside = |leaf: &Part| reading.ancestors(leaf).next().is_none_or(|outer| outer.span.start < end);
            if leaf.is_none_or(is_beside) {
                let pairs = [(other.rule, at.rule), (at.rule, other.rule)].into_iter().filter(|(a, b)| a != b);
                return pairs
                    .filter(|pair| self.facts.token.contains(pair.1))
                    .map(|(a, b)| Fix::Exclude(a, use_of(b)))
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
        let rules = ended.iter().take(2).filter_map(|part| part.alternative());
        fixes.extend(rules.map(|at| Fix::Restrict(use_of(at.rule), next.clone())));
        // Precedence does not reach into another rule.
        let is_ranked = self.grammar.rules[at.rule].alternatives.iter().any(|it| it.precedence.is_some());
        fixes.extend((!is_ranked).then_some(Fix::SplitOff(at, next)));
        fixes
    }
}

/// A class in the grammar's notation.
fn written(set: &CharSet, unit: Unit) -> String {
    let bound = |code: u32| match char::from_u32(code) {
        Some(character) if unit == Unit::Char || code < 0x80 => format!("{character:?}"),
        _ => format!("b'\\x{code:02X}'"),
    };
    let member = |&(first, last): &(u32, u32)| match last - first {
        0 => bound(first),
        1 => format!("{} | {}", bound(first), bound(last)),
        _ => format!("{}..={}", bound(first), bound(last)),
    };
    let members = |set: &CharSet| set.ranges().iter().map(member).collect::<Vec<_>>().join(" | ");
    match set.complement(unit) {
        others if others.is_empty() => "[_]".to_owned(),
        others if others.ranges().len() < set.ranges().len() => format!("[^ {}]", members(&others)),
        _ => format!("[{}]", members(set)),
    }
}
