//! The one construction of a grammar with `conflicts = yacc`: Bison's automaton, with its conflicts settled.

mod keywords;
mod ranking;

use super::{Failure, Obstacle, ProvedParser, Strategy, rungs, scanned};
use crate::automaton::{
    Analysis, Construction, Constructor, Ranking, Settlement, Splitting, Technique, Winner, endless_reduction, settle,
};
use crate::diagnostic::Diagnostic;
use crate::flat::Plan;
use crate::grammar::{AmbiguityCheck, ConflictCounts, Grammar, Kind, Method};
use crate::limits;
use crate::support::IdSet;
use keywords::Keywords;

/// What the conflicts that no level has settled add up to.
pub fn open_conflicts(settlements: &[Settlement]) -> ConflictCounts {
    ConflictCounts {
        shift_reduce: settlements.iter().map(|it| it.open.shift_reduce).sum(),
        reduce_reduce: settlements.iter().map(|it| it.open.reduce_reduce).sum(),
    }
}

/// Why an attempt has ended.
enum Halt {
    Obstacle(Obstacle),
    Fault(Diagnostic),
    /// Some keywords have to be kept apart.
    Retry,
}

impl<T: Into<Obstacle>> From<T> for Halt {
    fn from(obstacle: T) -> Self {
        Self::Obstacle(obstacle.into())
    }
}

impl Strategy<'_> {
    pub(super) fn yacc(&mut self) -> Result<ProvedParser, Failure> {
        let (grammar, facts, plan) = (self.reader.grammar, self.reader.facts, Plan::default());
        let written = self.lower(&plan).map_err(Failure::Faulty)?;
        let ranking = ranking::of(grammar, facts, &written).map_err(|error| Failure::Faulty(vec![error]))?;
        let mut keywords = Keywords::of(grammar, facts, &written, &ranking);
        loop {
            let lowered = keywords.gathered(grammar, &written);
            let mut analysis = Analysis::new(&lowered.flat, &lowered.terminals);
            analysis.budget = self.budget.saturating_sub(self.work);
            let outcome = match construct(grammar, &mut analysis, &ranking, &mut keywords) {
                Ok(proved) => self.tabulated(&analysis, Ok(proved)),
                Err(Halt::Obstacle(obstacle)) => self.tabulated(&analysis, Err(obstacle)),
                Err(Halt::Fault(error)) => return Err(Failure::Faulty(vec![error])),
                Err(Halt::Retry) => continue,
            };
            let technique = Technique::of(grammar.settings.method.unwrap_or(Method::Lalr), 1);
            return self.parser(lowered, outcome, &plan, technique);
        }
    }
}

fn construct(
    grammar: &Grammar,
    analysis: &mut Analysis<'_>,
    ranking: &Ranking,
    keywords: &mut Keywords,
) -> Result<rungs::Proved, Halt> {
    let mut constructor = Constructor::new(analysis)?;
    let mut built = constructor.lalr(analysis, &Splitting::default())?;
    if keywords.part_contested(&built.automaton) {
        return Err(Halt::Retry);
    } else if grammar.settings.method == Some(Method::Lr1) {
        let atoms: IdSet<_> = ranking.tokens.iter().filter_map(|token| token.atoms.first()).collect();
        built = constructor.lalr(analysis, &Splitting::by_conflicts(analysis, &built, &atoms))?;
    }
    settle(&mut built.automaton, ranking, analysis.flat.starts.len());
    check(grammar, analysis, &built).map_err(Halt::Fault)?;
    if grammar.settings.ambiguity == AmbiguityCheck::RunTime && built.is_complete() {
        return Ok(rungs::forked(analysis, constructor, grammar.starts().count(), built)?);
    }
    let (built, neighbours) = scanned(constructor.deterministic(analysis, built)?, analysis)?;
    let Some((nonterminal, atom)) = endless_reduction(analysis, &built.automaton) else {
        return Ok((built, neighbours));
    };
    let rule = &analysis.flat.nonterminals[nonterminal];
    let token = ranking.tokens.iter().find(|token| token.atoms.contains(atom)).map_or("a token", |token| &token.name);
    let message = format!("`{}` can consist of itself alone, and before {token} would be reduced for ever", rule.name);
    Err(Halt::Fault(Diagnostic::error(rule.place, message).help("remove the alternative that leads back to it")))
}

fn check(grammar: &Grammar, analysis: &Analysis<'_>, built: &Construction) -> Result<(), Diagnostic> {
    let settlements = &built.automaton.settlements;
    // Bison shifts the end of the input where a rule has it, and `@end` only looks at it.
    if !analysis.flat.looks.is_empty()
        && grammar.rules.values().any(|rule| rule.alternatives.iter().any(|it| it.body.parts().iter().any(is_end)))
        && let Some(settlement) = settlements.iter().find(|it| it.token == END)
    {
        let message = "a conflict at the end of the input cannot be settled in a grammar that has `@end`";
        return Err(Diagnostic::error(grammar.alternative(settlement.rivals[0]).body.place, message)
            .note(describe(grammar, settlement))
            .help("a parse function always reads the whole input, so `@end` can often go"));
    }
    let found = open_conflicts(settlements);
    let Some(expected) = grammar.settings.expected.filter(|&expected| expected != found) else { return Ok(()) };
    let is_news = |it: &&Settlement| {
        it.open.shift_reduce > 0 && found.shift_reduce != expected.shift_reduce
            || it.open.reduce_reduce > 0 && found.reduce_reduce != expected.reduce_reduce
    };
    let message = format!(
        "{} shift/reduce and {} reduce/reduce conflicts are settled by no level, where {} and {} are expected",
        found.shift_reduce, found.reduce_reduce, expected.shift_reduce, expected.reduce_reduce
    );
    let place =
        settlements.iter().find(is_news).map_or(grammar.place, |it| grammar.alternative(it.rivals[0]).body.place);
    let notes = settlements.iter().filter(is_news).take(limits::CONFLICTS).map(|it| describe(grammar, it));
    Err(notes.fold(Diagnostic::error(place, message), Diagnostic::note).help(format!(
        "give the token and the alternative a level, or accept these choices with `expect = {}, expect_rr = {}`",
        found.shift_reduce, found.reduce_reduce
    )))
}

/// The name of the token at the end of the input.
const END: &str = "end of input";

fn is_end(expr: &crate::grammar::Expr) -> bool {
    matches!(expr.kind, Kind::End) || matches!(&expr.kind, Kind::Sequence(parts) if parts.iter().any(is_end))
}

fn describe(grammar: &Grammar, Settlement { token, rivals, winner, .. }: &Settlement) -> String {
    let show = |&at: &crate::grammar::AlternativeRef| {
        format!("`{} = {}`", grammar.rules[at.rule].name, grammar.show(&grammar.alternative(at).body))
    };
    let outcome = match winner {
        Winner::Shift => "the token is shifted".to_owned(),
        Winner::Reduce(at) => format!("{} is reduced", show(at)),
        Winner::Nobody => "the token is an error".to_owned(),
    };
    format!("{} can end before {token}; {outcome}", Vec::from_iter(rivals.iter().map(show)).join(" and "))
}
