//! Guesses which fixes might settle a clash of tokens or layout.

use super::clash::{Clash, Side};
use super::fix::Fix;
use super::proposals::Proposer;
use super::reading::ShownToken;
use crate::grammar::{Case, CharSet, Count, Expr, Extent, Kind, Literal, RuleId, Unit};
use crate::support::IdSet;

/// A class with more ranges than this is nothing to ask a user to type.
const RANGES: usize = 6;

impl Proposer<'_> {
    pub(super) fn for_clash(&self, clash: &Clash) -> Vec<Fix> {
        let mut fixes = self.for_shorter(clash);
        // Nobody wants a string that runs on to the last quote of the input, although it loses no text.
        if !fixes.iter().any(|fix| matches!(fix, Fix::Rewrite { old, .. } if matches!(old.kind, Kind::Sequence(_)))) {
            fixes.extend(self.for_longer(clash));
        }
        fixes
    }

    /// The fixes that end a token sooner.
    fn for_shorter(&self, clash: &Clash) -> Vec<Fix> {
        let mut fixes = self.apart_from_comment(clash);
        fixes.extend(self.narrower_layout(clash));
        fixes.extend(self.not_beginning_with_layout(clash));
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
    fn for_longer(&self, clash @ Clash { shorter, longer, onward, text, .. }: &Clash) -> Vec<Fix> {
        let Side::Token(short) = shorter else { return self.for_pieces(clash) };
        let Some(element) = self.element(short) else { return Vec::new() };
        let rival = if let Side::Token(long) = longer { self.element(long) } else { None };
        let is_literal = |expr: &Expr| matches!(expr.kind, Kind::Literal(_));
        let owner = |token: &Expr| Some(self.narrowest(self.owner(token)?, *text.first()?));
        let (own, other) = (owner(&element), rival.as_ref().and_then(owner));
        let extent = |rule: RuleId| &self.grammar.rules[rule].attributes.extent;

        let mut fixes = Vec::new();
        if [own, other].into_iter().flatten().all(|rule| !matches!(extent(rule), Extent::Word { .. })) {
            let is_word = own == other || is_literal(&element) || rival.as_ref().is_some_and(is_literal);
            fixes.extend(other.or(own).filter(|&rule| is_word && self.may_be_word(rule)).map(Fix::Word));
        }
        if onward.is_empty() {
            // The narrower one is taken out of the wider. Of a literal, nothing would be left.
            let (own, other) = (element.rule().or(own), rival.as_ref().and_then(Expr::rule).or(other));
            let pairs = [other.zip(Some(element)), own.zip(rival)].into_iter().flatten();
            let pairs = pairs.filter(|pair| self.literal(pair.0).is_none());
            fixes.extend(pairs.map(|(rule, excluded)| Fix::Exclude(rule, excluded)));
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
        if let (Some(rule), true) = (element.rule(), shorter == longer) {
            fixes.push(Fix::Restrict(self.use_of(rule), self.use_of(rule)));
        }
        // A token that opens a comment whatever follows would never be read again.
        let opens_comment =
            matches!(longer, Side::Layout(_)) && [' ', 'a'].iter().all(|&it| onward.contains(it.into()));
        fixes.extend(self.not_before(own.map_or(element, |rule| self.use_of(rule)), onward).filter(|_| !opens_comment));
        fixes
    }

    /// Whether `rule` is like a name: it holds no blank, and the grammar has words that could be keywords.
    fn may_be_word(&self, rule: RuleId) -> bool {
        let mut has_blank = false;
        for inner in self.facts.below[rule].iter().chain([rule]) {
            self.grammar.rules[inner]
                .walk(&mut |expr| has_blank |= matches!(&expr.kind, Kind::Class(set, _) if set.contains(' '.into())));
        }
        let is_letter = |&unit: &u32| char::from_u32(unit).is_some_and(char::is_alphabetic);
        !has_blank && self.facts.spaced_literals(self.grammar).iter().any(|literal| literal.units.iter().any(is_letter))
    }

    /// Takes a token and a piece of layout, such as a doc comment and a comment, out of one another.
    fn apart_from_comment(&self, Clash { shorter, longer, .. }: &Clash) -> Vec<Fix> {
        let ((Side::Token(token), Side::Layout(piece)) | (Side::Layout(piece), Side::Token(token))) = (shorter, longer)
        else {
            return Vec::new();
        };
        let pairs = piece.rule.zip(token.rule).into_iter().flat_map(|(piece, token)| [(piece, token), (token, piece)]);
        let pairs = pairs.filter(|pair| self.facts.regular.contains(pair.1));
        pairs.map(|(wide, narrow)| Fix::Exclude(wide, self.use_of(narrow))).collect()
    }

    /// Leaves to the layout what a token, such as the rest of a line, could begin with.
    fn not_beginning_with_layout(&self, Clash { shorter, longer, onward, .. }: &Clash) -> Option<Fix> {
        let (token, piece) = match (shorter, longer) {
            (Side::Layout(piece), Side::Token(token)) => (token, piece),
            (Side::Token(token), Side::Layout(piece)) if onward.is_empty() => (token, piece),
            _ => return None,
        };
        let rule = self.owner(&self.element(token)?).filter(|&rule| self.literal(rule).is_none())?;
        let piece = self.grammar.pieces().find(|it| it.place == piece.place && self.facts.is_regular(it))?;
        Some(Fix::Exclude(rule, regular([piece.parts(), &[self.anything(piece)]].concat())))
    }

    /// `[_]*`
    fn anything(&self, like: &Expr) -> Expr {
        let body = Box::new(self.class(&CharSet::all(self.grammar.settings.unit), like));
        Expr { kind: Kind::Repeat { body, count: Count { min: 0, max: None }, separator: None }, place: like.place }
    }

    /// Where two pieces of layout begin alike, the one that is regular leaves that beginning to the other.
    fn for_pieces(&self, Clash { shorter, longer, .. }: &Clash) -> Vec<Fix> {
        let (Side::Layout(ShownToken { rule: Some(a), .. }), Side::Layout(ShownToken { rule: Some(b), .. })) =
            (shorter, longer)
        else {
            return Vec::new();
        };
        let exclusion = |(plain, other): (RuleId, RuleId)| {
            let [alternative] = &self.grammar.rules[other].alternatives[..] else { return None };
            let first = alternative.body.parts().first()?;
            let opener = if let Kind::Regular(inner, None) = &first.kind { inner } else { first };
            Some(Fix::Exclude(plain, regular([opener.parts(), &[self.anything(first)]].concat())))
        };
        let is_it = |pair: &(_, _)| self.facts.regular.contains(pair.0) && !self.facts.regular.contains(pair.1);
        [(*a, *b), (*b, *a)].into_iter().filter(is_it).filter_map(exclusion).collect()
    }

    /// Takes a literal of one character, such as a line break, out of a class of the layout.
    fn narrower_layout(&self, Clash { shorter, longer, text, .. }: &Clash) -> Option<Fix> {
        let ((Side::Token(token), Side::Layout(piece)) | (Side::Layout(piece), Side::Token(token))) = (shorter, longer)
        else {
            return None;
        };
        let element = self.element(token)?;
        let own =
            if let Kind::Literal(literal) = &element.kind { literal } else { self.literal(self.owner(&element)?)? };
        if own.units != *text {
            return None;
        }
        let bodies = piece.rule.iter().flat_map(|&rule| &self.grammar.rules[rule].alternatives).map(|it| &it.body);
        let written = self.grammar.pieces().filter(|it| it.place == piece.place);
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
        (left.is_symbol() && next.ranges().len() <= RANGES).then_some(Fix::Restrict(left, right))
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

    /// The one among the rules that `rule` chooses between whose texts can begin with `unit`, or else `rule`.
    fn narrowest(&self, rule: RuleId, unit: u32) -> RuleId {
        let bodies = self.grammar.rules[rule].alternatives.iter().map(|it| it.body.bare());
        let mut fitting = bodies.filter(|body| !self.facts.is_recursive(rule) && self.can_begin(body, unit));
        match (fitting.next().and_then(Expr::rule), fitting.next()) {
            (Some(only), None) if self.literal(only).is_none() => self.narrowest(only, unit),
            _ => rule,
        }
    }

    /// Whether `expr`, or a rule that it can begin with, can begin with `unit`.
    fn can_begin(&self, expr: &Expr, unit: u32) -> bool {
        let rules = self.facts.first_rules(self.grammar, expr);
        let bodies = rules.iter().flat_map(|rule| &self.grammar.rules[rule].alternatives).map(|it| &it.body);
        bodies.chain([expr]).any(|body| self.spells_first(body, unit))
    }

    fn spells_first(&self, expr: &Expr, unit: u32) -> bool {
        match &expr.kind {
            Kind::Literal(literal) => literal.sets().next().is_some_and(|set| set.contains(unit)),
            Kind::Class(set, _) => set.contains(unit),
            Kind::Until(_) => true,
            Kind::Look(..) => false,
            Kind::Sequence(parts) => {
                let count = 1 + parts.iter().take_while(|part| self.facts.is_nullable(part)).count();
                parts.iter().take(count).any(|part| self.spells_first(part, unit))
            }
            _ => expr.children().into_iter().any(|child| self.spells_first(child, unit)),
        }
    }

    /// The rule that `rule` is another name for, or else itself.
    fn innermost(&self, rule: RuleId) -> RuleId {
        match &self.grammar.rules[rule].alternatives[..] {
            [only] if !self.facts.is_recursive(rule) => only.body.bare().rule().map_or(rule, |it| self.innermost(it)),
            _ => rule,
        }
    }

    /// The token rule that `element` is, or is all of. A literal speaks for itself.
    fn owner(&self, element: &Expr) -> Option<RuleId> {
        let holds = |&rule: &RuleId| {
            self.grammar.rules[rule].alternatives.iter().any(|it| it.body.bare().place == element.place)
        };
        match element.kind {
            Kind::Rule(rule) => Some(self.innermost(rule)),
            Kind::Literal(_) => None,
            _ => self.facts.single_token.iter().find(holds),
        }
    }
}

/// `< parts >`
fn regular(parts: Vec<Expr>) -> Expr {
    let place = parts[0].place;
    Expr { kind: Kind::Regular(Box::new(Expr { kind: Kind::Sequence(parts), place }), None), place }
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
