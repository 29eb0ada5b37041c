//! Small tools for Rust tokens.

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::buffer::Cursor;

pub(crate) fn is_sign(token: Option<&TokenTree>, sign: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

pub(crate) fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(own)) if own == word)
}

/// The brackets of `old` around other tokens.
pub(crate) fn regroup(old: &Group, stream: TokenStream) -> TokenTree {
    let mut group = Group::new(old.delimiter(), stream);
    group.set_span(old.span());
    group.into()
}

/// The tokens from `start` up to `end`, exactly as they were given.
pub(crate) fn between(mut start: Cursor<'_>, end: Cursor<'_>) -> TokenStream {
    let mut tokens = Vec::new();
    while start < end
        && let Some((token, rest)) = start.token_tree()
    {
        tokens.push(token);
        start = rest;
    }
    tokens.into_iter().collect()
}

/// Whether `test` holds for any token, at any depth.
pub(crate) fn any_token(tokens: TokenStream, test: &dyn Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => any_token(group.stream(), test),
        other => test(&other),
    })
}
