//! Writes an automaton down as a [`Program`].

use super::expected::Naming;
use super::services::Tabulated;
use super::{
    Action, Bracket, Forking, GuideLists, Link, NodeLabel, Opener, Program, Reduction, Row, RowId, SetId, Shift,
    ShiftId,
};
use crate::automaton::{self, Analysis, Choice, Construction, ItemSource, Nesting, State, StateId, Transition};
use crate::flat::{EdgeStep, LabelId, Passed, Provenance, Rest, Symbol, WrittenTokenId};
use crate::grammar::{AlternativeRef, AmbiguityCheck, Facts, Grammar, Rank};
use crate::runtime::Restack;
use crate::scanners::phases;
use crate::support::{Id, IdSet, IdVec, Interner};
use crate::tokens::{Alphabet, ScanId};

struct Tabulator<'t, 'a> {
    grammar: &'t Grammar,
    facts: &'t Facts,
    analysis: &'t Analysis<'a>,
    built: &'t Construction,
    nesting: Nesting,
    program: Program,
}

pub(crate) fn tabulate(
    grammar: &Grammar,
    facts: &Facts,
    analysis: &Analysis<'_>,
    built: &Construction,
    alphabet: &Alphabet,
) -> Program {
    let (flat, terminals, automaton) = (analysis.flat, analysis.terminals, &built.automaton);
    let mut sets: Interner<SetId, _> = Interner::default();
    // A token that can begin with a blank matches nearly anything, and says nothing about a stray text.
    let lexicon = &terminals.lexicon;
    let after_blank = &lexicon.states[lexicon.states[ScanId::START].next[alphabet.letter_of(' '.into())]].reach;
    let tokens = (terminals.reads.iter())
        .filter(|&(item, _)| flat.block_edge(item).is_none())
        .map(|(_, reads)| terminals.lexemes(reads))
        .map(|[bare, spaced]| if flat.pieces.is_empty() { bare } else { spaced });
    let words = tokens
        .filter(|lexemes| !lexemes.intersects(after_blank))
        .fold(terminals.excluded.clone(), |all, lexemes| all.union(&lexemes));
    let opener = |rest| match rest {
        Rest::Scan(function) => Opener::Scan(function),
        Rest::Parse(start) => Opener::Parse(RowId::new(start)),
    };
    let program = Program {
        unit: grammar.settings.unit,
        max_depth: grammar.settings.max_depth,
        lookahead: 1,
        starts: grammar.starts().map(|rule| grammar.rules[rule].name.clone()).collect(),
        letter_runs: alphabet.runs.clone(),
        lexicon: terminals.lexicon.clone(),
        aspects: terminals.aspects.clone(),
        looks_into_gaps: flat.looks_into_gaps,
        layout: sets.intern(terminals.layout.clone()),
        excluded: sets.intern(terminals.excluded.clone()),
        words: sets.intern(words),
        openers: terminals
            .layout
            .iter()
            .filter_map(|lexeme| Some((lexeme, opener(*terminals.openers.get(&lexeme)?))))
            .collect(),
        sets,
        rows: IdVec::default(),
        shifts: Interner::default(),
        reductions: Interner::default(),
        names: Interner::default(),
        forks: Interner::default(),
        forking: (grammar.has_services() || automaton.states.ids().any(|id| automaton.may_fork(id)))
            .then_some(Forking { max_work: grammar.settings.max_fork_work, ambiguity: grammar.settings.ambiguity }),
        recovery: GuideLists::default(),
        services: Vec::new(),
    };
    let nesting = Nesting::of(analysis, &built.graph, automaton);
    let mut tabulator = Tabulator { grammar, facts, analysis, built, nesting, program };
    let mut choices = IdVec::<StateId, _>::default();
    for id in automaton.states.ids() {
        choices.push(tabulator.state(id));
    }
    tabulator.peeks(&choices);
    if grammar.recovers() {
        tabulator.program.recovery = GuideLists::of(grammar, analysis, automaton, &tabulator.program, after_blank);
    }
    let shifts = choices.map(|choices| choices.shifts.clone());
    let mut exit_labels = vec![LabelId::EMPTY; tabulator.program.reductions.len()];
    for (state, choices) in automaton.states.values().zip(choices.values()) {
        for (reduction, action) in state.reductions.iter().zip(&choices.reductions) {
            if let Action::Reduce(id) = action {
                exit_labels[id.index()] = reduction.label;
            }
        }
    }
    Tabulated { grammar, facts, analysis, built, shifts, exit_labels }.add_services(&mut tabulator.program);
    tabulator.program
}

/// The actions of one state, in the order of its transitions and of its reductions.
struct Choices {
    shifts: Vec<Action>,
    reductions: Vec<Action>,
}

impl Choices {
    /// The moves of `state`, whose choices these are, on `atom`.
    fn on(&self, state: &State, atom: Symbol) -> Vec<Action> {
        let shifts = state.transitions.iter().map(|transition| &transition.symbols);
        let symbols = shifts.chain(state.reductions.iter().map(|reduction| &reduction.lookahead));
        let moves = symbols.zip(self.shifts.iter().chain(&self.reductions));
        moves.filter(|(symbols, _)| symbols.contains(atom)).map(|(_, &action)| action).collect()
    }
}

impl Tabulator<'_, '_> {
    fn peek_row(&self, peek: automaton::PeekId) -> RowId {
        RowId::new(self.built.automaton.states.len() + peek.index())
    }

    fn row(&mut self, mut actions: Vec<(Symbol, Action)>, scanned: &IdSet<Symbol>, origins: usize) -> RowId {
        // The sort is stable, so a peek or a fork wins over the actions that it chooses between.
        actions.sort_by_key(|entry| entry.0);
        actions.dedup_by_key(|entry| entry.0);
        let phases = phases(self.analysis.terminals, scanned).map(|lexemes| self.program.sets.intern(lexemes));
        let skips = match self.program.aspects.is_plain() {
            true => self.program.layout,
            false => self.program.sets.intern(self.analysis.terminals.pieces_before(scanned)),
        };
        let state = StateId::new(self.program.rows.len());
        let (nests, measures) = (self.nesting.nests.contains(state), self.nesting.measures.contains(state));
        self.program.rows.push(Row {
            phases,
            skips,
            actions,
            origins,
            nests,
            measures,
            resumable: false,
            doubtful: None,
            fork: None,
        })
    }

    fn state(&mut self, id: StateId) -> Choices {
        let state = &self.built.automaton.states[id];
        let naming = Naming::of(self.analysis, self.built, state);
        let shifts =
            state.transitions.iter().map(|transition| Action::Shift(self.shift(transition, &naming))).collect();
        let reductions = state.reductions.iter().map(|reduction| self.reduction(state, reduction)).collect();
        let choices = Choices { shifts, reductions };
        let mut actions: Vec<_> =
            state.peeks.iter().map(|&(atom, peek)| (atom, Action::Peek(self.peek_row(peek)))).collect();
        for atom in self.built.automaton.may_fork_on(id).intersection(&self.analysis.terminals.atoms).iter() {
            if state.peeks.iter().all(|peek| peek.0 != atom) {
                actions.push((atom, Action::Fork(self.program.forks.intern(choices.on(state, atom)))));
            }
        }
        let symbols = state
            .transitions
            .iter()
            .map(|transition| &transition.symbols)
            .chain(state.reductions.iter().map(|reduction| &reduction.lookahead));
        for (symbols, &action) in symbols.zip(choices.shifts.iter().chain(&choices.reductions)) {
            actions.extend(symbols.iter().map(|symbol| (symbol, action)));
        }
        let row = self.row(actions, &state.valid().union(&state.guarded), state.origins());
        if !state.doubtful.is_empty() {
            self.program.rows[row].doubtful = Some(self.program.sets.intern(state.doubtful.clone()));
        }
        choices
    }

    fn peeks(&mut self, choices: &IdVec<StateId, Choices>) {
        let automaton = &self.built.automaton;
        // Several first atoms may share a peek. It chooses among the moves that they all have.
        let mut open: IdVec<automaton::PeekId, Option<Vec<Action>>> = automaton.peeks.map(|_| None);
        let narrow = |known: &mut Option<Vec<Action>>, moves: &[Action]| {
            known.get_or_insert_with(|| moves.to_vec()).retain(|action| moves.contains(action));
        };
        for (id, state) in automaton.states.iter() {
            state.peeks.iter().for_each(|&(atom, peek)| narrow(&mut open[peek], &choices[id].on(state, atom)));
        }
        let mut depths = automaton.peeks.map(|_| 2);
        for (id, peek) in automaton.peeks.iter().rev() {
            self.program.lookahead = self.program.lookahead.max(depths[id]);
            for (_, choice) in &peek.branches {
                if let (Choice::Peek(next), Some(moves)) = (*choice, open[id].clone()) {
                    narrow(&mut open[next], &moves);
                    depths[next] = depths[next].max(depths[id] + 1);
                }
            }
        }
        for (id, peek) in automaton.peeks.iter() {
            let moves = open[id].take().unwrap_or_default();
            let shift = moves.iter().copied().find(|action| matches!(action, Action::Shift(_)));
            let fork = self.program.forking.map(|_| self.program.forks.intern(moves));
            let action = |choice| match choice {
                Choice::Shift => shift,
                Choice::Fork => fork.map(Action::Fork),
                Choice::Reduce(index) => Some(choices[peek.state].reductions[index]),
                Choice::Peek(next) => Some(Action::Peek(self.peek_row(next))),
            };
            let actions = peek.branches.iter().filter_map(|&(atom, choice)| Some((atom, action(choice)?))).collect();
            let row = self.row(actions, &peek.branches.iter().map(|branch| branch.0).collect(), 0);
            self.program.rows[row].fork = fork;
        }
    }

    fn shift(&mut self, transition: &Transition, naming: &Naming<'_, '_>) -> ShiftId {
        let (flat, slots) = (self.analysis.flat, &self.built.automaton.states[transition.target].slots);
        let mut links: Vec<Link> = Vec::new();
        let (mut scan, mut block_edge) = (None, None);
        for arrival in &transition.arrivals {
            let item = self.built.graph.nodes[slots[arrival.slot].node].item;
            let (Some((symbol, leaf)), true) = (flat.items[item].passed, arrival.slot == links.len()) else { continue };
            let source = if let Passed::Token(token) = symbol { Some(flat.tokens[token].source) } else { None };
            (scan, block_edge) = (source.and_then(|source| flat.sources[source].scan), flat.block_edge(item));
            let from = if let ItemSource::Slot(slot) = arrival.from { Some(slot) } else { None };
            links.push(Link {
                from,
                leaf,
                brackets: self.brackets(arrival.label),
                token: source.filter(|_| block_edge.is_none()).map(|source| self.token_label(source)),
                recursion: self.nesting.recursions[item],
            });
        }
        let names = naming.names(transition).into_iter().map(|name| self.program.names.intern(name)).collect();
        let (opens, target) = (transition.opens(), RowId(transition.target.0));
        self.program.shifts.intern(Shift {
            target,
            restack: Restack::of(transition.kept, opens),
            opens,
            order: transition.order,
            scan,
            block_edge,
            names,
            links,
        })
    }

    fn reduction(&mut self, state: &State, reduction: &automaton::StateReduction) -> Action {
        let production = &self.analysis.flat.productions[reduction.production];
        let slot = if let ItemSource::Slot(slot) = reduction.sources[0].0 { Some(slot) } else { None };
        let label = match self.analysis.flat.forms[production.form].origin {
            Provenance::Alternative(at) | Provenance::Hidden(at) => self.rule_label(at),
            Provenance::Token(source) => self.token_label(source),
            Provenance::Start | Provenance::Excluded(_) => unreachable!("the closure makes no reduction for these"),
        };
        let form = &self.analysis.flat.forms[production.form];
        let is_hidden = !matches!(form.origin, Provenance::Alternative(_))
            && self.grammar.settings.ambiguity == AmbiguityCheck::RunTime;
        let rank = if is_hidden { Rank::Hidden } else { form.rank };
        let reduction = Reduction {
            symbol: self.analysis.terminals.symbol(production.left),
            slot,
            frames: slot.map_or(0, |slot| state.origins() - usize::from(state.slots[slot].origin)),
            order: reduction.order,
            form: production.form,
            label,
            rank,
            brackets: self.brackets(reduction.label),
        };
        Action::Reduce(self.program.reductions.intern(reduction))
    }

    fn rule_label(&mut self, at: AlternativeRef) -> NodeLabel {
        let name = self.program.names.intern(self.grammar.rules[at.rule].name.clone());
        if self.facts.token.contains(at.rule) {
            NodeLabel::TokenRule(name)
        } else {
            NodeLabel::Rule { name, alternative: at.index }
        }
    }

    fn token_label(&mut self, source: WrittenTokenId) -> NodeLabel {
        let source = &self.analysis.flat.sources[source];
        let name = self.program.names.intern(source.shown.clone());
        if source.rule.is_some() { NodeLabel::TokenRule(name) } else { NodeLabel::Token(name) }
    }

    fn brackets(&mut self, label: LabelId) -> Vec<Bracket> {
        let flat = self.analysis.flat;
        let bracket = |step: &EdgeStep| match *step {
            EdgeStep::Open(at) => Some(Bracket::Open(self.rule_label(at))),
            EdgeStep::Close => Some(Bracket::Close),
            _ => None,
        };
        flat.labels[label].iter().filter_map(bracket).collect()
    }
}
