//! Finds the atoms on which a block opens or closes: those that can come next.
//!
//! The shift of such an edge reads the next atom and leaves it, so the parser chooses by that atom as by any other. But
//! an atom's aspect tells how its line stands to the current indentation, which the shift changes. A line that is
//! aligned after the end of a block was further out before it.

use super::{Analysis, Graph, Lookaheads, NodeId};
use crate::flat::{AspectId, Aspects, Flat, ItemId, Symbol, Terminals};
use crate::runtime::{BlockEdge, clue};
use crate::support::{IdSet, IdVec};

pub fn narrow_block_edges(flat: &Flat, terminals: &mut Terminals) {
    let edges = flat.items.ids().filter_map(|item| Some((item, flat.block_edge(item)?)));
    let edges: Vec<(ItemId, BlockEdge, IdSet<Symbol>)> =
        edges.map(|(item, edge)| (item, edge, std::mem::take(&mut terminals.reads[item]))).collect();
    // One block can end just before another does, so this goes on until nothing grows.
    let mut grew = !edges.is_empty();
    while std::mem::take(&mut grew) {
        let (mut analysis, mut lookaheads) = (Analysis::new(flat, terminals), Lookaheads::default());
        let (graph, aspects) = (Graph::of_items(&analysis), &terminals.aspects);
        let mut found = Vec::new();
        for &(item, edge, ref allowed) in &edges {
            let earlier = aspects_before(aspects, edge);
            let next = lookaheads.next(&mut analysis, &graph, NodeId(item.0)).intersection(&terminals.atoms);
            let as_before =
                |atom| earlier[aspects.aspect(atom)].iter().map(move |it| aspects.atom(aspects.lexeme(atom), it));
            found.push((item, next.iter().flat_map(as_before).collect::<IdSet<Symbol>>().intersection(allowed)));
        }
        found.iter().for_each(|(item, atoms)| grew |= terminals.reads[*item].add_all(atoms));
    }
}

/// For each aspect of a token after `edge`, those that it can have had before.
fn aspects_before(aspects: &Aspects, edge: BlockEdge) -> IdVec<AspectId, IdSet<AspectId>> {
    let positions = |position: u32| match (edge, position) {
        (BlockEdge::Open, clue::SAME) => &[clue::DEEPER][..],
        (BlockEdge::Open, _) => &[],
        (BlockEdge::Close, 0) => &[0],
        (BlockEdge::Close, clue::DEEPER) => &[clue::SAME, clue::DEEPER, clue::OUT],
        (BlockEdge::Close, _) => &[clue::OUT],
    };
    let before = |&clues: &u32| {
        let is_first = clues & clue::FIRST != 0;
        let own = positions(clues & clue::POSITION).iter().filter(move |_| !is_first || edge == BlockEdge::Open);
        own.filter_map(move |position| aspects.of_clues(clues & !clue::POSITION | position))
    };
    aspects.all.map(|aspect| aspect.clues.iter().flat_map(before).collect())
}
