//! The methods by which the states of a parser that forks ask for the true reading.

use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn methods() -> TokenStream {
    let unpushed = quote!(__rcfg::Option<(u32, usize)>);
    let standing = quote!(__rcfg::Standing { state, frames: &self.frames, unpushed, end: self.values.end, at });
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
            __rcfg_scanning(self.values.input, &mut self.memo, |scanner| self.forks.recut(scanner, standing)).unwrap_or((__rcfg::UNDECIDED, at, at))
        }
    }
}
