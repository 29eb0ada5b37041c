//! How deep a tree nests, by the rule in docs/errors.md. Every path is followed from the root down.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::analysis::{Goal, RuleSet, can_match, rules_matching};
use crate::enumerate::{Child, Tree};
use crate::model::{Element, Grammar, RuleId};

/// A place where an alternative names a rule.
struct Mention {
    user: RuleId,
    alternative: usize,
    used: RuleId,
    sides: Sides,
}

/// Whether there is text before and after something: in a tree, or in every tree.
#[derive(Clone, Copy, Default)]
struct Sides {
    before: bool,
    after: bool,
}

/// The opening half of a bracket, further up the path, that has met no closing half yet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Opening {
    None,
    RightRecursion,
    Other,
}

/// Measures the trees of one grammar, whose templates are expanded.
pub struct Ruler<'g> {
    grammar: &'g Grammar,
    empty: RuleSet,
    mentions: Vec<Mention>,
}

impl<'g> Ruler<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut ruler = Self { grammar, empty: rules_matching(grammar, Goal::EmptyText), mentions: Vec::new() };
        for user in grammar.rule_ids().filter(|&id| !grammar[id].inline) {
            for (alternative, written) in grammar[user].alternatives.iter().enumerate() {
                let found = ruler.in_sequence(&written.elements, Sides::default());
                ruler.mentions.extend(found.into_iter().map(|(used, sides)| Mention {
                    user,
                    alternative,
                    used,
                    sides,
                }));
            }
        }
        ruler
    }

    pub fn depth(&self, tree: &Tree) -> usize {
        self.below(tree, Opening::None)
    }

    /// The most levels on a path from `tree` down.
    fn below(&self, tree: &Tree, opening: Opening) -> usize {
        let (user, parts) = (self.id(tree), self.parts(tree));
        let has_text = |parts: &[&Child]| parts.iter().any(|part| !span(part).is_empty());
        let is_right = |node: &Tree| self.on_cycle(user, self.id(node), |sides| !sides.after);
        let ends_empty = matches!(parts.last(), Some(Child::Node(last)) if last.span.is_empty() && is_right(last));
        let through = |(index, part): (usize, &&Child)| {
            let Child::Node(node) = part else { return 0 };
            let (used, before) = (self.id(node), has_text(&parts[..index]));
            let after = has_text(&parts[index + 1..]) && !(ends_empty && is_right(node));
            let encloses = |it: &Mention| {
                (it.user, it.alternative, it.used) == (user, tree.alternative, used)
                    && it.sides.before
                    && it.sides.after
            };
            let is_bracket = self.mentions.iter().any(encloses) && self.on_cycle(user, used, |_| true);
            let is_one_sided = self.on_cycle(user, used, |sides| !sides.before || !sides.after);
            let is_left = self.on_cycle(user, used, |sides| !sides.before);
            let closes = opening == Opening::Other || opening == Opening::RightRecursion && !is_left;
            if before && after && is_bracket || is_one_sided && after && (before || closes) {
                1 + self.below(node, Opening::None)
            } else if !is_one_sided {
                self.below(node, Opening::None)
            } else if before {
                self.below(node, opening.max(if is_right(node) { Opening::RightRecursion } else { Opening::Other }))
            } else {
                self.below(node, opening)
            }
        };
        parts.iter().enumerate().map(through).max().unwrap_or(0)
    }

    fn id(&self, tree: &Tree) -> RuleId {
        self.grammar.rule_ids().find(|&id| self.grammar[id].name == tree.rule).expect("the tree is of this grammar")
    }

    /// The children, with those of inline rules in their place.
    fn parts<'t>(&self, tree: &'t Tree) -> Vec<&'t Child> {
        let spliced = |child: &'t Child| match child {
            Child::Node(node) if self.grammar[self.id(node)].inline => self.parts(node),
            _ => vec![child],
        };
        tree.children.iter().flat_map(spliced).collect()
    }

    /// Whether the two rules lead to each other by mentions whose sides are `allowed`.
    fn on_cycle(&self, one: RuleId, other: RuleId, allowed: fn(Sides) -> bool) -> bool {
        let leads = |from: RuleId, to: RuleId| {
            let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
            while let Some(rule) = pending.pop() {
                let onward = self.mentions.iter().filter(|it| it.user == rule && allowed(it.sides));
                pending.extend(onward.map(|it| it.used).filter(|&used| seen.insert(used)));
            }
            seen.contains(&to)
        };
        leads(one, other) && leads(other, one)
    }

    fn in_sequence(&self, parts: &[Element], outer: Sides) -> Vec<(RuleId, Sides)> {
        let needs_text = |parts: &[Element]| !parts.iter().all(|part| can_match(part, Goal::EmptyText, &self.empty));
        let sides = |index: usize| Sides {
            before: outer.before || needs_text(&parts[..index]),
            after: outer.after || needs_text(&parts[index + 1..]),
        };
        parts.iter().enumerate().flat_map(|(index, part)| self.in_element(part, sides(index))).collect()
    }

    fn in_element(&self, element: &Element, sides: Sides) -> Vec<(RuleId, Sides)> {
        match element {
            Element::Rule(id) if self.grammar[*id].inline => {
                self.grammar[*id].alternatives.iter().flat_map(|it| self.in_sequence(&it.elements, sides)).collect()
            }
            Element::Rule(id) => vec![(*id, sides)],
            Element::Sequence(parts) => self.in_sequence(parts, sides),
            Element::Repeat(item, repetition) => {
                self.in_sequence(&vec![(**item).clone(); repetition.bounds().0.max(1)], sides)
            }
            Element::Separated { item, separator, .. } => {
                let is_enclosed = !can_match(item, Goal::EmptyText, &self.empty);
                let between = if is_enclosed { Sides { before: true, after: true } } else { sides };
                [self.in_element(item, sides), self.in_element(separator, between)].concat()
            }
            Element::Look(..) => Vec::new(),
            Element::Block(line) => self.in_element(line, Sides { before: true, after: true }),
            other => other.parts().into_iter().flat_map(|part| self.in_element(part, sides)).collect(),
        }
    }
}

fn span(child: &Child) -> &Range<usize> {
    match child {
        Child::Node(node) => &node.span,
        Child::Token(_, span) => span,
    }
}
