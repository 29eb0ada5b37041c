//! The example grammars, each time with one mistake: a mark, restriction, look or attribute taken out, or an
//! alternative added that overlaps with another.

use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use rcfg_core::compile::{OnRefusal, compile_parsed};
use rcfg_core::diagnostic::{Diagnostic, Place};
use rcfg_core::grammar::{
    ActionCode, Alternative, Attributes, Expr, Extent, Grammar, Kind, Outcome, Reference, Rule, RuleId, Spacing, Yields,
};
use rcfg_core::syntax::{self, Parsed, Source};

/// The examples whose grammars take seconds to build.
pub const LARGE_EXAMPLES: [&str; 4] = ["c", "java", "javascript", "python"];

/// The name and the first grammar of each example that calls `rcfg!`, with what it includes written out.
pub fn examples() -> Vec<(String, TokenStream)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = std::fs::read_dir(root.join("examples"))
        .expect("the examples are there")
        .map(|entry| entry.expect("it is readable").path());
    let mut found: Vec<_> = entries
        .filter_map(|path| {
            let file = if path.is_dir() { path.join("grammar.rs") } else { path.clone() };
            let tokens: Vec<TokenTree> =
                std::fs::read_to_string(file).ok()?.parse::<TokenStream>().ok()?.into_iter().collect();
            let body = tokens.windows(3).find_map(|call| match call {
                [TokenTree::Ident(name), bang, TokenTree::Group(body)] if name == "rcfg" && is(bang, '!') => {
                    Some(body.stream())
                }
                _ => None,
            })?;
            Some((path.file_stem()?.to_string_lossy().into_owned(), with_includes(body, &root)))
        })
        .collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

fn with_includes(grammar: TokenStream, folder: &Path) -> TokenStream {
    let tokens: Vec<TokenTree> = grammar.into_iter().collect();
    let written_out = |statement: &[TokenTree]| match statement {
        [TokenTree::Ident(word), TokenTree::Literal(name), _] if word == "include" => {
            let text = std::fs::read_to_string(folder.join(name.to_string().trim_matches('"')));
            text.expect("the file is there").parse().expect("it is made of Rust tokens")
        }
        _ => statement.iter().cloned().collect::<TokenStream>(),
    };
    tokens.split_inclusive(|token| is(token, ';')).flat_map(written_out).collect()
}

fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

#[derive(Clone)]
pub struct Mutant {
    grammar: Grammar<Reference>,
    source: Source,
    /// What was done to it.
    pub damage: String,
    /// The places of the rules or the alternative that this was about.
    places: Vec<Place>,
}

fn places_in(rule: &Rule<Reference>) -> Vec<Place> {
    let mut places = vec![rule.place];
    rule.walk(&mut |expr| places.push(expr.place));
    places
}

fn name_of(expr: &Expr<Reference>) -> Option<&str> {
    if let Kind::Rule(reference) = &expr.bare().kind { Some(&reference.name) } else { None }
}

/// `count` of `all`, evenly spread.
fn spread<T>(all: Vec<T>, count: usize) -> Vec<T> {
    let length = all.len().max(count);
    all.into_iter().enumerate().filter(|(index, _)| index * count % length < count).map(|it| it.1).collect()
}

impl Mutant {
    pub fn intact(grammar: TokenStream) -> Self {
        let Parsed { grammar, source, .. } = syntax::parse(grammar, Path::new("."));
        Self { grammar, source, damage: String::new(), places: Vec::new() }
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        let parsed = Parsed { grammar: self.grammar.clone(), source: self.source.clone(), diagnostics: Vec::new() };
        compile_parsed(parsed, OnRefusal::Explain).diagnostics.into_iter().filter(Diagnostic::is_error).collect()
    }

    /// Whether `error` has a mark on the damage.
    pub fn is_marked_by(&self, error: &Diagnostic) -> bool {
        error.marks.iter().map(|mark| mark.place).chain([error.place]).any(|place| self.places.contains(&place))
    }

    /// Whether it names one of the rules that the damage was about.
    pub fn is_named_by(&self, error: &Diagnostic) -> bool {
        let mut rules = self.grammar.rules.values().filter(|rule| self.places.contains(&rule.place));
        rules.any(|rule| error.to_string().contains(&format!("`{} ", rule.name)))
    }

    /// Whether the first of `errors` has an ambiguous text, and marks the damage.
    pub fn is_explained_by(&self, errors: &[Diagnostic]) -> bool {
        errors.first().is_some_and(|error| error.witness.is_some() && self.is_marked_by(error))
    }

    /// Up to `count` mutants of an intact grammar. Half lack something, if there is that much to take out.
    pub fn damaged(&self, count: usize) -> Vec<Self> {
        let mut mutants = spread(self.lacking(), count / 2);
        mutants.extend(spread(self.overlapping(), count - mutants.len()));
        mutants
    }

    fn changed(&self, damage: String, places: Vec<Place>, change: impl FnOnce(&mut Grammar<Reference>)) -> Self {
        let mut mutant = Self { damage, places, ..self.clone() };
        change(&mut mutant.grammar);
        mutant
    }

    /// The definitions of the rules among `symbols`, and the rules that hold the literals among them.
    fn places_of(&self, symbols: &[Expr<Reference>]) -> Vec<Place> {
        let is_about = |rule: &&Rule<Reference>| {
            symbols.iter().any(|symbol| match &symbol.kind {
                Kind::Literal(own) => rule.any(&|it| matches!(&it.kind, Kind::Literal(other) if own == other)),
                _ => name_of(symbol) == Some(&rule.name),
            })
        };
        self.grammar.rules.values().filter(is_about).flat_map(places_in).collect()
    }

    fn lacking(&self) -> Vec<Self> {
        let (grammar, mut all) = (&self.grammar, Vec::new());
        for (index, it) in grammar.restrictions.iter().enumerate() {
            let damage = format!("no restriction {index}, on {}", name_of(&it.left[0]).unwrap_or("a literal"));
            all.push(self.changed(damage, self.places_of(&it.left), |it| _ = it.restrictions.remove(index)));
        }
        for (index, it) in grammar.exclusions.iter().enumerate() {
            let damage = format!("no exclusion {index}, from {}", name_of(&it.rule).unwrap_or_default());
            let places = self.places_of(std::slice::from_ref(&it.rule));
            all.push(self.changed(damage, places, |it| _ = it.exclusions.remove(index)));
        }
        for (id, rule) in grammar.rules.iter() {
            let own = &rule.attributes;
            let without = [
                ("extent", own.extent != Extent::Any, Attributes { extent: Extent::Any, ..own.clone() }),
                (
                    "spacing",
                    own.spacing != Spacing::Inherited,
                    Attributes { spacing: Spacing::Inherited, ..own.clone() },
                ),
                ("layout", own.layout.is_some(), Attributes { layout: None, ..own.clone() }),
            ];
            for (name, _, attributes) in without.into_iter().filter(|it| it.1) {
                let damage = format!("no {name} on {}", rule.name);
                all.push(self.changed(damage, places_in(rule), |it| it.rules[id].attributes = attributes));
            }
            for (index, own) in rule.alternatives.iter().enumerate() {
                let unmarked = Alternative { precedence: None, preference: None, ..own.clone() };
                let unmarked = (own.precedence.is_some() || own.preference.is_some()).then_some(("mark", unmarked));
                let blind = own.body.parts().iter().position(Expr::is_look).map(|look| {
                    let parts = [&own.body.parts()[..look], &own.body.parts()[look + 1..]].concat();
                    ("look", Alternative { body: Expr { kind: Kind::Sequence(parts), ..own.body }, ..own.clone() })
                });
                for (name, new) in unmarked.into_iter().chain(blind) {
                    let damage = format!("no {name} in alternative {index} of {}", rule.name);
                    all.push(self.changed(damage, places_in(rule), |it| it.rules[id].alternatives[index] = new));
                }
            }
        }
        all
    }

    /// A rule gets the last alternative of a rule that it passes on, or else one that is the rule twice.
    fn overlapping(&self) -> Vec<Self> {
        let grammar = &self.grammar;
        let is_plain = |rule: &Rule<Reference>| rule.attributes.extent == Extent::Any && rule.attributes.when.is_none();
        let added = |(id, rule): (RuleId, &Rule<Reference>)| {
            let passed = rule.alternatives.iter().filter_map(|it| name_of(&it.body));
            let inner = passed.filter_map(|name| grammar.rules.values().find(|it| it.name == name && is_plain(it)));
            let is_phrase = |it: &&Alternative<Reference>| it.body.bare().parts().len() > 1;
            let mut inner = inner.filter(|inner| inner.parameters.iter().all(|it| rule.parameters.contains(it)));
            let copy = inner.find_map(|inner| Some((&inner.name, inner.alternatives.iter().rfind(is_phrase)?)));
            let (what, parts) = match copy {
                Some((name, copy)) => (format!("an alternative of {name}"), copy.body.parts().to_vec()),
                None if rule.parameters.is_empty() && rule.alternatives.iter().filter(is_phrase).count() > 1 => {
                    let kind = Kind::Rule(Reference { name: rule.name.clone(), arguments: Vec::new() });
                    ("itself twice".to_owned(), vec![Expr { kind, place: rule.place }; 2])
                }
                None => return None,
            };
            let place = self.source.places.next_id();
            let action =
                ActionCode { code: self.source.code.ids().next()?, place, outcome: Outcome::Value, arity: None };
            let new = Alternative {
                action: (rule.yields != Yields::Text).then_some(action),
                ..Alternative::plain(Expr { kind: Kind::Sequence(parts), place })
            };
            let damage = format!("{what} added to {}", rule.name);
            let mut mutant = self.changed(damage, vec![place], |it| it.rules[id].alternatives.push(new));
            mutant.source.places.push(self.source.places[rule.place].clone());
            Some(mutant)
        };
        grammar.rules.iter().filter(|(_, rule)| is_plain(rule)).filter_map(added).collect()
    }
}
