//! How generated code acts on a token's aspect.
//!
//! A scanner finds a lexeme. Where a state does the same on it in every aspect, that settles the outcome. Otherwise the
//! scanner returns the number of a *sorting*, a row of outcomes from which the clues then choose.

use proc_macro2::TokenStream;
use quote::quote;

use super::number;
use super::scans::{Outcome, Outcomes};
use crate::flat::{Aspects, Symbol};
use crate::grammar::Unit;
use crate::program::{Program, Row};
use crate::runtime::clue;
use crate::support::{Id, IdSet, Interner, ids};
use crate::tokens::Lexeme;

ids! { SortingId }

/// What a scanner returns for the first sorting. No state has that many arms.
const FIRST_SORTING: usize = 1 << 20;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sorting {
    /// By aspect, and then for the clues that no token can have.
    outcomes: Vec<Outcome>,
    /// The clues of the closures that it has to ask.
    asks: u32,
}

/// What a row does about the tokens that have an outcome of their own.
pub(super) struct Special {
    pub(super) atoms: Vec<(Symbol, Outcome)>,
    /// The lexemes that have this outcome whatever came before them.
    pub(super) doubtful: Option<(IdSet<Lexeme>, Outcome)>,
    /// The outcomes after which the token is not scanned again.
    pub(super) settled: IdSet<Outcome>,
}

/// What the scanner of `row` has to return, and the sortings among that.
pub(super) fn outcomes(program: &Program, row: &Row, special: Special) -> (Outcomes, Vec<Sorting>) {
    let (aspects, Special { mut atoms, doubtful, settled }) = (&program.aspects, special);
    let mut outcomes = Outcomes {
        phases: row.phases,
        skips: row.skips,
        special: Default::default(),
        settled: Vec::from_iter(settled.iter()),
    };
    let mut sortings: Interner<SortingId, Sorting> = Interner::default();
    let is_doubtful = |lexeme| doubtful.as_ref().is_some_and(|it| it.0.contains(lexeme));
    atoms.sort_unstable();
    for own in atoms.chunk_by(|a, b| aspects.lexeme(a.0) == aspects.lexeme(b.0)) {
        let (lexeme, sorting) = (aspects.lexeme(own[0].0), Sorting::of(aspects, own));
        for phase in (0..2).filter(|_| !is_doubtful(lexeme)) {
            let mut possible: Vec<Outcome> = (aspects.all.values().zip(&sorting.outcomes))
                .filter(|(aspect, _)| usize::from(aspect.is_spaced()) == phase)
                .map(|(_, &outcome)| outcome)
                .chain((phase == 1 && aspects.gathered & clue::OUTSIDE & !aspects.answers() != 0).then_some(Outcome(0)))
                .collect();
            possible.dedup();
            let outcome = match possible[..] {
                [] | [Outcome(0)] => continue,
                [only] => only,
                _ => Outcome::new(FIRST_SORTING + sortings.intern(sorting.clone()).index()),
            };
            if possible.iter().all(|&it| settled.contains(it)) {
                outcomes.settled.push(outcome);
            }
            outcomes.special[phase].push((lexeme, outcome));
        }
    }
    for (special, phase) in outcomes.special.iter_mut().zip(row.phases) {
        if let Some((lexemes, outcome)) = &doubtful {
            special.extend(lexemes.intersection(&program.sets[phase]).iter().map(|lexeme| (lexeme, *outcome)));
        }
        special.sort_unstable();
    }
    (outcomes, sortings.all().values().cloned().collect())
}

impl Sorting {
    /// `atoms` are of one lexeme.
    fn of(aspects: &Aspects, atoms: &[(Symbol, Outcome)]) -> Self {
        let mut outcomes = vec![Outcome(0); aspects.all.len() + 1];
        atoms.iter().for_each(|&(atom, outcome)| outcomes[aspects.aspect(atom).index()] = outcome);
        let matters = |when: &&_| {
            let other =
                |atom| aspects.with_other_answer(atom, when).map(|other| outcomes[aspects.aspect(other).index()]);
            atoms.iter().any(|&(atom, outcome)| other(atom).is_some_and(|other| other != outcome))
        };
        Self { asks: aspects.whens.values().filter(matters).map(|when| when.clue).sum(), outcomes }
    }
}

/// Replaces the `outcome` of the token from `next` to `end`, if it is a sorting. The last token has ended at `last`.
pub(super) fn sort(sortings: &[Sorting], last: &TokenStream) -> Option<TokenStream> {
    let rows = sortings.iter().map(|Sorting { outcomes, asks }| {
        let numbers = outcomes.iter().map(|outcome| outcome.0).chain([*asks]).map(number);
        quote!([#(#numbers),*])
    });
    let first = number(FIRST_SORTING);
    (!sortings.is_empty()).then(|| {
        quote! {
            let outcome = match outcome.checked_sub(#first) {
                __rcfg::Some(sorting) => self.sort(&(&[#(#rows),*])[sorting as usize], #last, next, end),
                __rcfg::None => outcome,
            };
        }
    })
}

/// The methods of a parser whose aspects are not plain.
pub(super) fn methods(Program { aspects, unit, .. }: &Program) -> TokenStream {
    let (count, gathered, is_text) = (aspects.all.len(), number(aspects.gathered), *unit == Unit::Char);
    let by_clues = aspects.by_clues().into_iter().map(|aspect| number(aspect.map_or(count, Id::index)));
    let (asks, width) = (number(count + 1), number(count + 2));
    let ask = (!aspects.whens.is_empty()).then(
        || quote!(if sorting[#asks] != 0 { clues |= self.ask(sorting[#asks] as u32, __rcfg::Span { start, end }); }),
    );
    quote! {
        #[inline]
        fn sort(&mut self, sorting: &[u16; #width], last: usize, start: usize, end: usize) -> u32 {
            let by_clues: &[u16] = &[#(#by_clues),*];
            let mut clues = self.gap.of(self.bytes, __rcfg::Span { start: last, end: start }, &self.indentation, #gathered, #is_text);
            #ask
            sorting[by_clues[clues as usize] as usize] as u32
        }

        fn pass_block_edge(&mut self, edge: __rcfg::BlockEdge, next: usize) {
            let (end, gap) = (self.values.end, self.gap);
            self.indentation.pass(edge, self.bytes, __rcfg::Span { start: end, end: next });
            self.advance(end);
            self.gap = gap;
            self.gap.forget_lines();
        }
    }
}
