//! Restrictions between symbols, as flags.
//!
//! Walk a tree depth-first. Leaving the left side of `-/-` raises a *ban*, reading a character lowers
//! all bans, and a node may not be entered while a ban that it is *marked* with is raised. Precedence is
//! the same thing, with two bans a level.

use crate::grammar::{AlternativeRef, Associativity, Facts, Grammar, Kind, Operand, RuleId};
use crate::support::{Id, IdSet, ids};

ids! { Ban }

/// What the two ends of a token mean for restrictions between symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Borders {
    /// The marks of the nodes entered before its first character.
    pub marks: IdSet<Ban>,
    /// The bans of the nodes left after its last.
    pub bans: IdSet<Ban>,
    /// If there is one, this is no match, but only tells where in an excluded phrase the text ends.
    pub sign: Option<Sign>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// After the opener of a piece of layout whose rest no pattern can match.
    Opened,
    /// Anywhere else in a token or a piece.
    Busy,
}

/// Numbers the bans of a grammar: two for each restriction, two for each level of first operands, and one for each
/// rule that a `!` shuns.
pub struct BanIndex<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// One first operand for all that are alike.
    levels: Vec<Operand>,
}

/// The marks of an alternative that begins with an operand.
pub struct AsFirst {
    /// As it is entered.
    pub begins: IdSet<Ban>,
    /// As it goes on after that operand.
    pub goes_on: IdSet<Ban>,
}

/// The bans of an alternative that ends in an operand.
#[derive(Default)]
pub struct AsLast {
    /// Raised before that operand: weaker rivals may not begin it.
    pub beats: IdSet<Ban>,
    /// Raised after it: stronger rivals may not go on from it.
    pub yields_to: IdSet<Ban>,
    /// Whether that operand, or the first of a rival, can match no text.
    pub meets_empty: bool,
}

/// First operands that agree in this have the same rivals, and fare the same against them.
fn likeness(first: &Operand) -> (RuleId, u32, RuleId) {
    (first.of.rule, first.mark.level, first.rule)
}

impl<'a> BanIndex<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let mut levels = facts.operators.firsts.clone();
        levels.sort_unstable_by_key(likeness);
        levels.dedup_by_key(|first| likeness(first));
        Self { grammar, facts, levels }
    }

    pub fn count(&self) -> usize {
        2 * (self.grammar.restrictions.len() + self.levels.len()) + self.facts.shunned.len()
    }

    /// The ban that `!rule` raises, if it is about the tree.
    pub fn against(&self, rule: RuleId) -> Option<Ban> {
        let index = self.facts.shunned.iter().position(|&shunned| shunned == rule)?;
        Some(Ban::new(self.count() - 1 - index))
    }

    /// The bans that layout lifts.
    pub fn soft(&self) -> IdSet<Ban> {
        (0..self.grammar.restrictions.len()).map(|index| Ban::new(2 * index + 1)).collect()
    }

    /// The borders of a rule or literal itself, whatever is inside it.
    pub fn borders(&self, symbol: &Kind) -> Borders {
        let is_token = !matches!(symbol, Kind::Rule(rule) if !self.facts.token.contains(*rule));
        let mut borders = Borders::default();
        borders.marks.extend(if let Kind::Rule(rule) = symbol { self.against(*rule) } else { None });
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

    /// The marks for beginning and for going on.
    fn marks_of_level(&self, index: usize) -> [Ban; 2] {
        [0, 1].map(|which| Ban::new(2 * (self.grammar.restrictions.len() + index) + which))
    }

    pub fn may_be_empty(&self, rule: RuleId) -> bool {
        self.facts.nullable.contains(rule)
    }

    /// `None` if a use of `rule` at the start of the alternative has no rival.
    pub fn as_first(&self, at: AlternativeRef, rule: RuleId) -> Option<AsFirst> {
        let own = self.facts.operators.firsts.iter().find(|first| (first.of, first.rule) == (at, rule))?;
        let index = self.levels.binary_search_by_key(&likeness(own), likeness).ok()?;
        let [begins, goes_on] = self.marks_of_level(index).map(IdSet::of);
        Some(AsFirst { begins, goes_on })
    }

    /// `None` if a use of `rule` at the end of the alternative has no rival.
    pub fn as_last(&self, at: AlternativeRef, rule: RuleId) -> Option<AsLast> {
        let operators = &self.facts.operators;
        let last = operators.lasts.iter().find(|last| (last.of, last.rule) == (at, rule))?;
        let (own, mut bans) = (last.mark, AsLast::default());
        for (index, rival) in self.levels.iter().enumerate().filter(|(_, first)| operators.are_rivals(first, last)) {
            bans.meets_empty |= self.may_be_empty(rule) || self.may_be_empty(rival.rule);
            let ([begin, go_on], level) = (self.marks_of_level(index), rival.mark.level);
            if level < own.level || level == own.level && own.associativity != Associativity::Right {
                bans.beats.insert(begin);
            }
            if level > own.level || level == own.level && own.associativity != Associativity::Left {
                bans.yields_to.insert(go_on);
            }
        }
        Some(bans)
    }
}
