//! Finds where reading can go on after a fault, so that one fault hides no other.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syn::parse::ParseStream;

/// The words of Rust that a name and `=` or `:` can follow inside an action.
const BINDERS: [&str; 12] = ["as", "break", "const", "dyn", "else", "if", "in", "let", "match", "mut", "ref", "return"];

fn sign(tokens: &[TokenTree], at: usize) -> Option<char> {
    if let Some(TokenTree::Punct(punct)) = tokens.get(at) { Some(punct.as_char()) } else { None }
}

/// Whether `symbol` stands at `at`, and does not begin `==`, `=>` or `::`.
fn is_alone(tokens: &[TokenTree], at: usize, symbol: char) -> bool {
    let is_joint = matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint);
    sign(tokens, at) == Some(symbol) && !(is_joint && [Some(symbol), Some('>')].contains(&sign(tokens, at + 1)))
}

fn is_group(tokens: &[TokenTree], at: usize, delimiter: Delimiter) -> bool {
    matches!(tokens.get(at), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

/// Where a rule begins inside a statement, after a missing `;`. The statement's own head is at `head`.
pub(super) fn next_rule(tokens: &[TokenTree], head: usize) -> Option<usize> {
    let after_name = |name: usize| name + 1 + usize::from(is_group(tokens, name + 1, Delimiter::Parenthesis));
    let equals_from = |from: usize| (from..tokens.len()).find(|&at| is_alone(tokens, at, '='));
    // A type can hold much that looks like the head of a rule.
    let first = if sign(tokens, after_name(head)) == Some(':') { equals_from(head)? + 2 } else { head + 2 };
    let is_word = |at: usize, word: &str| matches!(tokens.get(at), Some(TokenTree::Ident(own)) if own == word);
    // So can the bounds of a header.
    let is_bound = |&at: &usize| is_word(head, "grammar") && (sign(tokens, at) == Some('<') || is_word(at, "where"));
    (first..tokens.len()).take_while(|at| !is_bound(at)).find_map(|name| {
        let next = after_name(name);
        let is_head = is_alone(tokens, next, '=') || is_alone(tokens, next, ':') && equals_from(next).is_some();
        if !is_head || !matches!(tokens[name], TokenTree::Ident(_)) {
            return None;
        }
        let mut start = name - usize::from(is_word(name - 1, "pub"));
        while start >= first + 2
            && sign(tokens, start - 2) == Some('#')
            && is_group(tokens, start - 1, Delimiter::Bracket)
        {
            start -= 2;
        }
        let in_action = (1..start).any(|at| sign(tokens, at - 1) == Some('=') && sign(tokens, at) == Some('>'));
        let can_end = match &tokens[start - 1] {
            TokenTree::Punct(punct) => if in_action { "?" } else { "?*+>" }.contains(punct.as_char()),
            TokenTree::Ident(word) => BINDERS.iter().all(|binder| word != binder),
            TokenTree::Group(_) | TokenTree::Literal(_) => true,
        };
        can_end.then_some(start)
    })
}

/// Takes the rest of an alternative: up to a `,` that is not between the bars of a closure.
pub(super) fn rest_of_alternative(input: ParseStream<'_>, mut in_action: bool) -> TokenStream {
    let (mut rest, mut in_bars, mut may_open) = (Vec::new(), false, in_action);
    while (in_bars || !input.peek(syn::Token![,]))
        && let Ok(token) = input.parse::<TokenTree>()
    {
        let is_move = matches!(&token, TokenTree::Ident(word) if word == "move");
        rest.push(token);
        let (own, before) = (sign(&rest, rest.len() - 1), sign(&rest, rest.len().wrapping_sub(2)));
        let is_arrow = !in_action && (before, own) == (Some('='), Some('>'));
        in_bars = if own == Some('|') { may_open } else { in_bars };
        may_open = is_arrow || may_open && (is_move || own == Some('?'));
        in_action |= is_arrow;
    }
    rest.into_iter().collect()
}
