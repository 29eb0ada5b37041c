//! What follows from the rules alone, restrictions aside.

use super::{Expr, Extent, Grammar, Kind, Literal, Operators, Polarity, Role, RuleId, Spacing, YaccSymbols};
use crate::support::{Components, IdSet, IdVec, Set, close_over};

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
    /// The rules that a finite automaton can match: no `recover`, `#[scan]`, `#[when]`, element about lines, or
    /// recursion beyond a loop.
    pub regular: IdSet<RuleId>,
    /// The right part of each rule whose recursion is only a loop, written as one.
    pub unrolled: IdVec<RuleId, Option<Expr>>,
    /// The rules used where layout may stand between their tokens.
    pub spaced: IdSet<RuleId>,
    /// The rules used outside regular parts and layout.
    pub in_tree: IdSet<RuleId>,
    pub operators: Operators,
    /// The rules that can pass a look and match no text.
    pub empty_looks: IdSet<RuleId>,
    /// The rules after a `!` that are no tokens, so that the `!` is about the tree.
    pub shunned: Vec<RuleId>,
    /// Whether any rule has `@aligned` or `@block`.
    pub indents: bool,
    /// Whether anything can stand between two tokens.
    pub has_layout: bool,
    pub yacc: YaccSymbols,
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
            grammar.rules[rule].attributes.scan.is_none() && !grammar.asks(rule) && is_finite
        });
        let (spaced, in_tree) = contexts(grammar);
        let operators = Operators::of(grammar);
        let empty_looks = least_set(&order, |rule, known| bodies(rule).any(|it| passes_a_look(it, &nullable, known)));
        let is_about_lines = |expr: &Expr| matches!(expr.kind, Kind::Aligned | Kind::Block(_));
        let indents = grammar.rules.values().any(|rule| rule.any(&is_about_lines));
        Self {
            shunned: shunned(grammar, &token),
            has_layout: indents || grammar.pieces().next().is_some(),
            yacc: YaccSymbols::of(grammar),
            below,
            nullable,
            productive,
            single_token,
            token,
            regular,
            unrolled,
            spaced,
            in_tree,
            operators,
            empty_looks,
            indents,
        }
    }

    /// Whether `expr` can pass a look and match no text.
    pub fn is_an_empty_look(&self, expr: &Expr) -> bool {
        passes_a_look(expr, &self.nullable, &self.empty_looks)
    }

    /// Whether `test` holds for an expression in `expr`, or in a rule that it uses.
    pub fn reaches(&self, grammar: &Grammar, expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
        expr.any(test) || self.rules_in(expr).iter().any(|rule| grammar.rules[rule].any(test))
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
            if expr.is_look() {
                continue;
            } else if let Some(rule) = expr.rule().filter(|&rule| rules.insert(rule)) {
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
        let (mut literals, mut seen) = (Vec::new(), Set::default());
        for alternative in self.spaced.iter().flat_map(|rule| &grammar.rules[rule].alternatives) {
            alternative.body.walk_outside_tokens(&mut |expr| match &expr.kind {
                Kind::Literal(literal) if seen.insert(literal) => literals.push(literal),
                _ => {}
            });
        }
        literals
    }
}

fn shunned(grammar: &Grammar, token_rules: &IdSet<RuleId>) -> Vec<RuleId> {
    let mut rules = IdSet::default();
    let mut note = |expr: &Expr| {
        if let Kind::Look(Polarity::Absent, target) = &expr.kind {
            rules.extend(target.sides().into_iter().filter_map(Expr::rule));
        }
    };
    grammar.rules.values().for_each(|rule| rule.walk(&mut note));
    grammar.declared().for_each(|expr| expr.walk(&mut note));
    rules.difference(token_rules).iter().collect()
}

fn passes_a_look(expr: &Expr, nullable: &IdSet<RuleId>, known: &IdSet<RuleId>) -> bool {
    let inside = || expr.children().into_iter().any(|child| passes_a_look(child, nullable, known));
    expr.is_look() || matches_with(expr, nullable, false) && expr.rule().map_or_else(inside, |it| known.contains(it))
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
        Kind::Block(body) => may_read && inner(body),
        Kind::Optional(_) | Kind::Span | Kind::Look(..) | Kind::End | Kind::Newline | Kind::Aligned => true,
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
        Kind::Recover | Kind::Newline | Kind::Aligned | Kind::Block(_) => regular = false,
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
            _ if rule.attributes.opens_gaps() => Spacing::Spaced,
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
