//! Joins patterns in sequence, choice and repetition, by the subset construction.

use super::{Accept, Automata, Borders, Condition, Letter, Pattern, TooLarge};
use crate::support::{IdVec, Interner, Map, ids};

ids! { NodeId, BordersId }

/// A node of a nondeterministic automaton whose steps are whole patterns.
pub(super) enum PatternNode {
    Fork(Vec<NodeId>),
    Match(Pattern, NodeId),
    Done,
}

/// Whether some text matches in two ways. `Maybe` can be a false alarm, `No` cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ambiguous {
    No,
    Maybe,
}

/// Where a reading of the text so far stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PatternThread {
    /// The node to go on from once `state` accepts.
    then: NodeId,
    /// The `Match` node it is in.
    within: NodeId,
    state: Pattern,
    /// The marks of the whole token so far, and the bans raised when this pattern was entered.
    borders: BordersId,
    entered: Entered,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Entered {
    AtStart,
    Later,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Subset {
    threads: Vec<(PatternThread, Condition)>,
    accepts: Vec<(BordersId, Condition)>,
}

struct Joiner<'a> {
    nodes: &'a IdVec<NodeId, PatternNode>,
    borders: Interner<BordersId, Borders>,
    ambiguous: Ambiguous,
}

pub(super) fn join(
    automata: &mut Automata,
    nodes: &IdVec<NodeId, PatternNode>,
    start: NodeId,
) -> Result<(Pattern, Ambiguous), TooLarge> {
    let mut joiner = Joiner { nodes, borders: Interner::starting_with(Borders::default()), ambiguous: Ambiguous::No };
    let first =
        joiner.close(automata, Subset::default(), vec![(start, BordersId(0), Condition::ALWAYS)], Entered::AtStart);
    let joiner = std::cell::RefCell::new(joiner);
    let pattern = automata.build(
        first,
        |automata, subset, letter| joiner.borrow_mut().step(automata, subset, letter),
        |_, subset| {
            let borders = &joiner.borrow().borders;
            subset.accepts.iter().map(|&(id, condition)| Accept { borders: borders[id].clone(), condition }).collect()
        },
    )?;
    Ok((pattern, joiner.into_inner().ambiguous))
}

impl Automata {
    /// Any of `patterns`, once or more often.
    pub fn one_or_more(&mut self, patterns: &[Pattern]) -> Result<Pattern, TooLarge> {
        let mut nodes = IdVec::default();
        let (done, again) = (nodes.push(PatternNode::Done), nodes.push(PatternNode::Done));
        let each = patterns.iter().map(|&pattern| nodes.push(PatternNode::Match(pattern, again))).collect();
        let start = nodes.push(PatternNode::Fork(each));
        nodes[again] = PatternNode::Fork(vec![start, done]);
        Ok(join(self, &nodes, start)?.0)
    }

    /// The texts of all `patterns`.
    pub fn any_of(&mut self, patterns: impl IntoIterator<Item = Pattern>) -> Result<Pattern, TooLarge> {
        let mut nodes = IdVec::default();
        let done = nodes.push(PatternNode::Done);
        let each = patterns.into_iter().map(|pattern| nodes.push(PatternNode::Match(pattern, done))).collect();
        let start = nodes.push(PatternNode::Fork(each));
        Ok(join(self, &nodes, start)?.0)
    }
}

impl Joiner<'_> {
    fn step(&mut self, automata: &mut Automata, subset: &Subset, letter: Letter) -> Option<Subset> {
        let mut next = Subset::default();
        let mut arrivals = Vec::new();
        for &(thread, condition) in &subset.threads {
            let state = automata.next(thread.state, letter);
            if state == Pattern::NEVER {
                continue;
            }
            let condition = automata.after(condition, letter);
            if condition == Condition::NEVER {
                continue;
            }
            let thread = PatternThread { state, ..thread };
            if automata.has_successor(state) {
                next.threads.push((thread, condition));
            }
            self.leave(automata, thread, condition, Entered::Later, &mut arrivals);
        }
        (!next.threads.is_empty() || !arrivals.is_empty()).then(|| self.close(automata, next, arrivals, Entered::Later))
    }

    /// Leaves the thread's pattern wherever it accepts. With `read` at `AtStart` it matched no text.
    fn leave(
        &mut self,
        automata: &mut Automata,
        thread: PatternThread,
        condition: Condition,
        read: Entered,
        arrivals: &mut Vec<(NodeId, BordersId, Condition)>,
    ) {
        for index in 0..automata.accepts(thread.state).len() {
            let Accept { borders: own, condition: own_condition } = automata.accepts(thread.state)[index].clone();
            let mut id = thread.borders;
            if id != BordersId(0) || own != Borders::default() {
                let mut borders = self.borders[id].clone();
                if borders.bans.intersects(&own.marks) {
                    continue;
                }
                if thread.entered == Entered::AtStart {
                    borders.marks.add_all(&own.marks);
                }
                borders.bans = if read == Entered::AtStart { borders.bans.union(&own.bans) } else { own.bans };
                id = self.borders.intern(Borders { sign: own.sign, ..borders });
            }
            arrivals.push((thread.then, id, automata.and(condition, own_condition)));
        }
    }

    /// Follows `arrivals` as far as they go without reading.
    fn close(
        &mut self,
        automata: &mut Automata,
        mut subset: Subset,
        mut arrivals: Vec<(NodeId, BordersId, Condition)>,
        entered: Entered,
    ) -> Subset {
        let mut seen: Map<(NodeId, BordersId), Condition> = Map::default();
        while let Some((node, borders, condition)) = arrivals.pop() {
            let known = seen.entry((node, borders)).or_insert(Condition::NEVER);
            let before = *known;
            *known = self.either(automata, before, condition);
            if *known == before {
                continue;
            }
            match self.nodes[node] {
                PatternNode::Fork(ref targets) => {
                    arrivals.extend(targets.iter().map(|&target| (target, borders, condition)))
                }
                PatternNode::Done => subset.accepts.push((borders, condition)),
                PatternNode::Match(state, then) => {
                    let thread = PatternThread { then, within: node, state, borders, entered };
                    subset.threads.push((thread, condition));
                    self.leave(automata, thread, condition, Entered::AtStart, &mut arrivals);
                }
            }
        }
        subset.threads.sort_unstable();
        subset.threads.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = self.either(automata, kept.1, later.1);
            }
            same
        });
        subset.accepts.sort_unstable();
        subset.accepts.iter().fold(Condition::NEVER, |any, accept| self.either(automata, any, accept.1));
        subset
    }

    /// Merges two readings, and notes if both can hold at once.
    fn either(&mut self, automata: &mut Automata, a: Condition, b: Condition) -> Condition {
        if automata.and(a, b) != Condition::NEVER {
            self.ambiguous = Ambiguous::Maybe;
        }
        automata.or(a, b)
    }
}
