//! Reports a refusal for which no ambiguous text was found.

use super::clash::Clash;
use super::fix::Fix;
use super::language::Language;
use super::reading::quoted;
use super::samples::Samples;
use super::search::sites_of;
use super::sites::{self, Question, Site};
use super::vetting::{Loss, Purpose, Vetter};
use crate::automaton::{Graph, Unenforced};
use crate::diagnostic::{Diagnostic, Place, Remark};
use crate::flat::{Doubt, Flat, ItemId};
use crate::grammar::{Facts, Grammar};
use crate::limits;
use crate::proof::Alarm;
use crate::strategy::{Failure, Lowered, Obstacle, Strategy, max_work};
use crate::support::Set;

const DOUBLING: &str = "a repetition followed by a long count of the same elements doubles the states with each; check such lengths in an action";

pub(super) struct Explainer<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) facts: &'a Facts,
    pub(super) samples: &'a Samples<'a>,
    pub(super) graph: &'a Graph,
    /// The alternatives that have a conflict.
    pub(super) places: Vec<Place>,
    /// The pairs of tokens whose overlap has been reported.
    pub(super) told: Set<[String; 2]>,
    /// Whether the only obstacle is that the proof has not ended well.
    pub(super) is_unproved: bool,
    vetter: Vetter<'a>,
    /// The steps that the constructions of all trials may still take.
    work: usize,
    /// Whether one of the fixes suggested so far is all that the grammar needs.
    is_mended: bool,
}

pub(super) fn report(strategy: &mut Strategy<'_>, lowered: &Lowered, obstacle: &Obstacle) -> Vec<Diagnostic> {
    let flat = &lowered.flat;
    match *obstacle {
        Obstacle::Unenforced(Unenforced { item, .. }) => {
            let error = at_item(flat, item, "has a restriction that the parser cannot carry out exactly");
            return vec![error.help(
                "restrict its first or last token instead, or remove `method` from `#[rcfg(...)]` if it is set",
            )];
        }
        Obstacle::TooLarge(item) => {
            let error = at_item(flat, item, "makes the parser too large")
                .note(format!("a parser may have {} states", limits::PARSER_STATES));
            return vec![error.help(DOUBLING)];
        }
        Obstacle::OutOfWork(item) => {
            let error = at_item(flat, item, "makes the parser too large to build within `max_work`");
            return vec![out_of_work(strategy.reader.grammar, error).help(DOUBLING)];
        }
        Obstacle::Unproved(ref unproved)
            if unproved.alarm.is_none() && !unproved.overlaps.iter().any(|it| it.is_open_ended(flat)) =>
        {
            let message = "the proof that the grammar is unambiguous did not end within `max_work`";
            return vec![out_of_work(
                strategy.reader.grammar,
                Diagnostic::error(strategy.reader.grammar.place, message),
            )];
        }
        Obstacle::Unproved(_) | Obstacle::Conflicts(_) | Obstacle::Overlaps(..) | Obstacle::Doubts(_) => {}
    }
    let language = Language::new(lowered, &strategy.reader.automata.alphabet, 0);
    let samples = Samples::new(&language);
    let (vetter, (graph, mut sites)) = (Vetter::new(strategy, &samples), sites_of(lowered, obstacle));
    if let Obstacle::Unproved(unproved) = obstacle {
        // The other conflicts may well be harmless.
        sites.truncate(sites::of_alarm(lowered, unproved).len().max(1));
    }
    let place = |site: &Site| match site.question {
        Question::Ends { production, .. } => Some(flat.form_of(production).place),
        Question::Began(item) => Some(flat.form_of(flat.items[item].production).place),
        Question::Splits(ref overlap) => {
            Clash::of_overlap(&samples, overlap).map(|it| it.place(strategy.reader.grammar))
        }
        Question::Way(_) => None,
    };
    let mut explainer = Explainer {
        grammar: strategy.reader.grammar,
        facts: strategy.reader.facts,
        samples: &samples,
        graph: &graph,
        places: sites.iter().filter_map(place).collect(),
        told: Set::default(),
        is_unproved: matches!(obstacle, Obstacle::Unproved(_)),
        vetter,
        work: limits::FIX_WORK,
        is_mended: false,
    };
    let mut errors: Vec<Diagnostic> = Vec::new();
    for site in &sites {
        if explainer.is_mended || errors.len() >= if explainer.is_unproved { 1 } else { limits::ERRORS } {
            break;
        } else if errors.iter().any(|known| Some(known.place) == place(site)) {
            continue;
        }
        language.allow(limits::FULL_SEARCH / limits::CONFLICTS);
        let own = match &site.question {
            Question::Ends { production, rivals, .. } => Some(explainer.undecided(site, *production, rivals)),
            Question::Splits(overlap) => explainer.overlap(site, overlap),
            Question::Began(item) => Some(explainer.many_beginnings(site, *item)),
            Question::Way(doubt) => Some(explainer.doubt(site, doubt)),
        };
        let is_told = |new: &Diagnostic| {
            errors.iter().any(|known| known.place == new.place || known.marks.iter().any(|it| it.place == new.place))
        };
        errors.extend(own.filter(|new| !is_told(new)));
    }
    if let Obstacle::Unproved(unproved) = obstacle {
        errors = errors.into_iter().map(|error| explainer.unproved(error, unproved.alarm.as_ref())).collect();
    }
    if errors.is_empty() {
        let message = "the grammar needs more lookahead than the parser has, to find where a piece of layout ends";
        let place = explainer.grammar.pieces().last().map_or(explainer.grammar.place, |piece| piece.place);
        errors.push(Diagnostic::error(place, message).help("end each recursive piece with a closing token"));
    }
    errors
}

fn out_of_work(grammar: &Grammar, error: Diagnostic) -> Diagnostic {
    let steps = max_work(grammar);
    error.help(format!(
        "it may take {steps} steps; to allow more, set `#[rcfg(max_work = {})]`",
        steps.saturating_mul(10)
    ))
}

fn at_item(flat: &Flat, item: ItemId, predicate: &str) -> Diagnostic {
    let name = flat.nonterminals[flat.left_of(item)].name.trim_end_matches('\'');
    Diagnostic::error(
        flat.form_of(flat.items[item].production).place,
        format!("this alternative of `{name}` {predicate}"),
    )
}

impl Explainer<'_> {
    /// Says of `error` that it is only a doubt.
    fn unproved(&self, mut error: Diagnostic, alarm: Option<&Alarm>) -> Diagnostic {
        let language = self.samples.language;
        language.allow(limits::FULL_SEARCH / limits::CONFLICTS);
        error.message.insert_str(0, "the grammar is neither proved unambiguous nor shown ambiguous: ");
        let note = match alarm.map(|alarm| self.samples.beginnings(alarm).next()) {
            None => format!("the proof did not end within `max_work`, which is {} steps", max_work(self.grammar)),
            Some(None) => "the proof could not tell these two readings apart".to_owned(),
            Some(Some(text)) => format!(
                "the proof could not tell these two readings apart in a text that begins with {}",
                quoted(self.grammar.settings.unit, &language.units(&text))
            ),
        };
        let notes = error.remarks.iter().take_while(|remark| matches!(remark, Remark::Note(_))).count();
        error.remarks.insert(notes, Remark::Note(note));
        error
            .help("if no text has two trees, set `#[rcfg(ambiguity = run_time)]`: the parser then reports any that has")
    }

    /// The first of `fixes` with which the grammar builds, or fails only in a way that `is_progress`. One that loses
    /// no text goes before the others.
    pub(super) fn first_that_works(
        &mut self,
        fixes: Vec<Fix>,
        clash: Option<&Clash>,
        is_progress: impl Fn(&Failure) -> bool,
    ) -> Option<(Fix, Loss)> {
        let mut lossy = None;
        for fix in fixes {
            let judge = |strategy: &mut Strategy<'_>, _: &Language<'_>| {
                strategy.budget = Some(self.work).filter(|&work| work > 0)?;
                let outcome = match strategy.as_written() {
                    Err(Failure::Refused(_, Obstacle::Conflicts(_) | Obstacle::Unenforced(_))) => {
                        strategy.first().err()
                    }
                    outcome => outcome.err(),
                };
                self.work = self.work.saturating_sub(strategy.work);
                outcome.as_ref().is_none_or(&is_progress).then_some(outcome.is_none())
            };
            let Ok(vetted) = self.vetter.run(&fix, Purpose { clash, ..Purpose::default() }, judge) else { continue };
            self.is_mended |= vetted.verdict;
            match vetted.loss {
                Loss::Text(_) => _ = lossy.get_or_insert((fix, vetted.loss)),
                loss => return Some((fix, loss)),
            }
        }
        lossy
    }

    fn doubt(&self, site: &Site, doubt: &Doubt) -> Diagnostic {
        let (language, flat) = (self.samples.language, self.samples.language.flat);
        let (item, predicate, help) = match *doubt {
            Doubt::Cycle(production) => (
                flat.productions[production].start,
                "can consist of its own rule alone",
                "make it match at least one token beside that rule, or remove it",
            ),
            Doubt::EmptyLoop(item) => (
                item,
                "repeats something that can match the empty text",
                "let the repeated part match at least one token",
            ),
            Doubt::TwoWays(item, _) => (
                item,
                "can give two different values for one text: two of its elements can take the same part of it",
                "put a token between them, or join them into one",
            ),
        };
        let approach = self.samples.approach(self.graph, site, 1).filter(|approach| !approach.text.is_empty());
        let example = approach.map(|it| {
            format!(
                "it shows in a text that begins with {}",
                quoted(self.grammar.settings.unit, &language.units(&it.text))
            )
        });
        example.into_iter().fold(at_item(flat, item, predicate), Diagnostic::note).help(help)
    }

    fn many_beginnings(&self, site: &Site, item: ItemId) -> Diagnostic {
        let (language, unit) = (self.samples.language, self.grammar.settings.unit);
        let name = &language.flat.nonterminals[language.flat.left_of(item)].name;
        let message = format!("the grammar needs unbounded lookahead: the parser cannot tell where `{name}` begins");
        let mut error = Diagnostic::error(language.flat.form_of(language.flat.items[item].production).place, message);
        if let Some(approach) = self.samples.approach(self.graph, site, 1) {
            let text = quoted(unit, &language.units(&approach.text));
            error = error.note(format!("in a text that goes on like {text}, it may have begun at any of many places"));
        }
        error.help(format!("begin `{name}` with a token that cannot stand just before it"))
    }
}
