//! The loop that runs the cold states of a large parser from its tables. See `runtime::cold_states`.

use proc_macro2::TokenStream;
use quote::quote;

use super::flow::Control;
use super::machine::{Emitter, Gaps};
use super::scans::Scans;
use super::{name, number};
use crate::automaton::StateId;
use crate::program::RowId;
use crate::runtime::cold;
use crate::support::IdSet;
use crate::tokens::Lexeme;

impl Emitter<'_> {
    /// The parser's methods for its cold states, and the flags of all states.
    pub(super) fn cold_states(&self, scans: &mut Scans<'_>) -> (TokenStream, Vec<u32>) {
        if self.flow.arrivals.values().all(|&arrival| arrival != Control::Tabled) {
            return Default::default();
        }
        let flags = Vec::from_iter(self.automaton.states.ids().map(|id| self.flags(id)));
        let sharing = self.program.rows.values().zip(&flags).filter(|(_, flags)| *flags & cold::SHARES_SCANNER != 0);
        let sets: IdSet<_> = sharing.map(|(row, _)| row.phases[0]).collect();
        let mut lexemes = sets.iter().fold(IdSet::default(), |all, set| all.union(&self.program.sets[set]));
        lexemes.remove_all(&[Lexeme::RECOVER, Lexeme::STOP].into_iter().collect());
        let shared = (!lexemes.is_empty()).then(|| {
            let scan = name("scan", scans.for_all(&lexemes).0);
            quote! {
                if action.is_none() && next.atom.is_none() && flags & __rcfg::cold::SHARES_SCANNER != 0 {
                    next = __rcfg::Upcoming::shared(self.#scan(next.span.start, self.values.end), self.values.end);
                    action = next.action(tables, state);
                }
            }
        });
        let (run, enter) = (self.run_by_tables(shared), self.enter_by_tables());
        (quote!(#run #enter), flags)
    }

    /// The loop also runs a lazy state, unless code comes to it first.
    fn flags(&self, id: StateId) -> u32 {
        if matches!(self.flow.arrivals[id], Control::Called | Control::Looped) {
            return cold::COMPILED;
        }
        let (program, state, row) = (self.program, &self.automaton.states[id], &self.program.rows[RowId(id.0)]);
        let default = row.default_reduction(state, self.terminals);
        let shifts = state.transitions.iter().any(|transition| transition.symbols.intersects(&self.terminals.atoms));
        let reductions = state.reductions.iter().filter(|it| it.lookahead.intersects(&self.terminals.atoms)).count();
        // An empty production begins at the next token, so layout must be skipped before it.
        let is_sure = default.is_some_and(|id| program.reductions[id].slot.is_some());
        let scans = !is_sure || shifts || reductions > 1 || !state.guarded.is_empty();
        let skips_as_others_do = || {
            let [bare, spaced] = self.terminals.lexemes(&state.valid().union(&state.guarded));
            self.terminals.layout.is_empty() || bare == spaced && !bare.intersects(&self.terminals.layout)
        };
        let flags = [
            (scans, cold::SCANS),
            (scans && self.gaps.is_plain && skips_as_others_do(), cold::SHARES_SCANNER),
            (!state.guarded.is_empty(), cold::GUARDS),
        ];
        let flags: u32 = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum();
        flags + default.map_or(0, |id| id.0 + 1) * cold::DEFAULT
    }

    fn run_by_tables(&self, shared_scan: Option<TokenStream>) -> TokenStream {
        let Gaps { is_plain, indentation, resume_at, .. } = &self.gaps;
        let keep_clues = (!is_plain).then(|| quote!(self.gap.outside |= next.outside;));
        quote! {
            #[inline(never)]
            fn run_by_tables(&mut self, mut state: u32, at: usize) -> __rcfg::Step {
                let (tables, mut next) = (&__RCFG_TABLES, __rcfg::Upcoming::unread(at));
                loop {
                    let flags = tables.cold_flags(state);
                    if flags & __rcfg::cold::COMPILED != 0 { return (state, next.span.start); }
                    let mut action = __rcfg::None;
                    if flags & __rcfg::cold::SCANS != 0 {
                        action = next.action(tables, state);
                        #shared_scan
                        if action.is_none() {
                            let (end, at) = (self.values.end, next.span.start);
                            let from = (end, #resume_at);
                            next = __rcfg_scanning(self.values.input, &mut self.memo, |scanner| __rcfg::Upcoming::own(scanner, state, from, &#indentation));
                            #keep_clues
                            action = next.action(tables, state);
                        }
                    }
                    let (shift, from, start) = match action.or(__rcfg::Tables::default_action(flags, next)) {
                        __rcfg::Some(__rcfg::PackedAction::Shift(shift)) => {
                            if next.is_end(tables) { return __rcfg::ACCEPTED; }
                            let __rcfg::Span { start, end } = next.span;
                            let end = tables.shift(shift).scan.map_or(__rcfg::Some(end), |function| self.finish(function, start, end));
                            let __rcfg::Some(end) = end else { return __rcfg::FAILED };
                            self.advance(end);
                            next = __rcfg::Upcoming::unread(end);
                            (shift, state, start)
                        }
                        __rcfg::Some(__rcfg::PackedAction::Reduce(id)) => {
                            let reduction = tables.reduction(id);
                            let (from, start, marks) = if reduction.frames == 0 {
                                self.begin_empty(0);
                                (state, next.span.start, __rcfg::None)
                            } else {
                                let frame = self.close(reduction.frames);
                                (frame.state, frame.start, __rcfg::Some(frame.marks))
                            };
                            let span = __rcfg::Span { start, end: self.values.end };
                            if __rcfg::Builder::reduce(&mut self.values, id, marks, span).is_err() { return __rcfg::FAILED; }
                            let __rcfg::Some(shift) = tables.goto(from, reduction.symbol) else { return __rcfg::FAILED };
                            (shift, from, start)
                        }
                        _ => return __rcfg::FAILED,
                    };
                    state = self.enter_by_tables(0, from, start, shift).0;
                    if state == __rcfg::FAILED.0 { return __rcfg::FAILED; }
                }
            }
        }
    }

    /// What the entry functions do for the states that are code. A nonterminal's value is on its stack already.
    fn enter_by_tables(&self) -> TokenStream {
        let limit = number(self.program.max_depth);
        let measures = self.program.measures().then(|| {
            quote!(|| __RCFG_TABLES.is(state, __rcfg::flag::NESTS | __rcfg::flag::MEASURES) && self.measures_too_deep())
        });
        quote! {
            fn enter_by_tables(&mut self, at: usize, from: u32, start: usize, shift: u32) -> __rcfg::Step {
                let (packed, span) = (__RCFG_TABLES.shift(shift), __rcfg::Span { start, end: self.values.end });
                let (state, marks) = (packed.target, __rcfg::Builder::shift(&mut self.values, shift, span));
                let floor = self.frames.len();
                self.restack(packed.restack.pop as usize, packed.restack.copy);
                if packed.flags & __rcfg::flag::OPENS != 0 {
                    let marks = __rcfg::Marks { values: marks.values, trail: marks.trail, before: self.before };
                    self.frames.push(__rcfg::Packed::pack(__rcfg::Frame { state: from, depth: __rcfg::Frame::UNCOUNTED, floor, start, marks }));
                }
                if self.frames.len() >= #limit && (__RCFG_TABLES.is(state, __rcfg::flag::NESTS) && self.depth() >= #limit #measures) {
                    return __rcfg::FAILED;
                }
                (state, at)
            }

            #[inline(never)]
            fn goto_by_tables(&mut self, at: usize, from: u32, start: usize, nonterminal: u32) -> __rcfg::Step {
                __RCFG_TABLES.goto(from, nonterminal).map_or(__rcfg::FAILED, |shift| self.enter_by_tables(at, from, start, shift))
            }
        }
    }
}
