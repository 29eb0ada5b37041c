//! The attributes of rules and alternatives.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, LitInt, Token};

use super::Reader;
use super::lexical::{number, text};
use crate::diagnostic::Place;
use crate::grammar::{
    Associativity, Attributes, Ends, Extent, Inlining, LevelMark, Literal, Precedence, Service, Spacing, Unused,
};
use crate::support::one_line;

fn name_of(attribute: &Attribute) -> String {
    attribute.path().to_token_stream().to_string()
}

fn misplaced(attribute: &Attribute, allowed: &str) -> syn::Error {
    syn::Error::new(attribute.path().span(), format!("`#[{}]` cannot stand here; {allowed}", name_of(attribute)))
}

fn is_comment(attribute: &Attribute) -> bool {
    attribute.path().is_ident("doc") && attribute.meta.require_name_value().is_ok()
}

/// Fills `slot`, unless an earlier attribute has put something else there.
fn set_once<T: PartialEq>(slot: &mut Option<T>, value: T, attribute: &Attribute) -> syn::Result<()> {
    if slot.as_ref().is_some_and(|known| *known != value) {
        let message = format!("this rule already has another `#[{}]`", name_of(attribute));
        return Err(syn::Error::new(attribute.path().span(), message));
    }
    *slot = Some(value);
    Ok(())
}

pub(super) fn only_docs(attributes: &[Attribute]) -> syn::Result<()> {
    match attributes.iter().find(|attribute| !is_comment(attribute)) {
        Some(other) => Err(misplaced(other, "only rules and alternatives take attributes other than `cfg`")),
        None => Ok(()),
    }
}

/// An alternative's precedence, the place of its `#[prefer]`, and its `#[prec]`.
type AlternativeMarks = (Option<Precedence>, Option<Place>, Option<LevelMark>);

impl Reader<'_> {
    /// Fills in `into`. A mark for alternatives before a rule is returned, and holds for its alternatives.
    pub(super) fn rule_attributes(&mut self, attributes: &[Attribute], into: &mut Attributes) -> AlternativeMarks {
        let (mut precedence, mut preference, mut level): AlternativeMarks = (None, None, None);
        let rank = |mark: Precedence| (mark.level, mark.associativity);
        for attribute in attributes {
            let outcome = match self.precedence(attribute) {
                Ok(None) if name_of(attribute) == "prefer" => {
                    self.preference(attribute).map(|at| preference = Some(at))
                }
                Ok(None) if name_of(attribute) == "prec" => self.only_level_mark(attribute, &mut level),
                Ok(None) => self.rule_attribute(attribute, into),
                Ok(found) if precedence.is_some() && precedence.map(rank) != found.map(rank) => {
                    Err(misplaced(attribute, "this rule already has a precedence"))
                }
                other => other.map(|found| precedence = found),
            };
            outcome.unwrap_or_else(|error| self.report(error));
        }
        (precedence, preference, level)
    }

    fn only_level_mark(&mut self, attribute: &Attribute, into: &mut Option<LevelMark>) -> syn::Result<()> {
        match into.replace(self.level_mark(attribute)?) {
            Some(_) => Err(misplaced(attribute, "there is one already")),
            None => Ok(()),
        }
    }

    fn preference(&mut self, attribute: &Attribute) -> syn::Result<Place> {
        let span = attribute.meta.require_path_only()?.span();
        Ok(self.place(span, span))
    }

    fn rule_attribute(&mut self, attribute: &Attribute, into: &mut Attributes) -> syn::Result<()> {
        let bare = || attribute.meta.require_path_only().map(drop);
        match name_of(attribute).as_str() {
            "doc" => {
                if let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(line), .. }) =
                    &attribute.meta.require_name_value()?.value
                {
                    let line = line.value();
                    into.doc += line.strip_prefix(' ').unwrap_or(&line);
                    into.doc.push('\n');
                }
            }
            "tight" | "spaced" if into.spacing != Spacing::Inherited => {
                return Err(syn::Error::new(
                    attribute.path().span(),
                    "a rule takes only one of `#[tight]` and `#[spaced]`",
                ));
            }
            "tight" if attribute.meta.require_list().map_or(bare().is_ok(), |list| list.tokens.is_empty()) => {
                into.spacing = Spacing::Tight
            }
            "tight" => attribute.parse_nested_meta(|option| {
                (into.spacing, into.ends) = (Spacing::Tight, Ends::Tight);
                if option.path.is_ident("ends") {
                    Ok(())
                } else {
                    Err(option.error("expected `#[tight]` or `#[tight(ends)]`"))
                }
            })?,
            "spaced" => into.spacing = bare().map(|()| Spacing::Spaced)?,
            "longest" if into.extent == Extent::Any => into.extent = bare().map(|()| Extent::Longest)?,
            "longest" => bare()?,
            "word" => {
                let soft = self.soft_keywords(attribute)?;
                match &mut into.extent {
                    Extent::Word { soft: known } => known.extend(soft),
                    extent => *extent = Extent::Word { soft },
                }
            }
            "inline" => into.inlining = bare().map(|()| Inlining::Always)?,
            "label" => set_once(&mut into.label, one_line(&text(&attribute.parse_args()?)?), attribute)?,
            "scan" => {
                let (function, code) =
                    (attribute.parse_args::<syn::Expr>()?.into_token_stream(), &mut self.parsed.source.code);
                let known = into.scan.filter(|&known| code[known].to_string() == function.to_string());
                set_once(&mut into.scan, known.unwrap_or_else(|| code.push(function)), attribute)?;
            }
            "layout" => {
                let name = attribute.parse_args_with(syn::Ident::parse_any)?;
                let (written, place) = (name.unraw().to_string(), self.place(name.span(), name.span()));
                let known = into.layout.clone().filter(|known| known.0 == written);
                set_once(&mut into.layout, known.unwrap_or((written, place)), attribute)?;
            }
            name if Service::named(name).is_some() => {
                let (span, known) = (attribute.meta.require_path_only()?.span(), &into.services);
                let service = Service::named(name).filter(|&service| known.iter().all(|it| it.0 != service));
                into.services.extend(service.map(|service| (service, self.place(span, span))));
            }
            name @ ("when" | "on_skip") => {
                let closure = attribute.parse_args::<syn::Expr>()?.into_token_stream();
                let place = self.place(attribute.pound_token.span, attribute.bracket_token.span.join());
                let slot = if name == "when" { &mut into.when } else { &mut into.on_skip };
                set_once(slot, (self.parsed.source.code.push(closure), place), attribute)?;
            }
            "allow" => attribute.parse_nested_meta(|lint| {
                into.unused = Unused::Allow;
                let known = lint.path.is_ident("unused") || lint.path.is_ident("dead_code");
                if known { Ok(()) } else { Err(lint.error("a rule can only `#[allow(unused)]`")) }
            })?,
            _ => {
                return Err(misplaced(
                    attribute,
                    "a rule takes `tight`, `spaced`, `layout`, `longest`, `word`, `scan`, `when`, `on_skip`, `inline`, `label`, `cfg` and `allow(unused)`, and a `pub` rule `prefix`, `records`, `complete` and `tree`",
                ));
            }
        }
        Ok(())
    }

    fn soft_keywords(&self, attribute: &Attribute) -> syn::Result<Vec<Literal>> {
        let mut soft = Vec::new();
        if attribute.meta.require_path_only().is_err() {
            attribute.parse_nested_meta(|option| {
                if !option.path.is_ident("soft") {
                    return Err(option.error("expected `soft(\"word\", ...)`"));
                }
                let inside;
                syn::parenthesized!(inside in option.input);
                for word in inside.parse_terminated(<syn::Lit as syn::parse::Parse>::parse, Token![,])? {
                    soft.push(self.fixed_text(&word)?);
                }
                Ok(())
            })?;
        }
        Ok(soft)
    }

    pub(super) fn alternative_attributes(&mut self, attributes: &[Attribute]) -> AlternativeMarks {
        let (mut precedence, mut preference, mut level) = (None, None, None);
        for attribute in attributes.iter().filter(|attribute| !is_comment(attribute)) {
            match self.precedence(attribute) {
                Ok(None) if name_of(attribute) == "prefer" => match self.preference(attribute) {
                    Ok(place) => preference = Some(place),
                    Err(error) => self.report(error),
                },
                Ok(None) if name_of(attribute) == "prec" => {
                    self.only_level_mark(attribute, &mut level).unwrap_or_else(|error| self.report(error))
                }
                Ok(None) => self.report(misplaced(
                    attribute,
                    "an alternative takes `left(n)`, `right(n)`, `nonassoc(n)`, `prefer`, `prec(token)` or `cfg`",
                )),
                Ok(_) if precedence.is_some() => {
                    self.report(misplaced(attribute, "this alternative already has a precedence"))
                }
                Ok(found) => precedence = found,
                Err(error) => self.report(error),
            }
        }
        (precedence, preference, level)
    }

    fn precedence(&mut self, attribute: &Attribute) -> syn::Result<Option<Precedence>> {
        let name = name_of(attribute);
        let associativity = match name.as_str() {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            "nonassoc" => Associativity::None,
            _ => return Ok(None),
        };
        let level = attribute.parse_args::<LitInt>().and_then(|level| number(&level));
        let level = level.map_err(|_| {
            syn::Error::new(
                attribute.path().span(),
                format!("expected a level, such as `#[{name}(1)]`; a higher one binds tighter"),
            )
        })?;
        let place = self.place(attribute.pound_token.span, attribute.bracket_token.span.join());
        Ok(Some(Precedence { level, associativity, place }))
    }
}
