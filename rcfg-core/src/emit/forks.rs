//! The methods by which the states of a parser that forks ask for the true reading.

use proc_macro2::TokenStream;
use quote::quote;

use super::machine::Gaps;

pub(super) fn methods(Gaps { indentation, resume_at, is_plain, .. }: &Gaps) -> TokenStream {
    let keep_clues =
        (!is_plain).then(|| quote!(self.gap = ::core::default::Default::default(); self.gap.outside = outside;));
    let unpushed = quote!(__rcfg::Option<(u32, usize)>);
    let standing = quote!(__rcfg::Standing { state, frames: &self.frames, unpushed, end: self.values.end, at: #resume_at, indentation: &#indentation });
    quote! {
        #[inline]
        fn peek_or_fork(&mut self, row: u32, end: usize, peek: fn(&mut Self, usize) -> (u32, usize), state: u32, unpushed: #unpushed, at: usize) -> u32 {
            if let __rcfg::Some(action) = self.forks.next_move() { return action; }
            let action = self.decide(row, end, peek);
            if action != __rcfg::UNDECIDED && __rcfg::PackedAction::decode(action).is_fork() { self.fork(state, unpushed, at) } else { action }
        }
        #[inline(never)]
        fn fork(&mut self, state: u32, unpushed: #unpushed, at: usize) -> u32 {
            if let __rcfg::Some(action) = self.forks.next_move() { return action; }
            let standing = #standing;
            __rcfg_scanning(self.values.input, &mut self.memo, |scanner| self.forks.decide(scanner, standing)).unwrap_or(__rcfg::UNDECIDED)
        }
        #[inline(never)]
        fn recut(&mut self, state: u32, unpushed: #unpushed, at: usize) -> (u32, usize, usize) {
            let standing = #standing;
            let found = __rcfg_scanning(self.values.input, &mut self.memo, |scanner| self.forks.recut(scanner, standing));
            let (step, outside) = found.unwrap_or(((__rcfg::UNDECIDED, at, at), 0));
            #keep_clues
            step
        }
    }
}
