//! Rules, layout, restrictions and includes. Each statement is read on its own, so that a fault in one
//! hides no other.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, LitStr, Token};

use super::{Include, Reader, elements};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Action, Alternative, CodeId, Exclusion, Expr, Kind, Outcome, Reference, Restriction, Role, Rule, Type, Yields,
};

/// The tokens up to a `;`.
struct Statement {
    tokens: Vec<TokenTree>,
    end: Option<Span>,
    include: Option<usize>,
}

impl Statement {
    /// Its tokens after any attributes and visibility.
    fn head(&self) -> &[TokenTree] {
        let mut rest = self.tokens.as_slice();
        loop {
            rest = match rest {
                [TokenTree::Punct(hash), TokenTree::Group(_), rest @ ..] if hash.as_char() == '#' => rest,
                [TokenTree::Ident(word), TokenTree::Group(_), rest @ ..] if word == "pub" => rest,
                [TokenTree::Ident(word), rest @ ..] if word == "pub" => rest,
                // A `$vis` of a `macro_rules!`.
                [TokenTree::Group(group), rest @ ..] if group.delimiter() == Delimiter::None => rest,
                _ => return rest,
            };
        }
    }

    fn is_header(&self) -> bool {
        matches!(self.head(), [TokenTree::Ident(word), TokenTree::Ident(_), ..] if word == "grammar")
    }

    fn included(&self) -> Option<LitStr> {
        match self.head() {
            [TokenTree::Ident(word), path] if word == "include" => syn::parse2(path.to_token_stream()).ok(),
            _ => None,
        }
    }

    fn template(&self) -> Option<String> {
        match self.head() {
            [TokenTree::Ident(name), TokenTree::Group(_), TokenTree::Punct(next), ..]
                if matches!(next.as_char(), ':' | '=') =>
            {
                Some(name.unraw().to_string())
            }
            _ => None,
        }
    }

    fn last_span(&self) -> Span {
        self.end.or(self.tokens.last().map(TokenTree::span)).unwrap_or_else(Span::call_site)
    }
}

impl Reader<'_> {
    pub(super) fn statements(&mut self, tokens: TokenStream) {
        let mut statements = Vec::new();
        self.split(tokens, &mut statements);
        self.templates = statements.iter().filter_map(Statement::template).collect();
        // The header's settings decide how literals are read.
        statements.sort_by_key(|statement| !statement.is_header());
        if !statements.first().is_some_and(Statement::is_header) {
            let span = statements.first().map_or_else(Span::call_site, |first| first.tokens[0].span());
            self.report(syn::Error::new(span, "a grammar begins with its name: `pub grammar Name;`"));
        }
        for statement in statements {
            self.include = statement.include;
            if statement.include.is_some() {
                self.excerpt =
                    format!("{} ...", statement.head().iter().take(4).cloned().collect::<TokenStream>()).into();
            }
            let (is_header, end) = (statement.is_header(), statement.last_span());
            // In a group with the span of the `;`, "unexpected end of input" points there.
            let mut group = Group::new(Delimiter::Parenthesis, statement.tokens.into_iter().collect());
            group.set_span(end);
            let read = |outer: ParseStream<'_>| {
                let input;
                syn::parenthesized!(input in outer);
                if is_header { self.header(&input) } else { self.statement(&input) }
            };
            match read.parse2(group.into_token_stream()) {
                Err(error) => self.report(error),
                Ok(()) if statement.end.is_none() => self.report(syn::Error::new(end, "expected `;` after this")),
                Ok(()) => {}
            }
        }
    }

    fn split(&mut self, tokens: TokenStream, statements: &mut Vec<Statement>) {
        let mut tokens = tokens.into_iter().peekable();
        while tokens.peek().is_some() {
            let mut statement = Statement { tokens: Vec::new(), end: None, include: self.include };
            for token in tokens.by_ref() {
                if matches!(&token, TokenTree::Punct(punct) if punct.as_char() == ';') {
                    statement.end = Some(token.span());
                    break;
                }
                statement.tokens.push(token);
            }
            match statement.included() {
                Some(path) => self.include_file(&path, statements).unwrap_or_else(|error| self.report(error)),
                None if statement.tokens.is_empty() => {}
                None => statements.push(statement),
            }
        }
    }

    /// A file that is already included adds nothing, so files may include one another.
    fn include_file(&mut self, name: &LitStr, statements: &mut Vec<Statement>) -> syn::Result<()> {
        let fail = |cause: String| syn::Error::new(name.span(), format!("cannot include {:?}: {cause}", name.value()));
        let path = self.folder.join(name.value()).canonicalize().map_err(|error| fail(error.to_string()))?;
        if self.parsed.source.includes.iter().any(|known| known.path == path) {
            return Ok(());
        }
        let bytes = std::fs::read(&path).map_err(|error| fail(error.to_string()))?;
        self.parsed.source.includes.push(Include { path, span: name.span() });
        let tokens = super::lexical::tokenize(&bytes).map_err(fail)?;
        let outer = self.include.replace(self.parsed.source.includes.len() - 1);
        self.split(tokens, statements);
        self.include = outer;
        Ok(())
    }

    fn statement(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility: syn::Visibility = input.parse()?;
        let role = if matches!(visibility, syn::Visibility::Inherited) { Role::Inner } else { Role::Start };
        if elements::peek_word(input, "layout") && input.peek2(Token![=]) {
            super::attributes::only_docs(&attributes)?;
            return self.layout(input);
        }
        let ahead = input.fork();
        if ahead.call(Ident::parse_any).is_ok() {
            if ahead.peek(syn::token::Paren) {
                ahead.parse::<TokenTree>()?;
            }
            if ahead.peek(Token![=]) || ahead.peek(Token![:]) || role == Role::Start {
                return self.rule(input, attributes, role);
            }
        }
        self.restriction(input)?;
        super::attributes::only_docs(&attributes)
    }

    fn layout(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let word: Ident = input.parse()?;
        input.parse::<Token![=]>()?;
        let pieces = self.choices(input)?;
        elements::expect_end(input)?;
        if !self.parsed.grammar.layout.is_empty() {
            return Err(syn::Error::new(word.span(), "layout is defined twice; join the pieces with `|`"));
        }
        self.parsed.grammar.layout = pieces;
        Ok(())
    }

    fn restriction(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let start = input.cursor();
        let mut left = self.elements(input, 0)?;
        if !left.is_empty() && input.peek(Token![-]) && input.peek2(Token![/]) && input.peek3(Token![-]) {
            for _ in 0..3 {
                input.parse::<TokenTree>()?;
            }
            let right = self.elements(input, 0)?;
            if right.is_empty() || input.peek(Token![|]) {
                return Err(input.error("expected what may not follow, side by side: `A -/- B \"c\" ['d'];`"));
            }
            elements::expect_end(input)?;
            let place = self.place_since(start, input);
            self.parsed.grammar.restrictions.push(Restriction { left, right, place });
        } else if left.len() == 1 && input.peek(Token![#]) {
            input.parse::<Token![#]>()?;
            let mut excluded = Vec::new();
            for side in self.choices(input)? {
                if side.parts().len() != 1 {
                    let error = Diagnostic::error(side.place, "each right side of `#` is one element");
                    self.parsed.diagnostics.push(error.help("separate them with `|`, or put a sequence in `< >`"));
                }
                excluded.push(side.bare().clone());
            }
            elements::expect_end(input)?;
            let place = self.place_since(start, input);
            self.parsed.grammar.exclusions.push(Exclusion { rule: left.remove(0), excluded, place });
        } else {
            return Err(input.error("expected `=` for a rule, `#` for an exclusion or `-/-` for a restriction"));
        }
        Ok(())
    }

    fn rule(&mut self, input: ParseStream<'_>, attributes: Vec<Attribute>, role: Role) -> syn::Result<()> {
        let name: Ident = input.call(Ident::parse_any)?;
        let mut rule = Rule {
            name: name.unraw().to_string(),
            place: self.place(name.span(), name.span()),
            parameters: Vec::new(),
            role,
            yields: Yields::Text,
            alternatives: Vec::new(),
            attributes: Default::default(),
        };
        let shared_precedence = self.rule_attributes(&attributes, &mut rule.attributes);
        let outcome = self.signature(input, &mut rule).and_then(|()| self.alternatives(input, &mut rule));
        for alternative in &mut rule.alternatives {
            alternative.precedence = alternative.precedence.or(shared_precedence);
        }
        if outcome.is_err() {
            rule.role = Role::Broken;
        }
        let is_template = !rule.parameters.is_empty();
        self.parsed.grammar.rules.push(rule);
        if role == Role::Start && is_template {
            return Err(syn::Error::new(name.span(), "a template cannot be `pub`; add a `pub` rule that uses it"));
        }
        if ["layout", "until", "recover"].iter().any(|word| name == word) {
            return Err(syn::Error::new(
                name.span(),
                format!("`{name}` is a word of the grammar language, and cannot name a rule"),
            ));
        }
        if role == Role::Start {
            let docs = attributes.into_iter().filter(|attribute| attribute.path().is_ident("doc"));
            self.parsed.source.starts.push((name, docs.collect()));
        }
        outcome
    }

    fn signature(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        if input.peek(syn::token::Paren) {
            let inside;
            syn::parenthesized!(inside in input);
            let names = inside.parse_terminated(Ident::parse_any, Token![,])?;
            rule.parameters = names.iter().map(|name| name.unraw().to_string()).collect();
        }
        if input.parse::<Option<Token![:]>>()?.is_some() {
            rule.yields = match input.parse::<syn::Type>()? {
                syn::Type::Tuple(tuple) if tuple.elems.is_empty() => Yields::Nothing,
                written => Yields::Value(Type::Written(self.written_type(written.into_token_stream()), Vec::new())),
            };
        }
        input.parse::<Token![=]>().map(drop)
    }

    fn written_type(&mut self, tokens: TokenStream) -> CodeId {
        let code = &mut self.parsed.source.code;
        *self.types.entry(tokens.to_string()).or_insert_with(|| code.push(tokens))
    }

    fn alternatives(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        if input.peek(syn::token::Brace) {
            let inside;
            syn::braced!(inside in input);
            while !inside.is_empty() || rule.alternatives.is_empty() {
                self.alternative(&inside, rule)?;
                if !inside.is_empty() {
                    inside.parse::<Token![,]>().map_err(|_| inside.error("expected `,` between alternatives"))?;
                }
            }
        } else {
            self.alternative(input, rule)?;
        }
        elements::expect_end(input)
    }

    /// Reads `a b => action`, or `a | b`, which is as many alternatives.
    fn alternative(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        let first = rule.alternatives.len();
        loop {
            let precedence = self.alternative_attributes(&input.call(Attribute::parse_outer)?);
            let body = self.body(input)?;
            if input.peek(Token![=>]) && rule.alternatives.len() > first {
                return Err(input.error(
                    "an action cannot follow a top-level `|`: write `(a | b) => action`, or `{ a => f, b => g }`",
                ));
            }
            let action = if input.peek(Token![=>]) { Some(self.action(input)?) } else { None };
            rule.alternatives.push(Alternative { body, action, precedence });
            if action.is_some() || input.parse::<Option<Token![|]>>()?.is_none() {
                return Ok(());
            }
        }
    }

    /// A sequence in which `@span` may stand.
    fn body(&mut self, input: ParseStream<'_>) -> syn::Result<Expr<Reference>> {
        let start = input.cursor();
        let mut parts = self.elements(input, 0)?;
        while let Some(at) = input.parse::<Option<Token![@]>>()? {
            if !elements::peek_word(input, "span") {
                return Err(syn::Error::new(at.span, "expected `@span`"));
            }
            let word: Ident = input.parse()?;
            parts.push(Expr { kind: Kind::Span, place: self.place(at.span, word.span()) });
            parts.extend(self.elements(input, 0)?);
        }
        if parts.is_empty() {
            return Err(input.error(elements::EXPECTED_ELEMENT));
        }
        Ok(Expr { kind: Kind::Sequence(parts), place: self.place_since(start, input) })
    }

    fn action(&mut self, input: ParseStream<'_>) -> syn::Result<Action> {
        input.parse::<Token![=>]>()?;
        let outcome = if input.parse::<Option<Token![?]>>()?.is_some() { Outcome::Result } else { Outcome::Value };
        let start = input.cursor();
        let expr: syn::Expr = input.parse()?;
        let mut inner = &expr;
        while let syn::Expr::Group(syn::ExprGroup { expr, .. }) | syn::Expr::Paren(syn::ExprParen { expr, .. }) = inner
        {
            inner = expr;
        }
        let arity = match inner {
            syn::Expr::Closure(closure) => Some(closure.inputs.len()),
            syn::Expr::Binary(syn::ExprBinary { op: syn::BinOp::BitOr(bar), left, .. })
                if matches!(**left, syn::Expr::Path(_)) && input.peek(Token![=>]) =>
            {
                return Err(syn::Error::new(bar.span, "alternatives with actions go in braces: `{ a => f, b => g }`"));
            }
            _ => None,
        };
        let span = start.span();
        let code = self.parsed.source.code.push(quote_spanned!(span=> #expr));
        Ok(Action { code, place: self.place_since(start, input), outcome, arity })
    }
}
