//! Puts the marks and bans of precedence around the operands at the two ends of an alternative.
//!
//! Lowering only leaves [`Cue`]s, since one use of a rule may be first, last or neither, as the path through the right
//! part goes. Here each position is split by how far the marked alternatives around it have got. Whether an operand
//! is the last is guessed as it begins, and a path with a wrong guess leads nowhere.
//!
//! Reading an operand lowers the bans raised before it. One that can be empty must have them lifted instead.

use super::EdgeStep;
use super::positions::{Label, Position, Positions};
use crate::grammar::{AlternativeRef, RuleId};
use crate::support::{Id, IdSet, Interner, ids};
use crate::tokens::{Ban, BanIndex};

ids! { SplitId }

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cue {
    /// A marked alternative begins: the production's own, or an inlined one.
    Begin(AlternativeRef),
    End,
    /// A child of it begins that can be an operand.
    BeginOperand(RuleId),
    EndOperand,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OperandProgress {
    NoChild,
    InOperand(RuleId, OperandSide),
    /// After an operand that was guessed not to be the last.
    MustGoOn,
    MayEnd,
    MustEnd,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OperandSide {
    First,
    Middle,
    Last,
}

/// The marked alternatives that have begun, outermost first.
type Around = Vec<(AlternativeRef, OperandProgress)>;

impl Positions {
    pub(super) fn ranked(self, bans: &BanIndex<'_>) -> Self {
        let start = &self.0[0];
        let mut labels = self.0.iter().flat_map(|it| it.edges.iter().map(|edge| &edge.1)).chain(&start.exits);
        if !labels.any(|label| label.iter().any(|step| matches!(step, EdgeStep::Cue(_)))) {
            return self;
        }
        let mut splits: Interner<SplitId, (usize, Around)> = Interner::starting_with((0, Vec::new()));
        let mut positions = Vec::new();
        while positions.len() < splits.len() {
            let (at, around) = splits[SplitId::new(positions.len())].clone();
            let Position { passed, edges, exits } = &self.0[at];
            let mut position = Position { passed: *passed, ..Position::default() };
            for (to, label) in edges {
                for (around, label) in ways(&around, label, bans) {
                    let to = after_child(around).map(|around| splits.intern((*to, around)).index());
                    position.edges.extend(to.map(|to| (to, label)));
                }
            }
            position.exits.extend(exits.iter().flat_map(|label| ways(&around, label, bans)).map(|way| way.1));
            positions.push(position);
        }
        Self(positions)
    }
}

/// The ways through `label`, each with bans in place of the cues.
fn ways(around: &Around, label: &Label, bans: &BanIndex<'_>) -> Vec<(Around, Label)> {
    label.iter().fold(vec![(around.clone(), Vec::new())], |ways, step| {
        let onward = |(around, so_far): (Around, Label)| {
            let next = match step {
                EdgeStep::Cue(cue) => follow(around, *cue, bans),
                // An inlined rule is still a child, even an empty one.
                EdgeStep::Open(_) => Vec::from_iter(after_child(around).map(|around| (around, vec![step.clone()]))),
                _ => vec![(around, vec![step.clone()])],
            };
            next.into_iter().map(move |(around, steps)| (around, [so_far.as_slice(), &steps].concat()))
        };
        ways.into_iter().flat_map(onward).collect()
    })
}

fn after_child(mut around: Around) -> Option<Around> {
    for (_, progress) in &mut around {
        match progress {
            OperandProgress::InOperand(..) => {}
            OperandProgress::MustEnd => return None,
            _ => *progress = OperandProgress::MayEnd,
        }
    }
    Some(around)
}

fn follow(mut around: Around, cue: Cue, bans: &BanIndex<'_>) -> Vec<(Around, Label)> {
    if let Cue::Begin(at) = cue {
        around.push((at, OperandProgress::NoChild));
        return vec![(around, Vec::new())];
    }
    let Some((at, progress)) = around.pop() else { return Vec::new() };
    let way = |progress, steps: Label| ([around.as_slice(), &[(at, progress)]].concat(), steps);
    let raise = |raised, meets_empty| if meets_empty { EdgeStep::Hold(raised) } else { EdgeStep::Raise(raised) };
    let lifting = |operand, lifted: IdSet<Ban>, then| {
        Vec::from_iter(bans.may_be_empty(operand).then_some(EdgeStep::Lift(lifted)).into_iter().chain([then]))
    };
    match (cue, progress) {
        (Cue::End, OperandProgress::MustGoOn) | (Cue::BeginOperand(_), OperandProgress::MustEnd) => Vec::new(),
        (Cue::End, _) => vec![(around, Vec::new())],
        (Cue::BeginOperand(rule), _) => {
            let first = bans.as_first(at, rule).filter(|_| progress == OperandProgress::NoChild);
            let side = if first.is_some() { OperandSide::First } else { OperandSide::Middle };
            let entering =
                first.map_or_else(Vec::new, |first| lifting(rule, first.goes_on, EdgeStep::Enter(first.begins)));
            let last = bans.as_last(at, rule).map(|last| {
                let steps = [entering.as_slice(), &[raise(last.beats, last.meets_empty)]].concat();
                way(OperandProgress::InOperand(rule, OperandSide::Last), steps)
            });
            [way(OperandProgress::InOperand(rule, side), entering)].into_iter().chain(last).collect()
        }
        (Cue::EndOperand, OperandProgress::InOperand(rule, side)) => vec![match (side, bans.as_last(at, rule)) {
            (OperandSide::Last, Some(last)) => {
                way(OperandProgress::MustEnd, lifting(rule, last.beats, raise(last.yields_to, last.meets_empty)))
            }
            (_, last) => {
                let first = bans.as_first(at, rule).filter(|_| side == OperandSide::First);
                let next = if last.is_some() { OperandProgress::MustGoOn } else { OperandProgress::MayEnd };
                way(next, Vec::from_iter(first.map(|first| EdgeStep::Enter(first.goes_on))))
            }
        }],
        (Cue::Begin(_) | Cue::EndOperand, _) => unreachable!("cues come in pairs"),
    }
}
