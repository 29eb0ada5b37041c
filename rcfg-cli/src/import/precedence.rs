//! Carries Yacc's precedence over.
//!
//! Yacc ranks tokens, and settles any conflict between shifting one and reducing a rule. rcfg ranks the
//! alternatives of one rule that begin or end with that rule. The other common use, the dangling `else`,
//! becomes an adjacency restriction.

use std::collections::HashSet;

use super::yacc_read::{Symbol, Yacc, YaccAlternative, YaccRank, YaccRule, YaccSide};

/// A token with its precedence, if it has one.
type Ranked<'y> = Option<(&'y Symbol, YaccRank)>;

pub struct Ranker<'y> {
    yacc: &'y Yacc,
    nonterminals: HashSet<Symbol>,
    nullable: HashSet<Symbol>,
    /// The tokens whose precedence has found a use.
    pub carried: HashSet<&'y Symbol>,
    pub notes: Vec<String>,
}

impl<'y> Ranker<'y> {
    pub fn new(yacc: &'y Yacc) -> Self {
        let own = |rule: &YaccRule| Symbol::Name(rule.name.clone());
        let mut nullable = HashSet::new();
        while let Some(rule) = yacc.rules.iter().find(|rule| {
            let is_empty =
                |alternative: &YaccAlternative| alternative.symbols.iter().all(|symbol| nullable.contains(symbol));
            rule.alternatives.iter().any(is_empty) && !nullable.contains(&own(rule))
        }) {
            nullable.insert(own(rule));
        }
        Self {
            yacc,
            nonterminals: yacc.rules.iter().map(own).collect(),
            nullable,
            carried: HashSet::new(),
            notes: Vec::new(),
        }
    }

    fn ranked(&self, token: &'y Symbol) -> Ranked<'y> {
        Some((token, *self.yacc.ranks.get(token)?))
    }

    /// A rule has the precedence that `%prec` names, or else that of its last token.
    fn of_reduction(&self, alternative: &'y YaccAlternative) -> Ranked<'y> {
        let last = || alternative.symbols.iter().rfind(|symbol| !self.nonterminals.contains(symbol));
        self.ranked(alternative.precedence.as_ref().or_else(last)?)
    }

    /// The attribute of each alternative.
    pub fn marks(&mut self, rule: &'y YaccRule) -> Vec<Option<String>> {
        let own = Symbol::Name(rule.name.clone());
        let sides = rule.alternatives.iter().map(|alternative| {
            let goes_on = alternative.symbols.get(1).filter(|_| alternative.symbols[0] == own);
            let ends = self.of_reduction(alternative).filter(|_| alternative.symbols.last() == Some(&own));
            (goes_on.and_then(|token| self.ranked(token)), ends)
        });
        let sides: Vec<_> = sides.collect();
        if !sides.iter().any(|side| side.0.is_some()) || !sides.iter().any(|side| side.1.is_some()) {
            return vec![None; sides.len()];
        } else if self.nullable.contains(&own) {
            self.notes.push(format!("`{}` can be empty, so it cannot have precedence marks.", rule.name));
            return vec![None; sides.len()];
        }
        let mark = |(index, (goes_on, ends)): (usize, (Ranked<'y>, Ranked<'y>))| {
            let (token, YaccRank { level, side }) = goes_on.or(ends)?;
            let place = format!("alternative {} of `{}`", index + 1, rule.name);
            match (goes_on, ends) {
                (Some(left), Some(right)) if left.1 != right.1 => {
                    self.notes.push(format!("{place} has one precedence at each end; it got that of its operator."))
                }
                (Some(_), Some(_)) if side == YaccSide::Undeclared => {
                    self.notes.push(format!("{place} has no associativity, a conflict in Bison; it became `right`."))
                }
                _ => self.carried.extend(ends.map(|(token, _)| token)),
            }
            self.carried.insert(token);
            let side = match side {
                YaccSide::Left => "left",
                YaccSide::Right | YaccSide::Undeclared => "right",
                YaccSide::NonAssociative => "nonassoc",
            };
            Some(format!("#[{side}({level})] "))
        };
        sides.into_iter().enumerate().map(mark).collect()
    }

    /// The tokens that Yacc would shift, for a longer alternative, rather than end this one.
    pub fn yields_to(&mut self, rule: &'y YaccRule, short: &'y YaccAlternative) -> Vec<&'y Symbol> {
        let Some((named, own)) = self.of_reduction(short) else { return Vec::new() };
        let mut tokens: Vec<&Symbol> = Vec::new();
        for long in &rule.alternatives {
            let Some([next, ..]) = long.symbols.strip_prefix(short.symbols.as_slice()) else { continue };
            let wins = |(_, rank): (_, YaccRank)| {
                rank.level > own.level || rank.level == own.level && rank.side == YaccSide::Right
            };
            if !short.symbols.is_empty() && self.ranked(next).is_some_and(wins) && !tokens.contains(&next) {
                tokens.push(next);
                self.carried.extend([named, next]);
            }
        }
        tokens
    }
}
