//! Finds the names that can be read as one run of bytes, and then looked up among their keywords.
//!
//! That is exact where every beginning of the run is a token only if the run ends there, which `#[word]` and its
//! spelled-out forms make true. Any other token with the same beginning is a *stray*, and a scanner that needs one
//! walks the lexicon instead.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::number;
use crate::runtime::Keywords;
use crate::support::{IdSet, IdVec, Map, ids};
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId, Verdict};

ids! { FamilyId }

/// A scanner that needs no name walks the lexicon for at most this many keywords, since most fail at the first byte.
const WALKED: usize = 8;
/// The bit in which the two cases of an ASCII letter differ.
const CASE: u8 = 0x20;
/// How many hash functions are tried.
const ATTEMPTS: u64 = 256;

/// A kind of name, with its keywords.
pub(super) struct Family {
    name: Lexeme,
    /// The state in which no keyword is possible any more.
    pub(super) sink: ScanId,
    /// The letters that a name goes on with.
    pub(super) run: IdSet<Letter>,
    keywords: IdSet<Lexeme>,
    /// The states after a first letter that it serves, each with its strays.
    firsts: Map<ScanId, IdSet<Lexeme>>,
    /// An expression of type [`Keywords`].
    pub(super) table: TokenStream,
}

impl Family {
    /// Whether a scanner for `needed` can use it after a first letter that leads to `state`.
    pub(super) fn serves(&self, state: ScanId, needed: &IdSet<Lexeme>) -> bool {
        self.firsts.get(&state).is_some_and(|strays| !strays.intersects(needed))
            && (needed.contains(self.name) || needed.intersection(&self.keywords).len() > WALKED)
    }
}

/// `low` has the letter of each byte that is a character, and `wide` the letters of longer characters.
pub(super) fn families(lexicon: &Lexicon, low: &[Letter], wide: &[Letter]) -> IdVec<FamilyId, Family> {
    let family = |sink: ScanId| {
        let own = &lexicon.states[sink];
        let name = own.reach.first().filter(|_| own.reach.len() == 1)?;
        let run: IdSet<Letter> = own.next.iter().filter(|&(_, &next)| next == sink).map(|(letter, _)| letter).collect();
        // A key is padded with zeros.
        let is_run = !run.is_empty() && !run.contains(low[0]);
        is_run.then_some(Finder { lexicon, low, wide, name, sink, run })?.family()
    };
    lexicon.states.ids().filter_map(family).collect()
}

struct Finder<'a> {
    lexicon: &'a Lexicon,
    low: &'a [Letter],
    wide: &'a [Letter],
    name: Lexeme,
    sink: ScanId,
    run: IdSet<Letter>,
}

/// The states that a run can lead to after one first letter.
struct Trie {
    /// What the word is if the run ends in each.
    endings: Map<ScanId, Lexeme>,
    strays: IdSet<Lexeme>,
}

impl Finder<'_> {
    fn family(self) -> Option<Family> {
        let mut tries: Map<ScanId, Option<Trie>> = Map::default();
        let mut firsts = Vec::new();
        for byte in (1..=u8::MAX).take(self.low.len() - 1) {
            let state = self.next(ScanId::START, byte);
            if self.lexicon.states[state].reach.contains(self.name) {
                firsts.extend(tries.entry(state).or_insert_with(|| self.trie(state)).is_some().then_some(byte));
            }
        }
        let run: Vec<u8> =
            (0..=u8::MAX).zip(self.low).filter(|&(_, &letter)| self.run.contains(letter)).map(|pair| pair.0).collect();
        let mut states = tries.values().flatten().flat_map(|trie| trie.endings.keys());
        let folds = self.ignores_case(ScanId::START, &firsts) && states.all(|&state| self.ignores_case(state, &run));
        let one_case = |bytes: &[u8]| -> Vec<u8> {
            let is_twin = |byte: u8| folds && byte & CASE == 0 && bytes.contains(&(byte | CASE));
            bytes.iter().copied().filter(|&byte| !is_twin(byte)).collect()
        };
        let (run, mut words) = (one_case(&run), Vec::new());
        for first in one_case(&firsts) {
            let trie = tries.get_mut(&self.next(ScanId::START, first))?;
            match trie.as_ref().and_then(|trie| self.spell(first, &run, trie)) {
                Some(own) => words.extend(own),
                None => *trie = None,
            }
        }
        Some(Family {
            table: table(self.name, if folds { CASE } else { 0 }, &words)?,
            keywords: words.iter().map(|word| word.1).collect(),
            firsts: tries.into_iter().filter_map(|(state, trie)| Some((state, trie?.strays))).collect(),
            name: self.name,
            sink: self.sink,
            run: self.run,
        })
    }

    fn next(&self, state: ScanId, byte: u8) -> ScanId {
        self.lexicon.states[state].next[self.low[usize::from(byte)]]
    }

    fn ignores_case(&self, state: ScanId, bytes: &[u8]) -> bool {
        let has_twin = |byte: &&u8| bytes.binary_search(&(**byte | CASE)).is_ok();
        bytes.iter().filter(has_twin).all(|&byte| self.next(state, byte) == self.next(state, byte | CASE))
    }

    /// Fails unless every run from `first` is a word, whatever ends it.
    fn trie(&self, first: ScanId) -> Option<Trie> {
        let (lexicon, mut pending) = (self.lexicon, vec![first]);
        let mut trie = Trie { endings: Map::default(), strays: IdSet::default() };
        while let Some(state) = pending.pop() {
            let own = &lexicon.states[state];
            let ending = lexicon.at_end(own.verdict)?;
            if trie.endings.insert(state, ending).is_some() {
                continue;
            }
            for (letter, &next) in own.next.iter() {
                let verdict = lexicon.given(own.verdict, letter);
                if !self.run.contains(letter) {
                    (verdict == Verdict::Is(ending)).then_some(())?;
                    trie.strays.add_all(&lexicon.states[next].reach);
                    continue;
                }
                (next == self.sink || !self.wide.contains(&letter)).then_some(())?;
                if verdict != Verdict::Nothing {
                    trie.strays.add_all(&lexicon.outcomes(verdict));
                }
                pending.extend((pending.last() != Some(&next)).then_some(next));
            }
        }
        Some(trie)
    }

    /// The keywords that begin with `first`, unless one is too long or they have too many spellings.
    fn spell(&self, first: u8, run: &[u8], trie: &Trie) -> Option<Vec<(Vec<u8>, Lexeme)>> {
        let (mut words, mut pending) = (Vec::new(), vec![(vec![first], self.next(ScanId::START, first))]);
        let mut budget = 16 * trie.endings.len();
        while let Some((word, state)) = pending.pop() {
            budget = budget.checked_sub(1).filter(|_| word.len() <= Keywords::LONGEST)?;
            let onward = run.iter().map(|&byte| (byte, self.next(state, byte))).filter(|step| step.1 != self.sink);
            pending.extend(onward.map(|(byte, next)| ([&word[..], &[byte]].concat(), next)));
            words.extend((trie.endings[&state] != self.name).then(|| (word, trie.endings[&state])));
        }
        Some(words)
    }
}

/// A perfect hash table of `words`, by hashing them to buckets and displacing each bucket to free slots.
fn table(name: Lexeme, fold: u8, words: &[(Vec<u8>, Lexeme)]) -> Option<TokenStream> {
    let size = (2 * words.len()).next_power_of_two().max(8);
    if words.is_empty() || size > 1 << u16::BITS {
        return None;
    }
    let empty =
        Keywords { name: name.0, fold, multiplier: 0, displacements: &vec![0; size / 2], slots: &vec![(0, 0); size] };
    let attempt = |attempt: u64| {
        let multiplier = (2 * attempt + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let (mut displacements, mut slots) = (empty.displacements.to_vec(), empty.slots.to_vec());
        let mut buckets = vec![Vec::new(); displacements.len()];
        for (word, lexeme) in words {
            let key = empty.key(word, word.len());
            let (bucket, slot) = Keywords { multiplier, ..empty }.place(key);
            buckets[bucket].iter().all(|&(taken, _)| taken != slot).then_some(())?;
            buckets[bucket].push((slot, (key, lexeme.0)));
        }
        for (bucket, displacement) in buckets.iter().zip(&mut displacements) {
            let free = (0..size).find(|by| bucket.iter().all(|(slot, _)| slots[slot ^ by].0 == 0))?;
            bucket.iter().for_each(|&(slot, entry)| slots[slot ^ free] = entry);
            *displacement = u16::try_from(free).ok()?;
        }
        Some((multiplier, displacements, slots))
    };
    let (multiplier, displacements, slots) = (0..ATTEMPTS).find_map(attempt)?;
    let (name, displacements) = (number(name.0), displacements.into_iter().map(number));
    let slots = slots.into_iter().map(|(key, lexeme)| quote!((#key, #lexeme)));
    Some(quote! {
        __rcfg::Keywords {
            name: #name, fold: #fold, multiplier: #multiplier, displacements: &[#(#displacements),*], slots: &[#(#slots),*],
        }
    })
}
