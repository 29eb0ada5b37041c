//! The places where a construction failed, each with the beginning of a text that leads there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::chart::Chart;
use super::language::Ending;
use super::lattice::Lattice;
use super::samples::{Samples, TOO_LONG, Word};
use super::spelling::{Tail, depth_after};
use crate::automaton::{Automaton, ConflictKind, Construction, Graph, ItemSource, NodeId, StateId};
use crate::flat::{Doubt, Flat, Gap, ItemId, ProductionId, Symbol};
use crate::proof::Alarm;
use crate::scanners::Overlap;
use crate::strategy::{Lowered, Unproved};
use crate::support::{Id, IdSet, IdVec, Map};
use crate::tokens::Letter;

/// A point at which the parser cannot decide.
pub(super) struct Site {
    /// It has just reached one of these nodes.
    pub(super) nodes: Vec<NodeId>,
    pub(super) question: Question,
}

pub(super) enum Question {
    /// Whether `production` ends, before these symbols. `rivals` are the items that want them otherwise.
    Ends { production: ProductionId, ahead: Vec<IdSet<Symbol>>, rivals: Vec<ItemId> },
    /// Where the production of this item began.
    Began(ItemId),
    /// Where a token ends.
    Splits(Overlap),
    /// Which way it took through a right part.
    Way(Doubt),
}

/// The beginning of a text, which goes on past a site.
pub(super) struct Approach {
    /// An index into the flat grammar's starts.
    pub(super) start: usize,
    pub(super) text: Vec<Letter>,
    /// Where the site lies in it, give or take layout.
    pub(super) point: usize,
}

/// The sites where the twin proof's alarm began come first.
pub(super) fn of_unproved(lowered: &Lowered, unproved @ Unproved { built, overlaps, .. }: &Unproved) -> Vec<Site> {
    let mut sites = of_alarm(lowered, unproved);
    sites.extend(of_conflicts(lowered, built));
    sites.extend(overlaps.iter().map(|overlap| of_overlap(built, overlap)));
    sites
}

/// Puts first the sites that ask what none before them does. A large grammar has each question in many states.
pub(super) fn spread(Lowered { flat, terminals }: &Lowered, sites: &mut Vec<Site>) {
    let mut counts = Map::default();
    let mut turn = |site: &Site| {
        let key = match &site.question {
            Question::Ends { production, ahead, .. } => {
                (Ok(flat.form_of(*production).place), ahead[0].first().map(|it| terminals.lexeme(it)))
            }
            Question::Splits(overlap) => (Err(overlap.shorter.lexeme), None),
            Question::Began(_) | Question::Way(_) => return 0,
        };
        *counts.entry(key).and_modify(|count| *count += 1).or_insert(0)
    };
    let mut all = Vec::from_iter(sites.drain(..).map(|site| (turn(&site), site)));
    all.sort_by_key(|entry| entry.0);
    sites.extend(all.into_iter().map(|entry| entry.1));
}

/// Where the two copies parted.
pub(super) fn of_alarm(
    Lowered { flat, terminals }: &Lowered,
    Unproved { built, overlaps, alarm }: &Unproved,
) -> Vec<Site> {
    let Some(&Alarm { state, atom, .. }) = alarm.as_ref() else {
        // The proof has run out of work, which such an overlap is the likeliest to cause.
        let open_ended = overlaps.iter().filter(|it| it.is_open_ended(flat));
        return open_ended.take(1).map(|overlap| of_overlap(built, overlap)).collect();
    };
    let own = &built.automaton.states[state];
    if own.choices(atom).len() > 1 {
        let atoms = terminals.aspects.atoms_of(terminals.lexeme(atom));
        return decisions(flat, built, state, vec![own.contested.intersection(&atoms)]);
    }
    let mut related: Vec<&Overlap> = overlaps.iter().filter(|it| own.doubtful.contains(it.longer.lexeme)).collect();
    related.sort_by_key(|overlap| overlap.shorter.lexeme != terminals.lexeme(atom));
    related.into_iter().chain(overlaps).take(1).map(|overlap| of_overlap(built, overlap)).collect()
}

/// A conflict in right context is moved back to the state that left its own decision open.
pub(super) fn of_conflicts(Lowered { flat, terminals }: &Lowered, built: &Construction) -> Vec<Site> {
    let Construction { automaton, graph, .. } = built;
    let parents = parents(automaton);
    let mut sites = Vec::new();
    for conflict in &automaton.conflicts {
        let (symbols, example) = match &conflict.cause {
            ConflictKind::Actions { symbols, example } => (symbols, example),
            ConflictKind::Origins(node) => {
                sites.push(Site { nodes: vec![*node], question: Question::Began(graph.nodes[*node].item) });
                continue;
            }
        };
        let path: Vec<_> = std::iter::successors(parents[conflict.state], |step| parents[step.0]).collect();
        let began = path.iter().rposition(|(state, symbols)| automaton.states[*state].expanded.intersects(symbols));
        let state = began.map_or(conflict.state, |began| path[began].0);
        let mut shifted: Vec<_> =
            path[..began.map_or(0, |began| began + 1)].iter().rev().map(|step| step.1.clone()).collect();
        if let Some(first) = shifted.first_mut() {
            first.keep_only(&automaton.states[state].expanded);
        }
        let with_lexeme = |lexeme| symbols.intersection(&terminals.aspects.atoms_of(lexeme));
        let examples = example.split_first().filter(|(first, _)| symbols.contains(**first)).map(|(first, rest)| {
            [with_lexeme(terminals.lexeme(*first))].into_iter().chain(rest.iter().copied().map(IdSet::of)).collect()
        });
        let mut lexemes: Vec<_> = symbols.iter().map(|symbol| terminals.lexeme(symbol)).collect();
        lexemes.dedup();
        let singles = lexemes.into_iter().map(|lexeme| vec![with_lexeme(lexeme)]);
        for last in examples.into_iter().chain(singles) {
            sites.extend(decisions(flat, built, state, [shifted.clone(), last].concat()));
        }
    }
    sites
}

/// The state and symbols before each state, on a shortest way to it.
fn parents(automaton: &Automaton) -> IdVec<StateId, Option<(StateId, &IdSet<Symbol>)>> {
    let mut parents: IdVec<StateId, _> = automaton.states.map(|_| None);
    for (id, state) in automaton.states.iter() {
        // A construction that stopped early has transitions to states that it never made.
        for transition in
            state.transitions.iter().filter(|it| it.target > id && it.target.index() < automaton.states.len())
        {
            parents[transition.target].get_or_insert((id, &transition.symbols));
        }
    }
    parents
}

/// A site for each reduction of `state` that wants the first of `ahead`.
fn decisions(flat: &Flat, built: &Construction, state: StateId, ahead: Vec<IdSet<Symbol>>) -> Vec<Site> {
    let state = &built.automaton.states[state];
    let item = |source: ItemSource| built.graph.nodes[state.node(source)].item;
    let reductions: Vec<_> =
        state.reductions.iter().filter(|reduction| reduction.wanted.intersects(&ahead[0])).collect();
    let shifts = state.transitions.iter().filter(|transition| transition.symbols.intersects(&ahead[0]));
    let shifts =
        shifts.flat_map(|transition| &transition.arrivals).filter(|it| it.order == crate::automaton::Order::Canonical);
    let shifting: Vec<ItemId> = shifts.map(|arrival| item(arrival.from)).collect();
    let site = |reduction: &&crate::automaton::StateReduction| {
        let ending = reductions.iter().map(|other| item(other.sources[0].0));
        let others = ending.filter(|&other| flat.items[other].production != reduction.production);
        let rivals = others.chain(shifting.iter().copied()).collect();
        Site {
            nodes: reduction.sources.iter().map(|source| state.node(source.0)).collect(),
            question: Question::Ends { production: reduction.production, ahead: ahead.clone(), rivals },
        }
    };
    reductions.iter().map(site).collect()
}

pub(super) fn of_overlap(built: &Construction, overlap: &Overlap) -> Site {
    let slots = built.automaton.states[overlap.state].slots.iter().map(|slot| slot.node);
    let nodes = slots.chain(built.graph.roots.get(overlap.state.index()).copied()).collect();
    Site { nodes, question: Question::Splits(overlap.clone()) }
}

/// A site in the graph of items.
pub(super) fn of_doubt(flat: &Flat, doubt: &Doubt) -> Site {
    let item = match *doubt {
        Doubt::Cycle(production) => flat.productions[production].start,
        Doubt::EmptyLoop(item) | Doubt::TwoWays(item, _) => item,
    };
    Site { nodes: vec![NodeId::new(item.index())], question: Question::Way(doubt.clone()) }
}

/// A node, and whether what follows it has yet to begin with the lookahead.
type SitePoint = (NodeId, bool);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Candidate {
    /// Over the node's link with this index.
    Pass(usize),
    /// Into a call, after which the caller goes on from this item.
    Enter(ItemId),
}

impl Samples<'_> {
    /// The text goes past the site by as much of its lookahead as can be spelled, up to `depth` symbols.
    pub(super) fn approach(&self, graph: &Graph, site: &Site, depth: usize) -> Option<Approach> {
        let known = if let Question::Ends { ahead, .. } = &site.question { ahead.len() } else { 1 };
        let is_viable = |Approach { start, text, .. }: &Approach| {
            !Chart::of(self.language, Lattice::new(self.language, text, Ending::Open), *start).threads.is_empty()
        };
        let mut deep = (2..=depth.min(known)).rev().flat_map(|depth| [(depth, Gap::Maybe), (depth, Gap::Never)]);
        let found = deep.find_map(|(depth, gap)| self.approach_by(graph, site, depth, gap).filter(is_viable));
        found.or_else(|| self.approach_by(graph, site, 1, Gap::Never))
    }

    /// With `Gap::Maybe` the lookahead gets blanks, where the parser may have seen none.
    fn approach_by(&self, graph: &Graph, site: &Site, depth: usize, gap: Gap) -> Option<Approach> {
        let language = self.language;
        let (spellings, anything) = (&self.spellings, &language.terminals.atoms);
        let (ahead, written): (Vec<Word>, _) = match &site.question {
            Question::Ends { ahead, .. } => {
                let words = ahead[..depth].iter().flat_map(|symbols| self.words(symbols));
                (words.map(|word| if gap == Gap::Maybe { spellings.with_blanks(&word) } else { word }).collect(), None)
            }
            Question::Splits(Overlap { shorter, split, rest, .. }) => {
                let atoms = language.terminals.aspects.atoms_of(shorter.lexeme);
                (vec![Word::Token(atoms)], Some(([spellings.text_of(*split), rest.clone()].concat(), rest.len())))
            }
            Question::Began(_) | Question::Way(_) => (Vec::new(), None),
        };
        let is_layout = matches!(&site.question, Question::Splits(overlap) if overlap.shorter.tokens.is_empty());
        let next = ahead.iter().find_map(|it| if let Word::Token(atoms) = it { Some(atoms) } else { None });
        let next = next.filter(|_| !is_layout);
        let mut points = Vec::new();
        for &node in &site.nodes {
            match (&site.question, next) {
                (Question::Splits(_), Some(next)) => {
                    points.extend(self.onward(graph.nodes[node].item, next).map(|it| (node, it)))
                }
                _ => points.push((node, next.is_some())),
            }
        }
        let (start, words, allowed) = self.context(graph, points, next.unwrap_or(&IdSet::default()))?;
        let end = spellings.end(depth_after(depth_after(0, &words), &ahead), Ending::Open);
        let (text, point_from_end) = match written {
            Some(written) => written,
            None => spellings.spell(&ahead, end).map(|tail| (tail.text.clone(), tail.text.len()))?,
        };
        let first = if allowed.is_empty() { anything.clone() } else { allowed };
        let tail = Tail { text, first, depth: depth_after(0, &words), ending: Ending::Open };
        let text = spellings.whole(spellings.spell(&words, tail)?)?;
        Some(Approach { start, point: text.len() - point_from_end, text })
    }

    /// Whether `next` may still be owed after the production of `item`: not if it can come there, and so if
    /// the production can end.
    fn onward(&self, item: ItemId, next: &IdSet<Symbol>) -> impl Iterator<Item = bool> + use<> {
        let here = self.language.first[item].intersects(next).then_some(false);
        here.into_iter().chain(self.language.may_end.contains(item).then_some(true))
    }

    /// Searches backwards for the shortest words that lead to one of `points` with `next` able to follow.
    /// Returns the start that they begin at, and those of `next` that can follow.
    fn context(
        &self,
        graph: &Graph,
        points: Vec<SitePoint>,
        next: &IdSet<Symbol>,
    ) -> Option<(usize, Vec<Word>, IdSet<Symbol>)> {
        let language = self.language;
        // Each point with the one after it.
        let mut ways: Map<SitePoint, Option<(SitePoint, Candidate)>> = Map::default();
        let mut pending: BinaryHeap<_> = points.iter().map(|&point| Reverse((0, point, None))).collect();
        while let Some(Reverse((cost, point @ (node, is_owed), way))) = pending.pop() {
            if cost >= TOO_LONG || language.is_exhausted() {
                return None;
            } else if ways.contains_key(&point) {
                continue;
            }
            ways.insert(point, way);
            if let Some(start) = graph.roots.iter().position(|&root| root == node).filter(|_| !is_owed) {
                let (mut words, mut allowed, mut point) = (Vec::new(), next.clone(), point);
                while let Some((after, step)) = ways[&point] {
                    match step {
                        Candidate::Pass(link) => {
                            let symbols = &graph.nodes[point.0].links[link].symbols;
                            words.extend(self.words_to(graph.nodes[after.0].item, symbols))
                        }
                        Candidate::Enter(landing) if after.1 && !point.1 => allowed.keep_only(&language.first[landing]),
                        Candidate::Enter(_) => {}
                    }
                    point = after;
                }
                let own = allowed.intersection(&language.first[graph.nodes[point.0].item]);
                return Some((start, words, if point.1 { allowed } else { own }));
            }
            for &before in &graph.nodes[node].before {
                language.spend(3);
                let links = graph.nodes[before].links.iter().enumerate();
                for (index, link) in links.filter(|(_, link)| link.to == node) {
                    pending.push(Reverse((
                        cost + self.cost_to(graph.nodes[node].item, &link.symbols),
                        (before, is_owed),
                        Some((point, Candidate::Pass(index))),
                    )));
                }
            }
            for call in graph.nodes[node].start_of.iter().flat_map(|&call| &graph.calls[call].returns) {
                language.spend(3);
                let landing = graph.nodes[call.landing].item;
                let owed: Vec<bool> = if is_owed { self.onward(landing, next).collect() } else { vec![false] };
                let entry = |owed| {
                    Reverse((
                        cost + self.rest_cost(landing),
                        (call.caller, owed),
                        Some((point, Candidate::Enter(landing))),
                    ))
                };
                pending.extend(owed.into_iter().map(entry));
            }
        }
        None
    }
}
