//! A function for each nonterminal, which enters the state that follows it.

use proc_macro2::TokenStream;
use quote::quote;

use super::States;
use super::bodies::Arm;
use crate::automaton::StateId;
use crate::emit::machine::Emitter;
use crate::emit::stacks::StackId;
use crate::emit::{any_of, grouped, name, number};
use crate::flat::{NonterminalId, Symbol};
use crate::program::{Action, ShiftId};
use crate::support::{IdSet, IdVec};

impl States<'_, '_> {
    pub(super) fn gotos(&self) -> TokenStream {
        let Emitter { program, terminals, flat, automaton, flow, .. } = self.emitter;
        let mut sources: IdVec<NonterminalId, Vec<(u32, ShiftId)>> = flat.nonterminals.map(|_| Vec::new());
        for (state, row) in program.rows.iter().take(automaton.states.len()) {
            for &(symbol, action) in row.actions.iter().rev() {
                let Some(nonterminal) = terminals.nonterminal(symbol) else { break };
                sources[nonterminal].extend(if let Action::Shift(shift) = action {
                    Some((state.0, self.alike[shift]))
                } else {
                    None
                });
            }
        }
        let arms = self.bodies.all().values().flat_map(|body| &body.arms);
        let reductions = arms.filter_map(|arm| if let Arm::Reduce(id) = *arm { Some(id) } else { None });
        let reduced: IdSet<Symbol> = reductions.map(|id| program.reductions[id].symbol).collect();
        let goto = |(nonterminal, sources): (NonterminalId, &Vec<(u32, ShiftId)>)| {
            let mut targets = grouped(sources.iter().copied());
            let is_cold = |target: &mut (ShiftId, _)| !self.emitter.is_code(StateId(program.shifts[target.0].target.0));
            let has_cold_targets = targets.extract_if(.., is_cold).count() > 0;
            targets.sort_by_key(|target| target.1.len());
            let mut arms: Vec<_> = targets
                .into_iter()
                .map(|(shift, states)| (any_of(states), self.enter(shift, quote!(at, from, start))))
                .collect();
            let symbol = terminals.symbol(nonterminal);
            let otherwise = if has_cold_targets {
                let stack = self.emitter.stacks.carriage.of_type(flat.nonterminals[nonterminal].value.as_ref());
                let (field, symbol) = (stack.map(StackId::field).into_iter(), number(symbol.0));
                quote!(#(self.values.#field.push(value);)* self.goto_by_tables(at, from, start, #symbol))
            } else {
                // With noncanonical states a goto can be missing, on a text that is invalid.
                arms.pop_if(|_| automaton.pending.is_empty()).map_or_else(|| quote!(__rcfg::FAILED), |arm| arm.1)
            };
            let (states, codes): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
            let (function, value, inline) = (name("goto", symbol.0), self.value_type(symbol), &flow.inline);
            let mut body = quote!(match from { #(#states => { #codes })* _ => { #otherwise } });
            if flow.turning.values().any(|&own| own == symbol) {
                body = quote! {
                    loop {
                        let mut again = __rcfg::None;
                        let step = #body;
                        let __rcfg::Some(reduced) = again else { return step };
                        ((from, start, value), at) = (reduced, step.1);
                    }
                };
            }
            quote! {
                #inline
                fn #function(&mut self, mut at: usize, mut from: u32, mut start: usize, mut value: #value) -> __rcfg::Step { #body }
            }
        };
        sources.iter().filter(|&(nonterminal, _)| reduced.contains(terminals.symbol(nonterminal))).map(goto).collect()
    }
}
