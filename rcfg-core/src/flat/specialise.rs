//! Carries out the steps that are not left to the LR construction, by splitting rules.
//!
//! What the steps remember between two symbols is a [`Memory`], of which there are finitely many. Each
//! nonterminal is split by the memory before and after it, as in the product of a grammar with an
//! automaton. The memory is a function of the tree, so trees correspond one to one. This is Salomon's TE and
//! TAR in one, made only for the combinations that occur. It also drops whatever matches no text.

use super::{
    Adjacency, Edge, Flat, Gap, Item, ItemId, Judgement, LabelId, Nonterminal, NonterminalId, Passed, Production, Step,
    Text, Token, TokenId,
};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Accept, Automata, Ban, Condition, Letter, Pattern};

ids! { MemoryId, CallId, SpotId }

#[derive(Clone, PartialEq, Eq, Hash)]
struct Memory {
    gap: Gap,
    bans: IdSet<Ban>,
    /// A ban was met that only layout lifts.
    needs_layout: bool,
    /// On the text after the last token.
    follows: Condition,
    /// The patterns being matched by the nodes around, innermost last.
    watches: Vec<Watch>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Watch {
    /// Its node has no token yet, so layout before the next one is outside it.
    Waiting(Pattern),
    Running(Pattern),
}

impl Watch {
    fn state(self) -> Pattern {
        let (Self::Waiting(state) | Self::Running(state)) = self;
        state
    }
}

/// A symbol with what it does to the memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variant {
    Token(TokenId),
    Call(CallId, MemoryId),
}

/// An item, reached with one memory in one call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Spot {
    call: CallId,
    item: ItemId,
    passed: Option<Variant>,
    memory: MemoryId,
}

#[derive(Default)]
struct Call {
    starts: Vec<SpotId>,
    /// The memories it can end with.
    results: Vec<MemoryId>,
    /// The edges that wait for them, each with the caller's own memory.
    waiting: Vec<(SpotId, Edge, MemoryId)>,
}

#[derive(Default)]
struct Ways {
    edges: Vec<(SpotId, LabelId)>,
    exits: Vec<(MemoryId, LabelId)>,
}

struct Splitter<'a> {
    flat: Flat,
    automata: &'a mut Automata,
    adjacency: Adjacency,
    /// The letters that layout can begin with.
    layout_letters: IdSet<Letter>,
    first_marks: IdVec<NonterminalId, Option<IdSet<Ban>>>,
    memories: Interner<MemoryId, Memory>,
    call_keys: Interner<CallId, (NonterminalId, MemoryId)>,
    calls: IdVec<CallId, Call>,
    spots: Interner<SpotId, Spot>,
    ways: IdVec<SpotId, Ways>,
    tokens: Map<(TokenId, MemoryId), Vec<(TokenId, MemoryId)>>,
}

/// Why a token cannot be split.
enum Fault {
    LayoutMatters,
    TooLarge,
}

pub fn specialise(flat: Flat, automata: &mut Automata, adjacency: Adjacency) -> Result<Flat, Diagnostic> {
    let mut layout_letters = IdSet::default();
    for piece in &flat.pieces {
        layout_letters.add_all(&automata.first_letters(piece.pattern));
    }
    let gap = if flat.pieces.is_empty() { Gap::Never } else { Gap::Maybe };
    let fresh =
        Memory { gap, bans: IdSet::default(), needs_layout: false, follows: Condition::ALWAYS, watches: Vec::new() };
    let mut splitter = Splitter {
        first_marks: if adjacency == Adjacency::Split { flat.first_marks() } else { flat.nonterminals.map(|_| None) },
        flat,
        automata,
        adjacency,
        layout_letters,
        memories: Interner::starting_with(fresh),
        call_keys: Interner::default(),
        calls: IdVec::default(),
        spots: Interner::default(),
        ways: IdVec::default(),
        tokens: Map::default(),
    };
    let roots: Vec<CallId> =
        splitter.flat.starts.clone().into_iter().map(|start| splitter.call(start, MemoryId(0))).collect();
    let mut done = 0;
    while done < splitter.spots.len() {
        let spot = SpotId::new(done);
        let explored = if done > limits::POSITIONS { Err(Fault::TooLarge) } else { splitter.explore(spot) };
        explored.map_err(|fault| fault.at(&splitter.flat, splitter.spots[spot].item))?;
        done += 1;
    }
    splitter.finish(&roots)
}

impl Fault {
    fn at(self, flat: &Flat, item: ItemId) -> Diagnostic {
        let place = flat.form_of(flat.items[item].production).place;
        match self {
            Self::LayoutMatters => Diagnostic::error(
                place,
                "a restriction on a rule of several tokens depends here on which layout stands next to it",
            )
            .note(
                "such a restriction may allow all layout or forbid all layout, but cannot tell one piece from another",
            )
            .help("put the restriction on the rule's last token, or make the rule one token with `< >`"),
            Self::TooLarge => {
                Diagnostic::error(place, "the grammar is too large once its rules are split by their restrictions")
                    .note(format!(
                        "the limit is {} positions, and it was passed in this alternative",
                        limits::POSITIONS
                    ))
                    .help("exclusions are cheapest on a rule that is one regular part, `< ... >`")
            }
        }
    }
}

impl Splitter<'_> {
    fn spot(&mut self, spot: Spot) -> SpotId {
        let id = self.spots.intern(spot);
        if id == self.ways.next_id() {
            self.ways.push(Ways::default());
        }
        id
    }

    fn call(&mut self, nonterminal: NonterminalId, memory: MemoryId) -> CallId {
        let call = self.call_keys.intern((nonterminal, memory));
        if call == self.calls.next_id() {
            let items: Vec<ItemId> = self.flat.nonterminals[nonterminal]
                .productions
                .iter()
                .map(|&production| self.flat.productions[production].start)
                .collect();
            let starts = items.into_iter().map(|item| self.spot(Spot { call, item, passed: None, memory })).collect();
            self.calls.push(Call { starts, ..Call::default() });
        }
        call
    }

    fn explore(&mut self, id: SpotId) -> Result<(), Fault> {
        let Spot { call, item, memory, .. } = self.spots[id];
        for label in self.flat.items[item].exits.clone() {
            let Some(result) = self.apply(memory, label) else { continue };
            self.ways[id].exits.push((result, label));
            if !self.calls[call].results.contains(&result) {
                self.calls[call].results.push(result);
                for (caller, edge, outer) in self.calls[call].waiting.clone() {
                    self.resume(caller, edge, outer, call, result);
                }
            }
        }
        for edge in self.flat.items[item].edges.clone() {
            let (Some(memory), Some((symbol, _))) = (self.apply(memory, edge.label), self.flat.items[edge.to].passed)
            else {
                continue;
            };
            match symbol {
                Passed::Token(token) => {
                    for (token, memory) in self.token_variants(token, memory)? {
                        let to = self.spot(Spot { call, item: edge.to, passed: Some(Variant::Token(token)), memory });
                        self.ways[id].edges.push((to, edge.label));
                    }
                }
                Passed::Nonterminal(nonterminal) => {
                    let inner = self.handed_down(memory, nonterminal);
                    let callee = self.call(nonterminal, inner);
                    self.calls[callee].waiting.push((id, edge, memory));
                    for result in self.calls[callee].results.clone() {
                        self.resume(id, edge, memory, callee, result);
                    }
                }
            }
        }
        Ok(())
    }

    /// The part of `memory` that matters inside `callee`. Equal watches need only one copy, which keeps
    /// recursion finite.
    fn handed_down(&mut self, memory: MemoryId, callee: NonterminalId) -> MemoryId {
        if memory == MemoryId(0) {
            return memory;
        }
        let mut inner = self.memories[memory].clone();
        inner.watches.retain(|watch| watch.state() != Pattern::NEVER);
        inner.watches.sort_unstable();
        inner.watches.dedup();
        if let Some(marks) = &self.first_marks[callee] {
            inner.bans.keep_only(marks);
        }
        self.memories.intern(inner)
    }

    fn resume(&mut self, caller: SpotId, edge: Edge, outer: MemoryId, callee: CallId, result: MemoryId) {
        let mut memory = result;
        if !self.memories[outer].watches.is_empty() {
            let (before, mut after) = (&self.memories[self.call_keys[callee].1].watches, self.memories[result].clone());
            let advanced = |watch| {
                before.binary_search(watch).map_or(Watch::Running(Pattern::NEVER), |index| after.watches[index])
            };
            after.watches = self.memories[outer].watches.iter().map(advanced).collect();
            memory = self.memories.intern(after);
        }
        let to = self.spot(Spot {
            call: self.spots[caller].call,
            item: edge.to,
            passed: Some(Variant::Call(callee, result)),
            memory,
        });
        self.ways[caller].edges.push((to, edge.label));
    }

    /// The memory after the steps of `label`, unless they forbid going on.
    fn apply(&mut self, memory: MemoryId, label: LabelId) -> Option<MemoryId> {
        if label == LabelId::EMPTY {
            return Some(memory);
        }
        let mut memory = self.memories[memory].clone();
        for step in &self.flat.labels[label] {
            match step {
                Step::Enter(marks) => memory.needs_layout |= self.flat.meets(marks, &memory.bans)?,
                Step::Raise(bans) if self.adjacency == Adjacency::Split => _ = memory.bans.add_all(bans),
                Step::Layout(gap) => memory.gap = *gap,
                Step::Require(condition) => memory.follows = self.automata.and(memory.follows, *condition),
                Step::Watch(pattern) => memory.watches.push(Watch::Waiting(*pattern)),
                Step::Judge(judgement) => match (judgement, memory.watches.pop()?.state()) {
                    (Judgement::Excluded, state) if !self.automata.accepts(state).is_empty() => return None,
                    (Judgement::Excluded, _) => {}
                    (Judgement::Longest, state) => {
                        let longer = self.automata.goes_on(state);
                        let ends = self.automata.not(longer);
                        memory.follows = self.automata.and(memory.follows, ends);
                    }
                },
                Step::Raise(_) | Step::Turn(_) | Step::Open(_) | Step::Close | Step::Cue(_) => {}
            }
        }
        (memory.follows != Condition::NEVER).then(|| self.memories.intern(memory))
    }

    /// The token as it can stand after `memory`, split by the memory it leaves.
    fn token_variants(&mut self, id: TokenId, before: MemoryId) -> Result<Vec<(TokenId, MemoryId)>, Fault> {
        if let Some(known) = self.tokens.get(&(id, before)) {
            return Ok(known.clone());
        }
        let (token, memory) = (self.flat.tokens[id], self.memories[before].clone());
        let mut entries = Vec::new();
        if token.text == Text::Stop && memory.follows != Condition::ALWAYS {
            return Err(Fault::LayoutMatters);
        }
        if !memory.needs_layout {
            entries.push((Gap::Never, memory.follows, memory.watches.iter().map(|watch| watch.state()).collect()));
        }
        if memory.gap == Gap::Maybe
            && let Some(watches) = self.past_layout(&memory)?
        {
            entries.push((Gap::Always, Condition::ALWAYS, watches));
        }
        if let [bare, spaced] = entries.as_mut_slice()
            && (bare.1, &bare.2) == (spaced.1, &spaced.2)
        {
            bare.0 = Gap::Maybe;
            entries.pop();
        }
        let mut variants = Vec::new();
        for (gap, follows, watches) in entries {
            for (text, watches) in self.texts(token.text, follows, watches)? {
                let watches = watches.into_iter().map(Watch::Running).collect();
                // Nothing comes after the end, so its memory is made the same on every way there.
                let next_gap = if matches!(text, Text::End | Text::Stop) { Gap::Never } else { memory.gap };
                let after = Memory {
                    gap: next_gap,
                    bans: IdSet::default(),
                    needs_layout: false,
                    follows: Condition::ALWAYS,
                    watches,
                };
                variants.push((self.flat.tokens.intern(Token { text, gap, ..token }), self.memories.intern(after)));
            }
        }
        self.tokens.insert((id, before), variants.clone());
        Ok(variants)
    }

    /// The states of the watches after any layout, unless the memory forbids layout.
    fn past_layout(&mut self, memory: &Memory) -> Result<Option<Vec<Pattern>>, Fault> {
        let mut verdicts: Vec<Condition> =
            self.layout_letters.iter().map(|letter| self.automata.after(memory.follows, letter)).collect();
        verdicts.dedup();
        let survives = |state| self.automata.first_letters(state).intersects(&self.layout_letters);
        let watch = |watch: &Watch| match *watch {
            Watch::Waiting(state) => Ok(state),
            Watch::Running(state) if survives(state) => Err(Fault::LayoutMatters),
            Watch::Running(_) => Ok(Pattern::NEVER),
        };
        match verdicts[..] {
            [] | [Condition::NEVER] => Ok(None),
            [Condition::ALWAYS] => memory.watches.iter().map(watch).collect::<Result<_, _>>().map(Some),
            _ => Err(Fault::LayoutMatters),
        }
    }

    /// The parts of `text` that begin a rest meeting `follows`, by the states they take the watches to.
    fn texts(
        &mut self,
        text: Text,
        follows: Condition,
        watches: Vec<Pattern>,
    ) -> Result<Vec<(Text, Vec<Pattern>)>, Fault> {
        let is_watched = watches.iter().any(|&watch| watch != Pattern::NEVER);
        let pattern = match text {
            Text::Pattern(Pattern::NEVER) => return Ok(Vec::new()),
            Text::End if !self.automata.holds_at_end(follows) => return Ok(Vec::new()),
            Text::Pattern(pattern) if is_watched || follows != Condition::ALWAYS => pattern,
            _ => return Ok(vec![(text, watches)]),
        };
        let step = |automata: &mut Automata, (state, follows, watches): &(Pattern, Condition, Vec<Pattern>), letter| {
            let (state, follows) = (automata.next(*state, letter), automata.after(*follows, letter));
            (state != Pattern::NEVER && follows != Condition::NEVER)
                .then(|| (state, follows, watches.iter().map(|&watch| automata.next(watch, letter)).collect()))
        };
        // The first pass only finds the states that the watches can end in.
        let mut endings: Vec<Vec<Pattern>> = Vec::new();
        let mut variants = Vec::new();
        let mut wanted: Option<Vec<Pattern>> = None;
        loop {
            let part = self.automata.build(
                (pattern, follows, watches.clone()),
                step,
                |automata, (state, follows, watches)| {
                    let Some(own) = automata.accepts(*state).first().map(|accept| accept.condition) else {
                        return Vec::new();
                    };
                    if wanted.is_none() && !endings.contains(watches) {
                        endings.push(watches.clone());
                    }
                    Vec::from_iter(
                        (wanted.as_ref() == Some(watches)).then(|| Accept::when(automata.and(own, *follows))),
                    )
                },
            );
            let part = part.map_err(|_| Fault::TooLarge)?;
            variants.extend(
                wanted
                    .filter(|_| part != Pattern::NEVER)
                    .map(|watches| (Text::Pattern(self.automata.shared(part)), watches)),
            );
            wanted = endings.pop();
            if wanted.is_none() {
                return Ok(variants);
            }
        }
    }

    fn finish(mut self, roots: &[CallId]) -> Result<Flat, Diagnostic> {
        let old = (
            std::mem::take(&mut self.flat.nonterminals),
            std::mem::take(&mut self.flat.productions),
            std::mem::take(&mut self.flat.items),
        );
        let (old_nonterminals, old_productions, old_items) = old;
        let mut split: Interner<NonterminalId, (CallId, MemoryId)> = Interner::default();
        for (start, &root) in self.flat.starts.iter_mut().zip(roots) {
            let Some(&result) = self.calls[root].results.first() else {
                let Nonterminal { name, place, .. } = &old_nonterminals[*start];
                let error = Diagnostic::error(*place, format!("`{}` matches no text", name.trim_end_matches('\'')));
                return Err(error.note("its exclusions and restrictions forbid every text that its alternatives allow"));
            };
            *start = split.intern((root, result));
        }
        let mut sources: IdVec<SpotId, Vec<SpotId>> = self.ways.map(|_| Vec::new());
        let mut ends: Map<(CallId, MemoryId), Vec<SpotId>> = Map::default();
        for (id, ways) in self.ways.iter() {
            ways.edges.iter().for_each(|&(to, _)| sources[to].push(id));
            ways.exits.iter().for_each(|&(result, _)| ends.entry((self.spots[id].call, result)).or_default().push(id));
        }
        let labels = self.remaining_labels();
        while self.flat.nonterminals.len() < split.len() {
            let (call, result) = split[self.flat.nonterminals.next_id()];
            let left = self
                .flat
                .nonterminals
                .push(Nonterminal { productions: Vec::new(), ..old_nonterminals[self.call_keys[call].0].clone() });
            let mut pending = ends[&(call, result)].clone();
            let mut useful: crate::support::Set<SpotId> = pending.iter().copied().collect();
            while let Some(spot) = pending.pop() {
                pending.extend(sources[spot].iter().filter(|&&source| useful.insert(source)));
            }
            for &first in self.calls[call].starts.iter().filter(|start| useful.contains(start)) {
                let (production, start) = (self.flat.productions.next_id(), self.flat.items.next_id());
                let mut order: Interner<ItemId, SpotId> = Interner::starting_with(first);
                while self.flat.items.len() - start.index() < order.len() {
                    let id = order[ItemId::new(self.flat.items.len() - start.index())];
                    let (spot, ways) = (self.spots[id], &self.ways[id]);
                    let passed =
                        spot.passed.zip(old_items[spot.item].passed).map(|(variant, (_, leaf))| match variant {
                            Variant::Token(token) => (Passed::Token(token), leaf),
                            Variant::Call(callee, result) => {
                                (Passed::Nonterminal(split.intern((callee, result))), leaf)
                            }
                        });
                    let edges = ways.edges.iter().filter(|edge| useful.contains(&edge.0));
                    let edges = edges
                        .map(|&(to, label)| Edge {
                            to: ItemId::new(start.index() + order.intern(to).index()),
                            label: labels[label],
                        })
                        .collect();
                    let exits = ways.exits.iter().filter(|exit| exit.0 == result).map(|exit| labels[exit.1]).collect();
                    self.flat.items.push(Item { production, passed, edges, exits });
                }
                let form = old_productions[old_items[self.spots[first].item].production].form;
                if self.flat.items.len() > limits::POSITIONS {
                    self.flat.productions.push(Production { left, start, end: start, form });
                    return Err(Fault::TooLarge.at(&self.flat, start));
                }
                self.flat.productions.push(Production { left, start, end: self.flat.items.next_id(), form });
                self.flat.nonterminals[left].productions.push(production);
            }
        }
        Ok(self.flat)
    }

    /// Each label without the steps that have been carried out.
    fn remaining_labels(&mut self) -> IdVec<LabelId, LabelId> {
        let old = std::mem::replace(&mut self.flat.labels, Interner::starting_with(Vec::new()));
        old.all().map(|steps| {
            let remains = |step: &&Step| match step {
                Step::Turn(_) | Step::Open(_) | Step::Close => true,
                Step::Enter(bans) | Step::Raise(bans) => self.adjacency == Adjacency::Pruned && !bans.is_empty(),
                _ => false,
            };
            self.flat.labels.intern(steps.iter().filter(remains).cloned().collect())
        })
    }
}
