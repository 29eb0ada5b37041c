//! `--cfg`.

use std::str::FromStr;

use annotate_snippets::Level;
use proc_macro2::{TokenStream, TokenTree};
use rcfg_core::syntax::Configuration;

use super::Found;
use super::rust::is;
use crate::options::Selection;
use crate::output;

/// An option that is set, as rustc spells it.
#[derive(Clone)]
pub struct CfgOption {
    name: String,
    value: Option<String>,
}

impl FromStr for CfgOption {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<Self, Self::Err> {
        const FORM: &str = r#"expected NAME or NAME="VALUE"; a shell keeps the quotes in --cfg 'feature="name"'"#;
        let tokens = Vec::from_iter(written.parse::<TokenStream>().map_err(|_| FORM)?);
        let (name, value) = match &tokens[..] {
            [TokenTree::Ident(name)] => (name, None),
            [TokenTree::Ident(name), equals, TokenTree::Literal(value)] if is(equals, "=") => {
                (name, Some(string_value(&value.to_string()).ok_or(FORM)?))
            }
            _ => return Err(FORM),
        };
        if name == "true" || name == "false" {
            return Err("`true` and `false` are no options");
        }
        Ok(Self { name: name.to_string(), value })
    }
}

/// What a literal stands for, if it is a string.
fn string_value(literal: &str) -> Option<String> {
    let inside = |quoted: &str| Some(quoted.strip_prefix('"')?.strip_suffix('"')?.to_owned());
    if let Some(raw) = literal.strip_prefix('r') {
        return inside(raw.trim_matches('#'));
    }
    let (inside, mut value) = (inside(literal)?, String::new());
    let mut rest = inside.chars();
    let by_code = |digits: String| char::from_u32(u32::from_str_radix(&digits, 16).ok()?);
    while let Some(character) = rest.next() {
        value.push(match (character == '\\').then(|| rest.next()).flatten() {
            None => character,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('0') => '\0',
            Some('x') => by_code(rest.by_ref().take(2).collect())?,
            Some('u') => by_code(rest.by_ref().take_while(|&it| it != '}').filter(char::is_ascii_hexdigit).collect())?,
            Some(itself @ ('\\' | '"' | '\'')) => itself,
            Some(_) => return None,
        });
    }
    Some(value)
}

impl Selection {
    pub(super) fn configuration(&self) -> Configuration {
        let mut configuration = Configuration::default();
        configuration.options.extend(self.cfg.iter().map(|option| (option.name.clone(), option.value.clone())));
        configuration
    }
}

impl Found {
    /// A user who gives no `--cfg` may not know that a part of the grammar is left out.
    pub fn tell_configuration(&self, selection: &Selection) {
        if self.parsed.source.undecided.is_some() && selection.cfg.is_empty() {
            let name = &self.parsed.grammar.name;
            let message = format!("`{name}` has `cfg` predicates; every option is false unless --cfg sets it");
            output::tell(Level::NOTE, &message);
        }
    }
}
