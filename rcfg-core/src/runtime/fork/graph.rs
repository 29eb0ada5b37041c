//! The stacks of all readings, as one graph.
//!
//! A parser's stack has a frame for each *origin*, a state in which some production began. Here an origin is a *node*,
//! and readings that come to one state before one token share it: each is one of its *callers*. What happens above the
//! node is worked out once, and goes back to every caller when a reduction reaches under it.

use alloc::vec::Vec;

use super::history::{Histories, History};
use crate::runtime::scanner::Outset;
use crate::runtime::{Frame, Frames, Indentation, Span};

/// Where the real parser has stopped.
#[derive(Clone, Copy)]
pub struct Standing<'a> {
    pub state: u32,
    pub frames: &'a dyn Frames,
    /// The state and start of a top frame that generated code has not pushed yet.
    pub unpushed: Option<(u32, usize)>,
    /// The end of the last token, and where scanning goes on.
    pub end: usize,
    pub at: usize,
    pub indentation: &'a Indentation,
}

impl<'a> Standing<'a> {
    pub(super) fn outset(&self) -> Outset<'a> {
        Outset { end: self.end, at: self.at, indentation: self.indentation }
    }

    pub(super) fn height(&self) -> usize {
        self.frames.height() + usize::from(self.unpushed.is_some())
    }

    pub(super) fn frame(&self, index: usize) -> Frame {
        match self.unpushed {
            Some((state, start)) if index == self.frames.height() => {
                Frame { state, start, floor: index, ..Frame::default() }
            }
            _ => self.frames.at(index),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StackNodeId(u32);

#[derive(Clone, Copy)]
pub(super) struct CallerId(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum StackTop {
    Node(StackNodeId),
    /// The real parser's frames, up to this height.
    Frames(usize),
}

/// The origins of one reading's state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct OriginSet {
    pub(super) top: StackTop,
    /// Over a node, bit 0 is the node and the others are the origins of its state, from the newest. Over frames, bit 0
    /// is the top one.
    pub(super) origins: u64,
}

impl OriginSet {
    /// The top `count` of the real frames under `height`.
    pub(super) fn of_frames(height: usize, count: usize) -> Self {
        Self { top: StackTop::Frames(height), origins: (1 << count) - 1 }
    }

    /// The origins that `kept` picks, with bit 0 for the newest.
    #[inline]
    pub(super) fn keeping(self, mut kept: u64) -> Self {
        let (mut rest, mut origins) = (self.origins, 0);
        while kept != 0 {
            let newest = rest & rest.wrapping_neg();
            origins |= newest * (kept & 1);
            (rest, kept) = (rest ^ newest, kept >> 1);
        }
        Self { origins, ..self }
    }

    /// The node on top, if it is no longer an origin. The reading must then go back to that node's callers.
    #[inline]
    pub(super) fn left_node(self) -> Option<StackNodeId> {
        if let (StackTop::Node(node), 0) = (self.top, self.origins & 1) { Some(node) } else { None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) stack: OriginSet,
    /// What it has done since the top of that stack.
    pub(super) history: History,
    pub(super) next: Option<CallerId>,
}

#[derive(Clone, Copy)]
pub(super) struct StackNode {
    pub(super) state: u32,
    /// The gap between tokens in which it was made. For one of the parser's frames, only its end is known, and its
    /// start is a number that no other has.
    pub(super) gap: Span,
    pub(super) first: Caller,
    /// Whether that token is still being read, so that more callers may come.
    pub(super) is_open: bool,
    /// Whether there is more than one way down from it.
    is_tangled: bool,
}

#[derive(Default)]
pub(super) struct StackGraph {
    nodes: Vec<StackNode>,
    later_callers: Vec<Caller>,
    open: Vec<StackNodeId>,
}

impl StackGraph {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.later_callers.clear();
        self.open.clear();
    }

    #[inline]
    pub(super) fn node(&self, id: StackNodeId) -> &StackNode {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    pub(super) fn caller(&self, id: CallerId) -> Caller {
        self.later_callers[id.0 as usize]
    }

    /// A node that gets no other caller.
    #[inline]
    pub(super) fn add(&mut self, state: u32, gap: Span, stack: OriginSet, history: History) -> StackNodeId {
        let first = Caller { stack, history, next: None };
        self.nodes.push(StackNode { state, gap, first, is_open: false, is_tangled: false });
        StackNodeId(self.nodes.len() as u32 - 1)
    }

    /// Adds a caller to the open node of `state`. Returns the node, and whether it is new.
    #[inline]
    pub(super) fn call(&mut self, state: u32, gap: Span, stack: OriginSet, history: History) -> (StackNodeId, bool) {
        let Some(&id) = self.open.iter().find(|&&id| self.node(id).state == state) else {
            let id = self.add(state, gap, stack, history);
            self.nodes[id.0 as usize].is_open = true;
            self.open.push(id);
            return (id, true);
        };
        let next = self.nodes[id.0 as usize].first.next.replace(CallerId(self.later_callers.len() as u32));
        self.later_callers.push(Caller { stack, history, next });
        (id, false)
    }

    /// Ends the reading of a token. A node's first caller is older than the node, so one pass settles them all.
    #[inline]
    pub(super) fn close(&mut self) {
        for index in 0..self.open.len() {
            let id = self.open[index].0 as usize;
            let first = self.nodes[id].first;
            let is_tangled = first.next.is_some() || self.is_tangled(first.stack);
            (self.nodes[id].is_open, self.nodes[id].is_tangled) = (false, is_tangled);
        }
        self.open.clear();
    }

    #[inline]
    pub(super) fn is_tangled(&self, stack: OriginSet) -> bool {
        matches!(stack.top, StackTop::Node(id) if self.node(id).is_tangled)
    }

    /// All that a reading has done since the fork began, by the first caller of each node.
    pub(super) fn whole_history(
        &self,
        histories: &mut Histories,
        mut stack: OriginSet,
        mut history: History,
    ) -> History {
        while let StackTop::Node(id) = stack.top {
            let caller = self.node(id).first;
            (stack, history) = (caller.stack, histories.join(caller.history, history));
        }
        history
    }
}
