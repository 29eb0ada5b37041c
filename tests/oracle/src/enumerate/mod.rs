//! Finds the trees of a text by trying everything.
//!
//! A tree is read as its depth-first walk. All that the rest of a walk needs to know about its past fits
//! in a small state (`walk`), so the matches of a rule from one state can be memoised and grown to a
//! fixed point (`chart`). Keeping two trees for each state is enough to tell one from many, and makes
//! the search end on every grammar. A condition that says "no such match" is a question put to a chart
//! of its own (`input`).
//!
//! # What the language leaves open
//!
//! - **Trees.** A tree is its rule nodes (rule, alternative, span), their children in order, tokens
//!   included, and the structure of the values that an action gets. Two tokens are the same if they are
//!   written alike and have one span. The inside of a token rule counts. The inside of a regular part
//!   and the splitting of layout into pieces do not. `#[inline]` changes no tree.
//! - **Spans** run from the first token's start to the last token's end. An empty node or token takes no
//!   gap and lies at the end of the preceding token, where restrictions and `#[longest]` also look.
//! - **Layout** may stand in a gap unless the whole walk across it stays in tight nodes. Entering or
//!   leaving a `#[spaced]` node opens the gap, except inside `< >` and layout.
//! - **`W -/- X`** forbids leaving a `W` and then entering an `X` with no character of a token between.
//!   Empty nodes count, and so do nodes inside regular parts. If `W` is a token, layout anywhere in that
//!   gap lifts it. Inside a layout piece it sees only that piece.
//! - **`E # F`** reads `F` with no exclusions, restrictions, longest matches, keywords or precedence at
//!   any depth. The layout between its tokens is like any other.
//! - **`#[longest]`** compares with the rule freed of its own exclusions, restrictions and longest
//!   match, wherever it recurs. Those of other rules hold, but see no symbols around the rule. A layout
//!   piece that is just one rule is longest in this sense.
//! - **Keywords** are the literals that the unrestricted word rule matches in some spelling and that are
//!   used outside `< >`, tight nodes, layout and the word rule. Only those uses must end a word.
//! - **`#[scan]`** calls its function after each match of the opener that the rule's own conditions allow.
//!   A text restriction on the rule looks after all that the function takes. That text parts no two symbols.
//! - **Named layouts.** A gap has the layout of the lowest node that holds the tokens on both sides. Nothing inside a
//!   node with `#[layout]` opens the gaps at its sides. An excluded phrase may hold the pieces of any layout.
//! - **Looks** wait for the next token, unless they stand in a tight node or a regular part and the gap is closed.
//! - **`@aligned` and `@block`** choose where the next token starts, and no layout has a say in that gap. The two ends of a
//!   block part their neighbours, as a token would.
//! - **`recover`** matches nothing, but its alternative counts for keywords and for what is a token rule.
//! - **`#[prefer]`** removes a match of an unmarked alternative if a marked one has the same span, and is alike in all
//!   that restrictions and precedence can see. If it is not, both trees are given: see [`Oracle::outranks`].
//! - **Precedence** filters trees, at any depth: see `precedence`.

mod chart;
mod fault;
mod forest;
mod gaps;
mod hash;
mod input;
mod pieces;
mod plan;
mod precedence;
mod tree;
mod walk;

use std::ops::Range;

use self::chart::{Chart, Regime};
use self::forest::Forest;
use self::gaps::Scope;
use self::hash::FastSet;
use self::input::Input;
pub use self::pieces::Piece;
use self::plan::Plan;
pub use self::tree::{Child, Tree};
use self::walk::{Gap, Layout, Pos, Positions, Walk};
use crate::analysis::{self, Mode};
use crate::model::{Element, Grammar, Literal, Style};

/// The longest text that can be judged, in bytes.
pub const MAX_TEXT: usize = 127;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Rejected,
    One(Tree),
    /// Two of the trees. Their canonical strings are equal if they differ only in tokens or values.
    Ambiguous(Tree, Tree),
}

/// What a recovering parser made of a faulty text.
#[derive(Debug, PartialEq, Eq)]
pub struct RecoveredTree {
    /// As [`Tree::canonical`] writes it.
    pub canonical: String,
    /// What each `recover` in it stands for.
    pub stretches: Vec<Range<usize>>,
}

/// Judges texts against one grammar.
pub struct Oracle<'g> {
    plan: Plan<'g>,
    forest: Forest,
    /// Each was all that a failed search looked at, so every text that begins with it fails too.
    hopeless: FastSet<Vec<u8>>,
}

impl<'g> Oracle<'g> {
    /// # Panics
    ///
    /// If the grammar has templates, two word rules, more than 64 pairs of a mark and an operand, or more than 64 restricted symbols.
    pub fn new(grammar: &'g Grammar, style: Style) -> Self {
        let looked_for = grammar.elements().flat_map(Element::descendants).filter(|it| it.is_look());
        let mut plan = Plan::new(
            grammar,
            style,
            &keywords(grammar),
            words_among(grammar, looked_for.flat_map(Element::descendants)),
        );
        for text in [" ", "\t", "\n", "\r\n"].into_iter().filter(|_| grammar.indents()) {
            let mut ends = Positions::default();
            Input::new(&plan, text.as_bytes()).add_layout_ends(Pos::START, Some(Layout::Edge), &mut ends);
            plan.line_pieces.extend((!ends.contains(Pos::new(text.len()))).then_some(text));
        }
        Self { plan, forest: Forest::default(), hopeless: FastSet::default() }
    }

    /// # Panics
    ///
    /// If the text is longer than [`MAX_TEXT`].
    pub fn verdict(&mut self, text: &str) -> Verdict {
        let text = &*self.plan.grammar.encoding.encode(text);
        if (0..=text.len()).any(|end| self.hopeless.contains(&text[..end])) {
            return Verdict::Rejected;
        }
        let mut input = Input::new(&self.plan, text);
        let mut trees = preferred_trees(&mut input, &mut self.forest).into_iter();
        match (trees.next(), trees.next()) {
            (None, _) => {
                self.hopeless.extend(input.inspected_prefix().map(<[u8]>::to_vec));
                Verdict::Rejected
            }
            (Some(only), None) => Verdict::One(only),
            (Some(first), Some(second)) => Verdict::Ambiguous(first, second),
        }
    }

    /// The verdict on the longest beginning of `text` that is a match. Its tokens see all of `text`, and a look that
    /// still waits at its end sees the end of the input.
    pub fn prefix(&mut self, text: &str) -> Verdict {
        let text = &*self.plan.grammar.encoding.encode(text);
        let mut input = Input::new(&self.plan, text);
        let mut longest = Vec::new();
        // Some trees may have been made before their preferred rivals were known.
        for _ in 0..2 {
            self.forest.clear();
            let all = Chart::new(&mut input, Regime::Full, Some(&mut self.forest))
                .start_rule(Walk::new(Pos::START, Gap::Open));
            let ends = Vec::from_iter(
                all.iter().map(|found| input.last_end(Walk { layout: Layout::Edge, ..found.walk.opened() })),
            );
            longest.clear();
            for (found, _) in all.iter().zip(&ends).filter(|(_, end)| end.is_some() && Some(*end) == ends.iter().max())
            {
                longest.extend((!longest.contains(&found.item)).then_some(found.item));
            }
        }
        let mut trees = longest.into_iter().map(|root| Tree::new(&self.plan, &self.forest, text, root));
        match (trees.next(), trees.next()) {
            (None, _) => Verdict::Rejected,
            (Some(only), None) => Verdict::One(only),
            (Some(first), Some(second)) => Verdict::Ambiguous(first, second),
        }
    }

    /// The layout of `text`, of which `tree` is a tree.
    pub fn pieces(&self, text: &str, tree: &Tree) -> Vec<Piece> {
        Input::new(&self.plan, &self.plan.grammar.encoding.encode(text)).pieces_around(tree)
    }

    /// Whether a preference may remove one of two trees that the search has kept.
    pub fn outranks(&self, a: &Tree, b: &Tree) -> bool {
        let is_preferred = |node: &Tree| self.plan.grammar[node.id].alternatives[node.alternative].is_preferred;
        let (ours, theirs) = (a.descendants(), b.descendants());
        let are_rivals = |a: &Tree, b: &Tree| (a.id, &a.span) == (b.id, &b.span) && is_preferred(a) != is_preferred(b);
        let grammar = self.plan.grammar;
        // Where matches of one span can be unlike, the preferred one may also be a third.
        let can_be_unlike = !grammar.adjacencies.is_empty() || grammar.rules.iter().any(|rule| rule.has_precedence());
        let yields = |node: &&Tree| grammar[node.id].has_preference() && !is_preferred(node);
        ours.iter().any(|a| theirs.iter().any(|b| are_rivals(a, b)))
            || can_be_unlike && ours.iter().chain(&theirs).any(yields)
    }

    /// The tree that a recovering parser claims for `text`, if the grammar has it.
    pub fn confirm(&mut self, text: &str, claimed: &RecoveredTree) -> Option<Tree> {
        let text = self.plan.grammar.encoding.encode(text);
        let mut input = Input::new(&self.plan, &text);
        input.recovered = Some(claimed);
        preferred_trees(&mut input, &mut self.forest).into_iter().find(|tree| tree.canonical() == claimed.canonical)
    }

    /// Whether a `#[when]` closure is asked about a token of `text` that begins at `start`.
    pub fn is_judged(&self, text: &str, start: usize) -> bool {
        let (grammar, text) = (self.plan.grammar, self.plan.grammar.encoding.encode(text));
        let mut input = Input::new(&self.plan, &text);
        grammar.rule_ids().filter(|&id| grammar[id].when.is_some()).any(|id| {
            (start..=text.len())
                .any(|end| input.matches_unrestricted(self.plan[id].alone, Pos::new(start), Pos::new(end)))
        })
    }
}

fn preferred_trees(input: &mut Input<'_>, forest: &mut Forest) -> Vec<Tree> {
    let trees = search(input, forest);
    // Some trees may have been made before their preferred rivals were known.
    if input.preferred.is_empty() { trees } else { search(input, forest) }
}

/// The trees of the whole input. `forest` is left with all that was matched on the way.
fn search(input: &mut Input<'_>, forest: &mut Forest) -> Vec<Tree> {
    forest.clear();
    let mut roots = Vec::new();
    for found in Chart::new(input, Regime::Full, Some(forest)).start_rule(Walk::new(Pos::START, Gap::Open)) {
        let mut ends =
            input.token_starts(Walk { layout: Layout::Edge, ..found.walk.opened() }, Scope::OUTERMOST, Regime::Full);
        if ends.any(|end| input.char_at(end).is_none()) && !roots.contains(&found.item) {
            roots.push(found.item);
        }
    }
    roots.into_iter().map(|root| Tree::new(input.plan, forest, input.text, root)).collect()
}

/// The keywords of the grammar's word rule, soft ones included.
pub fn keywords(grammar: &Grammar) -> Vec<Literal> {
    words_among(grammar, analysis::open_uses(grammar).into_iter().filter(|it| it.1 == Mode::Loose).map(|it| it.0))
}

/// The literals among `elements` that the word rule matches in some spelling.
fn words_among<'g>(grammar: &Grammar, elements: impl Iterator<Item = &'g Element>) -> Vec<Literal> {
    let Some(word) = grammar.word_rule() else {
        return Vec::new();
    };
    let plan = Plan::new(grammar, Style::Untyped, &[], Vec::new());
    let is_word = |text: &String| {
        let text = grammar.encoding.encode(text);
        Input::new(&plan, &text).matches_unrestricted(plan[word].alone, Pos::START, Pos::new(text.len()))
    };
    let mut keywords = Vec::new();
    for element in elements {
        if let Element::Literal(literal) = element
            && !keywords.contains(literal)
            && literal.spellings().iter().any(is_word)
        {
            keywords.push(literal.clone());
        }
    }
    keywords
}
