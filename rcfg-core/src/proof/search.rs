//! Follows the parted copies, floor by floor, until nothing new turns up.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Finding;
use super::cursors::Cursors;
use super::cuts::{Cuts, LagId, Stance, Turn, Twin};
use super::piles::{ClaimsId, Intent, Layer, Outline, PileId, Piles, Runner, Wait};
use super::regions::Regions;
use super::unparted::{Unparted, with_cuts};
use crate::automaton::{Analysis, Construction, HopId, Hops, ItemSource, StateId, Unwinding};
use crate::flat::{Flat, ItemId, Provenance, Symbol};
use crate::support::{IdSet, IdVec, Map, Set, ids};
use crate::tokens::Lexeme;

ids! { FloorId, SceneId, EntranceId }

/// The states of the two copies right after a shift.
pub(super) struct Floor {
    pub(super) states: [StateId; 2],
    stance: Stance,
    /// The copies are alike here, and may have been so all along.
    pub(super) is_shared: bool,
    pub(super) entrances: Vec<EntranceId>,
    /// The scenes in which a copy reduces under the floor.
    exits: Vec<SceneId>,
}

/// A way onto a floor.
#[derive(Clone, Copy)]
pub(super) struct Entrance {
    pub(super) scene: SceneId,
    pub(super) atom: Symbol,
    /// A copy that is ahead makes none.
    pub(super) hops: [Option<HopId>; 2],
    /// The floor has the copies the other way round, which halves the number of floors.
    pub(super) is_flipped: bool,
}

/// The two copies above one floor, before one of some atoms.
pub(super) struct Scene {
    pub(super) floor: FloorId,
    pub(super) turn: Turn,
    runners: [Runner; 2],
    atoms: IdSet<Symbol>,
    /// Those of them that it has been followed for.
    done: IdSet<Symbol>,
    /// How each atom came about.
    pub(super) sources: Vec<(IdSet<Symbol>, Lineage)>,
    /// The tokens read since the copies parted, on the first way here.
    read: usize,
    is_queued: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lineage {
    /// The copies part here.
    Parted,
    /// They have just come onto the floor.
    Entered,
    /// They finish this item's production without parting.
    Alike(ItemId),
    Moved(SceneId),
    /// From an exit of the floor above.
    Returned(EntranceId, SceneId),
    /// The same, where they had made this hop together before they parted.
    Descended(HopId, SceneId),
}

/// Scenes that agree in this are joined. The flag is for copies that have not parted.
type SceneKey = (FloorId, Turn, [(Outline, Intent); 2], Option<[IdSet<Layer>; 2]>, bool);

type EntranceKey = (SceneId, [Option<HopId>; 2], FloorId, bool);

/// The hops of two states that read the same atoms.
type SharedShifts = Rc<Vec<([HopId; 2], IdSet<Symbol>)>>;

pub struct Proof<'p> {
    flat: &'p Flat,
    /// The atoms of the end of the input.
    ends: IdSet<Symbol>,
    only_first: &'p IdSet<Symbol>,
    pub(super) built: &'p Construction,
    pub(super) hops: &'p Hops,
    cuts: Cuts<'p>,
    piles: Piles<'p>,
    unparted: Unparted,
    pub(super) floors: IdVec<FloorId, Floor>,
    pub(super) scenes: IdVec<SceneId, Scene>,
    pub(super) entrances: IdVec<EntranceId, Entrance>,
    floor_ids: Map<([StateId; 2], Stance), FloorId>,
    scene_ids: Map<SceneKey, SceneId>,
    /// Each with the piles that its scene had when it was last used.
    entrance_ids: Map<EntranceKey, (EntranceId, [PileId; 2])>,
    shared_shifts: Map<[StateId; 2], SharedShifts>,
    queue: VecDeque<SceneId>,
    /// The floors with one state for both copies, whose place the shared floor has taken.
    forgotten: Set<(StateId, Stance)>,
    /// The most tokens that parted copies have been seen to read.
    farthest: usize,
    /// The atoms that two copies with one stack can both shift, in different ways.
    pub contested: IdSet<Symbol>,
    work: usize,
}

/// The scene and atom at which the copies may have met.
type Met = (SceneId, Symbol);

impl<'p> Proof<'p> {
    /// The states of `built` must have their doubtful lexemes.
    pub fn new(analysis: &Analysis<'p>, built: &'p Construction, hops: &'p Hops) -> Self {
        let (flat, terminals, automaton) = (analysis.flat, analysis.terminals, &built.automaton);
        let allowed = analysis.budget.saturating_sub(analysis.work);
        let mut cuts = Cuts::new(Cursors::new(flat, terminals), Regions::new(analysis, automaton, hops), allowed);
        let unparted = Unparted::of(analysis, built, hops, &mut cuts);
        let (floors, scenes, entrances, floor_ids, scene_ids, entrance_ids, shared_shifts, queue) = Default::default();
        let mut proof = Self {
            flat,
            ends: terminals.aspects.atoms_of(Lexeme::END),
            only_first: &terminals.only_first,
            built,
            hops,
            cuts,
            piles: Piles::new(automaton, hops),
            unparted,
            floors,
            scenes,
            entrances,
            floor_ids,
            scene_ids,
            entrance_ids,
            shared_shifts,
            queue,
            forgotten: Set::default(),
            farthest: 0,
            contested: IdSet::default(),
            work: automaton.states.len(),
        };
        for (id, state) in automaton.states.iter() {
            if !state.contested.is_empty() || !state.doubtful.is_empty() {
                proof.part(id);
            }
        }
        proof
    }

    /// Goes on until the proof ends, or parted copies have read `tokens` tokens. Its steps count as `analysis`'s.
    pub fn run(&mut self, analysis: &mut Analysis<'_>, tokens: usize) -> Finding {
        loop {
            analysis.work +=
                [&mut self.work, &mut self.cuts.work, &mut self.piles.work].map(std::mem::take).iter().sum::<usize>();
            if analysis.work > analysis.budget {
                return Finding::OutOfWork;
            } else if self.farthest >= tokens {
                return Finding::FarApart;
            }
            let Some(scene) = self.queue.pop_front() else { return Finding::Proved };
            if let Err((scene, atom)) = self.follow(scene) {
                return Finding::Alarm(Box::new(self.alarm(scene, atom)));
            }
        }
    }

    /// Begins a scene for each pair of different moves in `state`. One order is enough: the floor is used both ways.
    fn part(&mut self, state: StateId) {
        let (floor, intents) = (self.floor([state; 2], (LagId::FREE, None), 0), self.piles.intents(state));
        let may_cut = !self.built.automaton.states[state].doubtful.is_empty();
        let doubted = if may_cut { self.built.automaton.states[state].valid() } else { IdSet::default() };
        for (turn, atoms) in
            with_cuts(&self.unparted.in_state[state], &doubted, self.cuts.regions.of_state(state), &mut self.cuts)
        {
            for (index, (first, own)) in intents.iter().enumerate().filter(|(_, own)| own.1.intersects(&atoms)) {
                for (other, (second, rival)) in intents.iter().enumerate() {
                    let shared = match turn {
                        Turn::Together(_) if index < other => own.intersection(rival),
                        // After the same reduction the copies are still alike, and may part in the next state.
                        Turn::Apart(Twin::Second, longer)
                            if rival.contains(longer) && (index != other || *first == Intent::Shift) =>
                        {
                            own.clone()
                        }
                        _ => continue,
                    };
                    let runners = [*first, *second].map(Runner::new);
                    self.add(floor, turn, runners, &shared.intersection(&atoms), Lineage::Parted, 0);
                }
            }
        }
    }

    fn floor(&mut self, states: [StateId; 2], stance: Stance, read: usize) -> FloorId {
        let floor = *self.floor_ids.entry((states, stance)).or_insert(self.floors.next_id());
        if floor == self.floors.next_id() {
            let is_shared = states[0] == states[1] && stance == (LagId::FREE, None);
            self.floors.push(Floor { states, stance, is_shared, entrances: Vec::new(), exits: Vec::new() });
            if is_shared {
                return floor;
            }
            let valid = states.map(|state| self.built.automaton.states[state].valid());
            let wanted = stance.1.map(|behind| valid[behind as usize].difference(self.only_first));
            let mut openings = self.cuts.openings(stance, &wanted.unwrap_or_default());
            if stance.1.is_none() {
                let possible = openings.iter().fold(IdSet::default(), |all, opening| all.union(&opening.1));
                let atoms = valid.map(|own| own.intersection(&possible));
                openings
                    .extend(self.cuts.apart(atoms.each_ref(), states.map(|state| self.cuts.regions.of_state(state))));
            }
            for (turn, atoms) in openings {
                self.add(floor, turn, [Runner::new(Intent::Choose); 2], &atoms, Lineage::Entered, read);
            }
        }
        floor
    }

    fn add(
        &mut self,
        floor: FloorId,
        turn: Turn,
        runners: [Runner; 2],
        atoms: &IdSet<Symbol>,
        from: Lineage,
        read: usize,
    ) {
        if atoms.is_empty() {
            return;
        }
        self.work += 1;
        let outline = |runner: Runner| (self.piles.outline(runner.pile), runner.intent);
        let differences = self.piles.differences([runners[0].pile, runners[1].pile]);
        let key =
            (floor, turn, [outline(runners[0]), outline(runners[1])], differences, matches!(from, Lineage::Alike(_)));
        let id = *self.scene_ids.entry(key).or_insert(self.scenes.next_id());
        if id == self.scenes.next_id() {
            let (atoms, done, sources) = Default::default();
            self.scenes.push(Scene { floor, turn, runners, atoms, done, sources, read, is_queued: false });
        }
        let scene = &mut self.scenes[id];
        let mut grew = scene.atoms.add_all(atoms);
        if grew {
            scene.sources.push((atoms.clone(), from));
        }
        for (known, runner) in scene.runners.iter_mut().zip(runners) {
            let joined = self.piles.join(known.pile, runner.pile);
            if std::mem::replace(&mut known.pile, joined) != joined {
                (scene.done, grew) = (IdSet::default(), true);
            }
        }
        if grew && !std::mem::replace(&mut scene.is_queued, true) {
            self.queue.push_back(id);
        }
    }

    fn follow(&mut self, id: SceneId) -> Result<(), Met> {
        let scene = &mut self.scenes[id];
        let (atoms, is_new) = (scene.atoms.difference(&scene.done), scene.done.is_empty());
        (scene.done, scene.is_queued) = (scene.atoms.clone(), false);
        let (floor, turn, runners) = (scene.floor, scene.turn, scene.runners);
        let outlines = runners.map(|runner| (self.piles.outline(runner.pile), runner.intent));
        let is_same = outlines[0] == outlines[1] && !matches!(outlines[0].0, Outline::Deep(_));
        if is_same && self.floors[floor].is_shared && matches!(turn, Turn::Together(_)) && !self.is_alike(id) {
            return Err((id, atoms.first().unwrap_or_default()));
        }
        let Floor { states: [state, other], stance, is_shared, .. } = self.floors[floor];
        if state == other && !is_shared && stance.1.is_none() {
            // Only a condition on the text keeps this floor from being shared. Copies that go on alike above it would
            // lose count in deep piles, which costs more than to forget the condition.
            if outlines.iter().any(|it| matches!(it.0, Outline::Deep(_))) && self.forgotten.insert((state, stance)) {
                for entrance in self.floors[floor].entrances.clone() {
                    self.enter(self.entrances[entrance], [state; 2], stance)?;
                }
            }
            if self.forgotten.contains(&(state, stance)) {
                return Ok(());
            }
        }
        let idle = if let Turn::Alone(twin, _) = turn { Some(twin.other()) } else { None };
        let moving = || Twin::BOTH.into_iter().filter(|&twin| Some(twin) != idle).map(|twin| runners[twin as usize]);
        if !moving().all(Runner::is_waiting) {
            self.advance(id, &atoms);
        } else if moving().all(|runner| runner.intent == Intent::Shift) {
            return self.shift(id, &atoms);
        } else {
            if is_new && !self.floors[floor].exits.contains(&id) {
                self.floors[floor].exits.push(id);
            }
            self.leave(id, &atoms);
        }
        Ok(())
    }

    fn is_alike(&self, id: SceneId) -> bool {
        matches!(self.scenes[id].sources[0].1, Lineage::Alike(_))
    }

    /// Runs each copy until it waits, and pairs the places where they can before one atom.
    fn advance(&mut self, id: SceneId, atoms: &IdSet<Symbol>) {
        let Scene { floor, turn, runners, read, .. } = self.scenes[id];
        let mut waits = |twin: Twin, atoms: &IdSet<Symbol>| -> Vec<Wait> {
            let (base, runner) = (self.floors[floor].states[twin as usize], runners[twin as usize]);
            match turn {
                Turn::Alone(behind, _) if behind != twin => vec![(runner, atoms.clone(), ClaimsId::NONE)],
                Turn::Apart(own, longer) if own == twin => {
                    let waits = self.piles.waits(base, runner, &IdSet::of(longer));
                    waits.into_iter().map(|(runner, _, claims)| (runner, atoms.clone(), claims)).collect()
                }
                _ => self.piles.waits(base, runner, atoms),
            }
        };
        let firsts = waits(Twin::First, atoms);
        let mut left = IdSet::default();
        firsts.iter().for_each(|first| _ = left.add_all(&first.1));
        let seconds = if left.is_empty() { Vec::new() } else { waits(Twin::Second, &left) };
        self.work += firsts.len() * seconds.len() / 16;
        // The parser keeps only the preferred of two reductions from one state and one first token.
        let (Floor { states, is_shared, .. }, all) = (&self.floors[floor], &self.built.automaton.states);
        let may_rank = *is_shared && matches!(turn, Turn::Together(_)) && all[states[0]].doubtful.is_empty();
        for (first, own, claims) in &firsts {
            for (second, other, rival) in seconds.iter().filter(|second| second.1.intersects(own)) {
                if !(may_rank && self.piles.outranks(*claims, *rival)) {
                    self.add(floor, turn, [*first, *second], &own.intersection(other), Lineage::Moved(id), read);
                }
            }
        }
    }

    fn shift(&mut self, id: SceneId, atoms: &IdSet<Symbol>) -> Result<(), Met> {
        let (Scene { floor, turn, runners, read, .. }, hops) = (&self.scenes[id], self.hops);
        let (turn, read) = (*turn, *read);
        let states = [0, 1].map(|twin| self.piles.state(self.floors[*floor].states[twin], runners[twin].pile));
        let reading = |twin: Twin| hops.shifts[states[twin as usize]].iter().map(|&hop| (hop, &hops.all[hop].symbols));
        let placed = |twin: Twin, own, other| if twin == Twin::First { [Some(own), other] } else { [other, Some(own)] };
        let mut ways: Vec<([Option<HopId>; 2], IdSet<Symbol>)> = Vec::new();
        match turn {
            Turn::Together(_) => {
                let shared = self.shared_shifts(states);
                let shared = shared.iter().filter(|shift| shift.1.intersects(atoms));
                ways.extend(shared.map(|(hops, read)| (hops.map(Some), read.intersection(atoms))));
            }
            Turn::Apart(twin, longer) => {
                for (other, _) in reading(twin).filter(|hop| hop.1.contains(longer)) {
                    let own = reading(twin.other()).filter(|hop| hop.1.intersects(atoms));
                    ways.extend(
                        own.map(|(hop, read)| (placed(twin.other(), hop, Some(other)), read.intersection(atoms))),
                    );
                }
            }
            Turn::Alone(twin, _) => {
                let own = reading(twin).filter(|hop| hop.1.intersects(atoms));
                ways.extend(own.map(|(hop, read)| (placed(twin, hop, None), read.intersection(atoms))));
            }
        }
        for (made, atoms) in ways {
            self.farthest = self.farthest.max(read + 1);
            if read == 0 {
                self.contested.add_all(&atoms);
                self.contested.extend(if let Turn::Apart(_, longer) = turn { Some(longer) } else { None });
            }
            let targets = [0, 1].map(|twin| made[twin].map_or(states[twin], |hop| hops.all[hop].target));
            let scans = made.map(|hop| hop.and_then(|hop| hops.all[hop].scan));
            let blocks = made.map(|hop| hop.and_then(|hop| hops.all[hop].block));
            if let (Some(atom), true) = (atoms.first(), blocks != [None; 2]) {
                // Aspects mean the same to both copies only as long as they have the same blocks open.
                if blocks[0] != blocks[1] || !matches!(turn, Turn::Together(_)) {
                    return Err((id, atom));
                }
                self.enter(Entrance { scene: id, atom, hops: made, is_flipped: false }, targets, (LagId::FREE, None))?;
                continue;
            }
            let mut stances = Vec::new();
            for atom in atoms.iter() {
                for stance in self.cuts.after(turn, atom) {
                    // Two functions may well end a token at the same place.
                    let is_unknown = matches!(turn, Turn::Together(_)) && scans[0] != scans[1];
                    if is_unknown || self.ends.contains(atom) && stance.1.is_none() {
                        return Err((id, atom));
                    } else if !stances.contains(&stance) {
                        stances.push(stance);
                        self.enter(Entrance { scene: id, atom, hops: made, is_flipped: false }, targets, stance)?;
                    }
                }
            }
            self.work += atoms.len() / 8;
        }
        Ok(())
    }

    fn shared_shifts(&mut self, states: [StateId; 2]) -> SharedShifts {
        let hops = self.hops;
        let shifts = self.shared_shifts.entry(states).or_insert_with(|| {
            let pairs =
                hops.shifts[states[0]].iter().flat_map(|&a| hops.shifts[states[1]].iter().map(move |&b| [a, b]));
            let pairs = pairs.filter(|&[a, b]| hops.all[a].symbols.intersects(&hops.all[b].symbols));
            self.work += hops.shifts[states[0]].len() * hops.shifts[states[1]].len() / 32;
            Rc::new(pairs.map(|[a, b]| ([a, b], hops.all[a].symbols.intersection(&hops.all[b].symbols))).collect())
        });
        Rc::clone(shifts)
    }

    fn enter(&mut self, entrance: Entrance, [a, b]: [StateId; 2], (lag, behind): Stance) -> Result<(), Met> {
        let (read, flipped) = (self.scenes[entrance.scene].read + 1, Entrance { is_flipped: true, ..entrance });
        if a == b && (self.cuts.is_short(lag) || self.forgotten.contains(&(a, (lag, behind)))) {
            let floor = self.floor([a, b], (LagId::FREE, None), read);
            if self.floors[floor].entrances.is_empty() && !self.finish_alike(floor) {
                return Err((entrance.scene, entrance.atom));
            }
            self.connect(entrance, floor);
            self.connect(flipped, floor);
        } else if a <= b {
            let floor = self.floor([a, b], (lag, behind), read);
            self.connect(entrance, floor);
        } else {
            let floor = self.floor([b, a], (lag, behind.map(Twin::other)), read);
            self.connect(flipped, floor);
        }
        Ok(())
    }

    /// Adds the exits that the copies take from a shared floor without parting. Fails if they can accept instead.
    fn finish_alike(&mut self, floor: FloorId) -> bool {
        let (flat, built) = (self.flat, self.built);
        let state = &built.automaton.states[self.floors[floor].states[0]];
        for (slot, item) in state.slots.iter().map(|slot| built.graph.nodes[slot.node].item).enumerate() {
            let production = flat.items[item].production;
            if flat.form_of(production).origin == Provenance::Start {
                return false;
            }
            let runner = Runner::new(Intent::Reduce(Unwinding::of(flat, state, production, ItemSource::Slot(slot))));
            for (turn, atoms) in with_cuts(
                &self.unparted.after_production[production],
                &self.hops.atoms,
                self.cuts.regions.after(flat.productions[production].left),
                &mut self.cuts,
            ) {
                self.add(floor, turn, [runner; 2], &atoms, Lineage::Alike(item), 0);
            }
        }
        true
    }

    fn connect(&mut self, entrance: Entrance, floor: FloorId) {
        let piles = self.scenes[entrance.scene].runners.map(|runner| runner.pile);
        let key = (entrance.scene, entrance.hops, floor, entrance.is_flipped);
        let known = self.entrance_ids.entry(key).or_insert((self.entrances.next_id(), piles));
        let (id, before) = (known.0, std::mem::replace(&mut known.1, piles));
        if id == self.entrances.next_id() {
            self.floors[floor].entrances.push(self.entrances.push(entrance));
        } else if before == piles {
            return;
        }
        for exit in self.floors[floor].exits.clone() {
            self.come_back(exit, &self.scenes[exit].done.clone(), id);
        }
    }

    /// Takes an exit to every floor that can lie under its own.
    fn leave(&mut self, exit: SceneId, atoms: &IdSet<Symbol>) {
        let Scene { floor, turn, runners, read, .. } = self.scenes[exit];
        for entrance in self.floors[floor].entrances.clone() {
            self.come_back(exit, atoms, entrance);
        }
        if self.floors[floor].is_shared && !self.is_alike(exit) {
            for hop in self.unparted.into[self.floors[floor].states[0]].clone() {
                let under = self.floor([self.hops.all[hop].source; 2], (LagId::FREE, None), 0);
                let runners = runners.map(|runner| self.lowered(runner, PileId::EMPTY, Some(hop)));
                self.add(under, turn, runners, atoms, Lineage::Descended(hop, exit), read);
            }
        }
    }

    fn come_back(&mut self, exit: SceneId, atoms: &IdSet<Symbol>, id: EntranceId) {
        let Entrance { scene, hops, is_flipped, .. } = self.entrances[id];
        let Scene { mut turn, mut runners, read, .. } = self.scenes[exit];
        if is_flipped {
            if self.is_alike(exit) {
                return;
            }
            (turn, runners) = (turn.flipped(), [runners[1], runners[0]]);
        }
        let Scene { floor, runners: under, read: before, .. } = self.scenes[scene];
        let runners = [0, 1].map(|twin| self.lowered(runners[twin], under[twin].pile, hops[twin]));
        self.add(floor, turn, runners, atoms, Lineage::Returned(id, exit), read.max(before + 1));
    }

    /// `runner` as seen from the floor under its own, with `pile` and `hop` between the two.
    fn lowered(&mut self, runner: Runner, pile: PileId, hop: Option<HopId>) -> Runner {
        let upper = match (hop, runner.intent) {
            (Some(hop), Intent::Reduce(unwinding)) if runner.is_waiting() => {
                return Runner { pile, intent: Intent::Reduce(unwinding.under(&self.hops.all[hop])) };
            }
            (Some(hop), _) => self.piles.stack(self.piles.single(hop), runner.pile),
            (None, _) => runner.pile,
        };
        Runner { pile: self.piles.stack(pile, upper), ..runner }
    }
}
