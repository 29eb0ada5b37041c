//! The search: every way to match an expression, with the matches of rules memoised.
//!
//! Two partial trees that agree in their state can go on in exactly the same ways, and stay different
//! whatever is added to both. So a third one with that state is never needed, and as states are finite,
//! all loops and recursion reach a fixed point.

use std::collections::BTreeSet;

use super::forest::{Forest, Item, ItemId, List};
use super::gaps::{Scope, waiting_bit};
use super::input::Input;
use super::plan::{Expr, TokenId, Value};
use super::precedence::{Edges, Operands, Rank};
use super::tree::Tree;
use super::walk::{Bits, Gap, Layout, Pos, Positions, Walk};
use crate::analysis::Mode;
use crate::model::{Element, RuleId, Spacing};

/// Which exclusions, restrictions, longest matches and keywords hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Regime {
    Full,
    /// All but those of this rule.
    Freeing(RuleId),
    /// None, and no precedence.
    Unrestricted,
}

/// One way to match a rule or a token. `item` is `None` where no tree is built.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Match {
    walk: Walk,
    edges: Edges,
    item: Option<ItemId>,
}

/// A tree of the start rule.
pub(super) struct Root {
    pub walk: Walk,
    pub item: ItemId,
}

/// One way to match the beginning of an alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Thread {
    walk: Walk,
    edges: Edges,
    operands: Operands,
    children: List,
    values: List,
}

impl Thread {
    fn new(walk: Walk) -> Self {
        Self { walk, edges: Edges::default(), operands: Operands::default(), children: None, values: None }
    }

    fn span(&self) -> (Pos, Pos) {
        (self.edges.start.unwrap_or(self.walk.pos), self.walk.pos)
    }
}

trait Partial: Copy + Eq {
    /// Whether the two differ at most in their trees.
    fn same_state(&self, other: &Self) -> bool;

    /// Adds this to the set, unless it is there or two others with its state are.
    fn add_to(self, set: &mut Vec<Self>) -> bool {
        let wanted = !set.contains(&self) && set.iter().filter(|it| self.same_state(it)).count() < 2;
        if wanted {
            set.push(self);
        }
        wanted
    }
}

impl Partial for Match {
    fn same_state(&self, other: &Self) -> bool {
        (self.walk, self.edges) == (other.walk, other.edges)
    }
}

impl Partial for Thread {
    fn same_state(&self, other: &Self) -> bool {
        (self.walk, self.edges, self.operands) == (other.walk, other.edges, other.operands)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EntryId(usize);

/// A rule, the mode of its body, and the walk that has just entered it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Call {
    rule: RuleId,
    mode: Mode,
    scope: Scope,
    walk: Walk,
}

/// A call and the state after a match of it. Two matches that agree in these fit into the same trees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Claim(Call, Walk, Edges);

struct Entry {
    call: Call,
    matches: Vec<Match>,
    /// The entries that have used `matches`, and must be redone when it grows.
    readers: Vec<EntryId>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Site<'p> {
    /// `None` outside all rules.
    entry: Option<EntryId>,
    mode: Mode,
    scope: Scope,
    /// Empty unless the alternative is marked.
    ranks: &'p [Rank],
}

pub(super) struct Chart<'c, 'p> {
    input: &'c mut Input<'p>,
    regime: Regime,
    /// `None` if only the ends of matches are wanted.
    forest: Option<&'c mut Forest>,
    entries: Vec<Entry>,
    stale: BTreeSet<EntryId>,
}

impl<'c, 'p> Chart<'c, 'p> {
    pub fn new(input: &'c mut Input<'p>, regime: Regime, forest: Option<&'c mut Forest>) -> Self {
        Self { input, regime, forest, entries: Vec::new(), stale: BTreeSet::new() }
    }

    pub fn start_rule(mut self, walk: Walk) -> Vec<Root> {
        let matches = self.rule(
            RuleId::START,
            Site { entry: None, mode: Mode::Loose, scope: Scope::OUTERMOST, ranks: &[] },
            walk,
        );
        matches.into_iter().filter_map(|it| Some(Root { walk: it.walk, item: it.item? })).collect()
    }

    pub fn ends(mut self, expr: &Expr, mode: Mode, walk: Walk) -> Positions {
        let mut ends = Positions::default();
        let threads =
            self.advance(expr, Site { entry: None, mode, scope: Scope::OUTERMOST, ranks: &[] }, &[Thread::new(walk)]);
        for Thread { walk, .. } in threads {
            // A look that still waits sees the text right here.
            let rest = Walk { gap: Gap::Barred, ..walk };
            self.input.token_starts(rest, Scope::OUTERMOST, self.regime).for_each(|end| ends.insert(end));
        }
        ends
    }

    /// Every way to go on from one of the threads by matching `expr`.
    fn advance(&mut self, expr: &Expr, site: Site<'_>, threads: &[Thread]) -> Vec<Thread> {
        let mut next = Vec::new();
        if threads.is_empty() {
            return next;
        }
        match *expr {
            Expr::Token(id, value) => {
                for thread in threads {
                    for child in self.token(id, site, thread.walk) {
                        self.append(*thread, site, None, child, value).add_to(&mut next);
                    }
                }
            }
            Expr::Rule(id, value) => {
                for thread in threads {
                    for child in self.rule(id, site, thread.walk) {
                        self.append(*thread, site, Some(id), child, value).add_to(&mut next);
                    }
                }
            }
            Expr::Bracket(bracket) => {
                next.extend(threads);
                if let Some(forest) = self.forest(site.mode) {
                    let bracket = forest.intern(bracket);
                    next.iter_mut().for_each(|thread| forest.push(&mut thread.values, bracket));
                }
            }
            Expr::Sequence(ref parts) => {
                let Some((first, rest)) = parts.split_first() else {
                    return threads.to_vec();
                };
                next = self.advance(first, site, threads);
                for part in rest {
                    next = self.advance(part, site, &next);
                }
            }
            Expr::Choice(ref branches) => {
                for branch in branches {
                    for thread in self.advance(branch, site, threads) {
                        thread.add_to(&mut next);
                    }
                }
            }
            Expr::Look(look) => {
                for thread in threads {
                    self.look(look, site.mode, thread.walk).map(|walk| Thread { walk, ..*thread }.add_to(&mut next));
                }
            }
            Expr::Aligned => {
                for thread in threads.iter().flat_map(|thread| self.aligned(*thread, site.scope)).collect::<Vec<_>>() {
                    thread.add_to(&mut next);
                }
            }
            Expr::Block(ref line) => {
                for thread in threads.iter().flat_map(|thread| self.block(line, site, *thread)).collect::<Vec<_>>() {
                    thread.add_to(&mut next);
                }
            }
            Expr::Star(ref item) => {
                let mut fresh = threads.to_vec();
                while !fresh.is_empty() {
                    fresh.retain(|thread| thread.add_to(&mut next));
                    fresh = self.advance(item, site, &fresh);
                }
            }
        }
        next
    }

    fn look(&mut self, look: usize, mode: Mode, mut walk: Walk) -> Option<Walk> {
        if self.regime != Regime::Unrestricted {
            walk.leave(self.input.plan.looks[look].shuns);
        }
        let is_immediate =
            walk.pin.is_none() && (walk.gap == Gap::Barred || walk.gap == Gap::Closed && mode != Mode::Loose);
        if !is_immediate {
            walk.looks.add(Bits::single(waiting_bit(look, mode)));
        }
        let is_skipped =
            self.input.recovered.is_some_and(|tree| tree.stretches.iter().any(|it| it.end >= walk.pos.offset()));
        (!is_immediate || is_skipped || self.input.holds(look, mode, self.regime, walk.pos, walk.pos)).then_some(walk)
    }

    fn aligned(&mut self, thread: Thread, scope: Scope) -> Vec<Thread> {
        let mut starts = self.input.line_starts(thread.walk);
        starts.retain(|&(_, line)| self.input.is_same(line, scope.indentation));
        let pinned =
            starts.into_iter().map(|(start, _)| Thread { walk: Walk { pin: Some(start), ..thread.walk }, ..thread });
        // What `recover` skips may begin anywhere, but only that may come then.
        let skipping = self
            .before_stretch(thread.walk)
            .map(|walk| Thread { walk: Walk { pin: Some(Pos::NOWHERE), ..walk }, ..thread });
        pinned.chain(skipping).collect()
    }

    fn block(&mut self, line: &Expr, site: Site<'_>, thread: Thread) -> Vec<Thread> {
        let (mut ended, opened) = (Vec::new(), self.block_edge(thread, site));
        let mut starts = self.input.line_starts(thread.walk);
        starts.retain(|&(_, line)| self.input.is_deeper(line, site.scope.indentation));
        let lines =
            Expr::Sequence(vec![line.clone(), Expr::Star(Box::new(Expr::Sequence(vec![Expr::Aligned, line.clone()])))]);
        for (start, indentation) in starts {
            let inside = Site { scope: Scope { indentation, ..site.scope }, ..site };
            let first = Thread { walk: Walk { pin: Some(start), ..opened.walk }, ..opened };
            ended.extend(self.advance(&lines, inside, &[first]).into_iter().map(|last| self.block_edge(last, site)));
        }
        ended
    }

    /// An end of a block is a child with no text.
    fn block_edge(&self, mut thread: Thread, site: Site<'_>) -> Thread {
        let edges = Edges::of_empty_stretch();
        (thread.walk, thread.edges) = (thread.walk.parted(), thread.edges.then(edges));
        if !site.ranks.is_empty() {
            thread.operands.push(site.ranks, None, edges);
        }
        thread
    }

    fn append(
        &mut self,
        mut thread: Thread,
        site: Site<'_>,
        rule: Option<RuleId>,
        child: Match,
        value: Value,
    ) -> Thread {
        thread.walk = if site.mode == Mode::Loose { child.walk.opened() } else { child.walk };
        thread.edges = thread.edges.then(child.edges);
        if !site.ranks.is_empty() {
            thread.operands.push(site.ranks, rule, child.edges);
        }
        if let (Some(forest), Some(item)) = (self.forest(site.mode), child.item) {
            forest.push(&mut thread.children, item);
            if value == Value::Kept {
                forest.push(&mut thread.values, item);
            }
        }
        thread
    }

    fn token(&mut self, id: TokenId, site: Site<'_>, walk: Walk) -> Vec<Match> {
        let threads = match &self.input.plan[id].inside {
            Some(inside) => self.advance(inside, Site { mode: Mode::Sealed, ranks: &[], ..site }, &[Thread::new(walk)]),
            None if *self.input.plan[id].element == Element::Recover => self.stretches(walk, site.scope),
            None => self.simple_token(id, site, walk),
        };
        let finish = |thread: Thread| {
            let (start, end) = thread.span();
            let item = self.forest(site.mode).map(|forest| forest.intern(Item::Token { token: id, start, end }));
            Match { walk: thread.walk, edges: thread.edges, item }
        };
        threads.into_iter().map(finish).collect()
    }

    /// The matches of `recover`, which has some only in a recovered tree. It parts its neighbours even if it is empty.
    fn stretches(&mut self, walk: Walk, scope: Scope) -> Vec<Thread> {
        let (mut threads, walk) = (Vec::new(), Walk { gap: walk.gap, ..Walk::after_token(walk.pos, scope.layout) });
        for stretch in self.input.recovered.map_or(&[][..], |it| &it.stretches) {
            let (start, end) = (Pos::new(stretch.start), Pos::new(stretch.end));
            if stretch.is_empty() {
                threads.extend(
                    (start == walk.pos).then(|| Thread { edges: Edges::of_empty_stretch(), ..Thread::new(walk) }),
                );
            } else if self.input.any_gap_ends(walk.pos).contains(start) {
                threads.push(Thread {
                    edges: Edges::of_token(start),
                    ..Thread::new(Walk::after_token(end, scope.layout))
                });
            }
        }
        threads
    }

    /// The same walk, if what `recover` skips comes next. No restriction applies to that.
    fn before_stretch(&mut self, walk: Walk) -> Option<Walk> {
        (!self.stretches(walk, Scope::OUTERMOST).is_empty()).then_some(walk)
    }

    /// A literal, a class or an `until`. The layout of a gap is taken here, when its end is reached.
    fn simple_token(&mut self, id: TokenId, Site { mode, scope, .. }: Site<'_>, walk: Walk) -> Vec<Thread> {
        let token = &self.input.plan[id];
        let restricted = mode != Mode::Sealed && self.regime != Regime::Unrestricted;
        let neighbours = if restricted { token.restrictions.neighbours } else { Default::default() };
        let word = token.keyword_of.filter(|_| restricted && mode == Mode::Loose);
        let mut threads = Vec::new();
        let Some(walk) = walk.enter(neighbours) else {
            return threads;
        };
        for start in self.input.token_starts(walk, scope, self.regime) {
            if let Some(end) = self.input.scan(token.element, start)
                && (!restricted || self.input.allows_text_after(&token.restrictions, end))
                && !word.is_some_and(|word| self.input.goes_further(word, Mode::Tight, start, end))
            {
                let mut walk = Walk::after_token(end, scope.layout);
                walk.leave(neighbours);
                threads.push(Thread { edges: Edges::of_token(start), ..Thread::new(walk) });
            }
        }
        threads
    }

    /// The matches of a rule that are known so far; outside all rules, all of them.
    fn rule(&mut self, rule: RuleId, site: Site<'_>, walk: Walk) -> Vec<Match> {
        let plan = self.input.plan;
        // In the unrestricted regime no symbol is noted as left, so this forbids nothing.
        let Some(walk) = walk.enter(plan[rule].restrictions.neighbours).or_else(|| self.before_stretch(walk)) else {
            return Vec::new();
        };
        let (written, mode) = (&plan.grammar[rule], site.mode.inside(&plan.grammar[rule]));
        // In an excluded phrase, a rule with a layout is just spaced.
        let layout = written.layout.filter(|_| site.mode != Mode::Sealed && self.regime != Regime::Unrestricted);
        let opens_sides = mode == Mode::Loose && (layout.is_none() || written.spacing == Spacing::Spaced);
        let outer = if opens_sides { walk.opened() } else { walk };
        let scope = Scope { layout: layout.unwrap_or(site.scope.layout), ..site.scope };
        let call =
            Call { rule, mode, scope, walk: Walk { is_entering: outer.is_entering || layout.is_some(), ..outer } };
        let id = self.entries.iter().position(|it| it.call == call).map(EntryId).unwrap_or_else(|| {
            let id = EntryId(self.entries.len());
            self.entries.push(Entry { call, matches: Vec::new(), readers: Vec::new() });
            self.grow(id);
            id
        });
        match site.entry {
            Some(reader) if self.entries[id.0].readers.contains(&reader) => {}
            Some(reader) => self.entries[id.0].readers.push(reader),
            None => {
                while let Some(stale) = self.stale.pop_last() {
                    self.grow(stale);
                }
            }
        }
        let mut matches = self.entries[id.0].matches.clone();
        for Match { walk, .. } in matches.iter_mut().filter(|_| layout.is_some()) {
            if walk.is_entering {
                walk.is_entering = outer.is_entering;
            } else {
                (walk.gap, walk.layout) =
                    (if opens_sides { Gap::Open } else { Gap::Closed }, Layout::Numbered(site.scope.layout));
            }
        }
        matches
    }

    /// Tries every alternative of an entry with what is known now.
    fn grow(&mut self, id: EntryId) {
        let call = self.entries[id.0].call;
        for (index, (body, ranks)) in self.input.plan[call.rule].alternatives.iter().enumerate() {
            let ranks = if self.regime == Regime::Unrestricted { &[] } else { ranks.as_slice() };
            let site = Site { entry: Some(id), mode: call.mode, scope: call.scope, ranks };
            for thread in self.advance(body, site, &[Thread::new(call.walk)]) {
                if let Some(node) = self.finish(call.rule, index, site, thread)
                    && !self.yields(call, index, node)
                    && node.add_to(&mut self.entries[id.0].matches)
                {
                    self.stale.extend(&self.entries[id.0].readers);
                }
            }
        }
    }

    /// Whether a preferred match is known that can stand wherever this one can. A preferred one is noted.
    fn yields(&mut self, call: Call, alternative: usize, node: Match) -> bool {
        let (rule, claim) = (&self.input.plan.grammar[call.rule], Claim(call, node.walk, node.edges));
        // A recovered tree says which alternatives it has, but not inside its tokens.
        let is_given = self.input.recovered.is_some() && !self.input.plan.under_tokens.contains(&call.rule);
        if node.item.is_none() || is_given || !rule.has_preference() {
            return false;
        }
        let (is_preferred, is_known) =
            (rule.alternatives[alternative].is_preferred, self.input.preferred.contains(&claim));
        self.input.preferred.extend((is_preferred && !is_known).then_some(claim));
        is_known && !is_preferred
    }

    /// The node for a matched alternative, if it is allowed.
    fn finish(&mut self, rule: RuleId, alternative: usize, site: Site<'_>, thread: Thread) -> Option<Match> {
        let Thread { mut walk, edges, operands, children, values } = thread;
        let (start, mut end) = thread.span();
        let edges = operands.finish(edges)?;
        if self.regime != Regime::Unrestricted && self.regime != Regime::Freeing(rule) {
            if !self.input.allows_rule(rule, site.mode, start, end) {
                return None;
            }
            if let Some(function) = self.input.plan.grammar[rule].scan {
                end = self.input.after_opener(function, start, end)?;
                if !self.input.allows_text_after_rule(rule, end) {
                    return None;
                }
                walk.pos = end;
            }
            walk.leave(self.input.plan[rule].restrictions.neighbours);
        }
        let node = Item::Node { rule, alternative, start, end, children, values };
        let item = self.forest(site.mode).map(|forest| forest.intern(node));
        // Empty stretches give a text many trees, and the two that are kept must include the one looked for.
        let Input { plan, text, recovered, .. } = *self.input;
        if let (Some(wanted), Some(item), Some(forest)) = (recovered, item, &self.forest)
            && !plan.under_tokens.contains(&rule)
            && !wanted.canonical.contains(&Tree::new(plan, forest, text, item).canonical())
        {
            return None;
        }
        Some(Match { walk, edges, item })
    }

    fn forest(&mut self, mode: Mode) -> Option<&mut Forest> {
        self.forest.as_deref_mut().filter(|_| mode != Mode::Sealed)
    }
}
