//! Turns a refusal into errors in the grammar's own terms.
//!
//! Each failed decision is a *site*. `sites` finds the beginning of a text that leads there, `completion`
//! makes whole texts of it, and `chart`, a general parser, says how many trees each has. A grammar is
//! called ambiguous only when that parser has found two. Fixes are guessed from the trees (`proposals`), and
//! offered once they have worked on a copy of the grammar (`trial`). All budgets count steps, not time.

mod ambiguity;
mod chart;
mod clash;
mod completion;
mod description;
mod fix;
mod language;
mod lattice;
mod lookahead;
mod overlap;
mod proposals;
mod ranking;
mod reading;
mod refusal;
mod samples;
mod search;
mod sites;
mod token_fixes;
mod trial;

use crate::automaton::Technique;
use crate::diagnostic::Diagnostic;
use crate::flat::{Adjacency, Exclusion, Plan};
use crate::grammar::{Facts, Grammar, Method, Rule};
use crate::limits;
use crate::strategy::{Failure, Obstacle, Parser, Strategy};
use search::{Ambiguity, Effort};

/// A failed attempt, and the same grammar's failure in a plainer attempt if that is easier to explain.
struct Refusal {
    first: Failure,
    plainer: Option<Failure>,
}

/// The parser for a grammar, or what stands in its way.
pub(crate) fn build(grammar: &Grammar, facts: &Facts) -> Result<Parser, Vec<Diagnostic>> {
    let mut strategy = Strategy::new(grammar, facts).map_err(|error| vec![with_rule(grammar, error)])?;
    if grammar.settings.method.is_none() {
        // A few lines can stand for a huge automaton, nearly always by mistake.
        strategy.budget = limits::DEFAULT_WORK + limits::DEFAULT_WORK_PER_ELEMENT * elements(grammar);
    }
    build_with(&mut strategy)
}

/// Names the rule of an error whose phase knew only the place.
fn with_rule(grammar: &Grammar, mut error: Diagnostic) -> Diagnostic {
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

fn build_with(strategy: &mut Strategy<'_>) -> Result<Parser, Vec<Diagnostic>> {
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
        let is_not_worth_it = is_within_layout(&refusal.first) && strategy.work > limits::FALLBACK_RESERVE;
        if !is_hopeless
            && !is_not_worth_it
            && let Some(parser) = strategy.others(&refusal.first)
        {
            return Ok(parser);
        }
        ambiguities = refusal.ambiguities(strategy, Effort::Full);
    }
    let mut failure = refusal.plainer.unwrap_or(refusal.first);
    if ambiguities.is_empty() {
        failure = with_fewer_overlaps(strategy, &failure).unwrap_or(failure);
    }
    Err(match failure {
        Failure::Faulty(errors) => errors.into_iter().map(|error| with_rule(strategy.reader.grammar, error)).collect(),
        Failure::Refused(lowered, obstacle) if ambiguities.is_empty() => refusal::report(strategy, &lowered, &obstacle),
        Failure::Refused(lowered, _) => {
            let written = language::Language::new(&lowered, &strategy.reader.automata.alphabet, limits::FULL_SEARCH);
            ambiguity::report(strategy.reader.grammar, &written, ambiguities)
        }
    })
}

/// The first attempt, cut short if it takes far more work than a grammar of this size usually does.
fn probe(strategy: &mut Strategy<'_>) -> Result<Parser, Box<Refusal>> {
    let outer = std::mem::replace(&mut strategy.budget, usual_work(strategy.reader.grammar));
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

/// The steps within which most grammars of this size are built.
fn usual_work(grammar: &Grammar) -> usize {
    limits::PROBE + limits::PROBE_PER_ELEMENT * elements(grammar)
}

fn elements(grammar: &Grammar) -> usize {
    let mut elements = 0;
    grammar.rules.values().for_each(|rule| rule.walk(&mut |_| elements += 1));
    elements
}

fn is_too_large(failure: &Failure) -> bool {
    matches!(failure, Failure::Refused(_, Obstacle::TooLarge(_)))
}

/// Whether two pieces of layout overlap. The construction has hardly any bearing on that.
fn is_within_layout(failure: &Failure) -> bool {
    let Failure::Refused(_, Obstacle::Overlaps(_, overlaps)) = failure else { return false };
    overlaps.iter().any(|overlap| overlap.shorter.tokens.is_empty() && overlap.longer.tokens.is_empty())
}

/// Some overlaps go once the restrictions are compiled into the rules. Those are not the user's to mend.
fn with_fewer_overlaps(strategy: &mut Strategy<'_>, failure: &Failure) -> Option<Failure> {
    let count = |failure: &Failure| match failure {
        Failure::Refused(_, Obstacle::Overlaps(_, overlaps)) => {
            Some(overlaps.iter().filter(|overlap| !overlap.shorter.tokens.is_empty()).count())
        }
        _ => None,
    };
    let known = count(failure).filter(|&count| count > 1)?;
    let plan = strategy
        .plans()
        .into_iter()
        .find(|plan| plan.adjacency == Adjacency::Split && plan.exclusion == Exclusion::Split)?;
    strategy.budget = strategy.work + usual_work(strategy.reader.grammar);
    strategy
        .attempt(&plan, strategy.techniques()[0])
        .err()
        .filter(|other| count(other).is_some_and(|count| count < known))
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
