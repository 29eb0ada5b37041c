//! Inserts the fewest tokens that end what is open, one at a time.
//!
//! The tables say how many tokens each item lacks. From those comes the *debt* of a stack: the fewest tokens that
//! reduce its top frames away. It takes no notice of restrictions, so it only guides: each token is really read.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::changes::Change;
use super::stack::Place;
use super::trials::{Read, Trials};
use crate::runtime::{Column, Frame, Frames, Tables, copy_origins, flag};

/// A debt is that of at least so many frames.
const FRAMES: usize = 4;
/// If the stack grows by so many frames, a restriction forbids the short way, and the tokens only lead further from the end.
const DETOUR: usize = 24;

/// The token that brings `place` nearest to the end, of those that lead to a stack which has not been `seen`.
pub(super) fn step(trials: &mut Trials<'_>, place: &Place, seen: &mut BTreeSet<u64>) -> Option<(Place, Change)> {
    let (height, mut frames) = (place.frames.height(), FRAMES);
    let mut owed = debt(trials, place, height.saturating_sub(frames))?;
    while owed == 0 && frames < height {
        frames *= 2;
        owed = debt(trials, place, height.saturating_sub(frames))?;
    }
    let mut best: Option<(u32, (Place, Change))> = None;
    for word in trials.words(place) {
        for way in trials.insert(place, &word).into_iter().filter(|(next, _)| !seen.contains(&next.fingerprint())) {
            let left = debt(trials, &way.0, height.saturating_sub(frames));
            if let Some(left) = left.filter(|&left| best.as_ref().is_none_or(|best| left < best.0)) {
                best = Some((left, way));
            }
        }
        if best.as_ref().is_some_and(|best| best.0 < owed) {
            break;
        }
    }
    best.map(|(_, way)| way).inspect(|(next, _)| _ = seen.insert(next.fingerprint()))
}

/// The fewest tokens that end the text, or a production which has begun under the height `bottom`.
fn debt(trials: &mut Trials<'_>, place: &Place, bottom: usize) -> Option<u32> {
    let tables = trials.language.tables;
    // Dijkstra's algorithm, over the stacks that reductions lead to. `None` is the goal.
    let (mut places, mut queue) = (alloc::vec![Some(place.clone())], BinaryHeap::from([(Reverse(0u32), 0)]));
    let mut seen = BTreeSet::new();
    while let Some((Reverse(cost), index)) = queue.pop().filter(|_| trials.fuel.spend(1)) {
        let Some(place) = places[index].take() else { return Some(cost) };
        if !seen.insert(place.fingerprint()) {
            continue;
        }
        for exit in tables.get(Column::ExitStarts, place.state as usize)
            ..tables.get(Column::ExitStarts, place.state as usize + 1)
        {
            let [frames, symbol, lacking] = tables.record(Column::Exits, exit);
            let origin = (symbol != 0).then(|| place.frames.at(place.frames.height() - frames as usize));
            let next =
                origin.filter(|origin| origin.floor >= bottom).map(|origin| after(tables, &place, origin, symbol));
            if !matches!(next, Some(None)) {
                queue.push((Reverse(cost.saturating_add(lacking)), places.len()));
                places.push(next.flatten());
            }
        }
    }
    None
}

/// The parser after a production that has begun at `origin` is reduced to `symbol`.
fn after(tables: &Tables<'_>, place: &Place, origin: Frame, symbol: u32) -> Option<Place> {
    let (shift, mut frames) = (tables.shift(tables.goto(origin.state, symbol)?), place.frames.clone());
    frames.cut(origin.floor - shift.restack.pop as usize);
    copy_origins(&mut frames, shift.restack.copy);
    if shift.flags & flag::OPENS != 0 {
        frames.put(origin);
    }
    Some(Place { state: shift.target, frames, ..place.clone() })
}

/// Inserts tokens until the text can end. `to_end` takes a parser past what is left of the text.
pub(super) fn to_the_end(
    trials: &mut Trials<'_>,
    mut place: Place,
    to_end: impl Fn(&Place) -> Place,
) -> Option<Vec<Change>> {
    let (mut changes, mut seen) = (Vec::new(), BTreeSet::new());
    let mut lowest = place.frames.height();
    while !trials.keep(&to_end(&place)).iter().any(|read| matches!(read, Read::End)) {
        let (next, change) = step(trials, &place, &mut seen).filter(|way| way.0.frames.height() < lowest + DETOUR)?;
        (lowest, place) = (lowest.min(next.frames.height()), next);
        changes.push(change);
    }
    Some(changes)
}
