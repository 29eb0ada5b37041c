use std::fmt;
use std::marker::PhantomData;

use super::Id;

/// A bit set of ids.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdSet<I> {
    /// Never ends in a zero word, so equal sets compare and hash alike.
    words: Vec<u64>,
    id: PhantomData<I>,
}

impl<I> Default for IdSet<I> {
    fn default() -> Self {
        Self { words: Vec::new(), id: PhantomData }
    }
}

impl<I: Id> IdSet<I> {
    pub fn of(id: I) -> Self {
        let mut set = Self::default();
        set.insert(id);
        set
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        let (words, index) = (self.words.as_slice(), id.index());
        index / 64 < words.len() && words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `id`, and says whether it is new.
    pub fn insert(&mut self, id: I) -> bool {
        let index = id.index();
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        let word = &mut self.words.as_mut_slice()[index / 64];
        let before = *word;
        *word |= 1 << (index % 64);
        *word != before
    }

    pub fn remove(&mut self, id: I) {
        self.remove_all(&Self::of(id));
    }

    /// Adds all of `other`, and says whether any was new.
    pub fn add_all(&mut self, other: &Self) -> bool {
        let theirs = other.words.as_slice();
        if self.words.len() < theirs.len() {
            self.words.resize(theirs.len(), 0);
        }
        let ours = self.words.as_mut_slice();
        let (mut index, mut added) = (0, 0);
        while index < theirs.len() {
            added |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
            index += 1;
        }
        added != 0
    }

    pub fn remove_all(&mut self, other: &Self) {
        self.mask(other, u64::MAX);
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.words.truncate(other.words.len());
        self.mask(other, 0);
    }

    fn mask(&mut self, other: &Self, flip: u64) {
        let (ours, theirs) = (self.words.as_mut_slice(), other.words.as_slice());
        let mut index = 0;
        while index < ours.len() && index < theirs.len() {
            ours[index] &= theirs[index] ^ flip;
            index += 1;
        }
        let mut len = ours.len();
        while len > 0 && ours[len - 1] == 0 {
            len -= 1;
        }
        self.words.truncate(len);
    }

    pub fn union(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.add_all(other);
        set
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.keep_only(other);
        set
    }

    pub fn difference(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.remove_all(other);
        set
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.words.as_slice(), other.words.as_slice());
        let mut index = 0;
        while index < ours.len() && index < theirs.len() {
            if ours[index] & theirs[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.difference(other).is_empty()
    }

    pub fn first(&self) -> Option<I> {
        self.iter().next()
    }

    pub fn iter(&self) -> Members<'_, I> {
        Members { words: &self.words, next_word: 0, bits: 0, id: PhantomData }
    }
}

/// The members of a set, in ascending order.
pub struct Members<'a, I> {
    words: &'a [u64],
    next_word: usize,
    bits: u64,
    id: PhantomData<I>,
}

impl<I: Id> Iterator for Members<'_, I> {
    type Item = I;

    fn next(&mut self) -> Option<I> {
        while self.bits == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.bits = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(I::new((self.next_word - 1) * 64 + bit))
    }
}

impl<I: Id> Extend<I> for IdSet<I> {
    fn extend<J: IntoIterator<Item = I>>(&mut self, ids: J) {
        for id in ids {
            self.insert(id);
        }
    }
}

impl<I: Id> FromIterator<I> for IdSet<I> {
    fn from_iter<J: IntoIterator<Item = I>>(ids: J) -> Self {
        let mut set = Self::default();
        set.extend(ids);
        set
    }
}

impl<I: Id> fmt::Debug for IdSet<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(Id::index)).finish()
    }
}
