//! Reads back the text that led to an alarm, as one of the copies cut it.

use super::cuts::{Turn, Twin};
use super::search::{EntranceId, Lineage, Proof, SceneId};
use super::{Alarm, Stretch};
use crate::automaton::Hop;
use crate::flat::Symbol;
use crate::support::{Id, IdSet};

/// A longer text is of no use as an example.
const LONGEST: usize = 1_000;

enum TrailTask {
    Write(Stretch),
    /// The text from a scene's floor up to the scene, before this atom.
    Above(SceneId, Symbol, Twin),
    /// The text from the start up to a scene's floor.
    Under(SceneId, Twin),
}

fn stretch_of(hop: &Hop) -> Stretch {
    hop.block.map_or_else(|| Stretch::Symbols(hop.symbols.clone()), Stretch::Edge)
}

impl Proof<'_> {
    pub(super) fn alarm(&self, scene: SceneId, atom: Symbol) -> Alarm {
        let mut tasks = Vec::from_iter(self.read(scene, atom, Twin::First));
        tasks.extend([TrailTask::Above(scene, atom, Twin::First), TrailTask::Under(scene, Twin::First)]);
        let (mut start, mut text, mut parting) = (0, Vec::new(), None);
        while let Some(task) = tasks.pop().filter(|_| text.len() < LONGEST || parting.is_none()) {
            match task {
                TrailTask::Write(stretch) => text.push(stretch),
                TrailTask::Above(id, atom, twin) => {
                    let scene = &self.scenes[id];
                    match scene.sources.iter().find(|source| source.0.contains(atom)).unwrap_or(&scene.sources[0]).1 {
                        Lineage::Parted => {
                            _ = parting.get_or_insert((self.floors[scene.floor].states[0], atom, text.len()))
                        }
                        Lineage::Entered => {}
                        Lineage::Alike(item) => text.push(Stretch::Rest(item)),
                        Lineage::Moved(before) => tasks.push(TrailTask::Above(before, atom, twin)),
                        Lineage::Returned(entrance, exit) => {
                            tasks.push(TrailTask::Above(exit, atom, self.beyond(entrance, twin)));
                            self.enter_by(entrance, twin, &mut tasks);
                        }
                        Lineage::Descended(hop, exit) => {
                            text.push(stretch_of(&self.hops.all[hop]));
                            tasks.push(TrailTask::Above(exit, atom, twin));
                        }
                    }
                }
                TrailTask::Under(id, twin) => {
                    let floor = &self.floors[self.scenes[id].floor];
                    if floor.is_shared {
                        // The first hop into a state is on a shortest way to it.
                        let mut state = floor.states[0];
                        while let Some(hop) = self.hops.into[state].first().map(|&hop| &self.hops.all[hop]) {
                            tasks.push(TrailTask::Write(stretch_of(hop)));
                            state = hop.source;
                        }
                        start = state.index();
                    } else {
                        let (entrance, twin) = (floor.entrances[0], self.beyond(floor.entrances[0], twin));
                        self.enter_by(entrance, twin, &mut tasks);
                        tasks.push(TrailTask::Under(self.entrances[entrance].scene, twin));
                    }
                }
            }
        }
        let (state, atom, shared) = parting.unwrap_or_default();
        Alarm { state, atom, start, text, shared }
    }

    /// The same copy on the other side of an entrance.
    fn beyond(&self, entrance: EntranceId, twin: Twin) -> Twin {
        if self.entrances[entrance].is_flipped { twin.other() } else { twin }
    }

    fn enter_by(&self, entrance: EntranceId, twin: Twin, tasks: &mut Vec<TrailTask>) {
        let (scene, atom) = (self.entrances[entrance].scene, self.entrances[entrance].atom);
        // The copies pass the edges of blocks together.
        let edge = self.entrances[entrance].hops.iter().find_map(|&hop| self.hops.all[hop?].block);
        tasks.extend(edge.map(|edge| TrailTask::Write(Stretch::Edge(edge))).or_else(|| self.read(scene, atom, twin)));
        tasks.push(TrailTask::Above(scene, atom, twin));
    }

    /// What `twin` reads in a scene before `atom`.
    fn read(&self, scene: SceneId, atom: Symbol, twin: Twin) -> Option<TrailTask> {
        let own = match self.scenes[scene].turn {
            Turn::Apart(ahead, longer) if ahead == twin => longer,
            Turn::Alone(behind, _) if behind != twin => return None,
            _ => atom,
        };
        Some(TrailTask::Write(Stretch::Symbols(IdSet::of(own))))
    }
}
