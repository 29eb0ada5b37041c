//! The parser's frame, with only the fields that its grammar needs, and the methods that push and pop it.

use proc_macro2::TokenStream;
use quote::quote;

use super::machine::Emitter;
use super::number;
use crate::automaton::StateId;
use crate::program::RowId;

impl Emitter<'_> {
    fn has_copies(&self) -> bool {
        self.program.shifts.all().values().any(|shift| shift.restack.copy != 0)
    }

    pub(super) fn frame_type(&self) -> TokenStream {
        // The interpreter keeps notes of its own in the marks.
        let is_shared = !self.automaton.pending.is_empty();
        let counts = self.stacks.tallies.values().any(|tally| !tally.is_empty());
        let optional = [
            (self.has_copies(), quote!(floor), quote!(frame.floor)),
            (is_shared || counts, quote!(values), quote!(frame.marks.values)),
            (is_shared || !self.stacks.trailing.is_empty(), quote!(trail), quote!(frame.marks.trail)),
            (is_shared || self.stacks.needs_before, quote!(before), quote!(frame.marks.before)),
        ];
        let (fields, sources): (Vec<_>, Vec<_>) =
            optional.into_iter().filter(|field| field.0).map(|(_, field, source)| (field, source)).unzip();
        quote! {
            #[derive(__rcfg::Clone, __rcfg::Copy)]
            struct __RcfgFrame { state: u32, depth: u32, start: usize, #(#fields: usize,)* }

            impl __rcfg::Packed for __RcfgFrame {
                #[inline(always)]
                fn pack(frame: __rcfg::Frame) -> Self {
                    Self { state: frame.state, depth: frame.depth, start: frame.start, #(#fields: #sources,)* }
                }
                #[inline(always)]
                fn unpack(self, floor: usize) -> __rcfg::Frame {
                    let (values, trail, before) = (0, 0, 0);
                    let Self { state, depth, start, #(#fields,)* } = self;
                    __rcfg::Frame { state, depth, floor, start, marks: __rcfg::Marks { values, trail, before } }
                }
            }
        }
    }

    /// Ends the parse if the text nests too deep. It comes once the frames of a state are pushed.
    pub(super) fn depth_check(&self, state: StateId) -> Option<TokenStream> {
        let (row, limit) = (&self.program.rows[RowId(state.0)], number(self.program.max_depth));
        (row.nests || row.measures).then(|| {
            let is_too_deep = match (row.nests, self.program.measures()) {
                (true, true) => quote!((self.depth() >= #limit || self.measures_too_deep())),
                (true, false) => quote!(self.depth() >= #limit),
                (false, _) => quote!(self.measures_too_deep()),
            };
            quote!(if self.frames.len() >= #limit && #is_too_deep { return __rcfg::FAILED; })
        })
    }

    pub(super) fn frame_methods(&self) -> TokenStream {
        let trail = if self.stacks.trailing.is_empty() { quote!(0) } else { quote!(self.values.trail.len()) };
        let needs_before = self.stacks.needs_before;
        let measure = self.program.measures().then(|| {
            quote! {
                #[cold]
                fn measures_too_deep(&mut self) -> bool {
                    __rcfg_scanning(self.values.input, &mut self.memo, |scanner| __rcfg::measures_too_deep(scanner.input, &self.frames, &mut self.is_measured))
                }
            }
        });
        quote! {
            #measure
            #[cold]
            fn depth(&mut self) -> u32 {
                __rcfg::depth(&mut self.frames, &__RCFG_TABLES)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn open(&mut self, state: u32, start: usize, values: usize, copy: u32) {
                let marks = __rcfg::Marks { values, trail: #trail, before: if #needs_before { self.before } else { 0 } };
                let frame = __rcfg::Frame { state, depth: __rcfg::Frame::UNCOUNTED, floor: self.frames.len(), start, marks };
                if copy != 0 { __rcfg::copy_origins(&mut self.frames, copy); }
                self.frames.push(__rcfg::Packed::pack(frame));
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn close(&mut self, frames: usize) -> __rcfg::Frame {
                let frame = __rcfg::Packed::unpack(*self.frames.below(frames), self.frames.len() - frames);
                self.frames.truncate(frame.floor);
                if #needs_before { self.before = frame.marks.before; }
                frame
            }
            #[inline]
            fn restack(&mut self, pop: usize, copy: u32) {
                self.frames.truncate(self.frames.len() - pop);
                if copy != 0 { __rcfg::copy_origins(&mut self.frames, copy); }
            }
            #[inline]
            fn begin_empty(&mut self, values: usize) -> __rcfg::Marks {
                if #needs_before { self.before = self.values.end; }
                __rcfg::Marks { values, trail: #trail, before: self.values.end }
            }
        }
    }
}
