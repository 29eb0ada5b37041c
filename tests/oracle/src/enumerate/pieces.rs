//! The pieces of layout between the tokens of a tree.

use std::ops::Range;

use super::input::Input;
use super::tree::{Child, Tree};
use super::walk::{Pos, Positions};
use crate::model::{Element, Grammar};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub span: Range<usize>,
    /// The name of each piece of the grammar that matches just this text, or `None` for one that is no rule.
    pub names: Vec<Option<String>>,
}

/// A token rule may allow layout inside, so only that of a `#[scan]` function is taken whole.
fn add_tokens(grammar: &Grammar, node: &Tree, tokens: &mut Vec<Range<usize>>) {
    if grammar[node.id].scan.is_some() {
        return tokens.push(node.span.clone());
    }
    for child in &node.children {
        match child {
            Child::Node(inner) => add_tokens(grammar, inner, tokens),
            Child::Token(_, span) => tokens.push(span.clone()),
        }
    }
}

impl Input<'_> {
    pub fn pieces_around(&mut self, tree: &Tree) -> Vec<Piece> {
        let (mut tokens, mut pieces, mut last_end) = (Vec::new(), Vec::new(), 0);
        add_tokens(self.plan.grammar, tree, &mut tokens);
        tokens.retain(|token| !token.is_empty());
        tokens.push(self.text.len()..self.text.len());
        for token in tokens {
            let gap = self.cut(Pos::new(last_end), Pos::new(token.start), &mut Positions::default());
            pieces.extend(gap.expect("only layout stands between two tokens"));
            last_end = token.end;
        }
        pieces
    }

    /// The pieces that fill a gap: the longest first one that can, then the longest second one, and so on.
    fn cut(&mut self, start: Pos, end: Pos, tried: &mut Positions) -> Option<Vec<Piece>> {
        if start == end {
            return Some(Vec::new());
        } else if tried.contains(start) {
            return None;
        }
        tried.insert(start);
        let mut found = self.piece_ends(start, None);
        found.retain(|&(own, _)| start < own && own <= end);
        found.sort_by_key(|&(own, _)| own);
        let (first, rest) = found.iter().rev().find_map(|&(own, _)| Some((own, self.cut(own, end, tried)?)))?;
        let name = |(_, written): &(Pos, Option<&Element>)| match written {
            Some(Element::Rule(id)) => Some(self.plan.grammar[*id].name.clone()),
            _ => None,
        };
        let names = found.iter().filter(|it| it.0 == first).map(name).collect();
        Some([vec![Piece { span: start.offset()..first.offset(), names }], rest].concat())
    }
}
