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
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId};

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
    let mut phases = terminals.lexemes(atoms);
    if !phases[1].is_empty() {
        phases.iter_mut().for_each(|lexemes| _ = lexemes.add_all(&terminals.layout));
    }
    phases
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
    examine(analysis, built, Wanted::Examples, &IdSet::default()).map(|found| found.0)
}

/// Leaves to a fork each lexeme that may not be. That cannot be done in the states `in_layout`.
pub fn leave_to_forks(
    analysis: &mut Analysis<'_>,
    built: &mut Construction,
    in_layout: &IdSet<StateId>,
) -> Result<(Neighbours, Vec<Rivalry>), Vec<Overlap>> {
    let (neighbours, rivalries) = examine(analysis, built, Wanted::Rows, in_layout)?;
    let (automaton, layout) = (&mut built.automaton, &analysis.terminals.layout);
    for &Rivalry { state, peek, longer, .. } in &rivalries {
        let Some(peek) = peek else {
            automaton.states[state].doubtful.insert(longer);
            continue;
        };
        // A peek that has skipped the wrong layout knows nothing, and may find no token at all.
        if layout.contains(longer) {
            automaton.abandon(peek);
        }
        let branches = automaton.peeks[peek].branches.iter_mut();
        branches.filter(|branch| branch.0.lexeme() == longer).for_each(|branch| branch.1 = Choice::Fork);
    }
    automaton.drop_unused_peeks();
    // Generated code scans again in each state. If one state refuses a lexeme and reduces on a shorter one instead,
    // the states after it must not take the longer one after all.
    let mut refused: IdSet<Lexeme> = IdSet::default();
    for &Rivalry { state, shorter, longer, .. } in rivalries.iter().filter(|rivalry| rivalry.peek.is_none()) {
        let holds = |atoms: &IdSet<Symbol>, lexeme| {
            atoms.contains(Symbol::bare(lexeme)) || atoms.contains(Symbol::spaced(lexeme))
        };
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
) -> Result<(Neighbours, Vec<Rivalry>), Vec<Overlap>> {
    let (items, mut simple) = (Graph::of_items(analysis), Lookaheads::default());
    let mut anywhere = Follow::new(&items, &mut simple);
    let neighbours = anywhere.neighbours(analysis);
    let automaton = &built.automaton;
    let mut prover = Prover {
        endings: early_endings(&analysis.terminals.lexicon, &neighbours),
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
    for (id, state) in automaton.states.iter() {
        prover.row(&ScanSite {
            state: id,
            atoms: state.valid().union(&state.guarded),
            peek: None,
            wanted: wanted_in(id),
        });
        prover.scan_functions_agree(id);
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

/// The states where a lexeme can end although the scanner could go on, with the lexemes it could go on to.
pub fn early_endings(lexicon: &Lexicon, neighbours: &Neighbours) -> Vec<(ScanId, Lexeme, IdSet<Lexeme>)> {
    let mut endings = Vec::new();
    for (id, state) in lexicon.states.iter() {
        for lexeme in lexicon.outcomes(state.verdict).iter() {
            let mut longer = IdSet::default();
            for letter in neighbours[lexeme].iter().filter(|&letter| state.next[letter] != ScanId::DEAD) {
                if lexicon.may_be(lexicon.given(state.verdict, letter), lexeme) {
                    longer.add_all(&lexicon.states[state.next[letter]].reach);
                }
            }
            endings.extend((!longer.is_empty()).then_some((id, lexeme, longer)));
        }
    }
    endings
}

impl Prover<'_, '_> {
    fn row(&mut self, row: &ScanSite) {
        let terminals = self.analysis.terminals;
        let tokens = terminals.lexemes(&row.atoms);
        for (spaced, lexemes) in phases(terminals, &row.atoms).iter().enumerate() {
            let allows_layout = !tokens[1].is_empty();
            for lexeme in lexemes.intersection(&terminals.layout).iter().filter(|_| allows_layout) {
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
            for index in 0..self.endings.len() {
                let (split, lexeme, ref longer) = self.endings[index];
                if lexemes.contains(lexeme) && longer.intersects(lexemes) {
                    let atom = tokens[spaced]
                        .contains(lexeme)
                        .then(|| if spaced == 1 { Symbol::spaced(lexeme) } else { Symbol::bare(lexeme) });
                    let rivals = longer.intersection(lexemes);
                    // A lexeme that is a token may be a piece of layout as well, and other text can follow that.
                    if atom.is_some()
                        && row.wanted == Wanted::Rows
                        && !tokens[1].is_empty()
                        && terminals.layout.contains(lexeme)
                    {
                        self.overlap(row, split, lexeme, None, rivals.clone());
                    }
                    self.overlap(row, split, lexeme, atom, rivals);
                }
            }
        }
    }

    /// Looks for a text in which `lexeme`, as `atom` or else as layout, ends at `split` and a rival goes on.
    fn overlap(
        &mut self,
        row: &ScanSite,
        split: ScanId,
        lexeme: Lexeme,
        atom: Option<Symbol>,
        mut rivals: IdSet<Lexeme>,
    ) {
        if row.wanted == Wanted::Examples && self.told.contains(&(lexeme, rivals.clone())) {
            return;
        }
        while let Some((longer, rest)) = self.rival(row, Search { split, lexeme, rivals: &rivals }, atom) {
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

    fn rival(&mut self, row: &ScanSite, search: Search<'_>, atom: Option<Symbol>) -> Option<(Lexeme, Vec<Letter>)> {
        let Some(atom) = atom else {
            let opens = self.analysis.terminals.openers.contains_key(&search.lexeme);
            let place = if opens { FollowState::Anything } else { self.anywhere.before(self.analysis, &row.atoms) };
            return self.search(search, Within::Anywhere, place);
        };
        let everywhere = self.anywhere.after_any(self.analysis, search.lexeme);
        let found = self.search(search, Within::Anywhere, everywhere)?;
        if row.peek.is_none() && self.automaton.states[row.state].guarded.contains(atom) {
            return Some(found);
        }
        let readers = self.readers(row, atom);
        let place = self.in_state.after(self.analysis, readers);
        self.search(search, Within::State, place)
    }

    fn search(&mut self, search: Search<'_>, within: Within, place: FollowState) -> Option<(Lexeme, Vec<Letter>)> {
        let follow = if within == Within::Anywhere { &mut self.anywhere } else { &mut self.in_state };
        let key = (search.split, search.lexeme, search.rivals.clone(), within, place);
        self.searched.entry(key).or_insert_with(|| search.run(self.analysis, follow, place)).clone()
    }

    fn readers(&mut self, row: &ScanSite, atom: Symbol) -> Vec<NodeId> {
        let graph = self.in_state.graph;
        let mut readers = match row.peek {
            Some(peek) => self.automaton.peeks[peek].readers.clone(),
            None => self.in_state.readers_in(self.analysis, self.automaton, row.state, atom),
        };
        readers.retain(|&node| self.analysis.terminals.reads[graph.nodes[node].item].contains(atom));
        readers
    }

    /// A transition runs the `#[scan]` function of its token, so its items must have the same one.
    fn scan_functions_agree(&mut self, id: StateId) {
        let (flat, graph) = (self.analysis.flat, self.in_state.graph);
        for transition in &self.automaton.states[id].transitions {
            let tokens = self.automaton.states[transition.target]
                .slots
                .iter()
                .filter_map(|slot| flat.token_before(graph.nodes[slot.node].item));
            let mut scans = tokens.map(|token| flat.sources[token.source].scan);
            if let (Some(first), Some(atom)) = (scans.next(), transition.symbols.first())
                && scans.any(|scan| scan != first)
            {
                self.same_text(
                    &ScanSite { state: id, atoms: transition.symbols.clone(), peek: None, wanted: Wanted::Examples },
                    atom.lexeme(),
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
        let atoms: Vec<Symbol> = [Symbol::bare(lexeme), Symbol::spaced(lexeme)]
            .into_iter()
            .filter(|&atom| row.atoms.contains(atom))
            .collect();
        let mut items: Vec<_> = atoms
            .iter()
            .flat_map(|&atom| self.readers(row, atom))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|node| self.in_state.graph.nodes[node].item)
            .collect();
        if items.is_empty() {
            items.extend(
                flat.items.ids().filter(|&item| atoms.iter().any(|&atom| terminals.reads[item].contains(atom))),
            );
        }
        let mut tokens: Vec<WrittenTokenId> =
            items.into_iter().filter_map(|item| flat.token_before(item)).map(|token| token.source).collect();
        tokens.sort_unstable();
        tokens.dedup();
        let allows_layout = !terminals.lexemes(&row.atoms)[1].is_empty();
        let pieces = flat.pieces.iter().zip(&terminals.pieces).filter(|(_, own)| allows_layout && own.contains(lexeme));
        LexemeUses { lexeme, tokens, pieces: pieces.map(|(piece, _)| piece.source).collect() }
    }
}
