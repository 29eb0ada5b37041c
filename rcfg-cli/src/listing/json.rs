//! The listing as JSON.

use serde_json::{Value, json};

use super::{ItemKind, ListedItem, ListedState, Listing, Resolution};
use crate::table::Size;

pub fn json(listing: &Listing<'_>) -> Value {
    let view = listing.view;
    let symbols = view.columns.iter().map(|column| json!({ "name": column.name, "terminal": !column.is_nonterminal }));
    let rules =
        view.rules.iter().map(|rule| json!({ "number": rule.number, "text": rule.text, "action": rule.action }));
    let counts = |last| {
        let (maximum, average) = listing.item_counts(last);
        json!({ "maximum": maximum, "average": average })
    };
    json!({
        "grammar": view.grammar.name,
        "method": listing.method,
        "symbols": symbols.collect::<Value>(),
        "rules": rules.collect::<Value>(),
        "invisible": listing.invisible,
        "restrictions": listing.restrictions,
        "exclusions": listing.exclusions,
        "states": listing.states.iter().enumerate().map(|(number, one)| state(listing, number, one)).collect::<Value>(),
        "statistics": {
            "states": listing.states.len(),
            "inconsistencies": listing.inconsistent(),
            "noncanonical_states": listing.states_with(&[Resolution::Expansion]),
            "unresolved_states": listing.unresolved(),
            "kernel_items": counts(ItemKind::Kernel),
            "closure_items": counts(ItemKind::Closure),
            "expanded_items": counts(ItemKind::Epsilon),
            "tables": listing.sizes.iter().map(|(stage, one)| size(stage, one)).collect::<Value>(),
        },
    })
}

fn state(listing: &Listing<'_>, number: usize, state: &ListedState) -> Value {
    let conflicts = state.conflicts.iter().map(|conflict| {
        let resolution = match conflict.resolution {
            Resolution::Lookahead => Some("lookahead"),
            Resolution::Fork => Some("fork"),
            Resolution::Expansion => Some("expansion"),
            Resolution::Exclusion => Some("exclusion"),
            Resolution::Unresolved | Resolution::Origins => None,
        };
        let items: Value = conflict.items.iter().map(|&item| state.items[item].text.as_str()).collect();
        json!({ "symbols": conflict.symbols, "resolution": resolution, "items": items })
    });
    let transitions = state.transitions.iter().map(|(symbols, target)| json!({ "symbols": symbols, "target": target }));
    let peeks = state.peeks.iter().map(|(tokens, action)| json!({ "tokens": tokens, "action": action }));
    json!({
        "number": number,
        "items": listing.items(state).map(item).collect::<Value>(),
        "transitions": transitions.collect::<Value>(),
        "conflicts": conflicts.collect::<Value>(),
        "longer_lookaheads": peeks.collect::<Value>(),
        "forbidden": state.forbidden,
        "doubtful": state.doubtful,
        "deleted_lookaheads": state.deleted,
        "predecessors": state.predecessors,
    })
}

fn item(item: &ListedItem) -> Value {
    let kind = match item.kind {
        ItemKind::Kernel => "kernel",
        ItemKind::Closure => "closure",
        ItemKind::Noncanonical => "noncanonical",
        ItemKind::Epsilon => "epsilon",
    };
    json!({
        "kind": kind,
        "rule": item.rule,
        "position": item.position,
        "text": item.text,
        "targets": item.targets,
        "lookahead": item.lookahead,
    })
}

fn size(stage: &str, size: &Size) -> Value {
    json!({
        "stage": stage,
        "rows": size.rows,
        "columns": size.columns,
        "actions": size.actions(),
        "shifts": size.shifts,
        "nonterminal_reductions": size.nonterminal_reductions,
        "terminal_reductions": size.terminal_reductions,
        "longer_lookaheads": size.peeks,
    })
}
