//! Reports the conflicts in which no ambiguity was found: the parser would have to look further ahead.

use super::fix::Fix;
use super::reading::{Part, Reading, What, escaped, quoted};
use super::refusal::Explainer;
use super::sites::{Approach, Question, Site};
use crate::diagnostic::Diagnostic;
use crate::flat::{Flat, ItemId, Origin, ProductionId};
use crate::grammar::{AlternativeRef, Inlining, Method, RuleId};
use crate::limits;
use crate::strategy::{Failure, Obstacle};
use crate::tokens::Letter;

/// How many texts are tried to find one for each side.
const TEXTS: usize = 32;
/// A piece that can stand this often between a decision and its answer is taken to repeat without end.
const REPEATS: usize = 3 * limits::LOOKAHEAD as usize;

/// A text in which the alternative ends at the point, and one in which it does not.
struct Pair {
    texts: [Vec<Letter>; 2],
    readings: [Reading; 2],
}

fn alternative(flat: &Flat, production: ProductionId) -> Option<AlternativeRef> {
    match flat.form_of(production).origin {
        Origin::Alternative(at) | Origin::Hidden(at) => Some(at),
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
    pub(super) fn undecided(&mut self, site: &Site, production: ProductionId, rivals: &[ItemId]) -> Vec<Diagnostic> {
        let (grammar, language) = (self.grammar, self.samples.language);
        let (flat, unit) = (language.flat, grammar.settings.unit);
        let name =
            |production: ProductionId| flat.nonterminals[flat.productions[production].left].name.trim_end_matches('\'');
        let (own, at) = (name(production), alternative(flat, production));
        let approach = self.samples.approach(self.graph, site);
        let pair = approach.as_ref().zip(at).and_then(|(approach, at)| self.pair(approach, at));
        let repeated = approach
            .as_ref()
            .zip(at)
            .zip(pair.as_ref())
            .and_then(|((approach, at), pair)| self.repeated(approach, at, pair));

        let after = approach.as_ref().map_or(String::new(), |approach| {
            let before = escaped(unit, &language.units(&approach.text[..approach.point]));
            if before.trim().is_empty() {
                "at the start, ".to_owned()
            } else {
                format!("after `{}`, ", before.trim_end())
            }
        });
        let need = if repeated.is_some() { "unbounded lookahead" } else { "more lookahead than the parser has" };
        let message = format!("the grammar needs {need}: {after}it cannot tell whether `{own}` ends here");
        let mut error = Diagnostic::error(flat.form_of(production).place, message);
        let mut rival = rivals.iter().map(|&item| flat.items[item].production).find(|&other| name(other) != own);
        if let (Some(Pair { texts, readings }), Some(approach), Some(at)) = (&pair, &approach, at) {
            let ended = ending(&readings[0], at, approach.point);
            let is_around = |part: &&Part| {
                part.alternative().is_some() && part.span.start <= approach.point && approach.point <= part.span.end + 1
            };
            let is_new = |part: &&Part| readings[0].parts.iter().all(|known| !known.is_same(part));
            let other = readings[1].parts.iter().filter(is_around).rfind(is_new);
            for (index, (part, verdict)) in [(ended, "it does"), (other, "it does not")].into_iter().enumerate() {
                let (reading, text) = (&readings[index], language.units(&texts[index]));
                let outer = part.and_then(|part| reading.ancestors(part).find(|outer| outer.span != part.span));
                let is_named = |it: &Part| [part, outer].into_iter().flatten().any(|part| std::ptr::eq(it, part));
                error = error.note(format!(
                    "in {} {verdict}: {}",
                    quoted(unit, &text),
                    reading.draw(grammar, &text, is_named)
                ));
            }
            let other = other.and_then(Part::alternative);
            rival = rivals
                .iter()
                .map(|&item| flat.items[item].production)
                .find(|&it| alternative(flat, it) == other)
                .or(rival);
        } else if let Some(approach) = approach.as_ref().filter(|approach| approach.point < approach.text.len()) {
            let next = quoted(unit, &language.units(&approach.text[approach.point..]));
            error = error.note(format!("{next} can come next either way"));
        }
        if let Some(piece) = &repeated {
            let piece = escaped(unit, &language.units(piece));
            error = error.note(format!("`{}` can be repeated any number of times before the two differ", piece.trim()));
        }

        let rival = rival.filter(|&rival| name(rival) != own && alternative(flat, rival).is_some());
        let rules =
            [Some(production), rival].into_iter().flatten().filter_map(|it| alternative(flat, it)).map(|at| at.rule);
        let help = match self.wider(production, rules.collect(), repeated.is_some()) {
            Some(fix) => fix.advice(grammar),
            None => self.rewrite(at, rival.map(|rival| (name(rival), alternative(flat, rival))), own),
        };
        let second = rival.map(|rival| {
            let message =
                format!("this alternative of `{}` competes with `{own}`: {after}it can apply too", name(rival));
            Diagnostic::error(flat.form_of(rival).place, message)
        });
        [error.help(help)].into_iter().chain(second).collect()
    }

    fn pair(&self, approach: &Approach, at: AlternativeRef) -> Option<Pair> {
        let mut found = [None, None];
        for (text, mut readings) in self.samples.completed(approach.start, &approach.text).take(TEXTS) {
            let reading = readings.pop()?;
            found[usize::from(ending(&reading, at, approach.point).is_none())].get_or_insert((text, reading));
            if let [Some(a), Some(b)] = found {
                return Some(Pair { texts: [a.0, b.0], readings: [a.1, b.1] });
            }
        }
        None
    }

    /// Some tokens after the point that both texts have, and can have many times over with the same outcome.
    fn repeated(
        &self,
        approach: &Approach,
        at: AlternativeRef,
        Pair { texts, readings }: &Pair,
    ) -> Option<Vec<Letter>> {
        let shared = texts[0].iter().zip(&texts[1]).take_while(|(a, b)| a == b).count();
        let starts = readings[0].leaves().filter(|leaf| leaf.what != What::Layout).map(|leaf| leaf.span.start);
        let cuts: Vec<usize> = starts.chain([shared]).filter(|cut| (approach.point..=shared).contains(cut)).collect();
        let pieces =
            cuts.iter().flat_map(|&end| cuts.iter().filter(move |&&start| start < end).map(move |&start| start..end));
        let holds = |piece: &std::ops::Range<usize>, side: usize| {
            let text = &texts[side];
            let longer = [&text[..piece.start], &text[piece.clone()].repeat(REPEATS), &text[piece.end..]].concat();
            let tokens = |reading: &Reading| reading.leaves().count();
            self.samples.language.readings(approach.start, &longer).first().is_some_and(|reading| {
                ending(reading, at, approach.point).is_some() == (side == 0) && tokens(reading) >= REPEATS
            })
        };
        pieces.into_iter().find(|piece| holds(piece, 0) && holds(piece, 1)).map(|piece| texts[0][piece].to_vec())
    }

    /// A change that leaves the language as it is, and after which `production` has no conflict.
    fn wider(&mut self, production: ProductionId, mut rules: Vec<RuleId>, is_unbounded: bool) -> Option<Fix> {
        let (settings, place) = (&self.grammar.settings, self.samples.language.flat.form_of(production).place);
        let mut fixes = Vec::from_iter(settings.method.map(|_| Fix::DefaultMethod));
        rules.retain(|&rule| {
            !self.facts.is_recursive(rule) && self.grammar.rules[rule].attributes.inlining != Inlining::Always
        });
        fixes.extend((1..=rules.len()).map(|count| Fix::Inline(rules[..count].to_vec())));
        if !is_unbounded && !matches!(settings.method, Some(Method::Lr0 | Method::Nslr | Method::Nlalr)) {
            let now =
                settings.lookahead.unwrap_or(if settings.method.is_some() { 1 } else { limits::DEFAULT_LOOKAHEAD });
            fixes.extend((now + 1..=limits::LOOKAHEAD).map(Fix::Lookahead));
        }
        let rivals: Vec<_> =
            rules.iter().flat_map(|&rule| &self.grammar.rules[rule].alternatives).map(|it| it.body.place).collect();
        let known: Vec<_> =
            self.places.iter().filter(|known| **known != place && !rivals.contains(known)).copied().collect();
        self.first_that_works(fixes, |failure| match failure {
            Failure::Refused(lowered, Obstacle::Conflicts(built)) => {
                super::sites::of_conflicts(&lowered.flat, built).iter().all(|site| match site.question {
                    Question::Ends { production, .. } => known.contains(&lowered.flat.form_of(production).place),
                    _ => false,
                })
            }
            _ => false,
        })
    }

    /// The usual way out: let both sides share their rules, and tell them apart afterwards.
    fn rewrite(&self, at: Option<AlternativeRef>, rival: Option<(&str, Option<AlternativeRef>)>, own: &str) -> String {
        let (Some(at), Some((other, Some(rival)))) = (at, rival) else {
            return format!(
                "write the right part of `{own}` out where it is used, or let the alternatives around it begin with the same rules"
            );
        };
        let size =
            |at: AlternativeRef| self.facts.below[at.rule].len() + self.grammar.rules[at.rule].alternatives.len();
        let (wide, narrow) = if size(at) >= size(rival) { (own, other) } else { (other, own) };
        format!(
            "read both with one rule: write `{wide}` in place of `{narrow}`, add to `{wide}` what only `{narrow}` allows, \
             and let an action with `=>?` reject or convert it once the rest is known"
        )
    }
}
