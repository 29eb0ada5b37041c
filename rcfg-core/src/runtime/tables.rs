//! A parser's tables, read in place from one string of bytes, which costs rustc next to nothing.
//!
//! The string begins with nine bytes for each [`Column`]: its offset and its length in numbers, as
//! little-endian `u32`, and the width of its numbers in bytes. The format is private to one version.

use alloc::collections::BTreeSet;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::{BlockEdge, Restack, clue};

/// The columns, in their order. "Per x" means that many numbers for each x.
#[derive(Clone, Copy)]
pub enum Column {
    /// One per [`Setting`].
    Settings,
    /// The letter of each byte or ASCII character.
    LowLetters,
    /// Two per run of characters with one letter: the first character, and the letter.
    LetterRuns,
    /// One per scanner state and letter.
    ScanNext,
    /// Two per scanner state: its verdict, and the set of lexemes within reach.
    ScanStates,
    /// Two per guard: where its shape and its verdicts begin. The guards of all keywords have one shape.
    Guards,
    /// One per shape and letter, and one for the end: which of a guard's verdicts that gives.
    GuardShapes,
    GuardVerdicts,
    /// Sets of lexemes, as bits.
    Sets,
    /// One per lexeme: 0, `2 * scan function + 1`, or `2 * start state + 2`.
    Openers,
    /// Four per state or peek: its two sets of lexemes, its origins, its flags.
    Rows,
    /// Four per state or peek: where its entries for atoms begin and end, and those for nonterminals. Rows share them.
    Lists,
    /// Two per state or peek: the offset + 1 of a set of atoms that have no entry, and the action on them all.
    Bulks,
    /// Sets of atoms, as bits.
    AtomSets,
    /// Three per range of symbols with one action.
    Entries,
    /// Seven per shift: target, frames to pop, frames to copy, flags, scan function + 1, first name, first link.
    Shifts,
    ShiftNames,
    /// Two per slot of a shift's target: the slot it came from + 1, and its leaf.
    Links,
    /// One per link: its `recursion` flags. It is empty if no state measures.
    Recursions,
    /// Four per reduction: its nonterminal, the frames to pop (0 if it is empty), its flags, its slot + 1.
    Reductions,
    /// Two per state or peek: its set of doubtful lexemes + 1, and the fork that a peek stands for. This column and
    /// the next three are empty if the parser never forks.
    Doubts,
    /// One per fork: its first move.
    Forks,
    ForkMoves,
    /// Two per shift: twice its target, + 1 if it opens an origin; and the origins that live on, as bits.
    Hops,
    /// Two per reduction, where a text may be ambiguous: its rule's name, and its alternative.
    ReductionNames,
    /// One per value of the clues: its aspect + 1, or 0 if no token can have them. This column and the next four are
    /// empty if the only clue is whether layout came first.
    Clues,
    /// Two per aspect: 1 if it is spaced, and the set of the pieces that its gaps can hold.
    Aspects,
    /// One per lexeme: the clues that it gives as a piece.
    Outside,
    /// Two per `#[when]`: its clue, and the set that it is asked about.
    Whens,
    /// One per state or peek: the set of pieces that it skips.
    Skips,
    /// One per state: its `cold` flags, under its default reduction + 1. This column and the next two are what
    /// generated code adds, if it needs them.
    Cold,
    /// One per shift: the arm of generated code that pushes its values.
    Holdings,
    /// One per reduction: the arm that builds its value.
    Builds,
    /// One per ASCII character: its lexeme + 1, if it is a whole piece of layout whatever follows. Each column from here
    /// to the names is empty unless the grammar asks for what needs it.
    Blanks,
    /// One per state: the number + 1 of the reduction that it makes whatever comes next.
    SureReductions,
    /// One per reduction: 1 if it ends a record.
    RecordEnds,
    /// One per shift, and one more: where its offers begin.
    OfferStarts,
    /// For each [`Offer`](super::Offer): four times its name, + its sort.
    Offers,
    /// One per state, and one more: where its exits begin.
    ExitStarts,
    /// Three per item: the frames that its reduction pops, its nonterminal (0 for a start), and the tokens that it lacks.
    Exits,
    /// Two per shift: its first link, and what it [passes](super::Passes).
    TreeShifts,
    /// Two per link: its token's kind + 1 over 16 bits for the slot that it came from + 1, and its brackets.
    TreeLinks,
    /// Three per reduction: its slot + 1, its [`Making`](super::Making), and its brackets.
    TreeReductions,
    /// Lists that end in 0. An inlined alternative opens with its making + 2, and closes with 1.
    TreeBrackets,
    /// One per lexeme: its kind as a piece of layout. Then one per `pub` rule, from the last: its kind.
    TreeKinds,
    NameText,
    NameStarts,
}

impl Column {
    pub const COUNT: usize = Self::NameStarts as usize + 1;
    /// The columns whose numbers always take four bytes, so that they can be read without asking.
    pub const WIDE: Range<usize> = Self::TreeShifts as usize..Self::NameText as usize;
}

#[derive(Clone, Copy)]
pub enum Setting {
    /// 1 if the input is bytes.
    Bytes,
    MaxDepth,
    /// The most tokens that a decision looks at.
    Lookahead,
    Letters,
    SetBytes,
    /// The number of the first nonterminal.
    Atoms,
    LayoutSet,
    ExcludedSet,
    /// The lexemes that an error can show as what it found.
    WordSet,
    /// No more nonterminals than this are ever reduced.
    Nonterminals,
    /// `max_fork_work`, or 0 if the parser never forks.
    ForkWork,
    /// The flags that say whether two readings can come to the same stack.
    Meetings,
    /// Every lexeme.
    FullSet,
    /// 1 if some tokens are split by the text after them, for a look or for a restriction that reaches across layout.
    Gaps,
    /// The atoms of each lexeme.
    Aspects,
    /// The clues that tell them apart.
    Gathered,
}

/// The bits of the flags of rows, shifts and reductions.
pub mod flag {
    /// The state counts towards `max_depth`.
    pub const NESTS: u32 = 1;
    /// Generated code can take over in the state.
    pub const RESUMABLE: u32 = 2;
    /// The move works on right context.
    pub const AHEAD: u32 = 4;
    /// The state that the shift leaves becomes an origin.
    pub const OPENS: u32 = 8;
    /// From the state, only the tree can tell how deep a text nests.
    pub const MEASURES: u32 = 16;
    /// The reduction's rule has a preferred alternative.
    pub const RANKED: u32 = 32;
    pub const PREFERRED: u32 = 64;
    /// The reduction is inside a token, where two ways to match are no ambiguity.
    pub const HIDDEN: u32 = 256;
    /// The grammar has `ambiguity = run_time`.
    pub const UNPROVED: u32 = 128;
    /// The shift leaves its token, and changes the current indentation.
    pub const OPENS_BLOCK: u32 = 512;
    pub const CLOSES_BLOCK: u32 = 1024;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PackedAction {
    Shift(u32),
    Reduce(u32),
    /// The next token decides, by this row.
    Peek(u32),
    /// Each of this fork's moves is followed, until one is left.
    Fork(u32),
}

impl PackedAction {
    pub fn encode(self) -> u32 {
        match self {
            Self::Shift(id) => 4 * id,
            Self::Reduce(id) => 4 * id + 1,
            Self::Peek(row) => 4 * row + 2,
            Self::Fork(id) => 4 * id + 3,
        }
    }

    #[inline]
    pub fn is_fork(self) -> bool {
        matches!(self, Self::Fork(_))
    }

    #[inline]
    pub fn decode(number: u32) -> Self {
        match number % 4 {
            0 => Self::Shift(number / 4),
            1 => Self::Reduce(number / 4),
            2 => Self::Peek(number / 4),
            _ => Self::Fork(number / 4),
        }
    }
}

/// A symbol of a handle whose path through its right part has to be found again.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// The shift that passed it, until [`Tables::read_back`] makes it the leaf that it is.
    pub step: u32,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
struct Numbers<'a> {
    bytes: &'a [u8],
    width: usize,
    len: usize,
}

impl Numbers<'_> {
    #[inline(always)]
    fn get(&self, index: usize) -> u32 {
        match self.width {
            1 => self.bytes[index] as u32,
            2 => number(self.bytes.as_chunks::<2>().0[index]),
            _ => number(self.bytes.as_chunks::<4>().0[index]),
        }
    }

    /// `N` numbers from `first` on.
    #[inline(always)]
    fn run<const N: usize>(&self, first: usize) -> [u32; N] {
        match self.width {
            1 => run::<1, N>(self.bytes, first),
            2 => run::<2, N>(self.bytes, first),
            _ => run::<4, N>(self.bytes, first),
        }
    }

    /// The value of the range that holds `key`, among some records of a first key, a last key and a value.
    #[inline(always)]
    fn look_up(&self, records: Range<u32>, key: u32) -> Option<u32> {
        match self.width {
            1 => look_up::<1>(self.bytes, records, key),
            2 => look_up::<2>(self.bytes, records, key),
            _ => look_up::<4>(self.bytes, records, key),
        }
    }
}

#[inline(always)]
fn number<const WIDTH: usize>(bytes: [u8; WIDTH]) -> u32 {
    match WIDTH {
        1 => bytes[0] as u32,
        2 => u16::from_le_bytes([bytes[0], bytes[1]]) as u32,
        _ => word(&bytes, 0),
    }
}

#[inline(always)]
fn run<const WIDTH: usize, const N: usize>(bytes: &[u8], first: usize) -> [u32; N] {
    let (packed, mut numbers, mut index) = (&bytes.as_chunks::<WIDTH>().0[first..first + N], [0; N], 0);
    while index < N {
        numbers[index] = number(packed[index]);
        index += 1;
    }
    numbers
}

#[inline(always)]
fn look_up<const WIDTH: usize>(bytes: &[u8], Range { start, end }: Range<u32>, key: u32) -> Option<u32> {
    let records = bytes.as_chunks::<WIDTH>().0[3 * start as usize..3 * end as usize].as_chunks::<3>().0;
    let &[first, _, value] = records.get(records.partition_point(|record| number(record[1]) < key))?;
    (number(first) <= key).then(|| number(value))
}

#[inline(always)]
const fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

/// Whether a verdict depends on the text after the token.
#[inline(always)]
pub(super) fn is_guard(verdict: u32) -> bool {
    verdict != 0 && verdict.is_multiple_of(2)
}

#[derive(Clone)]
pub struct Tables<'a> {
    columns: [Numbers<'a>; Column::COUNT],
    budget: Option<&'a AtomicUsize>,
}

pub struct PackedShift {
    pub target: u32,
    pub restack: Restack,
    pub flags: u32,
    pub scan: Option<u32>,
}

impl PackedShift {
    #[inline]
    pub(super) fn block_edge(&self) -> Option<BlockEdge> {
        match self.flags & (flag::OPENS_BLOCK | flag::CLOSES_BLOCK) {
            0 => None,
            flag::OPENS_BLOCK => Some(BlockEdge::Open),
            _ => Some(BlockEdge::Close),
        }
    }
}

pub struct PackedReduction {
    pub symbol: u32,
    /// Its origin is this many frames from the top; 0 if it is empty.
    pub frames: usize,
    pub flags: u32,
    /// Its complete item, unless it is empty.
    pub(super) slot: Option<u32>,
}

/// A set of lexemes, in a whole number of words.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a>(pub(super) &'a [u8]);

impl Bits<'_> {
    pub(super) fn iter(self) -> impl Iterator<Item = u32> {
        (0..8 * self.0.len() as u32).filter(move |&lexeme| self.contains(lexeme))
    }

    #[inline]
    pub(super) fn contains(self, lexeme: u32) -> bool {
        self.0.get(lexeme as usize / 8).is_some_and(|byte| byte >> (lexeme % 8) & 1 == 1)
    }

    #[inline(always)]
    pub(super) fn intersects(self, other: Bits<'_>) -> bool {
        let mut words = self.0.as_chunks::<4>().0.iter().zip(other.0.as_chunks::<4>().0);
        words.any(|(&own, &other)| u32::from_ne_bytes(own) & u32::from_ne_bytes(other) != 0)
    }
}

impl<'a> Tables<'a> {
    pub const fn new(bytes: &'a [u8]) -> Self {
        let mut columns = [Numbers { bytes: &[], width: 1, len: 0 }; Column::COUNT];
        let mut index = 0;
        while index < Column::COUNT {
            let (offset, len) = (word(bytes, 9 * index) as usize, word(bytes, 9 * index + 4) as usize);
            columns[index] = Numbers { bytes: bytes.split_at(offset).1, width: bytes[9 * index + 8] as usize, len };
            index += 1;
        }
        Self { columns, budget: None }
    }

    /// For tables that are not trusted to end: each look-up takes one from `budget`, and at 0 no row has any action.
    /// A parse also watches for loops.
    pub fn limited(self, budget: &'a AtomicUsize) -> Self {
        Self { budget: Some(budget), ..self }
    }

    pub(super) fn is_limited(&self) -> bool {
        self.budget.is_some()
    }

    #[inline]
    fn spend(&self, cost: usize) -> Option<()> {
        let Some(budget) = self.budget else { return Some(()) };
        let left = budget.load(Ordering::Relaxed).checked_sub(cost);
        budget.store(left.unwrap_or(0), Ordering::Relaxed);
        left.map(drop)
    }

    #[inline(always)]
    pub fn get(&self, column: Column, index: usize) -> u32 {
        self.columns[column as usize].get(index)
    }

    #[inline(always)]
    pub(super) fn record<const N: usize>(&self, column: Column, id: u32) -> [u32; N] {
        self.columns[column as usize].run(N * id as usize)
    }

    #[inline(always)]
    pub(super) fn setting(&self, setting: Setting) -> u32 {
        self.get(Column::Settings, setting as usize)
    }

    /// The letter at `at`, which lies within the text and on a character's boundary, and its length.
    #[inline(always)]
    pub fn letter_at(&self, bytes: &[u8], at: usize) -> (u32, usize) {
        let lead = bytes[at];
        if lead < 0x80 || self.setting(Setting::Bytes) == 1 {
            (self.get(Column::LowLetters, lead.into()), 1)
        } else {
            self.wide_letter(&bytes[at..])
        }
    }

    fn wide_letter(&self, bytes: &[u8]) -> (u32, usize) {
        let len = (bytes[0].leading_ones() as usize).min(bytes.len());
        let character = bytes[1..len]
            .iter()
            .fold(u32::from(bytes[0] & (0x7F >> len)), |bits, byte| bits << 6 | u32::from(byte & 0x3F));
        let runs = self.columns[Column::LetterRuns as usize].len / 2;
        let after = partition(0..runs as u32, |run| self.record::<2>(Column::LetterRuns, run)[0] <= character);
        (self.record::<2>(Column::LetterRuns, after - 1)[1], len)
    }

    /// The scanner's state after `letter`, if one of `lexemes` is still within reach there.
    #[inline(always)]
    pub(super) fn scan_on(&self, state: u32, letter: u32, lexemes: Bits<'_>) -> Option<u32> {
        let next =
            self.get(Column::ScanNext, state as usize * self.setting(Setting::Letters) as usize + letter as usize);
        (next == state || next != 0 && lexemes.intersects(self.within_reach(next))).then_some(next)
    }

    pub(super) fn can_scan_on(&self, state: u32, lexemes: Bits<'_>) -> bool {
        (0..self.setting(Setting::Letters)).any(|letter| self.scan_on(state, letter, lexemes).is_some())
    }

    /// The lexemes that the scanner can find in `state` or after it.
    #[inline(always)]
    pub(super) fn within_reach(&self, state: u32) -> Bits<'a> {
        self.set(self.get(Column::ScanStates, 2 * state as usize + 1))
    }

    /// The end of the ASCII characters from `at` on that leave the scanner in `state`.
    #[inline]
    pub(super) fn run_end(&self, state: u32, bytes: &[u8], at: usize) -> usize {
        fn run<const WIDTH: usize>(letters: &[u8], row: &[u8], state: u32, rest: &[u8]) -> usize {
            let (letters, row) = (&letters[..0x80], row.as_chunks::<WIDTH>().0);
            let next = |byte: u8| number(row[usize::from(letters[usize::from(byte & 0x7F)])]);
            let strays = |&byte: &u8| next(byte) ^ state | u32::from(byte & 0x80);
            // One branch for eight bytes is much faster, in a long comment, than one for each.
            let blocks = rest.as_chunks::<8>().0.iter();
            let whole =
                8 * blocks.take_while(|block| block.iter().map(strays).fold(0, |all, one| all | one) == 0).count();
            whole + rest[whole..].iter().take_while(|byte| strays(byte) == 0).count()
        }

        let [letters, next] = [Column::LowLetters, Column::ScanNext].map(|column| &self.columns[column as usize]);
        let row = &next.bytes[state as usize * self.setting(Setting::Letters) as usize * next.width..];
        at + match (letters.width, next.width) {
            (1, 1) => run::<1>(letters.bytes, row, state, &bytes[at..]),
            (1, 2) => run::<2>(letters.bytes, row, state, &bytes[at..]),
            _ => 0,
        }
    }

    /// The lexemes that a verdict can come to.
    pub(super) fn outcomes(&self, verdict: u32) -> impl Iterator<Item = u32> + use<> {
        let (mut pending, mut seen) = (alloc::vec![verdict], BTreeSet::from([verdict]));
        while let Some(guard) = pending.pop() {
            let letters = 0..if is_guard(guard) { self.setting(Setting::Letters) + 1 } else { 0 };
            pending.extend(letters.map(|letter| self.guard(guard, letter)).filter(|&next| seen.insert(next)));
        }
        seen.into_iter().filter(|verdict| verdict % 2 == 1).map(|verdict| verdict / 2)
    }

    pub(super) fn len(&self, column: Column) -> usize {
        self.columns[column as usize].len
    }

    /// One of the [wide](Column::WIDE) columns, in records of `N` numbers.
    pub(super) fn wide<const N: usize>(&self, column: Column) -> &'a [[[u8; 4]; N]] {
        let Numbers { bytes, len, .. } = self.columns[column as usize];
        bytes[..4 * len].as_chunks::<4>().0.as_chunks::<N>().0
    }

    pub(super) fn has_set(&self, id: u32) -> bool {
        (id as usize) < self.len(Column::Sets) / self.setting(Setting::SetBytes) as usize
    }

    /// What the guard that is `verdict` makes of one more letter. The number of letters stands for the end of the text.
    #[inline]
    pub(super) fn guard(&self, verdict: u32, letter: u32) -> u32 {
        let [shape, verdicts] = self.record(Column::Guards, verdict / 2 - 1);
        self.get(Column::GuardVerdicts, (verdicts + self.get(Column::GuardShapes, (shape + letter) as usize)) as usize)
    }

    #[inline(always)]
    pub(super) fn set(&self, id: u32) -> Bits<'a> {
        let len = self.setting(Setting::SetBytes) as usize;
        Bits(&self.columns[Column::Sets as usize].bytes[id as usize * len..][..len])
    }

    /// The set of lexemes that a row scans for, at the end of the last token or after layout.
    #[inline]
    pub(super) fn phase(&self, row: u32, after_layout: bool) -> u32 {
        self.get(Column::Rows, 4 * row as usize + usize::from(after_layout))
    }

    /// The set of pieces that a row skips, as far as it scans for them.
    #[inline]
    pub(super) fn skips(&self, row: u32) -> u32 {
        if self.is_plain() { self.setting(Setting::LayoutSet) } else { self.get(Column::Skips, row as usize) }
    }

    /// Whether the only clue is [`clue::SPACED`].
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        self.columns[Column::Clues as usize].len == 0
    }

    /// The atom of `lexeme` with no clue at all.
    #[inline]
    pub(super) fn bare(&self, lexeme: u32) -> u32 {
        self.setting(Setting::Aspects) * lexeme
    }

    #[inline]
    pub(super) fn lexeme(&self, atom: u32) -> u32 {
        if self.is_plain() { atom / 2 } else { atom / self.setting(Setting::Aspects) }
    }

    pub(super) fn aspect(&self, atom: u32) -> u32 {
        atom % self.setting(Setting::Aspects)
    }

    /// The aspect of some clues, unless no token can have them.
    #[inline]
    pub(super) fn aspect_of(&self, clues: u32) -> Option<u32> {
        let clues = clues & self.setting(Setting::Gathered);
        if self.is_plain() { Some(clues) } else { self.get(Column::Clues, clues as usize).checked_sub(1) }
    }

    /// The set of the pieces that can stand before an atom in this aspect, if any layout does.
    pub(super) fn pieces_before(&self, aspect: u32) -> Option<u32> {
        let [is_spaced, pieces] = if self.is_plain() {
            [aspect, self.setting(Setting::LayoutSet)]
        } else {
            self.record(Column::Aspects, aspect)
        };
        (is_spaced == clue::SPACED).then_some(pieces)
    }

    /// The clues that a piece gives.
    #[inline]
    pub(super) fn outside(&self, lexeme: u32) -> u32 {
        if self.is_plain() { 0 } else { self.get(Column::Outside, lexeme as usize) }
    }

    /// Each `#[when]` by its clue, with the lexemes that it is asked about.
    pub(super) fn whens(&self) -> impl Iterator<Item = (u32, Bits<'a>)> {
        let records = (0..self.columns[Column::Whens as usize].len as u32 / 2).map(|id| self.record(Column::Whens, id));
        records.map(|[clue, set]| (clue, self.set(set)))
    }

    #[inline]
    pub(super) fn block_edge(&self, shift: u32) -> Option<BlockEdge> {
        if self.is_plain() { None } else { self.shift(shift).block_edge() }
    }

    pub(super) fn origins(&self, state: u32) -> usize {
        self.get(Column::Rows, 4 * state as usize + 2) as usize
    }

    #[inline]
    pub fn is(&self, state: u32, flag: u32) -> bool {
        self.get(Column::Rows, 4 * state as usize + 3) & flag != 0
    }

    #[inline]
    pub(super) fn action(&self, row: u32, symbol: u32) -> Option<PackedAction> {
        super::steps::count(1);
        self.spend(1)?;
        let is_atom = symbol < self.setting(Setting::Atoms);
        let [start, end] = self.record(Column::Lists, 2 * row + u32::from(!is_atom));
        let listed = self.columns[Column::Entries as usize].look_up(start..end, symbol);
        listed.or_else(|| self.in_bulk(row, symbol).filter(|_| is_atom)).map(PackedAction::decode)
    }

    #[inline]
    fn in_bulk(&self, row: u32, atom: u32) -> Option<u32> {
        let [set, action] = self.record(Column::Bulks, row);
        let sets = &self.columns[Column::AtomSets as usize].bytes[set.checked_sub(1)? as usize..];
        Bits(sets).contains(atom).then_some(action)
    }

    /// Every symbol that a row has an action on, in order.
    pub(super) fn entries(&self, row: u32) -> impl Iterator<Item = (u32, PackedAction)> {
        let [start, end, first_goto, last_goto] = self.record(Column::Lists, row);
        let ranges = (start..end).chain(first_goto..last_goto).map(|entry| self.record(Column::Entries, entry));
        let mut listed = ranges.flat_map(|[first, last, action]| (first..=last).map(move |it| (it, action))).peekable();
        let atoms = 0..if self.get(Column::Bulks, 2 * row as usize) == 0 { 0 } else { self.setting(Setting::Atoms) };
        let mut bulk = atoms.filter_map(move |atom| Some((atom, self.in_bulk(row, atom)?))).peekable();
        let merged = core::iter::from_fn(move || {
            bulk.next_if(|own| listed.peek().is_none_or(|other| own < other)).or_else(|| listed.next())
        });
        merged.map(|(symbol, action)| (symbol, PackedAction::decode(action))).take_while(|_| self.spend(1).is_some())
    }

    #[inline(always)]
    pub fn shift(&self, id: u32) -> PackedShift {
        let [target, pop, copy, flags, scan, _, _] = self.record(Column::Shifts, id);
        PackedShift { target, restack: Restack { pop, copy }, flags, scan: scan.checked_sub(1) }
    }

    #[inline(always)]
    pub fn reduction(&self, id: u32) -> PackedReduction {
        let [symbol, frames, flags, slot] = self.record(Column::Reductions, id);
        PackedReduction { symbol, frames: frames as usize, flags, slot: slot.checked_sub(1) }
    }

    #[inline]
    pub(super) fn has_forks(&self) -> bool {
        self.columns[Column::Doubts as usize].len > 0
    }

    /// The lexemes that may be the longest in a state although they are not the true ones.
    #[inline]
    pub(super) fn doubtful(&self, state: u32) -> Option<Bits<'a>> {
        self.get(Column::Doubts, 2 * state as usize).checked_sub(1).map(|set| self.set(set))
    }

    /// The moves that a peek or a fork chooses between, in a parser that forks.
    #[inline]
    pub(super) fn moves(&self, open: PackedAction) -> impl Iterator<Item = PackedAction> {
        let fork = match open {
            PackedAction::Peek(row) => self.get(Column::Doubts, 2 * row as usize + 1),
            PackedAction::Fork(id) | PackedAction::Shift(id) | PackedAction::Reduce(id) => id,
        } as usize;
        let moves = self.get(Column::Forks, fork)..self.get(Column::Forks, fork + 1);
        moves.map(|index| PackedAction::decode(self.get(Column::ForkMoves, index as usize)))
    }

    /// A shift's target, whether it opens an origin, and the origins that it keeps, with bit 0 for the newest.
    #[inline(always)]
    pub(super) fn hop(&self, shift: u32) -> (u32, bool, u64) {
        let [target, kept] = self.record(Column::Hops, shift);
        (target / 2, target % 2 == 1, kept.into())
    }

    /// The rule and alternative that a reduction finishes.
    pub(super) fn reduction_name(&self, reduction: u32) -> (&'a str, u32) {
        let [name, alternative] = self.record(Column::ReductionNames, reduction);
        (self.name(name).unwrap_or_default(), alternative)
    }

    /// The link by which a shift comes to a slot of its target.
    #[inline]
    pub(super) fn link(&self, shift: u32, slot: u32) -> u32 {
        self.get(Column::Shifts, 7 * shift as usize + 6) + slot
    }

    pub(super) fn recursion(&self, link: u32) -> u32 {
        self.get(Column::Recursions, link as usize)
    }

    /// The slot that a link comes from, unless its production begins there.
    pub(super) fn slot_before(&self, link: u32) -> Option<u32> {
        self.get(Column::Links, 2 * link as usize).checked_sub(1)
    }

    /// What "expected ..." calls the tokens that a shift reads.
    pub(super) fn names(&self, shift: u32) -> impl Iterator<Item = &'a str> {
        let start = |shift: u32| self.get(Column::Shifts, 7 * shift as usize + 5) as usize;
        (start(shift)..start(shift + 1)).map_while(|index| self.name(self.get(Column::ShiftNames, index)))
    }

    pub(super) fn name(&self, id: u32) -> Option<&'a str> {
        let [start, end] = [id, id + 1].map(|id| self.get(Column::NameStarts, id as usize) as usize);
        // Each of many tokens may have the same long names, which the caller copies.
        self.spend(1 + (end - start) / size_of::<usize>())?;
        core::str::from_utf8(&self.columns[Column::NameText as usize].bytes[start..end]).ok()
    }

    /// Follows Sassa and Nakata's goto1 relation back from the complete `slot`, and leaves in each
    /// passage of the handle the leaf of the right part that it matched.
    #[inline]
    pub fn read_back(&self, handle: &mut [Passage], mut slot: u32) {
        for passage in handle.iter_mut().rev() {
            let [from, leaf] = self.record(Column::Links, self.link(passage.step, slot));
            (passage.step, slot) = (leaf, from.saturating_sub(1));
        }
    }
}

/// The first of `range` for which `is_before` fails.
#[inline]
fn partition(mut range: Range<u32>, is_before: impl Fn(u32) -> bool) -> u32 {
    while !range.is_empty() {
        let middle = range.start + (range.end - range.start) / 2;
        if is_before(middle) { range.start = middle + 1 } else { range.end = middle }
    }
    range.start
}
