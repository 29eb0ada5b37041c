//! The default construction: the least that settles a grammar's conflicts.
//!
//! Most grammars are LALR(1). For the others the twin proof is begun, since it shows early what else will do. If the
//! two sides of every conflict differ within a few tokens, splitting states and looking ahead settle it. If not,
//! noncanonical expansion may. What is left becomes a fork, once the proof has ended.

use super::{Caution, Obstacle, Unproved};
use crate::automaton::{self, Analysis, Conflict, ConflictKind, Construction, Constructor, Hops, Splitting, Technique};
use crate::flat::{NonterminalId, Provenance, Symbol};
use crate::grammar::{AmbiguityCheck, Rank};
use crate::limits;
use crate::proof::{Finding, Proof};
use crate::scanners::{self, Neighbours, Rivalry};
use crate::support::{IdSet, Set};

/// An automaton whose restrictions hold and whose scanning is right.
pub(super) type Proved = (Construction, Neighbours);

struct Climb<'c, 'a> {
    analysis: &'c mut Analysis<'a>,
    constructor: Constructor,
    /// The number of `pub` rules, and the most tokens of lookahead.
    starts: usize,
    tokens: u8,
    may_expand: bool,
    /// The steps that a rung may take, if there is another after it.
    allowance: usize,
    /// The proof may take the work divided by this. A few grammars that it cannot end on have a deterministic parser.
    proof_share: usize,
}

pub(super) fn climb(
    analysis: &mut Analysis<'_>,
    starts: usize,
    Technique { tokens, noncanonical: may_expand, .. }: Technique,
    ambiguity: AmbiguityCheck,
    caution: &mut Caution,
) -> Result<Proved, Obstacle> {
    let mut constructor = Constructor::new(analysis)?;
    let lalr = constructor.lalr(analysis, &Splitting::default())?;
    if !lalr.is_complete() {
        return Err(Obstacle::Conflicts(Box::new(lalr)));
    }
    let mut climb = Climb {
        allowance: limits::allowance(analysis.work),
        analysis,
        constructor,
        starts,
        tokens,
        may_expand,
        proof_share: 2,
    };
    let is_wary = *caution == Caution::Wary && ambiguity == AmbiguityCheck::Refused;
    let most_pairs = if is_wary { limits::LIKELY_OVERLAPS } else { usize::MAX };
    let ((lalr, neighbours), rivalries) = climb.checked_up_to(lalr, most_pairs)?;
    if lalr.automaton.conflicts.is_empty() && rivalries.is_empty() {
        return Ok((lalr.without_conflicts(climb.analysis)?, neighbours));
    }

    let hops = Hops::of(climb.analysis, &lalr.graph, &lalr.automaton);
    if ambiguity == AmbiguityCheck::RunTime && !has_rival_copies(climb.analysis, &lalr) {
        return climb.forked(lalr, &hops);
    }
    // While one copy is inside a comment, the other may read anything. That is nearly always a mistake, and the
    // proof seldom ends on it.
    let layout = &climb.analysis.terminals.layout;
    if rivalries.iter().any(|it| layout.contains(it.longer) || layout.contains(it.shorter)) {
        climb.proof_share = 16;
    }
    let pairs = Set::from_iter(rivalries.iter().map(|it| (it.shorter, it.longer)));
    if is_wary && climb.proof_share > 2 || pairs.len() > most_pairs {
        *caution = Caution::Halted;
        return Err(climb.unproved(lalr, Finding::OutOfWork));
    }
    let mut proof = Proof::new(climb.analysis, &lalr, &hops);
    let mut finding = climb.prove(&mut proof, tokens.into());
    let is_near = matches!(finding, Finding::Proved);
    if let Finding::FarApart = finding {
        if let Some(noncanonical) = rivalries.is_empty().then(|| climb.noncanonical(&lalr)).flatten() {
            return Ok(noncanonical);
        }
        finding = climb.prove(&mut proof, usize::MAX);
    }
    let (mut splitting, Finding::Proved) =
        (climb.against_false_overlaps(&lalr, &rivalries, &proof.contested), &finding)
    else {
        return Err(climb.unproved(lalr, finding));
    };

    if is_near && let Some(deterministic) = climb.split(splitting.clone()) {
        return Ok(deterministic);
    }
    // These splits only spare some forks, which is not worth a much larger parser.
    climb.analysis.max_states = limits::states_to_spare_forks(lalr.automaton.states.len());
    let for_overlaps = (!splitting.is_empty()).then(|| std::mem::take(&mut splitting));
    let split = for_overlaps.into_iter().chain([splitting]).find_map(|mut splitting| {
        splitting.add_callers(climb.analysis, &lalr.automaton);
        (!splitting.is_empty()).then(|| climb.optional(|climb| climb.split_and_forked(&splitting)))?
    });
    split.map_or_else(|| climb.forked(lalr, &hops), Ok)
}

/// Leaves the conflicts of `built` to forks, with no proof.
pub(super) fn forked(
    analysis: &mut Analysis<'_>,
    constructor: Constructor,
    starts: usize,
    built: Construction,
) -> Result<Proved, Obstacle> {
    let hops = Hops::of(analysis, &built.graph, &built.automaton);
    Climb { analysis, constructor, starts, tokens: 1, may_expand: false, allowance: 0, proof_share: 1 }
        .forked(built, &hops)
}

/// Whether two copies of a rule with `#[prefer]` can begin in one state. A fork ranks only the trees of one copy, so
/// without the proof it might call a text ambiguous that the mark settles.
fn has_rival_copies(Analysis { flat, terminals, .. }: &Analysis<'_>, built: &Construction) -> bool {
    let ranked_rule = |copy: NonterminalId| {
        let mut forms = flat.nonterminals[copy].productions.iter().map(|&production| flat.form_of(production));
        forms.find_map(|form| match form.origin {
            Provenance::Alternative(at) if form.rank != Rank::Unranked => Some(at.rule),
            _ => None,
        })
    };
    built.automaton.states.values().any(|state| {
        let symbols = state.transitions.iter().filter_map(|transition| transition.symbols.first());
        let copies: IdSet<NonterminalId> = symbols.filter_map(|symbol| terminals.nonterminal(symbol)).collect();
        let mut rules = IdSet::default();
        copies.iter().filter_map(ranked_rule).any(|rule| !rules.insert(rule))
    })
}

impl Climb<'_, '_> {
    /// Tries a rung that the grammar can do without.
    fn optional<T>(&mut self, rung: impl FnOnce(&mut Self) -> Result<T, Obstacle>) -> Option<T> {
        let budget = self.analysis.budget;
        self.analysis.budget = budget.min(self.analysis.work + self.allowance);
        let outcome = rung(self);
        self.analysis.budget = budget;
        outcome.ok()
    }

    fn prove(&mut self, proof: &mut Proof<'_>, tokens: usize) -> Finding {
        let budget = self.analysis.budget;
        self.analysis.budget = budget / self.proof_share;
        let finding = proof.run(self.analysis, tokens);
        self.analysis.budget = budget;
        finding
    }

    /// Enforces the restrictions, and finds the doubtful lexemes.
    fn checked(&mut self, built: Construction) -> Result<(Proved, Vec<Rivalry>), Obstacle> {
        self.checked_up_to(built, usize::MAX)
    }

    fn checked_up_to(
        &mut self,
        mut built: Construction,
        most_pairs: usize,
    ) -> Result<(Proved, Vec<Rivalry>), Obstacle> {
        self.constructor.enforce(self.analysis, &mut built)?;
        let in_layout = built.automaton.in_layout(self.starts);
        match scanners::leave_to_forks(self.analysis, &mut built, &in_layout, most_pairs) {
            Ok((neighbours, rivalries)) => Ok(((built, neighbours), rivalries)),
            Err(overlaps) => Err(Obstacle::Overlaps(Box::new(built), overlaps)),
        }
    }

    fn noncanonical(&mut self, canonical: &Construction) -> Option<Proved> {
        if !self.may_expand {
            return None;
        }
        self.optional(|climb| {
            let built = climb.constructor.expanded(climb.analysis, canonical, climb.tokens)?;
            super::scanned(climb.constructor.deterministic(climb.analysis, built)?, climb.analysis)
        })
    }

    /// Splits states and looks ahead until no conflict is left. Tokens may still need a fork.
    fn split(&mut self, splitting: Splitting) -> Option<Proved> {
        let built = self.optional(|climb| Ok(climb.constructor.split(climb.analysis, splitting, climb.tokens)?))?;
        match built.automaton.conflicts.is_empty() {
            true => self.optional(|climb| Ok(climb.checked(built.without_conflicts(climb.analysis)?)?.0)),
            false => self.noncanonical(&built),
        }
    }

    /// Tells apart the states in which two tokens overlap only because their lookaheads are merged.
    fn against_false_overlaps(
        &self,
        built: &Construction,
        rivalries: &[Rivalry],
        contested: &IdSet<Symbol>,
    ) -> Splitting {
        let mut splitting = Splitting::default();
        for &Rivalry { state, shorter, longer, .. } in rivalries {
            let terminals = self.analysis.terminals;
            let (own, rival) = (terminals.aspects.atoms_of(shorter), terminals.aspects.atoms_of(longer));
            if !terminals.layout.contains(longer) && !rival.intersects(contested) {
                splitting.add(self.analysis, built, state, own.iter().chain(rival.iter()).map(|atom| vec![atom]));
            }
        }
        splitting
    }

    fn split_and_forked(&mut self, splitting: &Splitting) -> Result<Proved, Obstacle> {
        let built = self.constructor.lalr(self.analysis, splitting)?;
        let hops = Hops::of(self.analysis, &built.graph, &built.automaton);
        self.forked(built, &hops)
    }

    fn forked(&mut self, mut built: Construction, hops: &Hops) -> Result<Proved, Obstacle> {
        automaton::fork(self.analysis, &mut built, hops);
        let ((mut built, neighbours), _) = self.checked(built)?;
        // The recogniser reads each piece of layout as a whole, so the parser of a piece cannot fork.
        for state in built.automaton.in_layout(self.starts).iter() {
            let symbols = built.automaton.may_fork_on(state);
            if !symbols.is_empty() {
                built
                    .automaton
                    .conflicts
                    .push(Conflict { state, cause: ConflictKind::Actions { symbols, example: Vec::new() } });
            }
        }
        Ok((built.without_conflicts(self.analysis)?, neighbours))
    }

    fn unproved(&mut self, mut built: Construction, finding: Finding) -> Obstacle {
        let overlaps = scanners::prove(self.analysis, &mut built).err().unwrap_or_default();
        let alarm = if let Finding::Alarm(alarm) = finding { Some(*alarm) } else { None };
        Obstacle::Unproved(Box::new(Unproved { built, overlaps, alarm }))
    }
}
