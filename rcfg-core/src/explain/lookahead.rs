//! Reports the conflicts in which no ambiguity was found: the parser would have to look further ahead.

use super::advice::advised;
use super::fix::Fix;
use super::reading::{Part, Reading, What, escaped, quoted};
use super::refusal::Explainer;
use super::sites::{Approach, Question, Site};
use super::vetting::Loss;
use crate::diagnostic::Diagnostic;
use crate::flat::{Flat, ItemId, ProductionId, Provenance};
use crate::grammar::{AlternativeRef, Inlining, Method, RuleId};
use crate::limits;
use crate::strategy::{Failure, Obstacle};
use crate::tokens::{Letter, Lexeme};

/// How many texts are tried to find one for each side.
const TEXTS: usize = 32;
/// A piece that can stand this often between a decision and its answer is taken to repeat without end.
const REPEATS: usize = 3 * limits::LOOKAHEAD as usize;

/// A text in which the alternative ends at the point, and one in which it does not.
struct Pair {
    at: AlternativeRef,
    start: usize,
    point: usize,
    texts: [Vec<Letter>; 2],
    readings: [Reading; 2],
}

impl Pair {
    /// The node that ends in the first text, or the innermost rule that the second has there instead.
    fn deciding(&self, side: usize) -> Option<&Part> {
        let ended = ending(&self.readings[0], self.at, self.point)?;
        let is_rival = |part: &&Part| {
            let is_there = part.span.start <= ended.span.end && ended.span.end <= part.span.end;
            is_there && part.rule().is_some() && self.readings[0].parts.iter().all(|known| !known.is_same(part))
        };
        if side == 0 { Some(ended) } else { self.readings[1].parts.iter().rfind(is_rival) }
    }
}

fn alternative(flat: &Flat, production: ProductionId) -> Option<AlternativeRef> {
    match flat.form_of(production).origin {
        Provenance::Alternative(at) | Provenance::Hidden(at) => Some(at),
        _ => None,
    }
}

/// The node of `at` that has only layout between its end and `point`.
fn ending(reading: &Reading, at: AlternativeRef, point: usize) -> Option<&Part> {
    let gap =
        reading.leaves().find(|leaf| leaf.what == What::Layout && leaf.span.start <= point && point <= leaf.span.end);
    let ends = gap.map_or(point..=point, |gap| gap.span.start..=gap.span.end);
    reading.parts.iter().rfind(|part| part.alternative() == Some(at) && ends.contains(&part.span.end))
}

impl Explainer<'_> {
    pub(super) fn undecided(&mut self, site: &Site, production: ProductionId, rivals: &[ItemId]) -> Diagnostic {
        let (grammar, language) = (self.grammar, self.samples.language);
        let (flat, unit) = (language.flat, grammar.settings.unit);
        let (own, at) = (&flat.nonterminals[flat.productions[production].left].name, alternative(flat, production));
        if matches!(&site.question, Question::Ends { ahead, .. } if ahead[0].contains(language.terminals.aspects.bare(Lexeme::STOP)))
        {
            let message =
                format!("the parser cannot tell whether `{own}` ends here, inside a recursive piece of layout");
            let error = Diagnostic::error(flat.form_of(production).place, message);
            return error.help("end the piece with a closing token that nothing of it can follow, such as `\"*/\"`");
        }
        let approach = self.samples.approach(self.graph, site, usize::MAX);
        let pair = approach.as_ref().zip(at).and_then(|(approach, at)| self.pair(approach, at));
        let repeated = pair.as_ref().and_then(|pair| self.repeated(pair));

        let after = approach.as_ref().map_or(String::new(), |approach| {
            match escaped(unit, &language.units(&approach.text[..approach.point])).trim_end() {
                "" => "at the start, ".to_owned(),
                before => format!("after `{before}`, "),
            }
        });
        let need = match (&repeated, grammar.settings.method) {
            (Some(_), _) => "unbounded lookahead".to_owned(),
            (None, Some(method)) => format!("more lookahead than `method = {}` has", method.name()),
            (None, None) => "more lookahead than the parser has".to_owned(),
        };
        // With no rival, the alternative competes with itself, begun at another place.
        let is_own_rival = rivals.is_empty() && grammar.settings.method != Some(Method::Lr0);
        let question = if is_own_rival { format!("where `{own}` began") } else { format!("whether `{own}` ends here") };
        let need = if self.is_unproved { String::new() } else { format!("the grammar needs {need}: ") };
        let message = format!("{need}{after}the parser cannot tell {question}");
        let mut error = Diagnostic::error(flat.form_of(production).place, message);
        if let Some(pair) = &pair {
            for (side, verdict) in ["it does", "it does not"].into_iter().enumerate() {
                let (reading, text) = (&pair.readings[side], language.units(&pair.texts[side]));
                let part = pair.deciding(side);
                let outer = part.and_then(|part| reading.ancestors(part).find(|outer| outer.span != part.span));
                let is_named = |it: &Part| [part, outer].into_iter().flatten().any(|part| std::ptr::eq(it, part));
                error = error.note(format!(
                    "in {} {verdict}: {}",
                    quoted(unit, &text),
                    reading.draw(grammar, &text, is_named)
                ));
            }
        } else if let Some(approach) = approach.as_ref().filter(|approach| approach.point < approach.text.len()) {
            let next = quoted(unit, &language.units(&approach.text[approach.point..]));
            error = error.note(format!("the text goes on with {next}"));
        }
        if let Some(piece) = &repeated {
            let piece = escaped(unit, &language.units(piece));
            error = error.note(format!("`{}` can be repeated any number of times before the two differ", piece.trim()));
        }

        let located = |at: AlternativeRef| (at.rule, grammar.alternative(at).body.place);
        let rival = match pair.as_ref().and_then(|pair| pair.deciding(1)) {
            Some(part) => part.alternative().map(located).or(part.rule().map(|rule| (rule, grammar.rules[rule].place))),
            None => rivals.iter().find_map(|&item| alternative(flat, flat.items[item].production)).map(located),
        };
        error = error.mark(flat.form_of(production).place, format!("`{own}` can end here"));
        if let Some((rule, place)) = rival {
            error = error.mark(place, format!("`{}` can apply there too", grammar.rules[rule].name));
        }
        if self.is_unproved {
            return error;
        }
        let mut rules = Vec::from_iter(at.map(|at| at.rule).into_iter().chain(rival.map(|rival| rival.0)));
        rules.dedup();
        match self.wider(production, rules, repeated.is_some()) {
            Some((fix, loss)) => advised(error, grammar, "put off the decision", &fix, &loss),
            None if is_own_rival => error.help(format!("begin `{own}` with a token that cannot stand just before it")),
            None => error.help("let the alternatives that differ only later begin with the same rules"),
        }
    }

    fn pair(&self, approach: &Approach, at: AlternativeRef) -> Option<Pair> {
        let mut found = [None, None];
        for (text, mut readings) in self.samples.completed(approach.start, &approach.text).take(TEXTS) {
            let reading = readings.pop()?;
            found[usize::from(ending(&reading, at, approach.point).is_none())].get_or_insert((text, reading));
            if let [Some(a), Some(b)] = found {
                return Some(Pair {
                    at,
                    start: approach.start,
                    point: approach.point,
                    texts: [a.0, b.0],
                    readings: [a.1, b.1],
                });
            }
        }
        None
    }

    /// Some tokens after the point that both texts have, and can have many times over with the same outcome.
    fn repeated(&self, &Pair { at, start, point, ref texts, ref readings }: &Pair) -> Option<Vec<Letter>> {
        let shared = texts[0].iter().zip(&texts[1]).take_while(|(a, b)| a == b).count();
        let starts = readings[0].leaves().filter(|leaf| leaf.what != What::Layout).map(|leaf| leaf.span.start);
        let cuts: Vec<usize> = starts.chain([shared]).filter(|cut| (point..=shared).contains(cut)).collect();
        let pieces =
            cuts.iter().flat_map(|&end| cuts.iter().filter(move |&&start| start < end).map(move |&start| start..end));
        let holds = |piece: &std::ops::Range<usize>, side: usize| {
            let text = &texts[side];
            let longer = [&text[..piece.start], &text[piece.clone()].repeat(REPEATS), &text[piece.end..]].concat();
            let tokens = |reading: &Reading| reading.leaves().count();
            self.samples.language.readings(start, &longer).first().is_some_and(|reading| {
                ending(reading, at, point).is_some() == (side == 0) && tokens(reading) >= REPEATS
            })
        };
        pieces.into_iter().find(|piece| holds(piece, 0) && holds(piece, 1)).map(|piece| texts[0][piece].to_vec())
    }

    /// A change to the construction after which `production` has no conflict.
    fn wider(&mut self, production: ProductionId, mut rules: Vec<RuleId>, is_unbounded: bool) -> Option<(Fix, Loss)> {
        let (settings, place) = (&self.grammar.settings, self.samples.language.flat.form_of(production).place);
        let mut fixes = Vec::from_iter(settings.method.map(|_| Fix::DefaultMethod));
        rules.retain(|&rule| {
            !self.facts.is_recursive(rule) && self.grammar.rules[rule].attributes.inlining != Inlining::Always
        });
        fixes.extend((1..=rules.len()).map(|count| Fix::Inline(rules[..count].to_vec())));
        if !is_unbounded && !matches!(settings.method, Some(Method::Lr0 | Method::Nslr | Method::Nlalr)) {
            let now =
                settings.lookahead.unwrap_or(if settings.method.is_some() { 1 } else { limits::DEFAULT_LOOKAHEAD });
            let worth_trying = |&tokens: &u8| tokens == now + 1 || tokens == limits::LOOKAHEAD;
            fixes.extend((now + 1..=limits::LOOKAHEAD).filter(worth_trying).map(Fix::Lookahead));
        }
        let rivals: Vec<_> =
            rules.iter().flat_map(|&rule| &self.grammar.rules[rule].alternatives).map(|it| it.body.place).collect();
        let known: Vec<_> =
            self.places.iter().filter(|known| **known != place && !rivals.contains(known)).copied().collect();
        self.first_that_works(fixes, None, |failure| match failure {
            Failure::Refused(lowered, Obstacle::Conflicts(built)) => {
                super::sites::of_conflicts(lowered, built).iter().all(|site| match site.question {
                    Question::Ends { production, .. } => known.contains(&lowered.flat.form_of(production).place),
                    _ => false,
                })
            }
            _ => false,
        })
    }
}
