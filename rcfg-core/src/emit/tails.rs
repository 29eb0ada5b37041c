//! The rest of a token after its first letter, as code.
//!
//! A node is a state of the lexicon, with the lexemes that are wanted from there. A tail function holds one
//! node, those it forms loops with, and those that only these lead to. It returns the longest lexeme and its
//! end, or `NO_LEXEME` and the place where it gave up.

use std::hash::Hash;

use proc_macro2::TokenStream;
use quote::quote;

use super::words::{Family, FamilyId, families};
use super::{any_of, grouped, name, number, ranges};
use crate::grammar::Unit;
use crate::strategy::Parser;
use crate::support::{Components, Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Letter, Lexeme, Lexicon, ScanId, Verdict};

ids! { NodeId }

/// Tails that can find more lexemes than this (a name among its keywords, mostly) are shared between states.
const SHARED: usize = 1;
/// How many nodes deep code nests before a new function begins.
const NESTING: usize = 12;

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
struct Step {
    /// What the text before that letter is.
    found: Verdict,
    next: Option<Tail>,
}

const GIVE_UP: Step = Step { found: Verdict::Nothing, next: None };

struct Node {
    steps: IdVec<Letter, Step>,
    at_end: Option<Lexeme>,
    /// The other nodes that it leads to, once for each place in its code.
    targets: Vec<NodeId>,
    loops: bool,
}

/// The lexemes that some scanners want of one tail, and those that it must not find for them.
type Sharers = (IdSet<Lexeme>, IdSet<Lexeme>);

pub(super) struct Tails<'a> {
    parser: &'a Parser,
    lexicon: &'a Lexicon,
    /// For each lexeme, those that can be found further on: in any text, and in one where it is the true token.
    longer: IdVec<Lexeme, [IdSet<Lexeme>; 2]>,
    /// The letter of each byte that is a character.
    low: Vec<Letter>,
    /// The letters with characters of several bytes.
    wide: Vec<Letter>,
    families: IdVec<FamilyId, Family>,
    used: IdSet<FamilyId>,
    /// For each state after one letter.
    shared: Map<ScanId, Vec<Sharers>>,
    keys: Interner<NodeId, (ScanId, IdSet<Lexeme>)>,
    nodes: IdVec<NodeId, Node>,
    entries: IdSet<NodeId>,
}

/// Moves `at` past a run of `bytes`, sixteen at a time if they are a few ranges.
pub(super) fn skip(bytes: &[u32]) -> TokenStream {
    const VECTOR_RANGES: usize = 5;
    let cost = |ranges: &[(u32, u32)]| ranges.iter().map(|range| if range.0 == range.1 { 1 } else { 2 }).sum::<usize>();
    let (inside, outside) =
        (ranges(bytes.iter().copied()), ranges((0..=0xFF).filter(|byte| bytes.binary_search(byte).is_err())));
    let (is_inside, shorter) = if cost(&inside) <= cost(&outside) { (true, inside) } else { (false, outside) };
    if shorter.len() > VECTOR_RANGES {
        let bytes = any_of(bytes.iter().copied());
        return quote!(while let __rcfg::Some(#bytes) = bytes.get(at) { at += 1; });
    }
    let (firsts, lasts): (Vec<_>, Vec<_>) = shorter.iter().map(|&(first, last)| (number(first), number(last))).unzip();
    quote!(at = __rcfg::skip_run(bytes, at, #is_inside, [#((#firsts, #lasts)),*]);)
}

impl<'a> Tails<'a> {
    pub(super) fn new(parser: &'a Parser) -> Self {
        let (lexicon, alphabet) = (&parser.program.lexicon, &parser.alphabet);
        let mut longer: IdVec<Lexeme, [IdSet<Lexeme>; 2]> = parser.neighbours.map(|_| Default::default());
        let any: IdSet<Letter> = alphabet.letters().collect();
        for (index, neighbours) in [&parser.neighbours.map(|_| any.clone()), &parser.neighbours].into_iter().enumerate()
        {
            crate::scanners::forks(lexicon, neighbours)
                .into_iter()
                .for_each(|(_, lexeme, further)| _ = longer[lexeme][index].add_all(&further));
        }
        let one_byte = if alphabet.unit == Unit::Char { 0x80 } else { 0x100 };
        let wide: Vec<Letter> = alphabet
            .letters()
            .filter(|&letter| alphabet.members(letter).ranges().last().is_some_and(|range| range.1 >= one_byte))
            .collect();
        let low: Vec<Letter> = (0..one_byte).map(|byte| alphabet.letter_of(byte)).collect();
        let (used, shared, keys, nodes, entries) = Default::default();
        Self {
            parser,
            lexicon,
            longer,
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

    fn node(&mut self, id: NodeId) -> Node {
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
                    && (tail.is_none() || self.parser.neighbours[lexeme].contains(letter))
            };
            let found = match lexicon.given(own.verdict, letter) {
                found @ Verdict::Is(lexeme) if matters(lexeme) => found,
                Verdict::Ask(guard) if lexicon.guards[guard].reach.iter().any(matters) => own.verdict,
                _ => Verdict::Nothing,
            };
            steps.push(Step { found, next: tail });
        }
        let target = |step: &Step| if let Some(Tail::Node(node)) = step.next { Some(node) } else { None };
        let distinct = |letters: &[Letter]| {
            grouped(letters.iter().map(|&letter| ((), steps[letter])))
                .into_iter()
                .filter_map(|group| target(&group.0))
                .collect::<Vec<_>>()
        };
        let mut targets = [distinct(&self.low), distinct(&self.wide)].concat();
        let loops = targets.contains(&id);
        targets.retain(|&target| target != id);
        Node { at_end: lexicon.at_end(own.verdict).filter(|&lexeme| wanted.contains(lexeme)), steps, targets, loops }
    }

    fn reachable(&self, from: NodeId) -> Vec<NodeId> {
        let (mut found, mut seen, mut done) = (vec![from], IdSet::of(from), 0);
        while let Some(&node) = found.get(done) {
            found.extend(self.nodes[node].targets.iter().filter(|&&target| seen.insert(target)));
            done += 1;
        }
        found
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

    /// A `match` on the character at `at`, which is none of `skipped`. `code` gets the place after it.
    pub(super) fn dispatch<T: Clone + Eq + Hash>(
        &self,
        by_letter: &IdVec<Letter, T>,
        skipped: &[u32],
        otherwise: &T,
        at_end: TokenStream,
        mut code: impl FnMut(&T, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let mut arms = TokenStream::new();
        let low = self
            .bytes()
            .filter(|&(byte, letter)| by_letter[letter] != *otherwise && skipped.binary_search(&byte).is_err());
        for (value, bytes) in grouped(low.map(|(byte, letter)| (byte, &by_letter[letter]))) {
            let (bytes, code) = (any_of(bytes), code(value, quote!(at + 1)));
            arms.extend(quote!(__rcfg::Some(#bytes) => #code,));
        }
        let fallback = code(otherwise, quote!(at));
        match grouped(self.wide.iter().map(|&letter| (letter.0, &by_letter[letter]))).as_slice() {
            _ if skipped.contains(&0xFF) => {}
            [] => {}
            [(only, _)] if *only == otherwise => {}
            [(only, _)] => {
                let code = code(only, quote!(at + lead.leading_ones() as usize));
                arms.extend(quote!(__rcfg::Some(lead @ 0x80..) => #code,));
            }
            groups => {
                let inner = groups.iter().filter(|group| group.0 != otherwise).map(|(value, letters)| {
                    let (letters, code) = (any_of(letters.iter().copied()), code(value, quote!(at + width)));
                    quote!((#letters, width) => #code,)
                });
                arms.extend(quote!(__rcfg::Some(0x80..) => match __RCFG_TABLES.letter_at(bytes, at) { #(#inner)* _ => #fallback },));
            }
        }
        quote!(match bytes.get(at) { #arms __rcfg::None => #at_end, _ => #fallback })
    }

    /// The function that reads the word at `start`, whose first character ends at `at`.
    fn word(&mut self, id: FamilyId) -> TokenStream {
        let Family { sink, run, table, .. } = &self.families[id];
        let (sink, table) = (*sink, table.clone());
        let wide: Vec<u32> = self.wide.iter().filter(|&&letter| run.contains(letter)).map(|letter| letter.0).collect();
        let takes_all = wide.len() == self.wide.len();
        let low = self.bytes().filter(|&(_, letter)| run.contains(letter)).map(|(byte, _)| byte);
        let skip = skip(&Vec::from_iter(low.chain((self.low.len() as u32..=0xFF).filter(|_| takes_all))));
        // No keyword has a wide character, so after one the sink's own tail finishes the name.
        let rest = (!takes_all && !wide.is_empty()).then(|| self.entry(sink, self.lexicon.states[sink].reach.clone()));
        let rest = rest.and_then(|tail| if let Tail::Node(node) = tail { Some(name("tail", node.0)) } else { None });
        let (function, rest, wide) = (name("word", id.0), rest.iter(), any_of(wide));
        quote! {
            #[inline]
            fn #function(&mut self, start: usize, mut at: usize) -> (u32, usize) {
                const KEYWORDS: __rcfg::Keywords<'static> = #table;
                let bytes = self.bytes;
                #skip
                #(if let __rcfg::Some(0x80..) = bytes.get(at) {
                    if let (#wide, _) = __RCFG_TABLES.letter_at(bytes, at) { return self.#rest(at); }
                })*
                (KEYWORDS.find(&bytes[start..], at - start), at)
            }
        }
    }

    pub(super) fn functions(mut self) -> TokenStream {
        let mut functions: TokenStream = self.used.clone().iter().map(|id| self.word(id)).collect();
        let edges = self.nodes.map(|node| node.targets.clone());
        let mut uses: IdVec<NodeId, usize> =
            self.nodes.ids().map(|node| 2 * usize::from(self.entries.contains(node))).collect();
        edges.values().flatten().for_each(|&target| uses[target] += 1);
        let mut writer = Writer {
            tails: &self,
            components: Components::of(&edges),
            uses,
            wanted: Interner::default(),
            root: NodeId(0),
            labels: Vec::new(),
        };
        self.entries.iter().for_each(|node| _ = writer.wanted.intern(node));
        let mut done = 0;
        while done < writer.wanted.len() {
            functions.extend(writer.function(writer.wanted[NodeId::new(done)]));
            done += 1;
        }
        functions
    }
}

struct Writer<'w, 'a> {
    tails: &'w Tails<'a>,
    components: Components<NodeId>,
    uses: IdVec<NodeId, usize>,
    /// The nodes that need a function, in the order found.
    wanted: Interner<NodeId, NodeId>,
    /// The node of the function being written, and the nodes in it that are jumped to.
    root: NodeId,
    labels: Vec<NodeId>,
}

impl Writer<'_, '_> {
    fn function(&mut self, root: NodeId) -> TokenStream {
        (self.root, self.labels) = (root, vec![root]);
        let mut blocks = Vec::new();
        while let Some(&node) = self.labels.get(blocks.len()) {
            blocks.push(self.block(node, 0));
        }
        let (function, labels) = (name("tail", root.0), (1..blocks.len()).map(number));
        let first = blocks.remove(0);
        let body =
            if blocks.is_empty() { first } else { quote!(match label { #(#labels => { #blocks })* _ => { #first } }) };
        quote! {
            #[inline]
            fn #function(&mut self, mut at: usize) -> (u32, usize) {
                let (bytes, mut best, mut label) = (self.bytes, __rcfg::NOTHING_YET, 0u32);
                loop { #body }
            }
        }
    }

    fn block(&mut self, id: NodeId, depth: usize) -> TokenStream {
        let (tails, node) = (self.tails, &self.tails.nodes[id]);
        let stays = |letter: Letter| node.steps[letter] == Step { found: Verdict::Nothing, next: Some(Tail::Node(id)) };
        // The input is UTF-8, so if every wide character stays, each of its bytes can.
        let wide = (tails.low.len() as u32..=0xFF).filter(|_| tails.wide.iter().all(|&letter| stays(letter)));
        let run: Vec<u32> =
            tails.bytes().filter(|&(_, letter)| stays(letter)).map(|(byte, _)| byte).chain(wide).collect();
        let skip = (!run.is_empty()).then(|| skip(&run));
        let at_end = Step { found: node.at_end.map_or(Verdict::Nothing, Verdict::Is), next: None };
        let ends = node.steps.values().filter(|&&step| step == at_end).count()
            > node.steps.values().filter(|&&step| step == GIVE_UP).count();
        let end_code = self.step(id, at_end, quote!(at), depth);
        let choice =
            tails.dispatch(&node.steps, &run, if ends { &at_end } else { &GIVE_UP }, end_code, |&step, after| {
                self.step(id, step, after, depth)
            });
        let comes_back = node.steps.iter().any(|(letter, step)| {
            step.next == Some(Tail::Node(id))
                && (!stays(letter) || run.last() != Some(&0xFF) && tails.wide.contains(&letter))
        });
        let again = syn::Lifetime::new(&format!("'node{}", id.0), proc_macro2::Span::call_site());
        if comes_back { quote!(#again: loop { #skip #choice break; }) } else { quote!(#skip #choice) }
    }

    fn step(&mut self, from: NodeId, Step { found, next }: Step, after: TokenStream, depth: usize) -> TokenStream {
        let note = match (found, next) {
            (Verdict::Nothing, _) => TokenStream::new(),
            (Verdict::Is(lexeme), None) => {
                let lexeme = number(lexeme.0);
                return quote!(return (#lexeme, at));
            }
            (Verdict::Is(lexeme), _) => {
                let lexeme = number(lexeme.0);
                quote!(best = (#lexeme, at);)
            }
            (Verdict::Ask(_), _) => {
                let (verdict, wanted) =
                    (number(found.encode()), any_of(self.tails.keys[from].1.iter().map(|lexeme| lexeme.0)));
                quote!(if let __rcfg::Some(lexeme @ (#wanted)) = self.judge(#verdict, at) { best = (lexeme, at); })
            }
        };
        let onward = match next {
            None => quote!(return self.or_best((__rcfg::NO_LEXEME, at), best)),
            Some(Tail::Ends(lexeme)) => {
                let lexeme = number(lexeme.0);
                quote!(return (#lexeme, #after))
            }
            Some(Tail::Node(node)) if node == from => {
                let again = syn::Lifetime::new(&format!("'node{}", node.0), proc_macro2::Span::call_site());
                quote!(at = #after; continue #again)
            }
            Some(Tail::Node(node)) if self.uses[node] == 1 && depth < NESTING && node != self.root => {
                let block = self.block(node, depth + 1);
                quote!(at = #after; #block)
            }
            Some(Tail::Node(node)) if self.components.together(node, self.root) => {
                let label = number(self.labels.iter().position(|&known| known == node).unwrap_or(self.labels.len()));
                self.labels.extend((!self.labels.contains(&node)).then_some(node));
                quote!(at = #after; label = #label;)
            }
            Some(Tail::Node(node)) => {
                self.wanted.intern(node);
                let function = name("tail", node.0);
                quote!(let found = self.#function(#after); return self.or_best(found, best))
            }
        };
        if note.is_empty() && next.is_none() { onward } else { quote!({ #note #onward }) }
    }
}
