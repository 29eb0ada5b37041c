//! Proves that scanning is right.
//!
//! A state scans for the tokens it can use and for layout, and takes the longest. That is wrong only if the
//! true token is a shorter one, and it and the text after it also spell a longer one. This module looks for
//! such a text, reading on from the shorter token with an automaton that allows at least all that can follow it.
//! Where there may be one, the longer lexeme is *doubtful*: a parser with forks then follows each way to cut the text.

mod follow;
mod search;

use follow::{Follow, FollowState};
use search::Search;

use crate::automaton::{Analysis, Choice, Construction, Graph, Lookaheads, NodeId, PeekId, StateId};
use crate::flat::{Flat, Symbol, Terminals, WrittenTokenId};
use crate::support::{IdSet, IdVec, Map, Set};
use crate::tokens::{Letter, Lexeme, ScanId};

/// Two ways to read one place of a text.
#[derive(Clone, Debug)]
pub struct Overlap {
    pub state: StateId,
    pub shorter: LexemeUses,
    pub longer: LexemeUses,
    /// The scanner's state at the end of the shorter one, and the letters from there on that show it.
    pub split: ScanId,
    pub rest: Vec<Letter>,
}

impl Overlap {
    /// Whether one side is layout or a `#[scan]` token, inside which the other may read on for any length.
    pub fn is_open_ended(&self, flat: &Flat) -> bool {
        let is_scanned = |token: &WrittenTokenId| flat.sources[*token].scan.is_some();
        [&self.shorter, &self.longer].iter().any(|side| !side.pieces.is_empty() || side.tokens.iter().any(is_scanned))
    }
}

/// A lexeme, with the tokens or pieces of layout that it can be at some place.
#[derive(Clone, Debug)]
pub struct LexemeUses {
    pub lexeme: Lexeme,
    pub tokens: Vec<WrittenTokenId>,
    pub pieces: Vec<WrittenTokenId>,
}

/// For each lexeme, the letters that can stand right after it in a valid text.
pub type Neighbours = IdVec<Lexeme, IdSet<Letter>>;

/// A place where the parser scans.
struct ScanSite {
    state: StateId,
    atoms: IdSet<Symbol>,
    peek: Option<PeekId>,
    wanted: Wanted,
}

/// The lexemes that a row with these atoms scans for: at the end of the last token, and after layout.
pub fn phases(terminals: &Terminals, atoms: &IdSet<Symbol>) -> [IdSet<Lexeme>; 2] {
    let pieces = terminals.pieces_before(atoms);
    terminals.lexemes(atoms).map(|lexemes| lexemes.union(&pieces))
}

/// Which of the prover's two automata a place is in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Within {
    Anywhere,
    State,
}

/// A [`Search`], and the place that it starts from.
type SearchKey = (ScanId, Lexeme, IdSet<Lexeme>, Within, FollowState);

struct Prover<'p, 'a> {
    analysis: &'p mut Analysis<'a>,
    /// What can follow a token anywhere, and what can in one state.
    anywhere: Follow<'p>,
    in_state: Follow<'p>,
    automaton: &'p crate::automaton::Automaton,
    endings: Vec<(ScanId, Lexeme, IdSet<Lexeme>)>,
    /// The states whose lexemes match only where no longer one does.
    cut_longest: IdSet<StateId>,
    overlaps: Vec<Overlap>,
    /// Each pair is told once.
    told: Set<(Lexeme, IdSet<Lexeme>)>,
    rivalries: Vec<Rivalry>,
    searched: Map<SearchKey, Option<(Lexeme, Vec<Letter>)>>,
}

/// What is to be found out about overlaps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// One example of each.
    Examples,
    /// Every row that has one. Only those that no fork can settle get an example.
    Rows,
}

/// A lexeme that a row may scan where the true one is another.
#[derive(Clone, Copy)]
pub struct Rivalry {
    pub state: StateId,
    peek: Option<PeekId>,
    pub shorter: Lexeme,
    pub longer: Lexeme,
}

/// Proves that the longest lexeme is always the true one.
pub fn prove(analysis: &mut Analysis<'_>, built: &mut Construction) -> Result<Neighbours, Vec<Overlap>> {
    examine(analysis, built, Wanted::Examples, &IdSet::default(), usize::MAX).map(|found| found.0)
}

/// Leaves to a fork each lexeme that may not be. That cannot be done in the states `in_layout`, nor where a block may
/// open or close, since the token is scanned again after that. Past `most_pairs` pairs of lexemes it stops, and the
/// automaton is then of no use.
pub fn leave_to_forks(
    analysis: &mut Analysis<'_>,
    built: &mut Construction,
    in_layout: &IdSet<StateId>,
    most_pairs: usize,
) -> Result<(Neighbours, Vec<Rivalry>), Vec<Overlap>> {
    let (terminals, states) = (analysis.terminals, &built.automaton.states);
    let is_block_edge = |id: StateId| {
        states[id].slots.iter().any(|slot| analysis.flat.block_edge(built.graph.nodes[slot.node].item).is_some())
    };
    let at_blocks = states.ids().filter(|_| analysis.flat.lines.is_some());
    let at_blocks = at_blocks.filter(|&id| states[id].transitions.iter().any(|it| is_block_edge(it.target)));
    let in_layout = &in_layout.union(&at_blocks.collect());
    let (neighbours, rivalries) = examine(analysis, built, Wanted::Rows, in_layout, most_pairs)?;
    let (automaton, layout) = (&mut built.automaton, &terminals.layout);
    for &Rivalry { state, peek, longer, .. } in &rivalries {
        let Some(peek) = peek else {
            automaton.states[state].doubtful.insert(longer);
            continue;
        };
        // A peek that has skipped the wrong layout knows nothing, and may find no token at all.
        // Nor has it a branch for the longer lexeme in every aspect that this can come in.
        if layout.contains(longer) || !terminals.aspects.is_plain() {
            automaton.abandon(peek);
        }
        let branches = automaton.peeks[peek].branches.iter_mut();
        branches.filter(|branch| terminals.lexeme(branch.0) == longer).for_each(|branch| branch.1 = Choice::Fork);
    }
    automaton.drop_unused_peeks();
    // Generated code scans again in each state. If one state refuses a lexeme and reduces on a shorter one instead,
    // the states after it must not take the longer one after all.
    let mut refused: IdSet<Lexeme> = IdSet::default();
    for &Rivalry { state, shorter, longer, .. } in rivalries.iter().filter(|rivalry| rivalry.peek.is_none()) {
        let holds = |atoms: &IdSet<Symbol>, lexeme| atoms.intersects(&terminals.aspects.atoms_of(lexeme));
        let state = &automaton.states[state];
        if holds(&state.guarded, longer) && (layout.contains(shorter) || holds(&state.valid(), shorter)) {
            refused.insert(longer);
        }
    }
    for id in automaton.states.ids().filter(|&id| !refused.is_empty() && !in_layout.contains(id)) {
        let [bare, spaced] = analysis.terminals.lexemes(&automaton.states[id].valid());
        automaton.states[id].doubtful.add_all(&bare.union(&spaced).intersection(&refused));
    }
    Ok((neighbours, rivalries))
}

fn examine(
    analysis: &mut Analysis<'_>,
    built: &mut Construction,
    wanted: Wanted,
    in_layout: &IdSet<StateId>,
    most_pairs: usize,
) -> Result<(Neighbours, Vec<Rivalry>), Vec<Overlap>> {
    let (items, mut simple) = (Graph::of_items(analysis), Lookaheads::default());
    let mut anywhere = Follow::new(&items, &mut simple);
    let neighbours = anywhere.neighbours(analysis);
    let automaton = &built.automaton;
    let mut prover = Prover {
        endings: analysis.terminals.lexicon.early_endings(&neighbours),
        cut_longest: automaton.reachable(automaton.states.ids().take(analysis.flat.longest_starts)),
        analysis,
        anywhere,
        in_state: Follow::new(&built.graph, &mut built.lookaheads),
        automaton,
        overlaps: Vec::new(),
        told: Set::default(),
        rivalries: Vec::new(),
        searched: Map::default(),
    };
    let wanted_in = |state| if in_layout.contains(state) { Wanted::Examples } else { wanted };
    let mut pairs = Set::default();
    for (id, state) in automaton.states.iter() {
        let known = prover.rivalries.len();
        prover.row(&ScanSite {
            state: id,
            atoms: state.valid().union(&state.guarded),
            peek: None,
            wanted: wanted_in(id),
        });
        prover.shifts_agree(id);
        pairs.extend(prover.rivalries[known..].iter().map(|it| (it.shorter, it.longer)));
        if pairs.len() > most_pairs {
            break;
        }
    }
    for (id, peek) in automaton.peeks.iter() {
        prover.row(&ScanSite {
            state: peek.state,
            atoms: peek.branches.iter().map(|branch| branch.0).collect(),
            peek: Some(id),
            wanted: wanted_in(peek.state),
        });
    }
    if prover.overlaps.is_empty() { Ok((neighbours, prover.rivalries)) } else { Err(prover.overlaps) }
}

impl Prover<'_, '_> {
    fn row(&mut self, row: &ScanSite) {
        let terminals = self.analysis.terminals;
        let (tokens, pieces) = (terminals.lexemes(&row.atoms), terminals.pieces_before(&row.atoms));
        for (spaced, lexemes) in phases(terminals, &row.atoms).iter().enumerate() {
            for lexeme in pieces.iter() {
                let mut rests = self
                    .analysis
                    .flat
                    .pieces
                    .iter()
                    .zip(&terminals.pieces)
                    .filter(|(_, own)| own.contains(lexeme))
                    .map(|(piece, _)| piece.rest);
                let first = rests.next();
                let (is_token, has_two_rests) =
                    (tokens[spaced].contains(lexeme), rests.any(|rest| Some(rest) != first));
                if has_two_rests || is_token && row.wanted == Wanted::Examples {
                    self.same_text(row, lexeme);
                } else if is_token {
                    self.rivalries.push(Rivalry { state: row.state, peek: row.peek, shorter: lexeme, longer: lexeme });
                }
            }
            for index in 0..if self.cut_longest.contains(row.state) { 0 } else { self.endings.len() } {
                let (split, lexeme, ref longer) = self.endings[index];
                if lexemes.contains(lexeme) && longer.intersects(lexemes) {
                    let atoms = terminals.by_gap(lexeme)[spaced].intersection(&row.atoms);
                    let rivals = longer.intersection(lexemes);
                    // A lexeme that is a token may be a piece of layout as well, and other text can follow that.
                    if !atoms.is_empty() && row.wanted == Wanted::Rows && pieces.contains(lexeme) {
                        self.overlap(row, split, lexeme, &IdSet::default(), rivals.clone());
                    }
                    self.overlap(row, split, lexeme, &atoms, rivals);
                }
            }
        }
    }

    /// Looks for a text in which `lexeme`, as one of `atoms` or else as layout, ends at `split` and a rival goes on.
    fn overlap(
        &mut self,
        row: &ScanSite,
        split: ScanId,
        lexeme: Lexeme,
        atoms: &IdSet<Symbol>,
        mut rivals: IdSet<Lexeme>,
    ) {
        if row.wanted == Wanted::Examples && self.told.contains(&(lexeme, rivals.clone())) {
            return;
        }
        while let Some((longer, rest)) = self.rival(row, Search { split, lexeme, rivals: &rivals }, atoms) {
            if row.wanted == Wanted::Examples {
                let (shorter, longer) = (self.reading(row, lexeme), self.reading(row, longer));
                self.overlaps.push(Overlap { state: row.state, shorter, longer, split, rest });
                self.told.insert((lexeme, rivals));
                return;
            }
            self.rivalries.push(Rivalry { state: row.state, peek: row.peek, shorter: lexeme, longer });
            rivals.remove(longer);
        }
    }

    fn rival(&mut self, row: &ScanSite, search: Search<'_>, atoms: &IdSet<Symbol>) -> Option<(Lexeme, Vec<Letter>)> {
        if atoms.is_empty() {
            let opens = self.analysis.terminals.openers.contains_key(&search.lexeme);
            let place = if opens { FollowState::Anything } else { self.anywhere.before(self.analysis, &row.atoms) };
            return self.search(search, Within::Anywhere, place);
        }
        let everywhere = self.anywhere.after_any(self.analysis, search.lexeme);
        let found = self.search(search, Within::Anywhere, everywhere)?;
        if row.peek.is_none() && self.automaton.states[row.state].guarded.intersects(atoms) {
            return Some(found);
        }
        let readers = self.readers(row, atoms);
        let place = self.in_state.after(self.analysis, readers);
        self.search(search, Within::State, place)
    }

    fn search(&mut self, search: Search<'_>, within: Within, place: FollowState) -> Option<(Lexeme, Vec<Letter>)> {
        let follow = if within == Within::Anywhere { &mut self.anywhere } else { &mut self.in_state };
        let key = (search.split, search.lexeme, search.rivals.clone(), within, place);
        self.searched.entry(key).or_insert_with(|| search.run(self.analysis, follow, place)).clone()
    }

    /// The nodes that a token leads to, which is one of `atoms` in this row. Past the end of a block its aspect is another.
    fn readers(&mut self, row: &ScanSite, atoms: &IdSet<Symbol>) -> Vec<NodeId> {
        let (graph, terminals) = (self.in_state.graph, self.analysis.terminals);
        let mut readers = match row.peek {
            Some(peek) => self.automaton.peeks[peek].readers.clone(),
            None => self.in_state.readers_in(self.analysis, self.automaton, row.state, atoms),
        };
        let alike =
            |atom| terminals.by_gap(terminals.lexeme(atom))[usize::from(!terminals.bare.contains(atom))].clone();
        let atoms = atoms.iter().fold(IdSet::default(), |all, atom| all.union(&alike(atom)));
        readers.retain(|&node| terminals.reads[graph.nodes[node].item].intersects(&atoms));
        readers
    }

    /// A transition runs the `#[scan]` function of its token, or opens or closes a block, so its items must agree on that.
    fn shifts_agree(&mut self, id: StateId) {
        let (flat, graph) = (self.analysis.flat, self.in_state.graph);
        for transition in &self.automaton.states[id].transitions {
            let items = self.automaton.states[transition.target].slots.iter().map(|slot| graph.nodes[slot.node].item);
            let mut effects = items
                .filter_map(|item| Some((flat.sources[flat.token_before(item)?.source].scan, flat.block_edge(item))));
            if let (Some(first), Some(atom)) = (effects.next(), transition.symbols.first())
                && effects.any(|effect| effect != first)
            {
                self.same_text(
                    &ScanSite { state: id, atoms: transition.symbols.clone(), peek: None, wanted: Wanted::Examples },
                    self.analysis.terminals.lexeme(atom),
                );
            }
        }
    }

    fn same_text(&mut self, row: &ScanSite, lexeme: Lexeme) {
        if self.told.insert((lexeme, IdSet::default())) {
            let (lexicon, reading) = (&self.analysis.terminals.lexicon, self.reading(row, lexeme));
            let split = lexicon
                .states
                .iter()
                .find(|(_, state)| lexicon.may_be(state.verdict, lexeme))
                .map_or(ScanId::START, |(id, _)| id);
            self.overlaps.push(Overlap {
                state: row.state,
                shorter: reading.clone(),
                longer: reading,
                split,
                rest: Vec::new(),
            });
        }
    }

    fn reading(&mut self, row: &ScanSite, lexeme: Lexeme) -> LexemeUses {
        let (flat, terminals) = (self.analysis.flat, self.analysis.terminals);
        let atoms = terminals.aspects.atoms_of(lexeme).intersection(&row.atoms);
        let readers = if atoms.is_empty() { Vec::new() } else { self.readers(row, &atoms) };
        let mut items: Vec<_> = readers.into_iter().map(|node| self.in_state.graph.nodes[node].item).collect();
        if items.is_empty() {
            items.extend(flat.items.ids().filter(|&item| terminals.reads[item].intersects(&atoms)));
        }
        let mut tokens: Vec<WrittenTokenId> =
            items.into_iter().filter_map(|item| flat.token_before(item)).map(|token| token.source).collect();
        tokens.sort_unstable();
        tokens.dedup();
        let allows_layout = terminals.pieces_before(&row.atoms).contains(lexeme);
        let pieces = flat.pieces.iter().zip(&terminals.pieces).filter(|(_, own)| allows_layout && own.contains(lexeme));
        LexemeUses { lexeme, tokens, pieces: pieces.map(|(piece, _)| piece.source).collect() }
    }
}
