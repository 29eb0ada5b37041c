//! Measures how deep a tree nests, from its leaves up, for the parsers whose states cannot always tell.
//!
//! Each symbol has the greatest number of levels on any path down from it. A bracket adds one. A bracket can also be
//! in halves, as in `A = "(" B; B = A ")"`: a path then keeps its closing half until an opening half above it makes a
//! level. Left recursion under right recursion is no such pair, since each can do without the other.
//!
//! Every level has text before its inside, and so a frame on the stack. Generated code therefore measures nothing
//! until it has as many frames as `max_depth`. Then it has the driver read the whole text once.

use alloc::vec::Vec;

use self::recursion::{BRACKET, LEFT, ONE_SIDED, RIGHT};
use super::machine::Checks;
use super::observe::SymbolValues;
use super::{Frames, Input, Machine, Memo, Scanner, Setting, Span, Stop, Tables, flag};

/// The bits of the flags of a link: how the rule that it passes can lead back to the rule that it stands in.
pub mod recursion {
    /// In any way, and this alternative has a use of it that must have text on both sides.
    pub const BRACKET: u32 = 1;
    /// Both ways, by uses that can each begin or end their alternative.
    pub const ONE_SIDED: u32 = 2;
    /// Both ways, by uses that can begin their alternative.
    pub const LEFT: u32 = 4;
    /// Both ways, by uses that can end their alternative.
    pub const RIGHT: u32 = 8;
}

/// A closing half that has met no opening one yet.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Closer {
    #[default]
    None,
    LeftRecursion,
    Other,
}

/// The deepest path down from a symbol. The greater of two stays so, whatever comes above.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct DeepestPath {
    levels: u32,
    closer: Closer,
}

impl DeepestPath {
    /// The same path from the parent, which has text before and after the symbol as these say.
    fn via_parent(self, flags: u32, text_before: bool, text_after: bool) -> Self {
        let is = |flag| flags & flag != 0;
        let deeper = Self { levels: self.levels.saturating_add(1), closer: Closer::None };
        match (text_before, text_after) {
            (true, true) if is(BRACKET | ONE_SIDED) => deeper,
            _ if !is(ONE_SIDED) => Self { closer: Closer::None, ..self },
            (true, _) if self.closer > if is(RIGHT) { Closer::LeftRecursion } else { Closer::None } => deeper,
            (_, true) => {
                self.max(Self { closer: if is(LEFT) { Closer::LeftRecursion } else { Closer::Other }, ..self })
            }
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Measured {
    descent: DeepestPath,
    last_token: Option<Span>,
}

#[derive(Default)]
pub(super) struct DepthGauge {
    symbols: SymbolValues<Measured>,
    /// The right part being reduced, from its end, with each symbol's flags.
    handle: Vec<(u32, Measured)>,
}

impl DepthGauge {
    /// A gauge, if a parse from this state needs one.
    pub(super) fn for_start(tables: &Tables<'_>, start: u32) -> Option<Self> {
        tables.is(start, flag::MEASURES).then(Self::default)
    }

    pub(super) fn shift(&mut self, shift: u32, token: Option<Span>) {
        self.symbols.shift(shift, token.map(|_| Measured { last_token: token, ..Measured::default() }));
    }

    /// Fails at the last token of a symbol that is too deep.
    pub(super) fn reduce(&mut self, tables: &Tables<'_>, reduction: u32) -> Result<(), Stop> {
        let Self { symbols, handle } = self;
        handle.clear();
        handle.extend(symbols.pop_handle(tables, reduction).map(|(link, symbol)| (tables.recursion(link), symbol)));
        // A right recursion that ends in nothing, as in `if c S else`, is a link of a chain through its other uses too.
        let is_link = handle.first().is_some_and(|(flags, last)| flags & RIGHT != 0 && last.last_token.is_none());
        let first_text = handle.iter().rposition(|(_, symbol)| symbol.last_token.is_some());
        let mut parent = Measured::default();
        for (index, &(flags, symbol)) in handle.iter().enumerate() {
            let text_after = parent.last_token.is_some() && !(is_link && flags & RIGHT != 0);
            parent.descent = parent.descent.max(symbol.descent.via_parent(flags, first_text > Some(index), text_after));
            parent.last_token = parent.last_token.or(symbol.last_token);
        }
        symbols.push_reduced(parent);
        let is_too_deep = parent.descent.levels > tables.setting(Setting::MaxDepth);
        if is_too_deep { Err(Stop::TooDeep(parent.last_token.unwrap_or_default())) } else { Ok(()) }
    }
}

/// For generated code with many frames: whether the text nests too deep anywhere. Only the first call measures it.
#[cold]
pub fn measures_too_deep(input: Input<'_>, frames: &impl Frames, is_measured: &mut bool) -> bool {
    if core::mem::replace(is_measured, true) {
        return false;
    }
    let (start, scanner) = (frames.at(0).state, &mut Scanner { input, memo: &mut Memo::default() });
    let mut machine = Machine::new(start, Vec::new(), 0);
    input.tables.is(start, flag::MEASURES)
        && matches!(machine.run(scanner, &mut Checks::new(input.tables, start), |_, _| false), Err(Stop::TooDeep(_)))
}
