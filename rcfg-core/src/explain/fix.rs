//! The changes to a grammar that an error can suggest, and what each does.
//!
//! The user changes a template and not one use of it, so a change to a rule goes to every rule at its place.

use super::ranking::open_ends;
use crate::diagnostic::Place;
use crate::grammar::{
    Alternative, AlternativeRef, Attributes, Exclusion, Expr, Extent, Grammar, Inlining, Kind, Operators, Polarity,
    Precedence, Restriction, Role, Rule, RuleId, Yields,
};

#[derive(Clone)]
pub(super) enum Fix {
    Rank(Vec<(AlternativeRef, Precedence)>),
    Prefer(AlternativeRef),
    /// `!token` before the element with this index, or else at the end.
    Look(AlternativeRef, usize, Expr),
    /// The optional end of an alternative may not be left out before this token.
    Insist(AlternativeRef, Expr),
    /// The last operand becomes a new rule, which takes over the alternatives that are no operators.
    Narrow(AlternativeRef),
    Word(RuleId),
    Longest(RuleId),
    /// A regular part becomes a `#[longest]` rule.
    NamedLongest(Expr),
    /// `left -/- right;`
    Restrict(Expr, Expr),
    Exclude(RuleId, Expr),
    Rewrite {
        old: Expr,
        new: Expr,
    },
    Inline(Vec<RuleId>),
    Lookahead(u8),
    DefaultMethod,
}

impl Fix {
    /// Whether it only changes how the parser is built.
    pub(super) fn keeps_trees(&self) -> bool {
        matches!(self, Self::Inline(_) | Self::Lookahead(_) | Self::DefaultMethod)
    }

    pub(super) fn applied(&self, original: &Grammar) -> Grammar {
        let mut grammar = original.clone();
        let use_of = |rule: RuleId| Expr { kind: Kind::Rule(rule), place: original.place };
        let mut change = |rule: RuleId, change: &dyn Fn(&mut Rule)| {
            grammar.rules.values_mut().filter(|it| it.place == original.rules[rule].place).for_each(change)
        };
        match self {
            Self::Rank(marks) => {
                for &(at, mark) in marks {
                    change(at.rule, &|rule| rule.alternatives[at.index].precedence = Some(mark));
                }
            }
            Self::Prefer(at) => change(at.rule, &|rule| rule.alternatives[at.index].preference = Some(rule.place)),
            Self::Look(at, index, token) => {
                change(at.rule, &|rule| change_parts(rule, at.index, |parts| parts.insert(*index, not(token))))
            }
            Self::Insist(at, token) => change(at.rule, &|rule| {
                change_parts(rule, at.index, |parts| {
                    if let Some(Expr { kind: Kind::Optional(end), place }) = parts.pop() {
                        parts.push(Expr { kind: Kind::Choice(vec![*end, not(token)]), place });
                    }
                })
            }),
            Self::Narrow(at) => {
                let moved = operands(original, at.rule).map(|it| original.alternative(it).clone()).collect();
                let atom = use_of(grammar.rules.push(rule_of(fresh_name(original, "Atom"), moved, original)));
                let rule = &mut grammar.rules[at.rule];
                change_parts(rule, at.index, |parts| {
                    parts.last_mut().into_iter().for_each(|it| it.kind = atom.kind.clone())
                });
                Vec::from_iter(operands(original, at.rule))
                    .iter()
                    .rev()
                    .for_each(|it| _ = rule.alternatives.remove(it.index));
                rule.alternatives.push(plain(atom));
            }
            Self::Word(rule) => change(*rule, &|rule| rule.attributes.extent = Extent::Word { soft: Vec::new() }),
            Self::Longest(rule) => change(*rule, &|rule| rule.attributes.extent = Extent::Longest),
            Self::NamedLongest(token) => {
                let (id, places) = (grammar.rules.next_id(), uses_of(original, token));
                rewrite_all(&mut grammar, &|expr| places.contains(&expr.place).then_some(Kind::Rule(id)));
                grammar.rules.push(rule_of(fresh_name(original, "Token"), vec![plain(token.clone())], original));
                grammar.rules[id].attributes.extent = Extent::Longest;
            }
            Self::Restrict(left, right) => {
                let (left, place) = (vec![left.clone()], right.place);
                grammar.restrictions.push(Restriction { left, right: vec![right.clone()], place })
            }
            Self::Exclude(rule, excluded) => {
                let (rule, place) = (use_of(*rule), excluded.place);
                grammar.exclusions.push(Exclusion { rule, excluded: vec![excluded.clone()], place });
            }
            Self::Rewrite { old, new } => rewrite_all(&mut grammar, &|expr| {
                (expr.place == old.place && expr.is_same(old)).then(|| new.kind.clone())
            }),
            Self::Inline(rules) => {
                rules.iter().for_each(|&rule| change(rule, &|rule| rule.attributes.inlining = Inlining::Always))
            }
            Self::Lookahead(tokens) => grammar.settings.lookahead = Some(*tokens),
            Self::DefaultMethod => grammar.settings.method = None,
        }
        grammar
    }
}

/// The alternatives of `rule` that neither begin nor end with it.
pub(super) fn operands(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = AlternativeRef> {
    let operators = Operators::of(grammar);
    let all = (0..grammar.rules[rule].alternatives.len()).map(move |index| AlternativeRef { rule, index });
    all.filter(move |&at| open_ends(grammar, &operators, at) == [false; 2])
}

/// The places where the regular part `token` is written as a token.
pub(super) fn uses_of(grammar: &Grammar, token: &Expr) -> Vec<Place> {
    let mut places = Vec::new();
    for alternative in grammar.rules.values().flat_map(|rule| &rule.alternatives) {
        alternative.body.walk_outside_tokens(&mut |expr| places.extend(expr.is_same(token).then_some(expr.place)));
    }
    places.sort_unstable();
    places.dedup();
    places
}

pub(super) fn fresh_name(grammar: &Grammar, stem: &str) -> String {
    let mut name = stem.to_owned();
    while grammar.rules.values().any(|rule| rule.name.split('(').next() == Some(&name)) {
        name.push('_');
    }
    name
}

fn not(token: &Expr) -> Expr {
    Expr { kind: Kind::Look(Polarity::Absent, Box::new(token.clone())), place: token.place }
}

fn change_parts(rule: &mut Rule, index: usize, change: impl FnOnce(&mut Vec<Expr>)) {
    if let Kind::Sequence(parts) = &mut rule.alternatives[index].body.kind {
        change(parts);
    }
}

fn plain(only: Expr) -> Alternative {
    Alternative::plain(Expr { place: only.place, kind: Kind::Sequence(vec![only]) })
}

fn rule_of(name: String, alternatives: Vec<Alternative>, grammar: &Grammar) -> Rule {
    let (place, attributes) = (grammar.place, Attributes::default());
    Rule { name, place, parameters: Vec::new(), role: Role::Inner, yields: Yields::Text, alternatives, attributes }
}

/// Changes each expression for which `new` has something, inside tokens and layout too.
fn rewrite_all(grammar: &mut Grammar, new: &impl Fn(&Expr) -> Option<Kind>) {
    let bodies = grammar.rules.values_mut().flat_map(|rule| &mut rule.alternatives).map(|it| &mut it.body);
    let pieces = grammar.layout.iter_mut().chain(grammar.named_layouts.iter_mut().flat_map(|named| &mut named.pieces));
    bodies.chain(pieces).for_each(|expr| rewrite(expr, new));
}

fn rewrite(expr: &mut Expr, new: &impl Fn(&Expr) -> Option<Kind>) {
    match &mut expr.kind {
        Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter_mut().for_each(|part| rewrite(part, new)),
        Kind::Optional(body) | Kind::Regular(body, None) | Kind::Block(body) => rewrite(body, new),
        Kind::Repeat { body, separator, .. } => [body].into_iter().chain(separator).for_each(|it| rewrite(it, new)),
        _ => {}
    }
    if let Some(kind) = new(expr) {
        expr.kind = kind;
    }
}
