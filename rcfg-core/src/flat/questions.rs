//! Where it matters which layout stands in a gap, the token before the gap looks ahead.
//!
//! That token is split by the answers to some *questions* about the text after it, as `#[longest]` splits a token by
//! whether it could go on. The ways through the gap that the answers rule out are then left out. A token that may be
//! the last of a prefix is asked too, about all that is required of the text after it.

use std::collections::hash_map::Entry;

use super::traces::{self, Fault, Trace};
use super::{EdgeStep, Flat, ItemId, LabelId, Look, NonterminalId, Piece};
use crate::limits;
use crate::support::{Id, IdSet, IdVec, Map, close_over, ids};
use crate::tokens::{Accept, Automata, Condition, Pattern};

ids! {
    /// An item, or after those the end of a nonterminal.
    PointId,
}

/// Among the labels ahead, this says that a prefix may end there.
const OPEN_END: LabelId = LabelId::EMPTY;

/// The parts of a token, each with what it knows of the rest.
type Parts = Vec<(Pattern, Condition)>;

pub(super) struct Questions {
    /// The text restrictions that tell one layout from another.
    restrictions: Vec<Condition>,
    /// The labels with a step that judges the text, which can come before the next token.
    ahead: IdVec<PointId, IdSet<LabelId>>,
    /// For a watch, whether all the layout ahead takes it to one state, or to another.
    landings: Map<Pattern, Vec<Condition>>,
    parts: Map<(Pattern, IdSet<LabelId>, Vec<Pattern>), Parts>,
}

impl Questions {
    pub(super) fn new(flat: &Flat, automata: &mut Automata) -> Result<Self, Fault> {
        let point = |item: ItemId| PointId::new(item.index());
        let end_of = |nonterminal: NonterminalId| PointId::new(flat.items.len() + nonterminal.index());
        let count = flat.items.len() + flat.nonterminals.len();
        let (mut ahead, mut onward) = (IdVec::filled(count, IdSet::default()), IdVec::filled(count, Vec::new()));
        let judges = |label: &LabelId| {
            flat.labels[*label]
                .iter()
                .any(|it| matches!(it, EdgeStep::Require(_) | EdgeStep::Look(_) | EdgeStep::Judge(_)))
        };
        for (id, item) in flat.items.iter() {
            ahead[point(id)].extend(item.edges.iter().map(|edge| edge.label).chain(item.exits.clone()).filter(judges));
            ahead[point(id)].extend(item.edges.iter().any(|edge| flat.ends_prefix(edge.to)).then_some(OPEN_END));
            onward[point(id)].extend(item.exits.first().map(|_| end_of(flat.left_of(id))));
            let past_blocks = item.edges.iter().filter(|edge| flat.block_edge(edge.to).is_some());
            onward[point(id)].extend(past_blocks.map(|edge| point(edge.to)));
            for callee in item.edges.iter().filter_map(|edge| flat.callee(edge.to)) {
                let productions = &flat.nonterminals[callee].productions;
                onward[point(id)].extend(productions.iter().map(|&it| point(flat.productions[it].start)));
            }
            if let Some(callee) = flat.callee(id) {
                onward[end_of(callee)].push(point(id));
            }
        }
        close_over(&mut ahead, &onward);
        let mut restrictions = Vec::new();
        for step in flat.labels.all().values().flatten() {
            if let Some(condition) = required_by(flat, step)
                && !restrictions.contains(&condition)
                && tells_layout_apart(automata, &flat.pieces, condition)?
            {
                restrictions.push(condition);
            }
        }
        Ok(Self { restrictions, ahead, landings: Map::default(), parts: Map::default() })
    }

    /// Splits the token that leads to `item`, and leaves `watches`, by what is then known of the rest.
    pub(super) fn split(
        &mut self,
        flat: &Flat,
        automata: &mut Automata,
        (item, token): (ItemId, Pattern),
        watches: &[Pattern],
    ) -> Result<Parts, Fault> {
        let key = (token, self.ahead[PointId::new(item.index())].clone(), watches.to_vec());
        if !self.parts.contains_key(&key) {
            let questions = self.after(flat, automata, &key.1, watches)?;
            self.parts.insert(key.clone(), by_answers(automata, token, &questions)?);
        }
        Ok(self.parts[&key].clone())
    }

    /// What to ask after a token that leaves `watches`, and can be followed by `labels`.
    fn after(
        &mut self,
        flat: &Flat,
        automata: &mut Automata,
        labels: &IdSet<LabelId>,
        watches: &[Pattern],
    ) -> Result<Vec<Condition>, Fault> {
        let (mut questions, may_be_last) = (Vec::new(), labels.contains(OPEN_END));
        for step in labels.iter().flat_map(|label| &flat.labels[label]) {
            questions.extend(required_by(flat, step).filter(|_| may_be_last));
            match step {
                // Rival rules must know the same of the gap, or they would conflict on texts that cannot be.
                _ if required_by(flat, step).is_some_and(|condition| self.restrictions.contains(&condition)) => {
                    questions.extend(&self.restrictions)
                }
                EdgeStep::Judge(judgement) => {
                    for &watch in watches {
                        let demand = judgement.demand(watch, automata);
                        questions.extend(
                            (may_be_last || tells_layout_apart(automata, &flat.pieces, demand)?).then_some(demand),
                        );
                    }
                }
                _ => {}
            }
        }
        for &watch in watches {
            questions.extend(match self.landings.entry(watch) {
                Entry::Occupied(known) => &*known.into_mut(),
                Entry::Vacant(new) => new.insert(landings(automata, &flat.pieces, watch)?),
            });
        }
        questions.sort_unstable();
        questions.dedup();
        Ok(questions)
    }
}

/// What `step` may ask of the text right after the last token.
fn required_by(flat: &Flat, step: &EdgeStep) -> Option<Condition> {
    match *step {
        EdgeStep::Require(condition) => Some(condition),
        EdgeStep::Look(look) => {
            if let Look::Text(sight) = flat.looks[look] {
                Some(sight.on_same_line)
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The questions on where the layout ahead takes `watch`. There are none if no pattern can find the end of that layout.
fn landings(automata: &mut Automata, pieces: &[Piece], watch: Pattern) -> Result<Vec<Condition>, Fault> {
    let trace = Trace { follows: Condition::ALWAYS, watches: vec![watch], given: Condition::ALWAYS };
    let states: IdSet<Pattern> =
        traces::past_layout(automata, pieces, &trace)?.iter().map(|end| end.watches[0]).collect();
    if states.len() < 2 || pieces.iter().any(|piece| piece.rest.is_some()) {
        return Ok(Vec::new());
    }
    let layout = all_layout(automata, pieces)?;
    let question = |state| {
        let texts = automata.judged(layout, watch, |_, accept, at| (at == state).then_some(accept))?;
        Ok(automata.begins(texts))
    };
    states.iter().map(question).collect()
}

fn by_answers(automata: &mut Automata, token: Pattern, questions: &[Condition]) -> Result<Parts, Fault> {
    let mut answers = vec![Condition::ALWAYS];
    for &question in questions {
        let sides = [question, automata.not(question)];
        answers = answers.iter().flat_map(|&known| sides.map(|side| automata.and(known, side))).collect();
        answers.retain(|&known| automata.can_hold(known));
        if answers.len() > limits::ANSWERS {
            return Err(Fault::TooLarge);
        }
    }
    if let [only] = answers[..] {
        return Ok(vec![(token, only)]);
    }
    let mut parts = Vec::new();
    for known in answers {
        let part = automata.judged(token, Pattern::NEVER, |automata, accept, _| {
            let condition = automata.and(accept.condition, known);
            automata.can_hold(condition).then(|| Accept::when(condition))
        })?;
        parts.extend((part != Pattern::NEVER).then(|| (automata.shared(part), known)));
    }
    Ok(parts)
}

fn tells_layout_apart(automata: &mut Automata, pieces: &[Piece], follows: Condition) -> Result<bool, Fault> {
    let ends =
        traces::past_layout(automata, pieces, &Trace { follows, watches: Vec::new(), given: Condition::ALWAYS })?;
    Ok(ends.iter().any(|end| end.follows != ends[0].follows))
}

/// One or more pieces, with no other after them.
fn all_layout(automata: &mut Automata, pieces: &[Piece]) -> Result<Pattern, Fault> {
    let some = automata.one_or_more(&Vec::from_iter(pieces.iter().map(|piece| piece.pattern)))?;
    let more = automata.begins(some);
    let ends = automata.not(more);
    Ok(automata.judged(some, Pattern::NEVER, |automata, it, _| Some(Accept::when(automata.and(it.condition, ends))))?)
}
