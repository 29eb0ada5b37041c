//! Words the error for one ambiguous text.

use super::advice::advised;
use super::ambiguity::Culprit;
use super::clash::{Clash, Side};
use super::fix::Fix;
use super::proposals::{Parting, twins};
use super::reading::{Part, Reading, What, quoted};
use super::search::Ambiguity;
use super::vetting::Loss;
use crate::diagnostic::{Diagnostic, Place, Witness};
use crate::grammar::{AlternativeRef, Grammar, RuleId};
use crate::support::Set;

/// How many alternatives of each reading are marked.
const MARKS: usize = 5;

pub(super) fn describe(grammar: &Grammar, Culprit { ambiguity, remedies, emptying }: &Culprit) -> Diagnostic {
    let Ambiguity { start, text, readings, clash } = ambiguity;
    let shown = quoted(grammar.settings.unit, text);
    let parting = Parting::of(readings);
    let ended = twins(readings).map(|both| both[0]).or(parting.as_ref().and_then(|it| it.ended[0].alternative()));
    let cycle = cycle(readings).filter(|_| remedies.is_empty());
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
        None => place(grammar, ambiguity, remedies.first().map(|remedy| &remedy.fix)),
    };
    let mut error = Diagnostic::error(place, message);
    error.witness = Some(Witness { start: *start, text: text.clone() });
    match drawings(grammar, ambiguity) {
        Some([a, b]) => error = error.note(format!("reading 1: {a}")).note(format!("reading 2: {b}")),
        None => error = error.note("the two readings have the same parts, nested differently"),
    }
    let begins = [(0, 1), (1, 0)].into_iter().filter_map(|(own, other)| {
        let start = readings[own].first_to_begin(&readings[other])?.span.start;
        let before = readings[own].leaves().filter(|leaf| leaf.what != What::Layout && leaf.span.end <= start);
        Some(before.last().map_or(0, |leaf| leaf.span.end))
    });
    let point = begins.chain(parting.map(|parting| parting.ended[0].span.end)).min();
    error = match clash.as_ref().and_then(|clash| clash.end).or(point).filter(|_| !text.is_empty()) {
        Some(0) => error.note("they part at the start"),
        Some(point) => error.note(format!("they part after {}", quoted(grammar.settings.unit, &text[..point]))),
        None => error,
    };
    let mut asked =
        readings.iter().flat_map(Reading::leaves).filter(|it| it.rule().is_some_and(|it| has_when(grammar, it)));
    if let Some(token) = asked.next() {
        let own = quoted(grammar.settings.unit, &text[token.span.clone()]);
        error = error.note(format!("this is so if a `#[when]` closure says yes to {own}"));
    }
    if let Some(Fix::Exclude(rule, wider)) = emptying {
        let (own, wider) = (&grammar.rules[*rule].name, grammar.show(wider));
        let article = if wider.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" };
        error = error.note(format!("each `{own}` is also {article} `{wider}`"));
    }
    for remedy in remedies {
        let purpose =
            remedy.kept.map_or("allow neither reading".to_owned(), |kept| format!("keep reading {}", kept + 1));
        error = advised(error, grammar, &purpose, &remedy.fix, &remedy.loss);
    }
    if remedies.iter().all(|remedy| matches!(remedy.loss, Loss::Text(_))) {
        let general = "put a token where the readings part, or let only one of the rules take that piece of the text";
        let help = direction(grammar, ambiguity).or_else(|| remedies.is_empty().then(|| general.to_owned()));
        error = help.into_iter().fold(error, Diagnostic::help);
    }
    marked(error, grammar, ambiguity)
}

fn has_when(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].attributes.when.is_some()
}

/// Marks the tokens or alternatives that compete.
fn marked(mut error: Diagnostic, grammar: &Grammar, ambiguity: &Ambiguity) -> Diagnostic {
    if let Some(clash) = &ambiguity.clash {
        error = clash.marked(error, grammar);
    }
    let (readings, parting) = (&ambiguity.readings, Parting::of(&ambiguity.readings));
    for (own, other) in [(0, 1), (1, 0)] {
        let is_shared = |at| readings[other].apart_from(&readings[own]).any(|part| part.alternative() == Some(at));
        // First where the readings begin to differ, from the root and from the left.
        let outermost = readings[own].apart_from(&readings[other]).find_map(Part::alternative);
        let ending = parting.as_ref().filter(|it| std::ptr::eq(it.reading, &readings[own]));
        let first = [twins(readings).map(|both| both[own]), outermost, ending.and_then(|it| it.ended[0].alternative())];
        let (mut rest, mut seen) = (ambiguity.own_alternatives(grammar, own), Set::default());
        rest.sort_by_key(|&at| is_shared(at));
        for at in first.into_iter().flatten().chain(rest).filter(|&at| seen.insert(at)).take(MARKS) {
            let message = match is_shared(at) {
                true => "both readings use this, for different text".to_owned(),
                false => format!("reading {} uses this", own + 1),
            };
            error = error.mark(grammar.alternative(at).body.place, message);
        }
    }
    error
}

/// An alternative by which a rule consists of itself alone.
fn cycle(readings: &[Reading; 2]) -> Option<AlternativeRef> {
    let mut parts = readings.iter().flat_map(|own| own.parts.iter().map(move |part| (own, part)));
    parts.find_map(|(own, part)| own.ancestors(part).find(|outer| outer.is_like(part))?.alternative())
}

/// Which way a remedy lies, when no single line is one.
fn direction(
    grammar: &Grammar,
    Ambiguity { readings: readings @ [a, b], clash, text, .. }: &Ambiguity,
) -> Option<String> {
    let name = |part: &Part| part.rule().map(|rule| &grammar.rules[rule].name);
    let mut empty = a.apart_from(b).chain(b.apart_from(a)).filter(|part| part.span.is_empty());
    let has_middle =
        |&at: &AlternativeRef| match (grammar.alternative(at).precedence, grammar.alternative(at).body.parts()) {
            (Some(_), [_, middle @ .., last]) => [middle, std::slice::from_ref(last)]
                .iter()
                .all(|parts| parts.iter().any(|it| it.rule() == Some(at.rule))),
            _ => false,
        };
    // A node that both readings have, under different rules.
    let passed_about =
        a.parts.iter().filter(|part| part.alternative().is_some() && !part.span.is_empty()).find_map(|own| {
            let other = b.parts.iter().find(|other| other.is_same(own))?;
            let owners = [name(a.ancestors(own).next()?)?, name(b.ancestors(other).next()?)?];
            (owners[0] != owners[1]).then_some((own, owners))
        });
    Some(if let Some(Clash { shorter: Side::Layout(_), .. } | Clash { longer: Side::Layout(_), .. }) = clash {
        "change the layout or the token, so that neither can begin with the other".to_owned()
    } else if clash.is_some() {
        return None;
    } else if let Some(at) = cycle(readings) {
        format!("remove this alternative, or make it match at least one token beside `{}`", grammar.rules[at.rule].name)
    } else if let Some(at) = a.apart_from(b).chain(b.apart_from(a)).filter_map(Part::alternative).find(has_middle) {
        let (body, name) = (grammar.show(&grammar.alternative(at).body), &grammar.rules[at.rule].name);
        format!(
            "precedence ranks only the first and last operand of `{body}`: for the `{name}` between them, use a narrower rule"
        )
    } else if a
        .apart_from(b)
        .any(|own| !own.span.is_empty() && b.apart_from(a).any(|it| it.is_like(own) && !it.is_same(own)))
    {
        "two alternatives match the same text: remove one, or take that text out of one".to_owned()
    } else if let Some(name) = empty.find_map(name) {
        format!(
            "`{name}` can match the empty text: make it match at least one token, and write `{name}?` where it may be missing"
        )
    } else {
        let (part, [first, second]) = passed_about?;
        let (own, shown) = (name(part)?, quoted(grammar.settings.unit, &text[part.span.clone()]));
        format!("the `{own}` {shown} can belong to `{first}` or to `{second}`, and one of them must give it up")
    })
}

/// Where the fix goes, or else where the readings part.
fn place(grammar: &Grammar, Ambiguity { readings, clash, .. }: &Ambiguity, fix: Option<&Fix>) -> Place {
    let [a, b] = readings;
    let at = match (fix, clash) {
        (Some(Fix::Word(rule) | Fix::Longest(rule) | Fix::Exclude(rule, _)), Some(_)) => {
            return grammar.rules[*rule].place;
        }
        (Some(Fix::Rewrite { old, .. }), _) => return old.place,
        (Some(Fix::Prefer(at) | Fix::Look(at, ..) | Fix::Insist(at, _)), None) => Some(*at),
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
