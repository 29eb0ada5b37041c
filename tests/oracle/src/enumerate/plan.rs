//! A grammar prepared for the search: few kinds of expression, and each symbol's conditions in one place.

use std::ops::Index;

use super::forest::{Item, Shape};
use super::precedence::Rank;
use super::walk::{Bits, Neighbours};
use crate::analysis::{self, RuleSet};
use crate::model::{AtLeast, Element, Grammar, Literal, Munch, Polarity, Repetition, RuleId, Style};
use crate::scan::Predicate;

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
    /// An index into [`Plan::looks`].
    Look(usize),
    Aligned,
    /// One line of a block.
    Block(Box<Expr>),
}

/// A look in a node with some mode. `sides` are those of its target.
pub(super) struct LookPlan<'g> {
    element: &'g Element,
    pub polarity: Polarity,
    pub sides: Vec<Side>,
    /// What it leaves behind for the rules that may not begin after it.
    pub shuns: Neighbours,
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    End,
    Newline,
    /// A token, and the word rule if it is a literal that must end a word.
    Text(ProbeId, Option<RuleId>),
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
    /// Those of them that exclude only where a closure says so.
    pub excluded_when: Vec<(ProbeId, Predicate)>,
    /// The keywords that are not soft.
    pub reserved: Vec<Literal>,
}

pub(super) struct Plan<'g> {
    pub grammar: &'g Grammar,
    pub token_rules: RuleSet,
    pub in_tokens: RuleSet,
    pub under_tokens: RuleSet,
    pub acting: RuleSet,
    /// The pieces of each layout, from the default.
    pub layouts: Vec<Vec<(ProbeId, &'g Element)>>,
    pub indents: bool,
    /// The blanks and line ends that the way to a line may hold, although the default layout does not.
    pub line_pieces: Vec<&'static str>,
    pub looks: Vec<LookPlan<'g>>,
    /// The literals that the word rule matches, among those that looks ask about.
    word_like: Vec<Literal>,
    /// How many symbols are restricted.
    restricted: usize,
    rules: Vec<RulePlan>,
    tokens: Vec<TokenPlan<'g>>,
    probes: Vec<Expr>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g Grammar, style: Style, keywords: &[Literal], word_like: Vec<Literal>) -> Self {
        let mut plan = Self {
            grammar,
            token_rules: analysis::token_rules(grammar),
            in_tokens: analysis::rules_in_tokens(grammar),
            under_tokens: analysis::rules_under_tokens(grammar),
            acting: analysis::rules_with_actions(grammar, style),
            layouts: Vec::new(),
            indents: grammar.indents(),
            line_pieces: Vec::new(),
            looks: Vec::new(),
            word_like,
            restricted: 0,
            rules: Vec::new(),
            tokens: Vec::new(),
            probes: Vec::new(),
        };
        grammar.rule_ids().for_each(|id| plan.add_rule(id, keywords));
        for pieces in [&grammar.layout].into_iter().chain(&grammar.named_layouts) {
            let probes = pieces.iter().map(|piece| (plan.probe(piece), piece)).collect();
            plan.layouts.push(probes);
        }
        for exclusion in &grammar.exclusions {
            for element in &exclusion.excluded {
                let probe = plan.probe(element);
                match if let Element::Rule(id) = element { grammar[*id].when } else { None } {
                    Some(predicate) => plan.rules[exclusion.rule.0].excluded_when.push((probe, predicate)),
                    None => plan.rules[exclusion.rule.0].excluded.push(probe),
                }
            }
        }
        plan.add_adjacencies();
        plan.add_shunned();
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
            excluded_when: Vec::new(),
            reserved,
        });
    }

    fn add_adjacencies(&mut self) {
        for adjacency in &self.grammar.adjacencies {
            for left in &adjacency.left {
                for right in &adjacency.right {
                    if !matches!(right, Element::Rule(_) | Element::Literal(_)) {
                        let probe = self.probe(right);
                        self.restrictions(left).forbidden_texts.push(probe);
                        continue;
                    }
                    if self.restrictions(left).neighbours.own == Bits::default() {
                        self.restrictions(left).neighbours.own = self.new_restricted();
                    }
                    let own = self.restrictions(left).neighbours.own;
                    if analysis::is_token(left, &self.token_rules) {
                        self.restrictions(right).neighbours.only_with_layout_after.add(own);
                    } else {
                        self.restrictions(right).neighbours.never_after.add(own);
                    }
                }
            }
        }
    }

    fn new_restricted(&mut self) -> Bits {
        self.restricted += 1;
        Bits::single(self.restricted - 1)
    }

    /// `!Rule` is like an empty node on the left of `-/-`, if the rule is no token.
    fn add_shunned(&mut self) {
        for index in 0..self.looks.len() {
            let Element::Look(Polarity::Negated, target) = self.looks[index].element else { continue };
            for side in target.sides() {
                if matches!(side, Element::Rule(id) if !self.token_rules.contains(id)) {
                    let own = self.new_restricted();
                    self.looks[index].shuns.own.add(own);
                    self.restrictions(side).neighbours.never_after.add(own);
                }
            }
        }
    }

    fn look(&mut self, element: &'g Element) -> usize {
        if let Some(known) = self.looks.iter().position(|it| it.element == element) {
            return known;
        }
        let (polarity, target) = if let Element::Look(polarity, target) = element {
            (*polarity, &**target)
        } else {
            (Polarity::Listed, element)
        };
        let mut sides = Vec::new();
        for side in target.sides() {
            let is_word_like = matches!(side, Element::Literal(literal) if self.word_like.contains(literal));
            sides.extend(match side {
                Element::End => Some(Side::End),
                Element::Newline => Some(Side::Newline),
                _ if !analysis::is_token(side, &self.token_rules) => None,
                _ => Some(Side::Text(self.probe(side), self.grammar.word_rule().filter(|_| is_word_like))),
            });
        }
        self.looks.push(LookPlan { element, polarity, sides, shuns: Neighbours::default() });
        self.looks.len() - 1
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
            Element::Look(..) | Element::End | Element::Newline => (None, Expr::Look(self.look(element))),
            Element::Aligned => (None, Expr::Aligned),
            Element::Block(line) => (Some(Shape::Vec), Expr::Block(Box::new(self.lower(line, value)))),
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
