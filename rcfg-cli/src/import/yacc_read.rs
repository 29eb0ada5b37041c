//! Reads the declarations and rules of a Yacc or Bison grammar.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::yacc_tokens::{Kind, Token, tokens};
use crate::source::Fault;

/// A name, a character or a string. An alias has been replaced by its token's name.
pub type Symbol = Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    NonAssociative,
    /// `%precedence`
    Undeclared,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rank {
    pub level: usize,
    pub side: Side,
}

pub struct Rule {
    pub name: String,
    pub alternatives: Vec<Alternative>,
}

#[derive(Default)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    /// What `%prec` names.
    pub precedence: Option<Symbol>,
}

#[derive(Default)]
pub struct Yacc {
    pub rules: Vec<Rule>,
    pub starts: Vec<String>,
    /// The alias of each token that has one.
    pub aliases: HashMap<Symbol, String>,
    /// The tokens that mean the end of the input.
    pub ends: HashSet<Symbol>,
    pub ranks: HashMap<Symbol, Rank>,
    /// The directives that were met, and `{}` and `{}.` for actions at the end and in the middle.
    pub features: HashSet<String>,
}

struct Reader<'t> {
    rest: &'t [Token],
    yacc: Yacc,
    declared: HashSet<Symbol>,
    uses: Vec<(String, Range<usize>)>,
    levels: usize,
}

pub fn read(text: &str) -> Result<Yacc, Fault> {
    let tokens = tokens(text)?;
    let Some(section) = tokens.iter().find(|token| token.kind == Kind::Section) else {
        return Err(Fault::new(
            0..0,
            "this is neither a SOAP grammar, which begins with `SOAP 1`, nor a Yacc grammar, which has `%%`",
        ));
    };
    let mut reader =
        Reader { rest: &tokens, yacc: Yacc::default(), declared: HashSet::new(), uses: Vec::new(), levels: 0 };
    reader.yacc.ends.insert(Kind::Name("YYEOF".to_owned()));
    while let [first, after @ ..] = reader.rest {
        match (&first.kind, reader.at_rule()) {
            (Kind::Name(name), Some(body)) if first.range.start > section.range.start => reader.rule(name, body)?,
            (Kind::Directive(directive), _) => reader.declaration(directive, after),
            (Kind::Section | Kind::Aside | Kind::Mark(';'), _) => reader.rest = after,
            _ => {
                return Err(Fault::new(
                    first.range.clone(),
                    "expected a declaration, or after `%%` a rule such as `name: ...;`",
                ));
            }
        }
    }
    if reader.yacc.rules.is_empty() {
        return Err(Fault::new(section.range.clone(), "no rule follows this"));
    }
    reader.finish()
}

fn is_symbol(kind: &Kind) -> bool {
    matches!(kind, Kind::Name(_) | Kind::Character(_) | Kind::Text(_))
}

impl<'t> Reader<'t> {
    /// What follows `name:`, if that comes next.
    fn at_rule(&self) -> Option<&'t [Token]> {
        let [Token { kind: Kind::Name(_), .. }, after @ ..] = self.rest else { return None };
        let colon = after.iter().position(|token| token.kind != Kind::Aside)?;
        (after[colon].kind == Kind::Mark(':')).then(|| &after[colon + 1..])
    }

    fn declaration(&mut self, directive: &str, after: &'t [Token]) {
        // `%expect 0` asks for what rcfg always does.
        if after.first().is_none_or(|next| !next.kind.is_zero()) {
            self.yacc.features.insert(directive.to_owned());
        }
        let side = match directive {
            "left" => Some(Side::Left),
            "right" => Some(Side::Right),
            "nonassoc" | "binary" => Some(Side::NonAssociative),
            "precedence" => Some(Side::Undeclared),
            _ => None,
        };
        self.levels += usize::from(side.is_some());
        let (is_token, mut last) = (matches!(directive, "token" | "term"), None);
        self.rest = after;
        while let ([token, after @ ..], None) = (self.rest, self.at_rule()) {
            match (&token.kind, side) {
                (Kind::Directive(_) | Kind::Section | Kind::Mark(';'), _) => return,
                (Kind::Name(name), _) if directive == "start" => {
                    self.yacc.starts.push(name.clone());
                    self.uses.push((name.clone(), token.range.clone()));
                }
                (number, _) if number.is_zero() => self.yacc.ends.extend(last.clone()),
                (Kind::Text(alias), _) if is_token => {
                    self.yacc.aliases.extend(last.take().map(|name| (name, alias.clone())))
                }
                (symbol, _) if is_symbol(symbol) && (is_token || side.is_some()) => {
                    self.yacc.ranks.extend(side.map(|side| (symbol.clone(), Rank { level: self.levels, side })));
                    self.declared.insert(symbol.clone());
                    last = Some(symbol.clone());
                }
                _ => {}
            }
            self.rest = after;
        }
    }

    fn rule(&mut self, name: &str, body: &'t [Token]) -> Result<(), Fault> {
        let (mut alternatives, mut current, mut has_action) = (Vec::new(), Alternative::default(), false);
        self.rest = body;
        while let ([token, after @ ..], None) = (self.rest, self.at_rule()) {
            let next = after.first().map(|token| &token.kind);
            let taken = match &token.kind {
                Kind::Mark(';') if matches!(next, Some(Kind::Mark('|' | ';'))) => 0,
                Kind::Mark(';') | Kind::Section => break,
                Kind::Mark('|') => {
                    has_action = false;
                    alternatives.push(std::mem::take(&mut current));
                    0
                }
                Kind::Directive(directive) if directive == "prec" => {
                    let fault = || Fault::new(token.range.clone(), "`%prec` needs a token after it");
                    current.precedence = Some(next.filter(|next| is_symbol(next)).ok_or_else(fault)?.clone());
                    1
                }
                Kind::Directive(directive) if directive == "empty" => 0,
                Kind::Directive(directive)
                    if ["dprec", "merge", "expect", "expect-rr", "?"].contains(&directive.as_str()) =>
                {
                    self.yacc.features.insert(directive.clone());
                    usize::from(matches!(next, Some(Kind::Number(_) | Kind::Code)))
                }
                Kind::Directive(_) => break,
                // Old grammars write `= { ... }`.
                Kind::Aside | Kind::Mark('=') => 0,
                Kind::Code => {
                    has_action = true;
                    self.yacc.features.insert("{}".to_owned());
                    0
                }
                Kind::Mark(_) | Kind::Number(_) => {
                    return Err(Fault::new(token.range.clone(), "this cannot stand in a rule"));
                }
                symbol => {
                    self.yacc.features.extend(has_action.then(|| "{}.".to_owned()));
                    self.uses.extend(if let Kind::Name(name) = symbol {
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
            None => self.yacc.rules.push(Rule { name: name.to_owned(), alternatives }),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Yacc, Fault> {
        let yacc = &mut self.yacc;
        let defined: HashSet<&str> = yacc.rules.iter().map(|rule| rule.name.as_str()).collect();
        for (name, range) in &self.uses {
            let is_token = self.declared.contains(&Kind::Name(name.clone()))
                || ["error", "YYerror", "YYEOF", "YYUNDEF"].contains(&name.as_str());
            if !defined.contains(name.as_str()) && (!is_token || yacc.starts.contains(name)) {
                return Err(Fault::new(
                    range.clone(),
                    format!("`{name}` has no rule{}", if is_token { "" } else { ", and is not declared as a token" }),
                ));
            }
        }
        if yacc.starts.is_empty() {
            yacc.starts.push(yacc.rules[0].name.clone());
        }
        let named: HashMap<Symbol, Symbol> =
            yacc.aliases.iter().map(|(name, alias)| (Kind::Text(alias.clone()), name.clone())).collect();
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
