//! The second parser of a grammar with `#[tree]`. It has the same states, but no values and no actions, and gives its
//! moves to a `LosslessBuilder`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::machine::{Emitter, Product};
use super::types::Types;
use crate::automaton::StateId;
use crate::compile::Compiled;
use crate::flat::{Flat, FormId, LeafId, Passed, Provenance, Shape};
use crate::grammar::{Facts, Grammar, Service};
use crate::program::Kinds;
use crate::runtime::{Passes, Shaping};
use crate::strategy::ProvedParser;
use crate::support::IdSet;
use crate::syntax::Header;

pub(super) fn kinds_name(header: &Header) -> Ident {
    format_ident!("{}Kind", header.name.unraw(), span = header.name.span())
}

/// The enum of the kinds.
pub(super) fn kinds(
    Compiled { grammar, .. }: &Compiled,
    header: &Header,
    runtime: &TokenStream,
) -> Option<TokenStream> {
    let Kinds { names, .. } = grammar.serves(Service::Tree).then(|| Kinds::of(grammar, &Facts::of(grammar)))?;
    let builtin =
        ["A literal, a class or a regular part.", "Layout that is no rule.", "Text that has no place in the tree."];
    let docs = builtin
        .map(str::to_owned)
        .into_iter()
        .chain(names[builtin.len()..].iter().map(|it| format!("The rule `{it}`.")));
    let variants = Vec::from_iter(names.iter().map(|name| Ident::new_raw(name, Span::call_site())));
    let (conditions, visibility, name) = (header.conditions(), &header.visibility, kinds_name(header));
    let summary = format!("What a node of a tree of `{}` is.", header.name.unraw());
    Some(quote! {
        #[doc = #summary]
        #conditions
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
        #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
        #[allow(dead_code, non_camel_case_types, clippy::all, clippy::pedantic)]
        #visibility enum #name { #(#[doc = #docs] #variants,)* }

        #conditions
        impl #runtime::Kind for #name {
            const ALL: &'static [Self] = &[#(Self::#variants),*];

            fn number(self) -> ::core::primitive::u16 {
                self as ::core::primitive::u16
            }
        }
    })
}

fn without_values(flat: &Flat) -> Flat {
    let mut flat = flat.clone();
    flat.nonterminals.values_mut().for_each(|nonterminal| nonterminal.value = None);
    flat.leaves.values_mut().for_each(|leaf| leaf.value = None);
    for form in flat.forms.values_mut() {
        (form.shape, form.value) = (Shape::Sequence(Vec::new()), None);
        if let Provenance::Alternative(at) = form.origin {
            form.origin = Provenance::Hidden(at);
        }
    }
    flat
}

/// The forms that only pass one nonterminal on, so that the builder need not hear of them.
fn idle_forms(grammar: &Grammar, flat: &Flat) -> IdSet<FormId> {
    let facts = Facts::of(grammar);
    let kinds = Kinds::of(grammar, &facts);
    let is_idle = |&id: &FormId| {
        let (Provenance::Alternative(at), shape) = (flat.forms[id].origin, &flat.forms[id].shape) else { return false };
        let is_nonterminal = |leaf| matches!(flat.leaves[LeafId(leaf)].symbol, Passed::Nonterminal(_));
        let has_more = |shape: &Shape| match shape {
            Shape::Sequence(parts) => parts.iter().filter(|part| !part.leaves().is_empty()).count() > 1,
            other => matches!(other, Shape::Node { .. }),
        };
        kinds.making(grammar, &facts, at).shaping == Shaping::Pass
            && shape.leaves().all(is_nonterminal)
            && !shape.any(&has_more)
    };
    flat.forms.ids().filter(is_idle).collect()
}

/// The parser, inside a function of the type `Grow`.
pub(super) fn grow(compiled: &Compiled, parser: &ProvedParser, types: &Types<'_>) -> TokenStream {
    let (types, flat) = (types.bare(), without_values(&parser.lowered.flat));
    let idle = idle_forms(&compiled.grammar, &parser.lowered.flat);
    let items = Emitter::new(compiled, parser, &flat, &types, Product::Tree(&idle)).items(parser);
    quote! {
        fn __rcfg_grow<'t>(start: u32, text: __rcfg::AnyText<'t>, tree: __rcfg::LosslessBuilder<'t>) -> (__rcfg::LosslessBuilder<'t>, bool) {
            #items
            let mut buffers = __rcfg::Buffers::new();
            let mut parser = __RcfgParser::new(&mut buffers, __rcfg::Text::of(text), tree);
            let is_whole = parser.run(start);
            (parser.values.tree, is_whole)
        }
    }
}

/// What a state does as soon as it is entered. Here `shift` is the number of the shift's first link.
pub(super) fn enter(passes: Passes) -> Option<TokenStream> {
    match passes {
        Passes::Token => Some(quote!(self.values.tree.token(shift, start, at);)),
        Passes::Nonterminal => None,
        Passes::BlockEdge => Some(quote!(self.values.tree.block_edge(shift);)),
    }
}

impl Emitter<'_> {
    /// What a state does about the nonterminal that has led to it, unless it only passes that on.
    pub(super) fn pass_nonterminal(&self, state: StateId) -> Option<TokenStream> {
        let is_due =
            matches!(self.product, Product::Tree(_)) && self.stacks.states[state].passes == Passes::Nonterminal;
        is_due.then(|| quote!(self.values.tree.nonterminal(shift);))
    }
}

/// The methods of `Builder`, for the cold states.
pub(super) fn replay() -> TokenStream {
    quote! {
        fn shift(&mut self, shift: u32, span: __rcfg::Span) -> __rcfg::Marks {
            __rcfg::Builder::shift(&mut self.tree, shift, span)
        }

        fn reduce(&mut self, reduction: u32, origin: __rcfg::Option<__rcfg::Marks>, span: __rcfg::Span) -> __rcfg::Result<(), __rcfg::Abort> {
            __rcfg::Builder::reduce(&mut self.tree, reduction, origin, span)
        }
    }
}
