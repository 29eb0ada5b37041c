//! `#[rcfg(...)] pub grammar Name<T>(parameter: T);`

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, LitBool, Meta, Token};

use super::lexical::number;
use super::tokens::{between, is_sign};
use super::{Reader, elements};
use crate::grammar::{AmbiguityCheck, ConflictCounts, Conflicts, Fusing, Method, Unit};
use crate::limits;
use crate::support::Map;

/// The Rust side of a grammar's first statement.
#[derive(Clone)]
pub struct Header {
    /// Those that go on the generated struct.
    pub attributes: Vec<Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    pub parameters: Vec<(Ident, syn::Type)>,
    /// The parameters that are declared `mut`.
    pub(crate) mutable: Vec<Ident>,
    pub error: Option<syn::Type>,
    /// The path of the `rcfg` crate, if `crate = ...` gives one.
    pub runtime: Option<syn::Path>,
}

impl Header {
    pub(super) fn new(attributes: Vec<Attribute>, visibility: syn::Visibility, name: Ident) -> Self {
        let generics = syn::Generics::default();
        let (parameters, mutable) = (Vec::new(), Vec::new());
        Self { attributes, visibility, name, generics, parameters, mutable, error: None, runtime: None }
    }

    /// The attributes that decide whether the grammar exists, for each item that it expands to.
    pub fn conditions(&self) -> TokenStream {
        let conditions = self.attributes.iter().filter_map(|attribute| condition(&attribute.meta));
        quote!(#(#[#conditions])*)
    }
}

/// What `attribute` says of whether its item exists: a `cfg`, or a `cfg_attr` with only those inside.
fn condition(attribute: &Meta) -> Option<TokenStream> {
    let list = attribute.require_list().ok()?;
    if !list.path.is_ident("cfg_attr") {
        return list.path.is_ident("cfg").then(|| list.to_token_stream());
    }
    let tokens = Vec::from_iter(list.tokens.clone());
    let mut parts = tokens.split(|token| is_sign(Some(token), ','));
    let predicate = parts.next()?;
    let inner: Vec<_> = parts.filter_map(|part| condition(&syn::parse2(quote!(#(#part)*)).ok()?)).collect();
    (!inner.is_empty()).then(|| quote!(cfg_attr(#(#predicate)*, #(#inner),*)))
}

impl Reader<'_> {
    pub(super) fn header(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let (settings, attributes): (Vec<_>, _) =
            input.call(Attribute::parse_outer)?.into_iter().partition(|attribute| attribute.path().is_ident("rcfg"));
        let visibility = input.parse()?;
        input.parse::<Ident>()?;
        let name: Ident = input.parse()?;
        if self.parsed.source.header.is_some() {
            return Err(syn::Error::new(
                name.span(),
                "this grammar already has a name; a second grammar needs its own `rcfg!`",
            ));
        }
        self.parsed.grammar.name = name.unraw().to_string();
        self.parsed.grammar.place = self.place(name.span(), name.span());
        let mut header = Header::new(attributes, visibility, name);
        let mut values = Map::default();
        for attribute in settings {
            let outcome = attribute
                .parse_nested_meta(|setting| {
                    let start = setting.input.cursor();
                    self.setting(&setting, &mut header)?;
                    let (name, value) = (setting.path.to_token_stream(), between(start, setting.input.cursor()));
                    match values.insert(name.to_string(), value.to_string()) {
                        Some(other) if other != value.to_string() => {
                            Err(setting.error(format!("`{name}` is already set to another value")))
                        }
                        _ => Ok(()),
                    }
                })
                .and_then(|()| self.settings_agree(&attribute));
            outcome.unwrap_or_else(|error| self.report(error));
        }
        let outcome = signature(input, &mut header);
        self.parsed.source.header = Some(header);
        outcome
    }

    fn setting(&mut self, setting: &ParseNestedMeta<'_>, header: &mut Header) -> syn::Result<()> {
        let settings = &mut self.parsed.grammar.settings;
        match setting.path.get_ident().map(Ident::to_string).unwrap_or_default().as_str() {
            "error" => header.error = Some(setting.value()?.parse()?),
            "crate" => header.runtime = Some(setting.value()?.call(syn::Path::parse_mod_style)?),
            "bytes" => settings.unit = Unit::Byte,
            "max_depth" => settings.max_depth = number(&setting.value()?.parse()?)?,
            "max_work" => settings.max_work = Some(number(&setting.value()?.parse()?)?),
            "max_code" => settings.max_code = Some(number(&setting.value()?.parse()?)?),
            "max_fork_work" => {
                let written = setting.value()?.parse()?;
                let steps = number(&written).ok().filter(|steps| (1..=limits::FORK_WORK).contains(steps));
                let message = format!("`max_fork_work` runs from 1 to {}", limits::FORK_WORK);
                settings.max_fork_work = steps.ok_or_else(|| syn::Error::new(written.span(), message))?;
            }
            "ambiguity" => {
                let name: Ident = setting.value()?.parse()?;
                if name != "run_time" {
                    return Err(syn::Error::new(name.span(), "the only value of `ambiguity` is `run_time`"));
                }
                settings.ambiguity = AmbiguityCheck::RunTime;
            }
            "conflicts" => {
                let name: Ident = setting.value()?.parse()?;
                if name != "yacc" {
                    return Err(syn::Error::new(name.span(), "the only value of `conflicts` is `yacc`"));
                }
                settings.conflicts = Conflicts::Yacc;
            }
            "expect" => settings.expected.get_or_insert_default().shift_reduce = number(&setting.value()?.parse()?)?,
            "expect_rr" => {
                settings.expected.get_or_insert_default().reduce_reduce = number(&setting.value()?.parse()?)?
            }
            "fuse" => {
                settings.fusing =
                    if setting.value()?.parse::<LitBool>()?.value { Fusing::Tokens } else { Fusing::Characters }
            }
            "method" => {
                let name: Ident = setting.value()?.parse()?;
                let unknown =
                    || syn::Error::new(name.span(), "the methods are `lr0`, `slr`, `lalr`, `lr1`, `nslr` and `nlalr`");
                settings.method = Some(Method::named(&name.to_string()).ok_or_else(unknown)?);
            }
            "lookahead" => {
                let written = setting.value()?.parse()?;
                let tokens = number(&written).ok().filter(|tokens| (1..=limits::LOOKAHEAD).contains(tokens));
                let out_of_range =
                    || syn::Error::new(written.span(), format!("`lookahead` runs from 1 to {}", limits::LOOKAHEAD));
                settings.lookahead = Some(tokens.ok_or_else(out_of_range)?);
            }
            _ => {
                return Err(setting.error(
                    "the settings are `error`, `bytes`, `max_depth`, `max_fork_work`, `max_work`, `max_code`, `ambiguity`, `conflicts`, `expect`, `expect_rr`, `method`, `lookahead`, `fuse` and `crate`",
                ));
            }
        }
        Ok(())
    }

    fn settings_agree(&self, attribute: &Attribute) -> syn::Result<()> {
        let settings = &self.parsed.grammar.settings;
        match (settings.method, settings.lookahead) {
            (Some(method @ (Method::Lr0 | Method::Nslr | Method::Nlalr)), Some(2..)) => Err(syn::Error::new_spanned(
                attribute,
                format!("`lookahead` widens `slr`, `lalr` and `lr1`, but not `{}`", method.name()),
            )),
            _ if settings.conflicts == Conflicts::Yacc => Ok(()),
            _ if settings.expected != Some(ConflictCounts::default()) => {
                Err(syn::Error::new_spanned(attribute, "`expect` and `expect_rr` need `conflicts = yacc` before them"))
            }
            (Some(method), _) if settings.ambiguity == AmbiguityCheck::RunTime => Err(syn::Error::new_spanned(
                attribute,
                format!("`ambiguity = run_time` needs forks, which `method = {}` does not make", method.name()),
            )),
            _ => Ok(()),
        }
    }
}

fn signature(input: ParseStream<'_>, header: &mut Header) -> syn::Result<()> {
    generics_and_parameters(input, header)?;
    header.generics.where_clause = input.parse()?;
    elements::expect_end(input)
}

pub(super) fn generics_and_parameters(input: ParseStream<'_>, header: &mut Header) -> syn::Result<()> {
    header.generics = input.parse()?;
    let has_default = |generic: &&syn::GenericParam| match generic {
        syn::GenericParam::Type(generic) => generic.default.is_some(),
        syn::GenericParam::Const(generic) => generic.default.is_some(),
        syn::GenericParam::Lifetime(_) => false,
    };
    let default = header.generics.params.iter().find(has_default).map(|generic| {
        syn::Error::new_spanned(generic, "these generics go on the parse functions, so they cannot have a default")
    });
    if input.peek(syn::token::Paren) {
        let inside;
        syn::parenthesized!(inside in input);
        while !inside.is_empty() {
            let is_mutable = inside.parse::<Option<Token![mut]>>()?.is_some();
            let name: Ident = inside.parse().map_err(|_| inside.error("expected a parameter: `name: Type`"))?;
            inside.parse::<Token![:]>()?;
            header.mutable.extend(is_mutable.then(|| name.clone()));
            header.parameters.push((name, inside.parse()?));
            if !inside.is_empty() {
                inside.parse::<Token![,]>()?;
            }
        }
    }
    default.map_or(Ok(()), Err)
}
