//! Statements: rules, layout, restrictions and includes. Each statement is read on its own, so that a fault in one
//! hides no other.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, LitStr, Token};

use super::tokens::is_sign;
use super::{Reader, UNREADABLE, elements, hints, resume};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Exclusion, Expr, NamedLayout, Reference, Restriction, Role, Rule, UNREAD_FILE, Yields};
use crate::limits;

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

    /// The name of the rule that it defines, unless the rule is just the Unicode property of that name.
    fn rule(&self) -> Option<String> {
        match self.head() {
            [TokenTree::Ident(name), _, TokenTree::Group(class)]
                if class.delimiter() == Delimiter::Bracket && *name == class.stream().to_string() =>
            {
                None
            }
            [TokenTree::Ident(name), next, ..] if is_sign(Some(next), ':') || is_sign(Some(next), '=') => {
                Some(name.unraw().to_string())
            }
            _ => self.template(),
        }
    }

    fn last_span(&self) -> Span {
        let end_of =
            |token: &TokenTree| if let TokenTree::Group(group) = token { group.span_close() } else { token.span() };
        self.end.or(self.tokens.last().map(end_of)).unwrap_or_else(Span::call_site)
    }
}

impl Reader<'_> {
    pub(super) fn statements(&mut self, tokens: TokenStream) {
        let mut statements = Vec::new();
        self.split(tokens, &mut statements);
        self.templates = statements.iter().filter_map(Statement::template).collect();
        self.rules = statements.iter().filter_map(Statement::rule).collect();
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
            let mut group = Group::new(Delimiter::Parenthesis, self.in_scope(statement.tokens.into_iter().collect()));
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
            self.rule = None;
            self.parameters.clear();
        }
        for (name, _) in
            [(UNREADABLE, self.has_unreadable), (UNREAD_FILE, self.has_unread_file)].iter().filter(|it| it.1)
        {
            self.parsed.grammar.rules.push(Rule {
                name: (*name).to_owned(),
                place: self.parsed.grammar.place,
                parameters: Vec::new(),
                role: Role::Broken,
                yields: Yields::Text,
                alternatives: Vec::new(),
                attributes: Default::default(),
            });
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
            while let Some(start) =
                resume::next_rule(&statement.tokens, statement.tokens.len() - statement.head().len())
            {
                let rest = statement.tokens.split_off(start);
                let tokens = std::mem::replace(&mut statement.tokens, rest);
                statements.extend(self.configured(Statement { tokens, end: None, include: self.include }));
            }
            let Some(statement) = self.configured(statement) else { continue };
            match statement.included() {
                Some(path) => {
                    self.include_statement(&statement, &path, statements).unwrap_or_else(|error| self.report(error))
                }
                None if statement.tokens.is_empty() => {}
                None => statements.push(statement),
            }
        }
    }

    fn configured(&mut self, statement: Statement) -> Option<Statement> {
        let tokens = self.conditions.statement(&statement.tokens, statement.is_header()).unwrap_or_else(|error| {
            self.report(error);
            Some(statement.head().to_vec())
        });
        Some(Statement { tokens: tokens?, ..statement })
    }

    fn include_statement(
        &mut self,
        statement: &Statement,
        path: &LitStr,
        statements: &mut Vec<Statement>,
    ) -> syn::Result<()> {
        let check = |input: ParseStream<'_>| no_marks(&input.call(Attribute::parse_outer)?, &input.parse()?);
        let marks = &statement.tokens[..statement.tokens.len() - statement.head().len()];
        check.parse2(marks.iter().cloned().collect()).unwrap_or_else(|error| self.report(error));
        let Some(tokens) = self.read_file(path).inspect_err(|_| self.has_unread_file = true)? else { return Ok(()) };
        let outer = self.include.replace(self.parsed.source.includes.len() - 1);
        self.split(tokens, statements);
        self.include = outer;
        Ok(())
    }

    fn statement(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility: syn::Visibility = input.parse()?;
        let is_public = !matches!(visibility, syn::Visibility::Inherited);
        if elements::peek_word(input, "layout")
            && (input.peek2(Token![=]) || input.peek2(Ident::peek_any) && input.peek3(Token![=]))
        {
            no_marks(&attributes, &visibility)?;
            return self.layout(input);
        }
        if input.peek(Token![%]) {
            no_marks(&attributes, &visibility)?;
            return self.declaration(input);
        }
        let ahead = input.fork();
        if ahead.call(Ident::parse_any).is_ok() {
            if ahead.peek(syn::token::Paren) {
                ahead.parse::<TokenTree>()?;
            }
            let is_arrow = ahead.peek(Token![->]) || ahead.peek(Token![<-]);
            if ahead.peek(Token![=]) || ahead.peek(Token![:]) || is_arrow || is_public {
                return self.rule(input, attributes, visibility);
            }
        }
        self.restriction(input)?;
        no_marks(&attributes, &visibility)
    }

    fn layout(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let word: Ident = input.parse()?;
        let name = input.peek(Ident::peek_any).then(|| input.call(Ident::parse_any)).transpose()?;
        input.parse::<Token![=]>()?;
        let pieces = self.choices(input).and_then(|pieces| elements::expect_end(input).map(|()| pieces));
        if let Some(name) = name {
            // A faulty one keeps its name, so that its uses are no further errors.
            let declared = self.named_layout(&name, pieces.clone().unwrap_or_default());
            return pieces.and(declared);
        }
        let pieces = pieces?;
        if !self.parsed.grammar.layout.is_empty() {
            return Err(syn::Error::new(word.span(), "layout is defined twice; join the pieces with `|`"));
        }
        self.parsed.grammar.layout = pieces;
        Ok(())
    }

    fn named_layout(&mut self, written: &Ident, pieces: Vec<Expr<Reference>>) -> syn::Result<()> {
        let (name, place) = (written.unraw().to_string(), self.place(written.span(), written.span()));
        let known = &mut self.parsed.grammar.named_layouts;
        let fault = match &name {
            _ if name == "default" => Some("the default layout has no name: write `layout = ...;`".to_owned()),
            _ if known.iter().any(|other| other.name == name) => {
                Some(format!("the layout `{name}` is defined twice; join the pieces with `|`"))
            }
            _ if known.len() == limits::LAYOUTS => {
                Some(format!("a grammar may have at most {} named layouts", limits::LAYOUTS))
            }
            _ => None,
        };
        known.push(NamedLayout { name, place, pieces });
        fault.map_or(Ok(()), |message| Err(syn::Error::new(written.span(), message)))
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
            return Err(hints::bad_head(input, "`=` for a rule, `#` for an exclusion or `-/-` for a restriction"));
        }
        Ok(())
    }
}

/// Checks what stands before a statement that is no rule.
fn no_marks(attributes: &[Attribute], visibility: &syn::Visibility) -> syn::Result<()> {
    super::attributes::only_docs(attributes)?;
    match visibility {
        syn::Visibility::Inherited => Ok(()),
        _ => Err(syn::Error::new_spanned(visibility, "only a rule or the grammar can be `pub`")),
    }
}
