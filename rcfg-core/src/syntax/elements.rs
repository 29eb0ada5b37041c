//! Right parts: elements, and the operators on them.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, LitInt, Token, token};

use super::Reader;
use super::hints::{EXPECTED_ELEMENT, unexpected};
use super::lexical;
use crate::grammar::{Case, Count, Expr, Kind, Polarity, Reference};
use crate::limits;

pub(super) fn peek_word(input: ParseStream<'_>, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word)
}

pub(super) fn expect_end(input: ParseStream<'_>) -> syn::Result<()> {
    let shown = match input.cursor().token_tree() {
        None => return Ok(()),
        Some(_) if input.peek(Token![=>]) => "`=>`".to_owned(),
        Some(_) if input.peek(Token![..]) => "`..`".to_owned(),
        Some((proc_macro2::TokenTree::Group(_), _)) => "brackets".to_owned(),
        Some((token, _)) => format!("`{token}`"),
    };
    Err(unexpected(input, &format!("unexpected {shown}")))
}

/// Whether `**` or `++` comes next. A `macro_rules!` does not keep the two signs joined.
fn peek_doubled(input: ParseStream<'_>, operator: char) -> bool {
    input.cursor().punct().is_some_and(|(first, rest)| {
        first.as_char() == operator && rest.punct().is_some_and(|(second, _)| second.as_char() == operator)
    })
}

fn peek_element(input: ParseStream<'_>) -> bool {
    input.cursor().literal().is_some()
        || (input.peek(Ident::peek_any) && !input.peek(Token![pub]))
        || input.peek(token::Bracket)
        || input.peek(token::Paren)
        || input.peek(Token![<])
        || input.peek(Token![!])
        || input.peek(Token![&])
        || input
            .cursor()
            .punct()
            .is_some_and(|(sign, rest)| sign.as_char() == '@' && rest.ident().is_none_or(|(word, _)| word != "span"))
}

impl Reader<'_> {
    /// `a b | c`, as a list of sequences.
    pub(super) fn choices(&mut self, input: ParseStream<'_>) -> syn::Result<Vec<Expr<Reference>>> {
        self.nested_choices(input, 0)
    }

    fn nested_choices(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Vec<Expr<Reference>>> {
        let mut choices = Vec::new();
        loop {
            let start = input.cursor();
            let mut parts = self.elements(input, depth)?;
            choices.push(match parts.len() {
                0 if input.peek(Token![@]) => return expect_end(input).map(|()| choices),
                0 => return Err(unexpected(input, EXPECTED_ELEMENT)),
                1 => parts.remove(0),
                _ => Expr { kind: Kind::Sequence(parts), place: self.place_since(start, input) },
            });
            if input.parse::<Option<Token![|]>>()?.is_none() {
                return Ok(choices);
            }
        }
    }

    fn choice(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Expr<Reference>> {
        let start = input.cursor();
        let mut choices = self.nested_choices(input, depth + 1)?;
        if choices.len() == 1 {
            return Ok(choices.remove(0));
        }
        Ok(Expr { kind: Kind::Choice(choices), place: self.place_since(start, input) })
    }

    /// As many elements as stand side by side.
    pub(super) fn elements(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Vec<Expr<Reference>>> {
        let mut parts = Vec::new();
        while peek_element(input) {
            parts.push(self.element(input, depth)?);
        }
        Ok(parts)
    }

    fn element(&mut self, input: ParseStream<'_>, mut depth: usize) -> syn::Result<Expr<Reference>> {
        let start = input.cursor();
        let too_deep = |reader: &Self| {
            reader.past_limit(start.span(), &format!("groups and operators nest more than {} deep", limits::NESTING))
        };
        if depth > limits::NESTING {
            return Err(too_deep(self));
        }
        let mut kind = self.primary(input, depth)?;
        loop {
            let expr = Expr { kind, place: self.place_since(start, input) };
            let separated = peek_doubled(input, '*') || peek_doubled(input, '+');
            kind = if input.parse::<Option<Token![?]>>()?.is_some() {
                Kind::Optional(Box::new(expr))
            } else if input.peek(Token![*]) || input.peek(Token![+]) {
                let count = Count { min: input.peek(Token![+]).into(), max: None };
                input.parse::<proc_macro2::Punct>()?;
                let mut separator = None;
                if separated {
                    input.parse::<proc_macro2::Punct>()?;
                    separator = Some(Box::new(self.element(input, depth + 1)?));
                }
                Kind::Repeat { body: Box::new(expr), count, separator }
            } else if input.peek(token::Brace) {
                Kind::Repeat { body: Box::new(expr), count: self.count(input)?, separator: None }
            } else {
                return Ok(expr);
            };
            depth += 1;
            if depth > limits::NESTING {
                return Err(too_deep(self));
            }
        }
    }

    fn primary(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Kind<Reference>> {
        let inside;
        if input.cursor().literal().is_some() {
            let outcome = self.literal_or_regex(&input.parse()?);
            Ok(outcome.unwrap_or_else(|error| self.unreadable(error)))
        } else if input.peek(token::Bracket) {
            let brackets = syn::bracketed!(inside in input);
            let outcome = self.class(&inside, brackets.span.join());
            inside.parse::<proc_macro2::TokenStream>()?;
            Ok(outcome.unwrap_or_else(|error| self.unreadable(error)))
        } else if input.peek(token::Paren) {
            syn::parenthesized!(inside in input);
            let kind = if inside.is_empty() { Kind::Sequence(Vec::new()) } else { self.choice(&inside, depth)?.kind };
            expect_end(&inside).map(|()| kind)
        } else if let Some(open) = input.parse::<Option<Token![<]>>()? {
            let inner = self.choice(input, depth)?;
            if input.cursor().punct().is_some_and(|(sign, _)| !matches!(sign.as_char(), '>' | ',' | '=')) {
                expect_end(input)?;
            }
            input.parse::<Token![>]>().map_err(|_| syn::Error::new(open.span, "this `<` has no `>`"))?;
            Ok(Kind::Regular(Box::new(inner), None))
        } else if input.peek(Token![!]) || input.peek(Token![&]) {
            let is_absent = input.parse::<proc_macro2::Punct>()?.as_char() == '!';
            let polarity = if is_absent { Polarity::Absent } else { Polarity::Present };
            Ok(Kind::Look(polarity, Box::new(self.element(input, depth + 1)?)))
        } else if input.peek(Token![@]) && peek_element(input) {
            self.at_word(input, depth)
        } else if input.peek(Ident::peek_any) {
            self.named(input, depth)
        } else {
            Err(unexpected(input, EXPECTED_ELEMENT))
        }
    }

    /// `@end`, `@newline`, `@aligned` or `@block(...)`.
    fn at_word(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Kind<Reference>> {
        let at: Token![@] = input.parse()?;
        match input.call(Ident::parse_any).map(|word| word.to_string()).as_deref() {
            Ok("end") => Ok(Kind::End),
            Ok("newline") => Ok(Kind::Newline),
            Ok("aligned") => Ok(Kind::Aligned),
            Ok("block") if input.peek(token::Paren) => {
                let inside;
                syn::parenthesized!(inside in input);
                let body = self.choice(&inside, depth)?;
                expect_end(&inside).map(|()| Kind::Block(Box::new(body)))
            }
            _ => Err(syn::Error::new(at.span, "expected `@span`, `@end`, `@newline`, `@aligned` or `@block(...)`")),
        }
    }

    fn named(&mut self, input: ParseStream<'_>, depth: usize) -> syn::Result<Kind<Reference>> {
        let word = input.call(Ident::parse_any)?;
        let name = word.unraw().to_string();
        let is_template = self.templates.contains(&name) && !self.parameters.contains(&name);
        let inside;
        let mut arguments = Vec::new();
        if word == "recover" {
            return Ok(Kind::Recover);
        } else if word == "until" {
            syn::parenthesized!(inside in input);
            let token: syn::Lit = inside.parse()?;
            return match self.fixed_text(&token)? {
                end if end.case == Case::Exact && !end.units.is_empty() => {
                    expect_end(&inside).map(|()| Kind::Until(end))
                }
                _ => Err(syn::Error::new(token.span(), "`until` takes a text of one character or more, with no `i`")),
            };
        } else if input.peek(token::Paren) && (is_template || has_comma(input)) {
            syn::parenthesized!(inside in input);
            while !inside.is_empty() {
                arguments.push(self.choice(&inside, depth)?);
                if inside.parse::<Option<Token![,]>>()?.is_none() {
                    expect_end(&inside)?;
                }
            }
        }
        Ok(Kind::Rule(Reference { name, arguments }))
    }

    /// `{4}`, `{1,6}` or `{2,}`.
    fn count(&self, input: ParseStream<'_>) -> syn::Result<Count> {
        let inside;
        let braces = syn::braced!(inside in input);
        let fail = |message: String| syn::Error::new(braces.span.join(), message);
        let number = || inside.parse::<LitInt>().and_then(|number| lexical::number::<u32>(&number));
        let min = number()
            .map_err(|_| fail("expected a count, such as `{4}` or `{1,6}`; an action follows `=>`".to_owned()))?;
        let max = match inside.parse::<Option<Token![,]>>()? {
            None => Some(min),
            Some(_) if inside.is_empty() => None,
            Some(_) => Some(number()?),
        };
        expect_end(&inside)?;
        match max.unwrap_or(min) {
            most if most < min => Err(fail(format!("this count runs backwards: {min} is more than {most}"))),
            most if most > limits::REPETITION => {
                Err(self.past_limit(braces.span.join(), &format!("a count may be at most {}", limits::REPETITION)))
            }
            _ => Ok(Count { min, max }),
        }
    }
}

/// Whether the group that comes next can only be a list of arguments.
fn has_comma(input: ParseStream<'_>) -> bool {
    let Some((proc_macro2::TokenTree::Group(group), _)) = input.cursor().token_tree() else { return false };
    group
        .stream()
        .into_iter()
        .any(|token| matches!(token, proc_macro2::TokenTree::Punct(punct) if punct.as_char() == ','))
}
