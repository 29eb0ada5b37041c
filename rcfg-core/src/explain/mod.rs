//! Turns a refusal into errors in the grammar's own terms.
//!
//! Each failed decision is a *site*. [`sites`] finds the beginning of a text that leads there, [`completion`]
//! makes whole texts of it, and [`chart`], a general parser, says how many trees each has. A grammar is
//! called ambiguous only when that parser has found two. Fixes are guessed from the trees ([`proposals`]), and
//! offered once they have worked on a copy of the grammar ([`trial`]). All budgets count steps, not time.

mod ambiguity;
mod chart;
mod clash;
mod completion;
mod fix;
mod language;
mod lattice;
mod lookahead;
mod proposals;
mod reading;
mod refusal;
mod samples;
mod search;
mod sites;
mod trial;

use crate::automaton::Technique;
use crate::diagnostic::Diagnostic;
use crate::flat::{Exclusion, Plan};
use crate::grammar::Method;
use crate::limits;
use crate::strategy::{Failure, Obstacle, Parser, Strategy};
use search::{Ambiguity, Effort};

/// A failed attempt, and the same grammar's failure in a plainer attempt if that is easier to explain.
struct Refusal {
    first: Failure,
    plainer: Option<Failure>,
}

/// The parser for a grammar, or what stands in its way.
pub(crate) fn build(strategy: &mut Strategy<'_>) -> Result<Parser, Vec<Diagnostic>> {
    let mut refusal = match probe(strategy) {
        Ok(parser) => return Ok(parser),
        Err(refusal) => refusal,
    };
    // No construction can take an ambiguous grammar, and the stronger ones are slowest on those.
    let mut ambiguities = refusal.ambiguities(strategy, Effort::Quick);
    if ambiguities.is_empty() {
        if is_too_large(&refusal.first) && !refusal.plainer.as_ref().is_some_and(is_too_large) {
            match strategy.first() {
                Ok(parser) => return Ok(parser),
                Err(failure) => refusal.first = failure,
            }
            refusal.plainer.take_if(|_| !is_too_large(&refusal.first) && !keeps_exclusions(strategy));
        }
        let is_hopeless = is_too_large(&refusal.first) && refusal.plainer.as_ref().is_some_and(is_too_large);
        if !is_hopeless && let Some(parser) = strategy.others(&refusal.first) {
            return Ok(parser);
        }
        ambiguities = refusal.ambiguities(strategy, Effort::Full);
    }
    Err(match refusal.plainer.unwrap_or(refusal.first) {
        Failure::Faulty(errors) => errors,
        Failure::Refused(lowered, obstacle) if ambiguities.is_empty() => refusal::report(strategy, &lowered, &obstacle),
        Failure::Refused(lowered, _) => {
            let written = language::Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
            ambiguity::report(strategy.reader.grammar, &written, ambiguities)
        }
    })
}

/// The first attempt, cut short if it takes far more work than a grammar of this size usually does.
fn probe(strategy: &mut Strategy<'_>) -> Result<Parser, Box<Refusal>> {
    let mut elements = 0;
    strategy.reader.grammar.rules.values().for_each(|rule| rule.walk(&mut |_| elements += 1));
    let outer = std::mem::replace(&mut strategy.budget, limits::PROBE + limits::PROBE_PER_ELEMENT * elements);
    let outcome = strategy.first();
    strategy.budget = outer;
    outcome.map_err(|first| {
        let technique = match is_too_large(&first) {
            true => Some(Technique::of(Method::Lalr, 1)),
            false => keeps_exclusions(strategy).then(|| strategy.techniques()[0]),
        };
        let plainer = technique.and_then(|technique| strategy.attempt(&Plan::default(), technique).err());
        Box::new(Refusal { first, plainer })
    })
}

fn is_too_large(failure: &Failure) -> bool {
    matches!(failure, Failure::Refused(_, Obstacle::TooLarge(_)))
}

/// Whether the first attempt leaves exclusions to the parser, which the chart cannot follow.
fn keeps_exclusions(strategy: &Strategy<'_>) -> bool {
    strategy.plans()[0].exclusion == Exclusion::Alongside
}

impl Refusal {
    fn ambiguities(&self, strategy: &Strategy<'_>, effort: Effort) -> Vec<Ambiguity> {
        match self.plainer.as_ref().unwrap_or(&self.first) {
            Failure::Refused(lowered, obstacle) => {
                search::ambiguities(lowered, obstacle, &strategy.reader.automata.alphabet, effort)
            }
            Failure::Faulty(_) => Vec::new(),
        }
    }
}
