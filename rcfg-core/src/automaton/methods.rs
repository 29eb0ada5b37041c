//! Puts the parts together as each method asks.

use super::alongside::Alongside;
use super::build::Builder;
use super::{
    Analysis, Automaton, Cause, Choice, Conflict, Graph, Lookaheads, State, StateId, defaults, enforce, split,
};
use crate::flat::{ItemId, NonterminalId, Symbol};
use crate::grammar::Method;
use crate::support::IdSet;
use crate::tokens::Lexeme;

/// How much of its left context an item remembers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// None, as in SLR.
    Simple,
    /// Its LR(0) state, as in LALR.
    Merged,
    /// As much as tells conflicting lookaheads apart: the power of canonical LR.
    AsNeeded,
    /// As much as canonical LR(1) does, and more where longer lookaheads need it.
    Canonical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Technique {
    pub context: Context,
    /// The most atoms of lookahead.
    pub tokens: u8,
    pub noncanonical: bool,
}

impl Technique {
    pub fn of(method: Method, tokens: u8) -> Self {
        let (context, tokens, noncanonical) = match method {
            Method::Lr0 => (Context::Merged, 0, false),
            Method::Slr => (Context::Simple, tokens, false),
            Method::Lalr => (Context::Merged, tokens, false),
            Method::Lr1 => (Context::Canonical, tokens, false),
            Method::Nslr => (Context::Simple, 1, true),
            Method::Nlalr => (Context::Merged, 1, true),
        };
        Self { context, tokens, noncanonical }
    }
}

/// An automaton, with the graph whose nodes its states hold.
pub struct Construction {
    pub graph: Graph,
    pub lookaheads: Lookaheads,
    pub automaton: Automaton,
}

pub enum Refusal {
    Conflicts(Box<Construction>),
    /// A restriction that applies after this item might be ignored.
    Unenforced(ItemId),
    /// The limit on states was passed at this item.
    TooLarge(ItemId),
}

/// How often states are split again for the conflicts that splitting left.
const SPLITS: usize = 12;

pub fn construct(analysis: &mut Analysis<'_>, technique: Technique) -> Result<Construction, Refusal> {
    let alongside = Alongside::of(analysis).map_err(Refusal::Unenforced)?;
    let items = Graph::of_items(analysis);
    let settle = |analysis: &mut Analysis<'_>, graph: Graph, technique| {
        let mut lookaheads = Lookaheads::default();
        let automaton = Builder::new(analysis, &graph, &mut lookaheads).settling(technique, &alongside).build()?;
        Ok(Construction { graph, lookaheads, automaton })
    };
    let mut built = match technique.context {
        Context::Simple => {
            let built = settle(analysis, items, technique)?;
            // With empty rules NPG4 can conflict on a nonterminal where no terminal does. The SLR parser never
            // has a nonterminal as its lookahead.
            let on_nonterminals =
                |state: &State| !state.contested.is_empty() && !state.contested.intersects(&analysis.terminals.atoms);
            if !built.automaton.conflicts.is_empty() && built.automaton.states.values().any(on_nonterminals) {
                let plain =
                    settle(analysis, Graph::of_items(analysis), Technique { noncanonical: false, ..technique })?;
                if plain.automaton.conflicts.is_empty() { plain } else { built }
            } else {
                built
            }
        }
        Context::Merged => {
            let base = Builder::new(analysis, &items, &mut Lookaheads::default()).build()?;
            settle(analysis, items.unfolded(analysis, &base), technique)?.with_conflicts_of(&base)
        }
        Context::AsNeeded | Context::Canonical => {
            let base = Builder::new(analysis, &items, &mut Lookaheads::default()).build()?;
            let (mut strings, mut nonterminals) = (Vec::new(), IdSet::default());
            if technique.context == Context::Canonical {
                let read = analysis.terminals.reads.values().fold(IdSet::default(), |all, reads| all.union(reads));
                strings.extend(read.intersection(&analysis.terminals.atoms).iter().map(|atom| vec![atom]));
                nonterminals.extend(analysis.flat.nonterminals.ids());
            }
            let canonical = Technique { noncanonical: false, ..technique };
            let mut splits = 0;
            loop {
                let split = if strings.is_empty() {
                    None
                } else {
                    Some(split::split(analysis, &items, &base, &strings, &nonterminals)?)
                };
                let built = settle(analysis, items.unfolded(analysis, split.as_ref().unwrap_or(&base)), canonical)?;
                splits += 1;
                if built.automaton.conflicts.is_empty() {
                    break built.with_conflicts_of(&base);
                } else if splits > SPLITS || !note_conflicts(analysis, &built, &mut strings, &mut nonterminals) {
                    let built = if technique.noncanonical { settle(analysis, built.graph, technique)? } else { built };
                    break built.with_conflicts_of(&base);
                }
            }
        }
    };
    note_open_ends(&mut built.automaton);
    if !built.automaton.conflicts.is_empty() {
        return Err(Refusal::Conflicts(Box::new(built)));
    }
    alongside.begin_together(analysis, &built.graph, &built.automaton).map_err(Refusal::Unenforced)?;
    enforce::enforce(analysis, &built.graph, &mut built.automaton).map_err(Refusal::Unenforced)?;
    defaults::choose_defaults(analysis, &mut built.automaton);
    let unguardable = built
        .automaton
        .states
        .values()
        .find(|state| !state.guarded.is_empty() && state.valid().contains(Symbol::bare(Lexeme::STOP)));
    match unguardable.and_then(|state| state.slots.first()) {
        Some(slot) => Err(Refusal::Unenforced(built.graph.nodes[slot.node].item)),
        None => Ok(built),
    }
}

impl Construction {
    /// An LR(0) automaton that had to drop an origin is incomplete, and so is all that is made from it.
    fn with_conflicts_of(mut self, base: &Automaton) -> Self {
        if let (Some(conflict), true) = (base.conflicts.first(), self.automaton.conflicts.is_empty()) {
            let Cause::Origins(item) = conflict.cause else { return self };
            let holds = |state: &State| {
                state.slots.iter().map(|slot| slot.node).find(|&node| self.graph.nodes[node].item.0 == item.0)
            };
            let found = self.automaton.states.iter().find_map(|(id, state)| Some((id, holds(state)?)));
            let (state, node) = found.unwrap_or((StateId(0), self.graph.roots[0]));
            self.automaton.conflicts.push(Conflict { state, cause: Cause::Origins(node) });
        }
        self
    }
}

/// Adds what the conflicts are about, and says whether any of it is new.
fn note_conflicts(
    analysis: &Analysis<'_>,
    built: &Construction,
    strings: &mut Vec<Vec<Symbol>>,
    nonterminals: &mut IdSet<NonterminalId>,
) -> bool {
    let mut is_new = false;
    for conflict in &built.automaton.conflicts {
        let Cause::Actions { symbols, example } = &conflict.cause else { continue };
        let state = &built.automaton.states[conflict.state];
        for string in symbols.iter().map(|symbol| vec![symbol]).chain((example.len() > 1).then(|| example.clone())) {
            if !strings.contains(&string) {
                strings.push(string);
                is_new = true;
            }
        }
        for slot in &state.slots {
            is_new |= nonterminals.insert(analysis.flat.left_of(built.graph.nodes[slot.node].item));
        }
    }
    is_new
}

/// A layout piece with a parser of its own must end without a look at what follows, by a state or by a peek.
fn note_open_ends(automaton: &mut Automaton) {
    let stop = Symbol::bare(Lexeme::STOP);
    let looks = |state: &State| {
        let [choice] = state.choices(stop)[..] else { return false };
        state
            .valid()
            .iter()
            .any(|symbol| state.choices(symbol) != [choice] || choice == Choice::Shift && symbol != stop)
    };
    let peeks = automaton.peeks.values().filter(|peek| peek.branches.iter().any(|branch| branch.0 == stop));
    let states = automaton.states.iter().filter(|(_, state)| looks(state)).map(|(id, _)| id);
    let open: IdSet<StateId> = states.chain(peeks.map(|peek| peek.state)).collect();
    let cause = Cause::Actions { symbols: IdSet::of(stop), example: Vec::new() };
    automaton.conflicts.extend(open.iter().map(|state| Conflict { state, cause: cause.clone() }));
}
