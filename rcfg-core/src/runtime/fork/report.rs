//! Answers the questions of error reports and of recovery, where several readings may be open.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::Work;
use super::graph::Standing;
use super::readings::{Readings, Scratch, Thread};
use crate::runtime::failure::{Juncture, place, real_atoms};
use crate::runtime::scanner::{Outset, ScannedToken, Sought};
use crate::runtime::{Scanner, Span, Stop};

/// How many of the last places between tokens are looked at. An excluded word begins one token before the fault.
const RECENT: usize = 3;

/// The places near the fault of a text that fails from `standing` on.
pub(in crate::runtime) fn places(
    scanner: &mut Scanner<'_>,
    work: &mut Work,
    standing: Standing<'_>,
) -> Result<Vec<Juncture>, Stop> {
    let mut scratch = Scratch::default();
    let mut readings = Readings::new(scanner, standing, &mut scratch, work);
    // A reading that has failed early may still have been furthest, inside a token that it could not finish.
    let (mut recent, mut longest_scan) = (VecDeque::new(), (0, Vec::new()));
    while !readings.scratch.threads.is_empty() {
        let threads = readings.earliest();
        let reached = threads.iter().map(|thread| readings.reached(thread)).max().unwrap_or(0);
        if reached > longest_scan.0 {
            longest_scan = (reached, threads.clone());
        }
        recent.push_front(threads);
        recent.truncate(RECENT);
        let waiting = readings.ahead_of(recent[0][0].end);
        if readings.round().is_err() {
            break;
        } else if readings.ahead_of(recent[0][0].end) == waiting && !readings.is_accepted() {
            readings.read_shorter(&recent[0]);
        }
    }
    if let stop @ (Stop::Scan(_) | Stop::TooDeep(_)) = readings.stop {
        return Err(stop);
    }
    let is_recent = |thread: &Thread| recent.iter().any(|threads| threads[0].end == thread.end);
    if !longest_scan.1.iter().all(is_recent) {
        recent.push_back(longest_scan.1);
    }
    let mut places: Vec<Juncture> = Vec::new();
    for threads in recent {
        match readings.place(&threads) {
            Ok(place) => places.push(place),
            Err(Stop::Layout(piece)) if places.iter().any(|place| place.start > piece.end) => {}
            Err(Stop::Scan(opener)) if places.iter().any(|place| place.start >= opener.end) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(places)
}

/// Whether some reading gets over the next `tokens` tokens, or to the end.
pub(in crate::runtime) fn goes_on(
    scanner: &mut Scanner<'_>,
    work: &mut Work,
    standing: Standing<'_>,
    tokens: usize,
) -> bool {
    let mut scratch = Scratch::default();
    let mut readings = Readings::new(scanner, standing, &mut scratch, work);
    (0..tokens).all(|_| readings.round().is_ok()) && (readings.is_accepted() || !readings.scratch.threads.is_empty())
}

impl Readings<'_, '_> {
    fn earliest(&mut self) -> Vec<Thread> {
        let (heap, mut threads) = (&mut self.scratch.threads, Vec::<Thread>::new());
        while heap.peek().is_some_and(|next| threads.first().is_none_or(|first| first.end == next.end)) {
            threads.extend(heap.pop());
        }
        heap.extend(threads.iter().copied());
        // A report follows the readings that have the same blocks open as the first.
        let blocks = threads.first().map(|first| first.blocks);
        threads.retain(|thread| Some(thread.blocks) == blocks);
        threads
    }

    /// How far the next token of a thread, or the layout before it, could still have been right.
    fn reached(&mut self, thread: &Thread) -> usize {
        match self.scanner.after_layout(
            Sought::of_row(self.input.tables, thread.state),
            thread.end,
            self.scan_start(thread.end),
        ) {
            Ok((_, scanned)) => scanned.reached,
            Err(Stop::Layout(piece)) => piece.end,
            Err(_) => thread.end,
        }
    }

    /// Merged states may have scanned for a token that cannot come. This reads the longest one that can.
    fn read_shorter(&mut self, threads: &[Thread]) {
        for token in self.place(threads).map(|place| place.tokens).unwrap_or_default() {
            let has_read = |thread: &Thread| {
                let mut scanned = self.scratch.scanned.iter();
                scanned.any(|(own, by)| (own.atom, own.span, by.state) == (token.atom, token.span, thread.state))
            };
            let readers: Vec<Thread> = threads.iter().filter(|thread| !has_read(thread)).copied().collect();
            let _ends_the_search_anyway = self.read(token, readers.into_iter());
        }
    }

    /// How many threads have read past `end`.
    fn ahead_of(&self, end: usize) -> usize {
        self.scratch.threads.iter().filter(|thread| thread.end > end).count()
    }

    /// Tries every token on threads that stand at one place.
    fn place(&mut self, threads: &[Thread]) -> Result<Juncture, Stop> {
        let (tables, end) = (self.input.tables, threads[0].end);
        let states: BTreeSet<u32> = threads.iter().map(|thread| thread.state).collect();
        let atoms: BTreeSet<u32> = states.into_iter().flat_map(|state| real_atoms(tables, state)).collect();
        let (at, mut ways) = (self.scan_start(end), BTreeSet::new());
        for atom in atoms {
            self.scratch.shifts = Some(Vec::new());
            if self.read(ScannedToken::made_up(atom, Span { start: at, end: at }), threads.iter().copied()).is_err() {
                // A list with gaps would mislead.
                (ways, self.scratch.shifts) = Default::default();
                break;
            }
            ways.extend(self.scratch.shifts.take().into_iter().flatten().map(|shift| (atom, Some(shift))));
        }
        let indentation = &self.indentation(threads[0].blocks);
        place(self.scanner, ways, Outset { end, at, indentation })
    }
}
