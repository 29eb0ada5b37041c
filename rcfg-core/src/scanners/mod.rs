//! Proves that scanning is right.
//!
//! A state scans for the tokens it can use and for layout, and takes the longest. That is wrong only if the
//! true token is a shorter one, and it and the text after it also spell a longer one. This module looks for
//! such a text, reading on from the shorter token with an automaton that allows at least all that can follow it.

mod follow;
mod search;

use follow::{Follow, Place};
use search::Search;

use crate::automaton::{Analysis, Construction, Graph, Lookaheads, NodeId, StateId};
use crate::flat::{SourceId, Symbol, Terminals};
use crate::support::{IdSet, IdVec, Map, Set};
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId};

/// Two ways to read one place of a text.
#[derive(Clone, Debug)]
pub struct Overlap {
    pub state: StateId,
    pub shorter: Reading,
    pub longer: Reading,
    /// The scanner's state at the end of the shorter one, and the letters from there on that show it.
    pub split: ScanId,
    pub rest: Vec<Letter>,
}

/// A lexeme, with the tokens or pieces of layout that it can be at some place.
#[derive(Clone, Debug)]
pub struct Reading {
    pub lexeme: Lexeme,
    pub tokens: Vec<SourceId>,
    pub pieces: Vec<SourceId>,
}

/// For each lexeme, the letters that can stand right after it in a valid text.
pub type Neighbours = IdVec<Lexeme, IdSet<Letter>>;

/// A place where the parser scans.
struct Row {
    state: StateId,
    atoms: IdSet<Symbol>,
    /// The nodes that reading one of the atoms can lead to, unless they are the state's own.
    readers: Option<Vec<NodeId>>,
}

/// The lexemes that a row with these atoms scans for: at the end of the last token, and after layout.
pub fn phases(terminals: &Terminals, atoms: &IdSet<Symbol>) -> [IdSet<Lexeme>; 2] {
    let mut phases = terminals.lexemes(atoms);
    if !phases[1].is_empty() {
        phases.iter_mut().for_each(|lexemes| _ = lexemes.add_all(&terminals.layout));
    }
    phases
}

struct Prover<'p, 'a> {
    analysis: &'p mut Analysis<'a>,
    /// What can follow a token anywhere, and what can in one state.
    anywhere: Follow<'p>,
    in_state: Follow<'p>,
    automaton: &'p crate::automaton::Automaton,
    forks: Vec<(ScanId, Lexeme, IdSet<Lexeme>)>,
    safe_anywhere: Map<(ScanId, Lexeme, IdSet<Lexeme>), bool>,
    overlaps: Vec<Overlap>,
    /// Each pair is told once.
    told: Set<(Lexeme, IdSet<Lexeme>)>,
}

pub fn prove(analysis: &mut Analysis<'_>, built: &mut Construction) -> Result<Neighbours, Vec<Overlap>> {
    let (items, mut simple) = (Graph::of_items(analysis), Lookaheads::default());
    let mut anywhere = Follow::new(&items, &mut simple);
    let neighbours = anywhere.neighbours(analysis);
    let automaton = &built.automaton;
    let mut prover = Prover {
        forks: forks(&analysis.terminals.lexicon, &neighbours),
        analysis,
        anywhere,
        in_state: Follow::new(&built.graph, &mut built.lookaheads),
        automaton,
        safe_anywhere: Map::default(),
        overlaps: Vec::new(),
        told: Set::default(),
    };
    for (id, state) in automaton.states.iter() {
        prover.row(&Row { state: id, atoms: state.valid().union(&state.guarded), readers: None });
        prover.scan_functions_agree(id);
    }
    for peek in automaton.peeks.values() {
        prover.row(&Row {
            state: peek.state,
            atoms: peek.branches.iter().map(|branch| branch.0).collect(),
            readers: Some(peek.readers.clone()),
        });
    }
    if prover.overlaps.is_empty() { Ok(neighbours) } else { Err(prover.overlaps) }
}

/// The states where a lexeme can end although the scanner could go on, with the lexemes it could go on to.
pub fn forks(lexicon: &Lexicon, neighbours: &Neighbours) -> Vec<(ScanId, Lexeme, IdSet<Lexeme>)> {
    let mut forks = Vec::new();
    for (id, state) in lexicon.states.iter() {
        for lexeme in lexicon.outcomes(state.verdict).iter() {
            let mut longer = IdSet::default();
            for letter in neighbours[lexeme].iter().filter(|&letter| state.next[letter] != ScanId::DEAD) {
                if lexicon.may_be(lexicon.given(state.verdict, letter), lexeme) {
                    longer.add_all(&lexicon.states[state.next[letter]].reach);
                }
            }
            forks.extend((!longer.is_empty()).then_some((id, lexeme, longer)));
        }
    }
    forks
}

impl Prover<'_, '_> {
    fn row(&mut self, row: &Row) {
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
                if tokens[spaced].contains(lexeme) || rests.any(|rest| Some(rest) != first) {
                    self.same_text(row, lexeme);
                }
            }
            for index in 0..self.forks.len() {
                let (split, lexeme, ref longer) = self.forks[index];
                if lexemes.contains(lexeme) && longer.intersects(lexemes) {
                    let atom = tokens[spaced]
                        .contains(lexeme)
                        .then(|| if spaced == 1 { Symbol::spaced(lexeme) } else { Symbol::bare(lexeme) });
                    self.fork(row, split, lexeme, atom, longer.intersection(lexemes));
                }
            }
        }
    }

    /// Looks for a text in which `lexeme`, as `atom` or else as layout, ends at `split` and a rival goes on.
    fn fork(&mut self, row: &Row, split: ScanId, lexeme: Lexeme, atom: Option<Symbol>, rivals: IdSet<Lexeme>) {
        if self.told.contains(&(lexeme, rivals.clone())) {
            return;
        }
        let search = Search { split, lexeme, rivals: &rivals };
        let found = match atom {
            None if self.analysis.terminals.openers.contains_key(&lexeme) => {
                search.run(self.analysis, &mut self.in_state, Place::Anything)
            }
            None => {
                let place = self.anywhere.before(self.analysis, &row.atoms);
                search.run(self.analysis, &mut self.anywhere, place)
            }
            Some(atom) => {
                let key = (split, lexeme, rivals.clone());
                let everywhere = self.anywhere.after_any(self.analysis, lexeme);
                if *self
                    .safe_anywhere
                    .entry(key)
                    .or_insert_with(|| search.run(self.analysis, &mut self.anywhere, everywhere).is_none())
                {
                    return;
                }
                if row.readers.is_none() && self.automaton.states[row.state].guarded.contains(atom) {
                    search.run(self.analysis, &mut self.anywhere, everywhere)
                } else {
                    let readers = self.readers(row, atom);
                    let place = self.in_state.after(self.analysis, readers);
                    search.run(self.analysis, &mut self.in_state, place)
                }
            }
        };
        if let Some((longer, rest)) = found {
            let overlap = Overlap {
                state: row.state,
                shorter: self.reading(row, lexeme),
                longer: self.reading(row, longer),
                split,
                rest,
            };
            self.overlaps.push(overlap);
            self.told.insert((lexeme, rivals));
        }
    }

    fn readers(&mut self, row: &Row, atom: Symbol) -> Vec<NodeId> {
        let graph = self.in_state.graph;
        let mut readers = row
            .readers
            .clone()
            .unwrap_or_else(|| self.in_state.readers_in(self.analysis, self.automaton, row.state, atom));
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
                self.same_text(&Row { state: id, atoms: transition.symbols.clone(), readers: None }, atom.lexeme());
            }
        }
    }

    fn same_text(&mut self, row: &Row, lexeme: Lexeme) {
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

    fn reading(&mut self, row: &Row, lexeme: Lexeme) -> Reading {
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
        let mut tokens: Vec<SourceId> =
            items.into_iter().filter_map(|item| flat.token_before(item)).map(|token| token.source).collect();
        tokens.sort_unstable();
        tokens.dedup();
        let allows_layout = !terminals.lexemes(&row.atoms)[1].is_empty();
        let pieces = flat.pieces.iter().zip(&terminals.pieces).filter(|(_, own)| allows_layout && own.contains(lexeme));
        Reading { lexeme, tokens, pieces: pieces.map(|(piece, _)| piece.source).collect() }
    }
}
