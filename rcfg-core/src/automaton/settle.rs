//! Settles the conflicts of an LALR(1) automaton as Bison does.
//!
//! For one state and one token, the reductions are taken in the order of the grammar. Each that has a level is weighed
//! against the shift, if the token has a level and the shift has not lost yet. Of the moves that are left the shift
//! wins, or else the first reduction. So in `E "+" E .` with `%left "+"`, the reduction removes the shift of `"+"`.

use std::cmp::Ordering;

use super::{Automaton, ConflictKind, State, StateId};
use crate::flat::{ProductionId, Symbol};
use crate::grammar::{AlternativeRef, AmbiguityCheck, ConflictCounts, Level, Tie};
use crate::support::{IdSet, IdVec, Map};

/// A token as Yacc sees it. No two share an atom.
pub struct YaccToken {
    pub name: String,
    pub level: Option<Level>,
    pub atoms: IdSet<Symbol>,
    /// The nonterminals that stand for it, if it has an action.
    pub wrappers: IdSet<Symbol>,
}

/// All that the conflicts are settled by.
pub struct Ranking {
    pub tokens: Vec<YaccToken>,
    /// The productions whose conflicts may be settled. Those in tokens and in layout are real ambiguities.
    pub productions: Map<ProductionId, (AlternativeRef, Option<Level>)>,
    /// With [`AmbiguityCheck::RunTime`], what the levels leave open stays, for forks.
    pub ambiguity: AmbiguityCheck,
}

/// What became of one token in one state.
#[derive(Clone, Debug)]
pub struct Settlement {
    pub token: String,
    /// The alternatives that could have ended before it, in order.
    pub rivals: Vec<AlternativeRef>,
    pub winner: Winner,
    /// What the levels left open.
    pub open: ConflictCounts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    Shift,
    Reduce(AlternativeRef),
    /// The token is an error.
    Nobody,
}

/// Removes the moves that lose, and the states that only those led to. The first `starts` states are start states.
pub fn settle(automaton: &mut Automaton, ranking: &Ranking, starts: usize) {
    let mut settlements = automaton.states.map(|_| Vec::new());
    for (state, own) in automaton.states.values_mut().zip(settlements.values_mut()) {
        if state.contested.is_empty() {
            continue;
        }
        let contested = Vec::from_iter(ranking.tokens.iter().filter(|token| token.atoms.intersects(&state.contested)));
        own.extend(contested.into_iter().filter_map(|token| settle_token(state, token, ranking)));
        state.transitions.retain(|transition| !transition.symbols.is_empty());
    }
    let numbers = keep_reachable(automaton, starts);
    let reached = settlements.iter().filter(|&(old, _)| numbers[old].is_some());
    automaton.settlements = reached.flat_map(|(_, own)| own.iter().cloned()).collect();
    automaton.conflicts.retain_mut(|conflict| {
        let Some(state) = numbers[conflict.state] else { return false };
        conflict.state = state;
        let ConflictKind::Actions { symbols, .. } = &mut conflict.cause else { return true };
        symbols.keep_only(&automaton.states[state].contested);
        !symbols.is_empty()
    });
}

fn settle_token(state: &mut State, token: &YaccToken, ranking: &Ranking) -> Option<Settlement> {
    let wanting = state.reductions.iter().enumerate().filter(|(_, it)| it.lookahead.intersects(&token.atoms));
    let ranked =
        wanting.map(|(index, it)| ranking.productions.get(&it.production).map(|&(at, level)| (at, level, index)));
    let mut rivals: Vec<(AlternativeRef, Option<Level>, usize)> = ranked.collect::<Option<_>>()?;
    rivals.sort_by_key(|rival| rival.0);

    let mut shifts = state.transitions.iter().any(|transition| transition.symbols.intersects(&token.atoms));
    let (mut is_error, mut left) = (false, rivals.clone());
    left.retain(|&(_, own, _)| {
        let (true, Some(own), Some(next)) = (shifts, own, token.level) else { return true };
        let tie = match own.height.cmp(&next.height) {
            Ordering::Greater => Tie::Reduce,
            Ordering::Less => Tie::Shift,
            Ordering::Equal => next.tie,
        };
        (shifts, is_error) = (matches!(tie, Tie::Shift | Tie::Open), tie == Tie::Fail);
        matches!(tie, Tie::Reduce | Tie::Open)
    });
    let open = ConflictCounts {
        shift_reduce: usize::from(shifts && !left.is_empty()),
        reduce_reduce: left.len().saturating_sub(1),
    };
    let winner = match left.first() {
        _ if shifts => Winner::Shift,
        Some(first) if !is_error => Winner::Reduce(first.0),
        _ => Winner::Nobody,
    };
    if ranking.ambiguity == AmbiguityCheck::Refused || open == ConflictCounts::default() {
        left.retain(|rival| winner == Winner::Reduce(rival.0));
        state.contested.remove_all(&token.atoms);
    }

    for &(.., index) in rivals.iter().filter(|rival| !left.contains(rival)) {
        state.reductions[index].lookahead.remove_all(&token.atoms);
    }
    if !shifts {
        let lost = token.atoms.union(&token.wrappers);
        state.transitions.iter_mut().for_each(|transition| transition.symbols.remove_all(&lost));
    }
    if !shifts && left.is_empty() {
        state.guarded.add_all(&token.atoms);
    }
    Some(Settlement { token: token.name.clone(), rivals: rivals.iter().map(|rival| rival.0).collect(), winner, open })
}

/// Returns the new number of each state that stays.
fn keep_reachable(automaton: &mut Automaton, starts: usize) -> IdVec<StateId, Option<StateId>> {
    let reached = automaton.reachable(automaton.states.ids().take(starts));
    let (mut old, mut numbers) = (std::mem::take(&mut automaton.states), IdVec::default());
    for id in old.ids() {
        numbers.push(reached.contains(id).then(|| automaton.states.push(std::mem::take(&mut old[id]))));
    }
    for transition in automaton.states.values_mut().flat_map(|state| &mut state.transitions) {
        transition.target = numbers[transition.target].unwrap_or_default();
    }
    numbers
}
