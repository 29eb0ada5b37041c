//! Literals, classes and regexes.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use regex_syntax::hir::{self, Hir, HirKind};
use syn::parse::ParseStream;
use syn::{Ident, Lit, Token};

use super::Reader;
use crate::diagnostic::Place;
use crate::grammar::{Case, CharSet, Count, Expr, Kind, Literal, Reference, Unit};
use crate::limits;
use crate::support::one_line;

/// The tokens of a grammar file, or why it has none.
pub(super) fn tokenize(bytes: &[u8]) -> Result<TokenStream, String> {
    if bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]) {
        return Err("it is UTF-16; save it as UTF-8".to_owned());
    }
    let text = std::str::from_utf8(bytes).map_err(|error| {
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not UTF-8")
    })?;
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text).replace("\r\n", "\n");
    text.parse()
        .map_err(|_| "it has an unclosed bracket, quote or comment, or a character that Rust does not allow".to_owned())
}

impl Reader<'_> {
    fn unit(&self) -> Unit {
        self.parsed.grammar.settings.unit
    }

    fn units(&self, text: &str) -> Vec<u32> {
        match self.unit() {
            Unit::Char => text.chars().map(u32::from).collect(),
            Unit::Byte => text.bytes().map(u32::from).collect(),
        }
    }

    pub(super) fn literal_or_regex(&mut self, token: &Lit) -> syn::Result<Kind<Reference>> {
        let written = token.to_token_stream().to_string();
        let pattern = match token {
            Lit::Str(text) if written.starts_with('r') => text.value(),
            Lit::ByteStr(text) if written.starts_with("br") => String::from_utf8_lossy(&text.value()).into_owned(),
            _ => return self.literal(token).map(Kind::Literal),
        };
        let subject = self.rule.as_ref().map_or("this regex".to_owned(), |name| format!("this regex of `{name}`"));
        let fail = |cause: String| syn::Error::new(token.span(), format!("{subject} cannot be used: {cause}"));
        let is_text = self.unit() == Unit::Char;
        let mut builder = regex_syntax::ParserBuilder::new();
        builder.unicode(is_text).utf8(is_text).nest_limit(limits::NESTING as u32);
        builder.case_insensitive(case(token)? == Case::Any);
        let hir = builder.build().parse(&pattern).map_err(|error| match error {
            regex_syntax::Error::Parse(error) => {
                fail(format!("{}, at character {}", error.kind(), error.span().start.column))
            }
            regex_syntax::Error::Translate(error) => {
                fail(format!("{}, at character {}", error.kind(), error.span().start.column))
            }
            other => fail(other.to_string()),
        })?;
        let place = self.place(token.span(), token.span());
        Ok(Kind::Regular(Box::new(self.regex(&hir, place).map_err(fail)?), Some(one_line(&written))))
    }

    pub(super) fn literal(&self, token: &Lit) -> syn::Result<Literal> {
        let units = match token {
            Lit::Str(text) => self.units(&text.value()),
            Lit::Char(character) => self.units(character.value().encode_utf8(&mut [0; 4])),
            Lit::ByteStr(bytes) if self.unit() == Unit::Byte => bytes.value().into_iter().map(u32::from).collect(),
            Lit::Byte(byte) if self.unit() == Unit::Byte => vec![byte.value().into()],
            Lit::ByteStr(_) | Lit::Byte(_) => {
                return Err(syn::Error::new(
                    token.span(),
                    "a byte literal needs `#[rcfg(bytes)]` above the grammar's name",
                ));
            }
            _ => return Err(syn::Error::new(token.span(), "expected a text in quotes")),
        };
        Ok(Literal::new(units, case(token)?))
    }

    fn regex(&self, hir: &Hir, place: Place) -> Result<Expr<Reference>, String> {
        let all = |parts: &[Hir]| parts.iter().map(|part| self.regex(part, place)).collect::<Result<_, _>>();
        let kind = match hir.kind() {
            HirKind::Empty => Kind::Sequence(Vec::new()),
            HirKind::Literal(hir::Literal(bytes)) => {
                let units = match self.unit() {
                    Unit::Char => self.units(&String::from_utf8_lossy(bytes)),
                    Unit::Byte => bytes.iter().copied().map(u32::from).collect(),
                };
                Kind::Literal(Literal::new(units, Case::Exact))
            }
            HirKind::Class(class) => Kind::Class(self.char_set(class)?, hir.to_string()),
            HirKind::Look(_) => {
                return Err("it has an anchor or a word boundary; say what may not follow with `-/-`".to_owned());
            }
            HirKind::Repetition(repetition) if !repetition.greedy => {
                return Err(
                    "it has a lazy repetition; `until(\"*/\")` matches up to the first occurrence of a text".to_owned()
                );
            }
            HirKind::Repetition(hir::Repetition { min, max, .. }) if max.unwrap_or(*min) > limits::REPETITION => {
                return Err(format!("a count may be at most {}", limits::REPETITION));
            }
            HirKind::Repetition(hir::Repetition { min, max, sub, .. }) => Kind::Repeat {
                body: Box::new(self.regex(sub, place)?),
                count: Count { min: *min, max: *max },
                separator: None,
            },
            HirKind::Capture(capture) => return self.regex(&capture.sub, place),
            HirKind::Concat(parts) => Kind::Sequence(all(parts)?),
            HirKind::Alternation(parts) => Kind::Choice(all(parts)?),
        };
        Ok(Expr { kind, place })
    }

    fn char_set(&self, class: &hir::Class) -> Result<CharSet, String> {
        match class {
            hir::Class::Unicode(_) if self.unit() == Unit::Byte && !is_ascii(class) => {
                Err("a class of bytes cannot hold characters beyond ASCII".to_owned())
            }
            hir::Class::Unicode(class) => {
                Ok(CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
            hir::Class::Bytes(class) => {
                Ok(CharSet::from_ranges(class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
        }
    }

    /// The inside of `[...]`.
    pub(super) fn class(&mut self, input: ParseStream<'_>, brackets: Span) -> syn::Result<Kind<Reference>> {
        let negated = input.parse::<Option<Token![^]>>()?.is_some();
        let (mut ranges, mut written) = (Vec::new(), Vec::new());
        loop {
            let (set, shown) = self.class_member(input)?;
            ranges.extend_from_slice(set.ranges());
            written.push(one_line(&shown));
            if input.is_empty() {
                break;
            }
            input.parse::<Token![|]>().map_err(|_| input.error("expected `|` between the members of a class"))?;
        }
        let mut set = CharSet::from_ranges(ranges);
        if negated {
            set = set.complement(self.unit());
        }
        if set.is_empty() {
            return Err(syn::Error::new(brackets, "this class matches no character"));
        }
        Ok(Kind::Class(set, format!("[{}{}]", if negated { "^ " } else { "" }, written.join(" | "))))
    }

    fn class_member(&self, input: ParseStream<'_>) -> syn::Result<(CharSet, String)> {
        if input.parse::<Option<Token![_]>>()?.is_some() {
            return Ok((CharSet::all(self.unit()), "_".to_owned()));
        }
        if let Some(name) = input.parse::<Option<Ident>>()? {
            let unknown = || {
                format!(
                    "`{name}` is no Unicode property, such as `Alphabetic` or `XID_Start`; a rule cannot stand in a class"
                )
            };
            let set = match regex_syntax::parse(&format!("\\p{{{name}}}")).map(Hir::into_kind) {
                Ok(HirKind::Class(class)) => self.char_set(&class),
                // A property of one character comes back as a literal.
                Ok(HirKind::Literal(hir::Literal(bytes))) if self.unit() == Unit::Char => Ok(CharSet::from_ranges(
                    self.units(&String::from_utf8_lossy(&bytes)).into_iter().map(|unit| (unit, unit)),
                )),
                _ => Err(unknown()),
            };
            if input.peek(Token![-]) || input.peek(Token![..]) || name.to_string().len() == 1 && set.is_err() {
                return Err(syn::Error::new(
                    name.span(),
                    "characters in a class stand in single quotes: `['a'..='z' | '_']`",
                ));
            }
            return Ok((set.map_err(|message| syn::Error::new(name.span(), message))?, name.to_string()));
        }
        let span = input.span();
        let (first, mut shown) = self.class_bound(input)?;
        let mut last = first;
        if input.parse::<Option<Token![..=]>>()?.is_some() {
            let (bound, bound_shown) = self.class_bound(input)?;
            if bound < first {
                return Err(syn::Error::new(
                    span,
                    format!("this range is empty, because {shown} comes after {bound_shown}"),
                ));
            }
            (last, shown) = (bound, format!("{shown}..={bound_shown}"));
        } else if input.peek(Token![..]) || input.peek(Token![-]) {
            return Err(input.error("a range is written `'a'..='z'`"));
        }
        Ok((CharSet::from_ranges([(first, last)]), shown))
    }

    fn class_bound(&self, input: ParseStream<'_>) -> syn::Result<(u32, String)> {
        let expected = "expected a character in single quotes, a range such as `'a'..='z'`, a Unicode property or `_`";
        let token: Lit = input.parse().map_err(|_| input.error(expected))?;
        let unit = match (&token, self.unit()) {
            (Lit::Int(number), Unit::Byte) => number.base10_parse::<u8>()?.into(),
            (Lit::Int(_), Unit::Char) => {
                let message = "a number in a class is a byte, which needs `#[rcfg(bytes)]` above the grammar's name";
                return Err(syn::Error::new(token.span(), message));
            }
            (Lit::Char(_) | Lit::Byte(_), _) if token.suffix().is_empty() => match self.literal(&token)?.units[..] {
                [unit] => unit,
                _ => {
                    return Err(syn::Error::new(
                        token.span(),
                        "a class of bytes cannot hold a character beyond ASCII; write a byte as `b'\\xE9'`",
                    ));
                }
            },
            _ => return Err(syn::Error::new(token.span(), expected)),
        };
        Ok((unit, token.to_token_stream().to_string()))
    }
}

fn is_ascii(class: &hir::Class) -> bool {
    class.maximum_len().is_none_or(|bytes| bytes == 1)
}

fn case(token: &Lit) -> syn::Result<Case> {
    match token.suffix() {
        "" => Ok(Case::Exact),
        "i" => Ok(Case::Any),
        other => Err(syn::Error::new(
            token.span(),
            format!("put a space before `{other}`: the only suffix of a literal is `i`, for any letter case"),
        )),
    }
}
