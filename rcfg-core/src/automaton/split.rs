//! Splits the states of the LR(0) automaton by right context, as the canonical LR(k) construction does,
//! but only by whether certain strings can follow, and only where that can reach a conflict.
//!
//! Lookaheads are found afresh on the result, so no choice made here can make a parser wrong.

use super::{Analysis, Automaton, ConflictKind, Construction, Graph, ItemSource, Refusal, StateId};
use crate::flat::{ItemId, NonterminalId, Symbol};
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};

ids! {
    /// A non-empty end of one of the strings. After those come the symbols, as the next ones in a caller.
    Suffix,
}

/// What the rest of a production, after some item, does to the strings that can follow it.
#[derive(Clone, Default)]
struct Transfer {
    /// Those that the rest can begin with.
    begins: IdSet<Suffix>,
    /// `(whole, end)`: the rest can match `whole` up to `end`, which is shorter.
    carries: Vec<(Suffix, Suffix)>,
}

struct Strings {
    suffixes: Interner<Suffix, Vec<Symbol>>,
    /// For each, itself and then its ever shorter ends.
    ends: IdVec<Suffix, Vec<Suffix>>,
}

/// What to tell states apart by: whether these strings can follow these nonterminals.
#[derive(Clone, Default)]
pub struct Splitting {
    strings: Vec<Vec<Symbol>>,
    nonterminals: IdSet<NonterminalId>,
    /// These are told apart by what follows them in the items of the state that they begin in: any symbol in their
    /// callers, and the `contested` ones further out. That costs few states, since no other rule is split for it.
    by_callers: IdSet<NonterminalId>,
    contested: IdSet<Symbol>,
    rounds: usize,
}

/// How often states are split again for the conflicts that splitting left.
const ROUNDS: usize = 12;

impl Splitting {
    /// As canonical LR(1) does.
    pub(super) fn by_every_atom(analysis: &Analysis<'_>) -> Self {
        let read = analysis.terminals.reads.values().fold(IdSet::default(), |all, reads| all.union(reads));
        let strings = read.intersection(&analysis.terminals.atoms).iter().map(|atom| vec![atom]).collect();
        Self { strings, nonterminals: analysis.flat.nonterminals.ids().collect(), ..Self::default() }
    }

    /// As canonical LR(1) does, as far as the conflicts of `built` can tell. `atoms` has one atom of each token.
    pub fn by_conflicts(analysis: &Analysis<'_>, built: &Construction, atoms: &IdSet<Symbol>) -> Self {
        let mut splitting = Self::default();
        for conflict in &built.automaton.conflicts {
            let contested = built.automaton.states[conflict.state].contested.intersection(atoms);
            splitting.add(analysis, built, conflict.state, contested.iter().map(|atom| vec![atom]));
        }
        splitting
    }

    pub fn is_empty(&self) -> bool {
        self.strings.is_empty() && self.by_callers.is_empty()
    }

    /// Keeps apart the uses of each rule whose reduction is in conflict. A choice that is open in one of them, as in
    /// `(a, b) -> c`, is then not left open in the others, as in `f(a, b)`.
    pub fn add_callers(&mut self, analysis: &Analysis<'_>, automaton: &Automaton) {
        for state in automaton.conflicts.iter().map(|conflict| &automaton.states[conflict.state]) {
            self.contested.add_all(&state.contested);
            let rivals = state.reductions.iter().filter(|reduction| reduction.lookahead.intersects(&state.contested));
            self.by_callers.extend(rivals.map(|reduction| analysis.flat.productions[reduction.production].left));
        }
    }

    /// Adds `strings` after the rules under way in `state`, and says whether any of that is new.
    pub fn add(
        &mut self,
        analysis: &Analysis<'_>,
        built: &Construction,
        state: StateId,
        strings: impl IntoIterator<Item = Vec<Symbol>>,
    ) -> bool {
        let before = (self.strings.len(), self.nonterminals.len());
        for string in strings {
            if !self.strings.contains(&string) {
                self.strings.push(string);
            }
        }
        let items = built.automaton.states[state].slots.iter().map(|slot| built.graph.nodes[slot.node].item);
        self.nonterminals.extend(items.map(|item| analysis.flat.left_of(item)));
        before != (self.strings.len(), self.nonterminals.len())
    }

    /// Adds what the conflicts are about, and says whether it is worth splitting again.
    pub(super) fn add_conflicts(&mut self, analysis: &Analysis<'_>, built: &Construction) -> bool {
        let mut is_new = false;
        for conflict in &built.automaton.conflicts {
            let ConflictKind::Actions { symbols, example } = &conflict.cause else { continue };
            let strings = symbols.iter().map(|symbol| vec![symbol]).chain((example.len() > 1).then(|| example.clone()));
            is_new |= self.add(analysis, built, conflict.state, strings);
        }
        self.rounds += 1;
        is_new && self.rounds <= ROUNDS
    }
}

/// `base` is an automaton over `graph`, the items.
pub(super) fn split(
    analysis: &mut Analysis<'_>,
    graph: &Graph,
    base: &Automaton,
    Splitting { strings, nonterminals, by_callers, contested, .. }: &Splitting,
) -> Result<Automaton, Refusal> {
    let flat = analysis.flat;
    let strings = Strings::of(strings);
    let mut transfers = strings.transfers(analysis);
    let mut needed = needed(analysis, &transfers, nonterminals, &strings.suffixes.all().ids().collect());
    let (carried, mut nearby) = (needed.clone(), IdSet::default());
    for (id, item) in flat.items.iter().filter(|_| !by_callers.is_empty()) {
        let Some(callee) = flat.callee(id) else { continue };
        let next = item.edges.iter().map(|edge| &analysis.terminals.reads[edge.to]);
        let next = next.filter(|reads| by_callers.contains(callee) || reads.intersects(contested));
        let as_suffix = |symbol: Symbol| Suffix::new(strings.suffixes.len() + symbol.index());
        let next: IdSet<Suffix> = next.filter_map(IdSet::first).map(as_suffix).collect();
        transfers[id].begins.add_all(&next);
        nearby.add_all(&next);
    }
    needed.values_mut().for_each(|needed| _ = needed.add_all(&nearby));

    let mut keys: Interner<StateId, (StateId, Vec<IdSet<Suffix>>)> = Interner::default();
    for root in base.states.ids().take(graph.roots.len()) {
        keys.intern((root, Vec::new()));
    }
    let mut automaton = Automaton::default();
    while automaton.states.len() < keys.len() {
        let (old, of_slots) = keys[automaton.states.next_id()].clone();
        let mut state = base.states[old].clone();
        analysis.work += 4 + state.transitions.len();
        if keys.len() > analysis.max_states || analysis.work > analysis.budget {
            return Err(Refusal::TooLarge(state.slots.first().map_or(ItemId(0), |slot| graph.nodes[slot.node].item)));
        }
        let mut of_calls: Map<NonterminalId, IdSet<Suffix>> = Map::default();
        let context = |of_calls: &Map<_, IdSet<_>>, source| match source {
            ItemSource::Slot(slot) => of_slots[slot].clone(),
            ItemSource::Start(node) => of_calls.get(&flat.left_of(graph.nodes[node].item)).cloned().unwrap_or_default(),
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for transition in &state.transitions {
                let callee = transition.symbols.first().and_then(|symbol| analysis.terminals.nonterminal(symbol));
                let Some(callee) = callee.filter(|&callee| !needed[callee].is_empty()) else { continue };
                for arrival in &transition.arrivals {
                    let item = graph.nodes[base.states[transition.target].slots[arrival.slot].node].item;
                    let outer = context(&of_calls, arrival.from);
                    let mut follow = transfers[item].begins.clone();
                    follow.extend(
                        transfers[item].carries.iter().filter(|carry| outer.contains(carry.1)).map(|carry| carry.0),
                    );
                    if analysis.may_end.contains(item) {
                        follow.add_all(&outer);
                    }
                    grew |= of_calls.entry(callee).or_default().add_all(&follow.intersection(&needed[callee]));
                }
            }
        }
        for transition in &mut state.transitions {
            let slots = &base.states[transition.target].slots;
            let mut contexts = vec![IdSet::default(); slots.len()];
            for arrival in &transition.arrivals {
                let left = flat.left_of(graph.nodes[slots[arrival.slot].node].item);
                let kept = if by_callers.contains(left) { &needed[left] } else { &carried[left] };
                contexts[arrival.slot].add_all(&context(&of_calls, arrival.from).intersection(kept));
            }
            transition.target = keys.intern((transition.target, contexts));
        }
        automaton.states.push(state);
    }
    Ok(automaton)
}

/// For each nonterminal, the strings whose following it bears on what follows one of `nonterminals`.
fn needed(
    analysis: &Analysis<'_>,
    transfers: &IdVec<ItemId, Transfer>,
    nonterminals: &IdSet<NonterminalId>,
    all: &IdSet<Suffix>,
) -> IdVec<NonterminalId, IdSet<Suffix>> {
    let flat = analysis.flat;
    let mut needed: IdVec<NonterminalId, _> = flat
        .nonterminals
        .ids()
        .map(|id| if nonterminals.contains(id) { all.clone() } else { IdSet::default() })
        .collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (item, callee) in flat.items.ids().filter_map(|item| Some((item, flat.callee(item)?))) {
            let inner = needed[callee].difference(&transfers[item].begins);
            let mut outer: IdSet<Suffix> =
                transfers[item].carries.iter().filter(|carry| inner.contains(carry.0)).map(|carry| carry.1).collect();
            if analysis.may_end.contains(item) {
                outer.add_all(&inner);
            }
            grew |= needed[flat.left_of(item)].add_all(&outer);
        }
    }
    needed
}

impl Strings {
    fn of(strings: &[Vec<Symbol>]) -> Self {
        let mut suffixes: Interner<Suffix, Vec<Symbol>> = Interner::default();
        for string in strings {
            (0..string.len()).for_each(|skipped| _ = suffixes.intern(string[skipped..].to_vec()));
        }
        let ends = suffixes
            .all()
            .map(|string| (0..string.len()).filter_map(|skipped| suffixes.find(&string[skipped..].to_vec())).collect());
        Self { suffixes, ends }
    }

    fn transfers(&self, analysis: &Analysis<'_>) -> IdVec<ItemId, Transfer> {
        let (flat, count) = (analysis.flat, self.suffixes.len());
        // Bit n: the rest can match just the first n atoms or, if those are all, begin with them.
        let mut of_items: IdVec<ItemId, Vec<u8>> = flat.items.map(|item| vec![u8::from(!item.exits.is_empty()); count]);
        let mut of_rules: IdVec<NonterminalId, Vec<u8>> = flat.nonterminals.map(|_| vec![0; count]);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (id, item) in flat.items.iter().rev() {
                for (suffix, ends) in self.ends.iter() {
                    let mut found = of_items[id][suffix.index()];
                    for edge in &item.edges {
                        let over = match flat.callee(edge.to) {
                            Some(callee) => of_rules[callee][suffix.index()],
                            None => u8::from(analysis.terminals.reads[edge.to].contains(self.suffixes[suffix][0])) << 1,
                        };
                        found |= over & 1 << ends.len();
                        for (matched, end) in ends.iter().enumerate().filter(|(matched, _)| over >> matched & 1 == 1) {
                            found |= of_items[edge.to][end.index()] << matched;
                        }
                    }
                    grew |= std::mem::replace(&mut of_items[id][suffix.index()], found) != found;
                    if item.passed.is_none() {
                        let own = &mut of_rules[flat.left_of(id)][suffix.index()];
                        grew |= found & !*own != 0;
                        *own |= found;
                    }
                }
            }
        }
        of_items.map(|masks| {
            let mut transfer = Transfer::default();
            for ((suffix, ends), mask) in self.ends.iter().zip(masks) {
                transfer.begins.extend((mask >> ends.len() & 1 == 1).then_some(suffix));
                transfer.carries.extend(
                    (1..ends.len()).filter(|matched| mask >> matched & 1 == 1).map(|matched| (suffix, ends[matched])),
                );
            }
            transfer
        })
    }
}
