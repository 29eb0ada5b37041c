//! Lets the interpreter drive the value stacks, for noncanonical lookahead and for recovery.

use proc_macro2::TokenStream;
use quote::quote;

use super::machine::Emitter;
use super::stacks::{StackId, Stacks};
use super::{any_of, grouped, number};
use crate::automaton::StateId;
use crate::program::{Reduction, ReductionId};

impl Emitter<'_> {
    /// The methods of `Builder`.
    pub(super) fn replay(&self) -> TokenStream {
        let holdings = self.program.shifts.all().iter().map(|(id, shift)| {
            let holding = &self.stacks.states[StateId(shift.target.0)];
            (
                id.0,
                (
                    &holding.tally,
                    holding.stack.filter(|&stack| stack == StackId::TEXTS || holding.tally.contains(stack)),
                    holding.trails,
                ),
            )
        });
        let shifts = grouped(holdings).into_iter().map(|((tally, stack, trails), ids)| {
            // A nonterminal's value is on its stack already, and the mark must lie under it.
            let pushed = number(u32::from(stack.is_some_and(|stack| stack != StackId::TEXTS)));
            let (ids, height, texts) = (any_of(ids), Stacks::height(tally, &quote!(self)), StackId::TEXTS.field());
            let text = (stack == Some(StackId::TEXTS)).then(|| quote!(self.#texts.push(span);));
            let trail = trails.then(|| quote!(self.pass(shift, span.start);));
            quote!(#ids => { marks.values = #height - #pushed; #text #trail })
        });
        let reductions = self.program.reductions.all().iter().map(|(id, reduction)| self.replayed(id, reduction));
        quote! {
            fn shift(&mut self, shift: u32, span: __rcfg::Span) -> __rcfg::Marks {
                let mut marks = __rcfg::Marks { values: 0, trail: self.trail.len(), before: 0 };
                self.end = span.end;
                match shift { #(#shifts)* _ => {} }
                marks
            }

            fn reduce(&mut self, reduction: u32, origin: __rcfg::Option<__rcfg::Marks>, span: __rcfg::Span) -> __rcfg::Result<(), __rcfg::Abort> {
                let mut marks = origin.unwrap_or(__rcfg::Marks { values: 0, trail: self.trail.len(), before: span.end });
                let start = span.start;
                self.end = span.end;
                match reduction { #(#reductions)* _ => {} }
                self.trail.truncate(marks.trail);
                __rcfg::Ok(())
            }
        }
    }

    fn replayed(&self, id: ReductionId, &Reduction { form, slot, .. }: &Reduction) -> TokenStream {
        let height = Stacks::height(&self.stacks.tallies[form], &quote!(self));
        let empty = slot.is_none().then(|| quote!(marks.values = #height;));
        let note = self.note_failure(&quote!(self), id);
        let (id, build) = (number(id.0), self.build_call(form, &quote!(self), slot, None));
        let check = self
            .can_fail(form)
            .then(|| quote!(let __rcfg::Some(value) = value else { #note return __rcfg::Err(__rcfg::Abort) };));
        let field = self.stacks.carriage.of_type(self.flat.forms[form].value.as_ref()).map(StackId::field).into_iter();
        // A closure gives each arm a stack frame of its own, where unoptimised code would add them all up.
        quote!(#id => (|| { #empty let value = #build; #check #(self.#field.push(value);)* __rcfg::Ok::<(), __rcfg::Abort>(()) })()?,)
    }
}
