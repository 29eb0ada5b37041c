//! Guesses which fixes might settle a clash of tokens or layout.

use super::clash::{Clash, Side};
use super::fix::Fix;
use super::proposals::Proposer;
use super::reading::Token;
use crate::grammar::{Case, CharSet, Count, Expr, Extent, Kind, Literal, RuleId, Unit};
use crate::support::IdSet;

/// A class with more ranges than this is nothing to ask a user to type.
const RANGES: usize = 6;

impl Proposer<'_> {
    /// The fixes that end a token sooner.
    pub(super) fn for_shorter(&self, clash: &Clash) -> Vec<Fix> {
        let mut fixes = Vec::from_iter(self.narrower_layout(clash));
        let inside = self.rules_in(clash);
        for rule in self.grammar.rules.ids() {
            self.grammar.rules[rule].walk(&mut |expr| {
                let is_concerned = inside.contains(rule) || expr.parts().iter().any(|it| self.is_in(it, clash));
                fixes.extend(self.with_until(expr).filter(|_| is_concerned));
            });
        }
        if let (true, [before @ .., last]) = (clash.shorter == clash.longer, &clash.text[..]) {
            let last = CharSet::from_ranges([(*last, *last)]);
            let parts = inside.iter().filter(|&rule| self.literal(rule).is_some_and(|it| before.ends_with(&it.units)));
            fixes.extend(parts.filter_map(|rule| self.not_before(self.use_of(rule), &last)));
        }
        fixes
    }

    /// The fixes that leave the longer reading, or one of two that are equally long.
    pub(super) fn for_longer(&self, clash @ Clash { shorter, longer, onward, text }: &Clash) -> Vec<Fix> {
        let Side::Token(short) = shorter else { return self.for_pieces(clash) };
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
            // The narrower one is taken out of the wider. Of a literal, nothing would be left.
            let pairs = [other.zip(Some(element)), own.zip(rival)].into_iter().flatten();
            let pairs = pairs.filter(|pair| self.literal(pair.0).is_none());
            fixes.extend(pairs.map(|(rule, excluded)| Fix::Exclude(rule, vec![excluded])));
            return fixes;
        }
        // A part that is only this text can be restricted without harm to the rule's other texts.
        let parts = own.iter().flat_map(|&rule| self.facts.below[rule].iter());
        let parts = parts.filter(|&rule| self.literal(rule).is_some_and(|it| it.units == *text));
        fixes.extend(parts.filter_map(|rule| self.not_before(self.use_of(rule), onward)));
        match own {
            Some(rule) if *extent(rule) == Extent::Any && self.literal(rule).is_none() => {
                fixes.push(Fix::Longest(rule))
            }
            None if matches!(element.kind, Kind::Regular(..)) => fixes.push(Fix::NamedLongest(element.clone())),
            _ => {}
        }
        // A token that opens a comment whatever follows would never be read again.
        let opens_comment =
            matches!(longer, Side::Layout(_)) && [' ', 'a'].iter().all(|&it| onward.contains(it.into()));
        fixes.extend(self.not_before(own.map_or(element, |rule| self.use_of(rule)), onward).filter(|_| !opens_comment));
        fixes
    }

    /// Where two pieces of layout begin alike, the one that is regular leaves that beginning to the other.
    fn for_pieces(&self, Clash { shorter, longer, .. }: &Clash) -> Vec<Fix> {
        let (Side::Layout(Token { rule: Some(a), .. }), Side::Layout(Token { rule: Some(b), .. })) = (shorter, longer)
        else {
            return Vec::new();
        };
        let exclusion = |(regular, other): (RuleId, RuleId)| {
            let [alternative] = &self.grammar.rules[other].alternatives[..] else { return None };
            let (first, place) = (alternative.body.parts().first()?, alternative.body.place);
            let opener = if let Kind::Regular(inner, None) = &first.kind { inner } else { first };
            let any = Box::new(self.class(&CharSet::all(self.grammar.settings.unit), first));
            let rest = Kind::Repeat { body: any, count: Count { min: 0, max: None }, separator: None };
            let whole = Kind::Sequence([opener.parts(), &[Expr { kind: rest, place }]].concat());
            let kind = Kind::Regular(Box::new(Expr { kind: whole, place }), None);
            Some(Fix::Exclude(regular, vec![Expr { kind, place }]))
        };
        let is_it = |pair: &(_, _)| self.facts.regular.contains(pair.0) && !self.facts.regular.contains(pair.1);
        [(*a, *b), (*b, *a)].into_iter().filter(is_it).filter_map(exclusion).collect()
    }

    /// Takes a token of one character, such as a line break, out of a class of the layout.
    fn narrower_layout(&self, Clash { shorter, longer, text, .. }: &Clash) -> Option<Fix> {
        let ((Side::Token(_), Side::Layout(piece)) | (Side::Layout(piece), Side::Token(_))) = (shorter, longer) else {
            return None;
        };
        let bodies = piece.rule.iter().flat_map(|&rule| &self.grammar.rules[rule].alternatives).map(|it| &it.body);
        let written = self.grammar.layout.iter().filter(|it| it.place == piece.place);
        let (&[unit], kind) = (&text[..], self.grammar.settings.unit) else { return None };
        bodies.chain(written).map(Expr::bare).find_map(|old| {
            let Kind::Class(set, _) = &old.kind else { return None };
            let others = set.complement(kind);
            let left = CharSet::from_ranges(others.ranges().iter().copied().chain([(unit, unit)])).complement(kind);
            (set.contains(unit) && !left.is_empty())
                .then(|| Fix::Rewrite { old: old.clone(), new: self.class(&left, old) })
        })
    }

    /// `until("*/")` for `[_]* "*/"`, which runs on over its own end.
    fn with_until(&self, old: &Expr) -> Option<Fix> {
        let Kind::Sequence(parts) = &old.kind else { return None };
        let is_any = |expr: &Expr| matches!(&expr.kind, Kind::Class(_, written) if written == "[_]");
        let (index, end) =
            parts.windows(2).enumerate().find_map(|(index, pair)| match [&pair[0].kind, &pair[1].kind] {
                [Kind::Repeat { body, count: Count { min: 0, max: None }, separator: None }, Kind::Literal(end)]
                    if is_any(body) && end.case == Case::Exact && !end.units.is_empty() =>
                {
                    Some((index, end.clone()))
                }
                _ => None,
            })?;
        let mut parts = parts.clone();
        parts.remove(index);
        parts[index].kind = Kind::Until(end);
        Some(Fix::Rewrite { old: old.clone(), new: Expr { kind: Kind::Sequence(parts), place: old.place } })
    }

    fn is_in(&self, expr: &Expr, Clash { shorter, longer, .. }: &Clash) -> bool {
        let mut found = false;
        expr.walk(&mut |inner| found |= [shorter, longer].iter().any(|side| side.written().place == inner.place));
        found
    }

    /// The rules that the two sides are made of.
    fn rules_in(&self, Clash { shorter, longer, .. }: &Clash) -> IdSet<RuleId> {
        let rules = [shorter, longer]
            .map(Side::written)
            .into_iter()
            .filter_map(|token| token.rule.or_else(|| self.owner(&self.element(token)?)));
        rules.flat_map(|rule| self.facts.below[rule].iter().chain([rule])).collect()
    }

    fn not_before(&self, left: Expr, next: &CharSet) -> Option<Fix> {
        let right = self.class(next, &left);
        (left.is_symbol() && next.ranges().len() <= RANGES).then(|| Fix::Restrict(vec![left], vec![right]))
    }

    fn class(&self, set: &CharSet, like: &Expr) -> Expr {
        Expr { kind: Kind::Class(set.clone(), written(set, self.grammar.settings.unit)), place: like.place }
    }

    /// The literal that is all of `rule`.
    fn literal(&self, rule: RuleId) -> Option<&Literal> {
        let [only] = &self.grammar.rules[rule].alternatives[..] else { return None };
        let mut whole = only.body.bare();
        while let Kind::Regular(inner, _) = &whole.kind {
            whole = inner.bare();
        }
        if let Kind::Literal(literal) = &whole.kind { Some(literal) } else { None }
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
