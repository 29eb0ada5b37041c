//! The grammar as written, with names resolved and templates expanded. It holds no Rust tokens.
//!
//! A *rule* has *alternatives*, each a regular expression over *elements*. A *token* is an element with
//! no layout inside: a literal, a class, a regular part, or a use of a token rule.

mod char_set;
mod check;
mod display;
mod expr;
mod facts;
mod operators;
mod resolve;
mod services;
mod unroll;
mod values;
mod yacc;

pub use char_set::CharSet;
pub use check::check;
pub(crate) use check::check_structure;
pub use expr::{Case, Count, Expr, ExprKey, Kind, Literal, Polarity};
pub use facts::Facts;
pub use operators::{Operand, Operators};
pub use resolve::resolve;
pub use services::Service;
pub use values::Type;
pub use yacc::{ConflictCounts, Conflicts, Declaration, Level, LevelMark, Tie, TokenName, YaccSymbols};

use crate::diagnostic::Place;
use crate::support::{IdVec, ids};

ids! {
    RuleId,
    /// The default layout is 0, and the named ones follow.
    LayoutId,
    /// A piece of the user's Rust: a type, an action or the path of a `#[scan]` function.
    CodeId,
}

/// The name of the broken rule that stands in for those of a file that could not be included. No rule of the user's can have it.
pub(crate) const UNREAD_FILE: &str = "...file";

/// A grammar whose elements name rules by `R`.
#[derive(Clone, Debug)]
pub struct Grammar<R = RuleId> {
    pub name: String,
    pub place: Place,
    pub settings: Settings,
    pub rules: IdVec<RuleId, Rule<R>>,
    /// The pieces of the default layout.
    pub layout: Vec<Expr<R>>,
    pub named_layouts: Vec<NamedLayout<R>>,
    pub exclusions: Vec<Exclusion<R>>,
    pub restrictions: Vec<Restriction<R>>,
    /// The statements that begin with `%`, in their order.
    pub declarations: Vec<Declaration>,
}

impl LayoutId {
    pub const DEFAULT: Self = Self(0);
}

/// `layout Name = piece | piece;`
#[derive(Clone, Debug)]
pub struct NamedLayout<R = RuleId> {
    pub name: String,
    pub place: Place,
    pub pieces: Vec<Expr<R>>,
}

/// A rule's name as written, before it is looked up.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: String,
    pub arguments: Vec<Expr<Reference>>,
}

/// What `#[rcfg(...)]` can set.
#[derive(Clone, Debug)]
pub struct Settings {
    pub unit: Unit,
    pub max_depth: u32,
    /// The steps that building the parser may take.
    pub max_work: Option<usize>,
    /// The steps that a parser's forks may take for each byte.
    pub max_fork_work: u32,
    /// The moves that may be written as code. The states with the others are left to tables.
    pub max_code: Option<usize>,
    pub ambiguity: AmbiguityCheck,
    pub conflicts: Conflicts,
    /// `expect` and `expect_rr`. Only the importer, which has yet to learn them, leaves them open.
    pub expected: Option<ConflictCounts>,
    pub method: Option<Method>,
    pub lookahead: Option<u8>,
    pub fusing: Fusing,
    pub pruning: Pruning,
    pub reach: Reach,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            unit: Unit::Char,
            max_depth: 4096,
            max_work: None,
            max_fork_work: 256,
            max_code: None,
            ambiguity: AmbiguityCheck::Refused,
            conflicts: Conflicts::Proved,
            expected: Some(ConflictCounts::default()),
            method: None,
            lookahead: None,
            fusing: Fusing::Tokens,
            pruning: Pruning::On,
            reach: Reach::ThroughRules,
        }
    }
}

/// When a text with two trees is found out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AmbiguityCheck {
    /// The grammar compiles only if there is none.
    #[default]
    Refused,
    /// The parser gives an error when it meets one.
    RunTime,
}

/// How an alternative stands to another of its rule that matches the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    /// Its rule has no `#[prefer]`.
    Unranked,
    Yielding,
    Preferred,
    /// It is inside a token and no part of the tree, so any way to match will do.
    Hidden,
}

/// What the input is a sequence of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Char,
    Byte,
}

/// What the parser's terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fusing {
    /// Whole tokens, wherever a scanner for them is proved right.
    Tokens,
    /// Single characters, as in Salomon's thesis.
    Characters,
}

/// Whether NSLR(1) deletes its useless reductions. No parse depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pruning {
    On,
    Off,
}

/// How far precedence marks reach. No user sets it: it is narrowed where restrictions do the marks' work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    ThroughRules,
    OwnRule,
}

/// A construction from the literature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    Lalr,
    Lr1,
    Nslr,
    Nlalr,
}

impl Method {
    pub const ALL: [Self; 6] = [Self::Lr0, Self::Slr, Self::Lalr, Self::Lr1, Self::Nslr, Self::Nlalr];

    /// Its spelling in `method = ...`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lr0 => "lr0",
            Self::Slr => "slr",
            Self::Lalr => "lalr",
            Self::Lr1 => "lr1",
            Self::Nslr => "nslr",
            Self::Nlalr => "nlalr",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|method| method.name() == name)
    }
}

#[derive(Clone, Debug)]
pub struct Rule<R = RuleId> {
    pub name: String,
    /// The name's own tokens.
    pub place: Place,
    /// Empty unless this is a template, and always empty once templates are expanded.
    pub parameters: Vec<String>,
    pub role: Role,
    pub yields: Yields,
    pub alternatives: Vec<Alternative<R>>,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A `pub` rule, which gets a parse function.
    Start,
    Inner,
    /// Its definition has a syntax error, so only its name and type are known.
    Broken,
}

/// A rule's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Yields {
    Text,
    Nothing,
    Value(Type),
}

#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub spacing: Spacing,
    pub ends: Ends,
    /// The name in its `#[layout(...)]`.
    pub layout: Option<(String, Place)>,
    /// The closure of its `#[when(...)]`.
    pub when: Option<(CodeId, Place)>,
    /// The closure of its `#[on_skip(...)]`.
    pub on_skip: Option<(CodeId, Place)>,
    pub services: Vec<(Service, Place)>,
    pub extent: Extent,
    pub scan: Option<CodeId>,
    pub inlining: Inlining,
    pub unused: Unused,
    pub label: Option<String>,
    pub doc: String,
}

impl Attributes {
    /// Whether layout may stand inside the rule although its user is tight.
    pub fn opens_gaps(&self) -> bool {
        self.spacing == Spacing::Spaced || self.spacing == Spacing::Inherited && self.layout.is_some()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    #[default]
    Inherited,
    Tight,
    Spaced,
}

/// Whether layout may stand at the two ends of the input, when a `#[tight]` rule is the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ends {
    #[default]
    Spaced,
    Tight,
}

/// Which of a rule's matches from one start count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    #[default]
    Any,
    Longest,
    Word {
        soft: Vec<Literal>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    IfNeeded,
    Always,
}

/// What to do if no `pub` rule leads to a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unused {
    #[default]
    Warn,
    Allow,
}

#[derive(Clone, Debug)]
pub struct Alternative<R = RuleId> {
    /// Always a sequence.
    pub body: Expr<R>,
    pub action: Option<ActionCode>,
    pub precedence: Option<Precedence>,
    /// Its `#[prefer]`.
    pub preference: Option<Place>,
    pub level: Option<LevelMark>,
}

impl<R> Alternative<R> {
    /// One with no action and no attribute.
    pub fn plain(body: Expr<R>) -> Self {
        Self { body, action: None, precedence: None, preference: None, level: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ActionCode {
    pub code: CodeId,
    pub place: Place,
    pub outcome: Outcome,
    /// How many arguments it takes, if it is a closure.
    pub arity: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// `=>`
    Value,
    /// `=>?`
    Result,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    pub level: u32,
    pub associativity: Associativity,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// `rule # excluded | excluded;`
#[derive(Clone, Debug)]
pub struct Exclusion<R = RuleId> {
    pub rule: Expr<R>,
    pub excluded: Vec<Expr<R>>,
    pub place: Place,
}

/// `left left -/- right right;`
#[derive(Clone, Debug)]
pub struct Restriction<R = RuleId> {
    pub left: Vec<Expr<R>>,
    pub right: Vec<Expr<R>>,
    pub place: Place,
}

/// One alternative of one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlternativeRef {
    pub rule: RuleId,
    pub index: usize,
}

impl Grammar {
    pub fn rank(&self, at: AlternativeRef) -> Rank {
        match self.alternative(at).preference {
            Some(_) => Rank::Preferred,
            None if self.rules[at.rule].preference().is_some() => Rank::Yielding,
            None => Rank::Unranked,
        }
    }

    pub fn alternative(&self, at: AlternativeRef) -> &Alternative {
        &self.rules[at.rule].alternatives[at.index]
    }

    pub fn starts(&self) -> impl Iterator<Item = RuleId> {
        self.rules.ids().filter(|&id| self.rules[id].role == Role::Start)
    }

    /// Whether it holds `recover` anywhere.
    pub fn recovers(&self) -> bool {
        self.rules.values().any(|rule| rule.any(&|expr| matches!(expr.kind, Kind::Recover)))
    }

    /// The pieces of each layout, by [`LayoutId`].
    pub fn layouts(&self) -> impl Iterator<Item = &[Expr]> {
        [self.layout.as_slice()].into_iter().chain(self.named_layouts.iter().map(|named| named.pieces.as_slice()))
    }

    /// The pieces of all layouts.
    pub fn pieces(&self) -> impl Iterator<Item = &Expr> {
        self.layouts().flatten()
    }

    /// The expressions that stand in no rule: pieces, and the right sides of exclusions and restrictions.
    pub fn declared(&self) -> impl Iterator<Item = &Expr> {
        let excluded = self.exclusions.iter().flat_map(|exclusion| &exclusion.excluded);
        self.pieces().chain(excluded).chain(self.restrictions.iter().flat_map(|restriction| &restriction.right))
    }

    /// The layout that the `#[layout(...)]` of `rule` names.
    pub fn layout_of(&self, rule: RuleId) -> Option<LayoutId> {
        let (wanted, _) = self.rules[rule].attributes.layout.as_ref()?;
        let names = ["default"].into_iter().chain(self.named_layouts.iter().map(|named| named.name.as_str()));
        names.zip(0..).find(|(name, _)| name == wanted).map(|(_, index)| LayoutId(index))
    }

    /// The rules with `#[when]`.
    pub fn whens(&self) -> impl Iterator<Item = RuleId> {
        self.rules.ids().filter(|&id| self.rules[id].attributes.when.is_some())
    }

    /// The rule that `expr` is, if that has `#[when]`.
    pub fn when_rule(&self, expr: &Expr) -> Option<RuleId> {
        expr.rule().filter(|&rule| self.rules[rule].attributes.when.is_some())
    }

    /// Whether a closure has a say in what `rule` matches: its own, or that of a rule which it excludes.
    pub fn asks(&self, rule: RuleId) -> bool {
        self.rules[rule].attributes.when.is_some()
            || self.excluded_from(rule).any(|side| self.when_rule(side).is_some())
    }

    /// The right sides of all the exclusions on `rule`.
    pub fn excluded_from(&self, rule: RuleId) -> impl Iterator<Item = &Expr> {
        let own = self.exclusions.iter().filter(move |exclusion| exclusion.rule.rule() == Some(rule));
        own.flat_map(|exclusion| &exclusion.excluded)
    }
}

impl<R> Rule<R> {
    /// Its first `#[prefer]`.
    pub fn preference(&self) -> Option<Place> {
        self.alternatives.iter().find_map(|alternative| alternative.preference)
    }

    pub fn has_action(&self) -> bool {
        self.alternatives.iter().any(|alternative| alternative.action.is_some())
    }

    pub fn any(&self, test: &impl Fn(&Expr<R>) -> bool) -> bool {
        self.alternatives.iter().any(|alternative| alternative.body.any(test))
    }

    /// Calls `visit` on every expression in the rule, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr<R>)) {
        for alternative in &self.alternatives {
            alternative.body.walk(visit);
        }
    }
}

/// The name of the parse function of the `pub` rule `name`: `JSONValue` has `parse_json_value`.
pub fn function_name(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut function = "parse_".to_owned();
    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| letters[before]).filter(|&before| before != '_');
        let ends_acronym = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && before.is_some_and(|before| !before.is_uppercase() || ends_acronym) {
            function.push('_');
        }
        function.extend(letter.to_lowercase());
    }
    function
}

/// The name of the second function that the `pub` rule `name` has if the grammar uses `recover`.
pub fn recovering_function_name(name: &str) -> String {
    function_name(name) + "_recovering"
}
