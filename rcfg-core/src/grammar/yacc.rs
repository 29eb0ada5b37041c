//! What a grammar with `conflicts = yacc` declares: its tokens, their levels, and the conflicts that it expects.

use super::{Alternative, Expr, Grammar, Kind, RuleId};
use crate::diagnostic::Place;
use crate::support::{IdSet, Map, Set};

/// What becomes of a conflict of the automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Conflicts {
    /// Every tree counts, so later text must decide it.
    #[default]
    Proved,
    /// Levels settle it, or else Yacc's rule does, which may take texts out of the language.
    Yacc,
}

/// The conflicts that no level settles, counted as Bison does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

/// What settles a conflict between a token and an alternative of the same level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tie {
    /// `%left`
    Reduce,
    /// `%right`
    Shift,
    /// `%nonassoc`
    Fail,
    /// `%precedence`
    Open,
}

impl Tie {
    pub const ALL: [Self; 4] = [Self::Reduce, Self::Shift, Self::Fail, Self::Open];

    /// The word after `%` that declares it.
    pub fn directive(self) -> &'static str {
        match self {
            Self::Reduce => "left",
            Self::Shift => "right",
            Self::Fail => "nonassoc",
            Self::Open => "precedence",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// A higher one binds tighter.
    pub height: usize,
    pub tie: Tie,
}

/// A token, or a name that stands only for a level, as [`Grammar::show`] writes it.
#[derive(Clone, Debug)]
pub struct TokenName {
    pub shown: String,
    pub place: Place,
}

/// `%token A B;`, or the same with `%left`, `%right`, `%nonassoc` or `%precedence`.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// `None` for `%token`.
    pub tie: Option<Tie>,
    pub names: Vec<TokenName>,
    pub place: Place,
}

/// `#[prec(X)]`, or `#[prec()]` for no level at all.
#[derive(Clone, Debug)]
pub struct LevelMark {
    pub name: Option<String>,
    pub place: Place,
}

/// How the rules of such a grammar fall into tokens and nonterminals. It is empty for any other.
#[derive(Clone, Debug, Default)]
pub struct YaccSymbols {
    pub tokens: IdSet<RuleId>,
    /// The rules that a `pub` one leads to without entering a token.
    pub nonterminals: IdSet<RuleId>,
    levels: Map<String, Level>,
}

impl YaccSymbols {
    pub fn of(grammar: &Grammar) -> Self {
        let mut symbols = Self::default();
        if grammar.settings.conflicts != Conflicts::Yacc {
            return symbols;
        }
        let mut declared = Set::default();
        for (height, Declaration { tie, names, .. }) in grammar.declarations.iter().enumerate() {
            for name in names {
                declared.insert(name.shown.as_str());
                symbols.levels.extend(tie.map(|tie| (name.shown.clone(), Level { height, tie })));
            }
        }
        symbols.tokens = grammar.rules.ids().filter(|&id| declared.contains(grammar.rules[id].name.as_str())).collect();
        let mut pending: Vec<RuleId> = grammar.starts().collect();
        while let Some(id) = pending.pop() {
            if !symbols.tokens.contains(id) && symbols.nonterminals.insert(id) {
                for alternative in &grammar.rules[id].alternatives {
                    alternative.body.walk_outside_tokens(&mut |expr| pending.extend(expr.rule()));
                }
            }
        }
        symbols
    }

    pub fn level(&self, token: &str) -> Option<Level> {
        self.levels.get(token).copied()
    }

    pub fn is_token(&self, expr: &Expr) -> bool {
        match expr.kind {
            Kind::Rule(rule) => self.tokens.contains(rule),
            Kind::Literal(_) | Kind::Class(..) | Kind::Regular(..) | Kind::Until(_) | Kind::Recover => true,
            _ => false,
        }
    }

    /// That of its `#[prec]`, or else that of its last token.
    pub fn level_of(&self, grammar: &Grammar, alternative: &Alternative) -> Option<Level> {
        if let Some(mark) = &alternative.level {
            return self.level(mark.name.as_ref()?);
        }
        let mut last = None;
        alternative.body.walk_outside_tokens(&mut |expr| last = Some(expr).filter(|it| self.is_token(it)).or(last));
        self.level(&grammar.show(last?))
    }
}
