//! More than one atom of lookahead, only where one does not decide.
//!
//! For each competing action, an Earley recogniser follows what could come next. The atoms that only one of
//! them can read decide for it; on the others all go on together, up to the bound.

use super::build::Builder;
use super::closure::Closure;
use super::graph::{CallId, Return};
use super::{Choice, NodeId, Peek, PeekId, State, StateId, Technique};
use crate::flat::{Symbol, Text};
use crate::limits;
use crate::support::{IdSet, Map, Set};

#[derive(Default)]
pub(super) struct Peeker {
    work: usize,
    returns: Map<NodeId, Vec<Return>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    node: NodeId,
    since: Since,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Since {
    /// Its production began in the left context of this node.
    Context(NodeId),
    /// It was predicted for a call in the chart with this index.
    Chart(usize, CallId),
}

#[derive(Default)]
struct Chart {
    waiting: Map<CallId, Vec<Entry>>,
    /// The entries that an atom leads to, with those atoms.
    readers: Vec<(IdSet<Symbol>, Entry)>,
    next: IdSet<Symbol>,
}

/// An action, with a chart for each atom read so far.
struct Candidate {
    choice: Choice,
    charts: Vec<Chart>,
}

impl Builder<'_, '_> {
    /// Takes out of `open` the atoms that lookahead settles. Returns a string that it does not settle.
    pub(super) fn peek(
        &mut self,
        technique: Technique,
        id: StateId,
        state: &mut State,
        closure: &Closure,
        open: &mut IdSet<Symbol>,
    ) -> Vec<Symbol> {
        if self.peeker.work > limits::PEEK_WORK {
            return open.intersection(&self.analysis.terminals.atoms).first().into_iter().collect();
        }
        let mut candidates = Vec::new();
        let mut shift = Chart::default();
        for step in &closure.moves {
            shift
                .readers
                .push((step.symbols.clone(), Entry { node: step.to, since: Since::Context(state.node(step.from)) }));
            shift.next.add_all(&step.symbols);
        }
        candidates.push(Candidate { choice: Choice::Shift, charts: vec![shift] });
        for (index, reduction) in
            closure.reductions.iter().enumerate().filter(|(_, reduction)| reduction.lookahead.intersects(open))
        {
            let entries = reduction.sources.iter().flat_map(|&(source, _)| self.landings(state.node(source))).collect();
            let chart = Chart { next: reduction.lookahead.clone(), ..self.chart(entries, &[]) };
            candidates.push(Candidate { choice: Choice::Reduce(index), charts: vec![chart] });
        }
        let mut unsettled = Vec::new();
        for atom in open.intersection(&self.analysis.terminals.atoms).iter() {
            let (mut string, known) = (Vec::new(), self.automaton.peeks.len());
            match self.decide(id, &mut candidates.iter_mut().collect::<Vec<_>>(), atom, technique.tokens, &mut string) {
                Some(Choice::Peek(peek)) => {
                    state.peeks.push((atom, peek));
                    open.remove(atom);
                }
                _ => {
                    self.automaton.peeks.truncate(known);
                    unsettled = string;
                    if !technique.noncanonical {
                        break;
                    }
                }
            }
        }
        unsettled
    }

    /// Chooses among the candidates when `atom` comes next. On failure, `string` ends with the atoms read.
    fn decide(
        &mut self,
        state: StateId,
        candidates: &mut [&mut Candidate],
        atom: Symbol,
        tokens: u8,
        string: &mut Vec<Symbol>,
    ) -> Option<Choice> {
        let reads = |candidate: &Candidate| candidate.charts.last().is_some_and(|chart| chart.next.contains(atom));
        let mut rivals: Vec<&mut Candidate> =
            candidates.iter_mut().map(|candidate| &mut **candidate).filter(|candidate| reads(candidate)).collect();
        if let [only] = rivals.as_slice() {
            return Some(only.choice);
        }
        string.push(atom);
        if string.len() >= usize::from(tokens) || self.peeker.work > limits::PEEK_WORK {
            return None;
        }
        let mut successors = Vec::new();
        for rival in &rivals {
            let readers = rival.charts.last()?.readers.iter().filter(|(symbols, _)| symbols.contains(atom));
            let entries: Vec<Entry> = readers.map(|reader| reader.1).collect();
            if entries.iter().any(|entry| !self.can_look_past(entry.node)) {
                return None;
            }
            successors.push(entries);
        }
        let (mut next, mut readers) = (IdSet::default(), Vec::new());
        for (rival, entries) in rivals.iter_mut().zip(successors) {
            // The recogniser knows nothing of bans, but the follow sets do.
            let mut allowed = IdSet::default();
            for entry in &entries {
                allowed.add_all(&self.lookaheads.next(self.analysis, self.graph, entry.node));
            }
            let mut chart = self.chart(entries, &rival.charts);
            chart.next.keep_only(&allowed);
            next.add_all(&chart.next);
            readers.extend(chart.readers.iter().map(|reader| reader.1.node));
            rival.charts.push(chart);
        }
        let branches: Option<Vec<_>> =
            next.iter().map(|atom| Some((atom, self.decide(state, &mut rivals, atom, tokens, string)?))).collect();
        rivals.iter_mut().for_each(|rival| _ = rival.charts.pop());
        let peek: PeekId = self.automaton.peeks.push(Peek { state, branches: branches?, readers });
        string.pop();
        Some(Choice::Peek(peek))
    }

    /// Whether the scanner alone knows where the token before `node` ends, and there is text after it.
    fn can_look_past(&self, node: NodeId) -> bool {
        let flat = self.analysis.flat;
        let token = flat.token_before(self.graph.nodes[node].item);
        token.is_some_and(|token| matches!(token.text, Text::Pattern(_)) && flat.sources[token.source].scan.is_none())
    }

    fn landings(&mut self, node: NodeId) -> Vec<Entry> {
        let returns = self
            .peeker
            .returns
            .entry(node)
            .or_insert_with(|| self.graph.counted_returns(node, &mut self.analysis.work));
        returns
            .iter()
            .map(|&Return { caller, landing }| Entry { node: landing, since: Since::Context(caller) })
            .collect()
    }

    fn chart(&mut self, mut pending: Vec<Entry>, earlier: &[Chart]) -> Chart {
        let (graph, here) = (self.graph, earlier.len());
        let (mut chart, mut seen, mut ended) = (Chart::default(), Set::default(), Set::default());
        let mut visits = 0;
        while let Some(entry @ Entry { node, since }) = pending.pop() {
            visits += 1;
            if !seen.insert(entry) {
                continue;
            }
            for link in &graph.nodes[node].links {
                let moved = Entry { node: link.to, since };
                let Some(call) = link.call else {
                    chart.next.add_all(&link.symbols);
                    chart.readers.push((link.symbols.clone(), moved));
                    continue;
                };
                let waiting = chart.waiting.entry(call).or_default();
                if waiting.is_empty() {
                    pending.extend(
                        graph.calls[call]
                            .starts
                            .iter()
                            .map(|&start| Entry { node: start, since: Since::Chart(here, call) }),
                    );
                }
                waiting.push(moved);
                pending.extend(self.analysis.nullable.contains(graph.calls[call].nonterminal).then_some(moved));
            }
            if !self.analysis.flat.items[graph.nodes[node].item].exits.is_empty() && ended.insert(since) {
                match since {
                    Since::Context(caller) => pending.extend(self.landings(caller)),
                    Since::Chart(index, call) => {
                        pending.extend(earlier.get(index).into_iter().flat_map(|chart| &chart.waiting[&call]))
                    }
                }
            }
        }
        self.peeker.work += visits;
        self.analysis.work += visits / 2;
        chart
    }
}
