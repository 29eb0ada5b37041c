//! The rest of a token after its first letter: a word to look up, or a graph of nodes to walk.
//!
//! A node is a state of the lexicon, with the lexemes that are wanted from there.

mod code;
mod words;

pub(super) use code::skip;

use self::words::{Family, FamilyId, families};
use super::grouped;
use crate::grammar::Unit;
use crate::strategy::ProvedParser;
use crate::support::{IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId, Verdict};

ids! { NodeId }

/// Tails that can find more lexemes than this are shared between states.
const SHARED: usize = 1;
/// The most nodes of a tail that a small parser copies to each use. A number with a fraction and an exponent has eight.
const INLINED_NODES: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tail {
    /// The token ends here, whatever follows.
    Ends(Lexeme),
    Node(NodeId),
}

/// How a scanner goes on after a token's first letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Opening {
    Tail(Tail),
    Word(FamilyId),
}

/// What a node does about the next letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TailStep {
    /// What the text before that letter is.
    found: Verdict,
    next: Option<Tail>,
}

const GIVE_UP: TailStep = TailStep { found: Verdict::Nothing, next: None };

struct TailNode {
    steps: IdVec<Letter, TailStep>,
    at_end: Option<Lexeme>,
    /// The other nodes that it leads to, once for each place in its code.
    targets: Vec<NodeId>,
    loops: bool,
}

/// The lexemes that some scanners want of one tail, and those that it must not find for them.
type Sharers = (IdSet<Lexeme>, IdSet<Lexeme>);

pub(super) struct Tails<'a> {
    parser: &'a ProvedParser,
    lexicon: &'a Lexicon,
    /// For each lexeme, those that can be found further on: in any text, and in one where it is the true token.
    longer: IdVec<Lexeme, [IdSet<Lexeme>; 2]>,
    /// The lexemes that some state doubts. To find one is how it learns that a shorter one may be the true token.
    doubtful: IdSet<Lexeme>,
    /// The letter of each byte that is a character.
    low: Vec<Letter>,
    /// The letters with characters of several bytes.
    wide: Vec<Letter>,
    families: IdVec<FamilyId, Family>,
    used: IdSet<FamilyId>,
    /// For each state after one letter.
    shared: Map<ScanId, Vec<Sharers>>,
    keys: Interner<NodeId, (ScanId, IdSet<Lexeme>)>,
    nodes: IdVec<NodeId, TailNode>,
    entries: IdSet<NodeId>,
}

impl<'a> Tails<'a> {
    pub(super) fn new(parser: &'a ProvedParser) -> Self {
        let (lexicon, alphabet) = (&parser.program.lexicon, &parser.alphabet);
        let mut longer: IdVec<Lexeme, [IdSet<Lexeme>; 2]> = parser.neighbours.map(|_| Default::default());
        let any: IdSet<Letter> = alphabet.letters().collect();
        for (index, neighbours) in [&parser.neighbours.map(|_| any.clone()), &parser.neighbours].into_iter().enumerate()
        {
            lexicon
                .early_endings(neighbours)
                .into_iter()
                .for_each(|(_, lexeme, further)| _ = longer[lexeme][index].add_all(&further));
        }
        let one_byte = if alphabet.unit == Unit::Char { 0x80 } else { 0x100 };
        let wide: Vec<Letter> = alphabet
            .letters()
            .filter(|&letter| alphabet.members(letter).ranges().last().is_some_and(|range| range.1 >= one_byte))
            .collect();
        let low: Vec<Letter> = (0..one_byte).map(|byte| alphabet.letter_of(byte)).collect();
        let doubts = parser.program.rows.values().filter_map(|row| row.doubtful);
        let doubtful = doubts.flat_map(|set| parser.program.sets[set].iter()).collect();
        let (used, shared, keys, nodes, entries) = Default::default();
        Self {
            parser,
            lexicon,
            longer,
            doubtful,
            families: families(lexicon, &low, &wide),
            low,
            wide,
            used,
            shared,
            keys,
            nodes,
            entries,
        }
    }

    pub(super) fn bytes(&self) -> impl Iterator<Item = (u32, Letter)> {
        (0..).zip(self.low.iter().copied())
    }

    pub(super) fn longer_than(&self, lexemes: &IdSet<Lexeme>) -> [IdSet<Lexeme>; 2] {
        let mut longer = [IdSet::default(), IdSet::default()];
        for lexeme in lexemes.iter() {
            longer.iter_mut().zip(&self.longer[lexeme]).for_each(|(all, own)| _ = all.add_all(own));
        }
        longer
    }

    /// Says that a scanner needs `needed`, and can do with a tail that finds more, if none is `misleading`.
    pub(super) fn announce(&mut self, needed: &IdSet<Lexeme>, misleading: &IdSet<Lexeme>) {
        for &state in self.lexicon.states[ScanId::START].next.values() {
            let reach = &self.lexicon.states[state].reach;
            if !needed.intersects(reach) || self.families.values().any(|family| family.serves(state, needed)) {
                continue;
            }
            let (own, avoided) = (needed.intersection(reach), misleading.intersection(reach));
            let groups = self.shared.entry(state).or_default();
            match groups
                .iter_mut()
                .find(|group| group.0.intersects(&own) && !group.0.intersects(&avoided) && !group.1.intersects(&own))
            {
                Some(group) => _ = (group.0.add_all(&own), group.1.add_all(&avoided)),
                None => groups.push((own, avoided)),
            }
        }
    }

    pub(super) fn after(
        &mut self,
        letter: Letter,
        needed: &IdSet<Lexeme>,
        misleading: &IdSet<Lexeme>,
    ) -> Option<Opening> {
        let state = self.lexicon.states[ScanId::START].next[letter];
        let reach = &self.lexicon.states[state].reach;
        if !needed.intersects(reach) {
            return None;
        }
        let family = self.families.iter().find(|(_, family)| family.serves(state, needed));
        if let Some((id, _)) = family {
            self.used.insert(id);
            return Some(Opening::Word(id));
        }
        let mut wanted = needed.intersection(reach);
        let fits = |group: &&Sharers| wanted.is_subset(&group.0) && !group.0.intersects(misleading);
        if let Some(group) = self
            .shared
            .get(&state)
            .into_iter()
            .flatten()
            .find(fits)
            .filter(|_| wanted.len() > SHARED || self.is_open_ended(state, &wanted))
        {
            wanted = group.0.clone();
        }
        Some(Opening::Tail(self.entry(state, wanted)))
    }

    /// A tail that can be called.
    fn entry(&mut self, state: ScanId, wanted: IdSet<Lexeme>) -> Tail {
        let tail = self.tail(state, wanted);
        while self.nodes.len() < self.keys.len() {
            let node = self.node(self.nodes.next_id());
            self.nodes.push(node);
        }
        self.entries.extend(if let Tail::Node(node) = tail { Some(node) } else { None });
        tail
    }

    /// Whether `state` is itself one of `wanted` and can go on to more, as the first letter of a name is.
    fn is_open_ended(&self, state: ScanId, wanted: &IdSet<Lexeme>) -> bool {
        self.lexicon.outcomes(self.lexicon.states[state].verdict).intersects(wanted) && self.goes_on(state, wanted)
    }

    fn goes_on(&self, state: ScanId, wanted: &IdSet<Lexeme>) -> bool {
        self.lexicon.states[state]
            .next
            .values()
            .any(|&next| next != ScanId::DEAD && self.lexicon.states[next].reach.intersects(wanted))
    }

    fn tail(&mut self, state: ScanId, wanted: IdSet<Lexeme>) -> Tail {
        match self.lexicon.states[state].verdict {
            Verdict::Is(lexeme) if !self.goes_on(state, &wanted) => Tail::Ends(lexeme),
            _ => Tail::Node(self.keys.intern((state, wanted))),
        }
    }

    fn node(&mut self, id: NodeId) -> TailNode {
        let (lexicon, (state, wanted)) = (self.lexicon, self.keys[id].clone());
        let own = &lexicon.states[state];
        let mut known: Map<ScanId, Option<Tail>> = Map::default();
        let mut steps = IdVec::default();
        for (letter, &next) in own.next.iter() {
            let reach = &lexicon.states[next].reach;
            let tail = if reach.intersects(&wanted) {
                *known.entry(next).or_insert_with(|| Some(self.tail(next, wanted.intersection(reach))))
            } else {
                None
            };
            // A lexeme need not be noted if a longer one is sure to be, or if this letter cannot follow it.
            let is_outdone = matches!(lexicon.states[next].verdict, Verdict::Is(longer) if wanted.contains(longer));
            let matters = |lexeme| {
                wanted.contains(lexeme)
                    && !is_outdone
                    && (tail.is_none()
                        || self.doubtful.contains(lexeme)
                        || self.parser.neighbours[lexeme].contains(letter))
            };
            let found = match lexicon.given(own.verdict, letter) {
                found @ Verdict::Is(lexeme) if matters(lexeme) => found,
                Verdict::Ask(guard) if lexicon.guards[guard].reach.iter().any(matters) => own.verdict,
                _ => Verdict::Nothing,
            };
            steps.push(TailStep { found, next: tail });
        }
        let target = |step: &TailStep| if let Some(Tail::Node(node)) = step.next { Some(node) } else { None };
        let distinct = |letters: &[Letter]| {
            grouped(letters.iter().map(|&letter| ((), steps[letter])))
                .into_iter()
                .filter_map(|group| target(&group.0))
                .collect::<Vec<_>>()
        };
        let mut targets = [distinct(&self.low), distinct(&self.wide)].concat();
        let loops = targets.contains(&id);
        targets.retain(|&target| target != id);
        TailNode {
            at_end: lexicon.at_end(own.verdict).filter(|&lexeme| wanted.contains(lexeme)),
            steps,
            targets,
            loops,
        }
    }

    fn reachable(&self, from: NodeId) -> Vec<NodeId> {
        let (mut found, mut seen, mut done) = (vec![from], IdSet::of(from), 0);
        while let Some(&node) = found.get(done) {
            found.extend(self.nodes[node].targets.iter().filter(|&&target| seen.insert(target)));
            done += 1;
        }
        found
    }

    fn is_large(&self, from: NodeId) -> bool {
        self.reachable(from).len() > INLINED_NODES
    }

    /// Whether it can read any length of text.
    pub(super) fn is_unbounded(&self, from: NodeId) -> bool {
        let nodes = self.reachable(from);
        // Breadth-first order has an edge backwards on every cycle, and at worst a few besides.
        let order: Map<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        nodes.iter().any(|node| {
            self.nodes[*node].loops || self.nodes[*node].targets.iter().any(|target| order[target] < order[node])
        })
    }

    /// Whether it can read past the lexeme that it returns.
    pub(super) fn backs_up(&self, from: NodeId) -> bool {
        self.reachable(from).into_iter().any(|node| self.notes(node))
    }

    fn notes(&self, node: NodeId) -> bool {
        self.nodes[node]
            .steps
            .values()
            .any(|step| step.found != Verdict::Nothing && step.next.is_some() || matches!(step.found, Verdict::Ask(_)))
    }
}
