//! Rust's names for value types, and the generics and parameters that generated items share.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Ident, Lifetime, LifetimeParam};

use crate::compile::Compiled;
use crate::grammar::{Type, Unit, Yields};
use crate::syntax::{Header, Source, ungrouped};

pub(super) struct Types<'a> {
    source: &'a Source,
    unit: Unit,
    runtime: &'a TokenStream,
    /// `'input` and the user's own.
    pub(super) public: Generics,
    /// Those, and a name for each `impl Trait` and each left-out lifetime of a parameter.
    pub(super) generics: Generics,
    pub(super) parameters: Vec<Parameter>,
    /// What the errors of actions become.
    pub(super) error: TokenStream,
}

pub(super) struct Parameter {
    pub(super) name: Ident,
    pub(super) written: TokenStream,
    /// Its type with every lifetime named.
    pub(super) stored: TokenStream,
    pub(super) passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    Copied,
    Reborrowed,
    /// Moved into each action and back out, since it may not be `Copy`.
    Lent,
}

/// How the generic that stands for an `impl Trait` begins.
const OPAQUE: &str = "__Opaque";

fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

pub(super) fn with_lifetime(generics: &Generics, name: &str) -> Generics {
    let mut generics = generics.clone();
    if generics.lifetimes().all(|known| known.lifetime.to_string() != name) {
        generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(lifetime(name))));
    }
    generics
}

impl<'a> Types<'a> {
    pub(super) fn new(compiled: &'a Compiled, header: &Header, runtime: &'a TokenStream) -> Self {
        let public = with_lifetime(&header.generics, "'input");
        let mut generics = public.clone();
        let parameter = |(name, written): &(Ident, syn::Type)| {
            let passing = match ungrouped(written) {
                syn::Type::Reference(reference) if reference.mutability.is_some() => Passing::Reborrowed,
                syn::Type::Reference(_) => Passing::Copied,
                _ => Passing::Lent,
            };
            let written = written.to_token_stream();
            let stored = name_lifetimes(written.clone(), &mut || {
                let name = format!("'__elided{}", generics.params.len());
                generics = with_lifetime(&generics, &name);
                lifetime(&name)
            });
            Parameter { name: name.clone(), stored: name_opaque_types(stored, &mut generics), written, passing }
        };
        let parameters = header.parameters.iter().map(parameter).collect();
        let error = header.error.as_ref().map_or_else(|| quote!(#runtime::BoxedError), ToTokens::to_token_stream);
        Self {
            source: &compiled.source,
            unit: compiled.grammar.settings.unit,
            runtime,
            public,
            generics,
            parameters,
            error,
        }
    }

    pub(super) fn text(&self) -> TokenStream {
        if self.unit == Unit::Char { quote!(&'input str) } else { quote!(&'input [u8]) }
    }

    pub(super) fn parse_error(&self) -> TokenStream {
        let (runtime, error) = (self.runtime, &self.error);
        quote!(#runtime::ParseError<#error>)
    }

    pub(super) fn result(&self, yields: &Yields) -> TokenStream {
        yields.value().map_or_else(|| quote!(()), |value| self.tokens(&value))
    }

    pub(super) fn tokens(&self, value: &Type) -> TokenStream {
        let runtime = self.runtime;
        let inner = |inner: &Type| self.tokens(inner);
        match value {
            Type::Text => self.text(),
            Type::Char if self.unit == Unit::Char => quote!(char),
            Type::Char => quote!(u8),
            Type::Span => quote!(#runtime::Span),
            Type::Written(code, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|(name, argument)| (name, inner(argument))).collect();
                substitute(name_lifetimes(self.source.code[*code].clone(), &mut || lifetime("'input")), &arguments)
            }
            Type::Tuple(parts) => {
                let parts = parts.iter().map(inner);
                quote!((#(#parts,)*))
            }
            Type::Option(item) => {
                let item = inner(item);
                quote!(__rcfg::Option<#item>)
            }
            Type::Vec(item) => {
                let item = inner(item);
                quote!(__rcfg::Vec<#item>)
            }
        }
    }

    /// `::<T, N>`, to call a function that has these generics.
    pub(super) fn turbofish(&self) -> TokenStream {
        let names = self.generics.params.iter().filter_map(|parameter| match parameter {
            // A parse function has no name for an `impl Trait`.
            GenericParam::Type(parameter) if parameter.ident.to_string().starts_with(OPAQUE) => Some(quote!(_)),
            GenericParam::Type(parameter) => Some(parameter.ident.to_token_stream()),
            GenericParam::Const(parameter) => Some(parameter.ident.to_token_stream()),
            GenericParam::Lifetime(_) => None,
        });
        quote!(::<#(#names),*>)
    }

    /// A type that uses all of `generics`.
    pub(super) fn marker(generics: &Generics) -> TokenStream {
        let lifetimes = generics.lifetimes().map(|parameter| &parameter.lifetime);
        let types = generics.type_params().map(|parameter| &parameter.ident);
        quote!(__rcfg::PhantomData<(#(&#lifetimes (),)* #(*const #types,)*)>)
    }
}

/// Gives each `&` and `'_` a lifetime, except in the arguments of `fn(..)` and `Fn(..)`, which bind their own.
fn name_lifetimes(tokens: TokenStream, fresh: &mut dyn FnMut() -> Lifetime) -> TokenStream {
    let is =
        |token: Option<&TokenTree>, symbol| matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol);
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut named = TokenStream::new();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        rest = after;
        match (token, after) {
            (TokenTree::Ident(word), [TokenTree::Group(_), ..])
                if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|name| word == name) =>
            {
                let signature;
                (signature, rest) = split_type(after);
                named.extend([token].into_iter().chain(signature).cloned());
            }
            (_, [TokenTree::Ident(name), after @ ..]) if is(Some(token), '\'') && name == "_" => {
                fresh().to_tokens(&mut named);
                rest = after;
            }
            (TokenTree::Group(group), _) => named.extend([regroup(group, name_lifetimes(group.stream(), fresh))]),
            _ => {
                named.extend([token.clone()]);
                let is_lifetime = matches!(after, [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::None && is(group.stream().into_iter().next().as_ref(), '\''));
                if is(Some(token), '&') && !is(after.first(), '\'') && !is_lifetime {
                    fresh().to_tokens(&mut named);
                }
            }
        }
    }
    named
}

/// Replaces each `impl Trait`, which a field cannot have, with a new one of `generics`.
fn name_opaque_types(tokens: TokenStream, generics: &mut Generics) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut named = TokenStream::new();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        rest = after;
        match token {
            TokenTree::Ident(word) if word == "impl" => {
                let bounds;
                (bounds, rest) = split_type(after);
                let bounds = name_opaque_types(quote!(#(#bounds)*), generics);
                let name = super::name(OPAQUE, generics.params.len());
                generics.params.extend(syn::parse2::<GenericParam>(quote!(#name: #bounds)));
                name.to_tokens(&mut named);
            }
            TokenTree::Group(group) => named.extend([regroup(group, name_opaque_types(group.stream(), generics))]),
            _ => named.extend([token.clone()]),
        }
    }
    named
}

/// Splits `tokens` where the type that they are the rest of ends.
fn split_type(tokens: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let (mut depth, mut previous) = (0, None);
    let is_end = |token: &TokenTree| {
        let symbol = if let TokenTree::Punct(punct) = token { Some(punct.as_char()) } else { None };
        let is_arrow = std::mem::replace(&mut previous, symbol) == Some('-');
        depth += i32::from(symbol == Some('<')) - i32::from(symbol == Some('>') && !is_arrow);
        depth < 0 || depth == 0 && matches!(symbol, Some(',' | ';'))
    };
    tokens.split_at(tokens.iter().position(is_end).unwrap_or(tokens.len()))
}

/// Replaces the parameters of a template in its type. After `::` a name is not one of them.
fn substitute(tokens: TokenStream, arguments: &[(&String, TokenStream)]) -> TokenStream {
    let mut in_path = false;
    let replace = |token: TokenTree| {
        let follows_colon = std::mem::replace(
            &mut in_path,
            matches!(&token, TokenTree::Punct(punct) if matches!(punct.as_char(), ':' | '\'')),
        );
        match &token {
            TokenTree::Group(group) => regroup(group, substitute(group.stream(), arguments)).into(),
            TokenTree::Ident(word) if !follows_colon => arguments
                .iter()
                .find(|(name, _)| word == name)
                .map_or(token.clone().into(), |argument| argument.1.clone()),
            _ => TokenStream::from(token),
        }
    };
    if arguments.is_empty() { tokens } else { tokens.into_iter().map(replace).collect() }
}

fn regroup(old: &Group, stream: TokenStream) -> TokenTree {
    let mut group = Group::new(old.delimiter(), stream);
    group.set_span(old.span());
    group.into()
}
