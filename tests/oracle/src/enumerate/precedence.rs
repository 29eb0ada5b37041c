//! Precedence as a filter on trees.
//!
//! An *operand* of a marked alternative is a first or last child whose rule can be that alternative's rule, itself or
//! by passing it on. Take a P that ends in an operand and a Q that begins with one, where either operand could be the
//! other node. Unless Q wins, Q may not lie at the start of P's last child. Unless P wins, P may not lie at the end of
//! Q's first child. Neither wins a `nonassoc` tie. Depth and the rules in between do not matter.

use super::walk::{Bits, Pos};
use crate::analysis;
use crate::model::{Associativity, Grammar, Precedence, RuleId};

/// What a marked alternative forbids where its operand is a use of one rule.
#[derive(Clone, Copy)]
pub(super) struct Rank {
    operand: RuleId,
    own: Bits,
    not_opening_last_child: Bits,
    not_closing_first_child: Bits,
}

impl Rank {
    /// One for each rule that can be an operand.
    pub fn all(grammar: &Grammar, rule: RuleId, own: Precedence) -> Vec<Self> {
        // Nodes that agree in rule, mark and operand behave alike, so they share a bit.
        let mut kinds = Vec::new();
        for id in grammar.rule_ids() {
            for mark in grammar[id].alternatives.iter().filter_map(|it| it.precedence) {
                let new = analysis::rules_passing_on(grammar, id).into_iter().map(|operand| (id, mark, operand));
                kinds.extend(Vec::from_iter(new.filter(|kind| !kinds.contains(kind))));
            }
        }
        let own_operands = analysis::rules_passing_on(grammar, rule);
        let rank = |&operand: &RuleId| {
            let none = Bits::default();
            let mut rank = Self { operand, own: none, not_opening_last_child: none, not_closing_first_child: none };
            for (index, &kind @ (id, other, other_operand)) in kinds.iter().enumerate() {
                if !own_operands.contains(&other_operand) || !analysis::rules_passing_on(grammar, id).contains(&operand)
                {
                    continue;
                }
                let bit = Bits::single(index);
                let other_wins = |tie| other.level > own.level || other.level == own.level && own.associativity == tie;
                if kind == (rule, own, operand) {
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
        };
        own_operands.iter().map(rank).collect()
    }
}

/// What lies at the two ends of a node or of a run of children.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Edges {
    /// The start of the first token; `None` if there is no text.
    pub start: Option<Pos>,
    /// Whether it has a token, or a `recover`, which parts its neighbours even if it is empty.
    parts: bool,
    /// The nodes that begin with an operand and start where this starts.
    opening: Bits,
    /// The nodes that end in an operand and end where this ends.
    closing: Bits,
}

impl Edges {
    pub fn of_token(start: Pos) -> Self {
        Self { start: Some(start), ..Self::of_empty_stretch() }
    }

    pub fn of_empty_stretch() -> Self {
        Self { parts: true, ..Self::default() }
    }

    pub fn then(self, next: Self) -> Self {
        match (self.parts, next.parts) {
            (_, false) => self,
            (false, _) => next,
            _ => Self { start: self.start.or(next.start), closing: next.closing, ..self },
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
    /// An operand, with the bit that it gives its parent.
    Allowed(Bits),
    /// An operand that holds a forbidden node.
    Outranked,
}

impl Operands {
    /// Adds a child, which is a use of `rule` or else a token.
    pub fn push(&mut self, ranks: &[Rank], rule: Option<RuleId>, child: Edges) {
        let operand = |is_forbidden: &dyn Fn(&Rank) -> bool| match ranks.iter().find(|it| Some(it.operand) == rule) {
            Some(rank) if is_forbidden(rank) => Operand::Outranked,
            Some(rank) => Operand::Allowed(rank.own),
            None => Operand::Other,
        };
        if self.first == Operand::Missing {
            self.first = operand(&|rank| child.closing.meets(rank.not_closing_first_child));
        }
        self.last = operand(&|rank| child.opening.meets(rank.not_opening_last_child));
    }

    /// The edges of the finished node, given those of its children, unless the node is forbidden.
    pub fn finish(self, mut edges: Edges) -> Option<Edges> {
        if let Operand::Allowed(own) = self.first {
            edges.opening.add(own);
        }
        if let Operand::Allowed(own) = self.last {
            edges.closing.add(own);
        }
        (self.first != Operand::Outranked && self.last != Operand::Outranked).then_some(edges)
    }
}
