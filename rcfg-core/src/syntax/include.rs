//! The files that `include` names.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use syn::LitStr;
use syn::ext::IdentExt;

use super::{Include, Reader, lexical, lexing};

impl Reader<'_> {
    /// The tokens of a file. One that is already included has none, so files may include one another.
    pub(super) fn read_file(&mut self, name: &LitStr) -> syn::Result<Option<TokenStream>> {
        let fail = |cause: String| syn::Error::new(name.span(), format!("cannot include {:?}: {cause}", name.value()));
        let path = self.folder.join(lexical::text(name)?).canonicalize().map_err(|error| fail(error.to_string()))?;
        if self.parsed.source.includes.iter().any(|known| known.path == path) {
            return Ok(None);
        }
        let bytes = std::fs::read(&path).map_err(|error| fail(error.to_string()))?;
        self.parsed.source.includes.push(Include { path, span: name.span() });
        tokenize(&bytes).map(Some).map_err(fail)
    }

    /// The tokens of a statement, such that an included file and the text around it see the same parameters.
    ///
    /// A variable is visible only to tokens from the same macro call, and those of a file come from none of the
    /// user's. So they are given the origin of the parameters, or if they declare those, that of the `include`.
    pub(super) fn in_scope(&self, tokens: TokenStream) -> TokenStream {
        let source = &self.parsed.source;
        if self.include.is_none() {
            return tokens;
        }
        // The first file is one that the macro call itself names.
        let Some(header) = &source.header else { return with_origin(tokens, source.includes[0].span, &[]) };
        match &header.parameters[..] {
            [] => tokens,
            all @ [(first, _), ..] => with_origin(tokens, first.span(), all),
        }
    }
}

/// Lets `tokens` see the variables that `origin` sees, and each of `parameters` wherever it comes from.
fn with_origin(tokens: TokenStream, origin: Span, parameters: &[(Ident, syn::Type)]) -> TokenStream {
    let moved = |mut token: TokenTree| {
        let (mut own, place) = (origin, token.span());
        match &mut token {
            TokenTree::Group(group) => {
                *group = Group::new(group.delimiter(), with_origin(group.stream(), origin, parameters));
            }
            TokenTree::Ident(word) => {
                let parameter = parameters.iter().find(|(name, _)| name.unraw() == word.unraw());
                own = parameter.map_or(origin, |(name, _)| name.span());
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
        token.set_span(place.resolved_at(own));
        token
    };
    tokens.into_iter().map(moved).collect()
}

/// The tokens of a grammar file, or why it has none.
fn tokenize(bytes: &[u8]) -> Result<TokenStream, String> {
    if bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]) {
        return Err("it is UTF-16; save it as UTF-8".to_owned());
    }
    let text = std::str::from_utf8(bytes).map_err(|error| {
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not UTF-8")
    })?;
    lexing::tokenize(text).map_err(|fault| fault.to_string())
}
