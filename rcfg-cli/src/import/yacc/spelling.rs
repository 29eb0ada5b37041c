//! What each symbol of a Yacc grammar is called in rcfg's notation.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::model::{END, ERROR, Symbol, Yacc, named};
use super::tokens::unescaped;
use crate::import::{Namer, Stub};

pub struct Spelling {
    written: HashMap<Symbol, String>,
    pub namer: Namer,
    pub stubs: Vec<Stub>,
    /// The texts of the literals in rules.
    pub literals: BTreeSet<String>,
}

/// The symbols of the rules and then those that only `%prec` names, each once. Characters come first, since they keep
/// their spelling where an alias has it too.
fn all_symbols(yacc: &Yacc) -> Vec<&Symbol> {
    let mut seen = HashSet::new();
    let all = yacc.symbols().chain(yacc.alternatives().filter_map(|it| yacc.ranking_token(it)));
    let mut symbols = Vec::from_iter(all.filter(|&symbol| seen.insert(symbol)));
    symbols.sort_by_key(|symbol| !matches!(symbol, Symbol::Character(_)));
    symbols
}

impl Spelling {
    fn of_rules(yacc: &Yacc) -> Self {
        let defined = || yacc.rules.iter().map(|rule| rule.name.as_str());
        let used = yacc.symbols().filter_map(|it| if let Symbol::Name(name) = it { Some(name.as_str()) } else { None });
        let mut namer = Namer::new(defined().chain(used));
        let written =
            defined().map(|name| (named(name), namer.name(name))).chain([(named(ERROR), "recover".to_owned())]);
        Self { written: written.collect(), namer, stubs: Vec::new(), literals: BTreeSet::new() }
    }

    /// Each token is a character of its own, the end of the input too, so that only the rules are in question.
    pub fn for_proofs(yacc: &Yacc) -> Self {
        let mut spelling = Self::of_rules(yacc);
        for (symbol, character) in all_symbols(yacc).into_iter().chain([&named(END)]).zip('\u{10000}'..) {
            spelling.written.entry(symbol.clone()).or_insert_with(|| format!("{:?}", character.to_string()));
        }
        spelling
    }

    pub fn for_users(yacc: &Yacc) -> Self {
        let (mut spelling, mut taken) = (Self::of_rules(yacc), HashSet::new());
        let in_rules: HashSet<&Symbol> = yacc.symbols().collect();
        spelling.written.insert(named(END), "@end".to_owned());
        for symbol in all_symbols(yacc) {
            if spelling.written.contains_key(symbol) {
                continue;
            }
            let alias = yacc.aliases.get(symbol).and_then(|alias| unescaped(alias));
            let written = match text_of(symbol, alias.as_deref()).filter(|text| taken.insert(text.clone())) {
                Some(text) => {
                    let literal = format!("{text:?}");
                    spelling.literals.extend(in_rules.contains(symbol).then_some(text));
                    literal
                }
                None => {
                    let (name, label) = match symbol {
                        Symbol::Text(text) => (spelling.namer.fresh(text), unescaped(text)),
                        Symbol::Name(name) => (spelling.namer.name(name), alias),
                        _ => (spelling.namer.fresh(""), alias),
                    };
                    let text = format!("<{name}>");
                    spelling.stubs.extend(in_rules.contains(symbol).then(|| Stub { label, name: name.clone(), text }));
                    name
                }
            };
            spelling.written.insert(symbol.clone(), written);
        }
        spelling
    }

    /// `None` for a token that no rule names.
    pub fn get(&self, symbol: &Symbol) -> Option<&str> {
        self.written.get(symbol).map(String::as_str)
    }

    pub fn of(&self, symbol: &Symbol) -> &str {
        self.get(symbol).unwrap_or_default()
    }
}

/// A token's text, if the grammar gives it away. An alias with a letter, and any string with a blank, may be a
/// description. Quotes inside an alias are there for Bison's messages.
fn text_of(symbol: &Symbol, alias: Option<&str>) -> Option<String> {
    let text = match symbol {
        Symbol::Character(character) => return Some(character.clone()),
        Symbol::Text(written) => unescaped(written)?,
        _ => alias.filter(|alias| !alias.contains(char::is_alphanumeric))?.to_owned(),
    };
    let inside = text.strip_prefix(['\'', '`']).and_then(|rest| rest.strip_suffix('\''));
    let text = inside.filter(|inside| !inside.is_empty() && *inside != "'").unwrap_or(&text);
    let is_like_a_stub = text.starts_with('<') && text.ends_with('>') && text.contains(char::is_alphanumeric);
    let has_blank = text.contains(char::is_whitespace) && !text.trim().is_empty();
    (!text.is_empty() && !is_like_a_stub && !has_blank).then(|| text.to_owned())
}
