//! Shows that the parser cannot finish a tree that breaks a restriction or a precedence.
//!
//! Pruning keeps every valid tree, but merged states and nullable symbols can let an invalid one through;
//! Salomon's tests ART2 and ART3 miss some such cases. So each place where a ban is raised must pass one of
//! these tests:
//!
//! 1. The ban stays within one state's closure, and nothing that it forbids is among that state's moves.
//! 2. The state cannot go on with any atom that begins something it forbids.
//! 3. The nonterminal just passed is never reduced before such an atom.
//!
//! The atoms that the last two rely on are recorded as *guarded*, so that no later shortcut acts on them. A look
//! forbids too many to scan for. But it is about the text, and so has one verdict on every token that begins at one
//! place. It is enough for the state to be *strict*, and act only on a token that it has found.

use super::first::Point;
use super::raised::Raised;
use super::{Analysis, Automaton, Graph, ItemSource, Order, State, StateId};
use crate::flat::{EdgeStep, ItemId, LabelId, NonterminalId, Symbol, Terminals};
use crate::support::{IdSet, IdVec, Map, Set};
use crate::tokens::{Ban, Lexeme, ScanId};

/// The symbols that can come next where something is forbidden, or `None` if it may be empty.
type Triggers = Option<IdSet<Symbol>>;

/// What the productions that begin in a state read there, by their start, next item and label.
type Moves = Map<(ItemId, ItemId, LabelId), IdSet<Symbol>>;

/// Whether an item's moves are made in the state being tested.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Made {
    Here,
    Elsewhere,
}

struct Enforcer<'e, 'a> {
    analysis: &'e mut Analysis<'a>,
    graph: &'e Graph,
    automaton: &'e Automaton,
    triggers: Map<Ban, Triggers>,
    /// The atoms that each nonterminal can begin with when it is a lookahead.
    pending_first: Map<Symbol, IdSet<Symbol>>,
    first_marks: IdVec<NonterminalId, Option<IdSet<Ban>>>,
    reducing: Map<NonterminalId, Vec<(StateId, usize)>>,
    guards: Vec<(StateId, IdSet<Symbol>)>,
    strict: IdSet<StateId>,
    like_layout: LikeLayout,
    failure: Option<Unenforced>,
}

/// A restriction or a precedence that the parser might ignore.
#[derive(Clone, Debug)]
pub struct Unenforced {
    /// It applies after this item.
    pub item: ItemId,
    /// The bans in doubt, here and elsewhere, as far as they are known.
    pub bans: IdSet<Ban>,
}

impl Unenforced {
    pub(super) fn at(item: ItemId) -> Self {
        Self { item, bans: IdSet::default() }
    }
}

pub(super) fn enforce(analysis: &mut Analysis<'_>, graph: &Graph, automaton: &mut Automaton) -> Result<(), Unenforced> {
    if !analysis.flat.labels.all().values().flatten().any(|step| matches!(step, EdgeStep::Raise(_))) {
        return Ok(());
    }
    let triggers = triggers(analysis);
    let pending_first = pending_first(analysis, graph, automaton);
    let mut reducing: Map<_, Vec<_>> = Map::default();
    for (id, state) in automaton.states.iter() {
        for (index, reduction) in state.reductions.iter().enumerate() {
            reducing.entry(analysis.flat.productions[reduction.production].left).or_default().push((id, index));
        }
    }
    let mut enforcer = Enforcer {
        first_marks: analysis.flat.first_marks(),
        like_layout: if analysis.flat.looks.is_empty() {
            LikeLayout::default()
        } else {
            LikeLayout::of(analysis.terminals)
        },
        strict: IdSet::default(),
        analysis,
        graph,
        automaton,
        triggers,
        pending_first,
        reducing,
        guards: Vec::new(),
        failure: None,
    };
    automaton.states.iter().for_each(|(id, state)| enforcer.state(id, state));
    enforcer.failure.map_or(Ok(()), Err)?;
    let Enforcer { guards, strict, .. } = enforcer;
    for (state, atoms) in guards {
        automaton.states[state].guarded.add_all(&atoms);
    }
    strict.iter().for_each(|state| automaton.states[state].is_strict = true);
    Ok(())
}

/// The atoms whose text a later state might skip as layout, and so find a token that begins elsewhere.
#[derive(Default)]
struct LikeLayout {
    /// Those that are a piece, or begin with one.
    always: IdSet<Symbol>,
    /// Those that begin some pieces, as `/` does a comment. A state that skips the pieces has seen that it is none.
    beginnings: Vec<(IdSet<Symbol>, IdSet<Lexeme>)>,
}

impl LikeLayout {
    fn of(Terminals { lexicon, layout, aspects, .. }: &Terminals) -> Self {
        let any_letter = IdVec::filled(lexicon.lexeme_count, lexicon.states[ScanId::START].next.ids().collect());
        let (mut always, mut beginnings) = (layout.clone(), Vec::new());
        for (_, lexeme, longer) in lexicon.early_endings(&any_letter) {
            if layout.contains(lexeme) {
                always.add_all(&longer);
            } else if longer.intersects(layout) {
                beginnings.push((aspects.atoms_of(lexeme), longer.intersection(layout)));
            }
        }
        Self { always: aspects.atoms(&always, &aspects.all.ids().collect()), beginnings }
    }

    /// Whether one is among `symbols`, which `state` acts on.
    fn is_among(&self, symbols: &IdSet<Symbol>, state: &State, terminals: &Terminals) -> bool {
        let mut begun = self.beginnings.iter().filter(|it| it.0.intersects(symbols)).peekable();
        let skipped = begun.peek().map(|_| terminals.pieces_before(&state.valid())).unwrap_or_default();
        symbols.intersects(&self.always) || begun.any(|(_, pieces)| !pieces.is_subset(&skipped))
    }
}

fn triggers(analysis: &mut Analysis<'_>) -> Map<Ban, Triggers> {
    let flat = analysis.flat;
    let mut triggers: Map<Ban, Triggers> = Map::default();
    for item in flat.items.values() {
        for (label, to) in item
            .edges
            .iter()
            .map(|edge| (edge.label, Some(edge.to)))
            .chain(item.exits.iter().map(|&label| (label, None)))
        {
            for step in &flat.labels[label] {
                let EdgeStep::Enter(marks) = step else { continue };
                let atoms = to.and_then(|to| symbols_into(analysis, to));
                for ban in marks.iter() {
                    let known = triggers.entry(ban).or_insert(Some(IdSet::default()));
                    *known = known.as_ref().zip(atoms.as_ref()).map(|(known, atoms)| known.union(atoms));
                }
            }
        }
    }
    triggers
}

/// The symbols that can come first on the way to `item` and on to the end of its production.
fn symbols_into(analysis: &mut Analysis<'_>, item: ItemId) -> Triggers {
    let mut symbols = analysis.terminals.reads[item].clone();
    let Some(callee) = analysis.flat.callee(item) else { return Some(symbols) };
    symbols.add_all(&analysis.first(Point::Before(callee), Raised::NONE).symbols);
    if analysis.nullable.contains(callee) {
        if analysis.may_end.contains(item) {
            return None;
        }
        symbols.add_all(&analysis.first(Point::After(item), Raised::NONE).symbols);
    }
    Some(symbols)
}

fn pending_first(analysis: &mut Analysis<'_>, graph: &Graph, automaton: &Automaton) -> Map<Symbol, IdSet<Symbol>> {
    let mut begun: Vec<(Symbol, &IdSet<Symbol>)> = Vec::new();
    for state in automaton.states.values() {
        let ahead = state
            .transitions
            .iter()
            .flat_map(|transition| &transition.arrivals)
            .filter(|arrival| arrival.order == Order::Ahead);
        let lefts: IdSet<NonterminalId> =
            ahead.map(|arrival| analysis.flat.left_of(graph.nodes[state.node(arrival.from)].item)).collect();
        begun.extend(lefts.iter().map(|left| (analysis.terminals.symbol(left), &state.expanded)));
    }
    let mut first: Map<Symbol, IdSet<Symbol>> = Map::default();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for &(left, expanded) in &begun {
            let mut atoms = expanded.clone();
            expanded.iter().filter_map(|symbol| first.get(&symbol)).for_each(|more| _ = atoms.add_all(more));
            atoms.keep_only(&analysis.first_atoms(left));
            grew |= first.entry(left).or_default().add_all(&atoms);
        }
    }
    first
}

impl Enforcer<'_, '_> {
    fn state(&mut self, id: StateId, state: &State) {
        for reduction in &state.reductions {
            if let Some(raised @ Raised(1..)) = self.analysis.bans.apply(Raised::NONE, reduction.label) {
                reduction
                    .sources
                    .iter()
                    .for_each(|&(source, _)| self.require(id, source, raised, &reduction.lookahead));
            }
        }
        let mut moves: Option<Moves> = None;
        for transition in &state.transitions {
            let Some(callee) =
                transition.symbols.first().and_then(|symbol| self.analysis.terminals.nonterminal(symbol))
            else {
                continue;
            };
            for arrival in &transition.arrivals {
                let Some(raised @ Raised(1..)) = self.analysis.bans.apply(Raised::NONE, arrival.label) else {
                    continue;
                };
                let moves = moves.get_or_insert_with(|| self.moves_of(state));
                if self.analysis.nullable.contains(callee) || !self.stays_within(state, moves, callee, raised) {
                    self.require(id, arrival.from, raised, &state.valid());
                }
            }
        }
    }

    /// Notes a failure of [`Self::escapes`], with the bans that one of `ahead` can break.
    fn require(&mut self, id: StateId, source: ItemSource, raised: Raised, ahead: &IdSet<Symbol>) {
        let Err(item) = self.escapes(id, source, raised, ahead) else { return };
        let raised = &self.analysis.bans.standings[raised].bans;
        let can_break = |ban: &Ban| {
            self.analysis.flat.look_of(*ban).is_some()
                || self.triggers.get(ban).is_some_and(|it| it.as_ref().is_none_or(|it| it.intersects(ahead)))
        };
        let suspects: IdSet<Ban> = raised.iter().filter(can_break).collect();
        self.failure.get_or_insert(Unenforced::at(item)).bans.add_all(if suspects.is_empty() {
            raised
        } else {
            &suspects
        });
    }

    fn moves_of(&self, state: &State) -> Moves {
        let mut moves: Map<_, IdSet<Symbol>> = Map::default();
        for transition in &state.transitions {
            for arrival in &transition.arrivals {
                let ItemSource::Start(start) = arrival.from else { continue };
                let to = self.graph.nodes[self.automaton.states[transition.target].slots[arrival.slot].node].item;
                moves
                    .entry((self.graph.nodes[start].item, to, arrival.label))
                    .or_default()
                    .add_all(&transition.symbols);
            }
        }
        moves
    }

    /// The first test. It walks the grammar's own items, since a move made for any context serves this one.
    fn stays_within(&mut self, state: &State, moves: &Moves, callee: NonterminalId, raised: Raised) -> bool {
        let flat = self.analysis.flat;
        let starts = |callee: NonterminalId| {
            flat.nonterminals[callee].productions.iter().map(|&production| flat.productions[production].start)
        };
        let made = |this: &Self, callee, made| {
            if this.automaton.pending.contains(this.analysis.terminals.symbol(callee)) { Made::Elsewhere } else { made }
        };
        let mut pending: Vec<(ItemId, Raised, Made)> =
            starts(callee).map(|start| (start, raised, made(self, callee, Made::Here))).collect();
        let (mut seen, tested) = (Set::default(), self.analysis.bans.standings[raised].bans.clone());
        while let Some(entry @ (item, raised, place)) = pending.pop() {
            if !seen.insert(entry) {
                continue;
            }
            let is_reduced = || {
                place == Made::Elsewhere
                    || state.reductions.iter().any(|reduction| reduction.production == flat.items[item].production)
            };
            for &label in &flat.items[item].exits {
                if self
                    .analysis
                    .bans
                    .apply(raised, label)
                    .is_none_or(|after| self.analysis.bans.standings[after].needs_layout)
                    && is_reduced()
                {
                    return false;
                }
            }
            for edge in &flat.items[item].edges {
                let read = match place {
                    Made::Here => moves.get(&(item, edge.to, edge.label)),
                    Made::Elsewhere => Some(&self.analysis.terminals.reads[edge.to]),
                };
                let Some(read) = read else { continue };
                let Some(after) = self.analysis.bans.apply(raised, edge.label) else { return false };
                // A look that is raised on the way has a test of its own.
                let standing = &self.analysis.bans.standings[after];
                let bans = standing.bans.intersection(&tested);
                if self.analysis.terminals.allowed(flat, read, &bans, standing.needs_layout) != *read {
                    return false;
                }
                let Some(inner) = flat.callee(edge.to) else { continue };
                pending.extend(starts(inner).map(|start| (start, after, made(self, inner, place))));
                pending.extend(self.analysis.nullable.contains(inner).then_some((edge.to, after, Made::Elsewhere)));
            }
        }
        true
    }

    /// The second and third tests, for bans that are raised at `source` while one of `ahead` comes next.
    fn escapes(
        &mut self,
        id: StateId,
        source: ItemSource,
        raised: Raised,
        ahead: &IdSet<Symbol>,
    ) -> Result<(), ItemId> {
        let item = self.graph.nodes[self.automaton.states[id].node(source)].item;
        let (standing, terminals) = (&self.analysis.bans.standings[raised], self.analysis.terminals);
        let mut atoms = if standing.needs_layout { terminals.bare.clone() } else { IdSet::default() };
        let mut begin_forbidden = IdSet::default();
        for (ban, triggers) in standing.bans.iter().filter_map(|ban| Some((ban, self.triggers.get(&ban)?))) {
            let triggers = triggers.as_ref().ok_or(item)?;
            atoms.add_all(&triggers.intersection(if self.analysis.flat.soft_bans.contains(ban) {
                &terminals.bare
            } else {
                &terminals.atoms
            }));
            begin_forbidden.add_all(triggers);
        }
        let looks = Vec::from_iter(self.analysis.flat.looks_in(&standing.bans));
        let ruled_out = looks.iter().fold(atoms.clone(), |all, &look| all.union(&terminals.forbidden[look]));
        // A nonterminal lookahead matters if it can begin what is forbidden, or begin with it.
        let is_suspect = |symbol: Symbol| {
            let marks = terminals.nonterminal(symbol).and_then(|nonterminal| self.first_marks[nonterminal].as_ref());
            let is_related = standing.needs_layout
                || !looks.is_empty()
                || begin_forbidden.contains(symbol)
                || marks.is_some_and(|marks| marks.intersects(&standing.bans));
            // One that is empty says nothing of the atom after it.
            marks.is_none()
                || is_related && self.pending_first.get(&symbol).is_some_and(|first| first.intersects(&ruled_out))
        };
        let admits = |state: StateId, symbols: &IdSet<Symbol>| {
            symbols.intersects(&ruled_out)
                || !looks.is_empty() && self.like_layout.is_among(symbols, &self.automaton.states[state], terminals)
                || symbols.intersection(&self.automaton.pending).iter().any(is_suspect)
        };
        if !admits(id, ahead) {
            self.strict.extend((!looks.is_empty()).then_some(id));
            self.guards.push((id, atoms));
            return Ok(());
        }
        let reducing = self.analysis.flat.callee(item).and_then(|passed| self.reducing.get(&passed)).ok_or(item)?;
        if reducing
            .iter()
            .any(|&(state, index)| admits(state, &self.automaton.states[state].reductions[index].lookahead))
        {
            return Err(item);
        }
        self.strict.extend(reducing.iter().map(|&(state, _)| state).filter(|_| !looks.is_empty()));
        self.guards.extend(reducing.iter().map(|&(state, _)| (state, atoms.clone())));
        Ok(())
    }
}
