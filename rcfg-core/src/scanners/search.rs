//! A breadth-first search for a text that continues a token in two ways at once: as what follows it, and as
//! the rest of a longer token.

use std::collections::VecDeque;

use super::follow::{Follow, FollowState};
use crate::automaton::Analysis;
use crate::support::{IdSet, IdVec, Interner, ids};
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId, Verdict};

ids! { PointId }

/// Past this many points the search gives up, and the two tokens are taken to overlap.
const WORK: usize = 20_000;

#[derive(Clone, Copy)]
pub(super) struct Search<'r> {
    pub(super) split: ScanId,
    pub(super) lexeme: Lexeme,
    pub(super) rivals: &'r IdSet<Lexeme>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rival {
    Reading(ScanId),
    Ended(Verdict),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SearchPoint {
    /// What the shorter token is, as far as the text since shows.
    own: Verdict,
    rival: Rival,
    place: FollowState,
    /// How far the lexeme that began at `place` has been read.
    following: ScanId,
}

impl Search<'_> {
    /// A longer lexeme that can be found although the shorter one is right, and the text that shows it.
    pub(super) fn run(
        self,
        analysis: &mut Analysis<'_>,
        follow: &mut Follow<'_>,
        place: FollowState,
    ) -> Option<(Lexeme, Vec<Letter>)> {
        let terminals = analysis.terminals;
        let lexicon = &terminals.lexicon;
        let start = SearchPoint {
            own: lexicon.states[self.split].verdict,
            rival: Rival::Reading(self.split),
            place,
            following: ScanId::START,
        };
        let mut points: Interner<PointId, SearchPoint> = Interner::starting_with(start);
        let mut ways: IdVec<PointId, Option<(PointId, Letter)>> = vec![None].into();
        let mut pending = VecDeque::from([PointId(0)]);
        let text_up_to = |ways: &IdVec<PointId, Option<(PointId, Letter)>>, id: PointId| {
            let backwards = std::iter::successors(ways[id], |&(before, _)| ways[before]);
            Vec::from_iter(backwards.map(|way| way.1)).into_iter().rev().collect()
        };
        while let Some(id) = pending.pop_front() {
            let point = points[id];
            analysis.work += 4;
            if points.len() > WORK {
                return Some((self.rivals.first()?, text_up_to(&ways, id)));
            }
            let (tokens, pieces) = follow.next(point.place);
            let (allowed, mut previous) = (tokens.union(&pieces), None);
            for (letter, &following) in lexicon.states[point.following].next.iter() {
                let own = lexicon.given(point.own, letter);
                let rival = match point.rival {
                    Rival::Reading(state) => Rival::Reading(lexicon.states[state].next[letter]),
                    Rival::Ended(verdict) => Rival::Ended(lexicon.given(verdict, letter)),
                };
                if previous.replace((own, rival, following)) == Some((own, rival, following))
                    || point.place != FollowState::Anything && !lexicon.states[following].reach.intersects(&allowed)
                    || !lexicon.may_be(own, self.lexeme)
                {
                    continue;
                }
                let rivals = self.ways_of(lexicon, rival);
                if rivals.is_empty() {
                    continue;
                }
                let mut onward = Vec::new();
                if point.place == FollowState::Anything {
                    onward.push((FollowState::Anything, ScanId::START));
                } else {
                    onward.push((point.place, following));
                    for lexeme in lexicon.outcomes(lexicon.states[following].verdict).intersection(&allowed).iter() {
                        if tokens.contains(lexeme) {
                            onward.push((follow.step(analysis, point.place, lexeme), ScanId::START));
                        }
                        if let (true, FollowState::Bare(spot) | FollowState::Spaced(spot)) =
                            (pieces.contains(lexeme), point.place)
                        {
                            onward.push((
                                if terminals.openers.contains_key(&lexeme) {
                                    FollowState::Anything
                                } else {
                                    FollowState::Spaced(spot)
                                },
                                ScanId::START,
                            ));
                        }
                    }
                }
                for (&rival, &(place, following)) in
                    rivals.iter().flat_map(|rival| onward.iter().map(move |next| (rival, next)))
                {
                    let next = SearchPoint { own, rival, place, following };
                    if points.intern(next) == ways.next_id() {
                        let id = ways.push(Some((id, letter)));
                        if let Some(longer) = self.winner(lexicon, follow, next) {
                            return Some((longer, text_up_to(&ways, id)));
                        }
                        pending.push_back(id);
                    }
                }
            }
        }
        None
    }

    /// The rival that has matched, if both it and the shorter token are certain, or would be at the end.
    fn winner(self, lexicon: &Lexicon, follow: &Follow<'_>, point: SearchPoint) -> Option<Lexeme> {
        let Rival::Ended(verdict) = point.rival else { return None };
        let may_end = || {
            point.following == ScanId::START
                && (point.place == FollowState::Anything || follow.next(point.place).0.contains(Lexeme::END))
        };
        match (point.own, verdict) {
            (Verdict::Is(_), Verdict::Is(longer)) => Some(longer),
            _ => lexicon.at_end(verdict).filter(|&longer| {
                may_end() && self.rivals.contains(longer) && lexicon.at_end(point.own) == Some(self.lexeme)
            }),
        }
    }

    /// What a rival that has just read a letter can be.
    fn ways_of(self, lexicon: &Lexicon, rival: Rival) -> Vec<Rival> {
        let ended = |verdict| lexicon.outcomes(verdict).intersects(self.rivals).then_some(Rival::Ended(verdict));
        match rival {
            Rival::Ended(verdict) => Vec::from_iter(ended(verdict)),
            Rival::Reading(next) => {
                if !lexicon.states[next].reach.intersects(self.rivals) {
                    return Vec::new();
                }
                ended(lexicon.states[next].verdict).into_iter().chain([Rival::Reading(next)]).collect()
            }
        }
    }
}
