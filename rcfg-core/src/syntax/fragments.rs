//! Writes out the fragments of a `macro_rules!`, so that the reader sees only tokens that a user could have typed.
//!
//! `$e` arrives in invisible brackets. rustc ignores those once a procedural macro has handled them, so with `1 + 1`
//! for `$e`, the action `$e * 2` would give 3. Here they become real brackets where they matter, and else go.
//! Blocks and the arguments of macros are never taken apart, so rustc still knows the fragments in those.

use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Expr, PathArguments, Type};

use super::tokens::{is_sign, is_word, regroup};

pub(crate) fn written_out(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut written: Vec<TokenTree> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                let fragment = fragment(group, &written, &tokens[index + 1..]);
                written.extend(fragment);
            }
            // New brackets have one span for both, so an error could no longer point at the closing one.
            TokenTree::Group(group) if !is_left_to_rustc(group, &written) && holds_fragment(group) => {
                written.push(regroup(group, written_out(group.stream())));
            }
            _ => written.push(token.clone()),
        }
    }
    written.into_iter().collect()
}

/// `tokens`, with each block emptied that has a fragment in it. Only rustc can check those: `$statement` needs no `;`.
pub(super) fn without_their_blocks(tokens: TokenStream) -> TokenStream {
    let is_fragment = |token: TokenTree| matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::None);
    let emptied = |token| match token {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Brace && group.stream().into_iter().any(is_fragment) =>
        {
            regroup(&group, TokenStream::new())
        }
        TokenTree::Group(group) => regroup(&group, without_their_blocks(group.stream())),
        other => other,
    };
    tokens.into_iter().map(emptied).collect()
}

fn holds_fragment(group: &Group) -> bool {
    let holds = |inner: &Group| inner.delimiter() == Delimiter::None || holds_fragment(inner);
    group.stream().into_iter().any(|token| matches!(&token, TokenTree::Group(inner) if holds(inner)))
}

fn is_left_to_rustc(group: &Group, before: &[TokenTree]) -> bool {
    // After `=`, braces hold a rule's alternatives.
    is_sign(before.last(), '!') || group.delimiter() == Delimiter::Brace && !is_sign(before.last(), '=')
}

/// Whether the last token is `=`, and not the end of `==` or `<=`.
fn ends_in_equals(tokens: &[TokenTree]) -> bool {
    let is_joint = matches!(tokens, [.., TokenTree::Punct(first), _] if first.spacing() == Spacing::Joint);
    is_sign(tokens.last(), '=') && !is_joint
}

fn fragment(group: &Group, before: &[TokenTree], after: &[TokenTree]) -> TokenStream {
    let tokens = detached(written_out(group.stream()));
    let is_bound = |token: Option<&TokenTree>| token.is_none() || is_sign(token, ',') || is_sign(token, ';');
    let is_alone =
        (is_bound(before.last()) || ends_in_equals(before) || is_sign(before.last(), '#')) && is_bound(after.first());
    let is_generic_argument = (is_sign(before.last(), '<') || is_sign(before.last(), ','))
        && (is_sign(after.first(), '>') || is_sign(after.first(), ',') && is_sign(before.last(), '<'));
    let is_operand_of_suffix = match after {
        [TokenTree::Group(next), ..] => matches!(next.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket),
        _ => is_sign(after.first(), '?') || is_sign(after.first(), '.') && !is_sign(after.get(1), '.'),
    };
    let bracketed = |delimiter| {
        let mut brackets = Group::new(delimiter, tokens.clone());
        // Lints know these brackets for a macro's.
        brackets.set_span(Span::mixed_site().located_at(group.span()));
        brackets.into_token_stream()
    };
    if is_word(tokens.clone().into_iter().next().as_ref(), "let") && !is_sign(after.first(), ';') {
        return quote!(#tokens;);
    }
    if is_alone {
        return tokens;
    }
    match syn::parse2::<Expr>(tokens.clone()) {
        Ok(Expr::Binary(syn::ExprBinary { op: syn::BinOp::BitOr(_), .. })) => bracketed(Delimiter::Parenthesis),
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Call(_) | Expr::MethodCall(_))
            if is_generic_argument && syn::parse2::<Type>(tokens.clone()).is_err() && !is_element(&tokens) =>
        {
            bracketed(Delimiter::Brace)
        }
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Closure(_) | Expr::Struct(_)) => {
            bracketed(Delimiter::Parenthesis)
        }
        Ok(Expr::Unary(_) | Expr::Reference(_) | Expr::Field(_)) if is_operand_of_suffix => {
            bracketed(Delimiter::Parenthesis)
        }
        Ok(Expr::Lit(_)) if is_operand_of_suffix && tokens.to_string().starts_with('-') => {
            bracketed(Delimiter::Parenthesis)
        }
        Ok(_) => tokens,
        Err(_) => match syn::parse2::<Type>(tokens.clone()) {
            Ok(
                Type::TraitObject(syn::TypeTraitObject { bounds, .. })
                | Type::ImplTrait(syn::TypeImplTrait { bounds, .. }),
            ) if bounds.len() > 1 && !is_sign(before.last(), ':') => bracketed(Delimiter::Parenthesis),
            Ok(Type::Path(path)) if is_value(before, after) => with_turbofish(path),
            _ => tokens,
        },
    }
}

/// `tokens`, with a sign at their end parted from whatever will follow it.
fn detached(tokens: TokenStream) -> TokenStream {
    let mut tokens = Vec::from_iter(tokens);
    if let Some(TokenTree::Punct(last)) = tokens.last_mut() {
        let span = last.span();
        *last = Punct::new(last.as_char(), Spacing::Alone);
        last.set_span(span);
    }
    tokens.into_iter().collect()
}

/// Whether this could be a use of a template, as in `<List(X)>`.
fn is_element(tokens: &TokenStream) -> bool {
    matches!(Vec::from_iter(tokens.clone())[..], [TokenTree::Ident(_), TokenTree::Group(_)])
}

/// Whether a path between these tokens is an action, is called, or has fields.
fn is_value(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let before = if is_sign(before.last(), '?') { &before[..before.len() - 1] } else { before };
    let is_action = matches!(before, [.., equals, arrow] if is_sign(Some(equals), '=') && is_sign(Some(arrow), '>'));
    is_action || matches!(after.first(), Some(TokenTree::Group(_)))
}

/// A `$path` may be `Wrapper<u8>` also where a value needs `Wrapper::<u8>`.
fn with_turbofish(mut path: syn::TypePath) -> TokenStream {
    for segment in &mut path.path.segments {
        if let PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
            arguments.colon2_token.get_or_insert_default();
        }
    }
    path.into_token_stream()
}
