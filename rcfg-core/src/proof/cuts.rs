//! What the text allows the two copies to read next.
//!
//! Mostly both read the same atom, but the text has a say in two ways. A token may hold only if what follows it
//! meets a condition, which can reach over several later tokens. And the copies may cut the text differently, as
//! `>>` against `>` `>`: then one is *ahead*, inside its longer token, and waits while the other catches up.
//! Both are finite to remember, as a [`Lag`]. Every error here is towards allowing more texts.

use std::rc::Rc;

use super::cursors::{Cursor, Cursors, Ended, Owed};
use super::regions::{Region, Regions};
use crate::flat::Symbol;
use crate::support::{IdSet, IdVec, Interner, Map, Set, ids};
use crate::tokens::Lexeme;

ids! { LagId }

/// The steps in which a pair of tokens must show itself a dead end. If it does not, the copies try it in each place.
const SIFTING: usize = 100_000;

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

/// Longer atoms, each with shorter ones that can begin where it does.
type Rivals = Rc<Vec<(Symbol, IdSet<Symbol>)>>;

pub(super) struct Cuts<'c> {
    cursors: Cursors<'c>,
    lags: Interner<LagId, Lag>,
    sequels: Map<(LagId, Option<IdSet<Symbol>>), Rc<Sequel>>,
    /// The lags after each lexeme, whatever came before it.
    after_lexeme: IdVec<Lexeme, Vec<LagId>>,
    pub(super) regions: Regions,
    /// For each atom, the shorter ones that can begin where it does, and for both the lags after they are shifted.
    shorter: IdVec<Symbol, IdSet<Symbol>>,
    partings: Map<(Symbol, Symbol), Vec<LagId>>,
    /// Whether such a pair can lead anywhere, with the shorter atom read in some region.
    sifted: Map<(Region, Symbol, Symbol), bool>,
    rivals: Map<(Region, [IdSet<Symbol>; 2]), Rivals>,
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
    pub(super) fn new(mut cursors: Cursors<'c>, regions: Regions, budget: usize) -> Self {
        let mut lags = Interner::starting_with(Lag { owed: Owed::NOTHING, ahead: None });
        let after_lexeme = cursors.owed_by_lexemes().map(|all| {
            let after = all.iter().map(|&owed| lags.intern(Lag { owed, ahead: None }));
            if all.contains(&Owed::NOTHING) || all.is_empty() { vec![LagId::FREE] } else { after.collect() }
        });
        let (sequels, partings, sifted, rivals, work) = Default::default();
        let shorter = IdVec::filled(cursors.terminals().atoms.len(), IdSet::default());
        let mut cuts =
            Self { cursors, lags, sequels, after_lexeme, regions, shorter, partings, sifted, rivals, work, budget };
        for (shorter, longer, lag) in cuts.all_partings() {
            cuts.partings.entry((shorter, longer)).or_default().push(lag);
            cuts.shorter[longer].insert(shorter);
        }
        cuts
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.work <= self.budget
    }

    /// Whether all that `lag` knows is used up by the next atom, with both copies at one place.
    pub(super) fn is_short(&mut self, lag: LagId) -> bool {
        self.lags[lag].ahead.is_none() && self.sequel(lag, &IdSet::default()).marked.is_empty()
    }

    /// The ways to go on without cutting the text differently anew. A copy that is behind can read only `wanted`.
    pub(super) fn openings(&mut self, (lag, behind): Stance, wanted: &IdSet<Symbol>) -> Openings {
        let sequel = self.sequel(lag, wanted);
        let mut openings = match behind {
            Some(twin) => vec![(Turn::Alone(twin, lag), sequel.all.clone())],
            None => {
                let marked = sequel.all.difference(&sequel.plain);
                vec![(Turn::Together(LagId::FREE), sequel.plain.clone()), (Turn::Together(lag), marked)]
            }
        };
        openings.retain(|opening| !opening.1.is_empty());
        openings
    }

    /// The ways for the copies to read two different tokens, each among its own `atoms` and in its own region.
    pub(super) fn apart(&mut self, atoms: [&IdSet<Symbol>; 2], regions: [Region; 2]) -> Openings {
        let mut openings = Vec::new();
        for twin in Twin::BOTH {
            let among = [twin, twin.other()].map(|it| atoms[it as usize].clone());
            let rivals = self.rivals((regions[twin.other() as usize], among));
            openings.extend(rivals.iter().map(|(longer, shorter)| (Turn::Apart(twin, *longer), shorter.clone())));
        }
        openings
    }

    /// The key has the region of the shorter atoms, the longer ones, and the shorter ones.
    fn rivals(&mut self, key: (Region, [IdSet<Symbol>; 2])) -> Rivals {
        if let Some(known) = self.rivals.get(&key) {
            return Rc::clone(known);
        }
        let mut rivals = Vec::new();
        for longer in key.1[0].iter() {
            let candidates = self.shorter[longer].intersection(&key.1[1]);
            let shorter: IdSet<Symbol> = candidates.iter().filter(|&it| self.may_lead_on(key.0, it, longer)).collect();
            rivals.extend((!shorter.is_empty()).then_some((longer, shorter)));
        }
        Rc::clone(self.rivals.entry(key).or_insert(Rc::new(rivals)))
    }

    fn may_lead_on(&mut self, region: Region, shorter: Symbol, longer: Symbol) -> bool {
        if let Some(&known) = self.sifted.get(&(region, shorter, longer)) {
            return known;
        }
        let (budget, lags) = (self.budget, self.partings[&(shorter, longer)].clone());
        self.budget = budget.min(self.work + SIFTING);
        let may = lags.into_iter().any(|lag| self.can_catch_up(lag, region, shorter)) || !self.has_work_left();
        self.budget = budget;
        *self.sifted.entry((region, shorter, longer)).or_insert(may)
    }

    /// What can be known once `atom` has been read in `turn`.
    pub(super) fn after(&mut self, turn: Turn, atom: Symbol) -> Vec<Stance> {
        let (lag, reader) = match turn {
            Turn::Together(LagId::FREE) => {
                return self.after_lexeme[self.cursors.terminals().lexeme(atom)]
                    .iter()
                    .map(|&lag| (lag, None))
                    .collect();
            }
            Turn::Apart(twin, longer) => {
                return self.partings[&(atom, longer)].iter().map(|&lag| self.stance(lag, twin.other())).collect();
            }
            Turn::Together(lag) => (lag, Twin::First),
            Turn::Alone(twin, lag) => (lag, twin),
        };
        let sequel = self.sequel(lag, &IdSet::of(atom));
        let own = sequel.marked.iter().filter(|marked| marked.0 == atom);
        own.map(|&(_, lag, is_ahead)| self.stance(lag, if is_ahead { reader.other() } else { reader })).collect()
    }

    fn stance(&self, lag: LagId, behind: Twin) -> Stance {
        (lag, self.lags[lag].ahead.map(|_| behind))
    }

    /// Reads on from `lag`, letter by letter, to the end of the next atom or of the one that is ahead.
    ///
    /// Inside a long token of the other copy's, nearly any atom can be read, so there only the `wanted` ones are tried.
    fn sequel(&mut self, lag: LagId, wanted: &IdSet<Symbol>) -> Rc<Sequel> {
        let Lag { owed, ahead } = self.lags[lag];
        let key = (lag, ahead.map(|_| wanted.clone()));
        if let Some(known) = self.sequels.get(&key) {
            return Rc::clone(known);
        }
        let (mut sequel, mut marked) = (Sequel::default(), Vec::new());
        if ahead.is_none() {
            // These two stand for no text.
            sequel.plain.extend([Lexeme::RECOVER, Lexeme::STOP].map(|it| self.cursors.terminals().aspects.bare(it)));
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
            for end in self.cursors.ends_of_input(own).iter().filter(|_| self.cursors.holds_at_end(owed)) {
                match other.zip(target) {
                    None => _ = sequel.plain.insert(end),
                    Some((other, target)) => marked.extend(
                        self.cursors.ends_of_input(other).contains(target).then_some((end, LagId::FREE, false)),
                    ),
                }
            }
            for (owed, own, other) in self.cursors.steps(owed, own, other, &mut self.work) {
                let other = other.map(|other| other.then);
                match (own.then, other, target) {
                    (_, Some(Ended::Token(atom)), Some(target)) if atom != target => {}
                    (_, Some(Ended::No(other)), Some(target)) if !self.cursors.reach(other).contains(target) => {}
                    (Ended::No(own), _, Some(_)) if !self.cursors.reach(own).intersects(wanted) => {}
                    (Ended::Token(atom), _, Some(_)) if !wanted.contains(atom) => {}
                    (Ended::No(own), None, _) => pending.push((owed, own, None)),
                    (Ended::No(own), Some(Ended::No(other)), _) => pending.push((owed, own, Some(other))),
                    (Ended::No(own), Some(Ended::Token(_)), _) => {
                        for atom in self.cursors.reach_owing(owed, own).intersection(wanted).iter() {
                            marked.push((atom, self.lags.intern(Lag { owed, ahead: Some((own, atom)) }), true));
                        }
                    }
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
        let sequel = Rc::new(sequel);
        self.sequels.extend(self.has_work_left().then(|| (key, Rc::clone(&sequel))));
        sequel
    }

    /// Every shorter and longer atom that can begin after one token, with the lag after both.
    fn all_partings(&mut self) -> Vec<(Symbol, Symbol, LagId)> {
        // With `None`, the two have read alike so far.
        let mut pending = Vec::from_iter(self.cursors.starts().into_iter().map(|start| (Owed::NOTHING, start, None)));
        let (mut seen, mut partings) = (Set::default(), Vec::new());
        while let Some(point @ (owed, first, second)) = pending.pop().filter(|_| self.has_work_left()) {
            if !seen.insert(point) || second == Some(first) && first.is_after_layout() {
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
                    (Ended::Token(shorter), Ended::No(cursor)) => {
                        for longer in self.cursors.reach_owing(owed, cursor).iter() {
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
    fn can_catch_up(&mut self, lag: LagId, region: Region, last: Symbol) -> bool {
        let (mut pending, mut seen) = (vec![(Some(region), last, lag)], Set::default());
        while let Some((region, last, lag)) = pending.pop().filter(|_| self.has_work_left()) {
            if self.lags[lag].ahead.is_none() {
                return true;
            }
            self.work += 1;
            let Some(wanted) = self.regions.follows(region, last).cloned() else { continue };
            for &(atom, lag, is_ahead) in self.sequel(lag, &wanted).marked.iter().filter(|it| wanted.contains(it.0)) {
                if is_ahead {
                    return true;
                }
                pending.extend(seen.insert((atom, lag)).then_some((None, atom, lag)));
            }
        }
        false
    }
}
