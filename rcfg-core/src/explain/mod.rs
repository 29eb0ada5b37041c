//! Turns a refusal into errors in the grammar's own terms.
//!
//! Each failed decision is a *site*. `sites` finds the beginning of a text that leads there, `completion`
//! makes whole texts of it, and `chart`, a general parser, says how many trees each has. A grammar is
//! called ambiguous only when that parser has found two. Fixes are guessed from the trees (`proposals`), and
//! offered once they have worked on a copy of the grammar without losing a text (`vetting`). All budgets count steps,
//! not time.

mod advice;
mod ambiguity;
mod chart;
mod clash;
mod completion;
mod derivation;
mod description;
mod fix;
mod language;
mod lattice;
mod lookahead;
mod never;
mod overlap;
mod proposals;
mod ranking;
mod reading;
mod refusal;
mod samples;
mod search;
mod shrinking;
mod sites;
mod spelling;
mod token_fixes;
mod variations;
mod vetting;

pub(crate) use never::warnings;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Rule};
use crate::strategy::{Failure, Obstacle, Strategy};
use search::{Ambiguity, Effort};

/// What a short search makes of a failed construction.
pub(crate) struct Suspicion {
    /// The failure to explain, if that of the first construction is too hard to follow.
    plainer: Option<Failure>,
    ambiguities: Vec<Ambiguity>,
}

impl Suspicion {
    pub(crate) fn of(strategy: &mut Strategy<'_>, failure: &Failure) -> Self {
        let plainer = strategy.plainer(failure);
        Self { ambiguities: ambiguities(strategy, plainer.as_ref().unwrap_or(failure), Effort::Quick), plainer }
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        !self.ambiguities.is_empty()
    }

    /// The errors of a grammar that no construction takes. `failure` is the one that `of` was given.
    pub(crate) fn errors(self, strategy: &mut Strategy<'_>, failure: &Failure) -> Vec<Diagnostic> {
        let (grammar, plainest) = (strategy.reader.grammar, self.plainer.as_ref().unwrap_or(failure));
        let found = if self.is_ambiguous() {
            self.ambiguities
        } else {
            ambiguities(strategy, plainest, Effort::Full { spent: strategy.work })
        };
        // A grammar that is too large for its method may be refused by the plainer one for another reason.
        let is_too_large = matches!(failure, Failure::Refused(_, Obstacle::TooLarge(_) | Obstacle::OutOfWork(_)));
        match if is_too_large && found.is_empty() { failure } else { plainest } {
            Failure::Faulty(errors) => errors.iter().map(|error| with_rule(grammar, error.clone())).collect(),
            Failure::Refused(lowered, obstacle) if found.is_empty() => refusal::report(strategy, lowered, obstacle),
            Failure::Refused(lowered, _) => {
                let language = language::Language::new(lowered, &strategy.reader.automata.alphabet, 0);
                let samples = samples::Samples::new(&language);
                let proposer = proposals::Proposer { grammar, facts: strategy.reader.facts };
                ambiguity::report(&proposer, &mut vetting::Vetter::new(strategy, &samples), &language, found)
            }
        }
    }
}

fn ambiguities(strategy: &Strategy<'_>, failure: &Failure, effort: Effort) -> Vec<Ambiguity> {
    // Under Yacc's rule a text with two trees is no fault.
    let (Failure::Refused(lowered, obstacle), false) = (failure, strategy.is_yacc()) else { return Vec::new() };
    search::ambiguities(lowered, obstacle, &strategy.reader.automata.alphabet, effort)
}

/// Names the rule of an error whose phase knew only the place.
pub(crate) fn with_rule(grammar: &Grammar, mut error: Diagnostic) -> Diagnostic {
    let holds = |rule: &&Rule| {
        let mut found = rule.place == error.place;
        rule.walk(&mut |expr| found |= expr.place == error.place);
        found
    };
    if let Some(rule) =
        grammar.rules.values().find(holds).filter(|rule| !error.message.contains(&format!("`{}`", rule.name)))
    {
        error.message = format!("in `{}`, {}", rule.name, error.message);
    }
    error
}
