//! The recogniser: follows every reading of a text, a token at a time, and runs no action.
//!
//! A *thread* is a reading that waits for its next token. Those that stand earliest in the text scan, and the ones
//! that have found the same token read it together, as *tasks*. A task makes moves until it has shifted the token, and
//! is a thread again, or has no move. Lookahead is not used: a peek is a fork like any other.
//!
//! In a proved grammar no two readings come to the same stack, so nothing has to be merged. The exceptions are ranked
//! reductions, of which the preferred one wins, and grammars with `ambiguity = run_time`.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use super::actions::RecentActions;
use super::blocks::{Blocks, BlocksId};
use super::cuts::{self, Longest};
use super::graph::{Caller, OriginSet, StackGraph, StackNode, StackNodeId, StackTop, Standing};
use super::history::{Histories, History, Knot, Note, NoteId};
use super::unwinding::{Shortcuts, UNNOTED_STEPS};
use super::work::STEPS_PER_FORK;
use super::{Haste, Work};
use crate::runtime::scanner::{Outset, ScannedToken};
use crate::runtime::{END, Indentation, Input, PackedAction, Scanner, Setting, Span, Stop, Tables, flag};

#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub(super) state: u32,
    pub(super) stack: OriginSet,
    /// What it has done since the top of that stack.
    pub(super) history: History,
    /// The end of its last token.
    pub(super) end: usize,
    pub(super) blocks: BlocksId,
    /// The shift that has made it.
    pub(super) shift: u32,
}

/// The earliest thread is the greatest, and so the first out of a heap.
impl Ord for Thread {
    fn cmp(&self, other: &Self) -> Ordering {
        other.end.cmp(&self.end)
    }
}

impl PartialOrd for Thread {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Thread {
    fn eq(&self, other: &Self) -> bool {
        self.end == other.end
    }
}

impl Eq for Thread {}

/// What a task does once the top of its stack is an origin.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Goal {
    /// The moves of this state on the token.
    Act(u32),
    /// This reduction, whose origin is the one that the stack has.
    Reduce(u32),
    /// Nothing more, since this shift has read the token.
    Wait(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) goal: Goal,
    pub(super) stack: OriginSet,
    pub(super) history: History,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) graph: StackGraph,
    pub(super) histories: Histories,
    pub(super) threads: BinaryHeap<Thread>,
    /// A thread that has been as far as any.
    pub(super) furthest: Option<Thread>,
    blocks: Blocks,
    /// It is made once a text has had so many forks that it pays.
    actions: Option<Box<RecentActions>>,
    /// What the latest round has found.
    pub(super) scanned: Vec<(ScannedToken, Thread)>,
    tasks: Vec<Task>,
    pub(super) shortcuts: Shortcuts,
    /// The tasks that have gone under an open node, to be done again for each caller that is still to come.
    descended: Vec<(StackNodeId, Task)>,
    /// Only where readings can meet: the node of each real frame by its floor, and what has been done on this token.
    frame_nodes: BTreeMap<usize, StackNodeId>,
    done: BTreeMap<(Goal, OriginSet), History>,
    reduced: BTreeMap<(StackNodeId, u32), (History, u32)>,
    /// The preferred reductions by state, place and symbol, and those that wait to see if they must yield to one.
    preferred: BTreeSet<(u32, [usize; 2], u32)>,
    yielding: BTreeMap<(Reverse<usize>, usize), (StackNodeId, u32, History)>,
    /// The shifts that have read the token, if a report wants them.
    pub(super) shifts: Option<Vec<u32>>,
    /// Whether a token is read again after a block edge, and not scanned for.
    pub(super) keeps_tokens: bool,
}

pub(super) struct Readings<'r, 'a> {
    pub(super) scanner: &'r mut Scanner<'a>,
    pub(super) input: Input<'a>,
    tables: &'a Tables<'a>,
    standing: Standing<'r>,
    pub(super) scratch: &'r mut Scratch,
    pub(super) work: &'r mut Work,
    first_step: usize,
    /// Whether any two readings may meet, and whether ranked ones may.
    is_unproved: bool,
    may_meet: bool,
    /// The end of the token before the one being read, that token, and its note.
    pub(super) position: usize,
    token: ScannedToken,
    event: NoteId,
    /// The open blocks of its readers.
    blocks: BlocksId,
    pub(super) accepted: Option<History>,
    /// Why the latest threads have failed.
    pub(super) stop: Stop,
}

impl<'r, 'a> Readings<'r, 'a> {
    pub(super) fn new(
        scanner: &'r mut Scanner<'a>,
        standing: Standing<'r>,
        scratch: &'r mut Scratch,
        work: &'r mut Work,
    ) -> Self {
        let (tables, Standing { state, end, .. }) = (scanner.input.tables, standing);
        scanner.forget_before(end);
        if work.steps > RecentActions::PAYS_AFTER {
            scratch.actions.get_or_insert_default();
        }
        scratch.graph.clear();
        scratch.histories.clear();
        scratch.threads.clear();
        scratch.blocks.clear();
        if !scratch.shortcuts.is_empty() {
            scratch.shortcuts.clear();
        }
        if tables.setting(Setting::Meetings) != 0 {
            scratch.frame_nodes.clear();
        }
        let stack = OriginSet::of_frames(standing.height(), tables.origins(state));
        let blocks = BlocksId::default();
        scratch.threads.push(Thread { state, stack, history: History::EMPTY, end, blocks, shift: 0 });
        Self::resume(scanner, standing, scratch, work)
    }

    /// Goes on with the readings that `scratch` has.
    #[inline]
    pub(super) fn resume(
        scanner: &'r mut Scanner<'a>,
        standing: Standing<'r>,
        scratch: &'r mut Scratch,
        work: &'r mut Work,
    ) -> Self {
        let (input, tables, end) = (scanner.input, scanner.input.tables, standing.end);
        let meetings = tables.setting(Setting::Meetings);
        let token = ScannedToken::made_up(0, Span::default());
        Self {
            is_unproved: meetings & flag::UNPROVED != 0,
            may_meet: meetings != 0,
            event: scratch.histories.event(Note::Token(token)),
            first_step: work.steps,
            position: end,
            blocks: BlocksId::default(),
            accepted: None,
            stop: Stop::Syntax,
            scanner,
            input,
            tables,
            standing,
            scratch,
            work,
            token,
        }
    }

    /// The history of the only reading that is left, as soon as there is one.
    pub(super) fn until_one_is_left(&mut self, haste: Haste) -> Result<History, Stop> {
        self.round()?;
        loop {
            let Scratch { graph, histories, threads, .. } = &mut *self.scratch;
            match (threads.as_slice(), self.accepted) {
                ([], accepted) => return accepted.ok_or(self.stop),
                ([only], None) if !graph.is_tangled(only.stack) => {
                    return Ok(graph.whole_history(histories, only.stack, only.history));
                }
                _ => self.scan(),
            }
            let Scratch { graph, histories, threads, scanned, .. } = &mut *self.scratch;
            if let (Haste::AtLastScan, [(_, only)], None) = (haste, &scanned[..], self.accepted)
                && threads.is_empty()
                && !(graph.is_tangled(only.stack) || histories.has_met)
                && self.work.is_allowed(self.tables)
            {
                return Ok(graph.whole_history(histories, only.stack, only.history));
            }
            self.read_scanned()?;
        }
    }

    /// The history of the whole text.
    pub(super) fn until_the_end(&mut self) -> Result<History, Stop> {
        while !self.scratch.threads.is_empty() {
            self.round()?;
        }
        self.accepted.ok_or(self.stop)
    }

    pub(super) fn is_ambiguous(&mut self, history: History) -> bool {
        let mut has_both = false;
        if self.scratch.histories.has_met {
            self.scratch.histories.backwards(history, |note| has_both |= matches!(note, Note::Both(..)));
        }
        has_both
    }

    pub(super) fn is_accepted(&self) -> bool {
        self.accepted.is_some()
    }

    /// Where scanning goes on after a token that ends at `end`.
    pub(super) fn scan_start(&self, end: usize) -> usize {
        end.max(self.standing.at)
    }

    pub(super) fn indentation(&self, blocks: BlocksId) -> Indentation {
        self.scratch.blocks.get(blocks, self.standing.indentation).clone()
    }

    /// Has the earliest threads read their next token. It fails only when the work is used up.
    pub(super) fn round(&mut self) -> Result<(), Stop> {
        self.scan();
        self.read_scanned()
    }

    /// Has the earliest threads find their next token.
    fn scan(&mut self) {
        let Scratch { threads, scanned, furthest, blocks, .. } = &mut *self.scratch;
        scanned.clear();
        let Some(&first) = threads.peek() else { return };
        let (end, at) = (first.end, first.end.max(self.standing.at));
        (self.position, self.stop, *furthest) = (end, Stop::Syntax, Some(first));
        let longest = Longest::at(self.scanner, end, at);
        while let Some(&thread) = threads.peek().filter(|thread| thread.end == end) {
            threads.pop();
            let found = |token| scanned.push((token, thread));
            let from = Outset { end, at, indentation: blocks.get(thread.blocks, self.standing.indentation) };
            let outcome = match longest {
                Some(longest) => longest.each(self.scanner, self.work, thread.state, from, found),
                None => cuts::each(self.scanner, self.work, thread.state, from, found),
            };
            self.stop = outcome.err().filter(|&stop| stop != Stop::Syntax).unwrap_or(self.stop);
        }
    }

    fn read_scanned(&mut self) -> Result<(), Stop> {
        let mut scanned = core::mem::take(&mut self.scratch.scanned);
        let key =
            |(token, thread): &(ScannedToken, Thread)| (token.span.start, token.span.end, token.atom, thread.blocks);
        if !scanned.is_sorted_by_key(key) {
            scanned.sort_by_key(key);
        }
        for readers in scanned.chunk_by(|a, b| key(a) == key(b)) {
            self.read(readers[0].0, readers.iter().map(|reader| reader.1))?;
        }
        self.scratch.scanned = scanned;
        if self.work.is_allowed(self.tables) { Ok(()) } else { Err(Stop::Fork) }
    }

    /// Has `readers` read one token. They have the same blocks open.
    pub(super) fn read(&mut self, token: ScannedToken, readers: impl Iterator<Item = Thread>) -> Result<(), Stop> {
        (self.token, self.event) = (token, self.scratch.histories.event(Note::Token(token)));
        self.work.reach(token.span.end);
        let limit = self.work.limit(self.tables).min(self.first_step.saturating_add(STEPS_PER_FORK));
        self.scratch.tasks.clear();
        self.scratch.descended.clear();
        if self.may_meet {
            self.scratch.done.clear();
            self.scratch.reduced.clear();
            self.scratch.preferred.clear();
            self.scratch.yielding.clear();
        }
        for Thread { state, stack, history, blocks, .. } in readers {
            self.blocks = blocks;
            self.scratch.tasks.push(Task { goal: Goal::Act(state), stack, history });
        }
        let (mut next, unnoted) = (None, self.work.steps + UNNOTED_STEPS);
        while let Some(task) = next.or_else(|| self.scratch.tasks.pop()).or_else(|| self.next_yielding()) {
            self.work.steps += 1;
            if self.work.steps > limit {
                self.scratch.graph.close();
                return Err(Stop::Fork);
            }
            let is_long = self.work.steps > unnoted && !self.may_meet;
            next = if is_long { self.unwind(task, token.atom, limit) } else { Some(task) };
            next = next.and_then(|task| self.perform(task));
        }
        self.scratch.graph.close();
        Ok(())
    }

    /// Takes one step of a task. Returns a task that comes of it; any others are left in `tasks`.
    #[inline]
    pub(super) fn perform(&mut self, mut task: Task) -> Option<Task> {
        if self.is_unproved {
            task.history = self.first_to_come(task)?;
        }
        if let Some(node) = task.stack.left_node() {
            return Some(self.descend(node, task));
        }
        match task.goal {
            Goal::Act(state) => self.act(state, task),
            Goal::Reduce(id) => self.reduce(id, task),
            Goal::Wait(shift) => {
                self.wait(shift, task);
                None
            }
        }
    }

    /// The history to go on with, unless another reading has been here, which then stands for both.
    fn first_to_come(&mut self, Task { goal, stack, history }: Task) -> Option<History> {
        let Scratch { done, histories, .. } = &mut *self.scratch;
        if let Some(&first) = done.get(&(goal, stack)) {
            histories.meet(first, history);
            return None;
        }
        Some(*done.entry((goal, stack)).or_insert(histories.contestable(history)))
    }

    /// Hands a task to each caller of the node that it has left.
    #[inline]
    fn descend(&mut self, id: StackNodeId, task: Task) -> Task {
        let node = self.scratch.graph.node(id);
        let (first, is_open) = (node.first, node.is_open);
        if is_open {
            self.scratch.descended.push((id, task));
        }
        let mut next = first.next;
        while let Some(caller) = next.map(|id| self.scratch.graph.caller(id)) {
            let lower = self.under(caller, task);
            self.scratch.tasks.push(lower);
            self.work.steps += 1;
            next = caller.next;
        }
        self.under(first, task)
    }

    #[inline]
    fn under(&mut self, caller: Caller, task: Task) -> Task {
        let history = self.scratch.histories.join(caller.history, task.history);
        Task { goal: task.goal, stack: caller.stack.keeping(task.stack.origins >> 1), history }
    }

    #[inline(always)]
    fn action(&mut self, state: u32, symbol: u32) -> Option<PackedAction> {
        match &mut self.scratch.actions {
            Some(recent) => recent.get(self.tables, state, symbol),
            None => self.tables.action(state, symbol),
        }
    }

    #[inline]
    fn act(&mut self, state: u32, task: Task) -> Option<Task> {
        let action = self.action(state, self.token.atom)?;
        if let PackedAction::Shift(_) | PackedAction::Reduce(_) = action {
            return self.make(state, task, action, None, &mut None);
        }
        let mut node = None;
        for action in self.tables.moves(action) {
            self.work.steps += 1;
            let next = self.make(state, task, action, Some(action), &mut node);
            self.scratch.tasks.extend(next);
        }
        None
    }

    /// Begins one move. `node` is the state's own, once a move has made it an origin, and whether that is new.
    #[inline]
    fn make(
        &mut self,
        state: u32,
        task: Task,
        action: PackedAction,
        choice: Option<PackedAction>,
        node: &mut Option<(StackNodeId, bool)>,
    ) -> Option<Task> {
        let (goal, opens, kept) = match action {
            PackedAction::Shift(id) if self.is_unproved && self.is_a_false_cut(state, id) => return None,
            PackedAction::Shift(id) => {
                let (_, opens, kept) = self.tables.hop(id);
                (Goal::Wait(id), opens, kept)
            }
            PackedAction::Reduce(id) => {
                let frames = self.tables.reduction(id).frames;
                (Goal::Reduce(id), frames == 0, 1 << frames >> 1)
            }
            PackedAction::Peek(_) | PackedAction::Fork(_) => return None,
        };
        let (stack, mut history) = if opens {
            let (id, is_new) = *node.get_or_insert_with(|| self.call(state, task));
            // An earlier caller has made this move for all.
            is_new.then_some((OriginSet { top: StackTop::Node(id), origins: kept << 1 | 1 }, History::EMPTY))?
        } else {
            (task.stack.keeping(kept), task.history)
        };
        if let Some(choice) = choice {
            history = self.scratch.histories.add(Knot::Move(history, choice));
        }
        Some(Task { goal, stack, history })
    }

    /// After the end of a block the text is cut again, so only the cut that `state` would make may lead there.
    fn is_a_false_cut(&mut self, state: u32, shift: u32) -> bool {
        self.tables.block_edge(shift).is_some() && self.scratch.shifts.is_none() && !self.scratch.keeps_tokens && {
            let (end, indentation) = (self.position, &self.indentation(self.blocks));
            !self
                .scanner
                .token(state, Outset { end, at: end, indentation })
                .is_ok_and(|own| own.span == self.token.span)
        }
    }

    #[inline]
    fn call(&mut self, state: u32, Task { stack, history, .. }: Task) -> (StackNodeId, bool) {
        let (id, is_new) =
            self.scratch.graph.call(state, Span { start: self.position, end: self.token.span.start }, stack, history);
        for index in 0..if is_new { 0 } else { self.scratch.descended.len() } {
            self.work.steps += 1;
            if let (node, task) = self.scratch.descended[index]
                && node == id
            {
                let lower = self.under(Caller { stack, history, next: None }, task);
                self.scratch.tasks.push(lower);
            }
        }
        (id, is_new)
    }

    #[inline]
    fn reduce(&mut self, id: u32, Task { stack, history, .. }: Task) -> Option<Task> {
        let node = match stack.top {
            StackTop::Node(node) => node,
            StackTop::Frames(height) => {
                self.frame_node(height.checked_sub(1 + stack.origins.trailing_zeros() as usize)?)
            }
        };
        let reduction = self.tables.reduction(id);
        if reduction.flags & (flag::RANKED | flag::HIDDEN) != 0 {
            let (StackNode { state, gap, .. }, Scratch { preferred, yielding, .. }) =
                (*self.scratch.graph.node(node), &mut *self.scratch);
            if reduction.flags & (flag::PREFERRED | flag::HIDDEN) == 0 {
                yielding.insert((Reverse(gap.end), self.work.steps), (node, id, history));
                return None;
            }
            // Inside a token, the first way to match wins over all others.
            if !preferred.insert((state, [gap.start, gap.end], reduction.symbol)) && reduction.flags & flag::HIDDEN != 0
            {
                return None;
            }
        }
        self.go_to(node, id, history)
    }

    /// Makes a reduction that no preferred one has come to rival, the innermost first. The two may have begun with
    /// different cuts of one text, and so in different nodes.
    fn next_yielding(&mut self) -> Option<Task> {
        loop {
            let (_, (node, id, history)) = self.scratch.yielding.pop_first()?;
            let StackNode { state, gap, .. } = *self.scratch.graph.node(node);
            if !self.scratch.preferred.contains(&(state, [gap.start, gap.end], self.tables.reduction(id).symbol))
                && let Some(task) = self.go_to(node, id, history)
            {
                return Some(task);
            }
        }
    }

    /// Ends a reduction that has come down to its origin.
    #[inline]
    fn go_to(&mut self, node: StackNodeId, id: u32, mut history: History) -> Option<Task> {
        let reduction = self.tables.reduction(id);
        if self.may_meet {
            history = self.rank(node, id, history)?;
        }
        let PackedAction::Shift(goto) = self.action(self.scratch.graph.node(node).state, reduction.symbol)? else {
            return None;
        };
        let (target, opens, kept) = self.tables.hop(goto);
        let stack = OriginSet { top: StackTop::Node(node), origins: kept << 1 | u64::from(opens) };
        Some(Task { goal: Goal::Act(target), stack, history })
    }

    /// The node for one of the real parser's frames.
    #[inline]
    fn frame_node(&mut self, index: usize) -> StackNodeId {
        let (frame, Scratch { graph, frame_nodes, .. }) = (self.standing.frame(index), &mut *self.scratch);
        let stack = OriginSet::of_frames(frame.floor, self.tables.origins(frame.state));
        let mut add = || {
            graph.add(frame.state, Span { start: usize::MAX - frame.floor, end: frame.start }, stack, History::EMPTY)
        };
        if self.may_meet { *frame_nodes.entry(frame.floor).or_insert_with(add) } else { add() }
    }

    /// The history to go on with after a reduction, unless another reading has reduced the same text to the same symbol.
    fn rank(&mut self, node: StackNodeId, id: u32, mut history: History) -> Option<History> {
        let (reduction, Scratch { graph, histories, reduced, .. }) = (self.tables.reduction(id), &mut *self.scratch);
        if reduction.flags & flag::HIDDEN != 0 {
            history = histories.add(Knot::Hidden(history));
        }
        if self.is_unproved {
            let event =
                histories.event(Note::Reduced(id, Span { start: graph.node(node).gap.end, end: self.position }));
            history = histories.add(Knot::Event(history, event));
        } else if reduction.flags & flag::RANKED == 0 {
            return Some(history);
        }
        let rank = reduction.flags & flag::PREFERRED;
        let Some((first, best)) = reduced.get_mut(&(node, reduction.symbol)) else {
            return Some(reduced.entry((node, reduction.symbol)).or_insert((histories.contestable(history), rank)).0);
        };
        match rank.cmp(best) {
            Ordering::Less => {}
            Ordering::Equal => histories.meet(*first, history),
            Ordering::Greater => histories.replace(*first, history),
        }
        *best = rank.max(*best);
        None
    }

    #[inline]
    fn wait(&mut self, id: u32, Task { stack, history, .. }: Task) {
        let Scratch { graph, histories, threads, shifts, blocks, .. } = &mut *self.scratch;
        let (shift, span) = (self.tables.shift(id), self.token.span);
        let history = histories.add(Knot::Event(history, self.event));
        if let Some(shifts) = shifts {
            shifts.push(id);
        } else if let Some(edge) = shift.block_edge() {
            let gap = Span { start: self.position, end: span.start };
            let blocks = blocks.after(self.blocks, self.standing.indentation, edge, self.input.bytes, gap);
            threads.push(Thread { state: shift.target, stack, history, end: self.position, blocks, shift: id });
        } else if self.tables.lexeme(self.token.atom) == END {
            let whole = graph.whole_history(histories, stack, history);
            self.accepted = Some(self.accepted.map_or(whole, |first| {
                let both = histories.contestable(first);
                histories.meet(both, whole);
                both
            }));
        } else if let Some(end) = shift.scan.map_or(Some(span.end), |function| self.input.finish(function, span)) {
            self.work.steps += end - span.end;
            self.work.reach(end);
            threads.push(Thread { state: shift.target, stack, history, end, blocks: self.blocks, shift: id });
        } else {
            // The function may have looked at all the rest.
            self.work.steps += self.input.bytes.len() - span.end;
            self.work.reach(self.input.bytes.len());
            self.stop = Stop::Scan(span);
        }
    }
}
