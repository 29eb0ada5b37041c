//! What the user calls: the grammar's struct and its parse functions.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::hygiene::verbatim;
use super::types::{Types, split};
use super::{lossless, name, services};
use crate::compile::Compiled;
use crate::grammar::{RuleId, Service, Type, Yields, function_name, recovering_function_name};
use crate::support::Set;
use crate::syntax::{Header, StartRule};

/// The struct, and its functions. Those of a broken grammar have no body to speak of.
pub(super) fn interface(compiled: &Compiled, header: &Header, types: &Types<'_>) -> (TokenStream, TokenStream) {
    let Header { attributes, visibility, name: grammar_name, .. } = header;
    let (generics, _, bounds) = split(&types.public);
    let (text, error, turbofish) = (types.text(), types.parse_error(), types.turbofish());
    let (input, shield) = input_name(compiled, header);
    let names: Vec<_> = types.parameters.iter().map(|parameter| &parameter.name).collect();
    let written: Vec<_> = types.parameters.iter().map(|parameter| &parameter.written).collect();

    let mut functions = TokenStream::new();
    // Where two rules would have one function, the grammar has an error that says so.
    let mut known = Set::default();
    for (index, StartRule { name: rule_name, docs, restriction }) in compiled.source.starts.iter().enumerate() {
        let plain_name = rule_name.unraw().to_string();
        let Some((id, rule)) = compiled.grammar.rules.iter().find(|(_, rule)| rule.name == plain_name) else {
            continue;
        };
        let (function, recovering) = (function_name(&plain_name), recovering_function_name(&plain_name));
        let visibility = verbatim(restriction.as_ref().unwrap_or(visibility));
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
        functions.extend(known.insert(function).then(|| quote! {
            #(#docs)*
            ///
            #[doc = #summary]
            #visibility fn #parse #generics(#input: #text, #(#names: #written),*) -> ::core::result::Result<#result, #error> #bounds {
                #parse_body
            }
        }));
        let is_taken = |other: &StartRule| function_name(&other.name.unraw().to_string()) == recovering;
        let is_wanted = compiled.grammar.recovers() || compiled.parser.is_none();
        if is_wanted && !compiled.source.starts.iter().any(is_taken) && known.insert(recovering.clone()) {
            let summary = format!(
                " Parses all of `input` as `{plain_name}`, going on after errors wherever the grammar says `recover`."
            );
            let (recovering, body) = (Ident::new(&recovering, rule_name.span()), body("__rcfg_recover"));
            functions.extend(quote! {
                #[doc = #summary]
                #[must_use]
                #visibility fn #recovering #generics(#input: #text, #(#names: #written),*) -> (::core::option::Option<#result>, __rcfg::Vec<#error>) #bounds {
                    #body
                }
            });
        }
        for &(service, _) in &rule.attributes.services {
            let function = service.function_name(&plain_name);
            if known.insert(function.clone()) {
                let (function, head) =
                    (Ident::new(&function, rule_name.span()), Head { compiled, header, types, input: &input });
                functions.extend(head.service(service, id, index, quote!(#visibility fn #function)));
            }
        }
    }
    let declaration = quote! {
        #(#attributes)*
        #[allow(dead_code, missing_debug_implementations, missing_copy_implementations)]
        #visibility struct #grammar_name;
    };
    let grammar_name = verbatim(grammar_name);
    (declaration, quote!(const _: () = { #shield impl #grammar_name { #functions } };))
}

/// What a public function's signature is made of.
struct Head<'a> {
    compiled: &'a Compiled,
    header: &'a Header,
    types: &'a Types<'a>,
    input: &'a TokenStream,
}

impl Head<'_> {
    /// The function of a service, given what stands before its generics. `index` is the rule's among the `pub` ones.
    fn service(&self, service: Service, id: RuleId, index: usize, declared: TokenStream) -> TokenStream {
        let (Self { compiled: Compiled { grammar, parser, .. }, input, .. }, bare) = (self, self.types.bare());
        let types = if services::takes_parameters(grammar, service) { self.types } else { &bare };
        let ((generics, _, bounds), rule) = (split(&types.public), &grammar.rules[id]);
        let (text, error, runtime, name) = (types.text(), types.parse_error(), types.runtime(), &rule.name);
        let names: Vec<_> = types.parameters.iter().map(|parameter| &parameter.name).collect();
        let written = types.parameters.iter().map(|parameter| &parameter.written);
        let cursor = (service == Service::Complete).then(|| quote!(cursor)).into_iter().collect::<Vec<_>>();
        let (entry, turbofish) = (services::function(service, index), types.turbofish());
        let mut body = quote!(#entry #turbofish(#input, #(#cursor,)* #(#names),*));
        let (summary, first, result) = match service {
            Service::Prefix => {
                let value = types.result(&rule.yields);
                let summary = format!(
                    " Parses the longest beginning of `input` that is a `{name}`, and gives the text after its last token too.\n\n # Errors\n\n Says where and why no beginning is one."
                );
                (summary, text.clone(), quote!(::core::result::Result<(#value, #text), #error>))
            }
            Service::Records => {
                let value = types.result(services::record_yields(grammar, id));
                let summary = format!(
                    " Parses the next element of `{name}` from the stream `input`. It gives `None` at the end, and where more must be pushed first.\n\n # Errors\n\n Says where and why the stream cannot go on."
                );
                let stream = quote!(&'input mut #runtime::Stream<impl #runtime::Source>);
                (summary, stream, quote!(::core::result::Result<::core::option::Option<#value>, #error>))
            }
            Service::Complete => {
                let summary =
                    format!(" What may come in a `{name}` after as many bytes of `input` as the second argument says.");
                (summary, text, quote!(__rcfg::Vec<#runtime::Suggestion>))
            }
            Service::Tree => {
                let (kinds, unsized_text) = (verbatim(lossless::kinds_name(self.header)), types.unsized_text());
                body = quote!(#runtime::Tree::new(#input, #body));
                let summary = format!(
                    " The lossless tree of `input` as a `{name}`, repaired wherever it is not one. No action runs."
                );
                (summary, text, quote!(#runtime::Tree<'input, #kinds, #unsized_text>))
            }
        };
        let body = if parser.is_some() { body } else { quote!(__rcfg::broken_grammar()) };
        quote! {
            #[doc = #summary]
            #declared #generics(#input: #first, #(#cursor: usize,)* #(#names: #written),*) -> #result #bounds { #body }
        }
    }
}

/// The first argument of a parse function. Users see its name, so it is `input`, with an item beside it that hides
/// any constant of that name. Only where a signature may need that constant does it get a reserved name.
fn input_name(compiled: &Compiled, header: &Header) -> (TokenStream, Option<TokenStream>) {
    let name = Ident::new("input", Span::mixed_site());
    let Header { generics, parameters, error, .. } = header;
    let (bounds, parameters) = (&generics.where_clause, parameters.iter().map(|(_, written)| written));
    let results = compiled.grammar.starts().filter_map(|rule| match compiled.grammar.rules[rule].yields {
        Yields::Value(Type::Written(code, _)) => Some(&compiled.source.code[code]),
        _ => None,
    });
    let signatures = quote!(#generics #bounds #error #(#parameters)* #(#results)*).to_string();
    let mut words = signatures.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter));
    if words.any(|word| name == word) { (quote!(#name), None) } else { (verbatim(&name), Some(quote!(fn #name() {}))) }
}
