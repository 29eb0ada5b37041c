//! The functions that decide by a second or later token. Each takes the end of the token before, and returns the
//! encoded action and how far it has read.

use proc_macro2::TokenStream;
use quote::quote;

use super::machine::Emitter;
use super::scans::{Outcome, Outcomes, Scans};
use super::{name, number};
use crate::program::{Action, Row, RowId};
use crate::support::Interner;
use crate::tokens::Lexeme;

pub(super) fn functions(emitter: &Emitter<'_>, scans: &mut Scans<'_>) -> TokenStream {
    emitter.program.rows.iter().skip(emitter.automaton.states.len()).map(|(id, row)| function(id, row, scans)).collect()
}

fn function(id: RowId, row: &Row, scans: &mut Scans<'_>) -> TokenStream {
    let mut actions: Interner<Outcome, Option<Action>> = Interner::starting_with(None);
    let mut special = [Vec::new(), Vec::new()];
    for &(atom, action) in
        row.actions.iter().filter(|entry| ![Lexeme::RECOVER, Lexeme::STOP].contains(&entry.0.lexeme()))
    {
        special[usize::from(atom.is_spaced())].push((atom.lexeme(), actions.intern(Some(action))));
    }
    special.iter_mut().for_each(|special| special.sort_unstable());
    // `decide` keeps a long peek from being made again.
    let scan =
        name("scan", scans.scan(Outcomes { phases: row.phases, special, settled: actions.all().ids().collect() }).0);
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
            let (outcome, _, end) = self.#scan(at, at);
            match outcome { #(#arms)* _ => (__rcfg::UNDECIDED, end) }
        }
    }
}
