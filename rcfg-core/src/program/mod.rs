//! A finished parser as plain data: all that the interpreter needs, and no grammar.

mod expected;
mod guide;
mod kinds;
mod pack;
mod prune;
mod services;
mod tabulate;
mod tree;

pub use guide::GuideLists;
pub use kinds::Kinds;
pub use prune::Useless;
pub(crate) use prune::prune;
pub(crate) use tabulate::tabulate;
pub use tree::{NodeId, SyntaxNode, SyntaxTree, TreeBuilder};

use crate::automaton::{Order, State};
use crate::flat::{Aspects, FormId, LeafId, Symbol, Terminals};
use crate::grammar::{AmbiguityCheck, CodeId, Rank, Unit};
use crate::runtime::{BlockEdge, Column, Restack};
use crate::support::{IdSet, IdVec, Interner, ids};
use crate::tokens::{Letter, Lexeme, Lexicon};

ids! {
    /// A state, or one step of a longer lookahead. The states come first.
    RowId,
    ShiftId,
    ReductionId,
    SetId,
    NameId,
    ForkId,
}

#[derive(Clone)]
pub struct Program {
    pub unit: Unit,
    pub max_depth: u32,
    /// The most tokens that a decision looks at.
    pub lookahead: u8,
    /// The name of each `pub` rule. Its start state has the same index.
    pub starts: Vec<String>,
    /// Where each run of characters with one letter begins.
    pub letter_runs: Vec<(u32, Letter)>,
    pub lexicon: Lexicon,
    pub aspects: Aspects,
    /// See [`Flat::looks_into_gaps`](crate::flat::Flat::looks_into_gaps).
    pub looks_into_gaps: bool,
    pub sets: Interner<SetId, IdSet<Lexeme>>,
    pub layout: SetId,
    /// The lexemes that are excluded words.
    pub excluded: SetId,
    /// The lexemes that an error can show as what it found.
    pub words: SetId,
    pub openers: Vec<(Lexeme, Opener)>,
    pub rows: IdVec<RowId, Row>,
    pub shifts: Interner<ShiftId, Shift>,
    pub reductions: Interner<ReductionId, Reduction>,
    pub names: Interner<NameId, String>,
    /// The moves of each fork.
    pub forks: Interner<ForkId, Vec<Action>>,
    /// `None` if the parser never forks, and has no service that follows readings.
    pub forking: Option<Forking>,
    /// Empty unless the grammar holds `recover`.
    pub recovery: GuideLists,
    /// The columns that only the grammar's services and `#[on_skip]` read. Saved tables do not keep them.
    pub services: Vec<(Column, Vec<u32>)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Forking {
    /// The steps that forks may take for each byte.
    pub max_work: u32,
    pub ambiguity: AmbiguityCheck,
}

/// What reads the rest of a piece of layout.
#[derive(Clone, Copy, Debug)]
pub enum Opener {
    Scan(CodeId),
    Parse(RowId),
}

#[derive(Clone, Debug)]
pub struct Row {
    /// What it scans for, at the end of the last token and after layout.
    pub phases: [SetId; 2],
    /// Those of them that it skips. With plain aspects that is all the layout.
    pub skips: SetId,
    /// In the order of the symbols.
    pub actions: Vec<(Symbol, Action)>,
    pub origins: usize,
    pub nests: bool,
    /// Whether only the tree can tell how deep a text nests: here, or anywhere after a start state.
    pub measures: bool,
    /// Whether generated code can take over here.
    pub resumable: bool,
    /// The lexemes that may be the longest here although the true token, or piece of layout, is another.
    pub doubtful: Option<SetId>,
    /// For a peek in a parser that forks, the moves that it chooses between.
    pub fork: Option<ForkId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Shift(ShiftId),
    Reduce(ReductionId),
    Peek(RowId),
    Fork(ForkId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shift {
    pub target: RowId,
    pub restack: Restack,
    /// Whether the state it leaves becomes an origin.
    pub opens: bool,
    pub order: Order,
    pub scan: Option<CodeId>,
    pub block_edge: Option<BlockEdge>,
    /// What "expected ..." calls its tokens.
    pub names: Vec<NameId>,
    /// One for each slot of the target.
    pub links: Vec<Link>,
}

/// How an item came about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    /// Its slot in the state before, unless its production begins here.
    pub from: Option<usize>,
    pub leaf: LeafId,
    /// The inlined alternatives that open and close before the symbol.
    pub brackets: Vec<Bracket>,
    /// The symbol, if it is a token.
    pub token: Option<NodeLabel>,
    /// The [`recursion`](crate::runtime::recursion) flags of the symbol, if it is a rule.
    pub recursion: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    Open(NodeLabel),
    Close,
}

/// What a node of a tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeLabel {
    Rule {
        name: NameId,
        alternative: usize,
    },
    /// A use of a token rule, whose inside does not show.
    TokenRule(NameId),
    /// Any other token, by how it is written.
    Token(NameId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reduction {
    pub symbol: Symbol,
    /// Its complete item, unless it is empty.
    pub slot: Option<usize>,
    /// Its origin is this many frames from the top.
    pub frames: usize,
    pub order: Order,
    pub form: FormId,
    pub label: NodeLabel,
    pub rank: Rank,
    /// The inlined alternatives that open and close after the last symbol.
    pub brackets: Vec<Bracket>,
}

impl Program {
    /// The length of a set of lexemes, as the interpreter reads it.
    fn set_bytes(&self) -> usize {
        4 * self.lexicon.lexeme_count.div_ceil(32)
    }

    /// What a `LosslessBuilder` knows a shift by, in a grammar with `#[tree]`.
    pub fn first_link(&self, shift: ShiftId) -> Option<u32> {
        self.services.iter().find(|it| matches!(it.0, Column::TreeShifts)).map(|it| it.1[2 * shift.0 as usize])
    }

    /// The moves that a peek can come to.
    pub fn choices(&self, peek: RowId) -> Vec<Action> {
        if let Some(fork) = self.rows[peek].fork {
            return self.forks[fork].clone();
        }
        let mut moves = Vec::new();
        for &(_, action) in &self.rows[peek].actions {
            let own = if let Action::Peek(next) = action { self.choices(next) } else { vec![action] };
            own.into_iter().for_each(|action| moves.extend((!moves.contains(&action)).then_some(action)));
        }
        moves
    }

    /// Whether some state leaves it to the tree to tell how deep a text nests.
    pub fn measures(&self) -> bool {
        self.rows.values().any(|row| row.measures)
    }
}

impl Row {
    /// The reduction that generated code makes in `state`, whose row this is, on a token that it has no other use for.
    pub(crate) fn default_reduction(&self, state: &State, terminals: &Terminals) -> Option<ReductionId> {
        let atoms = state.reductions[state.default?].lookahead.intersection(&terminals.atoms);
        atoms.iter().find_map(|atom| if let Action::Reduce(id) = self.action(atom)? { Some(id) } else { None })
    }

    pub fn action(&self, symbol: Symbol) -> Option<Action> {
        self.actions.binary_search_by_key(&symbol, |entry| entry.0).ok().map(|index| self.actions[index].1)
    }
}
