//! Names the `#[scan]` function or `#[when]` closure that a text calls for. Only a compiled parser has those.

use super::{Error, Parser};
use crate::program::{NodeLabel, ShiftId};
use crate::runtime::{Input, Memo, NextMove, PackedAction, Scanner, Span, Tables, WHEN};
use crate::tokens::{Letter, Lexeme, ScanId};

/// A call of [`Input::scan`].
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub(super) function: u32,
    pub(super) span: Span,
}

impl Call {
    pub(super) fn is_closure(self) -> bool {
        self.function >= WHEN
    }

    pub(super) fn error(self, parser: &Parser, bytes: &[u8]) -> Error {
        let Some(clue) = self.function.checked_sub(WHEN) else { return scan_error(parser, bytes, None, self.span) };
        let when = parser.program.aspects.whens.values().find(|when| when.clue == clue);
        Error::NeedsClosure { rule: when.map(|when| when.name.clone()).unwrap_or_default(), span: self.span }
    }
}

pub(super) fn scan_error(parser: &Parser, bytes: &[u8], latest: Option<NextMove>, opener: Span) -> Error {
    Error::NeedsScan { token: scan_token(parser, bytes, latest, opener), span: opener }
}

/// The name of the `#[scan]` token at `opener`: the rule that the latest move shifts, or else that of its lexeme.
fn scan_token(parser: &Parser, bytes: &[u8], latest: Option<NextMove>, opener: Span) -> String {
    let Parser { program, names, .. } = parser;
    if let Some(NextMove { action: PackedAction::Shift(id), .. }) = latest.filter(|next| next.token == Some(opener)) {
        for link in &program.shifts[ShiftId(id)].links {
            if let Some(NodeLabel::TokenRule(name)) = link.token {
                return program.names[name].clone();
            }
        }
    }
    let input = Input { tables: &Tables::new(&parser.packed), bytes, scan: &|_, _| None };
    let (mut state, mut at) = (&program.lexicon.states[ScanId::START], opener.start);
    while at < opener.end {
        let (letter, len) = input.tables.letter_at(bytes, at);
        (state, at) = (&program.lexicon.states[state.next[Letter(letter)]], at + len);
    }
    let lexeme = Scanner { input, memo: &mut Memo::default() }.judge(state.verdict.encode(), at);
    lexeme.map(|lexeme| names.lexemes[Lexeme(lexeme)].clone()).unwrap_or_default()
}
