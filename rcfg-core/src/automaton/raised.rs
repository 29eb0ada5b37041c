//! The bans that are raised at a point between two tokens.

use crate::flat::{EdgeStep, Flat, LabelId};
use crate::support::{IdSet, IdVec, Interner, Map, ids};
use crate::tokens::Ban;

ids! {
    /// An interned [`Standing`].
    Raised,
}

impl Raised {
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BanStanding {
    pub bans: IdSet<Ban>,
    /// A ban was met that only layout lifts.
    pub needs_layout: bool,
}

pub struct Bans<'a> {
    flat: &'a Flat,
    pub standings: Interner<Raised, BanStanding>,
    /// Whether each label raises a ban.
    raises: IdVec<LabelId, bool>,
    known: Map<(Raised, LabelId), Option<Raised>>,
}

impl<'a> Bans<'a> {
    pub fn new(flat: &'a Flat) -> Self {
        let raises = flat.labels.all().map(|steps| steps.iter().any(|step| matches!(step, EdgeStep::Raise(_))));
        Self { flat, standings: Interner::starting_with(BanStanding::default()), raises, known: Map::default() }
    }

    /// What is raised after the steps of `label`, unless they enter a node that is banned.
    #[inline(always)]
    pub fn apply(&mut self, raised: Raised, label: LabelId) -> Option<Raised> {
        if label.0 == 0 || raised.0 == 0 && !self.raises[label] {
            Some(raised)
        } else {
            self.apply_steps(raised, label)
        }
    }

    fn apply_steps(&mut self, raised: Raised, label: LabelId) -> Option<Raised> {
        *self.known.entry((raised, label)).or_insert_with(|| {
            let mut standing = self.standings[raised].clone();
            for step in &self.flat.labels[label] {
                match step {
                    EdgeStep::Enter(marks) => standing.needs_layout |= self.flat.meets(marks, &standing.bans)?,
                    EdgeStep::Raise(bans) => _ = standing.bans.add_all(bans),
                    _ => {}
                }
            }
            Some(self.standings.intern(standing))
        })
    }
}
