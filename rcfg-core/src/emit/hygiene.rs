//! Keeps the user's items from changing what generated code means.
//!
//! The parser stands among those items, since its types and actions name them, and a macro's hygiene does not
//! cover items. So beside `const start: u8`, a generated `let start` would be a pattern, and beside `struct u32`,
//! a generated `u32` would be that struct.
//!
//! The rest of `emit` writes plain names all the same, and marks the user's tokens with [`verbatim`]. One pass at
//! the end gives each variable the reserved prefix, and each primitive type its full path. Generated items have
//! the prefix already, and fields and methods cannot be mistaken for items.

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use crate::syntax::tokens::{is_sign, regroup};

/// Stands before a group of the user's tokens. Rust has no use for it outside `macro_rules!`.
const MARK: char = '$';

/// Tokens that [`protect`] leaves as they are. They may hold no further mark.
pub(super) fn verbatim(tokens: impl ToTokens) -> TokenStream {
    let mark = Punct::new(MARK, Spacing::Alone);
    quote!(#mark(#tokens))
}

/// Generated code as it goes to rustc.
pub(super) fn protect(code: TokenStream) -> TokenStream {
    protect_in(code, Inside::Code)
}

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Code,
    /// Those of a struct: in its declaration, in a value or in a pattern.
    Fields,
}

/// What the token before a name says about it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Preceding {
    /// Nothing, or a comma.
    ListStart,
    /// `.`, `::`, `'` or `fn`, which no variable follows.
    Qualifier,
    TypeName,
    Other,
}

fn protect_in(code: TokenStream, inside: Inside) -> TokenStream {
    let mut protected: Vec<TokenTree> = Vec::new();
    let mut preceding = Preceding::ListStart;
    // What the next braces hold, if a keyword has told.
    let mut announced = None;
    let mut tokens = code.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let before = std::mem::replace(&mut preceding, Preceding::Other);
        match token {
            TokenTree::Punct(mark) if mark.as_char() == MARK => {
                if let Some(TokenTree::Group(group)) = tokens.next() {
                    protected.extend(group.stream());
                }
            }
            TokenTree::Punct(hash) if hash.as_char() == '#' => {
                protected.push(hash.into());
                protected.extend(tokens.next());
                preceding = before;
            }
            TokenTree::Punct(punct) => {
                let is_doubled = is_sign(protected.last(), punct.as_char());
                preceding = match (punct.as_char(), is_doubled) {
                    (',', _) => Preceding::ListStart,
                    ('.', false) | (':', true) | ('\'', _) => Preceding::Qualifier,
                    _ => Preceding::Other,
                };
                protected.push(punct.into());
            }
            TokenTree::Group(group) => protected.push(protect_group(&group, before, &mut announced)),
            TokenTree::Ident(name) => {
                let word = name.to_string();
                match word.as_str() {
                    "fn" => (announced, preceding) = (Some(Inside::Code), Preceding::Qualifier),
                    "impl" => announced = Some(Inside::Code),
                    "struct" => announced = Some(Inside::Fields),
                    _ if is_type_name(&word) => preceding = Preceding::TypeName,
                    _ => {}
                }
                if before == Preceding::Qualifier || !word.starts_with(char::is_lowercase) || is_keyword(&word) {
                    protected.push(name.into());
                } else if is_primitive(&word) {
                    protected.extend(quote_spanned!(name.span()=> __rcfg::#name));
                } else {
                    let variable = Ident::new(&["__rcfg_", &word].concat(), name.span());
                    match (inside, before) {
                        (Inside::Fields, Preceding::ListStart) if is_sign(tokens.peek(), ':') => {
                            protected.push(name.into());
                        }
                        (Inside::Fields, Preceding::ListStart) => protected.extend(quote!(#name: #variable)),
                        _ => protected.push(variable.into()),
                    }
                }
            }
            literal => protected.push(literal),
        }
    }
    protected.into_iter().collect()
}

fn protect_group(group: &Group, before: Preceding, announced: &mut Option<Inside>) -> TokenTree {
    let inside = match group.delimiter() {
        Delimiter::Brace if before == Preceding::TypeName => announced.take().unwrap_or(Inside::Fields),
        Delimiter::Brace => announced.take().unwrap_or(Inside::Code),
        _ => Inside::Code,
    };
    regroup(group, protect_in(group.stream(), inside))
}

/// Whether `word` is written like `Span`, and not like `span` or `FAILED`.
fn is_type_name(word: &str) -> bool {
    word.trim_start_matches('_').starts_with(char::is_uppercase) && word.contains(char::is_lowercase)
}

fn is_primitive(word: &str) -> bool {
    matches!(word, "bool" | "char" | "str" | "u8" | "u16" | "u32" | "u64" | "u128" | "usize")
        || matches!(word, "i8" | "i16" | "i32" | "i64" | "i128" | "isize")
}

fn is_keyword(word: &str) -> bool {
    matches!(word, "let" | "mut" | "self" | "if" | "else" | "match" | "return" | "fn" | "true" | "false" | "as")
        || matches!(word, "loop" | "while" | "for" | "in" | "break" | "continue" | "move" | "ref" | "dyn")
        || matches!(word, "const" | "static" | "struct" | "enum" | "type" | "impl" | "use" | "where")
}
