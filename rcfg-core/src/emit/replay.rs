//! Lets the interpreter drive the value stacks, for noncanonical lookahead, recovery and cold states.

use proc_macro2::TokenStream;
use quote::quote;

use super::machine::{Emitter, Product};
use super::number;
use super::stacks::{StackId, Stacks};
use crate::automaton::StateId;
use crate::flat::FormId;
use crate::support::{Interner, ids};

ids! { ArmId }

pub(super) struct Replay {
    /// Those of `Builder`.
    pub(super) methods: TokenStream,
    /// The arm that each shift takes in them, and each reduction. Most share theirs with many others.
    pub(super) holdings: Vec<u32>,
    pub(super) builds: Vec<u32>,
}

impl Emitter<'_> {
    pub(super) fn replay(&self) -> Replay {
        if let Product::Tree(_) = self.product {
            return Replay { methods: super::lossless::replay(), holdings: Vec::new(), builds: Vec::new() };
        }
        let (mut shifts, mut reductions) = (Interner::<ArmId, _>::default(), Interner::<ArmId, _>::default());
        let holdings = self.program.shifts.all().values().map(|shift| {
            let holding = &self.stacks.states[StateId(shift.target.0)];
            let stack = holding.stack.filter(|&stack| stack == StackId::TEXTS || holding.tally.contains(stack));
            shifts.intern((&holding.tally, stack, holding.trails, self.tells_skips(holding))).0
        });
        let holdings = holdings.collect();
        let builds = self.program.reductions.all().values().map(|reduction| {
            // Only a traced form goes by its slot.
            let slot = reduction.slot.map(|slot| if self.stacks.recipes[reduction.form].is_none() { slot } else { 0 });
            reductions.intern((self.builders[reduction.form], slot)).0
        });
        let builds = builds.collect();
        let shifts = shifts.all().iter().map(|(id, &(tally, stack, trails, tells_skips))| {
            // A nonterminal's value is on its stack already, and the mark must lie under it.
            let pushed = number(u32::from(stack.is_some_and(|stack| stack != StackId::TEXTS)));
            let (id, height, texts) = (number(id.0), Stacks::height(tally, &quote!(self)), StackId::TEXTS.field());
            let text = (stack == Some(StackId::TEXTS)).then(|| quote!(self.#texts.push(span);));
            let trail = trails.then(|| quote!(self.pass(shift, span.start);));
            let skips = tells_skips.then(|| quote!(self.skip_to(span);));
            quote!(#id => { marks.values = #height - #pushed; #text #trail #skips })
        });
        let reductions = reductions.all().iter().map(|(id, &(form, slot))| self.replayed(id, form, slot));
        let methods = quote! {
            fn shift(&mut self, shift: u32, span: __rcfg::Span) -> __rcfg::Marks {
                let mut marks = __rcfg::Marks { values: 0, trail: self.trail.len(), before: 0 };
                self.end = span.end;
                match __RCFG_TABLES.get(__rcfg::Column::Holdings, shift as usize) { #(#shifts)* _ => {} }
                marks
            }

            fn reduce(&mut self, reduction: u32, origin: __rcfg::Option<__rcfg::Marks>, span: __rcfg::Span) -> __rcfg::Result<(), __rcfg::Abort> {
                let mut marks = origin.unwrap_or(__rcfg::Marks { values: 0, trail: self.trail.len(), before: span.end });
                let start = span.start;
                self.end = span.end;
                match __RCFG_TABLES.get(__rcfg::Column::Builds, reduction as usize) { #(#reductions)* _ => {} }
                self.trail.truncate(marks.trail);
                __rcfg::Ok(())
            }
        };
        Replay { methods, holdings, builds }
    }

    fn replayed(&self, id: ArmId, form: FormId, slot: Option<usize>) -> TokenStream {
        let height = Stacks::height(&self.stacks.tallies[form], &quote!(self));
        let empty = slot.is_none().then(|| quote!(marks.values = #height;));
        let note = self.note_failure(&quote!(self), quote!(reduction));
        let (id, build) = (number(id.0), self.build_call(form, &quote!(self), slot, None));
        let check = self
            .can_fail(form)
            .then(|| quote!(let __rcfg::Some(value) = value else { #note return __rcfg::Err(__rcfg::Abort) };));
        let field = self.stacks.carriage.of_type(self.flat.forms[form].value.as_ref()).map(StackId::field).into_iter();
        // A closure gives each arm a stack frame of its own, where unoptimised code would add them all up.
        quote!(#id => (|| { #empty let value = #build; #check #(self.#field.push(value);)* __rcfg::Ok::<(), __rcfg::Abort>(()) })()?,)
    }
}
