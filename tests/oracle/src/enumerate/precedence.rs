//! Precedence as a filter on trees.
//!
//! A node of a marked alternative *ends in its rule* if its last child is a use of that rule, and *begins
//! with its rule* if its first child is. Take a P that ends and a Q that begins, of one rule. Unless Q
//! wins, Q may not lie at the start of P's last child. Unless P wins, P may not lie at the end of Q's
//! first child. Neither wins a `nonassoc` tie. Depth and the rules in between do not matter.

use super::walk::{Bits, Pos};
use crate::model::{Associativity, Grammar, Precedence, RuleId};

/// What a marked alternative forbids.
#[derive(Clone, Copy)]
pub(super) struct Rank {
    rule: RuleId,
    own: Bits,
    not_opening_last_child: Bits,
    not_closing_first_child: Bits,
}

impl Rank {
    pub fn new(grammar: &Grammar, rule: RuleId, own: Precedence) -> Self {
        // Alternatives of one rule with one mark behave alike, so they share a bit.
        let marks = grammar
            .rule_ids()
            .flat_map(|id| grammar[id].alternatives.iter().filter_map(move |it| Some((id, it.precedence?))));
        let none = Bits::default();
        let mut rank = Self { rule, own: none, not_opening_last_child: none, not_closing_first_child: none };
        for (index, (_, other)) in marks.enumerate().filter(|(_, (id, _))| *id == rule) {
            let bit = Bits::single(index);
            let other_wins = |tie| other.level > own.level || other.level == own.level && own.associativity == tie;
            if other == own {
                rank.own = bit;
            }
            if !other_wins(Associativity::Right) {
                rank.not_opening_last_child.add(bit);
            }
            if !other_wins(Associativity::Left) {
                rank.not_closing_first_child.add(bit);
            }
        }
        rank
    }
}

/// What lies at the two ends of a node or of a run of children.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Edges {
    /// The start of the first token; `None` if there is no text.
    pub start: Option<Pos>,
    /// The nodes that begin with their rule and start where this starts.
    opening: Bits,
    /// The nodes that end in their rule and end where this ends.
    closing: Bits,
}

impl Edges {
    pub fn of_token(start: Pos) -> Self {
        Self { start: Some(start), ..Self::default() }
    }

    pub fn then(self, next: Self) -> Self {
        match (self.start, next.start) {
            (_, None) => self,
            (None, _) => next,
            _ => Self { closing: next.closing, ..self },
        }
    }
}

/// The first and the last child of a marked alternative.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Operands {
    first: Operand,
    last: Operand,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Operand {
    #[default]
    Missing,
    Other,
    OwnRule,
    /// A use of the alternative's own rule that holds a forbidden node.
    Outranked,
}

impl Operands {
    /// Adds a child, which is a use of `rule` or else a token.
    pub fn push(&mut self, rank: Rank, rule: Option<RuleId>, child: Edges) {
        let operand = |forbidden: bool| match rule {
            Some(rule) if rule == rank.rule && forbidden => Operand::Outranked,
            Some(rule) if rule == rank.rule => Operand::OwnRule,
            _ => Operand::Other,
        };
        if self.first == Operand::Missing {
            self.first = operand(child.closing.meets(rank.not_closing_first_child));
        }
        self.last = operand(child.opening.meets(rank.not_opening_last_child));
    }

    /// The edges of the finished node, given those of its children, unless the node is forbidden.
    pub fn finish(self, rank: Rank, mut edges: Edges) -> Option<Edges> {
        if self.first == Operand::OwnRule {
            edges.opening.add(rank.own);
        }
        if self.last == Operand::OwnRule {
            edges.closing.add(rank.own);
        }
        (self.first != Operand::Outranked && self.last != Operand::Outranked).then_some(edges)
    }
}
