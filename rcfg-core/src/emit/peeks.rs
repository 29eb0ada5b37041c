//! The functions that decide by a second or later token. Each takes the end of the token before, and returns the
//! encoded action and how far it has read.

use proc_macro2::TokenStream;
use quote::quote;

use super::aspects::{self, Special};
use super::machine::Emitter;
use super::scans::{Outcome, Scans};
use super::{name, number};
use crate::program::{Action, Program, Row, RowId};
use crate::support::Interner;
use crate::tokens::Lexeme;

pub(super) fn functions(emitter: &Emitter<'_>, scans: &mut Scans<'_>) -> TokenStream {
    let peeks = emitter.program.rows.iter().skip(emitter.automaton.states.len());
    peeks.map(|(id, row)| function(emitter.program, id, row, scans)).collect()
}

fn function(program: &Program, id: RowId, row: &Row, scans: &mut Scans<'_>) -> TokenStream {
    let mut actions: Interner<Outcome, Option<Action>> = Interner::starting_with(None);
    let real =
        row.actions.iter().filter(|entry| ![Lexeme::RECOVER, Lexeme::STOP].contains(&program.aspects.lexeme(entry.0)));
    let atoms = real.map(|&(atom, action)| (atom, actions.intern(Some(action)))).collect();
    // `decide` keeps a long peek from being made again.
    let special = Special { atoms, doubtful: None, settled: actions.all().ids().collect() };
    let (outcomes, sortings) = aspects::outcomes(program, row, special);
    let (scan, sort) = (name("scan", scans.scan(outcomes).0), aspects::sort(&sortings, &quote!(at)));
    let new_gap = (!program.aspects.is_plain()).then(|| quote!(self.gap = ::core::default::Default::default();));
    let arms = actions.all().iter().filter_map(|(outcome, &action)| {
        let (outcome, code) = (number(outcome.0), number(action?.encode()));
        let Some(Action::Peek(next)) = action else { return Some(quote!(#outcome => (#code, end),)) };
        let next = name("peek", next.0);
        Some(quote!(#outcome => self.#next(end),))
    });
    let function = name("peek", id.0);
    quote! {
        #[inline]
        fn #function(&mut self, at: usize) -> (u32, usize) {
            #new_gap
            let (outcome, next, end) = self.#scan(at, at);
            #sort
            match outcome { #(#arms)* _ => (__rcfg::UNDECIDED, end) }
        }
    }
}
