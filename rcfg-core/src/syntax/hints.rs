//! What to say at a token that cannot stand where it does. Most come from the notation of another tool.

use syn::parse::ParseStream;
use syn::{Ident, Token};

/// What parts a message from its help in a `syn::Error`, which has room for only one text.
pub(super) const HELP: &str = "\nhelp: ";

pub(super) const EXPECTED_ELEMENT: &str = "expected a literal, a class, a rule or a group";

/// The error for the next token of a right part. `expected` is the message unless there is a better one.
pub(super) fn unexpected(input: ParseStream<'_>, expected: &str) -> syn::Error {
    let sign = input.cursor().punct().map(|(sign, _)| sign.as_char());
    let help = match sign {
        Some('@') => return input.error("`@span` stands directly in an alternative, not inside a group"),
        _ if input.peek(Token![=>]) => {
            "an action belongs to a whole alternative, and several go in braces: `A: T = { x => f, y => g };`"
        }
        _ if input.peek(Token![..]) => "a range stands in a class: `['a'..='z']`",
        Some('.') => "any one character is `[_]`",
        Some('/') => "a choice is written `a | b`, and its order does not matter",
        Some('~') => "a sequence is its elements side by side: `a b`",
        Some(',') => "a sequence is its elements side by side, and only alternatives in braces are parted by `,`",
        Some('$') => "the text of some elements is `< ... >`",
        Some(':') => "elements have no names: an action gets their values in order, `A B => |a, b| ...`",
        Some('-') => "to take texts out of a rule, add a statement of its own: `A # B;`",
        Some('|') => "each `|` stands between two choices; `()` matches the empty text",
        Some('=' | '#') => "is a `;` missing before this statement?",
        _ if input.peek(Token![pub]) || input.peek(Ident) => "is a `;` missing before this statement?",
        _ if expected == EXPECTED_ELEMENT => "`()` matches the empty text",
        _ => return input.error(expected),
    };
    input.error(format!("{expected}{HELP}{help}"))
}

/// The error for a rule that has neither a type nor `=` where one is due.
pub(super) fn bad_head(input: ParseStream<'_>, expected: &str) -> syn::Error {
    input
        .error(format!("expected {expected}{HELP}a rule is written `Name = a b | c;` or `Name: Type = a b => action;`"))
}
