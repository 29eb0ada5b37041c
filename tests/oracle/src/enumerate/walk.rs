//! The state of a depth-first walk between two tokens.

use super::MAX_TEXT;

/// A byte offset into the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pos(u8);

impl Pos {
    pub const START: Self = Self(0);

    /// No token starts here.
    pub const NOWHERE: Self = Self(u8::MAX);

    pub fn new(offset: usize) -> Self {
        assert!(offset <= MAX_TEXT, "the text is too long");
        Self(offset as u8)
    }

    pub fn offset(self) -> usize {
        self.0.into()
    }
}

/// A set of positions, which iterates in rising order.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Positions(u128);

impl Positions {
    pub fn insert(&mut self, pos: Pos) {
        self.0 |= 1 << pos.0;
    }

    pub fn contains(self, pos: Pos) -> bool {
        self.0 >> pos.0 & 1 == 1
    }
}

impl Iterator for Positions {
    type Item = Pos;

    fn next(&mut self) -> Option<Pos> {
        let first = Pos(self.0.trailing_zeros() as u8);
        self.0 &= self.0.checked_sub(1)?;
        Some(first)
    }
}

/// A set of restricted symbols or of marked alternatives.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bits(u64);

impl Bits {
    pub fn single(index: usize) -> Self {
        assert!(index < 64, "too many restricted symbols or marked alternatives");
        Self(1 << index)
    }

    pub fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn has(self, index: usize) -> bool {
        self.meets(Self::single(index))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// Whether the current gap may hold layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// The walk has stayed in tight nodes since the last token.
    Closed,
    Open,
    /// The match must start right here, whatever nodes it enters.
    Barred,
}

/// Which pieces the current gap may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// 0 is the default.
    Numbered(usize),
    /// That of the two ends of the input, and of the way to a line.
    Edge,
}

/// Where the next token starts, once `@aligned` or `@block` has found that out.
pub(super) type Pin = Option<Pos>;

/// The part that a rule or a literal plays in restrictions between symbols.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbours {
    /// The symbol itself, if it is on the left of such a restriction.
    pub own: Bits,
    pub never_after: Bits,
    pub only_with_layout_after: Bits,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Walk {
    /// The end of the last token that was not empty.
    pub pos: Pos,
    pub gap: Gap,
    /// The restricted symbols left since then.
    pub(super) left: Bits,
    /// Whether a restriction has been broken unless this gap holds layout.
    pub needs_layout: bool,
    pub layout: Layout,
    /// Whether a node with a layout of its own has been entered since then, so that the gap is not for it to open.
    pub is_entering: bool,
    pub pin: Pin,
    /// The looks that wait for the next token.
    pub looks: Bits,
}

impl Walk {
    pub fn new(pos: Pos, gap: Gap) -> Self {
        Self {
            pos,
            gap,
            left: Bits::default(),
            needs_layout: false,
            layout: Layout::Edge,
            is_entering: false,
            pin: None,
            looks: Bits::default(),
        }
    }

    pub fn opened(self) -> Self {
        if self.gap == Gap::Closed && !self.is_entering { Self { gap: Gap::Open, ..self } } else { self }
    }

    /// The walk after a token that ends at `pos`, in a node with this layout.
    pub fn after_token(pos: Pos, layout: usize) -> Self {
        Self { layout: Layout::Numbered(layout), ..Self::new(pos, Gap::Closed) }
    }

    /// The same walk past an end of a block, which parts its neighbours. A gap that needs layout still does.
    pub fn parted(self) -> Self {
        Self { left: Bits::default(), ..self }
    }

    pub fn enter(mut self, symbol: Neighbours) -> Option<Self> {
        self.needs_layout |= self.left.meets(symbol.only_with_layout_after);
        (!self.left.meets(symbol.never_after)).then_some(self)
    }

    pub fn leave(&mut self, symbol: Neighbours) {
        self.left.add(symbol.own);
    }
}
