//! The functions behind the public ones: those of every `pub` rule, and those that its attributes ask for.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::machine::Emitter;
use super::types::split;
use super::{name, number};
use crate::compile::Compiled;
use crate::flat::{LeafId, Provenance};
use crate::grammar::{AlternativeRef, Expr, Grammar, RuleId, Service, Yields};

/// The function behind the public one of a service, for the `pub` rule with this index.
pub(super) fn function(service: Service, index: usize) -> Ident {
    name(&format!("__rcfg_{}", service.name()), index)
}

/// Whether a service's function takes the grammar's generics and parameters. One that runs no action needs them only
/// for `#[when]`.
pub(super) fn takes_parameters(grammar: &Grammar, service: Service) -> bool {
    matches!(service, Service::Prefix | Service::Records) || grammar.whens().next().is_some()
}

/// What a record of the rule `list` is. If that is no list, the grammar has an error, and the last rule in it is a
/// guess that spares its callers another.
pub(super) fn record_yields(grammar: &Grammar, list: RuleId) -> &Yields {
    let mut last = None;
    for alternative in &grammar.rules[list].alternatives {
        alternative.body.walk(&mut |expr| last = expr.rule().or(last));
    }
    let record = grammar.record_of(list).and_then(Expr::rule).or(last);
    record.map_or(&Yields::Nothing, |record| &grammar.rules[record].yields)
}

/// What the functions of one `pub` rule have in common.
struct Parts {
    generics: TokenStream,
    bounds: TokenStream,
    parameters: TokenStream,
    /// Makes a parser for `input`.
    prepare: TokenStream,
    /// The rule's value, from that parser.
    take: TokenStream,
    start: Literal,
}

impl Emitter<'_> {
    fn parts(&self, index: usize) -> Parts {
        let (types, (generics, _, bounds)) = (self.types, split(&self.types.generics));
        let names: Vec<_> = (0..types.parameters.len()).map(|index| name("parameter", index)).collect();
        let (stored, turbofish) = (types.parameters.iter().map(|parameter| &parameter.stored), types.turbofish());
        Parts {
            generics,
            bounds,
            parameters: quote!(#(#names: #stored),*),
            prepare: quote! {
                let mut buffers = __rcfg::Buffers::new();
                let mut parser = __RcfgParser #turbofish::new(&mut buffers, input, #(#names),*);
                let start = 0;
            },
            take: self.build_call(self.start_form(self.flat.starts[index]), &quote!(parser.values), None, None),
            start: number(index),
        }
    }

    pub(super) fn entry_points(&self, index: usize, result: &TokenStream) -> TokenStream {
        let Parts { generics, bounds, parameters, prepare, take, start } = self.parts(index);
        let (text, error, skips) = (self.types.text(), self.types.parse_error(), self.skip_to_end());
        let (parse, recover) = (name("__rcfg_parse", index), name("__rcfg_recover", index));
        let recovering = self.grammar.recovers().then(|| {
            quote! {
                fn #recover #generics(input: #text, #parameters) -> (__rcfg::Option<#result>, __rcfg::Vec<#error>) #bounds {
                    #prepare
                    let (has_tree, errors) = __rcfg_scanning(input, &mut parser.memo, |scanner| {
                        let recovered = __rcfg::interpret_recovering(scanner.input, #start, &__RCFG_GUIDE, &mut parser.values);
                        (recovered.has_tree, recovered.errors(scanner.input, parser.values.failure.take()))
                    });
                    (has_tree.then(|| { #skips #take }), errors)
                }
            }
        });
        let action_error = if self.ranks_failures() {
            quote!(__rcfg::first_error(scanner.input, #start, &__RCFG_GUIDE, parser.values.failed, (span, error)))
        } else {
            quote!(__rcfg::action_error(scanner.input, span, error))
        };
        let mut refusal = quote!(__rcfg::diagnose(scanner.input, #start));
        if self.program.forking.is_some() {
            refusal = quote!(parser.forks.error(scanner.input).unwrap_or_else(|| #refusal));
        }
        quote! {
            fn #parse #generics(input: #text, #parameters) -> __rcfg::Result<#result, #error> #bounds {
                #prepare
                if parser.run(#start) {
                    #skips
                    return __rcfg::Ok(#take);
                }
                __rcfg::Err(__rcfg_scanning(input, &mut parser.memo, |scanner| match parser.values.failure.take() {
                    __rcfg::Some((span, error)) => #action_error,
                    __rcfg::None => #refusal,
                }))
            }
            #recovering
        }
    }

    pub(super) fn serve(&self, compiled: &Compiled, service: Service, rule: RuleId, index: usize) -> TokenStream {
        let Parts { mut generics, mut bounds, mut parameters, prepare, take, start } = self.parts(index);
        if !takes_parameters(self.grammar, service) {
            (generics, bounds, parameters) = (quote!(<'input>), TokenStream::new(), TokenStream::new());
        }
        let (types, function) = (self.types, function(service, index));
        let (text, error, unsized_text) = (types.text(), types.parse_error(), types.unsized_text());
        let answer = super::whens::answer(compiled, &self.program.aspects, types, &|index| {
            let parameter = name("parameter", index);
            quote!(#parameter)
        });
        let language = quote! {
            let scan = |text: __rcfg::AnyText<'_>, function: u32, token: __rcfg::Span| {
                let input = <#unsized_text as __rcfg::Text>::of(text);
                match function.checked_sub(__rcfg::WHEN) {
                    __rcfg::Some(clue) => (#answer).then_some(0),
                    __rcfg::None => __rcfg_scan(input, function, token),
                }
            };
            let language = __rcfg::Language { tables: &__RCFG_TABLES, start: #start, scan: &scan };
        };
        match service {
            Service::Prefix => {
                let result = types.result(&self.grammar.rules[rule].yields);
                quote! {
                    fn #function #generics(input: #text, #parameters) -> __rcfg::Result<(#result, #text), #error> #bounds {
                        #prepare
                        let end = __rcfg_scanning(input, &mut parser.memo, |scanner| {
                            __rcfg::parse_prefix(scanner.input, #start, &mut parser.values, |values| values.failure.take())
                        })?;
                        __rcfg::Ok((#take, &input[end..]))
                    }
                }
            }
            Service::Records => {
                let result = types.result(record_yields(self.grammar, rule));
                let (take, skips) = (self.take_record(rule), self.skip_to_end());
                quote! {
                    fn #function #generics(stream: &'input mut __rcfg::Stream<impl __rcfg::Source>, #parameters) -> __rcfg::Result<__rcfg::Option<#result>, #error> #bounds {
                        #language
                        let __rcfg::Some((mut record, outlook)) = stream.next_record(language)? else { return __rcfg::Ok(__rcfg::None) };
                        let input: #text = __rcfg::Text::of(record.text);
                        #prepare
                        parser.values.offset = record.offset;
                        if __rcfg::Outlook::Rest == outlook {
                            #skips
                            return __rcfg::Ok(__rcfg::None);
                        }
                        if let __rcfg::Some((span, error)) = record.play(&mut parser.values).err().and(parser.values.failure.take()) {
                            return __rcfg::Err(record.action_error(&__RCFG_TABLES, span, error));
                        }
                        __rcfg::Ok(__rcfg::Some(#take))
                    }
                }
            }
            Service::Complete => quote! {
                fn #function #generics(input: #text, cursor: usize, #parameters) -> __rcfg::Vec<__rcfg::Suggestion> #bounds {
                    #language
                    __rcfg::complete(language, __rcfg::Text::erased(input), cursor)
                }
            },
            Service::Tree => quote! {
                fn #function #generics(input: #text, #parameters) -> __rcfg::RawTree #bounds {
                    #language
                    __rcfg::tree(language, __rcfg::Text::erased(input), __rcfg_grow)
                }
            },
        }
    }

    /// The value of the element of `rule` whose moves have just been played.
    fn take_record(&self, rule: RuleId) -> TokenStream {
        let origin = Provenance::Alternative(AlternativeRef { rule, index: 0 });
        let leaves = self.flat.forms.values().filter(|form| form.origin == origin).flat_map(|form| form.shape.leaves());
        let valued = leaves.map(LeafId).find(|&leaf| self.flat.leaves[leaf].value.is_some());
        let Some((stack, usage)) = valued.and_then(|leaf| self.cook().take(leaf)) else { return quote!(()) };
        let (field, value) = (stack.field(), self.convert(quote!(entry), usage).values);
        quote!({ let entry = parser.values.#field.pop(); #(#value)* })
    }
}
