//! Warns of the rules and alternatives that exclusions, restrictions and looks leave without a text.

use crate::diagnostic::{Diagnostic, Place};
use crate::flat;
use crate::grammar::{AlternativeRef, Expr, Kind, Rule, RuleId, Unused};
use crate::strategy::Lowered;
use crate::support::{IdSet, Set};
use crate::tokens::{Mode, Pattern, TokenReader};

/// The alternatives of tokens and pieces all of whose texts are excluded.
pub(super) fn excluded(reader: &mut TokenReader<'_>) -> Vec<AlternativeRef> {
    let (grammar, facts) = (reader.grammar, reader.facts);
    let is_piece = |rule| grammar.pieces().any(|piece| piece.bare().rule() == Some(rule));
    let rules: IdSet<RuleId> = grammar.exclusions.iter().filter_map(|it| it.rule.rule()).collect();
    let mut found = Vec::new();
    for rule in rules.intersection(&facts.regular).iter().filter(|&it| facts.token.contains(it) || is_piece(it)) {
        for (index, alternative) in grammar.rules[rule].alternatives.iter().enumerate() {
            let body = match facts.unrolled[rule] {
                Some(_) => reader.base(rule, Mode::Inside),
                None => reader.pattern(&alternative.body, Mode::Inside),
            };
            let Ok(left) = body.and_then(|body| reader.constrain(body, rule, Mode::Inside)) else { continue };
            let accepts = |&state: &Pattern| !reader.automata.accepts(state).is_empty();
            found.extend(
                (!reader.automata.states_from(left).iter().any(accepts)).then_some(AlternativeRef { rule, index }),
            );
        }
    }
    found
}

/// Only the causes are reported, and not all that becomes useless with them.
pub(crate) fn warnings(reader: &mut TokenReader<'_>, Lowered { flat, terminals }: &Lowered) -> Vec<Diagnostic> {
    let (grammar, facts) = (reader.grammar, reader.facts);
    let has_looks = grammar.rules.values().any(|rule| rule.any(&Expr::is_look));
    if grammar.exclusions.is_empty() && grammar.restrictions.is_empty() && !has_looks {
        return Vec::new();
    }
    let (excluded, live) = (excluded(reader), flat::live(flat, terminals));
    let all_of =
        |rule: RuleId| (0..grammar.rules[rule].alternatives.len()).map(move |index| AlternativeRef { rule, index });
    let emptied: IdSet<RuleId> =
        grammar.rules.ids().filter(|&it| all_of(it).all(|at| excluded.contains(&at))).collect();
    let place = |at: AlternativeRef| grammar.alternative(at).body.place;
    let lowered: Set<AlternativeRef> = flat.alternatives().collect();
    let live_places: Set<Place> = live.alternatives.iter().map(|&at| place(at)).collect();
    // A token rule can also be read whole, and then leaves no trace of its alternatives.
    let is_dead = |at: AlternativeRef| {
        let is_apart = !facts.token.contains(at.rule) || grammar.rules[at.rule].has_action();
        is_apart && lowered.contains(&at) && !live_places.contains(&place(at))
    };
    let mut in_use: IdSet<RuleId> = grammar.starts().collect();
    for &at in &live.alternatives {
        grammar.alternative(at).body.walk_outside_tokens(&mut |expr| in_use.extend(expr.rule()));
    }

    let mut warnings = Vec::new();
    for (id, rule) in grammar.rules.iter().filter(|(_, rule)| rule.attributes.unused == Unused::Warn) {
        let (name, is_whole) = (&rule.name, all_of(id).all(is_dead));
        let has_cause_below = |expr: &Expr| facts.rules_in(expr).intersects(&emptied);
        let own = Expr { kind: Kind::Rule(id), place: rule.place };
        if emptied.contains(id) {
            let warning = warning(rule, rule.place, format!("`{name}` matches no text: all that it has is excluded"));
            let exclusions = grammar.exclusions.iter().filter(|it| it.rule.rule() == Some(id));
            warnings
                .push(exclusions.fold(warning, |warning, it| warning.mark(it.place, format!("this empties `{name}`"))));
        } else if is_whole && in_use.contains(id) && !has_cause_below(&own) {
            let message = format!("`{name}` is in no tree: restrictions, exclusions or looks forbid each use of it");
            warnings.push(warning(rule, rule.place, message));
        }
        for at in all_of(id).filter(|_| !emptied.contains(id) && !is_whole) {
            let cause = match () {
                () if excluded.contains(&at) => "all its texts are excluded",
                () if is_dead(at) && !has_cause_below(&grammar.alternative(at).body) => {
                    "restrictions, exclusions or looks forbid it"
                }
                () => continue,
            };
            warnings.push(warning(rule, place(at), format!("this alternative never matches: {cause}")));
        }
    }
    warnings
}

fn warning(rule: &Rule, place: Place, message: String) -> Diagnostic {
    Diagnostic::warning(place, message).help(format!("if that is meant, mark `{}` `#[allow(unused)]`", rule.name))
}
