//! Tries constructions on a grammar, from the cheapest up, until one is proved right.
//!
//! Every attempt is exact on its own, so the order decides only the size and speed of the parser, never its
//! language. The first attempt is the whole story for nearly all grammars: the setting `method`, or else `rungs`.

mod answers;
mod rungs;
mod yacc;

pub use answers::{Answering, answering};
pub use yacc::open_conflicts;

use crate::automaton::{
    Analysis, ConflictKind, Construction, Constructor, Context, Refusal, Technique, Unenforced, may_exclude_alongside,
    narrow_block_edges,
};
use crate::diagnostic::Diagnostic;
use crate::flat::{self, Adjacency, Doubt, ExclusionPlan, Flat, ItemId, Plan, Provenance, Spelling, Terminals};
use crate::grammar::{AmbiguityCheck, Conflicts, Expr, Facts, Fusing, Grammar, Method, Pruning, Service};
use crate::limits;
use crate::program::{Program, Useless, prune, tabulate};
use crate::proof::Alarm;
use crate::scanners::{self, Neighbours, Overlap};
use crate::support::IdSet;
use crate::tokens::TokenReader;
use rungs::Proved;

/// A grammar lowered by one plan.
#[derive(Clone)]
pub struct Lowered {
    pub flat: Flat,
    pub terminals: Terminals,
}

/// A parser that has been proved right, with all that it was made from.
pub struct ProvedParser {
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

type Tabulated = (Construction, Neighbours, Program);

/// Why one attempt failed.
pub enum Failure {
    Faulty(Vec<Diagnostic>),
    Refused(Box<Lowered>, Obstacle),
}

pub enum Obstacle {
    Doubts(Vec<Doubt>),
    Conflicts(Box<Construction>),
    Overlaps(Box<Construction>, Vec<Overlap>),
    Unproved(Box<Unproved>),
    Unenforced(Unenforced),
    /// The limit on states was passed at this item.
    TooLarge(ItemId),
    /// So was the limit on work.
    OutOfWork(ItemId),
}

/// An automaton with conflicts or overlaps, which the twin proof did not show to be harmless.
pub struct Unproved {
    pub built: Construction,
    pub overlaps: Vec<Overlap>,
    /// `None` if the proof ran out of work.
    pub alarm: Option<Alarm>,
}

impl From<Refusal> for Obstacle {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Conflicts(built) => Self::Conflicts(built),
            Refusal::Unenforced(unenforced) => Self::Unenforced(unenforced),
            Refusal::TooLarge(item) => Self::TooLarge(item),
        }
    }
}

impl Obstacle {
    /// The automaton that was refused, if there is one.
    pub fn construction(&self) -> Option<&Construction> {
        match self {
            Self::Conflicts(built) | Self::Overlaps(built, _) => Some(built),
            Self::Unproved(unproved) => Some(&unproved.built),
            _ => None,
        }
    }
}

/// How one attempt makes its automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ladder {
    Rungs,
    /// Without forks.
    Only(Technique),
}

pub struct Strategy<'a> {
    pub reader: TokenReader<'a>,
    /// The steps that constructions have taken, and the count at which they must stop.
    pub work: usize,
    pub budget: usize,
    pub caution: Caution,
}

/// What to do before a proof that will be slow, for a grammar that is probably ambiguous.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caution {
    GoOn,
    /// Give up, so that the caller can look for an ambiguous text first.
    Wary,
    /// That has happened. The next attempt goes on.
    Halted,
}

/// The technique that a grammar's settings ask for.
pub fn technique_of(grammar: &Grammar) -> Technique {
    let (method, tokens) = (grammar.settings.method, grammar.settings.lookahead);
    let default = Technique {
        context: Context::AsNeeded,
        tokens: tokens.unwrap_or(limits::DEFAULT_LOOKAHEAD),
        noncanonical: !grammar.has_services(),
    };
    method.map_or(default, |method| Technique::of(method, tokens.unwrap_or(1)))
}

/// The steps that all constructions for a grammar may take.
pub fn max_work(grammar: &Grammar) -> usize {
    let mut elements = 0;
    grammar.rules.values().for_each(|rule| rule.walk(&mut |_| elements += 1));
    let default = if grammar.settings.method.is_some() { limits::METHOD_WORK } else { limits::default_work(elements) };
    grammar.settings.max_work.unwrap_or(default)
}

fn scanned(mut built: Construction, analysis: &mut Analysis<'_>) -> Result<Proved, Obstacle> {
    match scanners::prove(analysis, &mut built) {
        Ok(neighbours) => Ok((built, neighbours)),
        Err(overlaps) => Err(Obstacle::Overlaps(Box::new(built), overlaps)),
    }
}

impl<'a> Strategy<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Result<Self, Diagnostic> {
        Ok(Self {
            reader: TokenReader::new(grammar, facts)?,
            work: 0,
            budget: max_work(grammar),
            caution: Caution::GoOn,
        })
    }

    /// The routes to try, in order. After the default's own come the strongest deterministic ones, so that it takes
    /// whatever a named method takes, also where the proof gives a false alarm.
    fn routes(&self) -> Vec<Ladder> {
        let own = technique_of(self.reader.grammar);
        if self.reader.grammar.settings.method.is_some() {
            return vec![Ladder::Only(own)];
        }
        let named = [Method::Nlalr, Method::Nslr, Method::Lr1].map(|method| Technique::of(method, own.tokens));
        let named = named.into_iter().filter(|named| own.noncanonical || !named.noncanonical);
        [Ladder::Rungs].into_iter().chain([own].into_iter().chain(named).map(Ladder::Only)).collect()
    }

    /// The ways to carry out the grammar's restrictions, in order.
    fn plans(&self) -> Vec<Plan> {
        let (grammar, facts) = (self.reader.grammar, self.reader.facts);
        let mut exclusions = vec![ExclusionPlan::Split];
        if may_exclude_alongside(grammar, facts) && !grammar.has_services() {
            let as_in_thesis =
                grammar.settings.method == Some(Method::Nslr) || grammar.settings.fusing == Fusing::Characters;
            exclusions.insert(usize::from(!as_in_thesis), ExclusionPlan::Alongside);
        }
        let is_ranked = grammar
            .rules
            .values()
            .flat_map(|rule| &rule.alternatives)
            .any(|alternative| alternative.precedence.is_some());
        let has_bans = is_ranked
            || grammar.rules.values().any(|rule| rule.any(&Expr::is_look))
            || grammar.restrictions.iter().any(|restriction| restriction.right.iter().any(|right| right.is_symbol()));
        let adjacencies = [Adjacency::Pruned, Adjacency::Split].into_iter().take(1 + usize::from(has_bans));
        adjacencies
            .flat_map(|adjacency| {
                exclusions.iter().map(move |&exclusion| Plan { adjacency, exclusion, ..Plan::default() })
            })
            .collect()
    }

    /// Whether the grammar means what one construction makes of it, so that no other may be tried.
    pub fn is_yacc(&self) -> bool {
        self.reader.grammar.settings.conflicts == Conflicts::Yacc
    }

    pub fn first(&mut self) -> Result<ProvedParser, Failure> {
        if self.is_yacc() {
            return self.yacc();
        }
        let (route, mut plan) = (self.routes()[0], self.plans().remove(0));
        if route != Ladder::Rungs {
            return self.attempt(&plan, route);
        }
        let parser = self.refining(&mut plan, route)?;
        Ok(self.without_forks(&parser).unwrap_or(parser))
    }

    /// One attempt, with no change to the grammar's rules or tokens. A suggested fix for an overlap must
    /// work that way.
    pub fn as_written(&mut self) -> Result<ProvedParser, Failure> {
        if self.is_yacc() { self.yacc() } else { self.attempt(&self.plans()[0], self.routes()[0]) }
    }

    /// If only tokens make `parser` fork, one that reads those a character at a time may not have to. It then needs
    /// no limit at run time.
    fn without_forks(&mut self, parser: &ProvedParser) -> Option<ProvedParser> {
        let (automaton, outer) = (&parser.construction.automaton, self.budget);
        let mut conflicts = automaton.states.ids().map(|state| automaton.may_fork_on(state));
        let keeps_forks = self.reader.grammar.has_services();
        if parser.program.forking?.ambiguity == AmbiguityCheck::RunTime
            || keeps_forks
            || conflicts.any(|atoms| !atoms.is_empty())
        {
            return None;
        }
        self.budget = outer.min(self.work + limits::allowance(self.work));
        let mut plans = [parser.plan.clone()].into_iter().chain(self.plans().into_iter().skip(1));
        let found = plans.find_map(|plan| self.spelling(&plan, Ladder::Only(parser.technique)).ok());
        self.budget = outer;
        found
    }

    /// Every other route and plan. The default gives them little work, since most grammars that come here have a
    /// mistake, and an editor is waiting for the error.
    pub fn others(&mut self) -> Option<ProvedParser> {
        if self.is_yacc() {
            return None;
        }
        let (routes, mut plans, outer) = (self.routes(), self.plans(), self.budget);
        let limit = if routes.len() == 1 { outer } else { outer.min(self.work + limits::allowance(self.work / 8)) };
        let mut found = None;
        for (done, &route) in routes.iter().enumerate() {
            // One route may run away, and must leave the later ones their share.
            self.budget = self.work + limit.saturating_sub(self.work) / (routes.len() - done);
            let mut is_tried = route == Ladder::Rungs;
            plans.retain(|plan| {
                if std::mem::take(&mut is_tried) || found.is_some() || self.work >= self.budget {
                    return true;
                }
                let outcome = self.spelling(plan, route);
                // A plan that fails before any construction fails on every route.
                let is_hopeless = matches!(outcome, Err(Failure::Faulty(_) | Failure::Refused(_, Obstacle::Doubts(_))));
                found = outcome.ok();
                !is_hopeless
            });
        }
        self.budget = outer;
        found
    }

    /// The same grammar's failure in a form that `explain` can follow, if `failure` is not.
    pub fn plainer(&mut self, failure: &Failure) -> Option<Failure> {
        let technique = match failure {
            _ if self.is_yacc() => return None,
            Failure::Refused(_, Obstacle::TooLarge(_) | Obstacle::OutOfWork(_)) if self.routes().len() == 1 => {
                Ladder::Only(Technique::of(Method::Lalr, 1))
            }
            _ if self.plans()[0].exclusion == ExclusionPlan::Alongside => self.routes()[0],
            _ => return None,
        };
        self.attempt(&Plan::default(), technique).err()
    }

    /// Refines `plan` with each way to spell out tokens.
    fn spelling(&mut self, plan: &Plan, route: Ladder) -> Result<ProvedParser, Failure> {
        let mut in_place = plan.clone();
        self.refining(&mut in_place, route).or_else(|failure| {
            if in_place.unfused.is_empty() && self.reader.grammar.settings.fusing == Fusing::Tokens {
                return Err(failure);
            }
            self.refining(&mut Plan { spelling: Spelling::Apart, ..plan.clone() }, route).map_err(|_| failure)
        })
    }

    /// Reads overlapping tokens a character at a time, announces crowded alternatives, and splits rules by the bans
    /// that pruning does not enforce, for as long as there are any. A failure is that of what the user wrote.
    fn refining(&mut self, plan: &mut Plan, route: Ladder) -> Result<ProvedParser, Failure> {
        let may_unfuse = [Service::Complete, Service::Tree].into_iter().all(|it| !self.reader.grammar.serves(it));
        let mut as_written = None;
        loop {
            let failure = match self.attempt(plan, route) {
                Ok(parser) => return Ok(parser),
                Err(failure) => failure,
            };
            let sizes = |plan: &Plan| (plan.unfused.len() + plan.announced.len(), plan.split_bans.len());
            let before = sizes(plan);
            match &failure {
                Failure::Refused(lowered, Obstacle::Overlaps(_, overlaps)) if may_unfuse => {
                    let tokens = overlaps.iter().flat_map(|it| it.shorter.tokens.iter().chain(&it.longer.tokens));
                    plan.unfused.extend(tokens.map(|&source| lowered.flat.sources[source].shown.clone()));
                    plan.unfused.sort_unstable();
                    plan.unfused.dedup();
                }
                Failure::Refused(_, Obstacle::Unenforced(unenforced)) if route == Ladder::Rungs => {
                    plan.split_bans.add_all(&unenforced.bans);
                }
                Failure::Refused(lowered, Obstacle::Conflicts(built)) if route == Ladder::Rungs => {
                    for conflict in &built.automaton.conflicts {
                        let ConflictKind::Origins(node) = conflict.cause else { continue };
                        let form = lowered.flat.form_of(lowered.flat.items[built.graph.nodes[node].item].production);
                        if let Provenance::Alternative(at) | Provenance::Hidden(at) = form.origin
                            && !plan.announced.contains(&at)
                        {
                            plan.announced.push(at);
                        }
                    }
                }
                _ => {}
            }
            if before == sizes(plan) || self.work >= self.budget {
                return Err(as_written.unwrap_or(failure));
            } else if before.0 < sizes(plan).0 {
                as_written.get_or_insert(failure);
            }
        }
    }

    pub fn lower(&mut self, plan: &Plan) -> Result<Lowered, Vec<Diagnostic>> {
        let flat = flat::lower(&mut self.reader, plan)?;
        let mut flat = flat::specialise(flat, &mut self.reader.automata, plan).map_err(|error| vec![error])?;
        let cut = if self.is_yacc() { flat::cut_longest(&mut flat, &mut self.reader) } else { Ok(()) };
        let mut terminals = cut.and_then(|()| Terminals::of(&flat, &mut self.reader.automata)).map_err(|_| {
            let error =
                Diagnostic::error(self.reader.grammar.place, "the tokens of this grammar are too large together");
            vec![error.note(format!("the automaton that tells them apart may have {} states", limits::SCANNER_STATES))]
        })?;
        narrow_block_edges(&flat, &mut terminals);
        Ok(Lowered { flat, terminals })
    }

    fn attempt(&mut self, plan: &Plan, route: Ladder) -> Result<ProvedParser, Failure> {
        let lowered = self.lower(plan).map_err(Failure::Faulty)?;
        let technique = if let Ladder::Only(technique) = route { technique } else { technique_of(self.reader.grammar) };
        let outcome = self.prove(&lowered, plan, route, technique);
        self.parser(lowered, outcome, plan, technique)
    }

    fn parser(
        &self,
        lowered: Lowered,
        outcome: Result<Tabulated, Obstacle>,
        plan: &Plan,
        technique: Technique,
    ) -> Result<ProvedParser, Failure> {
        let (construction, neighbours, mut program) = match outcome {
            Ok(tabulated) => tabulated,
            Err(obstacle) => return Err(Failure::Refused(Box::new(lowered), obstacle)),
        };
        let grammar = self.reader.grammar;
        let pruned = if grammar.settings.method == Some(Method::Nslr) && grammar.settings.pruning == Pruning::On {
            prune(&lowered.flat, &lowered.terminals, &construction, &mut program)
        } else {
            construction.automaton.states.map(|_| IdSet::default())
        };
        let (alphabet, plan) = (self.reader.automata.alphabet.clone(), plan.clone());
        Ok(ProvedParser { lowered, construction, neighbours, alphabet, program, pruned, plan, technique })
    }

    fn prove(
        &mut self,
        Lowered { flat, terminals }: &Lowered,
        plan: &Plan,
        route: Ladder,
        technique: Technique,
    ) -> Result<Tabulated, Obstacle> {
        let doubts = flat::doubts(flat, terminals);
        if !doubts.is_empty() {
            return Err(Obstacle::Doubts(doubts));
        }
        let (grammar, mut analysis) = (self.reader.grammar, Analysis::new(flat, terminals));
        analysis.budget = self.budget.saturating_sub(self.work);
        // Recognising an excluded rule alongside is exact only in a deterministic parser.
        let outcome = if route == Ladder::Rungs && plan.exclusion == ExclusionPlan::Split {
            rungs::climb(
                &mut analysis,
                grammar.starts().count(),
                technique,
                grammar.settings.ambiguity,
                &mut self.caution,
            )
        } else {
            deterministic(&mut analysis, technique)
        };
        self.tabulated(&analysis, outcome)
    }

    fn tabulated(&mut self, analysis: &Analysis<'_>, outcome: Result<Proved, Obstacle>) -> Result<Tabulated, Obstacle> {
        self.work += analysis.work;
        let (mut built, neighbours) = outcome.map_err(|obstacle| match obstacle {
            Obstacle::TooLarge(item) if analysis.work > analysis.budget => Obstacle::OutOfWork(item),
            other => other,
        })?;
        answers::spare_questions(&analysis.terminals.aspects, &mut built.automaton);
        let TokenReader { grammar, facts, automata, .. } = &self.reader;
        let program = tabulate(grammar, facts, analysis, &built, &automata.alphabet);
        Ok((built, neighbours, program))
    }
}

fn deterministic(analysis: &mut Analysis<'_>, technique: Technique) -> Result<Proved, Obstacle> {
    let mut constructor = Constructor::new(analysis)?;
    let built = constructor.by(analysis, technique)?;
    scanned(constructor.deterministic(analysis, built)?, analysis)
}
