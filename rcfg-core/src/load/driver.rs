//! The textbook form of the parser: Tai's two stacks with an entry for every symbol, and Sassa and Nakata's
//! count for every item. It makes the moves that the packed interpreter makes, and notices when they do not end.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::trace::{Move, Step};
use super::tree::{Forest, NodeId, Passed};
use super::{Error, Parser, Start, TablesError, Tree};
use crate::automaton::Order;
use crate::flat::Symbol;
use crate::program::{Action, Label, Opener, ReductionId, RowId, ShiftId};
use crate::runtime::{self, Input, Memo, Scanner, Span, Tables};
use crate::support::Id;
use crate::tokens::Lexeme;

/// How many empty symbols may be made in a row.
const EMPTIES: usize = 1 << 16;

type Watch<'w> = Option<&'w mut dyn FnMut(&Step<'_>)>;

/// A symbol on either stack.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) symbol: Symbol,
    /// Its tokens, unless it has none.
    pub(super) span: Option<Span>,
    node: Option<NodeId>,
    /// Whether reductions to its left may still come first.
    is_ahead: bool,
    /// How many symbols inside it have the same tokens. Only a loop makes that more than there are nonterminals.
    chain: usize,
}

pub(super) struct Entry {
    pub(super) operand: Operand,
    pub(super) shift: ShiftId,
    pub(super) state: RowId,
    /// Where its counts begin in [`Stacks::counts`].
    pub(super) counts: usize,
    /// The nesting of the productions that begin with it.
    depth: u32,
}

pub(super) struct Stacks {
    pub(super) bottom: RowId,
    pub(super) entries: Vec<Entry>,
    pub(super) counts: Vec<usize>,
    /// Its top is the lookahead.
    pub(super) reduced: Vec<Operand>,
    /// The end of the last token shifted.
    pub(super) end: usize,
}

enum Halt {
    Refused,
    Scan(String, Span),
    Loop(RowId),
}

struct Driver<'p, 's> {
    parser: &'p Parser,
    scanner: Scanner<'s>,
    forest: Forest,
    /// How many more empty symbols may be made. Every other symbol that is shifted allows some more.
    empties: usize,
    moves: usize,
}

pub(super) fn parse<'p>(Start { parser, row }: Start<'p>, bytes: &[u8], watch: Watch<'_>) -> Result<Tree<'p>, Error> {
    if !parser.reads_bytes() {
        std::str::from_utf8(bytes).map_err(|error| Error::NotUtf8(error.valid_up_to()))?;
    }
    let input = Input { tables: &Tables::new(&parser.packed), bytes, scan: &|_, _| None };
    let scanner = Scanner { input, memo: &mut Memo::default() };
    let mut driver = Driver { parser, scanner, forest: Forest::default(), empties: EMPTIES, moves: 0 };
    let mut stacks = Stacks::new(row, 0);
    let faulty = |row: RowId, cause: &str| {
        let line = (!parser.lines.is_empty()).then(|| parser.lines[row]);
        Error::Tables(TablesError { line, message: format!("state {} {cause}", row.0) })
    };
    match driver.run(&mut stacks, watch) {
        Ok(()) => match &stacks.entries[..] {
            [only] => driver.forest.into_tree(parser, only.operand.passed(only.shift)),
            _ => None,
        }
        .ok_or_else(|| faulty(stacks.state(), "accepts, although the input is not one symbol")),
        Err(Halt::Scan(token, span)) => Err(Error::NeedsScan { token, span }),
        Err(Halt::Loop(row)) => Err(faulty(row, "keeps reducing without reading anything")),
        Err(Halt::Refused) => {
            // The search for what was expected tries other tokens, which may lead into a loop that this text missed.
            let tries = stacks.entries.len().saturating_mul(parser.names.lexemes.len());
            let allowed = driver.moves.saturating_add(tries).saturating_mul(16).saturating_add(1 << 20);
            let budget = AtomicUsize::new(if parser.lines.is_empty() { usize::MAX } else { allowed });
            let error =
                runtime::diagnose(Input { tables: &Tables::new(&parser.packed).limited(&budget), ..input }, row.0);
            match budget.load(Ordering::Relaxed) {
                0 => Err(faulty(
                    stacks.state(),
                    "refuses the input, and on some other token the moves near it do not end",
                )),
                _ => Err(Error::Refused(error)),
            }
        }
    }
}

impl Operand {
    fn token(symbol: Symbol, start: usize, end: usize) -> Self {
        Self { symbol, span: Some(Span { start, end }), node: None, is_ahead: true, chain: 0 }
    }

    fn passed(&self, shift: ShiftId) -> Passed {
        Passed { shift, node: self.node, span: self.span }
    }
}

impl Stacks {
    fn new(bottom: RowId, end: usize) -> Self {
        Self { bottom, entries: Vec::new(), counts: Vec::new(), reduced: Vec::new(), end }
    }

    fn state(&self) -> RowId {
        self.entries.last().map_or(self.bottom, |top| top.state)
    }

    fn top_counts(&self) -> &[usize] {
        &self.counts[self.entries.last().map_or(0, |top| top.counts)..]
    }

    /// The nesting of the newest production that is under way.
    fn depth(&self) -> u32 {
        self.top_counts().last().map_or(0, |count| self.entries[self.entries.len() - count].depth)
    }
}

impl Driver<'_, '_> {
    fn run(&mut self, stacks: &mut Stacks, mut watch: Watch<'_>) -> Result<(), Halt> {
        let program = &self.parser.program;
        loop {
            self.scanner.forget_before(stacks.end);
            // Where a piece of layout may end, it does the same on every lookahead, so it needs none.
            let stop = Operand::token(Symbol::bare(Lexeme::STOP), stacks.end, stacks.end);
            let mut scanned = None;
            loop {
                self.moves += 1;
                let row = &program.rows[stacks.state()];
                let next = match (stacks.reduced.last(), scanned) {
                    (Some(&reduced), _) => reduced,
                    (None, Some(token)) => token,
                    (None, None) if row.action(stop.symbol).is_some() => stop,
                    (None, None) => *scanned.insert(self.token(stacks.state(), stacks.end)?),
                };
                let action = self.decide(row.action(next.symbol), next)?;
                let is_token = stacks.reduced.is_empty();
                let accepts = is_token && [Lexeme::END, Lexeme::STOP].contains(&next.symbol.lexeme());
                if let Some(watch) = &mut watch {
                    watch(&Step { parser: self.parser, stacks, next, action: self.describe(stacks, action, accepts) });
                }
                match action {
                    Decision::Reduce(id) => self.reduce(stacks, id)?,
                    Decision::Shift(_) if accepts => return Ok(()),
                    Decision::Shift(id) => {
                        self.shift(stacks, id, next)?;
                        if is_token {
                            break;
                        }
                    }
                }
            }
        }
    }

    fn decide(&mut self, mut action: Option<Action>, mut last: Operand) -> Result<Decision, Halt> {
        loop {
            match action {
                Some(Action::Shift(id)) => return Ok(Decision::Shift(id)),
                Some(Action::Reduce(id)) if last.is_ahead => return Ok(Decision::Reduce(id)),
                Some(Action::Peek(row)) => {
                    last = self.token(row, last.span.unwrap_or_default().end)?;
                    action = self.parser.program.rows[row].action(last.symbol);
                }
                Some(Action::Reduce(_)) | None => return Err(Halt::Refused),
            }
        }
    }

    /// The next token for `row`, after any layout from `end` on.
    fn token(&mut self, row: RowId, end: usize) -> Result<Operand, Halt> {
        let program = &self.parser.program;
        let (phases, mut at) = (program.rows[row].phases, end);
        loop {
            let atom = if at == end { Symbol::bare } else { Symbol::spaced };
            if at == self.scanner.input.bytes.len() {
                return Ok(Operand::token(atom(Lexeme::END), at, at));
            }
            let (lexeme, after) =
                self.scanner.longest(phases[usize::from(at != end)].0, at).found.ok_or(Halt::Refused)?;
            let lexeme = Lexeme(lexeme);
            if !program.sets[program.layout].contains(lexeme) || !program.sets[phases[1]].contains(lexeme) {
                return Ok(Operand::token(atom(lexeme), at, after));
            }
            at = match program.openers.iter().find(|opener| opener.0 == lexeme).map(|opener| opener.1) {
                None => after,
                Some(Opener::Scan(_)) => {
                    return Err(Halt::Scan(self.parser.names.lexemes[lexeme].clone(), Span { start: at, end: after }));
                }
                Some(Opener::Parse(start)) => {
                    let (mut inner, forest) = (Stacks::new(start, at), std::mem::take(&mut self.forest));
                    self.run(&mut inner, None)?;
                    self.forest = forest;
                    inner.end
                }
            };
        }
    }

    fn shift(&mut self, stacks: &mut Stacks, id: ShiftId, mut operand: Operand) -> Result<(), Halt> {
        let (program, names) = (&self.parser.program, &self.parser.names);
        let shift = &program.shifts[id];
        if stacks.reduced.pop().is_none() {
            let span = operand.span.unwrap_or_default();
            if shift.scan.is_some() {
                let rule = shift.links.iter().find_map(|link| match link.token {
                    Some(Label::TokenRule(name)) => Some(program.names[name].as_str()),
                    _ => None,
                });
                return Err(Halt::Scan(rule.unwrap_or(names.symbol(operand.symbol)).to_owned(), span));
            }
            stacks.end = span.end;
        }
        if operand.span.is_some() {
            self.empties = EMPTIES.min(self.empties + 64 + names.nonterminals.len());
        }
        operand.is_ahead &= shift.order == Order::Ahead;
        let depth = stacks.depth() + u32::from(program.rows[stacks.state()].nests);
        let (before, counts) = (stacks.entries.last().map_or(0, |top| top.counts), stacks.counts.len());
        for link in &shift.links {
            stacks.counts.push(1 + link.from.map_or(0, |slot| stacks.counts[before + slot]));
        }
        stacks.entries.push(Entry { operand, shift: id, state: shift.target, counts, depth });
        if program.rows[shift.target].nests && stacks.depth() >= program.max_depth {
            Err(Halt::Refused)
        } else {
            Ok(())
        }
    }

    fn reduce(&mut self, stacks: &mut Stacks, id: ReductionId) -> Result<(), Halt> {
        let reduction = &self.parser.program.reductions[id];
        let height = stacks.entries.len() - reduction.slot.map_or(0, |slot| stacks.top_counts()[slot]);
        let handle = &stacks.entries[height..];
        let mut filled = handle.iter().filter_map(|entry| Some((entry.operand.span?, entry.operand.chain)));
        let (span, chain) = match (filled.next(), filled.next_back()) {
            (Some((first, _)), Some((last, _))) => (Some(Span { start: first.start, end: last.end }), 0),
            (Some((only, chain)), None) => (Some(only), chain + 1),
            (None, _) => (None, 0),
        };
        self.empties -= usize::from(span.is_none());
        if self.empties == 0 || chain > self.parser.names.nonterminals.len() {
            return Err(Halt::Loop(stacks.state()));
        }
        let is_ahead = reduction.order == Order::Ahead || handle.first().is_some_and(|first| first.operand.is_ahead);
        let node =
            self.forest.reduce(self.parser, reduction, handle.iter().map(|entry| entry.operand.passed(entry.shift)));
        stacks.counts.truncate(handle.first().map_or(stacks.counts.len(), |first| first.counts));
        stacks.entries.truncate(height);
        stacks.reduced.push(Operand { symbol: reduction.symbol, span, node: Some(node), is_ahead, chain });
        Ok(())
    }

    fn describe<'p>(&'p self, stacks: &Stacks, action: Decision, accepts: bool) -> Move<'p> {
        let (program, names) = (&self.parser.program, &self.parser.names);
        match action {
            Decision::Shift(_) if accepts => Move::Accept,
            Decision::Shift(id) if stacks.reduced.is_empty() => {
                Move::Shift { state: program.shifts[id].target.index() }
            }
            Decision::Shift(id) => Move::Goto { state: program.shifts[id].target.index() },
            Decision::Reduce(id) => {
                let reduction = &program.reductions[id];
                let rule = names.rule_of[reduction.form].map(|rule| &names.rules[rule]);
                Move::Reduce {
                    symbol: names.symbol(reduction.symbol),
                    rule: rule.map(|rule| (rule.number, rule.right_part.as_str())),
                    pops: reduction.slot.map_or(0, |slot| stacks.top_counts()[slot]),
                }
            }
        }
    }
}

/// An action once all lookahead has been read.
#[derive(Clone, Copy)]
enum Decision {
    Shift(ShiftId),
    Reduce(ReductionId),
}
