//! Follows what restrictions and exclusions know, through the text of layout and of tokens.
//!
//! The parser only learns whether layout stood before a token, not which. So each way through layout is followed on
//! through the token, and the ways must agree at its end. Where they do not, `questions` can tell them apart.

use super::Piece;
use crate::limits;
use crate::support::Set;
use crate::tokens::{Accept, Automata, Condition, Letter, Pattern, Sign, TooLarge};

/// Why a rule cannot be split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    LayoutMatters,
    /// An excluded phrase may have a piece of layout, of which only the opener is known, where the parser reads none.
    HiddenPiece,
    /// A restriction is about the text after a prefix.
    OpenEnd,
    TooLarge,
}

impl From<TooLarge> for Fault {
    fn from(TooLarge: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// Where the conditions and patterns stand after some text.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Trace {
    /// What the rest must be like for the tree to be valid.
    pub(super) follows: Condition,
    pub(super) watches: Vec<Pattern>,
    /// What the rest is like whenever the text can have been read this way.
    pub(super) given: Condition,
}

impl Trace {
    fn after(&self, letter: Letter, automata: &mut Automata) -> Self {
        let watches = self.watches.iter().map(|&watch| automata.next(watch, letter)).collect();
        Self { follows: automata.after(self.follows, letter), watches, given: automata.after(self.given, letter) }
    }

    /// Whether no text can change it.
    pub(super) fn is_settled(&self) -> bool {
        let is_free = self.follows == Condition::ALWAYS && self.watches.iter().all(|&watch| watch == Pattern::NEVER);
        self.given == Condition::ALWAYS && (is_free || self.follows == Condition::NEVER)
    }

    fn has_opened(&self, automata: &Automata) -> bool {
        self.watches.iter().any(|&watch| automata.has_sign(watch, Sign::Opened))
    }
}

/// A place in layout.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Within {
    Pattern(usize, Pattern),
    /// The rest of a piece, after its opener. The watches that took the opener for the whole piece wait here.
    Unknown(Vec<Option<Pattern>>),
}

/// Where `start` can stand after one or more pieces of layout.
pub(super) fn past_layout(automata: &mut Automata, pieces: &[Piece], start: &Trace) -> Result<Vec<Trace>, Fault> {
    let beginnings = |trace: &Trace| {
        let all =
            pieces.iter().enumerate().map(|(index, piece)| (Within::Pattern(index, piece.pattern), trace.clone()));
        all.collect::<Vec<_>>()
    };
    if start.is_settled() {
        return Ok(vec![start.clone()]);
    }
    let (mut pending, mut seen, mut ends) = (beginnings(start), Set::default(), Vec::new());
    while let Some(point) = pending.pop() {
        if !seen.insert(point.clone()) {
            continue;
        } else if seen.len() > limits::SCANNER_STATES {
            return Err(Fault::TooLarge);
        }
        let (within, trace) = point;
        let mut ended = None;
        match &within {
            Within::Unknown(waiting) => {
                let watches = waiting.iter().zip(&trace.watches).map(|(waits, &went)| waits.unwrap_or(went)).collect();
                ended = Some(Trace { watches, ..trace.clone() });
            }
            Within::Pattern(index, state) => match (automata.accepts(*state).first(), pieces[*index].rest) {
                (None, _) => {}
                (Some(&Accept { condition, .. }), None) => {
                    ended = Some(Trace { given: automata.and(trace.given, condition), ..trace.clone() });
                }
                (Some(_), Some(_)) => pending.push(past_opener(automata, &trace)?),
            },
        }
        if let Some(ended) = ended.filter(|ended| ended.given != Condition::NEVER) {
            pending.extend(beginnings(&ended));
            ends.push(ended);
        }
        for letter in automata.alphabet.letters() {
            let (next, is_opener) = match within {
                Within::Pattern(index, state) => match automata.next(state, letter) {
                    Pattern::NEVER => continue,
                    next => (
                        Within::Pattern(index, next),
                        pieces[index].rest.is_some() && !automata.accepts(next).is_empty(),
                    ),
                },
                Within::Unknown(_) => (within.clone(), false),
            };
            let trace = trace.after(letter, automata);
            let waits = matches!(&next, Within::Unknown(waiting) if waiting.iter().any(Option::is_some));
            if trace.given == Condition::NEVER {
                continue;
            } else if trace.has_opened(automata) && !is_opener {
                return Err(Fault::HiddenPiece);
            } else if trace.is_settled() && !waits {
                ends.push(trace);
            } else {
                pending.push((next, trace));
            }
        }
    }
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

fn past_opener(automata: &Automata, trace: &Trace) -> Result<(Within, Trace), Fault> {
    let (mut waiting, mut trace) = (Vec::new(), trace.clone());
    for watch in &mut trace.watches {
        let waits = automata.has_sign(*watch, Sign::Opened);
        if waits && automata.has_sign(*watch, Sign::Busy) {
            return Err(Fault::HiddenPiece);
        }
        waiting.push(waits.then(|| std::mem::replace(watch, Pattern::NEVER)));
    }
    Ok((Within::Unknown(waiting), trace))
}

/// The parts of `token` that can stand after `ways`, by the states they take the watches to.
pub(super) fn past_token(
    automata: &mut Automata,
    token: Pattern,
    ways: &[Trace],
) -> Result<Vec<(Pattern, Vec<Pattern>)>, Fault> {
    let fault = std::cell::Cell::new(None);
    let step = |automata: &mut Automata, (state, ways): &(Pattern, Vec<Trace>), letter| {
        let state = Some(automata.next(*state, letter)).filter(|&state| state != Pattern::NEVER)?;
        let mut ways: Vec<Trace> = ways.iter().map(|way| way.after(letter, automata)).collect();
        ways.retain(|way| way.given != Condition::NEVER);
        ways.sort_unstable();
        ways.dedup();
        if ways.iter().any(|way| way.has_opened(automata)) {
            fault.set(Some(Fault::HiddenPiece));
        }
        ways.iter().any(|way| way.follows != Condition::NEVER).then_some((state, ways))
    };
    // The first pass only finds the states that the watches can end in.
    let mut endings: Vec<Vec<Pattern>> = Vec::new();
    let mut parts = Vec::new();
    let mut wanted: Option<Vec<Pattern>> = None;
    loop {
        let part = automata.build((token, ways.to_vec()), step, |automata, (state, ways)| {
            let Some(own) = automata.accepts(*state).first().map(|accept| accept.condition) else { return Vec::new() };
            let outcome = agreed(automata, own, ways).inspect_err(|&found| fault.set(fault.get().or(Some(found))));
            let Ok(Some((condition, watches))) = outcome else { return Vec::new() };
            if wanted.is_none() && !endings.iter().any(|known| known == watches) {
                endings.push(watches.to_vec());
            }
            Vec::from_iter((wanted.as_deref() == Some(watches)).then(|| Accept::when(condition)))
        })?;
        if let Some(fault) = fault.get() {
            return Err(fault);
        }
        parts.extend(wanted.filter(|_| part != Pattern::NEVER).map(|watches| (automata.shared(part), watches)));
        wanted = endings.pop();
        if wanted.is_none() {
            return Ok(parts);
        }
    }
}

/// What all the ways say of a text that ends before a rest meeting `own`: when it is valid, and the watches after it.
pub(super) fn agreed<'w>(
    automata: &mut Automata,
    own: Condition,
    ways: &'w [Trace],
) -> Result<Option<(Condition, &'w [Pattern])>, Fault> {
    let mut verdicts = Vec::new();
    for way in ways {
        let possible = automata.and(own, way.given);
        if possible != Condition::NEVER && (way.given == Condition::ALWAYS || automata.can_hold(possible)) {
            let valid = automata.and(own, way.follows);
            verdicts.push((valid != Condition::NEVER).then_some((valid, way.watches.as_slice())));
        }
    }
    verdicts.dedup();
    if verdicts.len() > 1 { Err(Fault::LayoutMatters) } else { Ok(verdicts.pop().flatten()) }
}
