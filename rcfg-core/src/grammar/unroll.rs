//! Sees a loop in a rule that uses itself only at its very ends, as `Digits = Digit | Digits Digit` does.
//! Such a rule is regular, so it can be part of a token.

use super::{Count, Expr, Extent, Grammar, Kind, RuleId};

/// The right part of `id` with no use of itself, unless something is said of those inner uses.
pub(super) fn unrolled(grammar: &Grammar, id: RuleId) -> Option<Expr> {
    let rule = &grammar.rules[id];
    let is_own = |expr: &Expr| expr.rule() == Some(id);
    let mentions = |parts: &[Expr]| {
        let mut found = false;
        parts.iter().for_each(|part| part.walk(&mut |inner| found |= is_own(inner)));
        found
    };
    if !rule.alternatives.iter().any(|alternative| mentions(alternative.body.parts())) {
        return None;
    }
    let is_restricted = grammar
        .restrictions
        .iter()
        .flat_map(|restriction| restriction.left.iter().chain(&restriction.right))
        .any(is_own)
        || grammar.excluded_from(id).next().is_some()
        || rule.attributes.extent != Extent::Any
        || rule.attributes.opens_gaps()
        || rule.alternatives.iter().any(|alternative| alternative.precedence.is_some());
    let expr = |kind| Expr { kind, place: rule.place };
    let [mut prefixes, mut cores, mut suffixes] = [Vec::new(), Vec::new(), Vec::new()];
    for alternative in &rule.alternatives {
        let (list, rest) = match alternative.body.parts() {
            [first, rest @ ..] if is_own(first) => (&mut suffixes, rest),
            [rest @ .., last] if is_own(last) => (&mut prefixes, rest),
            all => (&mut cores, all),
        };
        if is_restricted || mentions(rest) {
            return None;
        }
        list.push(expr(Kind::Sequence(rest.to_vec())));
    }
    // With both kinds the text does not say which is inside which, and a loop would hide that.
    if !prefixes.is_empty() && !suffixes.is_empty() || cores.is_empty() {
        return None;
    }
    let repeated = |choices: Vec<Expr>| {
        let body = (!choices.is_empty()).then(|| Box::new(expr(Kind::Choice(choices))))?;
        Some(expr(Kind::Repeat { body, count: Count { min: 0, max: None }, separator: None }))
    };
    Some(expr(Kind::Sequence(
        [repeated(prefixes), Some(expr(Kind::Choice(cores))), repeated(suffixes)].into_iter().flatten().collect(),
    )))
}
