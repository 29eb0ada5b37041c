//! Carries out the steps that are not left to the LR construction, by splitting rules.
//!
//! What the steps remember between two symbols is a [`Memory`], of which there are finitely many. Each
//! nonterminal is split by the memory before and after it, as in the product of a grammar with an
//! automaton. The memory is a function of the tree, so trees correspond one to one. This is Salomon's TE and
//! TAR in one, made only for the combinations that occur. It also drops whatever matches no text.

use super::gaps::NextGap;
use super::questions::Questions;
use super::traces::{self, Fault, Trace};
use super::{
    Adjacency, Edge, EdgeStep, Flat, Gap, Item, ItemId, LabelId, Look, Nonterminal, NonterminalId, Passed, Plan,
    Production, Text, Token, TokenId, Way,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::LayoutId;
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Automata, Ban, Condition, Pattern, hidden_piece};

ids! { MemoryId, CallId, SpotId }

#[derive(Clone, PartialEq, Eq, Hash)]
struct Memory {
    gap: NextGap,
    bans: IdSet<Ban>,
    /// A ban was met that only layout lifts.
    needs_layout: bool,
    /// On the text after the last token.
    follows: Condition,
    /// What the last token has found out about that text.
    known: Condition,
    /// The patterns being matched by the nodes around, innermost last.
    watches: Vec<Watch>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Watch {
    /// Its node has no token yet, so layout before the next one is outside it.
    Waiting(Pattern),
    Running(Pattern),
}

impl Memory {
    /// After `recover`, `known` is no fact.
    fn given(&self) -> Condition {
        if self.known == Condition::NEVER { Condition::ALWAYS } else { self.known }
    }

    fn require(&mut self, condition: Condition, automata: &mut Automata) {
        let open = match automata.and(self.known, condition) {
            both if both == self.known => Condition::ALWAYS,
            Condition::NEVER => Condition::NEVER,
            _ => condition,
        };
        self.follows = automata.and(self.follows, open);
    }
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
struct SplitCall {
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
    plan: &'a Plan,
    /// `None` as long as the grammar can do without.
    questions: Option<Questions>,
    first_marks: IdVec<NonterminalId, Option<IdSet<Ban>>>,
    memories: Interner<MemoryId, Memory>,
    call_keys: Interner<CallId, (NonterminalId, MemoryId)>,
    calls: IdVec<CallId, SplitCall>,
    spots: Interner<SpotId, Spot>,
    ways: IdVec<SpotId, Ways>,
    tokens: Map<(TokenId, MemoryId), Vec<(TokenId, MemoryId)>>,
    past_layout: Map<(Trace, LayoutId), Vec<Trace>>,
}

pub fn specialise(flat: Flat, automata: &mut Automata, plan: &Plan) -> Result<Flat, Diagnostic> {
    let fresh = Memory {
        gap: NextGap::at_start(&flat),
        bans: IdSet::default(),
        needs_layout: false,
        follows: Condition::ALWAYS,
        known: Condition::ALWAYS,
        watches: Vec::new(),
    };
    let mut splitter = Splitter {
        first_marks: if plan.adjacency == Adjacency::Split || !plan.split_bans.is_empty() {
            flat.first_marks()
        } else {
            flat.nonterminals.map(|_| None)
        },
        flat,
        automata,
        plan,
        questions: None,
        memories: Interner::starting_with(fresh),
        call_keys: Interner::default(),
        calls: IdVec::default(),
        spots: Interner::default(),
        ways: IdVec::default(),
        tokens: Map::default(),
        past_layout: Map::default(),
    };
    let roots = match splitter.explore_all() {
        Err((Fault::LayoutMatters | Fault::OpenEnd, item)) => {
            let questions = Questions::new(&splitter.flat, splitter.automata);
            splitter.questions = Some(questions.map_err(|fault| fault.at(&splitter.flat, item))?);
            (splitter.call_keys, splitter.calls, splitter.spots, splitter.ways, splitter.tokens) = Default::default();
            splitter.flat.looks_into_gaps = true;
            splitter.explore_all()
        }
        outcome => outcome,
    };
    let roots = roots.map_err(|(fault, item)| fault.at(&splitter.flat, item))?;
    splitter.finish(&roots)
}

impl Fault {
    fn at(self, flat: &Flat, item: ItemId) -> Diagnostic {
        let place = flat.form_of(flat.items[item].production).place;
        match self {
            Self::LayoutMatters => Diagnostic::error(
                place,
                "a restriction or an exclusion depends here on which layout stands in a gap, and no token can look ahead for that",
            )
            .note("the token before a gap looks into it, unless it has a `#[scan]` function or there is none")
            .note("for an exclusion it must find the end of the gap, so each piece must be regular and differ from the start of the next token")
            .help("make the rule one token with `< >`, or check its text in an action"),
            Self::OpenEnd => Diagnostic::error(
                place,
                "a match of this rule depends on the text after it, and with `#[prefix]` no token can look ahead for that",
            )
            .note("the last token of a match looks, unless it has a `#[scan]` function or the match is empty")
            .help("put the restriction on a token rule, or check the rest that the function gives"),
            Self::HiddenPiece => hidden_piece(place),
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
    /// Returns the calls of the starts.
    fn explore_all(&mut self) -> Result<Vec<CallId>, (Fault, ItemId)> {
        let roots = self.flat.starts.clone().into_iter().map(|start| self.call(start, MemoryId(0))).collect();
        let mut done = 0;
        while done < self.spots.len() {
            let spot = SpotId::new(done);
            let explored = if done > limits::POSITIONS { Err(Fault::TooLarge) } else { self.explore(spot) };
            explored.map_err(|fault| (fault, self.spots[spot].item))?;
            done += 1;
        }
        Ok(roots)
    }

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
            self.calls.push(SplitCall { starts, ..SplitCall::default() });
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
                // No token is there to check the text after a prefix, so its last one must have.
                Passed::Token(_)
                    if self.memories[memory].follows != Condition::ALWAYS && self.flat.ends_prefix(edge.to) =>
                {
                    return Err(Fault::OpenEnd);
                }
                Passed::Token(token) => {
                    // Whatever the last token has found after it, a prefix can end there.
                    let unknown = || Memory { known: Condition::ALWAYS, ..self.memories[memory].clone() };
                    let memory =
                        self.flat.ends_prefix(edge.to).then(unknown).map_or(memory, |it| self.memories.intern(it));
                    let variants = self.token_variants(token, memory)?;
                    for (token, memory) in self.looking_ahead(variants, edge.to)? {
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
            inner.bans =
                inner.bans.iter().filter(|&ban| marks.contains(ban) || self.flat.look_of(ban).is_some()).collect();
        }
        inner.gap.hand_down();
        self.memories.intern(inner)
    }

    fn resume(&mut self, caller: SpotId, edge: Edge, outer: MemoryId, callee: CallId, result: MemoryId) {
        let mut memory = result;
        if !self.memories[outer].watches.is_empty() || !self.memories[outer].gap.is_simple() {
            let (before, mut after) = (&self.memories[self.call_keys[callee].1].watches, self.memories[result].clone());
            let advanced = |watch| {
                before.binary_search(watch).map_or(Watch::Running(Pattern::NEVER), |index| after.watches[index])
            };
            after.watches = self.memories[outer].watches.iter().map(advanced).collect();
            after.gap.hand_back(&self.memories[outer].gap);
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
                EdgeStep::Enter(marks) => memory.needs_layout |= self.flat.meets(marks, &memory.bans)?,
                EdgeStep::Raise(bans) if self.plan.adjacency == Adjacency::Split => _ = memory.bans.add_all(bans),
                EdgeStep::Raise(bans) => _ = memory.bans.add_all(&bans.intersection(&self.plan.split_bans)),
                EdgeStep::Hold(bans) => _ = memory.bans.add_all(bans),
                EdgeStep::Lift(bans) => memory.bans.remove_all(bans),
                EdgeStep::Layout(_) | EdgeStep::Adopt(..) | EdgeStep::Abandon(_) | EdgeStep::Align => {
                    memory.gap.apply(step)
                }
                EdgeStep::Look(look) => match self.flat.looks[*look] {
                    Look::Text(sight) if !memory.gap.is_open() => memory.require(sight.on_same_line, self.automata),
                    _ => _ = memory.bans.insert(self.flat.ban_of(*look)),
                },
                EdgeStep::Require(condition) => memory.require(*condition, self.automata),
                EdgeStep::Watch(pattern) => memory.watches.push(Watch::Waiting(*pattern)),
                EdgeStep::Judge(judgement) => {
                    let demand = judgement.demand(memory.watches.pop()?.state(), self.automata);
                    memory.require(demand, self.automata);
                }
                EdgeStep::Turn(_) | EdgeStep::Open(_) | EdgeStep::Close | EdgeStep::Cue(_) => {}
            }
        }
        (memory.follows != Condition::NEVER).then(|| self.memories.intern(memory))
    }

    /// The token as it can stand after `memory`, split by the memory it leaves.
    fn token_variants(&mut self, id: TokenId, before: MemoryId) -> Result<Vec<(TokenId, MemoryId)>, Fault> {
        if let Some(known) = self.tokens.get(&(id, before)) {
            return Ok(known.clone());
        }
        let (mut token, mut memory) = (self.flat.tokens[id], self.memories[before].clone());
        let looks = self.flat.look_sets[token.looks].union(&self.flat.looks_in(&memory.bans).collect());
        token.looks = self.flat.look_sets.intern(looks);
        match token.text {
            Text::Stop if memory.follows != Condition::ALWAYS => return Err(Fault::LayoutMatters),
            Text::Block(_) => return Ok(vec![self.block_edge(token, memory)]),
            Text::End if memory.gap.begins_line() => return Ok(Vec::new()),
            Text::End => memory.gap.at_end(&self.flat),
            Text::Pattern(pattern) if memory.gap.begins_line() => token.text = Text::Pattern(self.unindented(pattern)?),
            _ => {}
        }
        token.way = memory.gap.way(&self.flat);
        let watches = memory.watches.iter().map(|watch| watch.state()).collect();
        let bare = Vec::from_iter((!memory.needs_layout).then_some(Trace {
            follows: memory.follows,
            watches,
            given: memory.given(),
        }));
        let spaced = if memory.gap.is_open() { self.past_layout(&memory)? } else { Vec::new() };
        // One token does for both kinds of gap, unless they come to different ends.
        let either = (!bare.is_empty() && !spaced.is_empty())
            .then(|| self.texts(token.text, [bare.as_slice(), &spaced].concat()));
        let entries = match either {
            Some(Ok(texts)) => vec![(Gap::Maybe, texts)],
            _ => vec![(Gap::Never, self.texts(token.text, bare)?), (Gap::Always, self.texts(token.text, spaced)?)],
        };
        let mut variants = Vec::new();
        for (gap, texts) in entries {
            for (text, watches) in texts {
                let watches = watches.into_iter().map(Watch::Running).collect();
                let is_last = matches!(text, Text::End | Text::Stop);
                let next_gap = if is_last { NextGap::after_end(&self.flat) } else { memory.gap.after_token() };
                let after = Memory { gap: next_gap, watches, ..self.memories[MemoryId(0)].clone() };
                variants.push((self.flat.tokens.intern(Token { text, gap, ..token }), self.memories.intern(after)));
            }
        }
        self.tokens.insert((id, before), variants.clone());
        Ok(variants)
    }

    /// The end of a block has no text, so all that is known about the text goes on past it. Bans end there.
    fn block_edge(&mut self, token: Token, memory: Memory) -> (TokenId, MemoryId) {
        let gap = if memory.needs_layout { Gap::Always } else { Gap::Maybe };
        let way = if memory.gap.is_aligned() { Way::Aligned } else { Way::Any };
        let after =
            Memory { gap: memory.gap.after_block_edge(), bans: IdSet::default(), needs_layout: false, ..memory };
        (self.flat.tokens.intern(Token { gap, way, ..token }), self.memories.intern(after))
    }

    /// The texts of a token that can begin a line: blanks and line ends belong to the way there.
    fn unindented(&mut self, token: Pattern) -> Result<Pattern, Fault> {
        let blanks = [' ', '\t', '\r', '\n'].map(|blank| self.automata.alphabet.letter_of(blank.into()));
        Ok(self.automata.not_beginning_with(token, &blanks.into_iter().collect())?)
    }

    /// Splits the variants of the token before `item` further, by the answers to the questions on what follows.
    fn looking_ahead(
        &mut self,
        variants: Vec<(TokenId, MemoryId)>,
        item: ItemId,
    ) -> Result<Vec<(TokenId, MemoryId)>, Fault> {
        let Some(questions) = &mut self.questions else { return Ok(variants) };
        let mut parts = Vec::new();
        for (id, after) in variants {
            let (token, mut memory) = (self.flat.tokens[id], self.memories[after].clone());
            match token.text {
                Text::Pattern(pattern) if self.flat.sources[token.source].scan.is_none() => {
                    let watches: Vec<Pattern> = memory.watches.iter().map(|watch| watch.state()).collect();
                    for (pattern, known) in questions.split(&self.flat, self.automata, (item, pattern), &watches)? {
                        let part = self.flat.tokens.intern(Token { text: Text::Pattern(pattern), ..token });
                        parts.push((part, self.memories.intern(Memory { known, ..memory.clone() })));
                    }
                }
                // What it skips is no text of the grammar and breaks no condition. All of them follow from a contradiction.
                Text::Recover => {
                    memory.watches.fill(Watch::Running(Pattern::NEVER));
                    parts.push((id, self.memories.intern(Memory { known: Condition::NEVER, ..memory })));
                }
                _ => parts.push((id, after)),
            }
        }
        Ok(parts)
    }

    /// Where the memory can stand after layout.
    fn past_layout(&mut self, memory: &Memory) -> Result<Vec<Trace>, Fault> {
        let running = |watch: &Watch| if let Watch::Running(state) = *watch { state } else { Pattern::NEVER };
        let watches = memory.watches.iter().map(running).collect();
        let start = Trace { follows: memory.follows, watches, given: memory.given() };
        let key = (start, memory.gap.layout(&self.flat));
        if !self.past_layout.contains_key(&key) {
            let pieces = Vec::from_iter(self.flat.pieces.iter().filter(|it| it.layouts.contains(key.1)).cloned());
            self.past_layout.insert(key.clone(), traces::past_layout(self.automata, &pieces, &key.0)?);
        }
        let mut ways = self.past_layout[&key].clone();
        if ways.iter().all(|way| way.follows == Condition::NEVER) {
            return Ok(Vec::new());
        }
        for (state, watch) in ways.iter_mut().flat_map(|way| way.watches.iter_mut().zip(&memory.watches)) {
            if let Watch::Waiting(start) = *watch {
                *state = start;
            }
        }
        Ok(ways)
    }

    /// The parts of `text` that can stand after `ways`, by the states they take the watches to.
    fn texts(&mut self, text: Text, mut ways: Vec<Trace>) -> Result<Vec<(Text, Vec<Pattern>)>, Fault> {
        match text {
            Text::Pattern(Pattern::NEVER) => return Ok(Vec::new()),
            Text::Pattern(pattern) if !ways.iter().all(Trace::is_settled) => {
                let parts = traces::past_token(self.automata, pattern, &ways)?;
                return Ok(parts.into_iter().map(|(part, watches)| (Text::Pattern(part), watches)).collect());
            }
            Text::End => {
                let at_end = |it| if self.automata.holds_at_end(it) { Condition::ALWAYS } else { Condition::NEVER };
                ways.iter_mut().for_each(|way| (way.follows, way.given) = (at_end(way.follows), at_end(way.given)));
            }
            // What it skips, layout too, breaks no condition.
            Text::Recover => {
                ways.retain(|way| way.follows != Condition::NEVER);
                ways.truncate(1);
            }
            Text::Pattern(_) | Text::Stop | Text::Block(_) => {}
        }
        let agreed = traces::agreed(self.automata, Condition::ALWAYS, &ways)?;
        Ok(Vec::from_iter(agreed.map(|(_, watches)| (text, watches.to_vec()))))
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
            let pruned = |bans: &IdSet<Ban>| {
                Some(bans.difference(&self.plan.split_bans))
                    .filter(|it| self.plan.adjacency == Adjacency::Pruned && !it.is_empty())
            };
            let remains = |step: &EdgeStep| match step {
                EdgeStep::Turn(_) | EdgeStep::Open(_) | EdgeStep::Close => Some(step.clone()),
                EdgeStep::Enter(marks) => pruned(marks).map(EdgeStep::Enter),
                EdgeStep::Raise(bans) => pruned(bans).map(EdgeStep::Raise),
                _ => None,
            };
            self.flat.labels.intern(steps.iter().filter_map(remains).collect())
        })
    }
}
