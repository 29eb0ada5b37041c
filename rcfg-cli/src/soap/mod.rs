//! SOAP's grammars, as grammars of rcfg.

pub mod read;
pub mod tbl;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use rcfg_core::diagnostic::Place;
use rcfg_core::grammar::{
    Alternative, Case, CharSet, Exclusion, Expr, Grammar, Kind, Literal, Reference, Restriction, Role, Rule, RuleId,
    Yields,
};
use rcfg_core::load::names::{Names, UNSPELLED};
use rcfg_core::support::IdVec;
use rcfg_core::syntax::Parsed;

pub use read::is_soap;

use crate::source::{File, Found, Places, SourceFault, name_from};
use read::{Soap, SoapWord};

/// What a SOAP grammar has that rcfg's have not.
pub struct Extras {
    /// The name of each alternative's action.
    pub actions: IdVec<RuleId, Vec<Option<String>>>,
    /// The terminals that have a name and no spelling, so that no input has them.
    pub unspelled: Vec<String>,
}

struct Translator<'s> {
    nonterminals: HashSet<&'s str>,
    /// The characters that stand in quotes somewhere.
    quoted: HashSet<char>,
    unspelled: HashMap<String, u32>,
    places: Places,
}

pub fn found(file: &File, path: &Path) -> Result<Found, SourceFault> {
    let soap = read::read(&file.text)?;
    let quoted =
        soap.symbols().filter_map(|word| if let read::SoapKind::Quoted(text) = &word.kind { Some(text) } else { None });
    let mut translator = Translator {
        nonterminals: soap.nonterminals(),
        quoted: quoted.flat_map(|text| text.chars()).collect(),
        unspelled: HashMap::new(),
        places: Places { files: vec![file.clone()], ..Places::default() },
    };
    let grammar = translator.grammar(&soap, name_from(path));
    let actions = soap.productions.iter().map(|rule| rule.alternatives.iter().map(|one| one.action.clone()).collect());
    let mut unspelled: Vec<String> = translator.unspelled.into_keys().collect();
    unspelled.sort_unstable();
    Ok(Found {
        parsed: Parsed { grammar, source: Default::default(), diagnostics: Vec::new() },
        places: translator.places,
        soap: Some(Extras { actions: actions.collect(), unspelled }),
    })
}

impl Translator<'_> {
    fn place(&mut self, range: &Range<usize>) -> Place {
        self.places.ranges.push((0, range.clone()))
    }

    fn grammar(&mut self, soap: &Soap, name: String) -> Grammar<Reference> {
        let place = self.place(&soap.productions[0].left.range);
        let mut rules = IdVec::default();
        for production in &soap.productions {
            let alternatives = production.alternatives.iter().map(|alternative| Alternative {
                body: Expr {
                    place: self.place(&alternative.range),
                    kind: Kind::Sequence(self.all(&alternative.symbols)),
                },
                action: None,
                precedence: None,
                preference: None,
                level: None,
            });
            rules.push(Rule {
                alternatives: alternatives.collect(),
                name: production.left.name().unwrap_or_default().to_owned(),
                place: self.place(&production.left.range),
                parameters: Vec::new(),
                role: if rules.is_empty() { Role::Start } else { Role::Inner },
                yields: Yields::Nothing,
                attributes: Default::default(),
            });
        }
        let exclusions = soap.exclusions.iter().map(|exclusion| Exclusion {
            rule: self.one(&exclusion.left[0]),
            excluded: exclusion.right.iter().map(|word| self.one(word)).collect(),
            place: self.place(&exclusion.range),
        });
        let exclusions = exclusions.collect();
        let restrictions = soap.restrictions.iter().map(|restriction| Restriction {
            left: self.all(&restriction.left),
            right: self.all(&restriction.right),
            place: self.place(&restriction.range),
        });
        let restrictions = restrictions.collect();
        Grammar {
            name,
            place,
            settings: Default::default(),
            rules,
            layout: Vec::new(),
            named_layouts: Vec::new(),
            exclusions,
            restrictions,
            declarations: Vec::new(),
        }
    }

    /// A quoted string is as many symbols as it has characters.
    fn all(&mut self, words: &[SoapWord]) -> Vec<Expr<Reference>> {
        let mut all = Vec::new();
        for word in words {
            match &word.kind {
                read::SoapKind::Quoted(text) => {
                    all.extend(text.chars().map(|one| Expr { kind: literal([one]), place: self.place(&word.range) }))
                }
                read::SoapKind::Name(_) => all.push(self.one(word)),
            }
        }
        all
    }

    fn one(&mut self, word: &SoapWord) -> Expr<Reference> {
        let kind = match &word.kind {
            read::SoapKind::Quoted(text) => literal(text.chars()),
            read::SoapKind::Name(name) if self.nonterminals.contains(name.as_str()) => {
                Kind::Rule(Reference { name: name.clone(), arguments: Vec::new() })
            }
            read::SoapKind::Name(name) => match spelling(name).filter(|character| !self.quoted.contains(character)) {
                Some(character) => literal([character]),
                None => {
                    let next = UNSPELLED.start + self.unspelled.len() as u32;
                    let code = *self.unspelled.entry(name.clone()).or_insert(next);
                    Kind::Class(CharSet::from_ranges([(code, code)]), name.clone())
                }
            },
        };
        Expr { kind, place: self.place(&word.range) }
    }
}

fn literal(characters: impl IntoIterator<Item = char>) -> Kind<Reference> {
    Kind::Literal(Literal::new(characters.into_iter().map(u32::from).collect(), Case::Exact))
}

/// A terminal whose name is one character, such as `a` or `\=`, stands for that character.
pub fn spelling(name: &str) -> Option<char> {
    name.parse().ok().or_else(|| name.strip_prefix('\\')?.parse().ok())
}

/// SOAP numbers its rules from 0, and counts those that it adds for exclusions.
pub fn rename(names: &mut Names, grammar: &Grammar) {
    let numbers = grammar.rules.ids().zip(first_numbers(grammar));
    let numbers = numbers.flat_map(|(rule, first)| first..first + grammar.rules[rule].alternatives.len());
    names.rules.iter_mut().zip(numbers).for_each(|(rule, number)| rule.number = number);
    for name in names.lexemes.values_mut() {
        match name.as_str() {
            r#"" ""# => r#""\s""#.clone_into(name),
            r#""\u{c}""# => r#""\f""#.clone_into(name),
            _ => {}
        }
    }
}

fn first_numbers(grammar: &Grammar) -> impl Iterator<Item = usize> {
    grammar.rules.iter().scan(0, |next, (id, rule)| {
        let count = rule.alternatives.len() + grammar.excluded_from(id).count();
        Some(std::mem::replace(next, *next + count))
    })
}

/// The number of the rule that SOAP adds for the right side of an exclusion at `place`.
pub fn exclusion_number(grammar: &Grammar, rule: RuleId, place: Place) -> Option<usize> {
    let first = grammar.rules.ids().zip(first_numbers(grammar)).find(|(id, _)| *id == rule)?.1;
    Some(
        first
            + grammar.rules[rule].alternatives.len()
            + grammar.excluded_from(rule).position(|side| side.place == place)?,
    )
}
