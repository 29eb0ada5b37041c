//! What the user calls: the grammar's struct and its parse functions.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::name;
use super::types::Types;
use crate::compile::Compiled;
use crate::grammar::Kind;
use crate::syntax::Header;

/// The struct, and its functions. Those of a broken grammar have no body to speak of.
pub(super) fn interface(compiled: &Compiled, header: &Header, types: &Types<'_>) -> (TokenStream, TokenStream) {
    let Header { attributes, visibility, name: grammar_name, .. } = header;
    let (generics, _, bounds) = types.public.split_for_impl();
    let (text, error, turbofish) = (types.text(), types.parse_error(), types.turbofish());
    let input = Ident::new("input", Span::mixed_site());
    let names: Vec<_> = types.parameters.iter().map(|parameter| &parameter.name).collect();
    let written: Vec<_> = types.parameters.iter().map(|parameter| &parameter.written).collect();

    let mut functions = TokenStream::new();
    let mut known = Vec::new();
    for (index, (rule_name, docs)) in compiled.source.starts.iter().enumerate() {
        let plain_name = rule_name.unraw().to_string();
        let Some(rule) = compiled.grammar.rules.values().find(|rule| rule.name == plain_name) else { continue };
        let function = crate::grammar::function_name(&plain_name);
        if known.contains(&function) {
            continue;
        }
        let result = types.result(&rule.yields);
        let body = |prefix| {
            let entry = name(prefix, index);
            if compiled.parser.is_some() {
                quote!(#entry #turbofish(#input, #(#names),*))
            } else {
                quote!(__rcfg::broken_grammar())
            }
        };
        let summary = format!(
            " Parses all of `input` as `{plain_name}`.\n\n # Errors\n\n Says where and why the text is not one."
        );
        let (parse, parse_body) = (Ident::new(&function, rule_name.span()), body("__rcfg_parse"));
        functions.extend(quote! {
            #(#docs)*
            ///
            #[doc = #summary]
            #visibility fn #parse #generics(#input: #text, #(#names: #written),*) -> ::core::result::Result<#result, #error> #bounds {
                #parse_body
            }
        });
        if recovers(compiled) || compiled.parser.is_none() {
            let summary = format!(
                " Parses all of `input` as `{plain_name}`, going on after errors wherever the grammar says `recover`."
            );
            let (recovering, body) =
                (Ident::new(&format!("{function}_recovering"), rule_name.span()), body("__rcfg_recover"));
            functions.extend(quote! {
                #[doc = #summary]
                #[must_use]
                #visibility fn #recovering #generics(#input: #text, #(#names: #written),*) -> (::core::option::Option<#result>, __rcfg::Vec<#error>) #bounds {
                    #body
                }
            });
        }
        known.push(function);
    }
    let declaration = quote! {
        #(#attributes)*
        #[allow(dead_code, missing_debug_implementations, missing_copy_implementations)]
        #visibility struct #grammar_name;
    };
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    (declaration, quote!(#(#conditions)* impl #grammar_name { #functions }))
}

/// Whether the grammar holds `recover` anywhere.
pub(super) fn recovers(compiled: &Compiled) -> bool {
    let mut found = false;
    compiled.grammar.rules.values().for_each(|rule| rule.walk(&mut |expr| found |= matches!(expr.kind, Kind::Recover)));
    found
}
