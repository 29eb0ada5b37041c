//! `#[cfg]` and `#[cfg_attr]` inside a grammar.
//!
//! A macro cannot see the configuration. So the reader notes each predicate that it has no answer for, and the macro
//! expands to two calls of itself, one for each answer, of which rustc keeps the right one.

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Meta};

use super::tokens::{any_token, is_sign, is_word};
use crate::limits;

/// What is known of the configuration.
#[derive(Clone, Default)]
pub struct Configuration {
    /// Predicates as they are written, and what rustc has made of them.
    answers: Vec<(String, bool)>,
    /// The options that are set, each a name and perhaps a value. They decide all other predicates.
    pub options: Vec<(String, Option<String>)>,
}

impl Configuration {
    /// Takes the answers that [`branches`] has put at the start of `tokens`.
    pub fn take_from(tokens: TokenStream) -> (Self, TokenStream) {
        let (tokens, mut answers) = (Vec::from_iter(tokens), Vec::new());
        let mut rest = &tokens[..];
        while let [at, TokenTree::Ident(answer), TokenTree::Literal(predicate), after @ ..] = rest
            && is_sign(Some(at), '@')
            && let syn::Lit::Str(predicate) = syn::Lit::new(predicate.clone())
        {
            answers.push((predicate.value(), answer == "true"));
            rest = after;
        }
        (Self { answers, options: Vec::new() }, rest.iter().cloned().collect())
    }

    fn by_options(&self, predicate: &[TokenTree]) -> Option<bool> {
        let is_set = |name: String, value| self.options.contains(&(name, value));
        match predicate {
            [TokenTree::Ident(name)] => Some(name == "true" || is_set(name.to_string(), None)),
            [TokenTree::Ident(name), equals, TokenTree::Literal(value)] if is_sign(Some(equals), '=') => {
                let syn::Lit::Str(value) = syn::Lit::new(value.clone()) else { return None };
                Some(is_set(name.to_string(), Some(value.value())))
            }
            [TokenTree::Ident(name), TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                let parts: Option<Vec<bool>> = parts(list.stream()).iter().map(|part| self.by_options(part)).collect();
                match (name.to_string().as_str(), &parts?[..]) {
                    ("all", parts) => Some(!parts.contains(&false)),
                    ("any", parts) => Some(parts.contains(&true)),
                    ("not", [only]) => Some(!only),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// Two items, of which rustc keeps one. `call` makes each of the answer that it has to put before the grammar.
pub fn branches(predicate: &TokenStream, call: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
    let written = Literal::string(&predicate.to_string());
    let [yes, no] = [true, false].map(|answer| call(quote!(@ #answer #written)));
    quote!(#[cfg(#predicate)] #yes #[cfg(not(#predicate))] #no)
}

fn parts(list: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens = Vec::from_iter(list);
    let mut parts = Vec::from_iter(tokens.split(|token| is_sign(Some(token), ',')).map(<[_]>::to_vec));
    parts.pop_if(|last| last.is_empty());
    parts
}

pub(super) fn is_conditional(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr")
}

/// Whether `attribute` is a `cfg_attr` that may give one of those named `words`.
pub(super) fn may_give(attribute: &Attribute, words: &[&str]) -> bool {
    let names_one = |token: &TokenTree| words.iter().any(|word| is_word(Some(token), word));
    attribute.path().is_ident("cfg_attr") && any_token(attribute.meta.to_token_stream(), &names_one)
}

#[derive(Default)]
pub(super) struct Conditions {
    pub(super) known: Configuration,
    /// The first predicate that rustc has not been asked about.
    pub(super) undecided: Option<TokenStream>,
}

impl Conditions {
    fn holds(&mut self, predicate: &[TokenTree], attribute: &Attribute) -> syn::Result<bool> {
        let (tokens, Configuration { answers, .. }) = (quote!(#(#predicate)*), &self.known);
        let written = tokens.to_string();
        if let Some(&(_, answer)) = answers.iter().find(|known| known.0 == written) {
            return Ok(answer);
        }
        let fault = match self.known.by_options(predicate) {
            _ if answers.len() == limits::PREDICATES => {
                format!("a grammar may have at most {} different `cfg` predicates", limits::PREDICATES)
            }
            None => "expected one predicate, such as `unix`, `feature = \"name\"` or `not(...)`".to_owned(),
            Some(answer) => {
                self.undecided.get_or_insert(tokens);
                return Ok(answer);
            }
        };
        Err(syn::Error::new_spanned(&attribute.meta, fault))
    }

    /// The attributes that are left once each `cfg_attr` is expanded, unless a `cfg` removes what they stand on.
    pub(super) fn apply(&mut self, mut pending: Vec<Attribute>) -> syn::Result<Option<Vec<Attribute>>> {
        let mut left = Vec::new();
        pending.reverse();
        while let Some(attribute) = pending.pop() {
            if !is_conditional(&attribute) {
                left.push(attribute);
                continue;
            }
            let parts = parts(attribute.meta.require_list()?.tokens.clone());
            let is_cfg = attribute.path().is_ident("cfg");
            let (predicate, given) = parts.split_first().filter(|it| !is_cfg || it.1.is_empty()).unzip();
            match self.holds(predicate.map_or(&[], Vec::as_slice), &attribute)? {
                false if is_cfg => return Ok(None),
                false => {}
                true => {
                    for tokens in given.unwrap_or_default().iter().rev() {
                        pending
                            .push(Attribute { meta: syn::parse2::<Meta>(quote!(#(#tokens)*))?, ..attribute.clone() });
                    }
                }
            }
        }
        Ok(Some(left))
    }

    /// The same for the attributes at the start of a statement. Those of the header that are not about its settings
    /// are left to rustc.
    pub(super) fn statement(&mut self, tokens: &[TokenTree], is_header: bool) -> syn::Result<Option<Vec<TokenTree>>> {
        let is_attribute = |pair: &&[TokenTree]| is_sign(pair.first(), '#') && matches!(pair[1], TokenTree::Group(_));
        let (written, rest) = tokens.split_at(2 * tokens.chunks_exact(2).take_while(is_attribute).count());
        let attributes = syn::parse::Parser::parse2(Attribute::parse_outer, quote!(#(#written)*)).unwrap_or_default();
        let (own, others): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|it| !is_header || may_give(it, &["rcfg"]));
        if !own.iter().any(is_conditional) {
            return Ok(Some(tokens.to_vec()));
        }
        Ok(self.apply(own)?.map(|own| Vec::from_iter(quote!(#(#others)* #(#own)* #(#rest)*))))
    }
}
