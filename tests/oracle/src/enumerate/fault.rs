//! How early the fault of a refused text can lie.
//!
//! The fault is at the first token that cannot continue the text. A valid text that begins alike shows that its own first
//! tokens can, so the fault is after those. But equal characters need not be equal tokens: `ab` begins with the longest
//! name `a` in no text. So a token counts only if the search of the refused text matches it too, and also every node
//! that ends with it or before it.

use std::ops::Range;

use super::chart::Regime;
use super::forest::{Forest, Item};
use super::input::Input;
use super::walk::Pos;
use super::{Child, Oracle, Tree, search};
use crate::analysis::Mode;

impl Oracle<'_> {
    /// An offset that the error of `refused` cannot lie before, given that `valid` has this `tree`.
    pub fn earliest_fault(&mut self, refused: &str, valid: &str, tree: &Tree) -> usize {
        let [refused, valid] = [refused, valid].map(|text| self.plan.grammar.encoding.encode(text));
        let mut input = Input::new(&self.plan, &refused);
        search(&mut input, &mut self.forest);
        let shared = refused.iter().zip(valid.iter()).take_while(|(a, b)| a == b).count();
        let limit = first_unmatched_end(tree, Mode::Loose, &mut input, &self.forest).min(shared + 1);
        let mut tokens = Vec::new();
        add_tokens(tree, &mut tokens);
        tokens.retain(|token| token.end < limit && !token.is_empty());

        // An excluded word or a keyword is one token, whatever else its beginning could be.
        let end = tokens.last().map_or(0, |token| token.end);
        let plan = &self.plan;
        let excluded: Vec<_> = plan.grammar.rule_ids().flat_map(|id| &plan[id].excluded).collect();
        let mut starts_longer_word = |start: &usize| {
            let mut ends = excluded
                .iter()
                .flat_map(|&&word| input.ends(word, Mode::Loose, Regime::Unrestricted, Pos::new(*start)));
            let mut keywords = plan.grammar.rule_ids().flat_map(|id| &plan[id].reserved).flat_map(|it| it.spellings());
            let reaches_past = |word: &[u8]| refused[*start..].starts_with(word) && start + word.len() > end;
            ends.any(|word_end| word_end.offset() > end)
                || keywords.any(|it| reaches_past(&plan.grammar.encoding.encode(&it)))
        };
        tokens.iter().map(|token| token.start).find(|start| starts_longer_word(start)).unwrap_or(end)
    }
}

/// The least end of a node or token of `tree` that the search of `input` did not put into `forest`.
fn first_unmatched_end(tree: &Tree, mode: Mode, input: &mut Input<'_>, forest: &Forest) -> usize {
    let (plan, items) = (input.plan, || forest.items().iter().copied());
    let mode = mode.inside(&plan.grammar[tree.id]);
    let lies_at = |span: &Range<usize>, start: Pos, end: Pos| *span == (start.offset()..end.offset());
    let children = tree.children.iter().filter_map(|child| match child {
        Child::Node(node) => Some(first_unmatched_end(node, mode, input, forest)),
        Child::Token(element, span) => {
            let is_matched = items().any(|item| {
                let Item::Token { token, start, end } = item else { return false };
                // The search may have matched it in a tight rule, where it is no keyword.
                let word = plan[token].keyword_of.filter(|_| mode == Mode::Loose);
                plan[token].element == element
                    && lies_at(span, start, end)
                    && !word.is_some_and(|word| input.goes_further(word, Mode::Tight, start, end))
            });
            (!is_matched).then_some(span.end)
        }
    });
    let is_own = |item| matches!(item, Item::Node { rule, start, end, .. } if rule == tree.id && lies_at(&tree.span, start, end));
    children.chain((!items().any(is_own)).then_some(tree.span.end)).min().unwrap_or(usize::MAX)
}

/// The spans of the tokens that are inside no other.
fn add_tokens(tree: &Tree, tokens: &mut Vec<Range<usize>>) {
    if tree.is_token {
        return tokens.push(tree.span.clone());
    }
    for child in &tree.children {
        match child {
            Child::Node(node) => add_tokens(node, tokens),
            Child::Token(_, span) => tokens.push(span.clone()),
        }
    }
}
