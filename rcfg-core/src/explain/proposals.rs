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
}

impl<'r> Parting<'r> {
    pub(super) fn of([a, b]: &'r [Reading; 2]) -> Option<Self> {
        let rules = |own: &'r Reading, other| own.apart_from(other).filter(|part| part.alternative().is_some());
        let soonest = |own, other| rules(own, other).map(|part| part.span.end).min().map(|end| (end, own, other));
        let (end, reading, other) = [soonest(a, b), soonest(b, a)].into_iter().flatten().min_by_key(|found| found.0)?;
        let mut ended: Vec<_> = rules(reading, other).filter(|part| part.span.end == end).collect();
        ended.reverse();
        Some(Self { reading, ended })
    }
}

/// The two alternatives by which one rule matches the same stretch of text, if that is how the readings differ.
pub(super) fn twins([a, b]: &[Reading; 2]) -> Option<[AlternativeRef; 2]> {
    a.apart_from(b).find_map(|own| {
        let other = b.apart_from(a).find(|other| other.is_like(own) && !other.is_same(own))?;
        Some([own.alternative()?, other.alternative()?])
    })
}

impl Proposer<'_> {
    /// In groups, each of one kind.
    pub(super) fn for_ambiguity(&self, ambiguity: &Ambiguity) -> Vec<Vec<Fix>> {
        let readings @ [a, b] = &ambiguity.readings;
        let twins = twins(readings);
        let pairs = twins.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]);
        // It needs forks.
        let may_prefer = self.grammar.settings.method.is_none() && self.grammar.whens().next().is_none();
        vec![
            ambiguity.clash.as_ref().map_or_else(Vec::new, |clash| self.for_clash(clash)),
            Vec::from_iter(self.ranking(readings)),
            pairs.clone().filter(|_| ambiguity.clash.is_none()).filter_map(|(a, b)| self.exclusion(a, b)).collect(),
            pairs.filter(|_| may_prefer).map(|(at, _)| Fix::Prefer(at)).collect(),
            Parting::of(readings).map_or_else(Vec::new, |parting| self.not_ending(&parting)),
            [(b, a), (a, b)].into_iter().flat_map(|(own, other)| self.not_beginning(own, other)).collect(),
            [(a, b), (b, a)].into_iter().flat_map(|(own, other)| self.not_ending_anywhere(own, other)).collect(),
        ]
    }

    /// The same fix for those who would rather have a rule than a look.
    pub(super) fn narrower(&self, fix: &Fix) -> Option<Fix> {
        let &Fix::Look(at, index @ 1.., _) = fix else { return None };
        let last = self.grammar.alternative(at).body.parts().get(index..)?;
        matches!(last, [operand] if operand.rule() == Some(at.rule)).then_some(Fix::Narrow(at))
    }

    /// Takes the token that one alternative is out of the rule that the other is.
    fn exclusion(&self, wide: AlternativeRef, narrow: AlternativeRef) -> Option<Fix> {
        let [wide, narrow] = [wide, narrow].map(|at| self.grammar.alternative(at).body.bare());
        self.facts.is_token(narrow).then_some(Fix::Exclude(wide.rule()?, narrow.clone()))
    }

    /// The first token of `reading` from `offset` on.
    fn token_from(&self, reading: &Reading, offset: usize) -> Option<Expr> {
        let leaf = reading.leaves().find(|leaf| leaf.span.start >= offset && leaf.what != What::Layout)?;
        if let What::Token(token) = &leaf.what { self.element(token) } else { None }
    }

    /// Keeps the node `part` from ending before the token after it.
    fn not_before_next(&self, reading: &Reading, part: &Part) -> Option<Fix> {
        let (at, next) = (part.alternative()?, self.token_from(reading, part.span.end)?);
        Some(match self.grammar.alternative(at).body.parts() {
            [_, .., Expr { kind: Kind::Optional(end), .. }] if end.parts().first()?.is_same(&next) => {
                Fix::Insist(at, next)
            }
            parts => Fix::Look(at, parts.len(), next),
        })
    }

    fn not_ending(&self, Parting { reading, ended }: &Parting<'_>) -> Vec<Fix> {
        let is_open_token = |&rule: &RuleId| {
            self.facts.token.contains(rule) && self.grammar.rules[rule].attributes.extent == Extent::Any
        };
        let longest = ended[0].rule().filter(is_open_token).map(Fix::Longest);
        longest.into_iter().chain(ended.iter().take(2).filter_map(|part| self.not_before_next(reading, part))).collect()
    }

    /// For the nodes of `own` whose rule, in `other`, begins there too and goes on.
    fn not_ending_anywhere(&self, own: &Reading, other: &Reading) -> Vec<Fix> {
        let first_end = own.apart_from(other).chain(other.apart_from(own)).map(|part| part.span.end).min();
        let goes_on = |part: &&Part| {
            let is_longer = |it: &Part| it.span.start == part.span.start && it.span.end > part.span.end;
            other.apart_from(own).any(|it| it.rule() == part.rule() && is_longer(it))
        };
        let later = own.apart_from(other).filter(|part| Some(part.span.end) > first_end).filter(goes_on);
        later.filter_map(|part| self.not_before_next(own, part)).take(1).collect()
    }

    /// Keeps a rule from beginning with its first token, where it begins in `own` and does not in `other`.
    fn not_beginning(&self, own: &Reading, other: &Reading) -> Option<Fix> {
        let part = own.first_to_begin(other)?;
        let at = own.ancestors(part).next()?.alternative()?;
        let is_earlier =
            |it: &&Part| it.parent == part.parent && it.rule() == part.rule() && it.span.start < part.span.start;
        let parts = self.grammar.alternative(at).body.parts();
        let uses = Vec::from_iter((0..parts.len()).filter(|&index| parts[index].any(&|it| it.rule() == part.rule())));
        let index = uses.get(own.parts.iter().filter(is_earlier).count()).or(uses.last())?;
        Some(Fix::Look(at, *index, self.token_from(own, part.span.start)?))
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
}
