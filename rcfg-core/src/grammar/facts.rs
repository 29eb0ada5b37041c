//! What follows from the rules alone, restrictions aside.

use super::{Expr, Extent, Grammar, Kind, Literal, Operators, Role, RuleId, Spacing};
use crate::support::{Components, IdSet, IdVec, close_over};

#[derive(Clone, Debug)]
pub struct Facts {
    /// The rules that each rule uses, at any depth.
    pub below: IdVec<RuleId, IdSet<RuleId>>,
    pub nullable: IdSet<RuleId>,
    /// The rules that match some text.
    pub productive: IdSet<RuleId>,
    /// The rules whose every alternative is a single token.
    pub single_token: IdSet<RuleId>,
    /// Those, and the `#[tight]` ones.
    pub token: IdSet<RuleId>,
    /// The rules that a finite automaton can match: no `recover`, `#[scan]` or recursion beyond a loop.
    pub regular: IdSet<RuleId>,
    /// The right part of each rule whose recursion is only a loop, written as one.
    pub unrolled: IdVec<RuleId, Option<Expr>>,
    /// The rules used where layout may stand between their tokens.
    pub spaced: IdSet<RuleId>,
    /// The rules used outside regular parts and layout.
    pub in_tree: IdSet<RuleId>,
    pub operators: Operators,
}

impl Facts {
    pub fn of(grammar: &Grammar) -> Self {
        let uses = grammar.rules.map(|rule| {
            let mut used = Vec::new();
            rule.walk(&mut |expr| used.extend(expr.rule()));
            used
        });
        let mut below = uses.map(|used| used.iter().copied().collect());
        close_over(&mut below, &uses);
        let order: Vec<RuleId> = Components::of(&uses).groups.into_iter().flatten().collect();
        let bodies = |rule: RuleId| grammar.rules[rule].alternatives.iter().map(|alternative| &alternative.body);

        let nullable = least_set(&order, |rule, known| bodies(rule).any(|body| matches_with(body, known, false)));
        let productive = least_set(&order, |rule, known| {
            grammar.rules[rule].role == Role::Broken || bodies(rule).any(|body| matches_with(body, known, true))
        });
        let spacing = |rule: RuleId| grammar.rules[rule].attributes.spacing;
        let token = least_set(&order, |rule, known| {
            spacing(rule) == Spacing::Tight || bodies(rule).all(|body| is_token(body, known))
        });
        let single_token = token.iter().filter(|&rule| bodies(rule).all(|body| is_token(body, &token))).collect();
        let unrolled: IdVec<RuleId, _> =
            grammar.rules.ids().map(|rule| super::unroll::unrolled(grammar, rule)).collect();
        let regular = least_set(&order, |rule, known| {
            let is_finite = unrolled[rule]
                .as_ref()
                .map_or_else(|| bodies(rule).all(|body| is_regular(body, known)), |body| is_regular(body, known));
            grammar.rules[rule].attributes.scan.is_none() && is_finite
        });
        let (spaced, in_tree) = contexts(grammar);
        let operators = Operators::of(grammar);
        Self { below, nullable, productive, single_token, token, regular, unrolled, spaced, in_tree, operators }
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        matches_with(expr, &self.nullable, false)
    }

    pub fn is_token(&self, expr: &Expr) -> bool {
        is_token(expr, &self.token)
    }

    pub fn is_regular(&self, expr: &Expr) -> bool {
        is_regular(expr, &self.regular)
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.below[rule].contains(rule)
    }

    /// The rules that `expr` uses, at any depth.
    pub fn rules_in(&self, expr: &Expr) -> IdSet<RuleId> {
        let mut rules = IdSet::default();
        expr.walk(&mut |inner| {
            if let Some(rule) = inner.rule() {
                rules.insert(rule);
                rules.add_all(&self.below[rule]);
            }
        });
        rules
    }

    /// The rules that can begin where `expr` does.
    pub fn first_rules(&self, grammar: &Grammar, expr: &Expr) -> IdSet<RuleId> {
        let (mut rules, mut pending) = (IdSet::default(), vec![expr]);
        while let Some(expr) = pending.pop() {
            if let Some(rule) = expr.rule().filter(|&rule| rules.insert(rule)) {
                pending.extend(grammar.rules[rule].alternatives.iter().map(|alternative| &alternative.body));
            }
            for child in expr.children() {
                pending.push(child);
                if !matches!(expr.kind, Kind::Choice(_)) && !self.is_nullable(child) {
                    break;
                }
            }
        }
        rules
    }

    /// The literals that `#[word]` can make keywords.
    pub fn spaced_literals<'a>(&self, grammar: &'a Grammar) -> Vec<&'a Literal> {
        let mut literals = Vec::new();
        for alternative in self.spaced.iter().flat_map(|rule| &grammar.rules[rule].alternatives) {
            alternative.body.walk_outside_tokens(&mut |expr| match &expr.kind {
                Kind::Literal(literal) if !literals.contains(&literal) => literals.push(literal),
                _ => {}
            });
        }
        literals
    }
}

fn least_set(order: &[RuleId], holds: impl Fn(RuleId, &IdSet<RuleId>) -> bool) -> IdSet<RuleId> {
    let mut known = IdSet::default();
    loop {
        let before = known.len();
        for &rule in order {
            if !known.contains(rule) && holds(rule, &known) {
                known.insert(rule);
            }
        }
        if known.len() == before {
            return known;
        }
    }
}

/// Whether `expr` matches something made of the rules in `known`, and of characters if they `may_read`.
fn matches_with(expr: &Expr, known: &IdSet<RuleId>, may_read: bool) -> bool {
    let inner = |inner: &Expr| matches_with(inner, known, may_read);
    match &expr.kind {
        Kind::Literal(literal) | Kind::Until(literal) => may_read || literal.units.is_empty(),
        Kind::Class(..) | Kind::Recover => may_read,
        Kind::Regular(body, _) => inner(body),
        Kind::Rule(rule) => known.contains(*rule),
        Kind::Sequence(parts) => parts.iter().all(inner),
        Kind::Choice(parts) => parts.iter().any(inner),
        Kind::Repeat { body, count, .. } => count.min == 0 || inner(body),
        Kind::Optional(_) | Kind::Span => true,
    }
}

fn is_token(expr: &Expr, token_rules: &IdSet<RuleId>) -> bool {
    match &expr.bare().kind {
        Kind::Literal(_) | Kind::Class(..) | Kind::Regular(..) | Kind::Until(_) => true,
        Kind::Rule(rule) => token_rules.contains(*rule),
        Kind::Choice(parts) => parts.iter().all(|part| is_token(part, token_rules)),
        _ => false,
    }
}

fn is_regular(expr: &Expr, regular_rules: &IdSet<RuleId>) -> bool {
    let mut regular = true;
    expr.walk(&mut |inner| match inner.kind {
        Kind::Rule(rule) => regular &= regular_rules.contains(rule),
        Kind::Recover => regular = false,
        _ => {}
    });
    regular
}

/// The rules that a start rule reaches with layout allowed, and those it reaches at all.
fn contexts(grammar: &Grammar) -> (IdSet<RuleId>, IdSet<RuleId>) {
    let (mut spaced, mut tight) = (IdSet::default(), IdSet::default());
    let mut pending: Vec<_> = grammar.starts().map(|rule| (rule, Spacing::Spaced)).collect();
    while let Some((id, around)) = pending.pop() {
        let rule = &grammar.rules[id];
        let within = match (rule.attributes.spacing, &rule.attributes.extent) {
            (_, Extent::Word { .. }) => Spacing::Tight,
            (Spacing::Inherited, _) => around,
            (own, _) => own,
        };
        let seen = if within == Spacing::Tight { &mut tight } else { &mut spaced };
        if seen.insert(id) {
            for alternative in &rule.alternatives {
                alternative
                    .body
                    .walk_outside_tokens(&mut |expr| pending.extend(expr.rule().map(|used| (used, within))));
            }
        }
    }
    tight.add_all(&spaced);
    (spaced, tight)
}
