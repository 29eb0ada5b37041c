//! Tries constructions on a grammar, from the cheapest up, until one is proved right.
//!
//! Every attempt is exact on its own, so the order decides only the size and speed of the parser, never
//! its language.

use crate::automaton::{Analysis, Cause, Construction, Context, Refusal, Technique, construct, may_exclude_alongside};
use crate::diagnostic::Diagnostic;
use crate::flat::{self, Adjacency, Doubt, Exclusion, Flat, ItemId, Origin, Plan, Spelling, Terminals};
use crate::grammar::{Facts, Fusing, Grammar, Inlining, Method, Pruning, RuleId};
use crate::limits;
use crate::program::{Program, Useless, prune, tabulate};
use crate::scanners::{self, Neighbours, Overlap};
use crate::support::IdSet;
use crate::tokens::TokenReader;

/// How often more tokens are unfused, or more rules inlined, for one construction.
const ROUNDS: usize = 8;

/// A grammar lowered by one plan.
#[derive(Clone)]
pub struct Lowered {
    pub flat: Flat,
    pub terminals: Terminals,
}

/// A parser that has been proved right, with all that it was made from.
pub struct Parser {
    pub lowered: Lowered,
    pub construction: Construction,
    pub neighbours: Neighbours,
    pub alphabet: crate::tokens::Alphabet,
    pub program: Program,
    /// The reductions of `construction` that `program` does without.
    pub pruned: Useless,
    pub plan: Plan,
    pub technique: Technique,
}

/// Why one attempt failed.
pub enum Failure {
    Faulty(Vec<Diagnostic>),
    Refused(Box<Lowered>, Obstacle),
}

pub enum Obstacle {
    Doubts(Vec<Doubt>),
    Conflicts(Box<Construction>),
    Overlaps(Box<Construction>, Vec<Overlap>),
    Unenforced(ItemId),
    TooLarge(ItemId),
}

pub struct Strategy<'a> {
    pub reader: TokenReader<'a>,
    /// The steps that constructions have taken, and the count at which the current one must stop.
    pub work: usize,
    pub budget: usize,
    first_work: usize,
}

impl<'a> Strategy<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Result<Self, Diagnostic> {
        Ok(Self { reader: TokenReader::new(grammar, facts)?, work: 0, budget: usize::MAX, first_work: 0 })
    }

    /// The constructions to try, in order. The default's first one combines all the techniques; the others
    /// make sure that it takes whatever a named method takes.
    pub fn techniques(&self) -> Vec<Technique> {
        let settings = &self.reader.grammar.settings;
        if let Some(method) = settings.method {
            return vec![Technique::of(method, settings.lookahead.unwrap_or(1))];
        }
        let tokens = settings.lookahead.unwrap_or(limits::DEFAULT_LOOKAHEAD);
        let combined = Technique { context: Context::AsNeeded, tokens, noncanonical: true };
        let named = [Method::Nlalr, Method::Nslr, Method::Lr1].map(|method| Technique::of(method, tokens));
        [combined, Technique { tokens: 1, ..combined }].into_iter().chain(named).collect()
    }

    /// The ways to carry out the grammar's restrictions, in order.
    pub fn plans(&self) -> Vec<Plan> {
        let (grammar, facts) = (self.reader.grammar, self.reader.facts);
        let mut exclusions = vec![Exclusion::Split];
        if may_exclude_alongside(grammar, facts) {
            let as_in_thesis =
                grammar.settings.method == Some(Method::Nslr) || grammar.settings.fusing == Fusing::Characters;
            exclusions.insert(usize::from(!as_in_thesis), Exclusion::Alongside);
        }
        let is_ranked = grammar
            .rules
            .values()
            .flat_map(|rule| &rule.alternatives)
            .any(|alternative| alternative.precedence.is_some());
        let has_bans = is_ranked
            || grammar.restrictions.iter().any(|restriction| restriction.right.iter().any(|right| right.is_symbol()));
        let adjacencies = [Adjacency::Pruned, Adjacency::Split].into_iter().take(1 + usize::from(has_bans));
        adjacencies
            .flat_map(|adjacency| {
                exclusions.iter().map(move |&exclusion| Plan { adjacency, exclusion, ..Plan::default() })
            })
            .collect()
    }

    /// The first attempt, which is the whole story for most grammars.
    pub fn first(&mut self) -> Result<Parser, Failure> {
        let before = self.work;
        let outcome = self.attempt(&self.plans()[0], self.techniques()[0]);
        self.first_work = self.work - before;
        outcome
    }

    /// Every other attempt that might get past `failure`, the outcome of the first. They share a budget, since
    /// most grammars that come here have a mistake, and an editor is waiting for the error.
    pub fn others(&mut self, failure: &Failure) -> Option<Parser> {
        let after = |factor| self.work + limits::FALLBACK_WORK + factor * self.first_work;
        let (outer, for_mending) = (self.budget, after(limits::MENDING_FACTOR));
        let is_small = matches!(failure, Failure::Refused(it, _) if it.flat.items.len() <= limits::SMALL_GRAMMAR);
        let (shared, last_plan) = match failure {
            // Only another plan can carry out a restriction that this one could not.
            Failure::Refused(_, Obstacle::Unenforced(_)) => (after(limits::MENDING_FACTOR), usize::MAX),
            _ if is_small => (after(limits::FALLBACK_FACTOR), usize::MAX),
            // The construction itself went through, so another technique would mostly repeat it.
            Failure::Refused(_, Obstacle::Overlaps(..)) => (after(limits::FALLBACK_FACTOR), 0),
            _ => (after(limits::FALLBACK_FACTOR), 1),
        };
        // Once the shared steps are spent, each technique still has this many for the plans up to `last_plan`.
        let reserve = limits::FALLBACK_RESERVE + self.first_work;
        let mut plans = self.plans();
        let mut found = None;
        for (rank, technique) in self.techniques().into_iter().enumerate() {
            let mut index = 0;
            // A plan that fails before any construction fails with every technique.
            plans.retain(|plan| {
                index += 1;
                if found.is_some() || self.work > outer || self.work > shared && index > last_plan {
                    return false;
                }
                let is_first = (rank, index) == (0, 1);
                let limit = if is_first { for_mending } else { shared.max(self.work + reserve) };
                self.budget = outer.min(limit);
                let own = (!is_first).then(|| self.attempt(plan, technique));
                let failure = match own {
                    Some(Ok(parser)) => {
                        found = Some(parser);
                        return false;
                    }
                    Some(Err(ref own)) => own,
                    None => failure,
                };
                found = self.mended(plan.clone(), technique, failure);
                !matches!(failure, Failure::Faulty(_) | Failure::Refused(_, Obstacle::Doubts(_)))
            });
        }
        self.budget = outer;
        found
    }

    /// Unfuses the tokens that overlap and inlines the rules that conflict, for as long as there are any.
    fn mended(&mut self, plan: Plan, technique: Technique, failure: &Failure) -> Option<Parser> {
        for spelling in [Spelling::InPlace, Spelling::Apart] {
            let mut plan = Plan { spelling, ..plan.clone() };
            let mut latest = None;
            if spelling == Spelling::Apart && self.reader.grammar.settings.fusing == Fusing::Characters {
                match self.attempt(&plan, technique) {
                    Ok(parser) => return Some(parser),
                    Err(failure) => latest = Some(failure),
                }
            }
            for _ in 0..ROUNDS {
                if self.work > self.budget || !self.mend(&mut plan, latest.as_ref().unwrap_or(failure)) {
                    break;
                }
                match self.attempt(&plan, technique) {
                    Ok(parser) => return Some(parser),
                    Err(failure) => latest = Some(failure),
                }
            }
            if plan.unfused.is_empty() && self.reader.grammar.settings.fusing == Fusing::Tokens {
                break;
            }
        }
        None
    }

    /// Changes `plan` in a way that might help, if there is one.
    fn mend(&self, plan: &mut Plan, failure: &Failure) -> bool {
        let Failure::Refused(lowered, obstacle) = failure else { return false };
        let before = (plan.unfused.len(), plan.inlined.len());
        match obstacle {
            Obstacle::Overlaps(_, overlaps) => {
                for &source in
                    overlaps.iter().flat_map(|overlap| overlap.shorter.tokens.iter().chain(&overlap.longer.tokens))
                {
                    let shown = &lowered.flat.sources[source].shown;
                    if !plan.unfused.contains(shown) {
                        plan.unfused.push(shown.clone());
                    }
                }
            }
            Obstacle::Conflicts(built) if self.reader.grammar.settings.method.is_none() => {
                for conflict in &built.automaton.conflicts {
                    let Cause::Actions { symbols, .. } = &conflict.cause else { continue };
                    for reduction in built.automaton.states[conflict.state]
                        .reductions
                        .iter()
                        .filter(|reduction| reduction.wanted.intersects(symbols))
                    {
                        match lowered.flat.form_of(reduction.production).origin {
                            Origin::Alternative(at) | Origin::Hidden(at) if self.may_inline(at.rule, &plan.inlined) => {
                                _ = plan.inlined.insert(at.rule)
                            }
                            _ => {}
                        }
                    }
                }
            }
            _ => {}
        }
        before != (plan.unfused.len(), plan.inlined.len())
    }

    /// Whether `rule` has no action, and would not be written out inside itself.
    fn may_inline(&self, rule: RuleId, inlined: &IdSet<RuleId>) -> bool {
        let rules = &self.reader.grammar.rules;
        let (mut seen, mut pending) = (IdSet::default(), vec![rule]);
        while let Some(outer) = pending.pop() {
            let is_inlined = |used: RuleId| {
                used == rule || inlined.contains(used) || rules[used].attributes.inlining == Inlining::Always
            };
            rules[outer]
                .walk(&mut |expr| pending.extend(expr.rule().filter(|&used| is_inlined(used) && seen.insert(used))));
        }
        !rules[rule].has_action() && !seen.contains(rule)
    }

    pub fn lower(&mut self, plan: &Plan) -> Result<Lowered, Vec<Diagnostic>> {
        let flat = flat::lower(&mut self.reader, plan)?;
        let flat = flat::specialise(flat, &mut self.reader.automata, plan.adjacency).map_err(|error| vec![error])?;
        let terminals = Terminals::of(&flat, &mut self.reader.automata).map_err(|_| {
            let error =
                Diagnostic::error(self.reader.grammar.place, "the tokens of this grammar are too large together");
            vec![error.note(format!("the automaton that tells them apart may have {} states", limits::SCANNER_STATES))]
        })?;
        Ok(Lowered { flat, terminals })
    }

    pub fn attempt(&mut self, plan: &Plan, technique: Technique) -> Result<Parser, Failure> {
        let lowered = self.lower(plan).map_err(Failure::Faulty)?;
        match self.prove(&lowered, technique) {
            Ok((construction, neighbours, mut program)) => {
                let settings = &self.reader.grammar.settings;
                let pruned = if settings.method == Some(Method::Nslr) && settings.pruning == Pruning::On {
                    prune(&lowered.flat, &lowered.terminals, &construction, &mut program)
                } else {
                    construction.automaton.states.map(|_| IdSet::default())
                };
                let (alphabet, plan) = (self.reader.automata.alphabet.clone(), plan.clone());
                Ok(Parser { lowered, construction, neighbours, alphabet, program, pruned, plan, technique })
            }
            Err(obstacle) => Err(Failure::Refused(Box::new(lowered), obstacle)),
        }
    }

    fn prove(
        &mut self,
        Lowered { flat, terminals }: &Lowered,
        technique: Technique,
    ) -> Result<(Construction, Neighbours, Program), Obstacle> {
        let doubts = flat::doubts(flat, terminals);
        if !doubts.is_empty() {
            return Err(Obstacle::Doubts(doubts));
        }
        let mut analysis = Analysis::new(flat, terminals);
        analysis.budget = analysis.budget.min(self.budget.saturating_sub(self.work));
        let outcome = self.construct(&mut analysis, technique);
        self.work += analysis.work;
        outcome
    }

    fn construct(
        &self,
        analysis: &mut Analysis<'_>,
        technique: Technique,
    ) -> Result<(Construction, Neighbours, Program), Obstacle> {
        let mut built = construct(analysis, technique).map_err(|refusal| match refusal {
            Refusal::Conflicts(built) => Obstacle::Conflicts(built),
            Refusal::Unenforced(item) => Obstacle::Unenforced(item),
            Refusal::TooLarge(item) => Obstacle::TooLarge(item),
        })?;
        match scanners::prove(analysis, &mut built) {
            Ok(neighbours) => {
                let program =
                    tabulate(self.reader.grammar, self.reader.facts, analysis, &built, &self.reader.automata.alphabet);
                Ok((built, neighbours, program))
            }
            Err(overlaps) => Err(Obstacle::Overlaps(Box::new(built), overlaps)),
        }
    }
}
