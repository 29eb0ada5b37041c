//! One automaton for all tokens. It finds, for each beginning of a text, the set of tokens that match it.

use super::{Automata, Condition, Letter, Pattern, TooLarge};
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Interner, close_over, ids};

ids! {
    /// The texts that exactly one set of tokens matches. Lexemes are disjoint, as characters are.
    Lexeme,
    ScanId,
    GuardId,
    /// An index into the patterns that the lexicon was made of.
    PatternIndex,
}

impl Lexeme {
    pub const END: Self = Self(crate::runtime::END);
    pub const RECOVER: Self = Self(crate::runtime::RECOVER);
    pub const STOP: Self = Self(crate::runtime::STOP);
    /// How many lexemes stand for no text.
    pub const SPECIAL: usize = 3;
}

impl ScanId {
    pub const DEAD: Self = Self(0);
    pub const START: Self = Self(1);
}

/// What the text read so far is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Nothing,
    Is(Lexeme),
    /// It depends on what follows.
    Ask(GuardId),
}

#[derive(Clone, Debug)]
pub struct ScanState {
    pub next: IdVec<Letter, ScanId>,
    pub verdict: Verdict,
    /// The lexemes that can be found here or further on.
    pub reach: IdSet<Lexeme>,
}

/// A state of the look past a token's end.
#[derive(Clone, Debug)]
pub struct Guard {
    pub next: IdVec<Letter, Verdict>,
    pub at_end: Option<Lexeme>,
    pub reach: IdSet<Lexeme>,
}

#[derive(Clone, Debug)]
pub struct Lexicon {
    pub states: IdVec<ScanId, ScanState>,
    pub guards: IdVec<GuardId, Guard>,
    /// The lexemes of each pattern, the tokens first.
    pub lexemes_of: Vec<IdSet<Lexeme>>,
    pub lexeme_count: usize,
}

type Candidates = Vec<(PatternIndex, Condition)>;

struct Verdicts {
    /// The patterns from this one on only split the lexemes of the others.
    first_splitter: PatternIndex,
    lexemes: Interner<Lexeme, Vec<PatternIndex>>,
    guards: Interner<GuardId, Candidates>,
}

impl Verdicts {
    fn of(&mut self, mut candidates: Candidates) -> Verdict {
        candidates.retain(|candidate| candidate.1 != Condition::NEVER);
        if candidates.first().is_none_or(|first| first.0 >= self.first_splitter) {
            Verdict::Nothing
        } else if candidates.iter().all(|candidate| candidate.1 == Condition::ALWAYS) {
            let found = self.lexemes.intern(candidates.iter().map(|candidate| candidate.0).collect());
            Verdict::Is(Lexeme::new(found.index() + Lexeme::SPECIAL))
        } else {
            Verdict::Ask(self.guards.intern(candidates))
        }
    }
}

impl Lexicon {
    /// No token may match the empty text, and each pattern has one way to match a text. The `splitters` make no lexeme
    /// of their own, but each lexeme lies either within one or outside it.
    pub fn of(automata: &mut Automata, tokens: &[Pattern], splitters: &[Pattern]) -> Result<Self, TooLarge> {
        let (patterns, first_splitter) = ([tokens, splitters].concat(), PatternIndex::new(tokens.len()));
        let letters: Vec<Letter> = automata.alphabet.letters().collect();
        let mut verdicts = Verdicts { first_splitter, lexemes: Interner::default(), guards: Interner::default() };
        let mut keys: Interner<ScanId, Vec<(PatternIndex, Pattern)>> = Interner::starting_with(Vec::new());
        // The extra entry keeps the start apart from every later state.
        keys.intern(
            patterns
                .iter()
                .chain([&Pattern::NEVER])
                .enumerate()
                .map(|(index, &pattern)| (PatternIndex::new(index), pattern))
                .collect(),
        );
        let mut states = IdVec::default();
        while states.len() < keys.len() {
            if keys.len() > limits::SCANNER_STATES {
                return Err(TooLarge);
            }
            let live = keys[states.next_id()].clone();
            let mut next = IdVec::default();
            let (mut previous, mut target) = (ScanId::DEAD, Vec::new());
            for &letter in &letters {
                target.clear();
                for &(index, state) in &live {
                    let state = automata.next(state, letter);
                    if state != Pattern::NEVER {
                        target.push((index, state));
                    }
                }
                if target.first().is_some_and(|first| first.0 >= first_splitter) {
                    target.clear();
                }
                if !target.is_empty() && target != keys[previous] {
                    previous = keys.intern(target.clone());
                }
                next.push(if target.is_empty() { ScanId::DEAD } else { previous });
            }
            let candidates =
                live.iter().filter_map(|&(index, state)| Some((index, automata.accepts(state).first()?.condition)));
            states.push(ScanState { next, verdict: verdicts.of(candidates.collect()), reach: IdSet::default() });
        }
        let guards = guards(automata, &mut verdicts)?;
        let mut lexemes_of = vec![IdSet::default(); patterns.len()];
        for (lexeme, members) in verdicts.lexemes.all().iter() {
            for member in members {
                lexemes_of[member.index()].insert(Lexeme::new(lexeme.index() + Lexeme::SPECIAL));
            }
        }
        let mut lexicon = Self { states, guards, lexemes_of, lexeme_count: verdicts.lexemes.len() + Lexeme::SPECIAL };
        lexicon.find_reach();
        Ok(lexicon)
    }

    /// The lexemes that `verdict` can turn out to be.
    pub fn outcomes(&self, verdict: Verdict) -> IdSet<Lexeme> {
        match verdict {
            Verdict::Nothing => IdSet::default(),
            Verdict::Is(lexeme) => IdSet::of(lexeme),
            Verdict::Ask(guard) => self.guards[guard].reach.clone(),
        }
    }

    pub fn may_be(&self, verdict: Verdict, lexeme: Lexeme) -> bool {
        match verdict {
            Verdict::Nothing => false,
            Verdict::Is(own) => own == lexeme,
            Verdict::Ask(guard) => self.guards[guard].reach.contains(lexeme),
        }
    }

    /// `verdict`, once the next letter is known.
    #[inline(always)]
    pub fn given(&self, verdict: Verdict, letter: Letter) -> Verdict {
        match verdict {
            Verdict::Ask(guard) => self.guards[guard].next[letter],
            decided => decided,
        }
    }

    pub fn at_end(&self, verdict: Verdict) -> Option<Lexeme> {
        match verdict {
            Verdict::Nothing => None,
            Verdict::Is(lexeme) => Some(lexeme),
            Verdict::Ask(guard) => self.guards[guard].at_end,
        }
    }

    /// The states where a lexeme can end although the scanner could go on, with the lexemes it could go on to.
    /// `neighbours` has the letters that can stand right after each lexeme.
    pub fn early_endings(&self, neighbours: &IdVec<Lexeme, IdSet<Letter>>) -> Vec<(ScanId, Lexeme, IdSet<Lexeme>)> {
        let mut endings = Vec::new();
        for (id, state) in self.states.iter() {
            for lexeme in self.outcomes(state.verdict).iter() {
                let mut longer = IdSet::default();
                for letter in neighbours[lexeme].iter().filter(|&letter| state.next[letter] != ScanId::DEAD) {
                    if self.may_be(self.given(state.verdict, letter), lexeme) {
                        longer.add_all(&self.states[state.next[letter]].reach);
                    }
                }
                endings.extend((!longer.is_empty()).then_some((id, lexeme, longer)));
            }
        }
        endings
    }

    fn find_reach(&mut self) {
        let mut edges: IdVec<GuardId, Vec<GuardId>> = self.guards.map(|_| Vec::new());
        let mut reach: IdVec<GuardId, IdSet<Lexeme>> = self.guards.map(|guard| guard.at_end.into_iter().collect());
        for (id, guard) in self.guards.iter() {
            for &verdict in guard.next.values() {
                match verdict {
                    Verdict::Nothing => {}
                    Verdict::Is(lexeme) => _ = reach[id].insert(lexeme),
                    Verdict::Ask(next) => edges[id].push(next),
                }
            }
        }
        close_over(&mut reach, &edges);
        self.guards.values_mut().zip(reach.values()).for_each(|(guard, reach)| guard.reach = reach.clone());

        let mut reach = self.states.map(|state| self.outcomes(state.verdict));
        let edges = self.states.map(|state| {
            let mut targets: Vec<ScanId> = state.next.values().copied().filter(|&next| next != ScanId::DEAD).collect();
            targets.dedup();
            targets
        });
        close_over(&mut reach, &edges);
        self.states.values_mut().zip(reach.values()).for_each(|(state, reach)| state.reach = reach.clone());
    }
}

fn guards(automata: &mut Automata, verdicts: &mut Verdicts) -> Result<IdVec<GuardId, Guard>, TooLarge> {
    let mut guards = IdVec::default();
    while guards.len() < verdicts.guards.len() {
        if guards.len() > limits::SCANNER_STATES {
            return Err(TooLarge);
        }
        let candidates = verdicts.guards[guards.next_id()].clone();
        let mut next = IdVec::default();
        for letter in automata.alphabet.letters() {
            next.push(
                verdicts.of(candidates
                    .iter()
                    .map(|&(index, condition)| (index, automata.after(condition, letter)))
                    .collect()),
            );
        }
        let holding = candidates.iter().filter(|candidate| automata.holds_at_end(candidate.1));
        let at_end = match verdicts.of(holding.map(|candidate| (candidate.0, Condition::ALWAYS)).collect()) {
            Verdict::Is(lexeme) => Some(lexeme),
            _ => None,
        };
        guards.push(Guard { next, at_end, reach: IdSet::default() });
    }
    Ok(guards)
}
