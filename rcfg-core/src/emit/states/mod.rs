//! The functions of the states.
//!
//! Every way into a state has a function `enter(at, from, start, shift, value)`: where to scan, the state
//! left, the start of the symbol, the number of the shift, and the symbol's value. States that do the same
//! share one `row` function, which is told the state's number.

mod bodies;
mod gotos;
mod later;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::bodies::{Arm, Body};
use super::flow::{Control, Entry, Flow};
use super::machine::{Emitter, Product};
use super::scans::Scans;
use super::stacks::{StackId, Stacks};
use super::{name, number};
use crate::automaton::{State, StateId};
use crate::flat::Symbol;
use crate::program::{ReductionId, ShiftId};
use crate::support::{IdSet, IdVec, Interner, Map, ids};
use crate::tokens::Lexeme;

ids! { BodyId }

/// Whether the frame and value that a lazy state was given have been pushed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pushed {
    No,
    Yes,
}

pub(super) struct States<'e, 'a> {
    emitter: &'e Emitter<'a>,
    /// For each shift, the first one that generated code cannot tell from it.
    alike: IdVec<ShiftId, ShiftId>,
    /// The shifts of the end of the input.
    accepting: IdSet<ShiftId>,
    bodies: Interner<BodyId, Body>,
    body_of: Map<StateId, BodyId>,
    /// The functions of the longer lookaheads.
    peeks: TokenStream,
}

fn entry_name(Entry { state, opens }: Entry) -> Ident {
    match opens {
        None => name("enter", state.0),
        Some(copy) => name("open", format_args!("{}_{copy}", state.0)),
    }
}

impl<'e, 'a> States<'e, 'a> {
    pub(super) fn new(emitter: &'e Emitter<'a>, scans: &mut Scans<'_>) -> Self {
        let mut first = Map::default();
        let alike = emitter.program.shifts.all().iter().map(|(id, shift)| {
            let trails =
                emitter.stacks.states[StateId(shift.target.0)].trails || matches!(emitter.product, Product::Tree(_));
            *first
                .entry((Entry::of(shift), shift.restack, shift.scan, shift.block_edge, trails.then_some(&shift.links)))
                .or_insert(id)
        });
        let ends = emitter.program.aspects.atoms_of(Lexeme::END);
        let after_end = |state: &State| {
            state.transitions.iter().filter(|it| it.symbols.intersects(&ends)).map(|it| it.target).collect::<Vec<_>>()
        };
        let last: IdSet<StateId> = emitter.automaton.states.values().flat_map(after_end).collect();
        let accepting = emitter
            .program
            .shifts
            .all()
            .iter()
            .filter(|(_, shift)| shift.block_edge.is_none() && last.contains(StateId(shift.target.0)));
        let mut states = Self {
            accepting: accepting.map(|(id, _)| id).collect(),
            emitter,
            alike: alike.collect(),
            bodies: Interner::default(),
            body_of: Map::default(),
            peeks: super::peeks::functions(emitter, scans),
        };
        for id in emitter.automaton.states.ids().filter(|&id| emitter.is_code(id)) {
            let body = states.body(id, scans);
            states.body_of.insert(id, states.bodies.intern(body));
        }
        states
    }

    /// The call that goes on in a state whose frame and value have been pushed.
    pub(super) fn resume(&self, state: StateId) -> TokenStream {
        let (row, this) = (name("row", self.body_of[&state].0), number(state.0));
        quote!(self.#row(at, #this))
    }

    pub(super) fn functions(&self) -> TokenStream {
        let Emitter { program, flow: Flow { arrivals, inline, outlined, .. }, .. } = self.emitter;
        let mut entries: Vec<Entry> = program.shifts.all().values().map(Entry::of).collect();
        entries.retain(|entry| self.emitter.is_code(entry.state));
        entries.sort_unstable();
        entries.dedup();
        let mut functions: TokenStream = entries.into_iter().map(|entry| self.entry(entry)).collect();
        let shared: IdSet<BodyId> = self
            .body_of
            .iter()
            .filter(|&(&state, _)| arrivals[state] != Control::Lazy)
            .map(|(_, &body)| body)
            .collect();
        let outlined: IdSet<BodyId> = outlined.iter().map(|state| self.body_of[&state]).collect();
        for body in shared.iter() {
            let inline = if outlined.contains(body) { &quote!(#[inline(never)]) } else { inline };
            let (row, code) = (name("row", body.0), self.dispatch(&self.bodies[body], None));
            functions.extend(quote!(#inline fn #row(&mut self, at: usize, this: u32) -> __rcfg::Step { #code }));
        }
        functions.extend([self.gotos(), self.peeks.clone()]);
        functions
    }

    fn value_parameter(&self, stack: Option<StackId>) -> Option<TokenStream> {
        let value = &self.emitter.stacks.carriage.types[stack.filter(|&stack| stack != StackId::TEXTS)?];
        Some(quote!(value: #value))
    }

    fn value_type(&self, nonterminal: Symbol) -> TokenStream {
        let Emitter { flat, terminals, types, .. } = self.emitter;
        let value = terminals.nonterminal(nonterminal).and_then(|own| flat.nonterminals[own].value.as_ref());
        value.map_or_else(|| quote!(()), |value| types.tokens(value))
    }

    fn entry(&self, entry: Entry) -> TokenStream {
        let (emitter, state) = (self.emitter, entry.state);
        let stack = emitter.stacks.states[state].stack;
        let text = (stack == Some(StackId::TEXTS)).then(|| quote!(let value = __rcfg::Span { start, end: at };));
        let holding = &emitter.stacks.states[state];
        let tell = match emitter.product {
            Product::Tree(_) => super::lossless::enter(holding.passes),
            Product::Values => {
                emitter.tells_skips(holding).then(|| quote!(self.values.skip_to(__rcfg::Span { start, end: at });))
            }
        };
        let this = number(state.0);
        let rest = if emitter.flow.arrivals[state] == Control::Lazy {
            let code = self.dispatch(&self.bodies[self.body_of[&state]], Some(entry));
            quote!(let this = #this; #code)
        } else {
            let push = self.push(entry);
            let next =
                if emitter.flow.arrivals[state] == Control::Looped { quote!((#this, at)) } else { self.resume(state) };
            quote!(#push #next)
        };
        let (function, value) = (entry_name(entry), self.value_parameter(stack));
        let again = emitter.flow.turning.get(&state).map(|&own| {
            let value = self.value_type(own);
            quote!(again: &mut __rcfg::Option<(u32, usize, #value)>,)
        });
        let inline = &self.emitter.flow.inline;
        quote!(#inline fn #function(&mut self, at: usize, from: u32, start: usize, shift: u32, #again #value) -> __rcfg::Step { #text #tell #rest })
    }

    /// Pushes the frame, the passage and the value that come with an entry, and checks the depth.
    fn push(&self, Entry { state, opens }: Entry) -> TokenStream {
        let holding = &self.emitter.stacks.states[state];
        let height = opens.map(|_| Stacks::height(&holding.tally, &quote!(self.values))).into_iter();
        let open = opens.map(number).map(|copy| quote!(self.open(from, start, height, #copy);));
        let trail = holding.trails.then(|| quote!(self.values.pass(shift, start);));
        let field = holding.stack.map(StackId::field).into_iter();
        let (passed, check) = (self.emitter.pass_nonterminal(state), self.emitter.depth_check(state));
        // The value goes first: while it is held across a call, it has to be built in memory and then copied.
        quote!(#(let height = #height;)* #(self.values.#field.push(value);)* #open #trail #passed #check)
    }

    /// Scans, and takes the arm. What came with the entry `held` has not been pushed yet.
    fn dispatch(&self, body: &Body, held: Option<Entry>) -> TokenStream {
        let is_early = |arm: &Arm| match *arm {
            Arm::Reduce(reduction) => {
                let reduction = &self.emitter.program.reductions[reduction];
                reduction.slot.is_some() && self.emitter.stacks.is_fixed(reduction.form)
            }
            _ => *arm == Arm::Fail,
        };
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for (index, arm) in body.arms.iter().enumerate() {
            match arm {
                Arm::Peek(_) | Arm::Fork(_) | Arm::Recut => {}
                _ if held.is_some() && is_early(arm) => early.push((number(index), self.take(*arm, held, Pushed::No))),
                _ => late.push((number(index), self.take(*arm, held, Pushed::Yes))),
            }
        }
        let mut code = match body.scan.map(|scan| name("scan", scan.0)) {
            Some(scan) => quote!(let (outcome, next, end) = self.#scan(at, self.values.end);),
            None => quote!(let next = at;),
        };
        code.extend(
            [
                super::aspects::sort(&body.sortings, &quote!(self.values.end)),
                self.recut(body, held),
                self.settle(body, held),
            ]
            .into_iter()
            .flatten(),
        );
        let late = (!late.is_empty()).then(|| {
            let (push, choice) = (held.map(|entry| self.push(entry)), choose(late, None));
            quote!({ #push #choice })
        });
        code.extend(choose(early, late));
        code
    }

    fn take(&self, arm: Arm, held: Option<Entry>, pushed: Pushed) -> TokenStream {
        match arm {
            Arm::Fail | Arm::Peek(_) | Arm::Fork(_) | Arm::Recut => quote!(__rcfg::FAILED),
            Arm::Accept => quote!(__rcfg::ACCEPTED),
            Arm::Ahead => quote!(self.ahead(this, next)),
            Arm::Reduce(reduction) => self.reduce(reduction, held, pushed),
            Arm::Shift(id) => {
                if let Some(edge) = self.emitter.program.shifts[id].block_edge {
                    let (edge, enter) = (name("", format_args!("{edge:?}")), self.enter(id, quote!(next, this, next)));
                    return quote!({ self.pass_block_edge(__rcfg::BlockEdge::#edge, next); #enter });
                }
                let scan = self.emitter.program.shifts[id].scan.map(|function| {
                    let function = number(function.0);
                    quote!(let __rcfg::Some(end) = self.finish(#function, next, end) else { return __rcfg::FAILED };)
                });
                let enter = self.enter(id, quote!(end, this, next));
                quote!({ #scan self.advance(end); #enter })
            }
        }
    }

    fn enter(&self, id: ShiftId, arguments: TokenStream) -> TokenStream {
        let shift = &self.emitter.program.shifts[id];
        if !self.emitter.is_code(StateId(shift.target.0)) {
            let id = number(id.0);
            return quote!(self.enter_by_tables(#arguments, #id));
        }
        let (pop, copy) = (number(shift.restack.pop), number(shift.restack.copy));
        let restack = (!shift.opens && (shift.restack.pop, shift.restack.copy) != (0, 0))
            .then(|| quote!(self.restack(#pop, #copy);));
        let value =
            self.value_parameter(self.emitter.stacks.states[StateId(shift.target.0)].stack).map(|_| quote!(value));
        let link = self.emitter.program.first_link(id).filter(|_| matches!(self.emitter.product, Product::Tree(_)));
        let (function, id) = (entry_name(Entry::of(shift)), number(link.unwrap_or(id.0)));
        let again = self.emitter.flow.turning.contains_key(&StateId(shift.target.0)).then(|| quote!(&mut again,));
        quote!(#restack self.#function(#arguments, #id, #again #value))
    }

    fn reduce(&self, id: ReductionId, held: Option<Entry>, pushed: Pushed) -> TokenStream {
        let (emitter, stacks) = (self.emitter, &self.emitter.stacks);
        let reduction = &emitter.program.reductions[id];
        let turns = held.and_then(|entry| emitter.flow.turning.get(&entry.state)) == Some(&reduction.symbol);
        let held = held.filter(|_| pushed == Pushed::No);
        let unpushed = usize::from(held.is_some_and(|entry| entry.opens.is_some()));
        let mut cut_trail = None;
        let origin = if reduction.slot.is_none() {
            let height = Stacks::height(&stacks.tallies[reduction.form], &quote!(self.values));
            quote!(let (from, start, marks) = (this, next, self.begin_empty(#height));)
        } else if reduction.frames > unpushed {
            cut_trail =
                stacks.trailing.contains(reduction.form).then(|| quote!(self.values.trail.truncate(marks.trail);));
            let frames = number(reduction.frames - unpushed);
            quote!(let __rcfg::Frame { state: from, start, marks, .. } = self.close(#frames);)
        } else {
            TokenStream::new()
        };
        let last = held.and_then(|entry| stacks.states[entry.state].stack).map(|_| quote!(value));
        let build = emitter.build_call(reduction.form, &quote!(self.values), reduction.slot, last);
        let check = emitter.can_fail(reduction.form).then(|| {
            let note = emitter.note_failure(&quote!(self.values), number(id.0));
            quote!(let __rcfg::Some(value) = value else { #note return __rcfg::FAILED };)
        });
        let grow = matches!(emitter.product, Product::Tree(idle) if !idle.contains(reduction.form)).then(|| {
            let (id, passed) = (number(id.0), held.and_then(|entry| emitter.pass_nonterminal(entry.state)));
            quote!(#passed self.values.tree.reduce(#id);)
        });
        let goto = name("goto", reduction.symbol.0);
        let onward = if turns {
            quote!(*again = __rcfg::Some((from, start, value)); (0, next))
        } else {
            quote!(self.#goto(next, from, start, value))
        };
        quote!({ #origin let value = #build; #check #grow #cut_trail #onward })
    }
}

/// A `match` on the outcome. Without `otherwise`, the first arm takes whatever is left.
fn choose(mut arms: Vec<(proc_macro2::Literal, TokenStream)>, otherwise: Option<TokenStream>) -> TokenStream {
    let otherwise = otherwise.or_else(|| (!arms.is_empty()).then(|| arms.remove(0).1));
    if arms.is_empty() {
        return quote!(#otherwise);
    }
    let (outcomes, codes): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    quote!(match outcome { #(#outcomes => #codes,)* _ => #otherwise })
}
