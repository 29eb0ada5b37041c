//! Exclusion without splitting rules: Salomon's algorithm PGSE, with tests that make it exact.
//!
//! For `E # F` the grammar has a production `E = F` that is never reduced, and a reduction to `F` beats one
//! to a part of `E`. Suppose that this only ever drops a move of a tree in which an `E` has a text of `F`.
//! Then valid trees keep their moves. And an invalid tree has a twin that uses `E = F`, whose moves are
//! kept, so the parser, being deterministic, follows the twin into its dead end. The tests here show that
//! supposition, and that the twin breaks no other restriction.

use super::{Analysis, Automaton, Graph, ItemSource, StateReduction};
use crate::flat::{Flat, ItemId, NonterminalId, Provenance, Symbol};
use crate::grammar::{Expr, Extent, Facts, Grammar, Kind, RuleId};
use crate::support::IdSet;

/// Whether the exclusions from rules of several tokens are of the kind that can be tried this way.
pub fn may_exclude_alongside(grammar: &Grammar, facts: &Facts) -> bool {
    let is_compound = |rule: RuleId| !facts.single_token.contains(rule);
    let sides = || grammar.restrictions.iter().flat_map(|restriction| [&restriction.left, &restriction.right]);
    let names = |side: &Vec<Expr>, symbol: &Kind| side.iter().any(|expr| expr.is_same_symbol(symbol));
    let is_free = |symbol: &Kind| !sides().any(|side| names(side, symbol));
    let is_simple = |rule: RuleId, side: &Expr| {
        let Some(excluded) = side.rule() else { return false };
        let all = facts.rules_in(side);
        let mut inside_is_free = true;
        all.iter().for_each(|inner| grammar.rules[inner].walk(&mut |expr| inside_is_free &= is_free(&expr.kind)));
        inside_is_free
            && sides().all(|list| !names(list, &side.kind) || names(list, &Kind::Rule(rule)))
            && all.iter().all(|inner| grammar.excluded_from(inner).next().is_none() && !facts.nullable.contains(inner))
            && all.iter().all(|inner| {
                grammar.rules[inner].alternatives.iter().all(|alternative| alternative.precedence.is_none())
            })
            && !all.contains(rule)
            && !facts.below[rule].contains(excluded)
            && !facts.is_recursive(rule)
            && !facts.nullable.contains(rule)
    };
    let looks_at_text = grammar.restrictions.iter().any(|restriction| {
        restriction.right.iter().any(|right| !right.is_symbol())
            && restriction.left.iter().filter_map(Expr::rule).any(is_compound)
    });
    let mut compound = grammar
        .exclusions
        .iter()
        .filter_map(|exclusion| Some((exclusion.rule.rule().filter(|&rule| is_compound(rule))?, exclusion)))
        .peekable();
    compound.peek().is_some()
        && compound.all(|(rule, exclusion)| exclusion.excluded.iter().all(|side| is_simple(rule, side)))
        && !facts.has_layout
        && !grammar.rules.values().any(|rule| rule.any(&Expr::is_look) || rule.attributes.when.is_some())
        && !looks_at_text
        && grammar.rules.values().all(|rule| rule.attributes.extent == Extent::Any)
}

struct Excluding {
    rule: NonterminalId,
    excluded: IdSet<NonterminalId>,
    /// The nonterminals that can stand inside the rule, and the symbols that they and it read.
    parts: IdSet<NonterminalId>,
    reads: IdSet<Symbol>,
    /// The rule, and those of its parts that stand nowhere else.
    own: IdSet<NonterminalId>,
    item: ItemId,
}

#[derive(Default)]
pub(super) struct Alongside(Vec<Excluding>);

fn is_marked(flat: &Flat, item: ItemId) -> bool {
    matches!(flat.form_of(flat.items[item].production).origin, Provenance::Excluded(_))
}

impl Alongside {
    pub(super) fn of(analysis: &Analysis<'_>) -> Result<Self, ItemId> {
        let flat = analysis.flat;
        let items = |nonterminal: NonterminalId| {
            flat.nonterminals[nonterminal].productions.iter().flat_map(|&production| flat.items_of(production))
        };
        let reach = |mut pending: Vec<NonterminalId>, follows: &dyn Fn(ItemId) -> bool| {
            let mut found = IdSet::default();
            while let Some(nonterminal) = pending.pop() {
                pending.extend(
                    items(nonterminal)
                        .filter(|&item| follows(item))
                        .filter_map(|item| flat.callee(item))
                        .filter(|&callee| found.insert(callee)),
                );
            }
            found
        };
        let mut all = Vec::new();
        for rule in flat.nonterminals.ids() {
            let marked: Vec<ItemId> =
                items(rule).filter(|&item| is_marked(flat, item) && flat.items[item].passed.is_some()).collect();
            let Some(&item) = marked.first() else { continue };
            let excluded = marked.iter().map(|&item| flat.callee(item).ok_or(item)).collect::<Result<_, _>>()?;
            let parts = reach(vec![rule], &|item| !is_marked(flat, item));
            let elsewhere = reach(flat.starts.clone(), &|item| flat.left_of(item) != rule || is_marked(flat, item));
            let mut reads = IdSet::default();
            for item in parts.iter().chain([rule]).flat_map(items).filter(|&item| !is_marked(flat, item)) {
                reads.add_all(&analysis.terminals.reads[item]);
            }
            all.push(Excluding {
                rule,
                excluded,
                own: parts.difference(&elsewhere).union(&IdSet::of(rule)),
                parts,
                reads,
                item,
            });
        }
        Ok(Self(all))
    }

    /// Salomon's modification EM1. Returns the lookaheads taken away.
    pub(super) fn prefer_excluded(&self, flat: &Flat, reductions: &mut [StateReduction]) -> IdSet<Symbol> {
        let mut taken = IdSet::default();
        for Excluding { excluded, own, reads, .. } in &self.0 {
            let left = |reduction: &StateReduction| flat.productions[reduction.production].left;
            let mut preferred = IdSet::default();
            reductions
                .iter()
                .filter(|reduction| excluded.contains(left(reduction)))
                .for_each(|reduction| _ = preferred.add_all(&reduction.lookahead));
            // Before anything that could be more of the rule, the conflict stands: his test ET3.
            preferred.remove_all(reads);
            for reduction in reductions.iter_mut().filter(|reduction| own.contains(left(reduction))) {
                taken.add_all(&reduction.lookahead.intersection(&preferred));
                reduction.lookahead.remove_all(&preferred);
            }
        }
        taken
    }

    /// His test ET2: neither rule begins while the other is under way.
    pub(super) fn begin_together(
        &self,
        analysis: &Analysis<'_>,
        graph: &Graph,
        automaton: &Automaton,
    ) -> Result<(), ItemId> {
        let flat = analysis.flat;
        for Excluding { rule, excluded, parts, item, .. } in &self.0 {
            let symbol = analysis.terminals.symbol(*rule);
            for state in automaton.states.values() {
                let mut kernel = state.slots.iter().map(|slot| graph.nodes[slot.node].item);
                let goes_on = |item: ItemId| !flat.items[item].edges.is_empty();
                let in_excluded = kernel.clone().any(|item| excluded.contains(flat.left_of(item)) && goes_on(item));
                let in_rule = kernel
                    .any(|item| parts.contains(flat.left_of(item)) || flat.left_of(item) == *rule && goes_on(item));
                let begins = |left: &dyn Fn(NonterminalId) -> bool| {
                    state.transitions.iter().flat_map(|transition| &transition.arrivals).any(|arrival| {
                        matches!(arrival.from, ItemSource::Start(start) if left(flat.left_of(graph.nodes[start].item)))
                    })
                };
                let rule_begins = || {
                    begins(&|left| left == *rule)
                        || state.reductions.iter().any(|reduction| reduction.wanted.contains(symbol))
                };
                if in_excluded && rule_begins() || in_rule && begins(&|left| excluded.contains(left)) {
                    return Err(*item);
                }
            }
        }
        Ok(())
    }
}
