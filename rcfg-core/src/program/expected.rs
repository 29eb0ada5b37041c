//! What "expected ..." messages call the tokens of a state. A token that can only begin rules with a
//! `#[label]` goes by the outermost of those labels.

use crate::automaton::{Analysis, Construction, ItemSource, State, Transition};
use crate::flat::NonterminalId;
use crate::support::Map;

pub(super) struct Naming<'n, 'a> {
    analysis: &'n Analysis<'a>,
    built: &'n Construction,
    /// The labels under which each nonterminal is predicted; `None` is for a prediction under no label.
    labels: Map<NonterminalId, Vec<Option<&'n str>>>,
}

impl<'n, 'a> Naming<'n, 'a> {
    pub(super) fn of(analysis: &'n Analysis<'a>, built: &'n Construction, state: &State) -> Self {
        let mut naming = Self { analysis, built, labels: Map::default() };
        let callee = |transition: &Transition| {
            transition.symbols.first().and_then(|symbol| analysis.terminals.nonterminal(symbol))
        };
        let gotos: Vec<_> =
            state.transitions.iter().filter_map(|transition| Some((callee(transition)?, transition))).collect();
        let mut grew = gotos.iter().any(|&(callee, _)| analysis.flat.nonterminals[callee].label.is_some());
        while std::mem::take(&mut grew) {
            for &(callee, transition) in &gotos {
                let around: Vec<_> =
                    transition.arrivals.iter().flat_map(|arrival| naming.around(arrival.from)).collect();
                let known = naming.labels.entry(callee).or_default();
                for label in
                    around.into_iter().map(|label| label.or(analysis.flat.nonterminals[callee].label.as_deref()))
                {
                    if !known.contains(&label) {
                        known.push(label);
                        grew = true;
                    }
                }
            }
        }
        naming
    }

    fn around(&self, source: ItemSource) -> Vec<Option<&'n str>> {
        let ItemSource::Start(node) = source else { return vec![None] };
        let left = self.analysis.flat.left_of(self.built.graph.nodes[node].item);
        let is_start = || self.analysis.flat.starts.contains(&left);
        self.labels.get(&left).cloned().unwrap_or_else(|| Vec::from_iter(is_start().then_some(None)))
    }

    pub(super) fn names(&self, transition: &Transition) -> Vec<String> {
        let (flat, slots) = (self.analysis.flat, &self.built.automaton.states[transition.target].slots);
        let mut names = Vec::new();
        for arrival in &transition.arrivals {
            let Some(token) = flat.token_before(self.built.graph.nodes[slots[arrival.slot].node].item) else {
                continue;
            };
            let labels = if self.labels.is_empty() { Vec::new() } else { self.around(arrival.from) };
            if labels.is_empty() || labels.contains(&None) {
                names.extend(flat.sources[token.source].names.iter().map(|name| without_case(name).to_owned()));
            }
            names.extend(labels.into_iter().flatten().map(str::to_owned));
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}

/// Whoever reads a message knows nothing of the `i` after a literal.
fn without_case(name: &str) -> &str {
    let is_literal = name.starts_with('"') || name.starts_with("b\"");
    name.strip_suffix('i').filter(|rest| is_literal && rest.ends_with('"')).unwrap_or(name)
}
