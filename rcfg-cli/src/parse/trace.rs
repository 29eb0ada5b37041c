//! Writes each move as it is made.

use rcfg_core::automaton::StateId;
use rcfg_core::load::{Move, StackEntry, Step};
use rcfg_core::support::{Id, IdVec};
use serde_json::{Value, json};

use super::tree::quoted;
use crate::options::Format;
use crate::output::Output;

/// How much of each stack and of the input a move shows, so that a trace is linear in the input.
const ENTRIES: usize = 32;
const BYTES: usize = 24;

pub struct Tracer<'a> {
    format: Format,
    text: &'a [u8],
    numbers: Option<&'a IdVec<StateId, usize>>,
    out: &'a mut Output,
    moves: usize,
}

impl<'a> Tracer<'a> {
    pub fn begin(
        format: Format,
        text: &'a [u8],
        numbers: Option<&'a IdVec<StateId, usize>>,
        out: &'a mut Output,
    ) -> Self {
        match format {
            Format::Text => writeln!(out, "{:>5}  {:<44} | {:<12} | {:<16} | move", "", "stack", "lookahead", "input"),
            Format::Json => write!(out, r#","trace":["#),
        }
        Self { format, text, numbers, out, moves: 0 }
    }

    pub fn step(&mut self, step: &Step<'_>) {
        self.moves += 1;
        if self.out.is_open() {
            let mut stack: Vec<StackEntry<'_>> = step.stack().rev().take(ENTRIES).collect();
            stack.reverse();
            match self.format {
                Format::Text => self.as_text(step, &stack),
                Format::Json => self.as_json(step, &stack),
            }
        }
    }

    pub fn end(self) {
        if self.format == Format::Json {
            write!(self.out, "]");
        }
    }

    fn number(&self, state: usize) -> usize {
        self.numbers.map_or(state, |numbers| numbers[StateId::new(state)])
    }

    fn as_text(&mut self, step: &Step<'_>, entries: &[StackEntry<'_>]) {
        let mut stack = if step.stack().len() > ENTRIES { "...".to_owned() } else { step.start_state().to_string() };
        for entry in entries {
            let counts: Vec<String> = entry.counts.iter().map(usize::to_string).collect();
            stack += &format!(" {} {}[{}]", entry.symbol, self.number(entry.state), counts.join(","));
        }
        let more = (step.lookahead_stack().len() > ENTRIES).then_some("...");
        let waiting = step.lookahead_stack().take(ENTRIES).chain(more).collect::<Vec<_>>().join(" ");
        let rest = &self.text[step.offset()..];
        let is_boundary = |&len: &usize| rest.get(len).is_none_or(|byte| byte & 0xC0 != 0x80);
        let len = (BYTES..BYTES + 4).find(is_boundary).unwrap_or(BYTES).min(rest.len());
        let input = quoted(&rest[..len]) + if len < rest.len() { "..." } else { "" };
        let action = match step.action() {
            Move::Shift { state, .. } => format!("shift {}", self.number(state)),
            Move::Goto { state, .. } => format!("goto {}", self.number(state)),
            Move::Reduce { symbol, rule: Some((number, right)), pops, .. } => {
                format!("reduce {number}, pop {pops}: {symbol} = {right}")
            }
            Move::Reduce { symbol, rule: None, pops, .. } => format!("reduce, pop {pops}: {symbol}"),
            Move::Accept => "accept".to_owned(),
            other => format!("{other:?}"),
        };
        writeln!(self.out, "{:>5}  {stack:<44} | {waiting:<12} | {input:<16} | {action}", self.moves);
    }

    fn as_json(&mut self, step: &Step<'_>, entries: &[StackEntry<'_>]) {
        let mut value = match step.action() {
            Move::Shift { state, .. } => json!({ "move": "shift", "state": self.number(state) }),
            Move::Goto { state, .. } => json!({ "move": "goto", "state": self.number(state) }),
            Move::Reduce { symbol, rule, pops, .. } => {
                json!({ "move": "reduce", "symbol": symbol, "rule": rule.map(|rule| rule.0), "pops": pops })
            }
            Move::Accept => json!({ "move": "accept" }),
            other => json!({ "move": format!("{other:?}") }),
        };
        let entry = |entry: &StackEntry<'_>| json!({ "symbol": entry.symbol, "state": self.number(entry.state), "counts": entry.counts });
        value["stack"] = entries.iter().map(entry).collect();
        value["height"] = step.stack().len().into();
        value["lookahead_stack"] = step.lookahead_stack().take(ENTRIES).collect::<Value>();
        value["lookahead"] = step.lookahead().into();
        value["offset"] = step.offset().into();
        write!(self.out, "{}{value}", if self.moves == 1 { "" } else { "," });
    }
}
