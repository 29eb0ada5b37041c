//! Turns a refusal into errors in the grammar's own terms.

use crate::automaton::{Cause, Construction, Source};
use crate::diagnostic::Diagnostic;
use crate::flat::{Doubt, Flat, ItemId, ProductionId, SourceId};
use crate::limits;
use crate::strategy::{Failure, Lowered, Obstacle, Parser, Strategy};

/// The parser for a grammar, or what stands in its way.
pub(crate) fn build(strategy: &mut Strategy<'_>) -> Result<Parser, Vec<Diagnostic>> {
    let failure = match strategy.first() {
        Ok(parser) => return Ok(parser),
        Err(failure) => failure,
    };
    if let Some(parser) = strategy.others(&failure) {
        return Ok(parser);
    }
    let mut errors = match failure {
        Failure::Faulty(errors) => errors,
        Failure::Refused(lowered, obstacle) => describe(&lowered, &obstacle),
    };
    errors.sort_by_key(|error| error.place);
    errors.dedup_by_key(|error| error.place);
    Err(errors)
}

fn describe(Lowered { flat, .. }: &Lowered, obstacle: &Obstacle) -> Vec<Diagnostic> {
    let at_item = |item: ItemId, message: &str| at(flat, flat.items[item].production, message);
    match obstacle {
        Obstacle::Doubts(doubts) => doubts
            .iter()
            .map(|doubt| match *doubt {
                Doubt::Cycle(production) => {
                    at(flat, production, "can consist of itself alone, so a text has endless trees")
                }
                Doubt::EmptyLoop(item) => at_item(item, "repeats something that can match the empty text"),
                Doubt::TwoWays(item, _) => {
                    at_item(item, "is ambiguous: this alternative can match one text in two ways")
                }
            })
            .collect(),
        Obstacle::Conflicts(built) => conflicts(flat, built),
        Obstacle::Overlaps(_, overlaps) => overlaps
            .iter()
            .filter_map(|overlap| {
                let first =
                    |reading: &crate::scanners::Reading| reading.tokens.iter().chain(&reading.pieces).copied().next();
                let [shorter, longer]: [SourceId; 2] = [first(&overlap.shorter)?, first(&overlap.longer)?];
                let (shorter, longer) = (&flat.sources[shorter], &flat.sources[longer]);
                Some(Diagnostic::error(
                    shorter.place,
                    format!("`{}` and what follows it can also be read as `{}`", shorter.shown, longer.shown),
                ))
            })
            .collect(),
        Obstacle::Unenforced(item) => vec![at_item(*item, "has a restriction that this method cannot carry out")],
        Obstacle::TooLarge(item) => {
            vec![at_item(*item, &format!("takes the parser past its limit of {} states", limits::PARSER_STATES))]
        }
    }
}

fn conflicts(flat: &Flat, built: &Construction) -> Vec<Diagnostic> {
    let conflict = |conflict: &crate::automaton::Conflict| {
        let state = &built.automaton.states[conflict.state];
        let source = match &conflict.cause {
            Cause::Origins(node) => Source::Start(*node),
            Cause::Actions { symbols, .. } => state
                .reductions
                .iter()
                .find(|reduction| reduction.wanted.intersects(symbols))
                .map_or(Source::Slot(0), |reduction| reduction.sources[0].0),
        };
        at(
            flat,
            flat.items[built.graph.nodes[state.node(source)].item].production,
            "has a conflict: the parser cannot tell whether it ends here",
        )
    };
    built.automaton.conflicts.iter().map(conflict).collect()
}

fn at(flat: &Flat, production: ProductionId, message: &str) -> Diagnostic {
    Diagnostic::error(
        flat.form_of(production).place,
        format!("`{}` {message}", flat.nonterminals[flat.productions[production].left].name),
    )
}
