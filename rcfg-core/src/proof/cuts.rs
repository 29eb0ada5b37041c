//! What the text allows the two copies to read next.
//!
//! Mostly both read the same atom, but the text has a say in two ways. A token may hold only if what follows it
//! meets a condition, which can reach over several later tokens. And the copies may cut the text differently, as
//! `>>` against `>` `>`: then one is *ahead*, inside its longer token, and waits while the other catches up.
//! Both are finite to remember, as a [`Lag`]. Every error here is towards allowing more texts.

use std::rc::Rc;

use super::cursors::{Cursor, Cursors, Ended, Owed};
use crate::flat::Symbol;
use crate::support::{IdSet, IdVec, Interner, Map, Set, ids};
use crate::tokens::Lexeme;

ids! { LagId }

/// What is known about the text at the end of a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Lag {
    owed: Owed,
    /// How far the other copy has read of the atom that it has already shifted.
    ahead: Option<(Cursor, Symbol)>,
}

impl LagId {
    /// Both copies are at one place, and any text may follow.
    pub(super) const FREE: Self = Self(0);
}

/// One of the two copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Twin {
    First,
    Second,
}

impl Twin {
    pub(super) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(super) fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }
}

/// Who reads the next atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Turn {
    /// Both copies, with the same ends.
    Together(LagId),
    /// The other copy, while this one reads the given atom, which ends no sooner.
    Apart(Twin, Symbol),
    /// This copy, which is behind.
    Alone(Twin, LagId),
}

/// What is known once an atom has been read, and which copy is then behind, if one is.
pub(super) type Stance = (LagId, Option<Twin>);

/// The ways to go on, each with the atoms that it allows.
pub(super) type Openings = Vec<(Turn, IdSet<Symbol>)>;

/// The atoms that can be read after a lag.
#[derive(Default)]
struct Sequel {
    /// Those that the lag has no bearing on past their end.
    plain: IdSet<Symbol>,
    /// The others, with the lag after them and whether the reader has got ahead.
    marked: Vec<(Symbol, LagId, bool)>,
    all: IdSet<Symbol>,
}

pub(super) struct Cuts<'c> {
    cursors: Cursors<'c>,
    lags: Interner<LagId, Lag>,
    sequels: Map<LagId, Rc<Sequel>>,
    openings: Map<Stance, Rc<Openings>>,
    /// The lags after each lexeme, whatever came before it.
    after_lexeme: IdVec<Lexeme, Vec<LagId>>,
    /// Each longer atom with the shorter ones that can begin where it does, and the lag after both are shifted.
    rivals: Vec<(Symbol, IdSet<Symbol>)>,
    partings: Map<(Symbol, Symbol), Vec<LagId>>,
    pub(super) work: usize,
    /// Past this much work its answers have gaps, and the proof must end as out of work.
    budget: usize,
}

impl Turn {
    pub(super) fn flipped(self) -> Self {
        match self {
            Self::Together(_) => self,
            Self::Apart(twin, atom) => Self::Apart(twin.other(), atom),
            Self::Alone(twin, lag) => Self::Alone(twin.other(), lag),
        }
    }
}

impl<'c> Cuts<'c> {
    /// `follows` has the atoms that can come after each atom, anywhere in the grammar.
    pub(super) fn new(mut cursors: Cursors<'c>, follows: &IdVec<Symbol, IdSet<Symbol>>, budget: usize) -> Self {
        let mut lags = Interner::starting_with(Lag { owed: Owed::NOTHING, ahead: None });
        let after_lexeme = cursors.owed_by_lexemes().map(|all| {
            let after = all.iter().map(|&owed| lags.intern(Lag { owed, ahead: None }));
            if all.contains(&Owed::NOTHING) || all.is_empty() { vec![LagId::FREE] } else { after.collect() }
        });
        let (sequels, openings, rivals, partings) = Default::default();
        let mut cuts = Self { cursors, lags, sequels, openings, after_lexeme, rivals, partings, work: 0, budget };
        for (shorter, longer, lag) in cuts.all_partings() {
            if cuts.has_work_left() && cuts.can_catch_up(lag, shorter, follows) {
                cuts.partings.entry((shorter, longer)).or_default().push(lag);
                match cuts.rivals.iter_mut().find(|rival| rival.0 == longer) {
                    Some(known) => _ = known.1.insert(shorter),
                    None => cuts.rivals.push((longer, IdSet::of(shorter))),
                }
            }
        }
        cuts
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.work <= self.budget
    }

    /// Whether all that `lag` knows is used up by the next atom, with both copies at one place.
    pub(super) fn is_short(&mut self, lag: LagId) -> bool {
        self.lags[lag].ahead.is_none() && self.sequel(lag).marked.is_empty()
    }

    pub(super) fn openings(&mut self, stance @ (lag, behind): Stance) -> Rc<Openings> {
        if let Some(known) = self.openings.get(&stance) {
            return Rc::clone(known);
        }
        let sequel = self.sequel(lag);
        let mut openings = match behind {
            Some(twin) => vec![(Turn::Alone(twin, lag), sequel.all.clone())],
            None => {
                let marked = sequel.all.difference(&sequel.plain);
                let together = [(Turn::Together(LagId::FREE), sequel.plain.clone()), (Turn::Together(lag), marked)];
                together.into_iter().chain(self.apart(&sequel.all)).collect()
            }
        };
        openings.retain(|opening| !opening.1.is_empty());
        Rc::clone(self.openings.entry(stance).or_insert(Rc::new(openings)))
    }

    /// The ways to read two different tokens among `atoms`.
    pub(super) fn apart(&self, atoms: &IdSet<Symbol>) -> Openings {
        let rivals =
            self.rivals.iter().filter(|(longer, shorter)| atoms.contains(*longer) && shorter.intersects(atoms));
        let both = |(longer, shorter): &(Symbol, IdSet<Symbol>)| {
            Twin::BOTH.map(|twin| (Turn::Apart(twin, *longer), shorter.intersection(atoms)))
        };
        rivals.flat_map(both).collect()
    }

    /// What can be known once `atom` has been read in `turn`.
    pub(super) fn after(&mut self, turn: Turn, atom: Symbol) -> Vec<Stance> {
        let (lag, reader) = match turn {
            Turn::Together(LagId::FREE) => {
                return self.after_lexeme[atom.lexeme()].iter().map(|&lag| (lag, None)).collect();
            }
            Turn::Apart(twin, longer) => {
                return self.partings[&(atom, longer)].iter().map(|&lag| self.stance(lag, twin.other())).collect();
            }
            Turn::Together(lag) => (lag, Twin::First),
            Turn::Alone(twin, lag) => (lag, twin),
        };
        let sequel = self.sequel(lag);
        let own = sequel.marked.iter().filter(|marked| marked.0 == atom);
        own.map(|&(_, lag, is_ahead)| self.stance(lag, if is_ahead { reader.other() } else { reader })).collect()
    }

    fn stance(&self, lag: LagId, behind: Twin) -> Stance {
        (lag, self.lags[lag].ahead.map(|_| behind))
    }

    /// Reads on from `lag`, letter by letter, to the end of the next atom or of the one that is ahead.
    fn sequel(&mut self, lag: LagId) -> Rc<Sequel> {
        if let Some(known) = self.sequels.get(&lag) {
            return Rc::clone(known);
        }
        let Lag { owed, ahead } = self.lags[lag];
        let (mut sequel, mut marked) = (Sequel::default(), Vec::new());
        if ahead.is_none() {
            // These two stand for no text.
            sequel.plain.extend([Lexeme::RECOVER, Lexeme::STOP].map(Symbol::bare));
        }
        let (mut pending, mut seen) = (vec![(owed, Cursor::START, ahead.map(|ahead| ahead.0))], Set::default());
        let target = ahead.map(|ahead| ahead.1);
        while let Some(point @ (owed, own, other)) = pending.pop().filter(|_| self.has_work_left()) {
            self.work += 1;
            if !seen.insert(point) {
                continue;
            } else if owed == Owed::NOTHING && other.is_none() {
                sequel.plain.add_all(&self.cursors.reach(own));
                continue;
            }
            if let Some(end) = own.end_of_input().filter(|_| self.cursors.holds_at_end(owed)) {
                match other {
                    None => _ = sequel.plain.insert(end),
                    Some(other) => marked.extend((other.end_of_input() == target).then_some((end, LagId::FREE, false))),
                }
            }
            for (owed, own, other) in self.cursors.steps(owed, own, other, &mut self.work) {
                let other = other.map(|other| other.then);
                match (own.then, other, target) {
                    (_, Some(Ended::Token(atom)), Some(target)) if atom != target => {}
                    (_, Some(Ended::No(other)), Some(target)) if !self.cursors.reach(other).contains(target) => {}
                    (Ended::No(own), None, _) => pending.push((owed, own, None)),
                    (Ended::No(own), Some(Ended::No(other)), _) => pending.push((owed, own, Some(other))),
                    (Ended::No(own), Some(Ended::Token(_)), _) if self.cursors.can_go_on(owed, own) => {
                        for atom in self.cursors.reach(own).iter() {
                            marked.push((atom, self.lags.intern(Lag { owed, ahead: Some((own, atom)) }), true));
                        }
                    }
                    (Ended::No(_), ..) => {}
                    (Ended::Token(atom), None, _) if own.owes == owed => _ = sequel.plain.insert(atom),
                    (Ended::Token(atom), other, _) => {
                        let ahead =
                            if let Some(Ended::No(other)) = other { target.map(|it| (other, it)) } else { None };
                        marked.push((atom, self.lags.intern(Lag { owed, ahead }), false));
                    }
                }
            }
        }
        marked.retain(|marked| !sequel.plain.contains(marked.0));
        marked.sort_unstable();
        marked.dedup();
        sequel.all = sequel.plain.union(&marked.iter().map(|marked| marked.0).collect());
        sequel.marked = marked;
        Rc::clone(self.sequels.entry(lag).or_insert(Rc::new(sequel)))
    }

    /// Every shorter and longer atom that can begin after one token, with the lag after both.
    fn all_partings(&mut self) -> Vec<(Symbol, Symbol, LagId)> {
        // With `None`, the two have read alike so far.
        let mut pending = vec![(Owed::NOTHING, Cursor::START, None), (Owed::NOTHING, Cursor::AFTER_LAYOUT, None)];
        let (mut seen, mut partings) = (Set::default(), Vec::new());
        while let Some(point @ (owed, first, second)) = pending.pop().filter(|_| self.has_work_left()) {
            if !seen.insert(point) || second == Some(Cursor::AFTER_LAYOUT) && first == Cursor::AFTER_LAYOUT {
                continue;
            }
            for (owed, a, b) in self.cursors.steps(owed, first, second.or(Some(first)), &mut self.work) {
                let Some(b) = b else { continue };
                match (a.then, b.then) {
                    (Ended::No(both), _) if second.is_none() && a.ends.is_none() && b.ends.is_none() => {
                        pending.push((owed, both, None))
                    }
                    _ if second.is_none() && a.ends == b.ends => {}
                    (Ended::No(a), Ended::No(b)) => pending.push((owed, a, Some(b))),
                    (Ended::Token(a), Ended::Token(b)) => {
                        partings.push((a, b, self.lags.intern(Lag { owed, ahead: None })))
                    }
                    (Ended::Token(shorter), Ended::No(cursor)) if self.cursors.can_go_on(owed, cursor) => {
                        for longer in self.cursors.reach(cursor).iter() {
                            let lag = self.lags.intern(Lag { owed, ahead: Some((cursor, longer)) });
                            partings.push((shorter, longer, lag));
                        }
                    }
                    // The same pair also comes the other way round.
                    _ => {}
                }
            }
        }
        partings.sort_unstable();
        partings.dedup();
        partings
    }

    /// Whether the copy that read `last` can reach the other by atoms that may follow one another.
    fn can_catch_up(&mut self, lag: LagId, last: Symbol, follows: &IdVec<Symbol, IdSet<Symbol>>) -> bool {
        let (mut pending, mut seen) = (vec![(last, lag)], Set::default());
        while let Some((last, lag)) = pending.pop().filter(|_| self.has_work_left()) {
            if self.lags[lag].ahead.is_none() {
                return true;
            }
            self.work += 1;
            if follows[last].is_empty() {
                continue;
            }
            for &(atom, lag, is_ahead) in self.sequel(lag).marked.iter().filter(|it| follows[last].contains(it.0)) {
                if is_ahead {
                    return true;
                }
                pending.extend(seen.insert((atom, lag)).then_some((atom, lag)));
            }
        }
        false
    }
}
