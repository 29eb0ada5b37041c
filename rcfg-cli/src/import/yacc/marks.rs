//! Guesses the marks and restrictions that say what Yacc's precedence does. `same` has to prove the guess.
//!
//! Yacc ranks tokens, and settles any conflict between shifting one and reducing a rule. rcfg ranks the alternatives
//! that begin or end with their own rule. The other common use, the dangling `else`, is an adjacency restriction.

use std::collections::{BTreeSet, HashMap, HashSet};

use rcfg_core::automaton::{Settlement, Winner};
use rcfg_core::grammar::{AlternativeRef, Level, Tie};
use rcfg_core::support::Id;

use super::model::{END, ERROR, Symbol, Yacc, YaccAlternative, YaccRule, named};
use super::spelling::Spelling;

/// By the number of each alternative.
#[derive(Default)]
pub struct Marks {
    pub precedences: HashMap<usize, String>,
    /// The tokens before which it does not end.
    pub restrictions: HashMap<usize, BTreeSet<Symbol>>,
}

/// `None` where some conflict is settled in a way that they cannot say.
pub fn guess(yacc: &Yacc, settlements: &[Settlement]) -> Option<Marks> {
    let (spelling, mut marks) = (Spelling::for_proofs(yacc), Marks::default());
    let tokens: HashMap<&str, &Symbol> = yacc.symbols().map(|symbol| (spelling.of(symbol), symbol)).collect();
    let number_of = |at: &AlternativeRef| Some(yacc.rules.get(at.rule.index())?.alternatives[at.index].number);
    let ending: HashSet<usize> = settlements.iter().flat_map(|it| &it.rivals).filter_map(number_of).collect();
    let coming: HashSet<&Symbol> = settlements.iter().filter_map(|it| tokens.get(it.token.as_str()).copied()).collect();
    let mut operators = Vec::new();
    for rule in yacc.rules.iter().filter(|_| !settlements.is_empty()) {
        let operands = passing_on(yacc, rule);
        for alternative in &rule.alternatives {
            let symbols @ [first, second, ..] = &alternative.symbols[..] else { continue };
            // Marks look through `@end`, which the proof takes for a token.
            let is_operand = |symbol: &&Symbol| operands.contains(*symbol) && !symbols.contains(&named(END));
            let first = Some(first).filter(is_operand).filter(|_| coming.contains(second));
            let last = symbols.last().filter(is_operand).filter(|_| ending.contains(&alternative.number));
            let token = first.map(|_| second).or(last.and(yacc.ranking_token(alternative)));
            operators.extend(token.and_then(|it| yacc.level(it)).map(|level| (alternative.number, level, first, last)));
        }
    }
    for &(number, Level { height, tie }, first, last) in &operators {
        // A mark ranks nothing unless some operator has this operand at its other end.
        if operators.iter().any(|other| first.is_some() && first == other.3 || last.is_some() && last == other.2) {
            let side = if tie == Tie::Open { Tie::Shift } else { tie };
            marks.precedences.insert(number, format!("#[{}({height})] ", side.directive()));
        }
    }
    for Settlement { token, rivals, winner, .. } in settlements {
        let [at] = rivals[..] else { return None };
        let number = number_of(&at)?;
        if !marks.precedences.contains_key(&number) {
            let token =
                tokens.get(token.as_str()).filter(|token| *winner == Winner::Shift && ***token != named(ERROR))?;
            marks.restrictions.entry(number).or_default().insert((*token).clone());
        }
    }
    Some(marks)
}

/// The rules that can consist of `rule` alone, and itself.
fn passing_on(yacc: &Yacc, rule: &YaccRule) -> HashSet<Symbol> {
    let (mut found, mut pending) = (HashSet::new(), vec![named(&rule.name)]);
    while let Some(inner) = pending.pop() {
        if found.insert(inner.clone()) {
            let is_unit = |alternative: &YaccAlternative| alternative.symbols == std::slice::from_ref(&inner);
            pending
                .extend(yacc.rules.iter().filter(|it| it.alternatives.iter().any(is_unit)).map(|it| named(&it.name)));
        }
    }
    found
}
