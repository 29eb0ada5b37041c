//! The closures of `#[when]`, and the ways in which generated code and the interpreter get their answers.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::actions::{passed, with_parameters};
use super::hygiene::verbatim;
use super::types::{Types, split};
use super::{name, number};
use crate::compile::Compiled;
use crate::flat::Aspects;
use crate::grammar::{CodeId, Unit};
use crate::strategy::Answering;
use crate::support::IdSet;

/// A function for each closure. It takes the text, and the parameters that the closure names.
pub(super) fn functions(Compiled { grammar, source, .. }: &Compiled, types: &Types<'_>) -> TokenStream {
    let mut written = IdSet::<CodeId>::default();
    let closures = grammar.rules.values().filter_map(|rule| rule.attributes.when).filter(|it| written.insert(it.0));
    let function = |(code, place): (CodeId, _)| {
        let span = Span::mixed_site().located_at(source.places[place].first);
        let (closure, text) = (verbatim(&source.code[code]), types.text());
        let body = quote_spanned!(span=> __rcfg::ask(token, #closure));
        let (parameters, body) = with_parameters(types, source.parameters_in(code).into_iter(), body, span);
        let (function, (generics, _, bounds)) = (name("__rcfg_when", code.0), split(&types.generics));
        quote_spanned! {span=>
            #[inline]
            #[allow(dead_code, unused_braces, unused_lifetimes, single_use_lifetimes, clippy::all, clippy::pedantic)]
            fn #function #generics(token: #text, #(#parameters),*) -> bool #bounds { #body }
        }
    };
    closures.map(function).collect()
}

/// What the closure with this `clue` says of the `token` in `input`. `parameter` gives each by its index.
pub(super) fn answer(
    Compiled { grammar, source, .. }: &Compiled,
    aspects: &Aspects,
    types: &Types<'_>,
    parameter: &dyn Fn(usize) -> TokenStream,
) -> TokenStream {
    let token =
        if grammar.settings.unit == Unit::Char { quote!(__rcfg::text(input, token)) } else { quote!(&input[token]) };
    let arms = aspects.whens.values().map(|when| {
        let (clue, function, turbofish) = (number(when.clue), name("__rcfg_when", when.code.0), types.turbofish());
        let parameters = source.parameters_in(when.code).into_iter().map(parameter);
        quote!(#clue => #function #turbofish(#token, #(#parameters),*),)
    });
    quote!(match clue { #(#arms)* _ => false })
}

/// The parts of a parser that asks closures.
pub(super) struct Asking {
    /// The memo, which also keeps what the interpreter needs to get answers, and the function that lends it a scanner.
    pub(super) items: TokenStream,
    pub(super) memo_type: TokenStream,
    pub(super) new_memo: TokenStream,
    pub(super) method: TokenStream,
}

impl Asking {
    /// For the parser of a tree, which has no parameters, and leaves the closures to its builder's input.
    pub(super) fn through_builder(types: &Types<'_>) -> Self {
        let text = types.text();
        Self {
            items: quote! {
                fn __rcfg_scanning<'input, R>(_: #text, memo: &mut (__rcfg::Memo, __rcfg::Input<'input>), work: impl __rcfg::FnOnce(&mut __rcfg::Scanner<'_>) -> R) -> R {
                    work(&mut __rcfg::Scanner { input: __rcfg::Input { tables: &__RCFG_TABLES, ..memo.1 }, memo: &mut memo.0 })
                }
            },
            memo_type: quote!((__rcfg::Memo, __rcfg::Input<'input>)),
            new_memo: quote!((__rcfg::Memo::new(), values.tree.input())),
            method: quote! {
                fn ask(&mut self, wanted: u32, token: __rcfg::Span) -> u32 {
                    __rcfg::Answers::default().ask(wanted, token, |_, clue| (self.memo.1.scan)(__rcfg::WHEN | clue, token).is_some())
                }
            },
        }
    }

    pub(super) fn new(compiled: &Compiled, aspects: &Aspects, answering: Answering, types: &Types<'_>) -> Self {
        let (source, is_text) = (&compiled.source, compiled.grammar.settings.unit == Unit::Char);
        let call = |holder: TokenStream| answer(compiled, aspects, types, &|index| passed(types, &holder, index));
        let (answer, record) = match answering {
            Answering::Direct => (call(quote!(memo)), None),
            Answering::Recorded => (
                quote!(memo.answers.recall(clue, token)),
                Some(quote!(if is_accepted {
                    answers.record(clue, token);
                })),
            ),
        };
        let shared =
            (0..types.parameters.len()).filter(|&index| answering == Answering::Direct && source.is_shared(index));
        let (names, stored): (Vec<_>, Vec<_>) =
            shared.map(|it| (name("parameter", it), &types.parameters[it].stored)).unzip();

        let mut with_result = types.generics.clone();
        with_result.params.push(syn::parse_quote!(__RcfgResult));
        let ((parameters, arguments, bounds), (scanning, ..)) = (split(&types.generics), split(&with_result));
        let (text, marker, own) = (types.text(), Types::marker(&types.generics), call(quote!(self.values)));
        let bytes = if is_text { quote!(input.as_bytes()) } else { quote!(input) };
        Self {
            items: quote! {
                struct __RcfgMemo #parameters #bounds { memo: __rcfg::Memo, answers: __rcfg::Answers, #(#names: #stored,)* marker: #marker }

                fn __rcfg_scanning #scanning(input: #text, memo: &mut __RcfgMemo #arguments, work: impl __rcfg::FnOnce(&mut __rcfg::Scanner<'_>) -> __RcfgResult) -> __RcfgResult #bounds {
                    let scan = |function: u32, token: __rcfg::Span| match function.checked_sub(__rcfg::WHEN) {
                        __rcfg::Some(clue) => (#answer).then_some(0),
                        __rcfg::None => __rcfg_scan(input, function, token),
                    };
                    work(&mut __rcfg::Scanner { input: __rcfg::Input { tables: &__RCFG_TABLES, bytes: #bytes, scan: &scan }, memo: &mut memo.memo })
                }
            },
            memo_type: quote!(__RcfgMemo #arguments),
            new_memo: quote!(__RcfgMemo { memo: __rcfg::Memo::new(), answers: ::core::default::Default::default(), #(#names,)* marker: __rcfg::PhantomData }),
            method: quote! {
                fn ask(&mut self, wanted: u32, token: __rcfg::Span) -> u32 {
                    let input = self.values.input;
                    self.memo.answers.ask(wanted, token, |answers, clue| { let is_accepted = #own; #record is_accepted })
                }
            },
        }
    }
}
