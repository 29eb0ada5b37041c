//! What can be told about a grammar without a text.

use std::collections::BTreeSet;

use crate::model::{AtLeast, Element, Grammar, Munch, Rule, RuleId, Spacing, Style};

pub(crate) type RuleSet = BTreeSet<RuleId>;

/// Where a node stands, as far as layout and literals care.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    /// Layout is allowed, and literals may be keywords.
    Loose,
    Tight,
    /// Inside `< >` or layout: no tree, and `#[spaced]` has no effect.
    Sealed,
}

impl Mode {
    /// The mode in the body of a rule that is used in this mode.
    pub(crate) fn inside(self, rule: &Rule) -> Self {
        match (self, rule.spacing, &rule.munch) {
            (Self::Sealed, ..) => Self::Sealed,
            // A word rule has no gaps of its own, so this only keeps its literals from being keywords.
            (_, Spacing::Tight, _) | (_, _, Munch::Word { .. }) => Self::Tight,
            _ if rule.opens_gaps() => Self::Loose,
            _ => self,
        }
    }
}

/// The smallest set that holds every rule for which `belongs` is true.
pub(crate) fn least_set(grammar: &Grammar, belongs: impl Fn(&Rule, &RuleSet) -> bool) -> RuleSet {
    let mut set = RuleSet::new();
    while let Some(id) = grammar.rule_ids().find(|id| !set.contains(id) && belongs(&grammar[*id], &set)) {
        set.insert(id);
    }
    set
}

pub(crate) fn token_rules(grammar: &Grammar) -> RuleSet {
    least_set(grammar, |rule, tokens| {
        let single_token = |elements: &[Element]| matches!(elements, [only] if is_one_token(only, tokens));
        rule.spacing == Spacing::Tight || rule.alternatives.iter().all(|it| single_token(&it.elements))
    })
}

fn is_one_token(element: &Element, token_rules: &RuleSet) -> bool {
    match element {
        Element::Choice(branches) => branches.iter().all(|it| is_one_token(it, token_rules)),
        _ => is_token(element, token_rules),
    }
}

pub(crate) fn is_token(element: &Element, token_rules: &RuleSet) -> bool {
    match element {
        Element::Literal(_) | Element::Class(_) | Element::Regular(_) | Element::Regex(_) | Element::Until(_) => true,
        Element::Rule(id) => token_rules.contains(id),
        _ => false,
    }
}

pub(crate) fn rules_with_actions(grammar: &Grammar, style: Style) -> RuleSet {
    let tokens = token_rules(grammar);
    let acts = |id: &RuleId| style == Style::Typed && (grammar[*id].typed || !tokens.contains(id));
    grammar.rule_ids().filter(acts).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    EmptyText,
    AnyText,
}

/// The rules that can match the goal, restrictions aside.
pub(crate) fn rules_matching(grammar: &Grammar, goal: Goal) -> RuleSet {
    least_set(grammar, |rule, known| {
        rule.alternatives.iter().any(|it| it.elements.iter().all(|element| can_match(element, goal, known)))
    })
}

pub(crate) fn can_match(element: &Element, goal: Goal, rules: &RuleSet) -> bool {
    let can = |part| can_match(part, goal, rules);
    match element {
        Element::Literal(_) | Element::Class(_) | Element::Until(_) => goal == Goal::AnyText,
        Element::Regular(inner) | Element::Regex(inner) => can(inner),
        Element::Recover => false,
        Element::Look(..) | Element::End | Element::Newline | Element::Aligned => true,
        Element::Block(line) => goal == Goal::AnyText && can(line),
        Element::Instance(..) | Element::Parameter(_) => unreachable!("templates are expanded first"),
        Element::Rule(id) => rules.contains(id),
        Element::Sequence(parts) => parts.iter().all(can),
        Element::Choice(branches) => branches.iter().any(can),
        Element::Repeat(item, repetition) => repetition.bounds().0 == 0 || can(item),
        Element::Separated { item, at_least, .. } => *at_least == AtLeast::Zero || can(item),
    }
}

/// The rules that the elements use, directly or not.
pub(crate) fn rules_under<'g>(grammar: &'g Grammar, roots: impl IntoIterator<Item = &'g Element>) -> RuleSet {
    let mut found = RuleSet::new();
    let mut pending: Vec<_> = roots.into_iter().collect();
    while let Some(element) = pending.pop() {
        match element {
            Element::Rule(id) | Element::Instance(id, _) if found.insert(*id) => {
                pending.extend(grammar[*id].elements())
            }
            _ => {}
        }
        pending.extend(element.parts());
    }
    found
}

/// The rule, and those that can be it and nothing more: an alternative of theirs is one of these, or a choice with one.
pub(crate) fn rules_passing_on(grammar: &Grammar, id: RuleId) -> RuleSet {
    fn can_be(element: &Element, rules: &RuleSet) -> bool {
        match element {
            Element::Rule(id) => rules.contains(id),
            Element::Choice(branches) => branches.iter().any(|it| can_be(it, rules)),
            _ => false,
        }
    }
    least_set(grammar, |rule, known| {
        std::ptr::eq(rule, &grammar[id])
            || rule.alternatives.iter().any(|it| matches!(&it.elements[..], [only] if can_be(only, known)))
    })
}

/// The rules that token rules use. A parser's tree does not show them there.
pub(crate) fn rules_under_tokens(grammar: &Grammar) -> RuleSet {
    rules_under(grammar, token_rules(grammar).iter().flat_map(|&id| grammar[id].elements()))
}

/// Those, and the token rules.
pub(crate) fn rules_in_tokens(grammar: &Grammar) -> RuleSet {
    &rules_under_tokens(grammar) | &token_rules(grammar)
}

/// The start rule and the rules that it, layout or a restriction needs.
pub(crate) fn needed_rules(grammar: &Grammar) -> RuleSet {
    let mut needed = rules_under(grammar, grammar[RuleId::START].elements().chain(grammar.declared_elements()));
    needed.insert(RuleId::START);
    needed
}

/// Drops the rules that nothing needs, and their exclusions.
pub(crate) fn prune(grammar: &mut Grammar) {
    loop {
        let needed = needed_rules(grammar);
        if needed.len() == grammar.rules.len() {
            return;
        }
        grammar.exclusions.retain(|it| needed.contains(&it.rule));
        grammar.rules = needed.iter().map(|&id| grammar[id].clone()).collect();
        grammar.renumber(|id| RuleId(needed.range(..id).count()));
    }
}

/// Every element that the start rule reaches outside `< >`, once for each mode it is reached in.
pub(crate) fn open_uses(grammar: &Grammar) -> Vec<(&Element, Mode)> {
    let body = |id: RuleId, mode| grammar[id].elements().map(move |element| (element, mode));
    let mut entered = vec![(RuleId::START, Mode::Loose.inside(&grammar[RuleId::START]))];
    let mut pending: Vec<_> = body(RuleId::START, entered[0].1).collect();
    let mut uses = Vec::new();
    while let Some((element, mode)) = pending.pop() {
        uses.push((element, mode));
        match element {
            Element::Regular(_) | Element::Regex(_) | Element::Look(..) => {}
            Element::Rule(id) => {
                let inner = mode.inside(&grammar[*id]);
                if !entered.contains(&(*id, inner)) {
                    entered.push((*id, inner));
                    pending.extend(body(*id, inner));
                }
            }
            _ => pending.extend(element.parts().into_iter().map(|part| (part, mode))),
        }
    }
    uses
}

/// Whether the element passes a value to an action. Every rule does, in both styles.
pub(crate) fn has_value(element: &Element) -> bool {
    match element {
        Element::Literal(_) | Element::Recover => false,
        Element::Look(..) | Element::End | Element::Newline | Element::Aligned => false,
        Element::Instance(..) | Element::Parameter(_) => unreachable!("templates are expanded first"),
        Element::Class(_) | Element::Regular(_) | Element::Regex(_) | Element::Until(_) | Element::Rule(_) => true,
        Element::Sequence(parts) | Element::Choice(parts) => parts.iter().any(has_value),
        Element::Repeat(item, _) | Element::Separated { item, .. } | Element::Block(item) => has_value(item),
    }
}
