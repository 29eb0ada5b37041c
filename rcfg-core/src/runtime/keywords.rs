//! Tells a keyword from a name by one probe of a perfect hash table. A walk through the keywords' letters
//! mispredicts a branch in most names.

/// The words of one kind of name, which the generator has placed so that no two share a slot.
pub struct Keywords<'a> {
    /// The lexeme of every other word.
    pub name: u32,
    /// The bits to set in each byte: 0x20 where letter case does not matter.
    pub fold: u8,
    pub multiplier: u64,
    /// For each bucket, what moves its words to free slots. The length is a power of two, as is that of `slots`.
    pub displacements: &'a [u16],
    /// The key and lexeme of a word, or 0 for a key.
    pub slots: &'a [(u128, u32)],
}

/// By length, the bits of a key that belong to the word.
const MASKS: [u128; Keywords::LONGEST + 1] = {
    let (mut masks, mut len) = ([0; Keywords::LONGEST + 1], 1);
    while len <= Keywords::LONGEST {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

impl Keywords<'_> {
    /// The most bytes in a keyword.
    pub const LONGEST: usize = 16;

    /// The key of the first `len` bytes of `text`, none of which is 0.
    #[inline(always)]
    pub fn key(&self, text: &[u8], len: usize) -> u128 {
        let block = match text.first_chunk() {
            Some(block) => u128::from_le_bytes(*block),
            None => padded(text),
        };
        (block | u128::from_le_bytes([self.fold; Self::LONGEST])) & MASKS[len]
    }

    /// A key's bucket, and its slot before displacement. Only the high bits of a product depend on every byte.
    #[inline(always)]
    pub fn place(&self, key: u128) -> (usize, usize) {
        let (low, high) = (key as u64, (key >> 64) as u64);
        let hash =
            low.wrapping_mul(self.multiplier).wrapping_add(high.wrapping_mul(self.multiplier.rotate_left(32) | 1));
        let (buckets, slots) = (self.displacements.len(), self.slots.len());
        let bits = (hash >> (u64::BITS - buckets.ilog2() - slots.ilog2())) as usize;
        (bits / slots, bits % slots)
    }

    /// The lexeme of the word that is the first `len` bytes of `text`.
    #[inline(always)]
    pub fn find(&self, text: &[u8], len: usize) -> u32 {
        if len > Self::LONGEST {
            return self.name;
        }
        let key = self.key(text, len);
        let (bucket, slot) = self.place(key);
        let (known, lexeme) = self.slots[(slot ^ usize::from(self.displacements[bucket])) % self.slots.len()];
        if known == key { lexeme } else { self.name }
    }
}

#[inline]
fn padded(text: &[u8]) -> u128 {
    text.iter().rev().fold(0, |block, &byte| block << 8 | u128::from(byte))
}
