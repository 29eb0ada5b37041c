//! Makes a tree from a parser's moves.
//!
//! The stack has an entry for each symbol, and those of the layout between them. What a token is, a name or a soft
//! keyword say, is known only when its production is reduced. So an entry keeps the first link of the shift that passed it, and a
//! reduction follows their links back from its last symbol to its first.

use alloc::vec::Vec;

use super::{Entry, Growth, kind};
use crate::runtime::{Abort, Builder, Column, GapCutter, Input, Marks, Span};

/// What a shift passes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Passes {
    Token,
    Nonterminal,
    BlockEdge,
}

/// What becomes of the children of an alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shaping {
    Node,
    /// One leaf takes their place.
    Leaf,
    /// The same if they are one leaf, and otherwise a node.
    LeafOfLeaf,
    /// There is one, which takes the alternative's place.
    Pass,
}

/// What an alternative leaves in the tree.
#[derive(Clone, Copy)]
pub struct Making {
    pub kind: u16,
    pub alternative: u16,
    pub shaping: Shaping,
}

impl Making {
    /// Any further alternatives of a rule share the last number.
    const ALTERNATIVES: u16 = (1 << 13) - 1;

    pub fn encode(self) -> u32 {
        u32::from(self.kind) | u32::from(self.alternative.min(Self::ALTERNATIVES)) << 16 | (self.shaping as u32) << 29
    }

    #[inline(always)]
    fn decode(code: u32) -> Self {
        let shaping = [Shaping::Node, Shaping::Leaf, Shaping::LeafOfLeaf, Shaping::Pass][(code >> 29) as usize % 4];
        Self { kind: code as u16, alternative: (code >> 16) as u16 & Self::ALTERNATIVES, shaping }
    }
}

/// About what source code with comments has.
const BYTES_PER_ENTRY: usize = 6;

type Wide<'a, const N: usize> = &'a [[[u8; 4]; N]];

pub struct LosslessBuilder<'a> {
    input: Input<'a>,
    /// On its stack, a symbol's `up` is that link. A symbol with no text has no node, but it
    /// has an entry until its production is reduced.
    growth: Growth,
    gaps: GapCutter,
    shifts: Wide<'a, 2>,
    links: Wide<'a, 2>,
    reductions: Wide<'a, 3>,
    kinds: Wide<'a, 1>,
    /// The kind + 1 of each byte that is a whole piece of layout.
    blanks: [u16; 256],
    /// The brackets of the handle that is being reduced, each with the index of the entry after it. The last comes first.
    brackets: Vec<(usize, u32)>,
}

impl<'a> LosslessBuilder<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        let (tables, kinds) = (input.tables, input.tables.wide::<1>(Column::TreeKinds));
        let blank = |byte: usize| {
            let lexeme = if byte < 0x80 { tables.get(Column::Blanks, byte).checked_sub(1) } else { None };
            lexeme.map_or(0, |lexeme| u32::from_le_bytes(kinds[lexeme as usize][0]) as u16 + 1)
        };
        Self {
            input,
            growth: Growth::new(input.bytes.len() / BYTES_PER_ENTRY),
            gaps: GapCutter::default(),
            shifts: tables.wide(Column::TreeShifts),
            links: tables.wide(Column::TreeLinks),
            reductions: tables.wide(Column::TreeReductions),
            kinds,
            blanks: core::array::from_fn(blank),
            brackets: Vec::new(),
        }
    }

    pub fn input(&self) -> Input<'a> {
        self.input
    }

    #[inline(never)]
    pub fn token(&mut self, link: u32, start: usize, end: usize) {
        if start > self.gaps.end {
            self.gap(Span { start: self.gaps.end, end: start });
        }
        self.gaps.end = end;
        self.growth.stack.push(Entry { up: link, ..Entry::leaf(kind::TOKEN, 0, Span { start, end }) });
    }

    /// Passes the symbol that has just been reduced.
    #[inline(always)]
    pub fn nonterminal(&mut self, link: u32) {
        if let Some(top) = self.growth.stack.last_mut() {
            top.up = link;
        }
    }

    #[inline(never)]
    pub fn block_edge(&mut self, link: u32) {
        self.push_nothing();
        self.nonterminal(link);
    }

    fn push_nothing(&mut self) {
        self.growth.stack.push(Entry::leaf(kind::TOKEN, 0, Span { start: self.gaps.end, end: self.gaps.end }));
    }

    /// A run of pieces that are one character each, and of one kind, is one leaf.
    #[inline]
    fn gap(&mut self, gap: Span) {
        let (bytes, stack) = (self.input.bytes, &mut self.growth.stack);
        let first = self.blanks[usize::from(bytes[gap.start])];
        if first != 0 && bytes[gap.start + 1..gap.end].iter().all(|&byte| self.blanks[usize::from(byte)] == first) {
            return stack.push(Entry::leaf(first - 1, Entry::LAYOUT, gap));
        }
        let mut run = None;
        for &(lexeme, span) in self.gaps.cut(self.input, gap) {
            let kind = u32::from_le_bytes(self.kinds[lexeme as usize][0]) as u16;
            let is_character =
                span.len() == 1 || span.len() <= 4 && self.input.tables.letter_at(bytes, span.start).1 == span.len();
            match stack.last_mut() {
                Some(last) if is_character && run == Some(kind) => last.end = span.end as u32,
                _ => stack.push(Entry::leaf(kind, Entry::LAYOUT, span)),
            }
            run = is_character.then_some(kind);
        }
    }

    #[inline(never)]
    pub fn reduce(&mut self, reduction: u32) {
        let [mut slot, making, last_brackets] = self.reductions[reduction as usize].map(u32::from_le_bytes);
        let stack = &mut self.growth.stack[..];
        let (mut first, mut has_empty) = (stack.len(), slot == 0);
        if last_brackets != 0 {
            self.brackets.push((first, last_brackets));
        }
        while slot != 0 {
            first -= 1;
            let entry = &mut stack[first];
            if entry.alternative == Entry::LAYOUT {
                continue;
            }
            let [link, brackets] = self.links[(entry.up + slot - 1) as usize].map(u32::from_le_bytes);
            let (from, token) = (link & 0xFFFF, link >> 16);
            if token != 0 {
                entry.kind = (token - 1) as u16;
            }
            if brackets != 0 {
                self.brackets.push((first, brackets));
            }
            (slot, has_empty) = (from, has_empty | (entry.start == entry.end));
        }
        if has_empty || !self.brackets.is_empty() {
            self.reduce_in_parts(first, Making::decode(making));
        } else {
            self.make(first, Making::decode(making));
        }
    }

    /// The stack from `first` on begins and ends with a symbol that has text.
    #[inline(always)]
    fn make(&mut self, first: usize, Making { kind, alternative, shaping }: Making) {
        let stack = &mut self.growth.stack;
        let is_alone = first + 1 == stack.len();
        if shaping == Shaping::Leaf || shaping == Shaping::LeafOfLeaf && is_alone && stack[first].children == 0 {
            let end = stack[stack.len() - 1].end;
            stack.truncate(first + 1);
            stack[first] = Entry { kind, alternative: 0, end, first_child: 0, children: 0, ..stack[first] };
        } else if shaping != Shaping::Pass || !is_alone {
            self.growth.close(first, kind, alternative);
        }
    }

    /// Drops the symbols that have no text, and makes the nodes of inlined rules.
    fn reduce_in_parts(&mut self, first: usize, whole: Making) {
        let (handle, mut open) = (self.growth.stack.split_off(first), Vec::new());
        let lists = self.input.tables.wide::<1>(Column::TreeBrackets);
        // Layout waits for the next token, so that it comes after the rules that end before it.
        let mut layout = 0..0;
        for index in 0..=handle.len() {
            let list =
                self.brackets.pop_if(|next| next.0 == first + index).map_or(&[][..], |it| &lists[it.1 as usize..]);
            for code in list.iter().map(|code| u32::from_le_bytes(code[0])).take_while(|&code| code != 0) {
                if let Some(making) = code.checked_sub(2) {
                    open.push((self.growth.stack.len(), Making::decode(making)));
                } else if let Some((height, making)) = open.pop() {
                    self.make_if_any(height, making);
                }
            }
            match handle.get(index) {
                Some(entry) if entry.alternative == Entry::LAYOUT => {
                    layout = if layout.is_empty() { index } else { layout.start }..index + 1;
                }
                Some(entry) if entry.start < entry.end => {
                    let layout = handle[core::mem::take(&mut layout)].iter().filter(|it| it.start < it.end);
                    self.growth.stack.extend(layout.chain([entry]));
                }
                _ => {}
            }
        }
        if !self.make_if_any(first, whole) {
            self.push_nothing();
        }
    }

    /// Layout at the start of a rule belongs to its parent.
    fn make_if_any(&mut self, height: usize, making: Making) -> bool {
        let first = self.growth.stack[height..].iter().position(|entry| entry.alternative != Entry::LAYOUT);
        first.inspect(|first| self.make(height + first, making)).is_some()
    }

    /// The tree of a parse from the state `start`. If that has failed, the rest of the text is an error.
    pub(super) fn finish(mut self, start: u32, is_whole: bool) -> Vec<Entry> {
        let (rest, rule) =
            (Span { start: self.gaps.end, end: self.input.bytes.len() }, self.kinds.len() - 1 - start as usize);
        let (kind, mut alternative) = (u32::from_le_bytes(self.kinds[rule][0]) as u16, 0);
        for mut entry in core::mem::take(&mut self.growth.stack).into_iter().filter(|entry| entry.start < entry.end) {
            let Growth { stack, entries } = &mut self.growth;
            let token = self.links.get(entry.up as usize).map_or(0, |link| u32::from_le_bytes(link[0]) >> 16);
            entry.kind = (token as u16).checked_sub(1).unwrap_or(entry.kind);
            // The root is the start rule's node, with the layout around it.
            if is_whole && entry.kind == kind && entry.children > 0 {
                stack.extend(entries.drain(entry.first_child as usize..));
                alternative = entry.alternative;
            } else {
                stack.push(entry);
            }
        }
        match (rest.is_empty(), is_whole) {
            (true, _) => {}
            (false, true) => self.gap(rest),
            (false, false) => self.growth.stack.push(Entry::leaf(kind::ERROR, 0, rest)),
        }
        self.growth.finish(kind, alternative)
    }
}

impl Builder for LosslessBuilder<'_> {
    fn shift(&mut self, shift: u32, span: Span) -> Marks {
        match self.shifts[shift as usize].map(u32::from_le_bytes) {
            [link, passes] if passes == Passes::Token as u32 => self.token(link, span.start, span.end),
            [link, passes] if passes == Passes::Nonterminal as u32 => self.nonterminal(link),
            [link, _] => self.block_edge(link),
        }
        Marks::default()
    }

    fn reduce(&mut self, reduction: u32, _: Option<Marks>, _: Span) -> Result<(), Abort> {
        Self::reduce(self, reduction);
        Ok(())
    }
}
