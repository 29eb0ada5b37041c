//! The steps of a construction, and how each named method puts them together.

use std::rc::Rc;

use super::alongside::Alongside;
use super::build::SubsetBuilder;
use super::enforce::Unenforced;
use super::split::Splitting;
use super::{
    Analysis, Automaton, Choice, Conflict, ConflictKind, Graph, Lookaheads, State, StateId, defaults, enforce, further,
    split,
};
use crate::flat::{ItemId, Symbol};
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
#[derive(Clone)]
pub struct Construction {
    pub graph: Rc<Graph>,
    pub lookaheads: Lookaheads,
    pub automaton: Automaton,
}

pub enum Refusal {
    Conflicts(Box<Construction>),
    Unenforced(Unenforced),
    /// The limit on states or on work was passed at this item.
    TooLarge(ItemId),
}

/// What the constructions for one lowered grammar share.
pub struct Constructor {
    alongside: Alongside,
    items: Rc<Graph>,
    /// The LR(0) automaton, once it is needed.
    base: Option<Automaton>,
}

impl Constructor {
    pub fn new(analysis: &Analysis<'_>) -> Result<Self, Refusal> {
        let alongside = Alongside::of(analysis).map_err(Unenforced::at)?;
        Ok(Self { alongside, items: Rc::new(Graph::of_items(analysis)), base: None })
    }

    /// The automaton that `technique` makes, with any conflicts.
    pub fn by(&mut self, analysis: &mut Analysis<'_>, technique: Technique) -> Result<Construction, Refusal> {
        let mut built = match technique.context {
            Context::Simple => self.simple(analysis, technique)?,
            Context::Merged => {
                let graph = self.unfolded(analysis, &Splitting::default())?;
                self.settled(analysis, graph, technique, None)?
            }
            Context::AsNeeded | Context::Canonical => {
                let is_canonical = technique.context == Context::Canonical;
                let splitting = if is_canonical { Splitting::by_every_atom(analysis) } else { Splitting::default() };
                let built = self.split(analysis, splitting, technique.tokens)?;
                return match technique.noncanonical && !built.automaton.conflicts.is_empty() {
                    true => self.expanded(analysis, &built, technique.tokens),
                    false => Ok(built),
                };
            }
        };
        further::look(analysis, &mut built, technique);
        Ok(built)
    }

    /// The LALR(1) automaton of the states as `splitting` tells them apart.
    pub fn lalr(&mut self, analysis: &mut Analysis<'_>, splitting: &Splitting) -> Result<Construction, Refusal> {
        let graph = self.unfolded(analysis, splitting)?;
        self.settled(analysis, graph, Technique::of(Method::Lalr, 1), None)
    }

    /// Looks up to `tokens` ahead, and splits the states further for as long as that may remove a conflict.
    pub fn split(
        &mut self,
        analysis: &mut Analysis<'_>,
        mut splitting: Splitting,
        tokens: u8,
    ) -> Result<Construction, Refusal> {
        loop {
            let mut built = self.lalr(analysis, &splitting)?;
            further::look(analysis, &mut built, Technique::of(Method::Lalr, tokens));
            if !splitting.add_conflicts(analysis, &built) {
                return Ok(built);
            }
        }
    }

    /// Builds `canonical` again, and expands the states in which `tokens` of lookahead do not decide.
    pub fn expanded(
        &mut self,
        analysis: &mut Analysis<'_>,
        canonical: &Construction,
        tokens: u8,
    ) -> Result<Construction, Refusal> {
        let technique = Technique { context: Context::AsNeeded, tokens, noncanonical: true };
        self.settled(analysis, Rc::clone(&canonical.graph), technique, Some(&canonical.automaton))
    }

    /// Shows that the restrictions hold, and chooses the default reductions. Conflicts may remain.
    pub fn enforce(&self, analysis: &mut Analysis<'_>, built: &mut Construction) -> Result<(), Refusal> {
        self.alongside.begin_together(analysis, &built.graph, &built.automaton).map_err(Unenforced::at)?;
        enforce::enforce(analysis, &built.graph, &mut built.automaton)?;
        defaults::choose_defaults(analysis, &mut built.automaton);
        let (mut states, stop) = (built.automaton.states.values(), analysis.terminals.aspects.bare(Lexeme::STOP));
        let unguardable = states.find(|state| !state.guarded.is_empty() && state.valid().contains(stop));
        match unguardable.and_then(|state| state.slots.first()) {
            Some(slot) => Err(Unenforced::at(built.graph.nodes[slot.node].item).into()),
            None => Ok(()),
        }
    }

    /// `built`, if it has no conflict and keeps the restrictions.
    pub fn deterministic(&self, analysis: &mut Analysis<'_>, built: Construction) -> Result<Construction, Refusal> {
        let mut built = built.without_conflicts(analysis)?;
        self.enforce(analysis, &mut built)?;
        Ok(built)
    }

    fn simple(&mut self, analysis: &mut Analysis<'_>, technique: Technique) -> Result<Construction, Refusal> {
        let built = self.settled(analysis, Rc::clone(&self.items), technique, None)?;
        // With empty rules NPG4 can conflict on a nonterminal where no terminal does. The SLR parser never has a
        // nonterminal as its lookahead.
        let on_nonterminals =
            |state: &State| !state.contested.is_empty() && !state.contested.intersects(&analysis.terminals.atoms);
        if built.automaton.conflicts.is_empty() || !built.automaton.states.values().any(on_nonterminals) {
            return Ok(built);
        }
        let plain = self.simple(analysis, Technique { noncanonical: false, ..technique })?;
        Ok(if plain.automaton.conflicts.is_empty() { plain } else { built })
    }

    fn unfolded(&mut self, analysis: &mut Analysis<'_>, splitting: &Splitting) -> Result<Rc<Graph>, Refusal> {
        let base = match self.base.take() {
            Some(base) => base,
            None => SubsetBuilder::new(analysis, &self.items, &mut Lookaheads::default()).build()?,
        };
        let base = self.base.insert(base);
        let split =
            (!splitting.is_empty()).then(|| split::split(analysis, &self.items, base, splitting)).transpose()?;
        Ok(Rc::new(self.items.unfolded(analysis, split.as_ref().unwrap_or(base))))
    }

    /// The subset construction over `graph`. Longer lookaheads are those of `canonical`, if it is given.
    fn settled(
        &self,
        analysis: &mut Analysis<'_>,
        graph: Rc<Graph>,
        technique: Technique,
        canonical: Option<&Automaton>,
    ) -> Result<Construction, Refusal> {
        let mut lookaheads = Lookaheads::default();
        let hops = canonical.filter(|_| technique.tokens > 1).map(|it| (it, super::Hops::of(analysis, &graph, it)));
        let lender = hops.as_ref().map(|(canonical, hops)| further::Lender::new(canonical, hops));
        let builder =
            SubsetBuilder::new(analysis, &graph, &mut lookaheads).settling(technique, &self.alongside, lender);
        let automaton = builder.build()?;
        let built = Construction { graph, lookaheads, automaton };
        Ok(match &self.base {
            Some(base) => built.with_conflicts_of(base),
            None => built,
        })
    }
}

impl From<Unenforced> for Refusal {
    fn from(unenforced: Unenforced) -> Self {
        Self::Unenforced(unenforced)
    }
}

impl Construction {
    /// Itself, unless it has a conflict or a piece of layout with an open end.
    pub fn without_conflicts(mut self, analysis: &Analysis<'_>) -> Result<Self, Refusal> {
        note_open_ends(&mut self.automaton, analysis.terminals.aspects.bare(Lexeme::STOP));
        if self.automaton.conflicts.is_empty() { Ok(self) } else { Err(Refusal::Conflicts(Box::new(self))) }
    }

    /// Whether it has all the moves of every tree.
    pub fn is_complete(&self) -> bool {
        self.automaton.conflicts.iter().all(|conflict| matches!(conflict.cause, ConflictKind::Actions { .. }))
    }

    /// An LR(0) automaton that had to drop an origin is incomplete, and so is all that is made from it.
    fn with_conflicts_of(mut self, base: &Automaton) -> Self {
        if let (Some(conflict), true) = (base.conflicts.first(), self.is_complete()) {
            let ConflictKind::Origins(item) = conflict.cause else { return self };
            let holds = |state: &State| {
                state.slots.iter().map(|slot| slot.node).find(|&node| self.graph.nodes[node].item.0 == item.0)
            };
            let found = self.automaton.states.iter().find_map(|(id, state)| Some((id, holds(state)?)));
            let (state, node) = found.unwrap_or((StateId(0), self.graph.roots[0]));
            self.automaton.conflicts.push(Conflict { state, cause: ConflictKind::Origins(node) });
        }
        self
    }
}

/// A layout piece with a parser of its own must end without a look at what follows, by a state or by a peek.
fn note_open_ends(automaton: &mut Automaton, stop: Symbol) {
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
    let cause = ConflictKind::Actions { symbols: IdSet::of(stop), example: Vec::new() };
    automaton.conflicts.extend(open.iter().map(|state| Conflict { state, cause: cause.clone() }));
}
