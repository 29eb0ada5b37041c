//! Reads the declarations and rules of a Yacc or Bison grammar.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::yacc_tokens::{YaccKind, YaccToken, tokens};
use crate::source::SourceFault;

/// A name, a character or a string. An alias has been replaced by its token's name.
pub type Symbol = YaccKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum YaccSide {
    Left,
    Right,
    NonAssociative,
    /// `%precedence`
    Undeclared,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct YaccRank {
    pub level: usize,
    pub side: YaccSide,
}

pub struct YaccRule {
    pub name: String,
    pub alternatives: Vec<YaccAlternative>,
}

#[derive(Default)]
pub struct YaccAlternative {
    pub symbols: Vec<Symbol>,
    /// What `%prec` names.
    pub precedence: Option<Symbol>,
}

#[derive(Default)]
pub struct Yacc {
    pub rules: Vec<YaccRule>,
    pub starts: Vec<String>,
    /// The alias of each token that has one.
    pub aliases: HashMap<Symbol, String>,
    /// The tokens that mean the end of the input.
    pub ends: HashSet<Symbol>,
    pub ranks: HashMap<Symbol, YaccRank>,
    /// The directives that were met, and `{}` and `{}.` for actions at the end and in the middle.
    pub features: HashSet<String>,
}

struct YaccReader<'t> {
    rest: &'t [YaccToken],
    yacc: Yacc,
    declared: HashSet<Symbol>,
    uses: Vec<(String, Range<usize>)>,
    levels: usize,
}

pub fn read(text: &str) -> Result<Yacc, SourceFault> {
    let tokens = tokens(text)?;
    let Some(section) = tokens.iter().find(|token| token.kind == YaccKind::Section) else {
        return Err(SourceFault::new(
            0..0,
            "this is neither a SOAP grammar, which begins with `SOAP 1`, nor a Yacc grammar, which has `%%`",
        ));
    };
    let mut reader =
        YaccReader { rest: &tokens, yacc: Yacc::default(), declared: HashSet::new(), uses: Vec::new(), levels: 0 };
    reader.yacc.ends.insert(YaccKind::Name("YYEOF".to_owned()));
    while let [first, after @ ..] = reader.rest {
        match (&first.kind, reader.at_rule()) {
            (YaccKind::Name(name), Some(body)) if first.range.start > section.range.start => reader.rule(name, body)?,
            (YaccKind::Directive(directive), _) => reader.declaration(directive, after),
            (YaccKind::Section | YaccKind::Aside | YaccKind::Mark(';'), _) => reader.rest = after,
            _ => {
                return Err(SourceFault::new(
                    first.range.clone(),
                    "expected a declaration, or after `%%` a rule such as `name: ...;`",
                ));
            }
        }
    }
    if reader.yacc.rules.is_empty() {
        return Err(SourceFault::new(section.range.clone(), "no rule follows this"));
    }
    reader.finish()
}

fn is_symbol(kind: &YaccKind) -> bool {
    matches!(kind, YaccKind::Name(_) | YaccKind::Character(_) | YaccKind::Text(_))
}

impl<'t> YaccReader<'t> {
    /// What follows `name:`, if that comes next.
    fn at_rule(&self) -> Option<&'t [YaccToken]> {
        let [YaccToken { kind: YaccKind::Name(_), .. }, after @ ..] = self.rest else { return None };
        let colon = after.iter().position(|token| token.kind != YaccKind::Aside)?;
        (after[colon].kind == YaccKind::Mark(':')).then(|| &after[colon + 1..])
    }

    fn declaration(&mut self, directive: &str, after: &'t [YaccToken]) {
        // `%expect 0` asks for what rcfg always does.
        if after.first().is_none_or(|next| !next.kind.is_zero()) {
            self.yacc.features.insert(directive.to_owned());
        }
        let side = match directive {
            "left" => Some(YaccSide::Left),
            "right" => Some(YaccSide::Right),
            "nonassoc" | "binary" => Some(YaccSide::NonAssociative),
            "precedence" => Some(YaccSide::Undeclared),
            _ => None,
        };
        self.levels += usize::from(side.is_some());
        let (is_token, mut last) = (matches!(directive, "token" | "term"), None);
        self.rest = after;
        while let ([token, after @ ..], None) = (self.rest, self.at_rule()) {
            match (&token.kind, side) {
                (YaccKind::Directive(_) | YaccKind::Section | YaccKind::Mark(';'), _) => return,
                (YaccKind::Name(name), _) if directive == "start" => {
                    self.yacc.starts.push(name.clone());
                    self.uses.push((name.clone(), token.range.clone()));
                }
                (number, _) if number.is_zero() => self.yacc.ends.extend(last.clone()),
                (YaccKind::Text(alias), _) if is_token => {
                    self.yacc.aliases.extend(last.take().map(|name| (name, alias.clone())))
                }
                (symbol, _) if is_symbol(symbol) && (is_token || side.is_some()) => {
                    self.yacc.ranks.extend(side.map(|side| (symbol.clone(), YaccRank { level: self.levels, side })));
                    self.declared.insert(symbol.clone());
                    last = Some(symbol.clone());
                }
                _ => {}
            }
            self.rest = after;
        }
    }

    fn rule(&mut self, name: &str, body: &'t [YaccToken]) -> Result<(), SourceFault> {
        let (mut alternatives, mut current, mut has_action) = (Vec::new(), YaccAlternative::default(), false);
        self.rest = body;
        while let ([token, after @ ..], None) = (self.rest, self.at_rule()) {
            let next = after.first().map(|token| &token.kind);
            let taken = match &token.kind {
                YaccKind::Mark(';') if matches!(next, Some(YaccKind::Mark('|' | ';'))) => 0,
                YaccKind::Mark(';') | YaccKind::Section => break,
                YaccKind::Mark('|') => {
                    has_action = false;
                    alternatives.push(std::mem::take(&mut current));
                    0
                }
                YaccKind::Directive(directive) if directive == "prec" => {
                    let fault = || SourceFault::new(token.range.clone(), "`%prec` needs a token after it");
                    current.precedence = Some(next.filter(|next| is_symbol(next)).ok_or_else(fault)?.clone());
                    1
                }
                YaccKind::Directive(directive) if directive == "empty" => 0,
                YaccKind::Directive(directive)
                    if ["dprec", "merge", "expect", "expect-rr", "?"].contains(&directive.as_str()) =>
                {
                    self.yacc.features.insert(directive.clone());
                    usize::from(matches!(next, Some(YaccKind::Number(_) | YaccKind::Code)))
                }
                YaccKind::Directive(_) => break,
                // Old grammars write `= { ... }`.
                YaccKind::Aside | YaccKind::Mark('=') => 0,
                YaccKind::Code => {
                    has_action = true;
                    self.yacc.features.insert("{}".to_owned());
                    0
                }
                YaccKind::Mark(_) | YaccKind::Number(_) => {
                    return Err(SourceFault::new(token.range.clone(), "this cannot stand in a rule"));
                }
                symbol => {
                    self.yacc.features.extend(has_action.then(|| "{}.".to_owned()));
                    self.uses.extend(if let YaccKind::Name(name) = symbol {
                        Some((name.clone(), token.range.clone()))
                    } else {
                        None
                    });
                    current.symbols.push(symbol.clone());
                    0
                }
            };
            self.rest = &after[taken..];
        }
        alternatives.push(current);
        match self.yacc.rules.iter_mut().find(|rule| rule.name == name) {
            Some(rule) => rule.alternatives.extend(alternatives),
            None => self.yacc.rules.push(YaccRule { name: name.to_owned(), alternatives }),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Yacc, SourceFault> {
        let yacc = &mut self.yacc;
        let defined: HashSet<&str> = yacc.rules.iter().map(|rule| rule.name.as_str()).collect();
        for (name, range) in &self.uses {
            let is_token = self.declared.contains(&YaccKind::Name(name.clone()))
                || ["error", "YYerror", "YYEOF", "YYUNDEF"].contains(&name.as_str());
            if !defined.contains(name.as_str()) && (!is_token || yacc.starts.contains(name)) {
                return Err(SourceFault::new(
                    range.clone(),
                    format!("`{name}` has no rule{}", if is_token { "" } else { ", and is not declared as a token" }),
                ));
            }
        }
        if yacc.starts.is_empty() {
            yacc.starts.push(yacc.rules[0].name.clone());
        }
        let named: HashMap<Symbol, Symbol> =
            yacc.aliases.iter().map(|(name, alias)| (YaccKind::Text(alias.clone()), name.clone())).collect();
        let resolve = |symbol: &Symbol| named.get(symbol).unwrap_or(symbol).clone();
        yacc.ranks = yacc.ranks.iter().map(|(symbol, &rank)| (resolve(symbol), rank)).collect();
        for alternative in yacc.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            alternative
                .symbols
                .iter_mut()
                .chain(&mut alternative.precedence)
                .for_each(|symbol| *symbol = resolve(symbol));
        }
        Ok(self.yacc)
    }
}
