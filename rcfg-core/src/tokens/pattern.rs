//! The store of all token automata, and the operations that make new ones.

use std::hash::Hash;

use super::condition::Diagrams;
use super::{Alphabet, Borders, Condition, Letter};
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};

ids! {
    /// A state of a deterministic automaton, standing for all that matches from it.
    Pattern,
    /// A state of an automaton under construction; 0 is dead.
    Draft,
}

impl Pattern {
    /// Matches nothing. From every other state some text is accepted.
    pub const NEVER: Self = Self(0);
}

/// One way for a text to match.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Accept {
    pub borders: Borders,
    pub condition: Condition,
}

impl Accept {
    pub fn when(condition: Condition) -> Self {
        Self { borders: Borders::default(), condition }
    }
}

/// An automaton passed its size limit.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

#[derive(Clone, PartialEq, Eq, Hash)]
struct PatternState<S> {
    next: Vec<S>,
    accepts: Vec<Accept>,
}

#[derive(Clone)]
pub struct Automata {
    pub alphabet: Alphabet,
    states: IdVec<Pattern, PatternState<Pattern>>,
    pub(super) diagrams: Diagrams,
    single_letters: Map<(IdSet<Letter>, Condition), Pattern>,
    /// The patterns that `shared` has given out, by their automata with the states numbered from the start.
    shared: Map<Vec<PatternState<Draft>>, Pattern>,
    /// The states that stand in for a pattern still being made, and those of them that were needed too soon.
    pub(super) promised: IdSet<Pattern>,
    pub(super) broken: IdSet<Pattern>,
}

impl Automata {
    pub fn new(alphabet: Alphabet) -> Self {
        let dead = PatternState { next: alphabet.letters().map(|_| Pattern::NEVER).collect(), accepts: Vec::new() };
        let (diagrams, single_letters, shared, promised, broken) = Default::default();
        Self { alphabet, states: vec![dead].into(), diagrams, single_letters, shared, promised, broken }
    }

    /// A state for conditions to ask about, before it is known what it matches.
    pub(super) fn promise(&mut self) -> Pattern {
        let promise = self.states.push(self.states[Pattern::NEVER].clone());
        self.promised.insert(promise);
        promise
    }

    /// Lets `promise` match what `pattern` does. Returns whether nothing has needed that before now.
    pub(super) fn keep(&mut self, promise: Pattern, pattern: Pattern) -> bool {
        self.states[promise] = self.states[pattern].clone();
        self.promised.remove(promise);
        !self.broken.contains(promise)
    }

    #[inline(always)]
    pub fn next(&self, state: Pattern, letter: Letter) -> Pattern {
        self.states[state].next.as_slice()[letter.index()]
    }

    #[inline(always)]
    pub fn accepts(&self, state: Pattern) -> &[Accept] {
        self.states[state].accepts.as_slice()
    }

    pub fn has_successor(&self, state: Pattern) -> bool {
        self.states[state].next.iter().any(|&next| next != Pattern::NEVER)
    }

    /// The states one letter on, each with the letters that lead there.
    pub fn successors(&self, state: Pattern) -> Vec<(IdSet<Letter>, Pattern)> {
        let mut found: Vec<(IdSet<Letter>, Pattern)> = Vec::new();
        for (letter, &next) in
            self.alphabet.letters().zip(&self.states[state].next).filter(|(_, next)| **next != Pattern::NEVER)
        {
            match found.iter_mut().find(|known| known.1 == next) {
                Some(known) => _ = known.0.insert(letter),
                None => found.push((IdSet::of(letter), next)),
            }
        }
        found
    }

    pub fn first_letters(&self, state: Pattern) -> IdSet<Letter> {
        self.alphabet.letters().filter(|&letter| self.next(state, letter) != Pattern::NEVER).collect()
    }

    /// `start` and every live state after it.
    pub fn states_from(&self, start: Pattern) -> Vec<Pattern> {
        let (mut found, mut seen) = (vec![start], IdSet::from_iter([start, Pattern::NEVER]));
        let mut done = 0;
        while let Some(&state) = found.get(done) {
            found.extend(self.states[state].next.iter().filter(|&&next| seen.insert(next)));
            done += 1;
        }
        found
    }

    /// One of `letters`, before a text that meets `follows`.
    pub fn letter(&mut self, letters: IdSet<Letter>, follows: Condition) -> Pattern {
        let key = (letters, follows);
        self.single_letters.get(&key).copied().unwrap_or_else(|| {
            let pattern = self.chain(std::slice::from_ref(&key.0), Accept::when(follows));
            self.single_letters.insert(key, pattern);
            pattern
        })
    }

    /// The same texts as `pattern`, by a pattern already in use if it is a single letter, or if one like it has been here.
    pub fn shared(&mut self, pattern: Pattern) -> Pattern {
        match self.successors(pattern).as_slice() {
            [(letters, next)] if !self.has_successor(*next) => {
                self.letter(letters.clone(), self.accepts(*next)[0].condition)
            }
            _ => {
                let mut order: Interner<Draft, Pattern> = Interner::starting_with(Pattern::NEVER);
                let mut drafts = Vec::new();
                order.intern(pattern);
                while drafts.len() < order.len() {
                    let PatternState { next, accepts } = &self.states[order[Draft::new(drafts.len())]];
                    drafts.push(PatternState {
                        next: next.iter().map(|&it| order.intern(it)).collect(),
                        accepts: accepts.clone(),
                    });
                }
                *self.shared.entry(drafts).or_insert(pattern)
            }
        }
    }

    /// One letter of each set in turn.
    pub fn chain(&mut self, sets: &[IdSet<Letter>], accept: Accept) -> Pattern {
        let mut state =
            self.states.push(PatternState { next: self.states[Pattern::NEVER].next.clone(), accepts: vec![accept] });
        for set in sets.iter().rev() {
            let mut next = self.states[Pattern::NEVER].next.clone();
            set.iter().for_each(|letter| next[letter.index()] = state);
            state = self.states.push(PatternState { next, accepts: Vec::new() });
        }
        state
    }

    /// Everything up to the first occurrence of `end`.
    pub fn until(&mut self, end: &[Letter]) -> Result<Pattern, TooLarge> {
        let step = |_: &mut Self, &matched: &usize, letter| {
            let fits = |len: &usize| end[len - 1] == letter && end[..matched].ends_with(&end[..len - 1]);
            (matched < end.len()).then(|| (1..=matched + 1).rfind(fits).unwrap_or(0))
        };
        self.build(0, step, |_, &matched| {
            Vec::from_iter((matched == end.len()).then(|| Accept::when(Condition::ALWAYS)))
        })
    }

    /// `pattern` without the empty text.
    pub fn non_empty(&mut self, pattern: Pattern) -> Pattern {
        match (self.accepts(pattern), self.has_successor(pattern)) {
            ([], _) => pattern,
            (_, false) => Pattern::NEVER,
            _ => self.states.push(PatternState { next: self.states[pattern].next.clone(), accepts: Vec::new() }),
        }
    }

    /// The texts of `pattern` that begin with none of `letters`.
    pub fn not_beginning_with(&mut self, pattern: Pattern, letters: &IdSet<Letter>) -> Result<Pattern, TooLarge> {
        if !self.first_letters(pattern).intersects(letters) {
            return Ok(pattern);
        }
        let step = |this: &mut Self, read: &Option<Pattern>, letter| {
            let next = this.next(read.unwrap_or(pattern), letter);
            (next != Pattern::NEVER && (read.is_some() || !letters.contains(letter))).then_some(Some(next))
        };
        let rest = self.build(None, step, |this, read| this.accepts(read.unwrap_or(pattern)).to_vec())?;
        Ok(if rest == Pattern::NEVER { rest } else { self.shared(rest) })
    }

    /// `pattern` with each way to match changed or dropped by `judge`, which also sees where `watcher`
    /// got to on the same text.
    pub fn judged(
        &mut self,
        pattern: Pattern,
        watcher: Pattern,
        mut judge: impl FnMut(&mut Self, Accept, Pattern) -> Option<Accept>,
    ) -> Result<Pattern, TooLarge> {
        self.build(
            (pattern, watcher),
            |this, &(state, watcher), letter| {
                let next = this.next(state, letter);
                (next != Pattern::NEVER).then(|| (next, this.next(watcher, letter)))
            },
            |this, &(state, watcher)| {
                let accepts = this.accepts(state).to_vec();
                accepts.into_iter().filter_map(|accept| judge(this, accept, watcher)).collect()
            },
        )
    }

    /// Explores the states that `step` leads to, and stores the automaton trimmed and merged.
    pub fn build<K: Clone + Eq + Hash>(
        &mut self,
        start: K,
        mut step: impl FnMut(&mut Self, &K, Letter) -> Option<K>,
        mut accepts: impl FnMut(&mut Self, &K) -> Vec<Accept>,
    ) -> Result<Pattern, TooLarge> {
        let mut keys: Interner<Draft, Option<K>> = Interner::starting_with(None);
        keys.intern(Some(start));
        let letters: Vec<Letter> = self.alphabet.letters().collect();
        let mut drafts = IdVec::from(vec![PatternState { next: vec![Draft(0); letters.len()], accepts: Vec::new() }]);
        while drafts.len() < keys.len() {
            if keys.len() > limits::TOKEN_STATES || self.diagrams.size() > limits::SCANNER_STATES {
                return Err(TooLarge);
            }
            let Some(key) = keys[drafts.next_id()].clone() else { break };
            let mut next = Vec::with_capacity(letters.len());
            let mut previous = Draft(0);
            for &letter in &letters {
                let target = step(self, &key, letter);
                if target.is_none() {
                    next.push(Draft(0));
                    continue;
                }
                if target != keys[previous] {
                    previous = keys.intern(target);
                }
                next.push(previous);
            }
            let accepts = accepts(self, &key);
            drafts.push(PatternState { next, accepts: self.merged(accepts) });
        }
        Ok(self.store(&drafts))
    }

    fn merged(&mut self, mut accepts: Vec<Accept>) -> Vec<Accept> {
        accepts.retain(|accept| accept.condition != Condition::NEVER);
        accepts.sort();
        accepts.dedup_by(|later, kept| {
            let same = later.borders == kept.borders;
            if same {
                kept.condition = self.or(kept.condition, later.condition);
            }
            same
        });
        accepts
    }

    fn store(&mut self, drafts: &IdVec<Draft, PatternState<Draft>>) -> Pattern {
        let classes = equivalent_states(drafts);
        let base = self.states.len() - 1;
        let pattern = |draft: Draft| {
            if classes[draft] == Draft(0) { Pattern::NEVER } else { Pattern::new(base + classes[draft].index()) }
        };
        for (id, draft) in drafts.iter() {
            if pattern(id) == self.states.next_id() {
                self.states.push(PatternState {
                    next: draft.next.iter().map(|&next| pattern(next)).collect(),
                    accepts: draft.accepts.clone(),
                });
            }
        }
        pattern(Draft(1))
    }
}

/// Numbers the states so that those that accept nothing get 0, and equivalent ones the same number.
fn equivalent_states(drafts: &IdVec<Draft, PatternState<Draft>>) -> IdVec<Draft, Draft> {
    /// Long chains would take as many rounds as they have states, and merging only saves space.
    const WORK: usize = 2_000_000;

    let mut sources: IdVec<Draft, Vec<Draft>> = drafts.map(|_| Vec::new());
    for (id, draft) in drafts.iter() {
        for &next in draft.next.iter().filter(|next| next.0 != 0) {
            if sources[next].last() != Some(&id) {
                sources[next].push(id);
            }
        }
    }
    let mut pending: Vec<Draft> = drafts.ids().filter(|&id| !drafts[id].accepts.is_empty()).collect();
    let mut live: IdSet<Draft> = pending.iter().copied().collect();
    while let Some(state) = pending.pop() {
        pending.extend(sources[state].iter().filter(|&&source| live.insert(source)));
    }

    let mut by_accepts = Interner::default();
    let mut classes: IdVec<Draft, Draft> =
        drafts.iter().map(|(id, draft)| by_accepts.intern((live.contains(id), &draft.accepts))).collect();
    let mut count = by_accepts.len();
    for _ in 0..WORK / (drafts.len() * drafts[Draft(0)].next.len()) {
        let mut by_successors: Interner<Draft, Vec<u32>> = Interner::default();
        let mut refined = IdVec::default();
        for (id, draft) in drafts.iter() {
            let mut signature = Vec::with_capacity(draft.next.len() + 1);
            signature.push(classes[id].0);
            for &next in &draft.next {
                signature.push(classes[next].0);
            }
            refined.push(by_successors.intern(signature));
        }
        if by_successors.len() == count {
            return classes;
        }
        (classes, count) = (refined, by_successors.len());
    }
    let mut unmerged = Interner::default();
    drafts.ids().map(|id| unmerged.intern(live.contains(id).then_some(id))).collect()
}
