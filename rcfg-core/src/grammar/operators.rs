//! Which precedence marks rank one another.
//!
//! A rule *passes on* the rules that one of its alternatives can consist of alone, at any depth, and itself. An
//! *operand* of an alternative is a first or last child that passes the alternative's rule on. Two marked
//! alternatives are *rivals* where each can be the other's operand: the last of one, and the first of the other.

use super::{AlternativeRef, Expr, Grammar, Kind, Precedence, Reach, RuleId};
use crate::support::{IdSet, IdVec, close_over};

#[derive(Clone, Debug)]
pub struct Operators {
    passed_on: IdVec<RuleId, IdSet<RuleId>>,
    /// The first operands of marked alternatives that have a rival, and the last ones.
    pub firsts: Vec<Operand>,
    pub lasts: Vec<Operand>,
}

/// The uses of `rule` at one end of a marked alternative.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub of: AlternativeRef,
    pub mark: Precedence,
    pub rule: RuleId,
}

impl Operators {
    pub fn of(grammar: &Grammar) -> Self {
        let direct: IdVec<RuleId, Vec<RuleId>> = grammar.rules.map(|rule| {
            let bodies = rule.alternatives.iter().filter(|_| grammar.settings.reach == Reach::ThroughRules);
            bodies.flat_map(|alternative| alone(&alternative.body)).collect()
        });
        let mut passed_on = grammar.rules.ids().map(IdSet::of).collect();
        close_over(&mut passed_on, &direct);
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for (id, rule) in grammar.rules.iter() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                let Some(mark) = alternative.precedence else { continue };
                let (of, ends) = (AlternativeRef { rule: id, index }, OperandEnds::of(&alternative.body));
                for (operands, rules) in [(&mut firsts, ends.first), (&mut lasts, ends.last)] {
                    let rules = rules.iter().filter(|&rule| passed_on[rule].contains(id));
                    operands.extend(rules.map(|rule| Operand { of, mark, rule }));
                }
            }
        }
        let mut operators = Self { passed_on, firsts: Vec::new(), lasts: Vec::new() };
        firsts.retain(|first| lasts.iter().any(|last| operators.are_rivals(first, last)));
        lasts.retain(|last| firsts.iter().any(|first| operators.are_rivals(first, last)));
        (operators.firsts, operators.lasts) = (firsts, lasts);
        operators
    }

    pub fn passes_on(&self, outer: RuleId, inner: RuleId) -> bool {
        self.passed_on[outer].contains(inner)
    }

    /// For a first operand and a last one, in either order.
    pub fn are_rivals(&self, a: &Operand, b: &Operand) -> bool {
        self.passes_on(a.rule, b.of.rule) && self.passes_on(b.rule, a.of.rule)
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.firsts.iter().chain(&self.lasts)
    }

    /// Whether a restriction or an exclusion names a rule that marks reach through. Only then can the operators
    /// have one grouping without those marks.
    pub fn reach_through_restrictions(&self, grammar: &Grammar) -> bool {
        let sides = grammar.restrictions.iter().flat_map(|it| it.left.iter().chain(&it.right));
        let named = sides.chain(grammar.exclusions.iter().map(|exclusion| &exclusion.rule));
        named.filter_map(Expr::rule).any(|between| {
            self.operands().any(|&Operand { of, rule, .. }| {
                rule != of.rule && self.passes_on(rule, between) && self.passes_on(between, of.rule)
            })
        })
    }
}

/// The rules that `expr` is, or is a choice of.
fn alone(expr: &Expr) -> Vec<RuleId> {
    match &expr.bare().kind {
        Kind::Rule(rule) => vec![*rule],
        Kind::Choice(parts) => parts.iter().flat_map(alone).collect(),
        _ => Vec::new(),
    }
}

/// The rules that can be the first and the last child in an expression.
#[derive(Default)]
struct OperandEnds {
    first: IdSet<RuleId>,
    last: IdSet<RuleId>,
    /// Whether it can match with no child at all. A rule that matches no text is still a child.
    is_skippable: bool,
}

impl OperandEnds {
    fn of(expr: &Expr) -> Self {
        let nothing = Self { is_skippable: true, ..Self::default() };
        match &expr.kind {
            Kind::Rule(rule) => Self { first: IdSet::of(*rule), last: IdSet::of(*rule), is_skippable: false },
            Kind::Sequence(parts) => parts.iter().map(Self::of).fold(nothing, Self::then),
            Kind::Choice(parts) => parts.iter().map(Self::of).fold(Self::default(), Self::or),
            Kind::Optional(inner) => Self::of(inner).or(nothing),
            Kind::Repeat { count, .. } if count.max == Some(0) => nothing,
            Kind::Repeat { body, count, separator } => {
                let again = separator.iter().map(|it| Self::of(body).then(Self::of(it)).then(Self::of(body)));
                let some = again.fold(Self::of(body), Self::or);
                if count.min == 0 { some.or(nothing) } else { some }
            }
            Kind::Span | Kind::Look(..) | Kind::End | Kind::Newline | Kind::Aligned => nothing,
            Kind::Literal(_)
            | Kind::Class(..)
            | Kind::Regular(..)
            | Kind::Until(_)
            | Kind::Recover
            | Kind::Block(_) => Self::default(),
        }
    }

    fn then(self, next: Self) -> Self {
        Self {
            first: if self.is_skippable { self.first.union(&next.first) } else { self.first },
            last: if next.is_skippable { next.last.union(&self.last) } else { next.last },
            is_skippable: self.is_skippable && next.is_skippable,
        }
    }

    fn or(self, other: Self) -> Self {
        let is_skippable = self.is_skippable || other.is_skippable;
        Self { first: self.first.union(&other.first), last: self.last.union(&other.last), is_skippable }
    }
}
