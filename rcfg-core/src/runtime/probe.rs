//! Tries tokens on a copy of the parser, to learn which ones can really come next. A row alone cannot
//! tell: merged states reduce on lookaheads that fail a little later.
//!
//! After a long right recursion, one token can call for reductions down the whole stack. The parser pays for those
//! once, but a probe leaves the stack as it is, and each of many errors would pay again. So the stack is cut into
//! bands, and a reduction into a lower band is a *descent*. What follows a descent depends only on its origin, under
//! which the stack has not changed since the production began. It is therefore worked out once, and kept.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::fork::Work;
use super::frames::Overlay;
use super::machine::Progress;
use super::scanner::ScannedToken;
use super::{Forks, Frame, Frames, Input, Machine, PackedAction, Span, Stop, Tables};

/// The frames in a band of the stack.
const BAND: usize = 16;

pub(super) type Probe<'a> = Machine<Overlay<'a>>;

/// One way in which a token can be read.
pub(super) enum Way<'a> {
    /// With the shift that reads it.
    Shifted(Probe<'a>, u32),
    Accepted(u32),
    /// It is valid, but stops the parse for another reason.
    Stopped(Stop),
    /// It leads to a fork, which a probe does not follow.
    Forked(Probe<'a>),
}

impl Way<'_> {
    pub(super) fn shift(&self) -> Option<u32> {
        if let Self::Shifted(_, shift) | Self::Accepted(shift) = self { Some(*shift) } else { None }
    }
}

impl Machine<Vec<Frame>> {
    pub(super) fn probe(&self) -> Probe<'_> {
        Machine {
            state: self.state,
            frames: Overlay::on(&self.frames),
            reduced: self.reduced.clone(),
            end: self.end,
            at: self.at,
            indentation: self.indentation.clone(),
            forks: Forks::default(),
        }
    }
}

/// A reduction that some atoms call for, of a production that began before the probe did.
struct Descent {
    origin: Frame,
    reduction: u32,
    atoms: Vec<u32>,
}

/// Equal for two descents that come to the same. An origin's marks hold a number that no other production has.
type DescentKey = ([usize; 3], [u32; 2], Vec<u32>);

impl Descent {
    fn key(&self) -> DescentKey {
        let Frame { state, floor, marks, .. } = self.origin;
        ([floor, marks.values, marks.trail], [state, self.reduction], self.atoms.clone())
    }
}

/// An atom, a shift that reads it, and the last descent before that shift.
type Landing = ((u32, Option<u32>), Rc<Descent>);

/// What one band of the stack does with some atoms.
#[derive(Default)]
struct BandOutcome<'a> {
    ways: Vec<(u32, Way<'a>)>,
    descents: Vec<Rc<Descent>>,
}

/// Probes the stack of one parser.
pub(super) struct Prober {
    landings: BTreeMap<DescentKey, Vec<Landing>>,
    /// What trials have spent on forks.
    pub(super) work: Work,
}

impl Default for Prober {
    fn default() -> Self {
        Self { landings: BTreeMap::new(), work: Work::for_reports() }
    }
}

impl Prober {
    /// The ways to read each of `atoms` as a token at `span`. Where more lookahead would decide, each move is tried.
    pub(super) fn ways<'a>(
        &mut self,
        input: Input<'_>,
        probe: &Probe<'a>,
        atoms: Vec<u32>,
        span: Span,
    ) -> Vec<(u32, Way<'a>)> {
        let BandOutcome { mut ways, descents } = within_band(input, probe.clone(), atoms, None, span);
        let mut last = BTreeMap::new();
        for descent in descents {
            let landings = self.landings(input.without_scans(), probe, descent, span);
            last.extend(landings.iter().map(|(_, last)| (last.key(), last.clone())));
        }
        ways.extend(last.values().flat_map(|descent| descend(input, probe, descent, span).ways));
        ways
    }

    /// Where `first` leads, through any number of bands. Of the ways that end in one shift, only the highest is kept.
    fn landings(&mut self, input: Input<'_>, probe: &Probe<'_>, first: Rc<Descent>, span: Span) -> &[Landing] {
        let (wanted, mut pending) = (first.key(), alloc::vec![(first, None)]);
        while let Some((descent, outcome)) = pending.pop() {
            match outcome {
                None if self.landings.contains_key(&descent.key()) => {}
                None => {
                    let outcome = descend(input, probe, &descent, span);
                    let lower = outcome.descents.clone();
                    pending.push((descent, Some(outcome)));
                    pending.extend(lower.into_iter().map(|lower| (lower, None)));
                }
                Some(BandOutcome { ways, descents }) => {
                    let own = ways.iter().map(|(atom, way)| ((*atom, way.shift()), descent.clone()));
                    let lower = descents.iter().flat_map(|lower| self.landings[&lower.key()].iter().cloned());
                    let mut landings: Vec<Landing> = own.chain(lower).collect();
                    landings.sort_by_key(|landing| landing.0);
                    landings.dedup_by_key(|landing| landing.0);
                    self.landings.insert(descent.key(), landings);
                }
            }
        }
        &self.landings[&wanted]
    }
}

/// Makes the reduction of `descent`, and what follows it within one band.
fn descend<'a>(input: Input<'_>, probe: &Probe<'a>, descent: &Descent, span: Span) -> BandOutcome<'a> {
    let mut probe = probe.clone();
    probe.frames.cut(descent.origin.floor);
    // The reduction looks only at its origin, so any frames will do above that.
    (0..input.tables.reduction(descent.reduction).frames).for_each(|_| probe.frames.put(descent.origin));
    within_band(input, probe, descent.atoms.clone(), Some(PackedAction::Reduce(descent.reduction)), span)
}

/// Makes `first` and the moves that `atoms` call for, up to their shifts or to a descent. Atoms share the moves that
/// they agree on.
fn within_band<'a>(
    input: Input<'_>,
    probe: Probe<'a>,
    atoms: Vec<u32>,
    first: Option<PackedAction>,
    span: Span,
) -> BandOutcome<'a> {
    let (tables, band) = (input.tables, probe.frames.shared() / BAND);
    let (mut outcome, mut pending) = (BandOutcome::default(), alloc::vec![(probe, atoms, first)]);
    // Probes that have parted can meet again, and must then go on as one.
    let (mut has_parted, mut seen) = (false, BTreeSet::new());
    while let Some((mut probe, atoms, chosen)) = pending.pop() {
        let Some(&atom) = atoms.first() else { continue };
        let Some(action) = chosen else {
            for (action, atoms) in by_action(tables, probe.state, atoms).into_iter().rev() {
                let moves = possible_moves(tables, action);
                has_parted |= moves.len() > 1;
                pending.extend(moves.into_iter().map(|action| (probe.clone(), atoms.clone(), Some(action))));
            }
            continue;
        };
        if let PackedAction::Fork(_) = action {
            outcome.ways.extend(atoms.into_iter().map(|atom| (atom, Way::Forked(probe.clone()))));
            continue;
        }
        let PackedAction::Reduce(reduction) = action else {
            outcome.ways.extend(atoms.into_iter().filter_map(|atom| {
                let mut probe = probe.clone();
                match probe.apply(input, &mut (), ScannedToken::made_up(atom, span), action) {
                    Ok(Progress::Shifted(shift)) => Some((atom, Way::Shifted(probe, shift))),
                    Ok(Progress::Accepted(shift)) => Some((atom, Way::Accepted(shift))),
                    Ok(_) | Err(Stop::Syntax) => None,
                    Err(stop) => Some((atom, Way::Stopped(stop))),
                }
            }));
            continue;
        };
        let frames = tables.reduction(reduction).frames;
        let origin = (frames > 0).then(|| probe.frames.at(probe.frames.height() - frames));
        if let Some(origin) = origin.filter(|origin| origin.floor < probe.frames.shared()) {
            if origin.floor / BAND < band {
                outcome.descents.push(Rc::new(Descent { origin, reduction, atoms }));
                continue;
            }
            if has_parted && !seen.insert(Descent { origin, reduction, atoms: atoms.clone() }.key()) {
                continue;
            }
        }
        match probe.apply(input, &mut (), ScannedToken::made_up(atom, span), action) {
            Ok(_) => pending.push((probe, atoms, None)),
            Err(Stop::Syntax) => {}
            Err(stop) => outcome.ways.extend(atoms.into_iter().map(|atom| (atom, Way::Stopped(stop)))),
        }
    }
    outcome
}

/// Those of `atoms` that a state has an action on, in groups that keep their order.
fn by_action(tables: &Tables<'_>, state: u32, atoms: Vec<u32>) -> Vec<(PackedAction, Vec<u32>)> {
    let (mut groups, mut places) = (Vec::<(PackedAction, Vec<u32>)>::new(), BTreeMap::new());
    for atom in atoms {
        let Some(action) = tables.action(state, atom) else { continue };
        match groups.last_mut() {
            Some((last, atoms)) if *last == action => atoms.push(atom),
            _ => {
                let place = *places.entry(action.encode()).or_insert(groups.len());
                groups.extend((place == groups.len()).then(|| (action, Vec::new())));
                groups[place].1.push(atom);
            }
        }
    }
    groups
}

/// The shifts and reductions that `action` can come to, once more text is known; or else a fork that it can come to.
pub(super) fn possible_moves(tables: &Tables<'_>, action: PackedAction) -> Vec<PackedAction> {
    let (mut pending, mut moves) = (alloc::vec![action], Vec::new());
    while let Some(action) = pending.pop() {
        match action {
            PackedAction::Peek(row) => pending.extend(tables.entries(row).map(|entry| entry.1)),
            PackedAction::Fork(_) => return alloc::vec![action],
            _ if moves.contains(&action) => {}
            _ => moves.push(action),
        }
    }
    moves
}
