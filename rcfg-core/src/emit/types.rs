//! Rust's names for value types, and the generics and parameters that generated items share. Whatever may hold
//! the user's tokens is given out as [`verbatim`].

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Ident, Lifetime, LifetimeParam};

use super::hygiene::verbatim;
use super::user_types::{OPAQUE, TypeStretch, name_lifetimes, name_opaque_types, substitute};
use crate::compile::Compiled;
use crate::grammar::{AlternativeRef, Grammar, Type, Unit, Yields};
use crate::support::Map;
use crate::syntax::{Header, Source};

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
    /// See [`Self::owner_of_function`].
    owners: Map<AlternativeRef, AlternativeRef>,
}

pub(super) struct Parameter {
    pub(super) name: TokenStream,
    pub(super) written: TokenStream,
    /// Its type with every lifetime named.
    pub(super) stored: TokenStream,
    /// Its type as an action has it.
    pub(super) received: TokenStream,
    pub(super) passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    Copied,
    Reborrowed,
    /// Moved into each action and back out, since it may not be `Copy`, and the action may change it.
    Lent,
}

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
            let passing = match written {
                syn::Type::Reference(reference) if reference.mutability.is_some() => Passing::Reborrowed,
                syn::Type::Reference(_) if !header.mutable.contains(name) => Passing::Copied,
                _ => Passing::Lent,
            };
            let written = written.to_token_stream();
            let stored = name_lifetimes(written.clone(), &mut || {
                let name = format!("'__rcfg_elided{}", generics.params.len());
                generics = with_lifetime(&generics, &name);
                lifetime(&name)
            });
            let stored = name_opaque_types(stored, &mut generics);
            let received =
                verbatim(reborrowed(&stored).filter(|_| passing == Passing::Reborrowed).as_ref().unwrap_or(&stored));
            Parameter { name: verbatim(name), written: verbatim(written), stored: verbatim(stored), received, passing }
        };
        let parameters = header.parameters.iter().map(parameter).collect();
        let error = header.error.as_ref().map_or_else(|| quote!(#runtime::BoxedError), ToTokens::to_token_stream);
        let error = verbatim(borrowing_from_input(error));
        Self {
            owners: owners(&compiled.grammar),
            source: &compiled.source,
            unit: compiled.grammar.settings.unit,
            runtime,
            public,
            generics,
            parameters,
            error,
        }
    }

    /// The same with no generics and no parameters.
    pub(super) fn bare(&self) -> Self {
        let (generics, runtime) = (with_lifetime(&Generics::default(), "'input"), self.runtime);
        let (error, owners) = (verbatim(quote!(#runtime::BoxedError)), Map::default());
        Self { public: generics.clone(), generics, parameters: Vec::new(), error, owners, ..*self }
    }

    /// The path of the `rcfg` crate.
    pub(super) fn runtime(&self) -> TokenStream {
        verbatim(self.runtime)
    }

    pub(super) fn unsized_text(&self) -> TokenStream {
        if self.unit == Unit::Char { quote!(__rcfg::str) } else { quote!([__rcfg::u8]) }
    }

    pub(super) fn text(&self) -> TokenStream {
        if self.unit == Unit::Char { quote!(&'input __rcfg::str) } else { quote!(&'input [__rcfg::u8]) }
    }

    pub(super) fn parse_error(&self) -> TokenStream {
        let (runtime, error) = (verbatim(self.runtime), &self.error);
        quote!(#runtime::ParseError<#error>)
    }

    pub(super) fn result(&self, yields: &Yields) -> TokenStream {
        yields.value().map_or_else(|| quote!(()), |value| self.tokens(&value))
    }

    pub(super) fn tokens(&self, value: &Type) -> TokenStream {
        verbatim(self.spelled(value))
    }

    fn spelled(&self, value: &Type) -> TokenStream {
        let runtime = self.runtime;
        let inner = |inner: &Type| self.spelled(inner);
        match value {
            Type::Text => self.text(),
            Type::Char if self.unit == Unit::Char => quote!(__rcfg::char),
            Type::Char => quote!(__rcfg::u8),
            Type::Span => quote!(#runtime::Span),
            Type::Written(code, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|(name, argument)| (name, inner(argument))).collect();
                substitute(borrowing_from_input(self.source.code[*code].clone()), &arguments, TypeStretch::Type)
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
        verbatim(quote!(::<#(#names),*>))
    }

    /// A type that uses all of `generics`.
    pub(super) fn marker(generics: &Generics) -> TokenStream {
        let lifetimes = generics.lifetimes().map(|parameter| &parameter.lifetime);
        let types = generics.type_params().map(|parameter| &parameter.ident);
        verbatim(quote!(__rcfg::PhantomData<(#(&#lifetimes (),)* #(*const #types,)*)>))
    }
}

/// The generics of an `impl`, those of its type, and its `where` clause.
pub(super) fn split(generics: &Generics) -> (TokenStream, TokenStream, TokenStream) {
    let (parameters, arguments, bounds) = generics.split_for_impl();
    (verbatim(parameters), verbatim(arguments), verbatim(bounds))
}

/// `&'a mut T` as `&mut T`, which lasts for one call.
fn reborrowed(stored: &TokenStream) -> Option<TokenStream> {
    let syn::Type::Reference(syn::TypeReference { elem, .. }) = syn::parse2(stored.clone()).ok()? else { return None };
    Some(quote!(&mut #elem))
}

fn borrowing_from_input(written: TokenStream) -> TokenStream {
    name_lifetimes(written, &mut || lifetime("'input"))
}

impl Types<'_> {
    /// Alternatives with no action share a function if their types are the same. It is that of the first.
    pub(super) fn owner_of_function(&self, at: AlternativeRef) -> AlternativeRef {
        self.owners.get(&at).copied().unwrap_or(at)
    }
}

fn owners(grammar: &Grammar) -> Map<AlternativeRef, AlternativeRef> {
    let (mut first, mut owners) = (Map::default(), Map::default());
    for (rule, own) in grammar.rules.iter() {
        let Yields::Value(result) = &own.yields else { continue };
        for (index, alternative) in own.alternatives.iter().enumerate().filter(|(_, it)| it.action.is_none()) {
            let at = AlternativeRef { rule, index };
            owners.insert(at, *first.entry((grammar.arguments(&alternative.body), result)).or_insert(at));
        }
    }
    owners
}
