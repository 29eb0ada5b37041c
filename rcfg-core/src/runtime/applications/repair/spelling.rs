//! Finds the shortest text of each lexeme, by a breadth-first search of the scanner.

use alloc::collections::VecDeque;
use alloc::rc::Rc;
use alloc::vec::Vec;

use crate::runtime::applications::text::sample_letters;
use crate::runtime::tables::Bits;
use crate::runtime::{Column, Setting, Tables};

pub(super) type Word = Rc<[u8]>;

pub(super) struct Speller {
    letters: Vec<(u32, Vec<u8>)>,
    /// Each lexeme with its text, the shortest first. Those that differ only in what follows them have the same.
    pub(super) words: Rc<[(u32, Word)]>,
    /// One character that is layout, or else empty.
    pub(super) blank: &'static [u8],
}

impl Speller {
    pub(super) fn new(tables: &Tables<'_>) -> Self {
        let mut speller = Self { letters: sample_letters(tables), words: Rc::new([]), blank: b"" };
        let [all, layout] = [Setting::FullSet, Setting::LayoutSet].map(|set| tables.set(tables.setting(set)));
        let mut words = Vec::from_iter(speller.endings(tables, 1, all));
        // Separators and closers are missed most often, and then names.
        words.sort_by_key(|(_, word)| (word.len(), word.iter().any(u8::is_ascii_alphanumeric)));
        let is_layout = |blank: &&[u8]| {
            let state = tables.scan_on(1, tables.letter_at(blank, 0).0, layout);
            state.is_some_and(|state| outcomes(tables, state).any(|lexeme| layout.contains(lexeme)))
        };
        speller.blank = [&b" "[..], b"\t", b"\n"].into_iter().find(is_layout).unwrap_or_default();
        speller.words = words.into();
        speller
    }

    /// The shortest text that takes the scanner from `from` to each of `lexemes`, the shortest first.
    pub(super) fn endings<'s>(
        &'s self,
        tables: &'s Tables<'_>,
        from: u32,
        lexemes: Bits<'s>,
    ) -> impl Iterator<Item = (u32, Word)> {
        // Each state that has been reached, with the index of the one before it and of the letter between them.
        let (mut reached, mut done) = (alloc::vec![(from, 0, 0)], 0);
        let mut is_reached = alloc::vec![false; tables.len(Column::ScanStates) / 2];
        let (mut is_found, mut found) = (alloc::vec![false; 8 * lexemes.0.len()], VecDeque::new());
        core::iter::from_fn(move || {
            while found.is_empty() {
                let &(state, ..) = reached.get(done)?;
                for (index, (letter, _)) in self.letters.iter().enumerate() {
                    let next = tables.scan_on(state, *letter, lexemes);
                    let next = next.filter(|&next| !core::mem::replace(&mut is_reached[next as usize], true));
                    reached.extend(next.map(|next| (next, done, index)));
                }
                let mut is_new = |&lexeme: &u32| !core::mem::replace(&mut is_found[lexeme as usize], true);
                for lexeme in outcomes(tables, state).filter(|it| done > 0 && lexemes.contains(*it) && is_new(it)) {
                    let path =
                        core::iter::successors(Some(done), |&step| Some(reached[step].1)).take_while(|&it| it > 0);
                    let letters = Vec::from_iter(path.map(|step| &self.letters[reached[step].2].1));
                    found.push_back((lexeme, letters.into_iter().rev().flatten().copied().collect()));
                }
                done += 1;
            }
            found.pop_front()
        })
    }
}

fn outcomes(tables: &Tables<'_>, state: u32) -> impl Iterator<Item = u32> {
    tables.outcomes(tables.get(Column::ScanStates, 2 * state as usize))
}
