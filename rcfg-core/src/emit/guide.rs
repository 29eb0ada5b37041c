//! Writes down what recovery must know of a grammar.

use proc_macro2::TokenStream;
use quote::quote;

use super::number;
use crate::runtime::RecoveryGuide;

/// The guide as a static.
pub(super) fn item(guide: &RecoveryGuide<'_>) -> TokenStream {
    let array = |numbers: &[u32]| {
        let numbers = numbers.iter().map(|&one| number(one));
        quote!([#(#numbers),*])
    };
    let skipped = proc_macro2::Literal::byte_string(guide.skipped);
    let (scanned, compounds) =
        (guide.scanned.iter().map(|one| array(one)), guide.compounds.iter().map(|one| array(one)));
    let guarded = guide.guarded.iter().map(|one| array(one));
    let defaults =
        guide.defaults.iter().map(|one| one.map(number).map_or(quote!(__rcfg::None), |id| quote!(__rcfg::Some(#id))));
    quote! {
        static __RCFG_GUIDE: __rcfg::RecoveryGuide<'static> = __rcfg::RecoveryGuide {
            skipped: #skipped,
            scanned: &[#(#scanned),*],
            compounds: &[#(#compounds),*],
            defaults: &[#(#defaults),*],
            guarded: &[#(#guarded),*],
        };
    }
}
