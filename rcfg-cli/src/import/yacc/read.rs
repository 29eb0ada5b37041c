//! Reads the declarations and rules of a Yacc or Bison grammar.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use rcfg_core::grammar::Tie;

use super::model::{END, ERROR, Expectation, Feature, Symbol, Tables, Yacc, YaccAlternative, YaccRule, named};
use super::tokens::{YaccKind, YaccToken, tokens};
use crate::source::SourceFault;

/// The directives that bear only on the code that Bison writes.
const IGNORED: &str = "code debug defines destructor error-verbose file-prefix fixed-output-files header initial-action \
    language lex-param locations name-prefix no-lines output param parse-param printer pure-parser require skeleton \
    token-table type union verbose yacc";

struct YaccReader<'t> {
    text: &'t str,
    rest: &'t [YaccToken],
    yacc: Yacc,
    declared: HashSet<Symbol>,
    /// The tokens with the number 0.
    ends: HashSet<Symbol>,
    uses: Vec<(&'t str, Range<usize>)>,
    rule_numbers: HashMap<String, usize>,
    alternatives: usize,
}

pub fn read(text: &str) -> Result<Yacc, SourceFault> {
    let tokens = tokens(text)?;
    let Some(section) = tokens.iter().find(|token| token.kind == YaccKind::Section) else {
        return Err(SourceFault::new(
            0..0,
            "this is neither a SOAP grammar, which begins with `SOAP 1`, nor a Yacc grammar, which has `%%`",
        ));
    };
    let declared = [END, ERROR, "YYerror", "YYUNDEF"].map(named).into();
    let (yacc, ends, uses, rule_numbers) = Default::default();
    let mut reader = YaccReader { text, rest: &tokens, yacc, declared, ends, uses, rule_numbers, alternatives: 0 };
    while let [first, after @ ..] = reader.rest {
        match (&first.kind, after_head(reader.rest)) {
            (YaccKind::Name(name), Some(body)) if first.range.start > section.range.start => {
                reader.rest = body;
                reader.rule(name, &first.range)?
            }
            (YaccKind::Directive(directive), _) => {
                let ends = |at: &usize| {
                    matches!(after[*at].kind, YaccKind::Directive(_) | YaccKind::Section | YaccKind::Mark(';'))
                        || after_head(&after[*at..]).is_some()
                };
                let (arguments, rest) = after.split_at((0..after.len()).find(ends).unwrap_or(after.len()));
                reader.rest = rest;
                reader.declaration(directive, &first.range, arguments)?
            }
            (YaccKind::Section | YaccKind::Aside | YaccKind::Mark(';'), _) => reader.rest = after,
            _ => {
                let message = "expected a declaration, or after `%%` a rule such as `name: ...;`";
                return Err(SourceFault::new(first.range.clone(), message));
            }
        }
    }
    if reader.yacc.rules.is_empty() {
        return Err(SourceFault::new(section.range.clone(), "no rule follows this"));
    }
    reader.finish()
}

/// What follows `name:`, if `tokens` begin with that.
fn after_head(tokens: &[YaccToken]) -> Option<&[YaccToken]> {
    let [YaccToken { kind: YaccKind::Name(_), .. }, after @ ..] = tokens else { return None };
    let colon = after.iter().position(|token| token.kind != YaccKind::Aside)?;
    (after[colon].kind == YaccKind::Mark(':')).then(|| &after[colon + 1..])
}

fn number_after(directive: &str, range: &Range<usize>, after: &[YaccToken]) -> Result<usize, SourceFault> {
    let missing = || SourceFault::new(range.clone(), format!("`%{directive}` needs a number after it"));
    after.first().and_then(|token| token.kind.number()).ok_or_else(missing)
}

impl<'t> YaccReader<'t> {
    fn declaration(&mut self, name: &str, range: &Range<usize>, arguments: &'t [YaccToken]) -> Result<(), SourceFault> {
        let directives = &mut self.yacc.directives;
        let expectation =
            || number_after(name, range, arguments).map(|count| Expectation { count, range: range.clone() });
        let names = arguments.iter().filter_map(|token| match &token.kind {
            YaccKind::Name(name) => Some((name.as_str(), token.range.clone())),
            _ => None,
        });
        let spelling = if name == "binary" { "nonassoc" } else { name };
        match (name, Tie::ALL.into_iter().find(|tie| tie.directive() == spelling)) {
            ("token" | "term", tie) | (_, tie @ Some(_)) => self.declare_tokens(tie, arguments),
            ("start", _) => {
                self.yacc.starts.extend(names.clone().map(|(name, _)| name.to_owned()));
                self.uses.extend(names);
            }
            ("nterm", _) => self.yacc.nonterminals.extend(names.map(|(name, _)| name.to_owned())),
            ("expect", _) => directives.shift_reduce = Some(expectation()?),
            ("expect-rr", _) => directives.reduce_reduce = Some(expectation()?),
            ("glr-parser" | "nondeterministic-parser", _) => directives.is_glr = true,
            ("default-prec" | "no-default-prec", _) => directives.has_no_default_level = name != "default-prec",
            ("define", _) => {
                let is_wrapping = |one: char| "{}\"".contains(one) || one.is_whitespace();
                let word =
                    |at: usize| arguments.get(at).map(|it| self.text[it.range.clone()].trim_matches(is_wrapping));
                match (word(0).unwrap_or_default().replace('_', "-").trim_end_matches('s'), word(1)) {
                    ("lr.type", Some("lalr")) => directives.tables = Tables::Lalr,
                    ("lr.type", Some("ielr")) => directives.tables = Tables::Ielr,
                    ("lr.type", Some("canonical-lr")) => directives.tables = Tables::Canonical,
                    ("lr.type", _) => {
                        return Err(SourceFault::new(range.clone(), "`lr.type` is `lalr`, `ielr` or `canonical-lr`"));
                    }
                    ("lr.keep-unreachable-state", value) => {
                        directives.counts_unreachable_states = value != Some("false")
                    }
                    _ => {}
                }
            }
            _ if IGNORED.split(' ').any(|known| known == name) => {}
            _ => return Err(SourceFault::new(range.clone(), format!("Bison has no declaration `%{name}`"))),
        }
        Ok(())
    }

    /// With a tie, they are the next level, and a string among them is a token and no alias.
    fn declare_tokens(&mut self, tie: Option<Tie>, arguments: &[YaccToken]) {
        let (mut own, aliases) = (Vec::<Symbol>::new(), &mut self.yacc.aliases);
        for YaccToken { kind, .. } in arguments {
            match (kind, own.last()) {
                (YaccKind::Number(_), Some(last)) if kind.number() == Some(0) => _ = self.ends.insert(last.clone()),
                // A token keeps its first alias, and an alias its first token.
                (YaccKind::Text(alias), Some(last)) if tie.is_none() => {
                    if aliases.values().all(|known| known != alias) {
                        aliases.entry(last.clone()).or_insert_with(|| alias.clone());
                    }
                }
                _ => own.extend(kind.is_symbol().then(|| kind.clone())),
            }
        }
        self.declared.extend(own.iter().cloned());
        self.yacc.levels.extend(tie.map(|tie| (tie, own)));
    }

    fn rule(&mut self, name: &str, range: &Range<usize>) -> Result<(), SourceFault> {
        if self.declared.contains(&named(name)) {
            return Err(SourceFault::new(range.clone(), format!("`{name}` is a token, and cannot have a rule")));
        }
        let (rule, mut current) = (self.rule_number(name, range), YaccAlternative::default());
        // The latest action, which is in the middle of the alternative if anything else follows.
        let mut action = None;
        while let ([token, after @ ..], None) = (self.rest, after_head(self.rest)) {
            let next = after.first().map(|token| &token.kind);
            let mut taken = 0;
            match &token.kind {
                YaccKind::Mark(';') if matches!(next, Some(YaccKind::Mark('|' | ';'))) => {}
                YaccKind::Mark(';') | YaccKind::Section => break,
                YaccKind::Mark('|') => {
                    action = None;
                    self.add(rule, std::mem::take(&mut current));
                }
                YaccKind::Directive(directive) => match directive.as_str() {
                    "prec" => {
                        let fault = || SourceFault::new(token.range.clone(), "`%prec` needs a token after it");
                        (current.precedence, taken) =
                            (Some(next.filter(|it| it.is_symbol()).ok_or_else(fault)?.clone()), 1);
                    }
                    "dprec" => (current.rank, taken) = (Some(number_after(directive, &token.range, after)?), 1),
                    "expect" | "expect-rr" => taken = number_after(directive, &token.range, after).map(|_| 1)?,
                    "merge" => current.merger = Some(token.range.clone()),
                    "?" => _ = self.yacc.features.insert(Feature::Predicate),
                    "empty" => {}
                    _ => break,
                },
                // Old grammars write `= { ... }`.
                YaccKind::Aside | YaccKind::Mark('=') => {}
                YaccKind::Mark(_) | YaccKind::Number(_) => {
                    return Err(SourceFault::new(token.range.clone(), "this cannot stand in a rule"));
                }
                YaccKind::Code => {
                    self.yacc.features.insert(Feature::Action);
                    current.symbols.extend(action.replace(&token.range).map(|at| self.mid_rule_action(name, at)));
                }
                symbol => {
                    current.symbols.extend(action.take().map(|at| self.mid_rule_action(name, at)));
                    current.symbols.push(symbol.clone());
                    if let YaccKind::Name(name) = symbol {
                        self.uses.push((name, token.range.clone()));
                    }
                }
            }
            self.rest = &after[taken..];
        }
        self.add(rule, current);
        Ok(())
    }

    fn rule_number(&mut self, name: &str, range: &Range<usize>) -> usize {
        *self.rule_numbers.entry(name.to_owned()).or_insert_with(|| {
            self.yacc.nonterminals.insert(name.to_owned());
            self.yacc.rules.push(YaccRule { name: name.to_owned(), range: range.clone(), alternatives: Vec::new() });
            self.yacc.rules.len() - 1
        })
    }

    fn add(&mut self, rule: usize, alternative: YaccAlternative) {
        self.alternatives += 1;
        self.yacc.rules[rule].alternatives.push(YaccAlternative { number: self.alternatives, ..alternative });
    }

    /// Such an action is an empty rule, which has to be reduced before what follows is read. No user's name has `@`.
    fn mid_rule_action(&mut self, owner: &str, range: &Range<usize>) -> Symbol {
        let mut names = (1..).map(|count| format!("{owner}@action{count}"));
        let name = names.find(|name| !self.rule_numbers.contains_key(name)).unwrap_or_default();
        let rule = self.rule_number(&name, range);
        self.add(rule, YaccAlternative::default());
        self.yacc.features.insert(Feature::MidRuleAction);
        Symbol::Name(name)
    }

    fn finish(mut self) -> Result<Yacc, SourceFault> {
        let yacc = &mut self.yacc;
        for &(name, ref range) in &self.uses {
            let is_start = yacc.starts.iter().any(|start| start == name);
            let fault = match (self.declared.contains(&named(name)), self.rule_numbers.contains_key(name)) {
                (true, true) => "is a token, and cannot have a rule",
                (_, false) if is_start => "has no rule",
                (false, false) if !yacc.nonterminals.contains(name) => "has no rule, and is not declared as a token",
                _ => continue,
            };
            return Err(SourceFault::new(range.clone(), format!("`{name}` {fault}")));
        }
        if yacc.starts.is_empty() {
            yacc.starts.push(yacc.rules[0].name.clone());
        }
        let tokens: HashMap<Symbol, &Symbol> =
            yacc.aliases.iter().map(|(name, alias)| (YaccKind::Text(alias.clone()), name)).collect();
        let alternatives = yacc.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        let in_rules = alternatives.flat_map(|it| it.symbols.iter_mut().chain(&mut it.precedence));
        for symbol in in_rules.chain(yacc.levels.iter_mut().flat_map(|level| &mut level.1)) {
            *symbol = match tokens.get(symbol).copied().unwrap_or(symbol) {
                end if self.ends.contains(end) => named(END),
                Symbol::Name(name) if name == "YYerror" => named(ERROR),
                other => other.clone(),
            };
        }
        Ok(self.yacc)
    }
}
