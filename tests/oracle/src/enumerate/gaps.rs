//! Where the next token can start: layout, lines, and the looks that wait for it.

use super::chart::Regime;
use super::input::Input;
use super::plan::Side;
use super::walk::{Gap, Layout, Pos, Positions, Walk};
use crate::analysis::Mode;
use crate::model::{Element, Encoding, Polarity};

/// The indentation of the innermost open block, as a stretch of the text.
pub(super) type Indentation = (Pos, Pos);

/// What a walk needs to know of the nodes around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope {
    /// 0 is the default.
    pub layout: usize,
    pub indentation: Indentation,
}

impl Scope {
    pub const OUTERMOST: Self = Self { layout: 0, indentation: (Pos::START, Pos::START) };
}

/// The modes in which a look can wait. Each has a bit for each look.
const MODES: [Mode; 3] = [Mode::Loose, Mode::Tight, Mode::Sealed];

pub(super) fn waiting_bit(look: usize, mode: Mode) -> usize {
    MODES.len() * look + mode as usize
}

impl<'a> Input<'a> {
    /// Where the walk's next token may start.
    pub fn token_starts(&mut self, walk: Walk, scope: Scope, regime: Regime) -> Positions {
        let mut starts = Positions::default();
        if walk.pin == Some(Pos::NOWHERE) {
            return starts;
        } else if let Some(pin) = walk.pin {
            starts.insert(pin);
        } else {
            starts.insert(walk.pos);
            if walk.gap == Gap::Open {
                // An excluded phrase may hold any layout.
                let layout = Some(walk.layout).filter(|_| regime != Regime::Unrestricted);
                self.add_layout_ends(walk.pos, layout, &mut starts);
            }
        }
        let is_offside = self.plan.indents
            && walk.pin.is_none()
            && walk.layout == Layout::Numbered(0)
            && regime != Regime::Unrestricted;
        let mut allowed = Positions::default();
        for start in starts.filter(|&start| start != walk.pos || !walk.needs_layout) {
            let line = self.line_of(walk.pos, start).filter(|_| is_offside);
            if line.is_none_or(|line| self.is_deeper(line, scope.indentation)) && self.meets_looks(walk, start, regime)
            {
                allowed.insert(start);
            }
        }
        allowed
    }

    /// The last place after the walk where the input could end, if all after that were cut off.
    pub fn last_end(&mut self, walk: Walk) -> Option<Pos> {
        let ends = self.token_starts(Walk { looks: Default::default(), ..walk }, Scope::OUTERMOST, Regime::Full);
        let holds = |look: usize, end: Pos| {
            let is_there = self.plan.looks[look].sides.iter().any(|side| match side {
                Side::End => true,
                Side::Newline => self.has_line_break(walk.pos, end),
                Side::Text(..) => false,
            });
            is_there == (self.plan.looks[look].polarity == Polarity::Listed)
        };
        let waiting = (0..self.plan.looks.len())
            .filter(|&look| MODES.iter().any(|&mode| walk.looks.has(waiting_bit(look, mode))));
        ends.filter(|&end| walk.pin.is_none() && waiting.clone().all(|look| holds(look, end))).last()
    }

    fn has_line_break(&self, end: Pos, start: Pos) -> bool {
        let encoding = self.plan.grammar.encoding;
        let breaks = if encoding == Encoding::Utf8 { "\n\r\u{2028}\u{2029}" } else { "\n\r" };
        encoding.decode(&self.text[end.offset()..start.offset()]).contains(|c| breaks.contains(c))
    }

    /// The ends of the gaps of any layout that begin at `start`.
    pub fn any_gap_ends(&mut self, start: Pos) -> Positions {
        let mut ends = Positions::default();
        ends.insert(start);
        self.add_layout_ends(start, None, &mut ends);
        ends
    }

    /// With no `layout`, the pieces of all.
    pub fn add_layout_ends(&mut self, start: Pos, layout: Option<Layout>, found: &mut Positions) {
        for (end, _) in self.piece_ends(start, layout) {
            if end > start && !found.contains(end) {
                found.insert(end);
                self.add_layout_ends(end, layout, found);
            }
        }
    }

    /// The end of each piece that begins at `start`, with the piece if the grammar has written it.
    pub fn piece_ends(&mut self, start: Pos, layout: Option<Layout>) -> Vec<(Pos, Option<&'a Element>)> {
        let (plan, mut ends) = (self.plan, Vec::new());
        let pieces = match layout {
            Some(Layout::Numbered(number)) => &plan.layouts[number..=number],
            Some(Layout::Edge) => &plan.layouts[..1],
            None => &plan.layouts,
        };
        for &(piece, written) in pieces.iter().flatten() {
            let Some(end) = self.ends(piece, Mode::Sealed, Regime::Full, start).last() else { continue };
            let is_cut_short = matches!(*written, Element::Rule(id) if self.goes_further(id, Mode::Sealed, start, end));
            ends.extend((!is_cut_short).then_some((end, Some(written))));
        }
        for text in plan.line_pieces.iter().filter(|_| !matches!(layout, Some(Layout::Numbered(_)))) {
            ends.extend(self.scan(&Element::literal(*text), start).map(|end| (end, None)));
        }
        ends
    }

    /// The places that begin a line and can be reached from the walk, each with its indentation.
    pub fn line_starts(&mut self, walk: Walk) -> Vec<(Pos, Indentation)> {
        let mut starts = Positions::default();
        if walk.pin == Some(Pos::NOWHERE) {
            return Vec::new();
        }
        starts.insert(walk.pin.unwrap_or(walk.pos));
        if walk.pin.is_none() && walk.gap != Gap::Barred {
            self.add_layout_ends(walk.pos, Some(Layout::Edge), &mut starts);
        }
        let begins_token = |&start: &Pos| self.char_at(start).is_some_and(|c| !" \t\r\n".contains(c));
        let starts = Vec::from_iter(starts.filter(begins_token));
        starts.into_iter().filter_map(|start| Some((start, self.line_of(walk.pos, start)?))).collect()
    }

    /// The indentation of the line that a token at `start` begins, if it does. The last one has ended at `end`.
    fn line_of(&self, end: Pos, start: Pos) -> Option<Indentation> {
        let after_break = (end.offset()..start.offset()).rfind(|&at| self.text[at] == b'\n').map(|at| at + 1);
        let line = after_break.or((end == Pos::START).then_some(0))?;
        let line = line + self.text[line..start.offset()].iter().take_while(|&&byte| byte == b'\x0C').count();
        let blanks = self.text[line..start.offset()].iter().take_while(|byte| b" \t".contains(byte)).count();
        Some((Pos::new(line), Pos::new(line + blanks)))
    }

    fn blanks(&self, (start, end): Indentation) -> &[u8] {
        &self.text[start.offset()..end.offset()]
    }

    pub fn is_same(&self, line: Indentation, current: Indentation) -> bool {
        self.blanks(line) == self.blanks(current)
    }

    pub fn is_deeper(&self, line: Indentation, current: Indentation) -> bool {
        self.blanks(line).starts_with(self.blanks(current)) && !self.is_same(line, current)
    }

    fn meets_looks(&mut self, walk: Walk, start: Pos, regime: Regime) -> bool {
        let all = (0..self.plan.looks.len()).flat_map(|look| MODES.map(|mode| (look, mode)));
        all.filter(|&(look, mode)| walk.looks.has(waiting_bit(look, mode)))
            .all(|(look, mode)| self.holds(look, mode, regime, walk.pos, start))
    }

    /// Whether a look holds, where the last token has ended at `end` and the next one starts at `start`.
    pub fn holds(&mut self, look: usize, mode: Mode, regime: Regime, end: Pos, start: Pos) -> bool {
        let look = &self.plan.looks[look];
        let is_there = look.sides.iter().any(|&side| match side {
            Side::End => self.char_at(start).is_none(),
            Side::Newline => self.has_line_break(end, start),
            Side::Text(probe, word) => {
                let regime = if regime == Regime::Unrestricted { regime } else { Regime::Full };
                let word = word.filter(|_| mode == Mode::Loose && regime == Regime::Full);
                let mut ends = self.ends(probe, mode, regime, start);
                ends.any(|end| !word.is_some_and(|word| self.goes_further(word, Mode::Tight, start, end)))
            }
        });
        is_there == (look.polarity == Polarity::Listed)
    }
}
