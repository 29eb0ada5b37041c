//! Finds the `return`s that leave an action, so that each can convert its own error.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Token;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};

use crate::syntax::tokens::{any_token, between, is_sign, is_word, regroup};
use crate::syntax::written_out;

/// `code`, with `convert` applied to what each `return` gives. Those in a closure, a function or an `async` block
/// leave only that, and those in the arguments of a macro could mean anything.
pub(super) fn map_returned(code: TokenStream, convert: &dyn Fn(TokenStream) -> TokenStream) -> TokenStream {
    if !any_token(code.clone(), &|token| is_word(Some(token), "return")) {
        return code;
    }
    let read = |input: ParseStream<'_>| {
        let mut mapped: Vec<TokenTree> = Vec::new();
        while !input.is_empty() {
            let own_body = if input.peek(Token![fn]) {
                take::<syn::ItemFn>(input)
            } else if input.peek(Token![async]) || input.peek(Token![|]) && may_precede_closure(mapped.last()) {
                take::<syn::Expr>(input)
            } else {
                None
            };
            if let Some(tokens) = own_body {
                mapped.extend(tokens);
                continue;
            }
            if input.peek(Token![||]) {
                mapped.extend(take::<Token![||]>(input).unwrap_or_default());
                continue;
            }
            let token = match input.parse()? {
                TokenTree::Group(group) if !is_sign(mapped.last(), '!') => {
                    regroup(&group, map_returned(group.stream(), convert))
                }
                other => other,
            };
            let value = is_word(Some(&token), "return").then(|| take::<syn::Expr>(input)).flatten();
            mapped.push(token);
            mapped.extend(value.map(|value| convert(map_returned(value, convert))).unwrap_or_default());
        }
        Ok(mapped.into_iter().collect())
    };
    read.parse2(written_out(code.clone())).unwrap_or_else(|_| code.into_token_stream())
}

/// The tokens of a `T`, if one comes next.
fn take<T: Parse>(input: ParseStream<'_>) -> Option<TokenStream> {
    let (start, ahead) = (input.cursor(), input.fork());
    ahead.parse::<T>().ok()?;
    input.advance_to(&ahead);
    Some(between(start, input.cursor()))
}

/// Whether a `|` after `token` opens a closure. After an operand it is an operator.
fn may_precede_closure(token: Option<&TokenTree>) -> bool {
    match token {
        None => true,
        Some(TokenTree::Punct(punct)) => punct.as_char() != '?',
        Some(TokenTree::Ident(word)) => word == "move" || word == "mut" || word == "break",
        Some(TokenTree::Group(_) | TokenTree::Literal(_)) => false,
    }
}
