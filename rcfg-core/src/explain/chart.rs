//! A general parser in Earley's manner, which judges the example texts. It shares nothing with the LR
//! construction, and keeps up to two different trees wherever it keeps one.

use std::collections::VecDeque;

use super::language::{Ending, Language};
use super::lattice::{Ahead, BlocksId, Lattice};
use super::reading::{Event, Reading};
use crate::flat::{EdgeStep, ItemId, LabelId, NonterminalId, Passed, Provenance, Symbol, Text};
use crate::grammar::{AlternativeRef, Rank, RuleId};
use crate::runtime::BlockEdge;
use crate::support::{IdSet, IdVec, Interner, Map, Set, ids};
use crate::tokens::{Ban, Letter, ScanId};

ids! {
    /// A nonterminal begun at one place under one set of bans.
    CallId,
    BansId,
    /// The children that a production has so far. Equal trails have one id, and 0 is the empty one.
    TrailId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Child {
    Plain(Event),
    Node(AlternativeRef, TrailId),
    /// Inside a regular part, which is no part of the tree, only the start of the first token is kept.
    Hidden(Option<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Dot {
    call: CallId,
    item: ItemId,
    at: usize,
    bans: BansId,
    blocks: BlocksId,
}

#[derive(Default)]
pub(super) struct Call {
    /// Each caller, with the item that it goes on from.
    pub(super) waiting: Vec<(CallId, ItemId, TrailId)>,
    results: Vec<(usize, BansId, Child)>,
    start: usize,
    /// It ends with the same ones open.
    blocks: BlocksId,
}

/// A way to go on at the end of an open text: finish one of `atoms` from `state`, then go on from `item`.
pub(super) struct Continuation {
    pub(super) call: CallId,
    pub(super) item: ItemId,
    pub(super) state: ScanId,
    pub(super) atoms: IdSet<Symbol>,
    /// The length of the current indentation.
    pub(super) depth: usize,
}

pub(super) struct Chart<'a> {
    language: &'a Language<'a>,
    lattice: Lattice<'a>,
    /// The first is the whole text's.
    pub(super) calls: IdVec<CallId, Call>,
    pub(super) threads: Vec<Continuation>,
    call_ids: Map<(NonterminalId, usize, BansId, BlocksId), CallId>,
    /// The raised bans, and whether one was met that only layout lifts.
    bans: Interner<BansId, (IdSet<Ban>, bool)>,
    trails: Interner<TrailId, (TrailId, Child)>,
    dots: Map<Dot, (TrailId, Option<TrailId>)>,
    pending: VecDeque<(Dot, TrailId)>,
    preferred: Preferred,
}

/// The rules that a preferred alternative is known to match, each with a start and an end.
type Preferred = Set<(RuleId, usize, usize)>;

const EMPTY: TrailId = TrailId(0);

impl Language<'_> {
    /// None, one or two of the trees that `text` has from the start with this index.
    pub(super) fn readings(&self, start: usize, text: &[Letter]) -> Vec<Reading> {
        let mut chart = Chart::of(self, Lattice::new(self, text, Ending::Closed), start);
        if !chart.preferred.is_empty() {
            // Some trees may have been made before their preferred rivals were known.
            chart = Chart::knowing(self, chart.lattice, start, chart.preferred);
        }
        let roots = chart.calls[CallId(0)].results.iter().take(2);
        roots.map(|root| Reading::new(self.flat, &chart.events(root.2), text.len())).collect()
    }
}

impl<'a> Chart<'a> {
    /// If the budget runs out, the chart holds only some of the trees.
    pub(super) fn of(language: &'a Language<'a>, lattice: Lattice<'a>, start: usize) -> Self {
        Self::knowing(language, lattice, start, Preferred::default())
    }

    fn knowing(language: &'a Language<'a>, lattice: Lattice<'a>, start: usize, preferred: Preferred) -> Self {
        let (calls, threads, call_ids, dots, pending) = Default::default();
        let bans = Interner::starting_with((IdSet::default(), false));
        let trails = Interner::starting_with((EMPTY, Child::Hidden(None)));
        let mut chart = Self { language, lattice, calls, threads, call_ids, bans, trails, dots, pending, preferred };
        chart.call(language.flat.starts[start], 0, BansId(0), BlocksId(0));
        while !language.is_exhausted()
            && let Some((dot, trail)) = chart.pending.pop_front()
        {
            chart.complete(dot, trail);
            chart.advance(dot, trail);
        }
        chart
    }

    pub(super) fn longest(&self) -> Option<usize> {
        self.calls[CallId(0)].results.iter().map(|result| result.0).max().filter(|_| !self.language.is_exhausted())
    }

    fn call(&mut self, nonterminal: NonterminalId, at: usize, bans: BansId, blocks: BlocksId) -> CallId {
        let call = *self.call_ids.entry((nonterminal, at, bans, blocks)).or_insert(self.calls.next_id());
        if call == self.calls.next_id() {
            self.calls.push(Call { start: at, blocks, ..Call::default() });
            let flat = self.language.flat;
            for &production in &flat.nonterminals[nonterminal].productions {
                self.add(Dot { call, item: flat.productions[production].start, at, bans, blocks }, EMPTY);
            }
        }
        call
    }

    fn add(&mut self, dot: Dot, trail: TrailId) {
        let language = self.language;
        language.spend(1);
        if !language.may_end.contains(dot.item)
            && !language.first[dot.item].intersects(&self.lattice.after(dot.at, dot.blocks).atoms)
        {
            return;
        }
        match self.dots.get_mut(&dot) {
            None => _ = self.dots.insert(dot, (trail, None)),
            Some((first, second @ None)) if *first != trail => *second = Some(trail),
            Some(_) => return,
        }
        language.spend(3);
        self.pending.push_back((dot, trail));
    }

    fn is_hidden(&self, item: ItemId) -> bool {
        let flat = self.language.flat;
        matches!(flat.form_of(flat.items[item].production).origin, Provenance::Hidden(_) | Provenance::Token(_))
    }

    fn append(&mut self, item: ItemId, trail: TrailId, child: Child) -> TrailId {
        if !self.is_hidden(item) {
            return self.trails.intern((trail, child));
        }
        match child {
            Child::Plain(Event::Token(_, start, end)) if trail == EMPTY && start < end => {
                self.trails.intern((EMPTY, Child::Hidden(Some(start))))
            }
            Child::Hidden(_) if trail == EMPTY => self.trails.intern((EMPTY, child)),
            _ => trail,
        }
    }

    /// Takes the steps of `label`, unless a ban is in the way.
    fn apply(&mut self, dot: Dot, mut trail: TrailId, label: LabelId) -> Option<(BansId, TrailId)> {
        if label == LabelId::EMPTY {
            return Some((dot.bans, trail));
        }
        let flat = self.language.flat;
        self.language.spend(2);
        let (mut raised, mut needs_layout) = self.bans[dot.bans].clone();
        for step in &flat.labels[label] {
            match step {
                EdgeStep::Enter(marks) => needs_layout |= flat.meets(marks, &raised)?,
                EdgeStep::Raise(bans) => _ = raised.add_all(bans),
                EdgeStep::Open(at) => trail = self.append(dot.item, trail, Child::Plain(Event::Open(*at))),
                EdgeStep::Close => trail = self.append(dot.item, trail, Child::Plain(Event::Close)),
                _ => {}
            }
        }
        Some((self.bans.intern((raised, needs_layout)), trail))
    }

    fn complete(&mut self, dot: Dot, trail: TrailId) {
        let flat = self.language.flat;
        for &label in &flat.items[dot.item].exits {
            let Some((bans, trail)) = self.apply(dot, trail, label) else { continue };
            let (form, last) = (flat.form_of(flat.items[dot.item].production), self.trails[trail].1);
            if let Provenance::Alternative(at) = form.origin {
                let stretch = (at.rule, self.calls[dot.call].start, dot.at);
                match form.rank {
                    Rank::Preferred => _ = self.preferred.insert(stretch),
                    Rank::Yielding if self.preferred.contains(&stretch) => continue,
                    Rank::Yielding | Rank::Unranked | Rank::Hidden => {}
                }
            }
            let child = match (form.origin, last) {
                (Provenance::Alternative(at), _) => Child::Node(at, trail),
                (Provenance::Token(source), Child::Hidden(start)) => {
                    Child::Plain(Event::Token(self.language.namesakes[source], start.unwrap_or(dot.at), dot.at))
                }
                _ => last,
            };
            let call = &mut self.calls[dot.call];
            let result = (dot.at, bans, child);
            let rivals = call.results.iter().filter(|known| (known.0, known.1) == (dot.at, bans)).count();
            if rivals == 2 || call.results.contains(&result) {
                continue;
            }
            call.results.push(result);
            let blocks = call.blocks;
            for waiting in call.waiting.clone() {
                self.resume(waiting, result, blocks);
            }
        }
    }

    fn resume(
        &mut self,
        (call, item, trail): (CallId, ItemId, TrailId),
        (at, bans, child): (usize, BansId, Child),
        blocks: BlocksId,
    ) {
        let trail = self.append(item, trail, child);
        self.add(Dot { call, item, at, bans, blocks }, trail);
    }

    fn advance(&mut self, dot: Dot, trail: TrailId) {
        let language = self.language;
        let (flat, ahead, call) = (language.flat, self.lattice.after(dot.at, dot.blocks), dot.call);
        let depth = self.lattice.depth(dot.blocks);
        for edge in &flat.items[dot.item].edges {
            let (item, reads) = (edge.to, &language.terminals.reads[edge.to]);
            let Some((symbol, _)) = flat.items[item].passed else { continue };
            if matches!(symbol, Passed::Token(_)) && (!reads.intersects(&ahead.atoms) || language.is_opaque(item)) {
                continue;
            }
            let Some((bans, trail)) = self.apply(dot, trail, edge.label) else { continue };
            let token = match symbol {
                Passed::Token(token) => flat.tokens[token],
                Passed::Nonterminal(nonterminal) => {
                    let callee = self.call(nonterminal, dot.at, bans, dot.blocks);
                    self.calls[callee].waiting.push((call, item, trail));
                    for result in self.calls[callee].results.clone() {
                        self.resume((call, item, trail), result, dot.blocks);
                    }
                    continue;
                }
            };
            let (raised, needs_layout) = &self.bans[bans];
            let reads = &language.terminals.allowed(flat, reads, raised, *needs_layout);
            if let Text::Block(edge) = token.text {
                self.pass(edge, Dot { item, bans, ..dot }, trail, reads, &ahead);
                continue;
            }
            for &(_, start, end) in ahead.whole.iter().filter(|found| reads.contains(found.0)) {
                let child = Child::Plain(Event::Token(language.namesakes[token.source], start, end));
                let trail =
                    if matches!(token.text, Text::Pattern(_)) { self.append(item, trail, child) } else { trail };
                self.add(Dot { item, at: end, bans: BansId(0), ..dot }, trail);
            }
            for (atoms, _, state) in ahead.begun.iter().filter(|begun| begun.0.intersects(reads)) {
                self.threads.push(Continuation { call, item, state: *state, atoms: atoms.intersection(reads), depth });
            }
            if let Some(state) = ahead.in_layout.filter(|_| !reads.is_subset(&language.terminals.bare)) {
                let atoms =
                    language.terminals.layout.iter().map(|piece| language.terminals.aspects.bare(piece)).collect();
                self.threads.push(Continuation { call, item: dot.item, state, atoms, depth });
            }
        }
    }

    /// Goes over the edge of a block to `dot`, before each of `reads` that can come next.
    fn pass(&mut self, edge: BlockEdge, dot: Dot, trail: TrailId, reads: &IdSet<Symbol>, ahead: &Ahead) {
        let whole = ahead.whole.iter().filter(|it| reads.contains(it.0)).map(|it| (it.1, ScanId::DEAD));
        for (start, state) in whole.chain(ahead.begun.iter().filter(|it| it.0.intersects(reads)).map(|it| (it.1, it.2)))
        {
            if state == ScanId::START {
                let (atoms, depth) = (reads.clone(), self.lattice.depth(dot.blocks));
                self.threads.push(Continuation { call: dot.call, item: dot.item, state, atoms, depth });
            } else {
                let blocks = self.lattice.pass(dot.blocks, edge, dot.at..start);
                self.add(Dot { blocks, ..dot }, trail);
            }
        }
    }

    /// The tree of `root`, from left to right.
    fn events(&self, root: Child) -> Vec<Event> {
        let (mut events, mut pending) = (Vec::new(), vec![root]);
        while let Some(child) = pending.pop() {
            match child {
                Child::Plain(event) => events.push(event),
                // Empty rules that each use the next one twice make a tree of exponential size.
                Child::Node(..) if events.len() > crate::limits::ELEMENTS => {}
                Child::Node(at, mut trail) => {
                    events.push(Event::Open(at));
                    pending.push(Child::Plain(Event::Close));
                    while trail != EMPTY {
                        pending.push(self.trails[trail].1);
                        trail = self.trails[trail].0;
                    }
                }
                Child::Hidden(_) => {}
            }
        }
        self.language.spend(events.len());
        events
    }
}
