//! The open blocks of the readings. Those that have opened and closed the same ones have the same number.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::runtime::{BlockEdge, Indentation, Span};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BlocksId(u32);

#[derive(Default)]
pub(super) struct Blocks {
    /// Number 0 is left out, since it is that of the parser itself.
    all: Vec<Indentation>,
    /// Where an edge leads from each. That of an opening goes by the start of the next token.
    moves: BTreeMap<(BlocksId, Option<usize>), BlocksId>,
}

impl Blocks {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.all.is_empty() {
            *self = Self::default();
        }
    }

    #[inline]
    pub(super) fn get<'a>(&'a self, id: BlocksId, first: &'a Indentation) -> &'a Indentation {
        id.0.checked_sub(1).map_or(first, |index| &self.all[index as usize])
    }

    pub(super) fn after(
        &mut self,
        id: BlocksId,
        first: &Indentation,
        edge: BlockEdge,
        bytes: &[u8],
        gap: Span,
    ) -> BlocksId {
        let key = (id, (edge == BlockEdge::Open).then_some(gap.end));
        if let Some(&known) = self.moves.get(&key) {
            return known;
        }
        let mut changed = self.get(id, first).clone();
        changed.pass(edge, bytes, gap);
        self.all.push(changed);
        let new = BlocksId(self.all.len() as u32);
        self.moves.insert(key, new);
        self.moves.extend((edge == BlockEdge::Open).then_some(((new, None), id)));
        new
    }
}
