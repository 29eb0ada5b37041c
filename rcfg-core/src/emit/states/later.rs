//! The code that lets later text choose a state's token or its move, before the state takes an arm.

use proc_macro2::TokenStream;
use quote::quote;

use super::States;
use super::bodies::{Arm, Body};
use crate::emit::flow::Entry;
use crate::emit::{name, number};
use crate::program::Action;

/// The frame that a lazy state was given and has not pushed, which a fork must know of.
fn unpushed(held: Option<Entry>) -> TokenStream {
    if held.is_some_and(|entry| entry.opens.is_some()) {
        quote!(__rcfg::Some((from, start)))
    } else {
        quote!(__rcfg::None)
    }
}

impl States<'_, '_> {
    /// Replaces a doubtful lexeme by the true token.
    pub(super) fn recut(&self, body: &Body, held: Option<Entry>) -> Option<TokenStream> {
        let (doubtful, unpushed) = (number(body.arms.iter().position(|&arm| arm == Arm::Recut)?), unpushed(held));
        let outcome = self.outcome_of(body, &body.recut, quote!(action));
        Some(quote! {
            let (outcome, next, end) = if outcome == #doubtful {
                let (action, next, end) = self.recut(this, #unpushed, next);
                (#outcome, next, end)
            } else {
                (outcome, next, end)
            };
        })
    }

    /// Replaces the outcome of a peek or a fork by that of the move that it comes to.
    pub(super) fn settle(&self, body: &Body, held: Option<Entry>) -> Option<TokenStream> {
        let unpushed = unpushed(held);
        let settled = body.arms.iter().enumerate().filter_map(|(index, &arm)| {
            let action = match arm {
                Arm::Peek(row) => {
                    let (function, row) = (name("peek", row.0), number(row.0));
                    match self.emitter.program.forking {
                        Some(_) => quote!(self.peek_or_fork(#row, end, Self::#function, this, #unpushed, next)),
                        None => quote!(self.decide(#row, end, Self::#function)),
                    }
                }
                Arm::Fork(_) => quote!(self.fork(this, #unpushed, next)),
                _ => return None,
            };
            let (index, outcome) = (number(index), self.outcome_of(body, &self.choices(arm), action));
            Some(quote!(#index => #outcome,))
        });
        let settled: Vec<_> = settled.collect();
        (!settled.is_empty()).then(|| quote!(let outcome = match outcome { #(#settled)* other => other };))
    }

    /// The outcome for an encoded `action`. The parse fails if that is none of `allowed`.
    fn outcome_of(&self, body: &Body, allowed: &[Action], action: TokenStream) -> TokenStream {
        let arms = allowed.iter().filter_map(|&action| {
            let outcome = number(body.arms.iter().position(|&arm| arm == self.arm(action))?);
            let code = number(action.encode());
            Some(quote!(#code => #outcome,))
        });
        quote!(match #action { #(#arms)* _ => return __rcfg::FAILED })
    }
}
