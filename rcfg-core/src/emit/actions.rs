//! One function for each alternative that makes a typed value. Only here is the user's code written, once,
//! with the types around it spelled out, so that rustc's errors point at it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::types::{Passing, Types};
use super::{name, number};
use crate::compile::Compiled;
use crate::grammar::{Action, AlternativeRef, Grammar, Outcome, Role, RuleId, Unit, Yields};
use crate::support::Id;

fn function_name(at: AlternativeRef) -> Ident {
    name("__rcfg_action_", format_args!("{}_{}", at.rule.index(), at.index))
}

/// Whether the alternative has such a function.
pub(super) fn has_function(grammar: &Grammar, at: AlternativeRef) -> bool {
    let yields = &grammar.rules[at.rule].yields;
    matches!(yields, Yields::Value(_)) || *yields == Yields::Nothing && grammar.alternative(at).action.is_some()
}

pub(super) fn is_fallible(grammar: &Grammar, at: AlternativeRef) -> bool {
    grammar.alternative(at).action.is_some_and(|action| action.outcome == Outcome::Result)
}

/// A call from a method of the value stacks. If it fails, it notes the error at `span` and returns `None`.
pub(super) fn call(
    grammar: &Grammar,
    types: &Types<'_>,
    at: AlternativeRef,
    arguments: &[TokenStream],
    span: &TokenStream,
) -> TokenStream {
    let (function, turbofish) = (function_name(at), types.turbofish());
    let parameters = types.parameters.iter().enumerate().map(|(index, parameter)| {
        let field = name("parameter", index);
        match parameter.passing {
            Passing::Copied => quote!(self.#field),
            Passing::Reborrowed => quote!(&mut *self.#field),
            Passing::Lent => quote!(&mut self.#field),
        }
    });
    let call = quote!(#function #turbofish(#(#arguments,)* #(#parameters),*));
    if !is_fallible(grammar, at) {
        return call;
    }
    quote! {
        match #call {
            __rcfg::Ok(value) => value,
            __rcfg::Err(error) => {
                __rcfg::fail(&mut self.failure, #span, error);
                return __rcfg::None;
            }
        }
    }
}

pub(super) fn actions(compiled: &Compiled, types: &Types<'_>) -> TokenStream {
    let grammar = &compiled.grammar;
    let mut items = scan_functions(compiled, types);
    for (rule, own) in grammar.rules.iter() {
        for (index, alternative) in own.alternatives.iter().enumerate() {
            let at = AlternativeRef { rule, index };
            // An alternative with an error of its own, or with a rule of unknown type, would only add more.
            let mut is_known = !compiled.misfits.contains(&alternative.body.place);
            let has_type =
                |used: RuleId| grammar.rules[used].role != Role::Broken || grammar.rules[used].yields != Yields::Text;
            alternative.body.walk(&mut |expr| is_known &= expr.rule().is_none_or(has_type));
            is_known &= alternative.action.is_none_or(|action| !compiled.source.unfinished.contains(&action.code));
            if has_function(grammar, at) && is_known {
                items.extend(function(compiled, types, at));
            }
        }
    }
    items
}

fn function(compiled: &Compiled, types: &Types<'_>, at: AlternativeRef) -> TokenStream {
    let (grammar, source) = (&compiled.grammar, &compiled.source);
    let alternative = grammar.alternative(at);
    let place = alternative.action.map_or(alternative.body.place, |action| action.place);
    // Errors point at the user's tokens, while lints know the code for a macro's.
    let span = Span::mixed_site().located_at(source.places[place].first);
    let arguments: Vec<TokenStream> =
        grammar.arguments(&alternative.body).iter().map(|argument| types.tokens(argument)).collect();
    let values: Vec<Ident> = (0..arguments.len()).map(|index| Ident::new(&format!("__value{index}"), span)).collect();
    let (result, error) = (types.result(&grammar.rules[at.rule].yields), &types.error);

    let mut body = match alternative.action {
        None if values.len() == 1 => quote!(#(#values)*),
        None => quote_spanned!(span=> (#(#values),*)),
        Some(Action { code, arity: None, .. }) if values.is_empty() => source.code[code].clone(),
        Some(Action { code, outcome, .. }) => {
            let code = &source.code[code];
            let generics: Vec<Ident> = (0..values.len()).map(|index| name("A", index)).collect();
            let returned = if outcome == Outcome::Result { quote!(__rcfg::Result<#result, _>) } else { result.clone() };
            // The arguments come first, so that rustc knows their types when it reaches a closure.
            quote_spanned! {span=> {
                #[inline(always)]
                #[allow(clippy::inline_always, clippy::too_many_arguments)]
                fn __rcfg_action<#(#generics,)* R>(#(#values: #generics,)* __action: impl __rcfg::FnOnce(#(#generics),*) -> R) -> R {
                    __action(#(#values),*)
                }
                let __result: #returned = __rcfg_action(#(#values,)* #code);
                __result
            }}
        }
    };
    let mut returned = result.clone();
    if is_fallible(grammar, at) {
        body = quote_spanned!(span=> __rcfg::Result::<#result, _>::map_err(#body, __rcfg::Into::into));
        returned = quote!(__rcfg::Result<#result, #error>);
    }

    let mut parameters = Vec::new();
    for (index, parameter) in types.parameters.iter().enumerate() {
        let (own, stored, lender) = (&parameter.name, &parameter.stored, Ident::new(&format!("__lender{index}"), span));
        let written = &parameter.written;
        parameters.push(match parameter.passing {
            Passing::Copied => quote!(#[allow(unused_variables)] #own: #stored),
            Passing::Reborrowed => {
                let pointee = reborrowed(stored).unwrap_or_else(|| written.clone());
                quote!(#[allow(unused_variables)] #own: #pointee)
            }
            Passing::Lent => {
                body = quote_spanned! {span=> {
                    #[allow(unused_mut)]
                    let mut #own = __rcfg::borrow(#lender);
                    let __result = #body;
                    *#lender = __rcfg::Some(#own);
                    __result
                }};
                quote!(#lender: &mut __rcfg::Option<#stored>)
            }
        });
    }
    let (function, (generics, _, bounds)) = (function_name(at), types.generics.split_for_impl());
    quote! {
        #[inline]
        #[allow(dead_code, unused_braces, unused_lifetimes, single_use_lifetimes)]
        #[allow(clippy::extra_unused_lifetimes, clippy::extra_unused_type_parameters, clippy::elidable_lifetime_names, clippy::needless_lifetimes)]
        #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::unused_unit, clippy::let_unit_value, clippy::let_and_return)]
        #[allow(clippy::needless_pass_by_value, clippy::unnecessary_wraps, clippy::used_underscore_binding, clippy::used_underscore_items, clippy::ptr_arg)]
        fn #function #generics(#(#values: #arguments,)* #(#parameters),*) -> #returned #bounds {
            #body
        }
    }
}

/// `&'a mut T` as `&mut T`, which lasts for one call.
fn reborrowed(stored: &TokenStream) -> Option<TokenStream> {
    let mut written: syn::Type = syn::parse2(stored.clone()).ok()?;
    while let syn::Type::Group(group) = written {
        written = *group.elem;
    }
    let syn::Type::Reference(syn::TypeReference { elem, .. }) = written else { return None };
    Some(quote!(&mut #elem))
}

fn scan_functions(compiled: &Compiled, types: &Types<'_>) -> TokenStream {
    let mut functions: Vec<_> = compiled.grammar.rules.values().filter_map(|rule| rule.attributes.scan).collect();
    functions.sort_unstable();
    functions.dedup();
    let unsized_text = if compiled.grammar.settings.unit == Unit::Char { quote!(str) } else { quote!([u8]) };
    let arms = functions.iter().map(|&code| {
        let (index, path) = (number(code.0), &compiled.source.code[code]);
        quote!(#index => __rcfg::scan::<#unsized_text>(__input, __opener, #path),)
    });
    let text = types.text();
    quote! {
        #[allow(dead_code, clippy::all, clippy::pedantic, clippy::nursery)]
        fn __rcfg_scan<'input>(__input: #text, __function: u32, __opener: __rcfg::Span) -> __rcfg::Option<usize> {
            match __function {
                #(#arms)*
                _ => __rcfg::None,
            }
        }
    }
}
