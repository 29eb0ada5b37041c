//! The changes to a grammar that an error can suggest: what each does, and what the user is to type.

use crate::grammar::{
    Alternative, AlternativeRef, Associativity, Attributes, Exclusion, Expr, Extent, Grammar, Inlining, Kind,
    Precedence, Restriction, Role, Rule, RuleId, Yields,
};
use crate::support::IdSet;

#[derive(Clone)]
pub(super) enum Fix {
    Rank(Vec<(AlternativeRef, Precedence)>),
    Word(RuleId),
    Longest(RuleId),
    /// A regular part becomes a `#[longest]` rule.
    NamedLongest(Expr),
    /// `left -/- right;`
    Restrict(Vec<Expr>, Vec<Expr>),
    Exclude(RuleId, Vec<Expr>),
    Rewrite {
        old: Expr,
        new: Expr,
    },
    /// An alternative, without an optional end if it has one, becomes a rule that this may not follow.
    SplitOff(AlternativeRef, Expr),
    Inline(Vec<RuleId>),
    /// One rule is used in place of another, and takes over the alternatives that it lacks.
    Merge {
        wide: RuleId,
        narrow: RuleId,
    },
    Lookahead(u8),
    DefaultMethod,
}

impl Fix {
    pub(super) fn applied(&self, original: &Grammar) -> Grammar {
        let mut grammar = original.clone();
        let use_of = |rule: RuleId| Expr { kind: Kind::Rule(rule), place: original.place };
        let restriction = |left, right: &[Expr]| Restriction { left, right: right.to_vec(), place: right[0].place };
        match self {
            Self::Rank(marks) => {
                for &(at, mark) in marks {
                    grammar.rules[at.rule].alternatives[at.index].precedence = Some(mark);
                }
            }
            Self::Word(rule) => grammar.rules[*rule].attributes.extent = Extent::Word { soft: Vec::new() },
            Self::Longest(rule) => grammar.rules[*rule].attributes.extent = Extent::Longest,
            Self::NamedLongest(token) => {
                let (id, shown) = (grammar.rules.next_id(), original.show(token));
                for alternative in grammar.rules.values_mut().flat_map(|rule| &mut rule.alternatives) {
                    replace(
                        &mut alternative.body,
                        &|expr| matches!(expr.kind, Kind::Regular(..)) && original.show(expr) == shown,
                        id,
                    );
                }
                grammar.rules.push(rule_of(fresh_name(original, "Token"), vec![token.clone()], token));
                grammar.rules[id].attributes.extent = Extent::Longest;
            }
            Self::Restrict(left, right) => grammar.restrictions.push(restriction(left.clone(), right)),
            Self::Exclude(rule, excluded) => {
                let exclusion = Exclusion { rule: use_of(*rule), excluded: excluded.clone(), place: excluded[0].place };
                grammar.exclusions.push(exclusion);
            }
            Self::Rewrite { old, new } => {
                let is_old = |expr: &Expr| expr.place == old.place && original.show(expr) == original.show(old);
                let alternatives = grammar.rules.values_mut().flat_map(|rule| &mut rule.alternatives);
                for body in alternatives
                    .map(|it| &mut it.body)
                    .chain(&mut grammar.layout)
                    .chain(grammar.named_layouts.iter_mut().flat_map(|named| &mut named.pieces))
                {
                    rewrite(body, &is_old, new);
                }
            }
            Self::SplitOff(at, right) => {
                let body = &original.alternative(*at).body;
                let (short, long) = split(body);
                let id = grammar.rules.push(rule_of(short_name(original, *at), short, body));
                let alternatives = &mut grammar.rules[at.rule].alternatives;
                let call = plain(vec![use_of(id)], body);
                match long {
                    Some(long) => {
                        alternatives[at.index].body.kind = Kind::Sequence(long);
                        alternatives.push(call);
                    }
                    None => alternatives[at.index] = call,
                }
                grammar.restrictions.push(restriction(vec![use_of(id)], std::slice::from_ref(right)));
            }
            Self::Inline(rules) => {
                rules.iter().for_each(|&rule| grammar.rules[rule].attributes.inlining = Inlining::Always)
            }
            Self::Merge { wide, narrow } => {
                for alternative in grammar.rules.values_mut().flat_map(|rule| &mut rule.alternatives) {
                    replace(&mut alternative.body, &|expr| expr.rule() == Some(*narrow), *wide);
                }
                for alternative in grammar.rules[*narrow].alternatives.clone() {
                    if !has_alternative(&grammar, *wide, &original.show(&alternative.body)) {
                        grammar.rules[*wide].alternatives.push(alternative);
                    }
                }
            }
            Self::Lookahead(tokens) => grammar.settings.lookahead = Some(*tokens),
            Self::DefaultMethod => grammar.settings.method = None,
        }
        grammar
    }

    /// Whether it names only rules of `grammar`, and none that another fix has added.
    pub(super) fn rules_exist_in(&self, grammar: &Grammar) -> bool {
        let exist = |all: &[Expr]| all.iter().filter_map(Expr::rule).all(|rule| rule < grammar.rules.next_id());
        match self {
            Self::Restrict(left, right) => exist(left) && exist(right),
            Self::Exclude(_, excluded) => exist(excluded),
            _ => false,
        }
    }

    /// One line that does the work of both, if they restrict or exclude alike.
    pub(super) fn joined(&self, other: &Self, grammar: &Grammar) -> Option<Self> {
        let alike =
            |a: &[Expr], b: &[Expr]| a.iter().map(|it| grammar.show(it)).eq(b.iter().map(|it| grammar.show(it)));
        let both = |a: &[Expr], b: &[Expr]| [a, b].concat();
        match (self, other) {
            (Self::Restrict(a, x), Self::Restrict(b, y)) if alike(x, y) => Some(Self::Restrict(both(a, b), x.clone())),
            (Self::Restrict(a, x), Self::Restrict(b, y)) if alike(a, b) => Some(Self::Restrict(a.clone(), both(x, y))),
            (Self::Exclude(a, x), Self::Exclude(b, y)) if a == b => Some(Self::Exclude(*a, both(x, y))),
            _ => None,
        }
    }

    /// What to do, as a command.
    pub(super) fn advice(&self, grammar: &Grammar) -> String {
        let (name, show) = (|rule: RuleId| &grammar.rules[rule].name, |expr: &Expr| grammar.show(expr));
        let sequence = |parts| show(&Expr { kind: Kind::Sequence(parts), place: grammar.place });
        let list = |all: &[Expr], separator| all.iter().map(show).collect::<Vec<_>>().join(separator);
        match self {
            Self::Rank(marks) => {
                let line = |&(at, Precedence { level, associativity, .. }): &(_, _)| {
                    let side = match associativity {
                        Associativity::Left => "left",
                        Associativity::Right => "right",
                        Associativity::None => "nonassoc",
                    };
                    format!("\n    #[{side}({level})] {}", show(&grammar.alternative(at).body))
                };
                let which = if marks.len() == 1 { "this alternative" } else { "these alternatives" };
                format!(
                    "give {which} a precedence (the levels are a guess; a higher one binds tighter):{}",
                    String::from_iter(marks.iter().map(line))
                )
            }
            Self::Word(rule) => format!(
                "write `#[word]` before the rule `{}`: it then takes all it can, and the literals that it matches are keywords",
                name(*rule)
            ),
            Self::Longest(rule) => format!("write `#[longest]` before the rule `{}`", name(*rule)),
            Self::NamedLongest(token) => {
                format!(
                    "use a rule in place of this token:\n    #[longest] {} = {};",
                    fresh_name(grammar, "Token"),
                    show(token)
                )
            }
            Self::Restrict(left, right) => {
                let is_wide = |&rule: &RuleId| grammar.rules[rule].alternatives.len() > 1 && right[0].is_symbol();
                let wide = left.iter().filter_map(Expr::rule).find(is_wide);
                let caveat = wide.map(|rule| format!(" (it holds for every alternative of `{}`)", name(rule)));
                format!("add the line `{} -/- {};`{}", list(left, " "), list(right, " "), caveat.unwrap_or_default())
            }
            Self::Exclude(rule, excluded) => format!("add the line `{} # {};`", name(*rule), list(excluded, " | ")),
            Self::Rewrite { old, new } => format!("replace `{}` by `{}`", show(old), show(new)),
            Self::SplitOff(at, right) => {
                let (own, (short, long)) = (short_name(grammar, *at), split(&grammar.alternative(*at).body));
                let replacement = long.map_or(format!("`{own}`"), |long| format!("`{own}` and `{}`", sequence(long)));
                let typed =
                    if grammar.rules[at.rule].yields == Yields::Text { "" } else { ", with its type and action" };
                let (short, right) = (sequence(short), show(right));
                format!(
                    "replace this alternative by {replacement}, and add{typed}:\n    {own} = {short};\n    {own} -/- {right};"
                )
            }
            Self::Inline(rules) => {
                let names: Vec<_> = rules.iter().map(|&rule| format!("`{}`", name(rule))).collect();
                format!("write `#[inline]` before {}, which puts off the decision", names.join(" and "))
            }
            Self::Merge { wide, narrow } => {
                let (merged, mut lines) = (self.applied(grammar), String::new());
                for (id, rule) in merged.rules.iter().filter(|(id, _)| id != narrow) {
                    let is_new = |&(index, new): &(usize, &Alternative)| {
                        grammar.rules[id].alternatives.get(index).is_none_or(|old| show(&old.body) != show(&new.body))
                    };
                    let changed: Vec<_> =
                        rule.alternatives.iter().enumerate().filter(is_new).map(|new| show(&new.1.body)).collect();
                    let others = if changed.len() < rule.alternatives.len() { "... | " } else { "" };
                    if !changed.is_empty() {
                        lines += &format!("\n    {} = {others}{};", rule.name, changed.join(" | "));
                    }
                }
                let (wide, narrow) = (name(*wide), name(*narrow));
                format!(
                    "read both as `{wide}`, drop `{narrow}`, and let an action with `=>?` reject what does not belong:{lines}"
                )
            }
            Self::Lookahead(tokens) => format!("set `#[rcfg(lookahead = {tokens})]` above the grammar's name"),
            Self::DefaultMethod => "remove `method` from `#[rcfg(...)]`: the default is stronger".to_owned(),
        }
    }
}

/// Whether `rule`, or a rule that it can consist of, has an alternative that is written as `shown`.
fn has_alternative(grammar: &Grammar, rule: RuleId, shown: &str) -> bool {
    let (mut seen, mut pending) = (IdSet::of(rule), vec![rule]);
    while let Some(rule) = pending.pop() {
        for Alternative { body, .. } in &grammar.rules[rule].alternatives {
            if grammar.show(body) == shown {
                return true;
            }
            pending.extend(body.bare().rule().filter(|&inner| seen.insert(inner)));
        }
    }
    false
}

/// The parts of `body` without its optional end, and with it.
fn split(body: &Expr) -> (Vec<Expr>, Option<Vec<Expr>>) {
    match body.parts() {
        [short @ .., Expr { kind: Kind::Optional(end), .. }] if !short.is_empty() => {
            (short.to_vec(), Some([short, end.parts()].concat()))
        }
        all => (all.to_vec(), None),
    }
}

/// A name made of an alternative's keywords: `IfThen` for `"if" Expr "then" Statement`.
fn short_name(grammar: &Grammar, at: AlternativeRef) -> String {
    let word = |part: &Expr| {
        let Kind::Literal(literal) = &part.kind else { return None };
        let mut letters = literal.units.iter().map(|&unit| char::from_u32(unit).filter(char::is_ascii_alphabetic));
        let first = letters.next()??.to_ascii_uppercase();
        [Some(first)].into_iter().chain(letters).collect::<Option<String>>()
    };
    let words: String = split(&grammar.alternative(at).body).0.iter().filter_map(word).take(3).collect();
    fresh_name(grammar, if words.is_empty() { "Short" } else { &words })
}

fn fresh_name(grammar: &Grammar, stem: &str) -> String {
    let mut name = stem.to_owned();
    while grammar.rules.values().any(|rule| rule.name == name) {
        name.push('_');
    }
    name
}

fn plain(parts: Vec<Expr>, like: &Expr) -> Alternative {
    Alternative::plain(Expr { kind: Kind::Sequence(parts), place: like.place })
}

fn rule_of(name: String, parts: Vec<Expr>, like: &Expr) -> Rule {
    Rule {
        name,
        place: like.place,
        parameters: Vec::new(),
        role: Role::Inner,
        yields: Yields::Text,
        alternatives: vec![plain(parts, like)],
        attributes: Attributes::default(),
    }
}

/// Puts `rule` in place of each element that `is_it`.
fn replace(expr: &mut Expr, is_it: &impl Fn(&Expr) -> bool, rule: RuleId) {
    if is_it(expr) {
        expr.kind = Kind::Rule(rule);
    }
    match &mut expr.kind {
        Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter_mut().for_each(|part| replace(part, is_it, rule)),
        Kind::Optional(inner) => replace(inner, is_it, rule),
        Kind::Repeat { body, separator, .. } => {
            [body].into_iter().chain(separator).for_each(|part| replace(part, is_it, rule))
        }
        _ => {}
    }
}

/// Puts `new` in place of each expression that `is_old`, inside tokens too.
fn rewrite(expr: &mut Expr, is_old: &impl Fn(&Expr) -> bool, new: &Expr) {
    match &mut expr.kind {
        Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter_mut().for_each(|part| rewrite(part, is_old, new)),
        Kind::Optional(body) | Kind::Regular(body, None) | Kind::Repeat { body, .. } => rewrite(body, is_old, new),
        _ => {}
    }
    if is_old(expr) {
        expr.clone_from(new);
    }
}
