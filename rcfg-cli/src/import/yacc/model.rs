//! A Yacc grammar, with all that bears on its language.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use rcfg_core::grammar::{Level, Tie};

use super::tokens::YaccKind;
use crate::source::SourceFault;

/// A name, a character or a string. An alias has been replaced by its token's name.
pub type Symbol = YaccKind;

/// What the token for the end of the input, and that for errors, are called whatever other names they have.
pub const END: &str = "YYEOF";
pub const ERROR: &str = "error";

pub fn named(name: &str) -> Symbol {
    Symbol::Name(name.to_owned())
}

pub struct YaccRule {
    pub name: String,
    pub range: Range<usize>,
    pub alternatives: Vec<YaccAlternative>,
}

#[derive(Default)]
pub struct YaccAlternative {
    pub symbols: Vec<Symbol>,
    /// What `%prec` names.
    pub precedence: Option<Symbol>,
    /// Its place among all alternatives. Of two reductions Bison takes the earlier.
    pub number: usize,
    /// Its `%dprec`.
    pub rank: Option<usize>,
    /// Its `%merge`.
    pub merger: Option<Range<usize>>,
}

/// What the import has to mention.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Action,
    MidRuleAction,
    Predicate,
}

/// A `%expect` or `%expect-rr`.
pub struct Expectation {
    pub count: usize,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Tables {
    #[default]
    Lalr,
    /// It parses as `Canonical` does.
    Ielr,
    Canonical,
}

/// The directives that change what the rules mean.
#[derive(Default)]
pub struct Directives {
    pub tables: Tables,
    pub is_glr: bool,
    pub has_no_default_level: bool,
    pub counts_unreachable_states: bool,
    pub shift_reduce: Option<Expectation>,
    pub reduce_reduce: Option<Expectation>,
}

#[derive(Default)]
pub struct Yacc {
    pub rules: Vec<YaccRule>,
    pub starts: Vec<String>,
    /// The names that are no tokens, also those with no rule.
    pub nonterminals: HashSet<String>,
    /// The alias of each token that has one, as it is written.
    pub aliases: HashMap<Symbol, String>,
    /// From the lowest up.
    pub levels: Vec<(Tie, Vec<Symbol>)>,
    pub directives: Directives,
    pub features: BTreeSet<Feature>,
}

impl Yacc {
    /// Its name, if it is a nonterminal.
    pub fn nonterminal<'s>(&self, symbol: &'s Symbol) -> Option<&'s str> {
        if let Symbol::Name(name) = symbol { self.nonterminals.contains(name).then_some(name) } else { None }
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &YaccAlternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.alternatives().flat_map(|alternative| &alternative.symbols)
    }

    pub fn level(&self, token: &Symbol) -> Option<Level> {
        let height = self.levels.iter().position(|(_, tokens)| tokens.contains(token))?;
        Some(Level { height: height + 1, tie: self.levels[height].0 })
    }

    /// The token that gives an alternative its level, if it has one.
    pub fn ranking_token<'a>(&self, alternative: &'a YaccAlternative) -> Option<&'a Symbol> {
        let last = alternative.symbols.iter().rfind(|symbol| self.nonterminal(symbol).is_none());
        let token = alternative.precedence.as_ref().or(last.filter(|_| !self.directives.has_no_default_level));
        token.filter(|token| self.level(token).is_some())
    }

    /// Drops what is in no tree, as Bison does before it builds its automaton. Returns the rules that lose anything.
    pub fn drop_useless(&mut self) -> Result<Vec<String>, SourceFault> {
        let mut barren = self.nonterminals.clone();
        let is_productive = |barren: &HashSet<String>, alternative: &YaccAlternative| {
            !alternative.symbols.iter().any(|symbol| matches!(symbol, Symbol::Name(name) if barren.contains(name)))
        };
        let mut known = usize::MAX;
        while std::mem::replace(&mut known, barren.len()) > barren.len() {
            for rule in self.rules.iter().rev() {
                if barren.contains(&rule.name) && rule.alternatives.iter().any(|it| is_productive(&barren, it)) {
                    barren.remove(&rule.name);
                }
            }
        }
        if let Some(start) = self.rules.iter().find(|it| self.starts.contains(&it.name) && barren.contains(&it.name)) {
            return Err(SourceFault::new(start.range.clone(), format!("`{}` derives no sentence", start.name)));
        }
        let by_name: HashMap<&str, &YaccRule> = self.rules.iter().map(|rule| (rule.name.as_str(), rule)).collect();
        let (mut used, mut pending) = (HashSet::new(), Vec::from_iter(self.starts.iter().map(String::as_str)));
        while let Some(name) = pending.pop() {
            if used.insert(name.to_owned()) {
                let alternatives = by_name[name].alternatives.iter().filter(|it| is_productive(&barren, it));
                pending.extend(alternatives.flat_map(|it| &it.symbols).filter_map(|it| self.nonterminal(it)));
            }
        }
        let mut losers = Vec::new();
        self.rules.retain_mut(|rule| {
            let dropped = rule.alternatives.extract_if(.., |it| !is_productive(&barren, it)).count();
            let is_used = used.contains(&rule.name);
            losers.extend((dropped > 0 || !is_used).then(|| rule.name.clone()).filter(|name| !name.contains('@')));
            is_used
        });
        Ok(losers)
    }
}
