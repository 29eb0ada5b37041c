//! Words the errors for one ambiguous text.

use super::ambiguity::Culprit;
use super::clash::{Clash, Side};
use super::fix::Fix;
use super::proposals::Parting;
use super::reading::{Part, Reading, What, quoted};
use super::search::Ambiguity;
use crate::diagnostic::{Diagnostic, Place, Witness};
use crate::grammar::{AlternativeRef, Grammar};

/// The error, and a second one if the other reading comes from another rule.
pub(super) fn describe(Culprit { grammar, ambiguity, fix, alike }: &Culprit) -> Vec<Diagnostic> {
    let Ambiguity { start, text, readings, clash } = ambiguity;
    let shown = quoted(grammar.settings.unit, text);
    let parting = Parting::of(readings);
    let ended = parting.as_ref().and_then(|parting| parting.ended[0].alternative());
    let cycle = cycle(readings).filter(|_| fix.is_none());
    let cause =
        match (clash, ended) {
            _ if cycle.is_some() => String::from_iter(cycle.map(|at| {
                format!(", because `{}` can consist of itself alone, in a cycle", grammar.rules[at.rule].name)
            })),
            (Some(Clash { shorter, longer, .. }), _) if shorter == longer => {
                format!(", because {} can end early", shorter.name())
            }
            (Some(Clash { shorter, longer, .. }), _) => {
                format!(", because {} and {} overlap", shorter.name(), longer.name())
            }
            (None, Some(at)) => format!(" in `{}`", grammar.rules[at.rule].name),
            (None, None) => String::new(),
        };
    let message = format!("the grammar is ambiguous{cause}: {shown} can be read in two ways");
    let place = match cycle {
        Some(at) => grammar.alternative(at).body.place,
        None => place(grammar, ambiguity, fix.as_ref().map(|fix| &fix.0)),
    };
    let mut error = Diagnostic::error(place, message);
    error.witness = Some(Witness { start: *start, text: text.clone() });
    match drawings(grammar, ambiguity) {
        Some([a, b]) => error = error.note(format!("reading 1: {a}")).note(format!("reading 2: {b}")),
        None => error = error.note("the two readings have the same parts, nested differently"),
    }
    for text in alike {
        error = error.note(format!("{} has two readings for the same reason", quoted(grammar.settings.unit, text)));
    }
    let help = match (fix, clash) {
        (Some((fix, None)), _) => format!("to allow neither reading, {}", fix.advice(grammar)),
        (Some((fix, Some(kept))), _) => format!("to keep reading {}, {}", kept + 1, fix.advice(grammar)),
        (None, Some(Clash { shorter: Side::Layout(_), .. } | Clash { longer: Side::Layout(_), .. })) => {
            "change the layout or the token, so that neither can begin with the other".to_owned()
        }
        (None, _) => direction(grammar, readings),
    };
    let mut errors = vec![error.help(help)];
    if let (None, Some(Parting { reading, rival: Some(rival), .. }), Some(at), None) = (clash, parting, ended, cycle)
        && let Some(other) = rival.alternative().filter(|other| other.rule != at.rule)
    {
        let number = if std::ptr::eq(reading, &readings[0]) { 2 } else { 1 };
        let (own, first) = (&grammar.rules[other.rule].name, &grammar.rules[at.rule].name);
        let message =
            format!("this alternative of `{own}` competes with `{first}`: it gives reading {number} of {shown}");
        errors.push(Diagnostic::error(grammar.alternative(other).body.place, message));
    }
    errors
}

/// An alternative by which a rule consists of itself alone.
fn cycle(readings: &[Reading; 2]) -> Option<AlternativeRef> {
    let mut parts = readings.iter().flat_map(|own| own.parts.iter().map(move |part| (own, part)));
    parts.find_map(|(own, part)| own.ancestors(part).find(|outer| outer.is_like(part))?.alternative())
}

/// Which way a remedy lies, when no single line is one.
fn direction(grammar: &Grammar, readings @ [a, b]: &[Reading; 2]) -> String {
    let name = |part: &Part| part.rule().map(|rule| &grammar.rules[rule].name);
    let mut empty = a.apart_from(b).chain(b.apart_from(a)).filter(|part| part.span.is_empty());
    let has_middle =
        |&at: &AlternativeRef| match (grammar.alternative(at).precedence, grammar.alternative(at).body.parts()) {
            (Some(_), [_, middle @ .., last]) => [middle, std::slice::from_ref(last)]
                .iter()
                .all(|parts| parts.iter().any(|it| it.rule() == Some(at.rule))),
            _ => false,
        };
    let is_twin = |it: Parting<'_>| it.rival.is_some_and(|rival| rival.span == it.ended[0].span);
    if let Some(at) = cycle(readings) {
        format!("remove this alternative, or make it match at least one token beside `{}`", grammar.rules[at.rule].name)
    } else if let Some(at) = a.apart_from(b).chain(b.apart_from(a)).filter_map(Part::alternative).find(has_middle) {
        let (body, name) = (grammar.show(&grammar.alternative(at).body), &grammar.rules[at.rule].name);
        format!(
            "precedence ranks only the first and last operand of `{body}`: for the `{name}` between them, use a narrower rule"
        )
    } else if let Some(name) = empty.find_map(name) {
        format!(
            "`{name}` can match the empty text: make it match at least one token, and write `{name}?` where it may be missing"
        )
    } else if Parting::of(readings).is_some_and(is_twin) {
        "two alternatives match the same text: remove one, or take that text out of one".to_owned()
    } else {
        "put a token where the readings part, or let only one of the rules take that piece of the text".to_owned()
    }
}

/// Where the fix goes, or else where the readings part.
fn place(grammar: &Grammar, Ambiguity { readings, clash, .. }: &Ambiguity, fix: Option<&Fix>) -> Place {
    let [a, b] = readings;
    let at = match (fix, clash) {
        (Some(Fix::Word(rule) | Fix::Longest(rule) | Fix::Exclude(rule, _)), Some(_)) => {
            return grammar.rules[*rule].place;
        }
        (Some(Fix::Rewrite { old, .. }), _) => return old.place,
        (Some(Fix::Rank(marks)), _) => a
            .apart_from(b)
            .chain(b.apart_from(a))
            .filter_map(Part::alternative)
            .find(|at| marks.iter().any(|mark| mark.0 == *at)),
        (_, Some(clash)) => return clash.place(grammar),
        _ => Parting::of(readings).and_then(|parting| parting.ended[0].alternative()),
    };
    // Trees with the same parts differ inside an alternative that has several of them.
    let children = |index: usize| a.parts.iter().filter(|part| part.parent == Some(index)).count();
    let widest =
        || (0..a.parts.len()).max_by_key(|&index| children(index)).and_then(|index| a.parts[index].alternative());
    at.or_else(widest).map_or(grammar.place, |at| grammar.alternative(at).body.place)
}

/// The two readings, with as few names as tell them apart.
fn drawings(grammar: &Grammar, Ambiguity { text, readings: [a, b], clash, .. }: &Ambiguity) -> Option<[String; 2]> {
    let both = |draw: &dyn Fn(&Reading, Vec<&Part>) -> String| {
        let drawn = [(a, b), (b, a)].map(|(own, other)| {
            // A reading that only lacks something shows the node around it, and so does the other.
            let lacking = [(a, b), (b, a)].into_iter().find(|(own, other)| own.apart_from(other).next().is_none());
            let around = lacking.and_then(|(_, full)| {
                full.ancestors(full.apart_from(if std::ptr::eq(full, a) { b } else { a }).last()?).next()
            });
            let around = own.parts.iter().filter(|part| around.is_some_and(|around| around.is_like(part)));
            draw(own, own.apart_from(other).chain(around).collect())
        });
        (drawn[0] != drawn[1]).then_some(drawn)
    };
    let draw = |own: &Reading, named: Vec<&Part>| {
        own.draw(grammar, text, |part| named.iter().any(|it| std::ptr::eq(*it, part)))
    };
    let tokens = |own: &Reading, apart: Vec<&Part>| {
        let is_blank = |part: &Part| text[part.span.clone()].iter().all(|&unit| unit == u32::from(' '));
        let is_shown = |part: &&Part| part.alternative().is_none() && !(part.what == What::Layout && is_blank(part));
        draw(own, apart.into_iter().filter(is_shown).collect())
    };
    let innermost = |own: &Reading, apart: Vec<&Part>| {
        let wraps = |outer: &Part| {
            apart.iter().any(|it| {
                it.span == outer.span
                    && it.rule() != outer.rule()
                    && own.ancestors(it).any(|it| std::ptr::eq(it, outer))
            })
        };
        draw(own, apart.iter().copied().filter(|part| !wraps(part)).collect())
    };
    let by_alternative = |own: &Reading, apart: Vec<&Part>| {
        let at = apart.iter().find_map(|part| part.alternative());
        let by = at.map(|at| {
            format!(", by its alternative {}, `{}`", at.index + 1, grammar.show(&grammar.alternative(at).body))
        });
        draw(own, apart) + &by.unwrap_or_default()
    };
    (clash.as_ref().and_then(|_| both(&tokens)))
        .or_else(|| both(&innermost))
        .or_else(|| both(&draw))
        .or_else(|| both(&by_alternative))
}
