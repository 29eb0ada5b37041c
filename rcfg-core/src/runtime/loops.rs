//! Notices when tables that are not trusted reduce without end.
//!
//! The input is finite, and so is the number of reductions that join two stretches of it. A loop must therefore
//! reduce one stretch again and again, or make empty symbols again and again. Both are counted here.

use super::observe::SymbolValues;
use super::{BlockEdge, NextMove, PackedAction, Recorder, Setting, Stop, Tables};

/// How many empty symbols may be made in a row.
const EMPTIES: usize = 1 << 16;
/// How many more each symbol with text allows, beside one for each nonterminal.
const EMPTIES_PER_SYMBOL: usize = 64;

#[derive(Default)]
pub(super) struct LoopGuard {
    /// For a symbol with text, how many symbols inside it have the same text. Only a loop makes that more than
    /// there are nonterminals.
    chains: SymbolValues<Option<usize>>,
    empties: usize,
    /// The open blocks, and whether one was opened before the next token.
    blocks: usize,
    has_opened: bool,
}

impl Recorder for LoopGuard {
    fn before(&mut self, tables: &Tables<'_>, next: NextMove) -> Result<(), Stop> {
        let nonterminals = tables.setting(Setting::Nonterminals) as usize;
        match next.action {
            PackedAction::Shift(id) => {
                // The ends of blocks use up no text, but before one token some can only close, and then one can open.
                (self.blocks, self.has_opened) =
                    match (next.token.and(tables.block_edge(id)), self.blocks, self.has_opened) {
                        (None, blocks, has_opened) => (blocks, has_opened && next.token.is_none()),
                        (Some(BlockEdge::Open), blocks, false) => (blocks + 1, true),
                        (Some(BlockEdge::Close), blocks @ 1.., false) => (blocks - 1, false),
                        (Some(_), ..) => return Err(Stop::Loop(next.state)),
                    };
                if self.chains.shift(id, next.token.map(|_| Some(0))).is_some() {
                    self.empties = self.empties.saturating_sub(EMPTIES_PER_SYMBOL + nonterminals);
                }
            }
            PackedAction::Reduce(id) => {
                let with_text = self.chains.pop_handle(tables, id).filter_map(|(_, chain)| chain);
                let chain = with_text.map(|chain| chain + 1).reduce(|_, _| 0);
                self.empties += usize::from(chain.is_none());
                if self.empties == EMPTIES || chain > Some(nonterminals) {
                    return Err(Stop::Loop(next.state));
                }
                self.chains.push_reduced(chain);
            }
            PackedAction::Peek(_) | PackedAction::Fork(_) => {}
        }
        Ok(())
    }
}
