//! The attribute form, `#[rcfg::grammar(pub Calc)] mod calc { ... }`.
//!
//! It is rewritten to the statements of the macro form, with the user's spans, and those are read as usual.
//! Only the signatures of the module's functions are parsed, so a half-typed body does not break the grammar.

mod definitions;
mod functions;
#[cfg(test)]
mod tests;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token};

use super::conditions::{Conditions, may_give};
use super::header::{self, Header};
use super::{Reader, elements, written_out};
use crate::grammar::Role;
use definitions::Definitions;
use functions::Function;

/// The user's module, without `rules!`, `#[rule]`, `#[try_rule]` and `#[rcfg]`.
pub struct Module {
    /// All before the braces.
    head: TokenStream,
    /// `None` if the item is no module.
    body: Option<Group>,
}

impl Module {
    /// The module, with `items` added at its end.
    pub fn with(&self, items: TokenStream) -> TokenStream {
        let body = self.body.as_ref().map(|old| {
            let mut body = Group::new(Delimiter::Brace, old.stream().into_iter().chain(items).collect());
            body.set_span(old.span());
            body
        });
        let head = &self.head;
        quote!(#head #body)
    }
}

/// The inside of a module, taken apart.
struct Contents<'a> {
    header: Option<&'a Header>,
    conditions: &'a mut Conditions,
    kept: TokenStream,
    definitions: Definitions,
    errors: Vec<syn::Error>,
}

impl Reader<'_> {
    pub(super) fn module(&mut self, arguments: TokenStream, item: TokenStream) -> Module {
        let Ok((settings, head, body)) = outline.parse2(written_out(item.clone())) else {
            let message = "`#[rcfg::grammar]` goes on a module that has a body: `mod name { ... }`";
            self.report(syn::Error::new(Span::call_site(), message));
            return Module { head: item, body: None };
        };
        let arguments = read_arguments.parse2(arguments).map_err(|error| self.report(error)).ok();
        let header = arguments.as_ref().map(|(header, _)| header);
        let (conditions, definitions) = (&mut self.conditions, Definitions::default());
        let mut contents = Contents { header, conditions, kept: TokenStream::new(), definitions, errors: Vec::new() };
        let outcome = (|input: ParseStream<'_>| contents.read(input)).parse2(written_out(body.stream()));
        let Contents { kept, definitions, mut errors, .. } = contents;
        errors.extend(outcome.err());

        if let Some((header, own_settings)) = &arguments {
            self.gathered = definitions.with_functions();
            let (statements, untyped) = definitions.into_statements(&mut errors);
            let header = header_statement(header, quote!(#(#settings)* #own_settings));
            self.statements(quote!(#header #statements));
            let rules = &mut self.parsed.grammar.rules;
            for id in rules.ids().collect::<Vec<_>>() {
                if untyped.contains(&rules[id].name) {
                    rules[id].role = Role::Broken;
                }
            }
        }
        errors.into_iter().for_each(|error| self.report(error));
        let mut kept = Group::new(Delimiter::Brace, kept);
        kept.set_span(body.span());
        Module { head, body: Some(kept) }
    }
}

/// A module's `#[rcfg]` attributes, the rest of what stands before its braces, and those.
fn outline(input: ParseStream<'_>) -> syn::Result<(Vec<Attribute>, TokenStream, Group)> {
    let (settings, others): (Vec<_>, Vec<_>) =
        input.call(Attribute::parse_outer)?.into_iter().partition(|attribute| attribute.path().is_ident("rcfg"));
    let (visibility, word, name): (syn::Visibility, Token![mod], Ident) =
        (input.parse()?, input.parse()?, input.parse()?);
    Ok((settings, quote!(#(#others)* #visibility #word #name), input.parse()?))
}

/// `pub Name<T>(parameter: T), setting, setting`, as a header and an `#[rcfg]` attribute.
fn read_arguments(input: ParseStream<'_>) -> syn::Result<(Header, TokenStream)> {
    let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
    if !input.peek(Ident) || input.peek2(Token![=]) || input.peek2(Ident) {
        let message = "expected the parser's name, then any settings: `#[rcfg::grammar(pub Name, bytes)]`";
        return Err(syn::Error::new(input.span(), message));
    }
    let mut header = Header::new(attributes, visibility, input.parse()?);
    header::generics_and_parameters(input, &mut header)?;
    if input.parse::<Option<Token![where]>>()?.is_some() {
        // Commas part both bounds and settings.
        while input.fork().parse::<syn::WherePredicate>().is_ok() {
            header.generics.make_where_clause().predicates.push(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
        }
    } else if !input.is_empty() {
        input.parse::<Token![,]>()?;
    }
    let settings: TokenStream = input.parse()?;
    Ok((header, if settings.is_empty() { settings } else { quote!(#[rcfg(#settings)]) }))
}

fn header_statement(header: &Header, settings: TokenStream) -> TokenStream {
    let Header { attributes, visibility, name, generics, parameters, mutable, .. } = header;
    let parameters = parameters.iter().map(|(name, written)| {
        let word = mutable.contains(name).then(<Token![mut]>::default);
        quote!(#word #name: #written)
    });
    let is_documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let doc = (!is_documented).then(|| quote!(#[doc = " The parser for this module's grammar."]));
    let bounds = &generics.where_clause;
    quote_spanned!(name.span()=> #settings #doc #(#attributes)* #visibility grammar #name #generics(#(#parameters),*) #bounds;)
}

impl Contents<'_> {
    fn read(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let has_attributes = input.peek(Token![#]) && input.peek2(syn::token::Bracket);
            let attributes = if has_attributes { input.call(Attribute::parse_outer)? } else { Vec::new() };
            if elements::peek_word(input, "rules") && input.peek2(Token![!]) {
                let (_, _, rules): (Ident, Token![!], Group) = (input.parse()?, input.parse()?, input.parse()?);
                input.parse::<Option<Token![;]>>()?;
                let Some(attributes) = self.configured(attributes) else { continue };
                self.errors.extend(super::attributes::only_docs(&attributes).err());
                self.definitions.add_statements(written_out(rules.stream()), self.conditions, &mut self.errors);
            } else if has_attributes {
                self.attributed_item(attributes, input);
            } else {
                input.parse::<TokenTree>()?.to_tokens(&mut self.kept);
            }
        }
        Ok(())
    }

    fn configured(&mut self, attributes: Vec<Attribute>) -> Option<Vec<Attribute>> {
        self.conditions.apply(attributes).map_err(|error| self.errors.push(error)).ok()?
    }

    /// Takes the rules among `attributes`, and leaves the item that follows them in `input`.
    fn attributed_item(&mut self, mut attributes: Vec<Attribute>, input: ParseStream<'_>) {
        if attributes.iter().any(|it| functions::outcome(it).is_some() || may_give(it, &["rule", "try_rule"])) {
            let Some(left) = self.configured(attributes) else { return self.kept.extend(quote!(#[cfg(any())])) };
            attributes = left;
        }
        let (rules, others): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|attribute| functions::outcome(attribute).is_some());
        self.kept.extend(quote!(#(#others)*));
        let (Some(first), Some(header)) = (rules.first(), self.header) else { return };
        let ahead = input.fork();
        let Ok(signature) = ahead.parse::<syn::Visibility>().and_then(|_| ahead.parse()) else {
            let message = "a rule stands on a function, its action; rules with no action go in `rules! { ... }`";
            return self.errors.push(syn::Error::new_spanned(first.path(), message));
        };
        let function = Function { signature, header };
        self.errors.extend(function.check().err());
        for rule in &rules {
            self.errors.extend(self.definitions.add_function(rule, &function, self.conditions).err());
        }
    }
}
