//! Finds Yacc's tokens and productions in the lowered grammar, and makes sure that they are just those.

use crate::automaton::{Ranking, YaccToken};
use crate::diagnostic::Diagnostic;
use crate::flat::{Flat, ItemId, NonterminalId, Passed, ProductionId, Provenance, Symbol, Text};
use crate::grammar::{AlternativeRef, Facts, Grammar};
use crate::strategy::Lowered;
use crate::support::{IdSet, Map};

pub(super) fn of(grammar: &Grammar, facts: &Facts, lowered: &Lowered) -> Result<Ranking, Diagnostic> {
    let Lowered { flat, terminals } = lowered;
    let mut ranking =
        Ranking { tokens: Vec::new(), productions: Map::default(), ambiguity: grammar.settings.ambiguity };
    let (mut by_name, mut lowered_once) = (Map::default(), Map::default());
    for (id, production) in flat.productions.iter() {
        match flat.form_of(id).origin {
            Provenance::Alternative(at) if facts.yacc.nonterminals.contains(at.rule) => {
                if lowered_once.insert(at, id).is_some() {
                    return Err(split(grammar, at));
                }
                ranking.productions.insert(id, (at, facts.yacc.level_of(grammar, grammar.alternative(at))));
            }
            Provenance::Start if flat.starts[..grammar.starts().count()].contains(&production.left) => {}
            _ => continue,
        }
        for item in flat.items_of(id) {
            let (name, atoms, wrapper) = match flat.items[item].passed {
                Some((Passed::Token(token), _)) => {
                    (&flat.sources[flat.tokens[token].source].shown, terminals.reads[item].clone(), None)
                }
                Some((Passed::Nonterminal(callee), _)) if !is_nonterminal(facts, flat, callee) => {
                    (&flat.nonterminals[callee].name, atoms_of(lowered, callee)?, Some(terminals.symbol(callee)))
                }
                _ => continue,
            };
            let index = *by_name.entry(name).or_insert_with(|| {
                let (level, none) = (facts.yacc.level(name), IdSet::default);
                ranking.tokens.push(YaccToken { name: name.clone(), level, atoms: none(), wrappers: none() });
                ranking.tokens.len() - 1
            });
            ranking.tokens[index].atoms.add_all(&atoms);
            ranking.tokens[index].wrappers.extend(wrapper);
        }
    }
    let mut taken = IdSet::default();
    for token in &ranking.tokens {
        if token.atoms.intersects(&taken)
            && let Some(other) = ranking.tokens.iter().find(|other| other.atoms.intersects(&token.atoms))
        {
            return Err(overlap(grammar, flat, [&other.name, &token.name]));
        }
        taken.add_all(&token.atoms);
    }
    Ok(ranking)
}

fn is_nonterminal(facts: &Facts, flat: &Flat, id: NonterminalId) -> bool {
    let is_own = |&production: &ProductionId| matches!(flat.form_of(production).origin, Provenance::Alternative(at) if facts.yacc.nonterminals.contains(at.rule));
    flat.nonterminals[id].productions.first().is_some_and(is_own)
}

/// The atoms of a token that has become a nonterminal, since it has an action.
fn atoms_of(Lowered { flat, terminals }: &Lowered, token: NonterminalId) -> Result<IdSet<Symbol>, Diagnostic> {
    let (mut atoms, mut pending, mut seen) = (IdSet::default(), vec![token], IdSet::of(token));
    while let Some(id) = pending.pop() {
        for item in flat.nonterminals[id].productions.iter().flat_map(|&production| flat.items_of(production)) {
            if !is_part_of_one_atom(flat, item) {
                let token = &flat.nonterminals[token];
                let message = format!("under `conflicts = yacc` a token is read whole, and `{}` cannot be", token.name);
                return Err(Diagnostic::error(token.place, message)
                    .help("put its right part in `< >`, with no recursion, or let a `#[scan]` function read it"));
            }
            match flat.callee(item) {
                Some(inner) => pending.extend(seen.insert(inner).then_some(inner)),
                None => _ = atoms.add_all(&terminals.reads[item]),
            }
        }
    }
    Ok(atoms)
}

fn is_part_of_one_atom(flat: &Flat, item: ItemId) -> bool {
    let own = &flat.items[item];
    let is_text = flat.token_before(item).is_none_or(|token| matches!(token.text, Text::Pattern(_)));
    is_text && if own.passed.is_some() { own.edges.is_empty() } else { own.exits.is_empty() }
}

fn split(grammar: &Grammar, at: AlternativeRef) -> Diagnostic {
    let rule = &grammar.rules[at.rule];
    let message = format!("under `conflicts = yacc`, `{}` must be the same wherever it stands", rule.name);
    Diagnostic::error(rule.place, message)
        .note("it is also used inside a token, or stands beside a token whose restriction reaches past its end")
        .help("write that token as one regular part, `< ... >`")
}

fn overlap(grammar: &Grammar, flat: &Flat, names: [&String; 2]) -> Diagnostic {
    let of_rule = grammar.rules.values().find(|rule| names.contains(&&rule.name)).map(|rule| rule.place);
    let of_use = flat.sources.values().find(|source| source.shown == *names[1]).map(|source| source.place);
    let message = format!("the tokens `{}` and `{}` match the same text", names[0], names[1]);
    Diagnostic::error(of_rule.or(of_use).unwrap_or(grammar.place), message)
        .note("under `conflicts = yacc` a text has one sequence of tokens, as it has for Lex")
        .help("exclude one from the other with `#`, or mark the rule for names `#[word]`")
}
