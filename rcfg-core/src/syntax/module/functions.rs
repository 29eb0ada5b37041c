//! A function as an action: how it is called, and which type it gives its rule.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, FnArg, GenericArgument, Ident, PathArguments, ReturnType, Signature, Type};

use crate::grammar::Outcome;
use crate::syntax::header::Header;

/// Whether `attribute` is `#[rule]` or `#[try_rule]`, and which.
pub(super) fn outcome(attribute: &Attribute) -> Option<Outcome> {
    match attribute.path().get_ident()?.to_string().as_str() {
        "rule" => Some(Outcome::Value),
        "try_rule" => Some(Outcome::Result),
        _ => None,
    }
}

pub(super) struct Function<'a> {
    pub(super) signature: Signature,
    pub(super) header: &'a Header,
}

impl Function<'_> {
    pub(super) fn check(&self) -> syn::Result<()> {
        match &self.signature.asyncness {
            Some(word) => Err(syn::Error::new(word.span, "an action cannot be `async`")),
            None => Ok(()),
        }
    }

    /// A closure that calls it. An argument named like a parameter of the grammar gets that parameter, and
    /// the others get the alternative's values.
    pub(super) fn closure(&self, parameters: &[Ident]) -> TokenStream {
        // Type errors point at the signature, while lints know the code for a macro's.
        let generated = |span| Span::mixed_site().located_at(span);
        let (mut values, mut arguments) = (Vec::new(), Vec::new());
        for input in &self.signature.inputs {
            let FnArg::Typed(input) = input else { continue };
            let span = generated(input.ty.span());
            let is_named =
                |name: &Ident| matches!(&*input.pat, syn::Pat::Ident(own) if own.ident.unraw() == name.unraw());
            let Some((name, declared)) = self.header.parameters.iter().find(|(name, _)| is_named(name)) else {
                values.push(Ident::new(&format!("__rcfg_argument{}", values.len()), span));
                arguments.push(values.last().to_token_stream());
                continue;
            };
            let mut name = name.clone();
            name.set_span(name.span().located_at(span));
            arguments.push(match (declared, &*input.ty) {
                // A `mut` reference is changed through a reference to it.
                (Type::Reference(_), Type::Reference(outer))
                    if self.header.mutable.contains(&name)
                        && outer.mutability.is_some()
                        && depth(&input.ty) > depth(declared) =>
                {
                    quote_spanned!(span=> &mut #name)
                }
                (Type::Reference(_), _) => quote!(#name),
                (_, Type::Reference(syn::TypeReference { mutability, .. })) => {
                    quote_spanned!(span=> &#mutability #name)
                }
                _ => quote!(#name),
            });
        }
        let (name, generics) = (&self.signature.ident, self.turbofish(parameters));
        let is_shadowed = self.header.parameters.iter().any(|(parameter, _)| parameter == name);
        let module = is_shadowed.then(|| quote_spanned!(generated(name.span())=> self::));
        quote_spanned!(generated(name.span())=> |#(#values),*| #module #name #generics(#(#arguments),*))
    }

    /// `::<T, _>`, which gives the function each of the grammar's generics that it declares. A parameter of the
    /// rule's template hides a generic of its name.
    fn turbofish(&self, parameters: &[Ident]) -> Option<TokenStream> {
        let is_shared = |name: &&Ident| has_type(&self.header.generics, name) && !parameters.contains(name);
        let names: Vec<_> = type_names(&self.signature.generics).map(|name| Some(name).filter(is_shared)).collect();
        let arguments = names.iter().map(|name| name.map_or_else(|| quote!(_), ToTokens::to_token_stream));
        names.iter().any(Option::is_some).then(|| quote!(::<#(#arguments),*>))
    }

    /// The type of a rule whose template has `parameters`, as the return type gives it.
    pub(super) fn rule_type(&self, outcome: Outcome, parameters: &[Ident]) -> syn::Result<TokenStream> {
        let name = &self.signature.ident;
        let returned = match &self.signature.output {
            ReturnType::Default => None,
            ReturnType::Type(_, returned) => Some(&**returned),
        };
        let value = match outcome {
            Outcome::Value => returned.map_or_else(|| quote!(()), ToTokens::to_token_stream),
            Outcome::Result => returned.and_then(success_type).map(ToTokens::to_token_stream).ok_or_else(|| {
                let message = format!(
                    "`#[try_rule]` needs `{name}` to return `Result<T, E>`; use `#[rule]` if it cannot fail, or \
                     write the rule's type if this is an alias: `Name: T = ...`"
                );
                syn::Error::new(returned.map_or(name.span(), Spanned::span), message)
            })?,
        };
        self.in_grammar_terms(value, parameters)
    }

    /// Renames the function's own lifetimes to `'input`, and refuses types that only it can name.
    fn in_grammar_terms(&self, tokens: TokenStream, parameters: &[Ident]) -> syn::Result<TokenStream> {
        let (own, shared) = (&self.signature.generics, &self.header.generics);
        let has_lifetime =
            |generics: &syn::Generics, name: &Ident| generics.lifetimes().any(|known| known.lifetime.ident == *name);
        let is_private = |name: &Ident| has_type(own, name) && !has_type(shared, name) && !parameters.contains(name);
        let mut after_quote = false;
        let translate = |token: TokenTree| {
            let is_quote = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
            let is_lifetime = std::mem::replace(&mut after_quote, is_quote);
            match token {
                TokenTree::Group(old) => {
                    let mut group = Group::new(old.delimiter(), self.in_grammar_terms(old.stream(), parameters)?);
                    group.set_span(old.span());
                    Ok(group.into())
                }
                TokenTree::Ident(name) if is_lifetime && has_lifetime(own, &name) && !has_lifetime(shared, &name) => {
                    Ok(Ident::new("input", name.span()).into())
                }
                TokenTree::Ident(name) if !is_lifetime && (name == "impl" || is_private(&name)) => {
                    let message = format!(
                        "a rule's type cannot hold `{name}`, which only this function knows; write the type in \
                         the rule: `Name: Type = ...`"
                    );
                    Err(syn::Error::new(name.span(), message))
                }
                other => Ok::<TokenTree, _>(other),
            }
        };
        tokens.into_iter().map(translate).collect()
    }
}

/// The types and constants among `generics`, in order.
fn type_names(generics: &syn::Generics) -> impl Iterator<Item = &Ident> {
    generics.params.iter().filter_map(|generic| match generic {
        syn::GenericParam::Type(generic) => Some(&generic.ident),
        syn::GenericParam::Const(generic) => Some(&generic.ident),
        syn::GenericParam::Lifetime(_) => None,
    })
}

fn has_type(generics: &syn::Generics, name: &Ident) -> bool {
    type_names(generics).any(|known| known == name)
}

/// How many `&` a type begins with.
fn depth(written: &Type) -> usize {
    if let Type::Reference(reference) = written { 1 + depth(&reference.elem) } else { 0 }
}

/// The `T` of `Result<T, E>`, or of an alias such as `io::Result<T>`.
pub(super) fn success_type(returned: &Type) -> Option<&Type> {
    let Type::Path(path) = returned else { return None };
    let last = path.path.segments.last().filter(|last| last.ident.to_string().ends_with("Result"))?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(value) => Some(value),
        _ => None,
    })
}
