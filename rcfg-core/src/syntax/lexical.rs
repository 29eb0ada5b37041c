//! Literals, classes and regexes.

use std::fmt::Display;
use std::str::FromStr;

use proc_macro2::Span;
use quote::ToTokens;
use regex_syntax::hir::{self, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, Lit, LitInt, LitStr, Token};

use super::Reader;
use super::hints::HELP;
use crate::diagnostic::Place;
use crate::grammar::{Case, CharSet, Count, Expr, Kind, Literal, Reference, Unit};
use crate::limits;
use crate::support::one_line;

/// The value of a number. Only the name of an integer type may follow it, since `4k` is not 4.
pub(super) fn number<N: FromStr<Err: Display>>(token: &LitInt) -> syn::Result<N> {
    let width = token.suffix().strip_prefix(['u', 'i']);
    if token.suffix().is_empty() || matches!(width, Some("8" | "16" | "32" | "64" | "128" | "size")) {
        return token.base10_parse();
    }
    Err(syn::Error::new(token.span(), format!("a number cannot end in `{}`", token.suffix())))
}

/// The value of a string that is not matched against the input, and so takes no `i`.
pub(super) fn text(token: &LitStr) -> syn::Result<String> {
    match token.suffix() {
        "" => Ok(token.value()),
        suffix => Err(syn::Error::new(token.span(), format!("this text cannot end in `{suffix}`"))),
    }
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
        let Some(pattern) = pattern(token) else { return self.literal(token).map(Kind::Literal) };
        let written = token.to_token_stream().to_string();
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

    /// A literal where no regex can stand. A raw string is refused if it could be meant as one.
    pub(super) fn fixed_text(&self, token: &Lit) -> syn::Result<Literal> {
        let is_regex =
            |pattern: &String| regex_syntax::parse(pattern).is_ok_and(|hir| hir != Hir::literal(pattern.as_bytes()));
        match pattern(token).filter(is_regex) {
            Some(pattern) => Err(syn::Error::new(
                token.span(),
                format!(
                    "a raw string is a regex, and only a fixed text can stand here{HELP}for these very characters, write {pattern:?}"
                ),
            )),
            None => self.literal(token),
        }
    }

    fn literal(&self, token: &Lit) -> syn::Result<Literal> {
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
            // The regex crate also makes a class of a choice such as `é|ü`.
            HirKind::Class(class @ hir::Class::Unicode(ranges)) if self.unit() == Unit::Byte && !is_ascii(class) => {
                encodings(ranges, place)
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
        let (mut set, written) = self.class_members(input)?;
        if negated {
            set = set.complement(self.unit());
        }
        if set.is_empty() {
            return Err(syn::Error::new(brackets, "this class matches no character"));
        }
        Ok(Kind::Class(set, format!("[{}{written}]", if negated { "^ " } else { "" })))
    }

    fn class_members(&self, input: ParseStream<'_>) -> syn::Result<(CharSet, String)> {
        let (mut ranges, mut written) = (Vec::new(), Vec::new());
        loop {
            let (set, shown) = self.class_member(input)?;
            ranges.extend_from_slice(set.ranges());
            written.push(one_line(&shown));
            if input.is_empty() {
                return Ok((CharSet::from_ranges(ranges), written.join(" | ")));
            }
            input.parse::<Token![|]>().map_err(|_| input.error("expected `|` between the members of a class"))?;
        }
    }

    fn class_member(&self, input: ParseStream<'_>) -> syn::Result<(CharSet, String)> {
        // As in a pattern. The `$pat` of a `macro_rules!` comes so.
        if input.peek(syn::token::Paren) {
            let members;
            syn::parenthesized!(members in input);
            return self.class_members(&members);
        }
        if input.parse::<Option<Token![_]>>()?.is_some() {
            return Ok((CharSet::all(self.unit()), "_".to_owned()));
        }
        if let Some(name) = input.parse::<Option<Ident>>()? {
            self.no_rule_in_class(&name)?;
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

    /// In its own definition, as in `Greek = <[Greek]+>`, a rule's name can only mean the property.
    fn no_rule_in_class(&self, name: &Ident) -> syn::Result<()> {
        let plain = name.unraw().to_string();
        let kind = if self.parameters.contains(&plain) {
            "a parameter of this rule"
        } else if self.rules.contains(&plain) && self.rule.as_ref() != Some(&plain) {
            "a rule"
        } else {
            return Ok(());
        };
        let mut message =
            format!("`{plain}` is {kind}, and cannot stand in a class{HELP}write a choice, `({plain} | ...)`");
        if regex_syntax::parse(&format!("\\p{{{plain}}}")).is_ok() {
            message += &format!("; the Unicode property of that name can also be written `Is{plain}`");
        }
        Err(syn::Error::new(name.span(), message))
    }

    fn class_bound(&self, input: ParseStream<'_>) -> syn::Result<(u32, String)> {
        let expected = "expected a character in single quotes, a range such as `'a'..='z'`, a Unicode property or `_`";
        let token: Lit = input.parse().map_err(|_| input.error(expected))?;
        let unit = match (&token, self.unit()) {
            (Lit::Int(byte), Unit::Byte) => number::<u8>(byte)?.into(),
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

/// The regex that `token` holds, if it is a raw string.
fn pattern(token: &Lit) -> Option<String> {
    let written = token.to_token_stream().to_string();
    match token {
        Lit::Str(text) if written.starts_with('r') => Some(text.value()),
        Lit::ByteStr(text) if written.starts_with("br") => Some(String::from_utf8_lossy(&text.value()).into_owned()),
        _ => None,
    }
}

/// The UTF-8 bytes of any character of `class`.
fn encodings(class: &hir::ClassUnicode, place: Place) -> Kind<Reference> {
    let byte = |range: &regex_syntax::utf8::Utf8Range| {
        let set = CharSet::from_ranges([(range.start.into(), range.end.into())]);
        Expr { kind: Kind::Class(set, format!("[{:#04X}..={:#04X}]", range.start, range.end)), place }
    };
    let sequences = class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
    Kind::Choice(
        sequences
            .map(|bytes| Expr { kind: Kind::Sequence(bytes.as_slice().iter().map(byte).collect()), place })
            .collect(),
    )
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
