//! Keeps a right recursion from being unwound again at each token.
//!
//! With `List = Item "," List | Item`, and a `","` that may also follow the list, one reading ends the list at every
//! comma, and fails a token later. Each time it reduces down the whole stack. But a run of reductions with no choice in
//! it depends only on where it starts and on the token, so its end is noted at each step, and the next run stops at the
//! first note that it meets. The idea is Leo's, from "A general context-free parsing algorithm running in linear time
//! on every LR(k) grammar without using lookahead".

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::graph::{OriginSet, StackTop};
use super::history::History;
use super::readings::{Goal, Readings, Task};
use crate::runtime::PackedAction;

/// The steps for one token after which notes are taken. Ordinary tokens take fewer.
pub(super) const UNNOTED_STEPS: usize = 64;

/// For a task before an atom: what it comes to, with the history that this puts before its own.
pub(super) type Shortcuts = BTreeMap<(Goal, OriginSet, u32), Option<Task>>;

impl Readings<'_, '_> {
    /// Takes `task` on to its next choice or shift, unless it fails on the way or passes the count of steps `limit`.
    pub(super) fn unwind(&mut self, mut task: Task, atom: u32, limit: usize) -> Option<Task> {
        let (own, mut passed) = (task.history, Vec::new());
        let mut outcome = loop {
            let key = (task.goal, task.stack, atom);
            task.history = History::EMPTY;
            if let Some(&known) = self.scratch.shortcuts.get(&key) {
                break known;
            } else if !self.has_no_choice(task, atom) || self.work.steps > limit {
                break Some(task);
            }
            self.work.steps += 1;
            let Some(next) = self.perform(task) else { break None };
            passed.push((key, next.history));
            task = next;
        };
        let histories = &mut self.scratch.histories;
        for (key, later) in passed.into_iter().rev() {
            outcome = outcome.map(|end| Task { history: histories.join(end.history, later), ..end });
            self.scratch.shortcuts.insert(key, outcome);
        }
        outcome.map(|end| Task { history: histories.join(end.history, own), ..end })
    }

    /// Whether the next step of `task` goes one way down the stack, and would at any later token too.
    fn has_no_choice(&self, Task { goal, stack, .. }: Task, atom: u32) -> bool {
        let top = if let StackTop::Node(id) = stack.top { Some(self.scratch.graph.node(id)) } else { None };
        let tables = self.input.tables;
        match goal {
            _ if top.is_some_and(|node| node.is_open) => false,
            _ if stack.left_node().is_some() => top.is_some_and(|node| node.first.next.is_none()),
            Goal::Act(state) => {
                matches!(tables.action(state, atom), Some(PackedAction::Reduce(id)) if tables.reduction(id).frames > 0)
            }
            Goal::Reduce(_) => true,
            Goal::Wait(_) => false,
        }
    }
}
