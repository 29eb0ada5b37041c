//! The grammar as the LR construction sees it: *productions* whose right parts are automata.
//!
//! An *item* is a position in a right part: its start, or just after one occurrence of a symbol. Whatever
//! else happens between two symbols (an inlined rule opens, a ban is raised, layout is switched off) is
//! the *label* of the edge between their items.

mod aspects;
mod beginnings;
mod gaps;
mod lex;
mod lines;
mod liveness;
mod lower;
mod pieces;
mod positions;
mod questions;
mod ranks;
mod shape;
mod soundness;
mod specialise;
mod spelling;
mod terminals;
mod traces;

pub use aspects::{Aspect, AspectId, Aspects, When};
pub use lex::cut_longest;
pub use liveness::{Live, live};
pub use lower::lower;
pub use ranks::Cue;
pub use shape::{Keep, Shape};
pub use soundness::{Doubt, doubts, units};
pub use specialise::specialise;
pub use terminals::{Symbol, Terminals};

use crate::diagnostic::Place;
use crate::grammar::{AlternativeRef, AmbiguityCheck, CodeId, LayoutId, Rank, RuleId, Type};
use crate::runtime::BlockEdge;
use crate::support::{Id, IdSet, IdVec, Interner, ids};
use crate::tokens::{Automata, Ban, Condition, Pattern, Sight};

ids! {
    NonterminalId,
    ProductionId,
    ItemId,
    LabelId,
    TokenId,
    /// A token as the user wrote it. Restrictions can split it into several [`Token`]s.
    WrittenTokenId,
    FormId,
    /// One occurrence of a symbol in a [`Shape`].
    LeafId,
    LookId,
    LookSetId,
    /// A rule with `#[when]`, by their order in the grammar.
    WhenId,
}

/// The choices that lowering leaves to its caller. None of them changes the language or the trees.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Tokens to read a character at a time, by how they are written.
    pub unfused: Vec<String>,
    pub spelling: Spelling,
    pub adjacency: Adjacency,
    /// The bans that rules are split by even under [`Adjacency::Pruned`].
    pub split_bans: IdSet<Ban>,
    pub exclusion: ExclusionPlan,
    /// The alternatives that may have begun at more places than a state can tell apart. Each gets an empty symbol in
    /// front, so that beginning it is a move of its own, which a fork can choose.
    pub announced: Vec<AlternativeRef>,
}

/// Where the characters of an unfused literal go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    #[default]
    InPlace,
    /// In a nonterminal of their own, which noncanonical lookahead can reduce.
    Apart,
}

/// How restrictions between symbols, and precedence, are carried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Adjacency {
    /// The construction leaves out the moves they forbid, and then has to show that this was enough.
    #[default]
    Pruned,
    /// Rules are split by the bans at their ends, which is exact but larger.
    Split,
}

/// How an exclusion from a rule that is not one token is carried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExclusionPlan {
    /// Rules are split by how far their text matches what is excluded.
    #[default]
    Split,
    /// The parser recognises the excluded rule alongside, as in Salomon's algorithm PGSE.
    Alongside,
}

#[derive(Clone, Default)]
pub struct Flat {
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub productions: IdVec<ProductionId, Production>,
    pub items: IdVec<ItemId, Item>,
    /// One for each `pub` rule in order, then one for each layout piece that needs a parser.
    pub starts: Vec<NonterminalId>,
    /// The starts with `#[prefix]`, whose end may stand before any text.
    pub open_ended: IdSet<NonterminalId>,
    /// How many of the starts have their tokens [cut longest](cut_longest).
    pub longest_starts: usize,
    pub labels: Interner<LabelId, Vec<EdgeStep>>,
    pub tokens: Interner<TokenId, Token>,
    pub sources: IdVec<WrittenTokenId, WrittenToken>,
    pub forms: IdVec<FormId, Form>,
    pub leaves: IdVec<LeafId, Leaf>,
    pub pieces: Vec<Piece>,
    /// How many layouts there are. With indentation, the last is [`Self::lines`].
    pub layouts: usize,
    /// In a grammar with indentation, the layout of the way to a line and of the two ends of the input.
    pub lines: Option<LayoutId>,
    /// Each has a ban, from `first_look` on.
    pub looks: Interner<LookId, Look>,
    pub first_look: Ban,
    pub look_sets: Interner<LookSetId, IdSet<LookId>>,
    /// Each rule with `#[when]` by its name and closure, and the texts that this is asked about.
    pub whens: IdVec<WhenId, (String, CodeId, Pattern)>,
    /// Texts that a rule would match but for an exclusion. Only error messages need them.
    pub excluded: Vec<Pattern>,
    /// The bans that layout lifts.
    pub soft_bans: IdSet<Ban>,
    /// Whether tokens are split by a look, or by the layout after them. One may then fail only because no valid text
    /// goes on from it.
    pub looks_into_gaps: bool,
    pub ambiguity: AmbiguityCheck,
}

#[derive(Clone, Debug)]
pub struct Nonterminal {
    pub name: String,
    pub place: Place,
    /// Its name in "expected ..." messages, if it has one.
    pub label: Option<String>,
    /// What it leaves on a value stack.
    pub value: Option<Type>,
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub left: NonterminalId,
    /// Its items are numbered from here up to `end`, and none but this one is without a symbol.
    pub start: ItemId,
    pub end: ItemId,
    pub form: FormId,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub production: ProductionId,
    /// The symbol just passed, and its occurrence.
    pub passed: Option<(Passed, LeafId)>,
    pub edges: Vec<Edge>,
    /// The ways to end the production here.
    pub exits: Vec<LabelId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passed {
    Token(TokenId),
    Nonterminal(NonterminalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub to: ItemId,
    pub label: LabelId,
}

impl LabelId {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum EdgeStep {
    /// A turn that shows in the value, such as beginning an element of a list.
    Turn(u32),
    /// An inlined alternative begins.
    Open(AlternativeRef),
    Close,
    /// Stands for the marks and bans of precedence while a production is being made.
    Cue(Cue),
    /// A node with these marks is entered.
    Enter(IdSet<Ban>),
    Raise(IdSet<Ban>),
    /// Raises bans that a `Lift` may have to lower, which only splitting rules can do.
    Hold(IdSet<Ban>),
    /// Lowers bans where no character may have been read to do so.
    Lift(IdSet<Ban>),
    /// Whether layout may stand before the next token.
    Layout(Gap),
    /// The gaps between the tokens from here on have this layout.
    Adopt(LayoutId, Opening),
    /// Ends the latest of those. The gap after its last token is its user's, who allows layout or not.
    Abandon(Gap),
    /// The next token begins a line, at the current indentation.
    Align,
    /// A look in a rule that is not spaced. It sees the very next text, unless layout may come first.
    Look(LookId),
    /// The rest of the input, from the end of the last token, must be like this.
    Require(Condition),
    /// Starts matching a pattern against the text that follows.
    Watch(Pattern),
    /// Ends the latest watch.
    Judge(Judgement),
}

/// What must be remembered until the first token of a rule with `#[layout]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opening {
    /// Nothing, since it has a token and the gap before that is open anyway.
    Plain,
    /// That the gap is not yet its own.
    Guarded,
}

/// What is asked of the next atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Look {
    Text(Sight),
    /// That this closure says yes to its text.
    Accepted(WhenId),
    /// That it does not, or is not asked.
    Declined(WhenId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Judgement {
    /// The pattern may not match the text watched.
    Excluded,
    /// It may not match a longer one.
    Longest,
}

impl Judgement {
    /// What the rest must be like, once the text watched has led to `state`.
    fn demand(self, state: Pattern, automata: &mut Automata) -> Condition {
        match self {
            Self::Excluded => automata.escapes(state),
            Self::Longest => {
                let longer = automata.goes_on(state);
                automata.not(longer)
            }
        }
    }
}

/// Whether layout stands before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    Maybe,
    Never,
    Always,
}

/// What the gap before a token may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Layout(LayoutId),
    Aligned,
    /// Whatever the next token allows. Only the ends of a block have this.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub text: Text,
    pub gap: Gap,
    pub way: Way,
    /// The looks that it has to meet, and that are not left to the LR construction.
    pub looks: LookSetId,
    pub source: WrittenTokenId,
}

impl Token {
    /// One that may stand anywhere.
    pub fn new(text: Text, source: WrittenTokenId) -> Self {
        Self { text, gap: Gap::Maybe, way: Way::Layout(LayoutId::DEFAULT), looks: LookSetId(0), source }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Text {
    /// Never empty.
    Pattern(Pattern),
    End,
    Recover,
    /// Whatever follows a layout piece that has its own parser.
    Stop,
    /// No text. Its shift reads the next atom without using it up, and changes the current indentation.
    Block(BlockEdge),
}

#[derive(Clone, Debug)]
pub struct WrittenToken {
    /// How it is written.
    pub shown: String,
    /// Its first use.
    pub place: Place,
    /// The rule that it is, if it is one.
    pub rule: Option<RuleId>,
    /// What "expected ..." messages call it.
    pub names: Vec<String>,
    pub scan: Option<CodeId>,
}

/// The name of the empty nonterminal after each element of a rule with `#[records]`. No rule can have it.
pub const RECORD_END: &str = "end of a record";

/// What is done when a production is reduced. Productions split from one alternative share it.
#[derive(Clone, Debug)]
pub struct Form {
    pub origin: Provenance,
    pub shape: Shape,
    /// What it leaves on a value stack.
    pub value: Option<Type>,
    pub place: Place,
    pub rank: Rank,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    Alternative(AlternativeRef),
    /// An alternative inside a regular part or layout: it runs no action, and is no part of the tree.
    Hidden(AlternativeRef),
    /// A token that the scanner cannot read whole.
    Token(WrittenTokenId),
    /// `Start = Rule End`.
    Start,
    /// `Rule = Excluded`, which is never reduced.
    Excluded(RuleId),
}

#[derive(Clone, Debug)]
pub struct Leaf {
    pub symbol: Passed,
    /// The value that its form takes from it.
    pub value: Option<Type>,
    pub place: Place,
}

/// A piece of layout.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The whole piece, or its opener if something else reads the rest.
    pub pattern: Pattern,
    pub rest: Option<Rest>,
    pub layouts: IdSet<LayoutId>,
    pub source: WrittenTokenId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rest {
    Scan(CodeId),
    /// The parser for this one of [`Flat::starts`] reads the piece from its beginning.
    Parse(usize),
}

impl Flat {
    pub fn items_of(&self, production: ProductionId) -> impl Iterator<Item = ItemId> + use<> {
        (self.productions[production].start.0..self.productions[production].end.0).map(ItemId)
    }

    pub fn left_of(&self, item: ItemId) -> NonterminalId {
        self.productions[self.items[item].production].left
    }

    pub fn form_of(&self, production: ProductionId) -> &Form {
        &self.forms[self.productions[production].form]
    }

    /// The nonterminal that `item` comes after, if it comes after one.
    #[inline(always)]
    pub fn callee(&self, item: ItemId) -> Option<NonterminalId> {
        match self.items[item].passed {
            Some((Passed::Nonterminal(nonterminal), _)) => Some(nonterminal),
            _ => None,
        }
    }

    pub fn token_before(&self, item: ItemId) -> Option<Token> {
        match self.items[item].passed {
            Some((Passed::Token(token), _)) => Some(self.tokens[token]),
            _ => None,
        }
    }

    /// The end of a block that `item` comes after, if it comes after one.
    pub fn block_edge(&self, item: ItemId) -> Option<BlockEdge> {
        if let Text::Block(edge) = self.token_before(item)?.text { Some(edge) } else { None }
    }

    /// Whether `item` comes after the end of a prefix.
    pub fn ends_prefix(&self, item: ItemId) -> bool {
        self.open_ended.contains(self.left_of(item)) && self.token_before(item).is_some_and(|it| it.text == Text::End)
    }

    pub fn ban_of(&self, look: LookId) -> Ban {
        Ban::new(self.first_look.index() + look.index())
    }

    pub fn look_of(&self, ban: Ban) -> Option<LookId> {
        ban.index().checked_sub(self.first_look.index()).map(LookId::new)
    }

    pub fn looks_in(&self, bans: &IdSet<Ban>) -> impl Iterator<Item = LookId> {
        bans.iter().filter_map(|ban| self.look_of(ban))
    }

    /// Enters a node with `marks` while `bans` are raised: `None` if that is forbidden, and otherwise
    /// whether it takes layout to allow it.
    pub fn meets(&self, marks: &IdSet<Ban>, bans: &IdSet<Ban>) -> Option<bool> {
        let met = marks.intersection(bans);
        met.is_subset(&self.soft_bans).then_some(!met.is_empty())
    }
}
