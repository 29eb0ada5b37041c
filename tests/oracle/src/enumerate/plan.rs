//! A grammar prepared for the search: few kinds of expression, and each symbol's conditions in one place.

use std::ops::Index;

use super::forest::{Item, Shape};
use super::precedence::Rank;
use super::walk::{Bits, Neighbours};
use crate::analysis::{self, RuleSet};
use crate::model::{AtLeast, Element, Grammar, Literal, Munch, Repetition, RuleId, Style};

/// Tokens that are written alike have one id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TokenId(u32);

/// An expression that is matched by itself, to answer a question about the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ProbeId(usize);

/// Whether an action gets an element's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Kept,
    Dropped,
}

#[derive(Clone)]
pub(super) enum Expr {
    Token(TokenId, Value),
    Rule(RuleId, Value),
    /// Matches nothing, and adds an `Open` or a `Close` to the values.
    Bracket(Item),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Star(Box<Expr>),
}

/// The adjacency restrictions on a rule or a literal.
#[derive(Default)]
pub(super) struct Restrictions {
    pub neighbours: Neighbours,
    pub forbidden_texts: Vec<ProbeId>,
}

pub(super) struct TokenPlan<'g> {
    pub element: &'g Element,
    /// The inside of a regular part.
    pub inside: Option<Expr>,
    pub restrictions: Restrictions,
    /// The word rule, if this is one of its keywords.
    pub keyword_of: Option<RuleId>,
}

pub(super) struct RulePlan {
    pub alternatives: Vec<(Expr, Vec<Rank>)>,
    /// A use of the rule and nothing else.
    pub alone: ProbeId,
    pub restrictions: Restrictions,
    pub excluded: Vec<ProbeId>,
    /// The keywords that are not soft.
    pub reserved: Vec<Literal>,
}

pub(super) struct Plan<'g> {
    pub grammar: &'g Grammar,
    pub token_rules: RuleSet,
    pub in_tokens: RuleSet,
    pub under_tokens: RuleSet,
    pub acting: RuleSet,
    pub layout: Vec<ProbeId>,
    rules: Vec<RulePlan>,
    tokens: Vec<TokenPlan<'g>>,
    probes: Vec<Expr>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g Grammar, style: Style, keywords: &[Literal]) -> Self {
        let mut plan = Self {
            grammar,
            token_rules: analysis::token_rules(grammar),
            in_tokens: analysis::rules_in_tokens(grammar),
            under_tokens: analysis::rules_under_tokens(grammar),
            acting: analysis::rules_with_actions(grammar, style),
            layout: Vec::new(),
            rules: Vec::new(),
            tokens: Vec::new(),
            probes: Vec::new(),
        };
        grammar.rule_ids().for_each(|id| plan.add_rule(id, keywords));
        plan.layout = grammar.layout.iter().map(|piece| plan.probe(piece)).collect();
        for exclusion in &grammar.exclusions {
            for element in &exclusion.excluded {
                let probe = plan.probe(element);
                plan.rules[exclusion.rule.0].excluded.push(probe);
            }
        }
        plan.add_adjacencies();
        for token in &mut plan.tokens {
            if matches!(token.element, Element::Literal(literal) if keywords.contains(literal)) {
                token.keyword_of = grammar.word_rule();
            }
        }
        plan
    }

    fn add_rule(&mut self, id: RuleId, keywords: &[Literal]) {
        let grammar = self.grammar;
        let value = if self.acting.contains(&id) { Value::Kept } else { Value::Dropped };
        let alternatives = grammar[id].alternatives.iter().map(|it| {
            let body = Expr::Sequence(self.lower_all(&it.elements, value));
            (body, it.precedence.map_or_else(Vec::new, |mark| Rank::all(grammar, id, mark)))
        });
        let alternatives = alternatives.collect();
        let mut reserved = Vec::new();
        if let Munch::Word { soft } = &grammar[id].munch {
            assert_eq!(grammar.word_rule(), Some(id), "there are two word rules");
            reserved.extend(keywords.iter().filter(|it| !soft.iter().any(|text| it.matches(text))).cloned());
        }
        let alone = self.add_probe(Expr::Rule(id, Value::Dropped));
        self.rules.push(RulePlan {
            alternatives,
            alone,
            restrictions: Restrictions::default(),
            excluded: Vec::new(),
            reserved,
        });
    }

    fn add_adjacencies(&mut self) {
        let mut restricted = 0;
        for adjacency in &self.grammar.adjacencies {
            for left in &adjacency.left {
                for right in &adjacency.right {
                    if !matches!(right, Element::Rule(_) | Element::Literal(_)) {
                        let probe = self.probe(right);
                        self.restrictions(left).forbidden_texts.push(probe);
                        continue;
                    }
                    let own = &mut self.restrictions(left).neighbours.own;
                    if *own == Bits::default() {
                        *own = Bits::single(restricted);
                        restricted += 1;
                    }
                    let own = *own;
                    if analysis::is_token(left, &self.token_rules) {
                        self.restrictions(right).neighbours.only_with_layout_after.add(own);
                    } else {
                        self.restrictions(right).neighbours.never_after.add(own);
                    }
                }
            }
        }
    }

    fn restrictions(&mut self, symbol: &'g Element) -> &mut Restrictions {
        if let Element::Rule(id) = symbol {
            return &mut self.rules[id.0].restrictions;
        }
        assert!(matches!(symbol, Element::Literal(_)), "only rules and literals can be restricted");
        let id = self.token(symbol);
        &mut self.tokens[id.0 as usize].restrictions
    }

    fn probe(&mut self, element: &'g Element) -> ProbeId {
        let expr = self.lower(element, Value::Dropped);
        self.add_probe(expr)
    }

    fn add_probe(&mut self, expr: Expr) -> ProbeId {
        self.probes.push(expr);
        ProbeId(self.probes.len() - 1)
    }

    fn token(&mut self, element: &'g Element) -> TokenId {
        let index = self.tokens.iter().position(|it| it.element == element).unwrap_or_else(|| {
            let inside = match element {
                Element::Regular(inner) | Element::Regex(inner) => Some(self.lower(inner, Value::Dropped)),
                _ => None,
            };
            self.tokens.push(TokenPlan { element, inside, restrictions: Restrictions::default(), keyword_of: None });
            self.tokens.len() - 1
        });
        TokenId(index as u32)
    }

    fn lower_all(&mut self, elements: &'g [Element], value: Value) -> Vec<Expr> {
        elements.iter().map(|element| self.lower(element, value)).collect()
    }

    fn lower(&mut self, element: &'g Element, value: Value) -> Expr {
        let value = if analysis::has_value(element) { value } else { Value::Dropped };
        let (shape, expr) = match element {
            Element::Literal(_)
            | Element::Class(_)
            | Element::Regular(_)
            | Element::Regex(_)
            | Element::Until(_)
            | Element::Recover => (None, Expr::Token(self.token(element), value)),
            Element::Rule(id) => (None, Expr::Rule(*id, value)),
            Element::Instance(..) | Element::Parameter(_) => unreachable!("templates are expanded first"),
            Element::Sequence(parts) => {
                let several = parts.iter().filter(|it| analysis::has_value(it)).count() > 1;
                (several.then_some(Shape::Tuple), Expr::Sequence(self.lower_all(parts, value)))
            }
            Element::Choice(branches) => (None, Expr::Choice(self.lower_all(branches, value))),
            Element::Repeat(item, repetition) => {
                let item = self.lower(item, value);
                let (least, most) = repetition.bounds();
                let mut parts = vec![item.clone(); least];
                match most {
                    Some(most) => parts.extend(vec![optional(item); most - least]),
                    None => parts.push(Expr::Star(Box::new(item))),
                }
                let shape = if *repetition == Repetition::Optional { Shape::Option } else { Shape::Vec };
                (Some(shape), Expr::Sequence(parts))
            }
            Element::Separated { item, separator, at_least } => {
                let item = self.lower(item, value);
                let more = Expr::Sequence(vec![self.lower(separator, Value::Dropped), item.clone()]);
                let list = Expr::Sequence(vec![item, Expr::Star(Box::new(more))]);
                (Some(Shape::Vec), if *at_least == AtLeast::Zero { optional(list) } else { list })
            }
        };
        match (shape, value) {
            (Some(shape), Value::Kept) => {
                Expr::Sequence(vec![Expr::Bracket(Item::Open(shape)), expr, Expr::Bracket(Item::Close)])
            }
            _ => expr,
        }
    }
}

fn optional(expr: Expr) -> Expr {
    Expr::Choice(vec![Expr::Sequence(Vec::new()), expr])
}

impl Index<RuleId> for Plan<'_> {
    type Output = RulePlan;

    fn index(&self, id: RuleId) -> &RulePlan {
        &self.rules[id.0]
    }
}

impl<'g> Index<TokenId> for Plan<'g> {
    type Output = TokenPlan<'g>;

    fn index(&self, id: TokenId) -> &TokenPlan<'g> {
        &self.tokens[id.0 as usize]
    }
}

impl Index<ProbeId> for Plan<'_> {
    type Output = Expr;

    fn index(&self, id: ProbeId) -> &Expr {
        &self.probes[id.0]
    }
}
