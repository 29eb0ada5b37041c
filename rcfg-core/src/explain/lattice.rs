//! All the ways to cut a text into tokens and layout. Unlike a scanner, it prefers none of them.

use std::ops::Range;
use std::rc::Rc;

use super::chart::Chart;
use super::language::{Ending, Language};
use crate::flat::{AspectId, Rest, Symbol};
use crate::runtime::BlockEdge;
use crate::support::{IdSet, IdVec, Interner, ids};
use crate::tokens::{Letter, Lexeme, ScanId, Verdict};

ids! {
    /// The blocks that are open. 0 is for none.
    BlocksId,
}

pub(super) struct Lattice<'a> {
    language: &'a Language<'a>,
    text: &'a [Letter],
    ending: Ending,
    /// Whether this is the inside of a layout piece, which holds no layout and may stop anywhere.
    is_piece: bool,
    /// Each with those around its innermost block, and the indentation of that.
    blocks: Interner<BlocksId, (BlocksId, &'a [Letter])>,
    known: IdVec<BlocksId, Vec<Option<Rc<Ahead>>>>,
}

/// What can come after a token that ends at one place.
#[derive(Default)]
pub(super) struct Ahead {
    /// Each atom with its start and end.
    pub(super) whole: Vec<(Symbol, usize, usize)>,
    /// The atoms that an open text breaks off in, with their start and the scanner's state.
    pub(super) begun: Vec<(IdSet<Symbol>, usize, ScanId)>,
    /// The scanner's state, if an open text breaks off in layout.
    pub(super) in_layout: Option<ScanId>,
    pub(super) atoms: IdSet<Symbol>,
}

impl<'a> Lattice<'a> {
    pub(super) fn new(language: &'a Language<'a>, text: &'a [Letter], ending: Ending) -> Self {
        let (blocks, known) = (Interner::starting_with((BlocksId(0), &text[..0])), IdVec::default());
        Self { language, text, ending, is_piece: false, blocks, known }
    }

    /// The blocks that are open after `edge`, which stands before the token after `gap`.
    pub(super) fn pass(&mut self, blocks: BlocksId, edge: BlockEdge, gap: Range<usize>) -> BlocksId {
        match edge {
            BlockEdge::Open => self.blocks.intern((blocks, self.language.indentation(self.text, gap).unwrap_or(&[]))),
            BlockEdge::Close => self.blocks[blocks].0,
        }
    }

    pub(super) fn depth(&self, blocks: BlocksId) -> usize {
        self.blocks[blocks].1.len()
    }

    pub(super) fn after(&mut self, at: usize, blocks: BlocksId) -> Rc<Ahead> {
        while self.known.len() < self.blocks.len() {
            self.known.push(vec![None; self.text.len() + 1]);
        }
        if let Some(known) = &self.known[blocks][at] {
            return Rc::clone(known);
        }
        let mut ahead = Ahead::default();
        // Each start comes with the clues of the pieces before it.
        let mut starts = vec![(at, 0)];
        let mut done = 0;
        while let Some(&(start, outside)) = starts.get(done) {
            done += 1;
            let aspects = self.language.aspects_after(self.text, at..start, outside, self.blocks[blocks].1);
            for (end, clues) in self.scan(start, &aspects, &mut ahead) {
                let end = (end, outside | clues);
                if !starts.contains(&end) {
                    starts.push(end);
                }
            }
        }
        if self.is_piece {
            ahead.whole.push((self.language.terminals.aspects.bare(Lexeme::STOP), at, at));
        }
        ahead.atoms = ahead.whole.iter().map(|found| found.0).collect();
        ahead.begun.iter().for_each(|begun| _ = ahead.atoms.add_all(&begun.0));
        if ahead.in_layout.is_some() {
            ahead.atoms = self.language.terminals.atoms.clone();
        }
        Rc::clone(self.known[blocks][at].insert(Rc::new(ahead)))
    }

    /// Notes the tokens that begin at `start`, and returns the ends of the layout pieces that do, with their clues.
    fn scan(&self, start: usize, aspects: &IdSet<AspectId>, ahead: &mut Ahead) -> Vec<(usize, u32)> {
        let terminals = self.language.terminals;
        let atoms = |lexeme| aspects.iter().map(move |aspect| terminals.aspects.atom(lexeme, aspect));
        let (mut state, mut end, mut pieces) = (ScanId::START, start, Vec::new());
        while end < self.text.len() {
            self.language.spend(1);
            state = terminals.lexicon.states[state].next[self.text[end]];
            end += 1;
            let verdict = terminals.lexicon.states[state].verdict;
            if state == ScanId::DEAD {
                return pieces;
            } else if verdict == Verdict::Nothing {
                continue;
            }
            for lexeme in self.language.lexemes(verdict, &self.text[end..], self.ending).iter() {
                let own = atoms(lexeme).filter(|&atom| self.language.has_answers(atom, end - start));
                ahead.whole.extend(own.map(|atom| (atom, start, end)));
                let clues = terminals.aspects.outside[lexeme];
                if self.is_piece || !terminals.layout.contains(lexeme) {
                    continue;
                }
                let own = self.language.flat.pieces.iter().zip(&terminals.pieces);
                let own = own.filter(|(_, lexemes)| lexemes.contains(lexeme)).map(|(piece, _)| piece);
                for piece in own.clone() {
                    // The clues are the lexeme's, and cannot say that it is a different piece in each layout.
                    if own.clone().any(|other| other.rest != piece.rest && other.layouts != piece.layouts) {
                        continue;
                    }
                    match piece.rest {
                        None => pieces.push((end, clues)),
                        Some(Rest::Parse(parser)) => {
                            pieces.extend(self.parsed_piece(parser, start).map(|end| (end, clues)))
                        }
                        Some(Rest::Scan(_)) => {}
                    }
                    if piece.rest.is_some() && self.ending == Ending::Open {
                        ahead.in_layout = Some(ScanId::DEAD);
                    }
                }
            }
        }
        let reach = &terminals.lexicon.states[state].reach;
        match self.ending {
            Ending::Closed => {
                let own = atoms(Lexeme::END).filter(|&atom| start == end && self.language.has_answers(atom, 0));
                ahead.whole.extend(own.map(|atom| (atom, start, end)))
            }
            Ending::Open if start == end => ahead.begun.push((terminals.atoms.clone(), start, state)),
            Ending::Open => {
                ahead.begun.push((reach.iter().flat_map(atoms).collect(), start, state));
                if reach.intersects(&terminals.layout) && pieces.iter().all(|piece| piece.0 != end) {
                    ahead.in_layout = Some(state);
                }
            }
        }
        pieces
    }

    /// Where the longest match of a recursive piece ends.
    fn parsed_piece(&self, parser: usize, start: usize) -> Option<usize> {
        let inside = Self { is_piece: true, ..Self::new(self.language, &self.text[start..], Ending::Closed) };
        Chart::of(self.language, inside, parser).longest().map(|length| start + length)
    }
}
