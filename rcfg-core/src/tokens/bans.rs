//! Restrictions between symbols, as flags.
//!
//! Walk a tree depth-first. Leaving the left side of `-/-` raises a *ban*, reading a character lowers
//! all bans, and a node may not be entered while a ban that it is *marked* with is raised. Precedence is
//! the same thing, with two bans a level.

use crate::grammar::{Associativity, Facts, Grammar, Kind, Precedence, RuleId};
use crate::support::{Id, IdSet, ids};

ids! { Ban }

/// What the two ends of a token mean for restrictions between symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Borders {
    /// The marks of the nodes entered before its first character.
    pub marks: IdSet<Ban>,
    /// The bans of the nodes left after its last.
    pub bans: IdSet<Ban>,
}

/// Numbers the bans of a grammar: two for each restriction, then two for each precedence level.
pub struct BanIndex<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    levels: Vec<(RuleId, u32)>,
}

/// What an alternative with a precedence does at its two ends.
#[derive(Default)]
pub struct Ranking {
    /// Its mark as it is entered, if it begins with its own rule.
    pub begins: IdSet<Ban>,
    /// Its mark as it goes on after that first operand.
    pub goes_on: IdSet<Ban>,
    /// Raised before its last operand: weaker alternatives may not begin that.
    pub beats: IdSet<Ban>,
    /// Raised after its last operand: stronger alternatives may not go on from it.
    pub yields_to: IdSet<Ban>,
}

impl<'a> BanIndex<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let mut levels = Vec::new();
        for (id, rule) in grammar.rules.iter() {
            levels.extend(rule.alternatives.iter().filter_map(|alternative| Some((id, alternative.precedence?.level))));
        }
        levels.sort_unstable();
        levels.dedup();
        Self { grammar, facts, levels }
    }

    /// The bans that layout lifts.
    pub fn soft(&self) -> IdSet<Ban> {
        (0..self.grammar.restrictions.len()).map(|index| Ban::new(2 * index + 1)).collect()
    }

    /// The borders of a rule or literal itself, whatever is inside it.
    pub fn borders(&self, symbol: &Kind) -> Borders {
        let is_token = !matches!(symbol, Kind::Rule(rule) if !self.facts.token.contains(*rule));
        let mut borders = Borders::default();
        for (index, restriction) in self.grammar.restrictions.iter().enumerate() {
            if restriction.right.iter().any(|right| right.is_same_symbol(symbol)) {
                borders.marks.extend([Ban::new(2 * index), Ban::new(2 * index + 1)]);
            }
            if restriction.left.iter().any(|left| left.is_same_symbol(symbol))
                && restriction.right.iter().any(|right| right.is_symbol())
            {
                borders.bans.insert(Ban::new(2 * index + usize::from(is_token)));
            }
        }
        borders
    }

    pub fn ranking(&self, rule: RuleId, own: Precedence) -> Ranking {
        let mut ranking = Ranking::default();
        for (index, &(_, level)) in self.levels.iter().enumerate().filter(|(_, level)| level.0 == rule) {
            let begin = Ban::new(2 * (self.grammar.restrictions.len() + index));
            let go_on = Ban::new(begin.index() + 1);
            let tie = level == own.level;
            if tie {
                (ranking.begins, ranking.goes_on) = (IdSet::of(begin), IdSet::of(go_on));
            }
            if level < own.level || tie && own.associativity != Associativity::Right {
                ranking.beats.insert(begin);
            }
            if level > own.level || tie && own.associativity != Associativity::Left {
                ranking.yields_to.insert(go_on);
            }
        }
        ranking
    }
}
