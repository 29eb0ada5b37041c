//! The closures of `#[on_skip]`. When a token is shifted, the gap before it is cut into pieces for them.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::actions::{passed, with_parameters};
use super::hygiene::verbatim;
use super::machine::{Emitter, Product};
use super::stacks::Holding;
use super::types::{Types, split};
use super::{any_of, name};
use crate::compile::Compiled;
use crate::grammar::{CodeId, RuleId};
use crate::runtime::Passes;
use crate::support::IdSet;

/// A function for each closure.
pub(super) fn functions(Compiled { grammar, source, .. }: &Compiled, types: &Types<'_>) -> TokenStream {
    let mut written = IdSet::<CodeId>::default();
    let closures = grammar.rules.values().filter_map(|rule| rule.attributes.on_skip).filter(|it| written.insert(it.0));
    let function = |(code, place): (CodeId, _)| {
        let span = Span::mixed_site().located_at(source.places[place].first);
        let (closure, text) = (verbatim(&source.code[code]), types.text());
        let body = quote_spanned!(span=> __rcfg::tell(piece, span, #closure));
        let (parameters, body) = with_parameters(types, 0..types.parameters.len(), body, span);
        let (function, (generics, _, bounds)) = (name("__rcfg_on_skip", code.0), split(&types.generics));
        quote_spanned! {span=>
            #[inline]
            #[allow(dead_code, unused_braces, unused_lifetimes, single_use_lifetimes, clippy::all, clippy::pedantic)]
            fn #function #generics(piece: #text, span: __rcfg::Span, #(#parameters),*) #bounds { #body }
        }
    };
    closures.map(function).collect()
}

impl Emitter<'_> {
    pub(super) fn has_skips(&self) -> bool {
        matches!(self.product, Product::Values) && self.grammar.watched_pieces().next().is_some()
    }

    /// Whether a state is entered after a gap that the closures must hear of.
    pub(super) fn tells_skips(&self, holding: &Holding) -> bool {
        holding.passes == Passes::Token && self.has_skips()
    }

    /// Tells of the layout at the end of `input`.
    pub(super) fn skip_to_end(&self) -> Option<TokenStream> {
        self.has_skips().then(|| quote!(parser.values.skip_to(__rcfg::Span { start: input.len(), end: input.len() });))
    }

    /// The methods of the value stacks.
    pub(super) fn skip_methods(&self) -> Option<TokenStream> {
        let (types, span) = (self.types, self.in_whole(&quote!(span)));
        let call = |rule: RuleId| {
            let pieces = self.flat.pieces.iter().zip(&self.terminals.pieces);
            let own = pieces.filter(|(piece, _)| self.flat.sources[piece.source].rule == Some(rule));
            let lexemes = own.fold(IdSet::default(), |all, (_, lexemes)| all.union(lexemes));
            let (code, _) = self.grammar.rules[rule].attributes.on_skip.filter(|_| !lexemes.is_empty())?;
            let (lexemes, function) = (any_of(lexemes.iter().map(|it| it.0)), name("__rcfg_on_skip", code.0));
            let parameters = (0..types.parameters.len()).map(|index| passed(types, &quote!(self), index));
            let (turbofish, text) = (types.turbofish(), self.text(&quote!(span)));
            Some(quote!(#lexemes => #function #turbofish(#text, #span, #(#parameters),*),))
        };
        let calls = self.grammar.watched_pieces().filter_map(call);
        self.has_skips().then(|| {
            quote! {
                #[inline]
                fn skip_to(&mut self, token: __rcfg::Span) {
                    let gap = __rcfg::Span { start: ::core::mem::replace(&mut self.gaps.end, token.end), end: token.start };
                    if gap.start < gap.end { self.skip(gap); }
                }
                #[inline(never)]
                fn skip(&mut self, gap: __rcfg::Span) {
                    let input = self.input;
                    let (bytes, scan) = (__rcfg::Text::erased(input).bytes(), |function, opener| __rcfg_scan(input, function, opener));
                    for &(lexeme, span) in self.gaps.cut(__rcfg::Input { tables: &__RCFG_TABLES, bytes, scan: &scan }, gap) {
                        match lexeme { #(#calls)* _ => {} }
                    }
                }
            }
        })
    }
}
