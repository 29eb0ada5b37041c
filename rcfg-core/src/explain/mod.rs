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

/// The parser for a grammar, or what stands in its way.
pub(crate) fn build(strategy: &mut Strategy<'_>) -> Result<Parser, Vec<Diagnostic>> {
    let failure = match strategy.first() {
        Ok(parser) => return Ok(parser),
        Err(failure) => failure,
    };
    let work = strategy.work;
    let plainer = plainer(strategy, &failure);
    let search = |strategy: &Strategy<'_>, budget| match plainer.as_ref().unwrap_or(&failure) {
        Failure::Refused(lowered, obstacle) => {
            search::ambiguities(lowered, obstacle, &strategy.reader.automata.alphabet, budget)
        }
        Failure::Faulty(_) => Vec::new(),
    };
    // No other construction can take an ambiguous grammar, and they are slowest on those.
    let mut ambiguities = search(strategy, limits::QUICK_SEARCH);
    if ambiguities.is_empty() {
        let is_hopeless = matches!(
            (&failure, &plainer),
            (Failure::Refused(_, Obstacle::TooLarge(_)), Some(Failure::Refused(_, Obstacle::TooLarge(_))))
        );
        if !is_hopeless && let Some(parser) = strategy.others(&failure) {
            return Ok(parser);
        }
        ambiguities = search(strategy, limits::FULL_SEARCH);
    }
    Err(match plainer.unwrap_or(failure) {
        Failure::Faulty(errors) => errors,
        Failure::Refused(lowered, _) if !ambiguities.is_empty() => {
            let written = language::Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
            ambiguity::report(strategy.reader.grammar, &written, ambiguities, work)
        }
        Failure::Refused(lowered, obstacle) => refusal::report(strategy, &lowered, &obstacle),
    })
}

/// A failure that is easier to explain, if this one has no conflicts to show or has exclusions left in it.
fn plainer(strategy: &mut Strategy<'_>, failure: &Failure) -> Option<Failure> {
    let technique = match failure {
        Failure::Refused(_, Obstacle::TooLarge(_)) => Technique::of(Method::Lalr, 1),
        _ if strategy.plans()[0].exclusion == Exclusion::Alongside => strategy.techniques()[0],
        _ => return None,
    };
    strategy.attempt(&Plan::default(), technique).err()
}
