//! Reports ambiguous texts, one for each cause.
//!
//! Each fix that is found stays in a copy of the grammar. The texts that it settles too have the same cause,
//! and are dropped; and building the copy brings out the causes that the first failure hid.

use super::clash::{Clash, Side};
use super::fix::Fix;
use super::language::Language;
use super::proposals::{Parting, Proposer};
use super::reading::{Part, Reading, quoted};
use super::search::{Ambiguity, Effort};
use super::trial::Trials;
use crate::diagnostic::{Diagnostic, Place, Witness};
use crate::flat::Plan;
use crate::grammar::{Facts, Grammar};
use crate::limits;
use crate::strategy::Strategy;

/// `written` is the grammar's language before any fix, .
pub(super) fn report(grammar: &Grammar, written: &Language<'_>, mut found: Vec<Ambiguity>) -> Vec<Diagnostic> {
    let (mut grammar, mut trials, mut errors) = (grammar.clone(), Trials::new(), Vec::<Diagnostic>::new());
    let mut is_changed = false;
    while !found.is_empty() && errors.iter().filter(|error| error.witness.is_some()).count() < limits::CONFLICTS {
        let ambiguity = found.remove(0);
        let fixes = Proposer { grammar: &grammar, facts: &Facts::of(&grammar) }.for_ambiguity(&ambiguity);
        let tried =
            fixes.iter().find_map(|fix| Some((fix, trials.run(&grammar, fix, |it| settle(it, &ambiguity, &found))?)));
        let own = describe(&grammar, &ambiguity, tried.as_ref().map(|(fix, (_, (kept, _)))| (*fix, *kept)));
        // With no fix there is no telling causes apart, so a place that has its error gets no more.
        if tried.is_some() || own.iter().all(|new| errors.iter().all(|known| known.place != new.place)) {
            let is_new =
                |new: &Diagnostic| new.witness.is_some() || errors.iter().all(|known| known.place != new.place);
            errors.extend(own.into_iter().filter(is_new).collect::<Vec<_>>());
        }
        if let Some((_, (changed, (_, left)))) = tried {
            (grammar, found, is_changed) = (changed, left, true);
        }
        if found.is_empty() && std::mem::take(&mut is_changed) {
            found = remaining(&grammar).unwrap_or_default();
            found.retain(|it| written.readings(it.start, &written.letters(&it.text)).len() == 2);
        }
    }
    errors
}

/// If the text has one tree left: which reading that is, and the other texts that still have two.
fn settle(strategy: &mut Strategy<'_>, ambiguity: &Ambiguity, others: &[Ambiguity]) -> Option<(usize, Vec<Ambiguity>)> {
    let lowered = strategy.lower(&Plan::default()).ok()?;
    let language = Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
    let [left] = language.readings(ambiguity.start, &language.letters(&ambiguity.text)).try_into().ok()?;
    if language.is_exhausted() {
        return None;
    }
    let [a, b] = &ambiguity.readings;
    let missing = |own: &Reading, other| {
        let is_kept = |part: &&Part| left.parts.iter().any(|kept| kept.is_same(part));
        let (kept, lost): (Vec<_>, Vec<_>) = own.apart_from(other).partition(is_kept);
        (
            lost.iter().filter(|part| left.parts.iter().all(|kept| kept.span != part.span)).count(),
            lost.len(),
            usize::MAX - kept.len(),
        )
    };
    let again = |other: &Ambiguity| {
        let text = language.letters(&other.text);
        Ambiguity::of(&language, other.start, &text, language.readings(other.start, &text))
    };
    Some((usize::from(missing(a, b) > missing(b, a)), others.iter().filter_map(again).collect()))
}

fn remaining(grammar: &Grammar) -> Option<Vec<Ambiguity>> {
    let facts = Facts::of(grammar);
    let mut strategy = Strategy::new(grammar, &facts).ok()?;
    Some(super::probe(&mut strategy).err()?.ambiguities(&strategy, Effort::Quick))
}

/// The error, and a second one if the other reading comes from another rule.
fn describe(grammar: &Grammar, ambiguity: &Ambiguity, fix: Option<(&Fix, usize)>) -> Vec<Diagnostic> {
    let Ambiguity { start, text, readings, clash } = ambiguity;
    let shown = quoted(grammar.settings.unit, text);
    let parting = Parting::of(readings);
    let ended = parting.as_ref().and_then(|parting| parting.ended[0].alternative());
    let cause = match (clash, ended) {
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
    let mut error = Diagnostic::error(place(grammar, ambiguity, fix.map(|fix| fix.0)), message);
    error.witness = Some(Witness { start: *start, text: text.clone() });
    match drawings(grammar, ambiguity) {
        Some([a, b]) => error = error.note(format!("reading 1: {a}")).note(format!("reading 2: {b}")),
        None => error = error.note("the two readings have the same parts, nested differently"),
    }
    let help = match (fix, clash) {
        (Some((fix, kept)), _) => format!("to keep reading {}, {}", kept + 1, fix.advice(grammar)),
        (None, Some(Clash { shorter: Side::Layout(_), .. } | Clash { longer: Side::Layout(_), .. })) => {
            "change the layout or the token, so that no text is both".to_owned()
        }
        (None, _) => direction(grammar, readings),
    };
    let mut errors = vec![error.help(help)];
    if let (None, Some(Parting { reading, rival: Some(rival), .. }), Some(at)) = (clash, parting, ended)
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

/// Which way a remedy lies, when no single line is one.
fn direction(grammar: &Grammar, [a, b]: &[Reading; 2]) -> String {
    let apart = || a.apart_from(b).map(|part| (a, part)).chain(b.apart_from(a).map(|part| (b, part)));
    let name = |part: &Part| part.rule().map(|rule| &grammar.rules[rule].name);
    let is_cycle = |&(own, part): &(&Reading, &Part)| own.ancestors(part).any(|outer| outer.is_like(part));
    let cycle = [a, b].into_iter().flat_map(|own| own.parts.iter().map(move |part| (own, part))).find(is_cycle);
    if let Some(name) = cycle.and_then(|(_, part)| name(part)) {
        format!("`{name}` can consist of itself alone, in a cycle: make each use of it inside itself come with a token")
    } else if let Some(name) = apart().filter(|(_, part)| part.span.is_empty()).find_map(|(_, part)| name(part)) {
        format!(
            "`{name}` can match the empty text: make it match at least one token, and write `{name}?` where it may be missing"
        )
    } else {
        "change the rules so that only one of the readings is left".to_owned()
    }
}

/// Where the fix goes, or else where the readings part.
fn place(grammar: &Grammar, Ambiguity { readings, clash, .. }: &Ambiguity, fix: Option<&Fix>) -> Place {
    let [a, b] = readings;
    let at = match (fix, clash) {
        (Some(Fix::Word(rule) | Fix::Longest(rule) | Fix::Exclude(rule, _)), Some(_)) => {
            return grammar.rules[*rule].place;
        }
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
        let is_shown = |part: &&Part| {
            part.alternative().is_none() && !(part.what == super::reading::What::Layout && is_blank(part))
        };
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
