//! One rule: its signature, its alternatives and their actions.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Attribute, Ident, Token, Visibility};

use super::hints::{self, EXPECTED_ELEMENT, HELP};
use super::tokens::between;
use super::{Reader, StartRule, elements, fragments, resume};
use crate::grammar::{ActionCode, Alternative, CodeId, Expr, Kind, Outcome, Reference, Role, Rule, Type, Yields};

impl Reader<'_> {
    pub(super) fn rule(
        &mut self,
        input: ParseStream<'_>,
        attributes: Vec<Attribute>,
        visibility: Visibility,
    ) -> syn::Result<()> {
        let role = if matches!(visibility, Visibility::Inherited) { Role::Inner } else { Role::Start };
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
        self.rule = Some(rule.name.clone());
        let (shared_precedence, shared_preference, shared_level) =
            self.rule_attributes(&attributes, &mut rule.attributes);
        let outcome = self.signature(input, &mut rule).and_then(|()| self.alternatives(input, &mut rule));
        for alternative in &mut rule.alternatives {
            alternative.precedence = alternative.precedence.or(shared_precedence);
            alternative.preference = alternative.preference.or(shared_preference);
            alternative.level = alternative.level.take().or_else(|| shared_level.clone());
        }
        if outcome.is_err() {
            rule.role = Role::Broken;
        }
        let is_template = !rule.parameters.is_empty();
        self.add_rule(rule);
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
            let restriction = matches!(visibility, Visibility::Restricted(_)).then_some(visibility);
            self.parsed.source.starts.push(StartRule { name, docs: docs.collect(), restriction });
        }
        outcome
    }

    fn add_rule(&mut self, rule: Rule<Reference>) {
        let rules = &mut self.parsed.grammar.rules;
        let is_part = self.include.is_none() && self.gathered.contains(&rule.name);
        match is_part.then(|| rules.ids().find(|&id| rules[id].name == rule.name)).flatten() {
            Some(first) => {
                rules[first].alternatives.extend(rule.alternatives);
                if rule.role == Role::Broken {
                    rules[first].role = Role::Broken;
                }
            }
            None => _ = rules.push(rule),
        }
    }

    fn signature(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        if input.peek(syn::token::Paren) {
            let inside;
            syn::parenthesized!(inside in input);
            let names = inside.parse_terminated(Ident::parse_any, Token![,])?;
            for name in names {
                if rule.parameters.contains(&name.unraw().to_string()) {
                    self.report(syn::Error::new(
                        name.span(),
                        format!("this template already has a parameter `{name}`"),
                    ));
                }
                if name == "until" || name == "recover" {
                    let message = format!("`{name}` is a word of the grammar language, and cannot name a parameter");
                    self.report(syn::Error::new(name.span(), message));
                }
                rule.parameters.push(name.unraw().to_string());
            }
            self.parameters.clone_from(&rule.parameters);
        }
        if !input.peek(Token![::]) && input.parse::<Option<Token![:]>>()?.is_some() {
            let start = input.fork();
            let written = input.parse().map_err(|_| hints::bad_head(&start, "a type and `=`"))?;
            rule.yields = if is_unit(&written) {
                Yields::Nothing
            } else {
                Yields::Value(Type::Written(self.written_type(between(start.cursor(), input.cursor())), Vec::new()))
            };
        }
        input.parse::<Token![=]>().map(drop).map_err(|_| hints::bad_head(input, "`=`"))
    }

    fn written_type(&mut self, tokens: TokenStream) -> CodeId {
        let code = &mut self.parsed.source.code;
        *self.types.entry(tokens.to_string()).or_insert_with(|| code.push(tokens))
    }

    fn alternatives(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        if input.peek(syn::token::Brace) {
            let inside;
            syn::braced!(inside in input);
            let mut is_first = true;
            while std::mem::take(&mut is_first) || !inside.is_empty() {
                let start = inside.cursor();
                // On a fork, what a fault leaves unread in a group is no second error.
                let ahead = inside.fork();
                let outcome = self.alternative(&ahead, rule).and_then(|()| end_of_alternative(&ahead));
                if let Err(error) = outcome {
                    while inside.cursor() < ahead.cursor() {
                        inside.parse::<TokenTree>()?;
                    }
                    resume::rest_of_alternative(&inside, false);
                    let (kind, place) = (self.unreadable(error), self.place_since(start, &inside));
                    let body = Expr { kind: Kind::Sequence(vec![Expr { kind, place }]), place };
                    rule.alternatives.push(Alternative::plain(body));
                } else {
                    inside.advance_to(&ahead);
                }
                inside.parse::<Option<Token![,]>>()?;
            }
        } else {
            self.alternative(input, rule)?;
        }
        if rule.alternatives.is_empty() && !self.gathered.contains(&rule.name) {
            let (span, name) = (self.parsed.source.places[rule.place].first, &rule.name);
            let help = "put the `#[cfg]` on the rule, and on the alternatives that use it";
            return Err(syn::Error::new(span, format!("`#[cfg]` leaves `{name}` no alternative{HELP}{help}")));
        }
        elements::expect_end(input)
    }

    /// Reads `a b => action`, or `a | b`, which is as many alternatives.
    fn alternative(&mut self, input: ParseStream<'_>, rule: &mut Rule<Reference>) -> syn::Result<()> {
        let mut is_first = true;
        loop {
            let attributes = self.conditions.apply(input.call(Attribute::parse_outer)?)?;
            let (precedence, preference, level) =
                self.alternative_attributes(attributes.as_deref().unwrap_or_default());
            let body = self.body(input)?;
            if !std::mem::take(&mut is_first) && input.peek(Token![=>]) {
                return Err(input.error(
                    "an action cannot follow a top-level `|`: write `(a | b) => action`, or `{ a => f, b => g }`",
                ));
            }
            let action = if input.peek(Token![=>]) { Some(self.action(input)?) } else { None };
            rule.alternatives.extend(attributes.map(|_| Alternative { body, action, precedence, preference, level }));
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
            let word: Ident = input.parse()?;
            parts.push(Expr { kind: Kind::Span, place: self.place(at.span, word.span()) });
            parts.extend(self.elements(input, 0)?);
        }
        if parts.is_empty() {
            return Err(hints::unexpected(input, EXPECTED_ELEMENT));
        }
        Ok(Expr { kind: Kind::Sequence(parts), place: self.place_since(start, input) })
    }

    fn action(&mut self, input: ParseStream<'_>) -> syn::Result<ActionCode> {
        input.parse::<Token![=>]>()?;
        let outcome = if input.parse::<Option<Token![?]>>()?.is_some() { Outcome::Result } else { Outcome::Value };
        let start = input.cursor();
        let ahead = input.fork();
        let expr: syn::Expr = match ahead.parse() {
            Ok(expr) => {
                input.advance_to(&ahead);
                expr
            }
            Err(error) => {
                let tokens = resume::rest_of_alternative(input, true);
                let Ok(outline) = syn::parse2(fragments::without_their_blocks(tokens.clone())) else {
                    let code = self.unfinished(tokens, &error);
                    return Ok(ActionCode { code, place: self.place_since(start, input), outcome, arity: None });
                };
                outline
            }
        };
        let mut inner = &expr;
        while let syn::Expr::Paren(syn::ExprParen { expr, .. }) = inner {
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
        let code = self.parsed.source.code.push(between(start, input.cursor()));
        Ok(ActionCode { code, place: self.place_since(start, input), outcome, arity })
    }

    /// Keeps an action that is still being typed, so that an editor can complete it.
    fn unfinished(&mut self, tokens: TokenStream, error: &syn::Error) -> CodeId {
        let cause = error.to_string().replace("unexpected end of input, ", "");
        let message = if tokens.is_empty() {
            format!("expected an action{HELP}write a closure, a function's name or a value")
        } else {
            format!("this action is not a Rust expression: {cause}")
        };
        self.report(syn::Error::new(error.span(), message));
        let code = self.parsed.source.code.push(tokens);
        self.parsed.source.unfinished.push(code);
        code
    }
}

fn is_unit(written: &syn::Type) -> bool {
    match written {
        syn::Type::Paren(inner) => is_unit(&inner.elem),
        other => matches!(other, syn::Type::Tuple(tuple) if tuple.elems.is_empty()),
    }
}

fn end_of_alternative(input: ParseStream<'_>) -> syn::Result<()> {
    if input.is_empty() || input.peek(Token![,]) {
        Ok(())
    } else if input.cursor().punct().is_none_or(|(sign, _)| matches!(sign.as_char(), '#' | ';' | '=')) {
        Err(input.error("expected `,` between alternatives"))
    } else {
        elements::expect_end(input)
    }
}
