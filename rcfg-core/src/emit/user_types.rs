//! Rewrites the user's types, so that they can stand in a struct and in each use of a template.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Lifetime};

use crate::syntax::tokens::{is_sign, is_word, regroup};

/// How the generic that stands for an `impl Trait` begins.
pub(super) const OPAQUE: &str = "__RcfgOpaque";

/// Gives each `&` and `'_` a lifetime, except in the signatures of `fn(..)` and `Fn(..)`, which bind their own.
pub(super) fn name_lifetimes(tokens: TokenStream, fresh: &mut dyn FnMut() -> Lifetime) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut named = TokenStream::new();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        // How many tokens after this one stay as they are.
        let kept = match token {
            _ if is_sign(Some(token), '\'') && is_word(after.first(), "_") => {
                fresh().to_tokens(&mut named);
                rest = &after[1..];
                continue;
            }
            _ if is_sign(Some(token), '\'') => 1,
            // The length of an array is an expression.
            _ if is_sign(Some(token), ';') => after.len(),
            TokenTree::Ident(_) if opens_signature(token, after) && is_sign(after.get(1), '-') => {
                1 + type_length(&after[1..], &[',', ';', '+'])
            }
            TokenTree::Ident(_) if opens_signature(token, after) => 1,
            _ => 0,
        };
        match token {
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                named.extend([regroup(group, name_lifetimes(group.stream(), fresh))]);
            }
            _ => named.extend(rest.iter().take(1 + kept).cloned()),
        }
        if is_sign(Some(token), '&') && !begins_with_lifetime(after.first()) {
            fresh().to_tokens(&mut named);
        }
        rest = after.get(kept..).unwrap_or_default();
    }
    named
}

/// Whether `word` is `fn`, or a trait such as `Fn` under any name, and its arguments follow.
fn opens_signature(word: &TokenTree, after: &[TokenTree]) -> bool {
    matches!(after.first(), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis)
        && !["mut", "const", "dyn", "impl"].iter().any(|keyword| is_word(Some(word), keyword))
}

/// The arguments of a macro may still hold a `$lifetime` in its invisible brackets.
fn begins_with_lifetime(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
            begins_with_lifetime(group.stream().into_iter().next().as_ref())
        }
        _ => is_sign(token, '\''),
    }
}

/// Replaces each `impl Trait`, which a field cannot have, with a new one of `generics`.
pub(super) fn name_opaque_types(tokens: TokenStream, generics: &mut Generics) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut named = TokenStream::new();
    let mut rest = tokens.as_slice();
    while let [token, after @ ..] = rest {
        rest = after;
        match token {
            TokenTree::Ident(word) if word == "impl" => {
                let bounds;
                (bounds, rest) = after.split_at(type_length(after, &[',', ';']));
                let bounds = name_opaque_types(quote!(#(#bounds)*), generics);
                let name = super::name(OPAQUE, generics.params.len());
                generics.params.extend(syn::parse2::<GenericParam>(quote!(#name: #bounds)));
                name.to_tokens(&mut named);
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                named.extend([regroup(group, name_opaque_types(group.stream(), generics))]);
            }
            _ => named.extend([token.clone()]),
        }
    }
    named
}

/// How many of `tokens` come before one of `ends` outside `< >`, or before a `>` that they did not open.
fn type_length(tokens: &[TokenTree], ends: &[char]) -> usize {
    let (mut depth, mut previous) = (0, None);
    let is_end = |token: &TokenTree| {
        let symbol = if let TokenTree::Punct(punct) = token { Some(punct.as_char()) } else { None };
        let is_arrow = std::mem::replace(&mut previous, symbol) == Some('-');
        depth += i32::from(symbol == Some('<')) - i32::from(symbol == Some('>') && !is_arrow);
        depth < 0 || depth == 0 && symbol.is_some_and(|symbol| ends.contains(&symbol))
    };
    tokens.iter().position(is_end).unwrap_or(tokens.len())
}

/// What a stretch of a type's tokens is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TypeStretch {
    Type,
    /// The length of an array, or a block among generic arguments.
    Constant,
}

/// Replaces the parameters of a template wherever they are used as types.
pub(super) fn substitute(
    tokens: TokenStream,
    arguments: &[(&String, TokenStream)],
    mut stretch: TypeStretch,
) -> TokenStream {
    if arguments.is_empty() {
        return tokens;
    }
    let tokens: Vec<TokenTree> = crate::syntax::written_out(tokens).into_iter().collect();
    let mut replaced = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..index], &tokens[index + 1..]);
        if is_sign(Some(token), ';') {
            stretch = TypeStretch::Constant;
        }
        let argument = match token {
            TokenTree::Ident(word) if names_a_type(before, after, stretch) => {
                arguments.iter().find(|(name, _)| word.unraw() == name)
            }
            _ => None,
        };
        match (token, argument) {
            (_, Some((_, argument))) if is_path_separator(after) => replaced.extend(quote!(<#argument>)),
            (_, Some((_, argument))) => argument.to_tokens(&mut replaced),
            (TokenTree::Group(group), _) => {
                let inner = if group.delimiter() == Delimiter::Brace { TypeStretch::Constant } else { stretch };
                replaced.extend([regroup(group, substitute(group.stream(), arguments, inner))]);
            }
            _ => token.to_tokens(&mut replaced),
        }
    }
    replaced
}

/// Whether a name between these tokens could be a generic type. Otherwise it is a later part of a path, a
/// lifetime, a trait, a macro, a constant, or the name of an associated type or of an argument.
fn names_a_type(before: &[TokenTree], after: &[TokenTree], stretch: TypeStretch) -> bool {
    let (previous, next) = (before.last(), after.first());
    let continues_path = is_path_separator(&before[before.len().saturating_sub(2)..]);
    if continues_path || ['\'', '.'].iter().any(|&sign| is_sign(previous, sign)) {
        return false;
    }
    if stretch == TypeStretch::Constant {
        return is_path_separator(after) || is_sign(previous, '<') || is_word(previous, "as");
    }
    let is_trait = is_sign(previous, '+') || ["dyn", "impl", "as"].iter().any(|word| is_word(previous, word));
    let is_label = is_sign(next, '=') || is_sign(next, ':') && !is_path_separator(after);
    let has_arguments = is_sign(next, '<') || is_sign(next, '!') || matches!(next, Some(TokenTree::Group(_)));
    !is_trait && !is_label && !has_arguments
}

/// Whether `tokens` begin with `::`.
fn is_path_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens.first(), Some(TokenTree::Punct(first)) if first.as_char() == ':' && first.spacing() == Spacing::Joint)
        && is_sign(tokens.get(1), ':')
}
