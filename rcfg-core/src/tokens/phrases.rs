//! Puts layout into the gaps of a *phrase*: a right side of `#` that is more than one token.
//!
//! No automaton can match a piece that is recursive or has a `#[scan]` function, so here its opener stands for all of
//! it. That is right only where the text has such a piece just there, and [`Sign`]s let the pattern's user make sure.

use super::subsets::{NodeId, PatternNode};
use super::{Accept, Automata, Borders, Condition, Pattern, PieceKind, Sign, TooLarge};
use crate::support::{Id, IdSet, IdVec};

/// Whether layout may stand before the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    /// No, since that would be the first.
    Outside,
    Closed,
    Open,
}

impl Gap {
    const ALL: [Self; 3] = [Self::Outside, Self::Closed, Self::Open];

    fn at(self, node: NodeId) -> NodeId {
        NodeId::new(Self::ALL.len() * node.index() + self as usize)
    }
}

/// `nodes`, with any layout before each token that comes after another and after one of `openings`.
pub(super) fn with_layout(
    automata: &mut Automata,
    (nodes, start): (&IdVec<NodeId, PatternNode>, NodeId),
    openings: &IdSet<NodeId>,
    pieces: &[(Pattern, PieceKind)],
) -> Result<(IdVec<NodeId, PatternNode>, NodeId), TooLarge> {
    let mut spaced: IdVec<NodeId, PatternNode> =
        nodes.ids().flat_map(|_| Gap::ALL.map(|_| PatternNode::Done)).collect();
    let done = spaced.push(PatternNode::Done);
    let needs_signs = pieces.iter().any(|piece| piece.1 != PieceKind::Regular);
    let mut signs = |automata: &mut Automata, pattern, kind| {
        let signs = needs_signs.then(|| automata.signs_along(pattern, kind)).transpose()?;
        Ok(signs.map(|signs| spaced.push(PatternNode::Match(signs, done))))
    };
    let in_pieces = pieces.iter().map(|&(pattern, kind)| signs(automata, pattern, kind));
    let in_pieces = in_pieces.collect::<Result<Vec<_>, TooLarge>>()?;
    let in_tokens = nodes.values().map(|node| match node {
        PatternNode::Match(pattern, _) => signs(automata, *pattern, PieceKind::Regular),
        _ => Ok(None),
    });
    let in_tokens = in_tokens.collect::<Result<Vec<_>, TooLarge>>()?;

    for ((id, node), in_token) in nodes.iter().zip(in_tokens) {
        for gap in Gap::ALL {
            spaced[gap.at(id)] = match *node {
                PatternNode::Done => PatternNode::Done,
                PatternNode::Fork(ref targets) => {
                    let gap = if gap == Gap::Closed && openings.contains(id) { Gap::Open } else { gap };
                    PatternNode::Fork(targets.iter().map(|&target| gap.at(target)).collect())
                }
                PatternNode::Match(pattern, then) => {
                    let token = spaced.push(PatternNode::Match(automata.non_empty(pattern), Gap::Closed.at(then)));
                    let before = spaced.push(PatternNode::Fork(Vec::new()));
                    let mut ways = Vec::from_iter([token].into_iter().chain(in_token));
                    if gap == Gap::Open {
                        ways.extend(pieces.iter().map(|piece| spaced.push(PatternNode::Match(piece.0, before))));
                        ways.extend(in_pieces.iter().flatten());
                    }
                    spaced[before] = PatternNode::Fork(ways);
                    // An empty token takes no layout.
                    let skipped = (!automata.accepts(pattern).is_empty()).then(|| gap.at(then));
                    PatternNode::Fork([before].into_iter().chain(skipped).collect())
                }
            };
        }
    }
    Ok((spaced, Gap::Outside.at(start)))
}

impl Automata {
    /// Matches each beginning of `pattern` but the empty one, with the sign for that place.
    fn signs_along(&mut self, pattern: Pattern, kind: PieceKind) -> Result<Pattern, TooLarge> {
        let signs = self.build(
            pattern,
            |this, &state, letter| Some(this.next(state, letter)).filter(|&next| next != Pattern::NEVER),
            |this, &state| {
                let opens = kind != PieceKind::Regular && !this.accepts(state).is_empty();
                let signs =
                    [opens.then_some(Sign::Opened), (!opens || this.has_successor(state)).then_some(Sign::Busy)];
                let borders =
                    signs.into_iter().flatten().map(|sign| Borders { sign: Some(sign), ..Borders::default() });
                borders.map(|borders| Accept { borders, condition: Condition::ALWAYS }).collect()
            },
        )?;
        Ok(self.non_empty(signs))
    }

    pub fn has_sign(&self, state: Pattern, sign: Sign) -> bool {
        self.accepts(state).iter().any(|accept| accept.borders.sign == Some(sign))
    }

    /// What must follow a text that has led to `state`, for it not to be a match.
    pub fn escapes(&mut self, state: Pattern) -> Condition {
        let real = self.accepts(state).iter().find(|accept| accept.borders.sign.is_none());
        self.not(real.map_or(Condition::NEVER, |accept| accept.condition))
    }

    /// Whether a beginning of `token` can take `phrase` into a piece of layout of which it knows only the opener.
    pub fn opens_a_piece(&mut self, token: Pattern, phrase: Pattern) -> Result<bool, TooLarge> {
        if !self.states_from(phrase).into_iter().any(|state| self.has_sign(state, Sign::Opened)) {
            return Ok(false);
        }
        let beginnings = self.signs_along(token, PieceKind::Regular)?;
        let opening =
            self.judged(beginnings, phrase, |this, accept, at| this.has_sign(at, Sign::Opened).then_some(accept));
        Ok(opening? != Pattern::NEVER)
    }
}
