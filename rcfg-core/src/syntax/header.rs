//! `#[rcfg(...)] pub grammar Name<T>(parameter: T);`

use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, LitBool, LitInt, Token};

use super::{Reader, elements};
use crate::grammar::{Fusing, Method, Unit};
use crate::limits;

/// The Rust side of a grammar's first statement.
#[derive(Clone)]
pub struct Header {
    /// Those that go on the generated struct.
    pub attributes: Vec<Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    pub parameters: Vec<(Ident, syn::Type)>,
    pub error: Option<syn::Type>,
    /// The path of the `rcfg` crate, if `crate = ...` gives one.
    pub runtime: Option<syn::Path>,
}

impl Header {
    pub(super) fn new(attributes: Vec<Attribute>, visibility: syn::Visibility, name: Ident) -> Self {
        let generics = syn::Generics::default();
        Self { attributes, visibility, name, generics, parameters: Vec::new(), error: None, runtime: None }
    }
}

/// A type without the invisible brackets that `macro_rules!` puts around it.
pub(crate) fn ungrouped(mut written: &syn::Type) -> &syn::Type {
    while let syn::Type::Group(group) = written {
        written = &group.elem;
    }
    written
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
        for attribute in settings {
            let outcome = attribute
                .parse_nested_meta(|setting| self.setting(&setting, &mut header))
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
            "max_depth" => settings.max_depth = setting.value()?.parse::<LitInt>()?.base10_parse()?,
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
                let number: LitInt = setting.value()?.parse()?;
                let tokens = number.base10_parse().ok().filter(|tokens| (1..=limits::LOOKAHEAD).contains(tokens));
                let out_of_range =
                    || syn::Error::new(number.span(), format!("`lookahead` runs from 1 to {}", limits::LOOKAHEAD));
                settings.lookahead = Some(tokens.ok_or_else(out_of_range)?);
            }
            _ => {
                return Err(setting.error(
                    "the settings are `error`, `bytes`, `max_depth`, `method`, `lookahead`, `fuse` and `crate`",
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
    if input.peek(syn::token::Paren) {
        let inside;
        syn::parenthesized!(inside in input);
        let parameter = |input: ParseStream<'_>| {
            input.parse::<Option<Token![mut]>>()?;
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            Ok((name, input.parse()?))
        };
        header.parameters = inside.parse_terminated(parameter, Token![,])?.into_iter().collect();
    }
    Ok(())
}
