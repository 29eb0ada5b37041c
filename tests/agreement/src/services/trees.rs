//! The leaves of a tree spell its text, its nodes are the oracle's, and a repaired text is valid.

use std::collections::BTreeSet;

use rcfg_core::ParseError;
use rcfg_core::runtime::{Entry, RawTree, kind};
use rcfg_oracle::enumerate::{Child, MAX_TEXT, Tree, Verdict};

use super::Case;

/// The nodes, parents first, if the children of each fill it.
pub fn walk(tree: &RawTree) -> Result<Vec<Entry>, String> {
    let (mut all, mut pending) = (Vec::new(), vec![tree.entries.len() as u32 - 1]);
    while let Some(index) = pending.pop() {
        let entry = tree.entries[index as usize];
        let mut at = entry.start;
        for (own, child) in entry.child_indices().map(|own| (own, tree.entries[own as usize])) {
            if tree.parent(own) != Some(index) || std::mem::replace(&mut at, child.end) != child.start {
                return Err(format!("has a child at {:?} that is out of place", child.span()));
            }
        }
        if entry.children > 0 && at != entry.end {
            return Err(format!("has a node at {:?} that its children do not fill", entry.span()));
        }
        pending.extend(entry.child_indices().rev());
        all.push(entry);
    }
    Ok(all)
}

/// The text with all repairs made, if each error has one.
fn repaired(bytes: &[u8], errors: &[ParseError]) -> Option<Vec<u8>> {
    let mut text = bytes.to_vec();
    for edit in errors.iter().flat_map(ParseError::repair).rev() {
        text.splice(edit.span().range(), edit.bytes().iter().copied());
    }
    errors.iter().all(|error| !error.repair().is_empty()).then_some(text)
}

/// The nodes that must be there: those with two children that have text, outside tokens.
fn branching<'t>(node: &'t Tree, found: &mut Vec<&'t Tree>) {
    let has_text =
        |child: &&Child| !matches!(child, Child::Node(Tree { span, .. }) | Child::Token(_, span) if span.is_empty());
    found.extend((!node.is_token && node.children.iter().filter(has_text).count() > 1).then_some(node));
    for child in node.children.iter().filter(|_| !node.is_token) {
        if let Child::Node(inner) = child {
            branching(inner, found);
        }
    }
}

impl Case<'_> {
    pub(super) fn is_valid(&mut self, bytes: &[u8]) -> bool {
        let text = self.written.encoding.decode(bytes);
        if bytes.len() <= MAX_TEXT {
            self.judge.oracle.verdict(&text) != Verdict::Rejected
        } else {
            self.parser.parse(bytes).is_ok()
        }
    }

    pub(super) fn tree(&mut self, text: &str, verdict: &Verdict) -> Result<(), String> {
        let bytes = self.encode(text);
        let tree = self.parser.tree(&bytes);
        let all = walk(&tree)?;
        if all[0].span().range() != (0..bytes.len()) || all[0].children == 0 && !bytes.is_empty() {
            return Err(format!("has a root at {:?}", all[0].span()));
        } else if !tree.errors.is_sorted_by_key(ParseError::offset) {
            return Err(format!("has its errors out of order: {:?}", tree.errors));
        }
        let is_marked = all[1..].iter().any(|entry| entry.kind == kind::ERROR || entry.start == entry.end);
        match verdict {
            Verdict::One(_) if is_marked || !tree.errors.is_empty() => {
                Err(format!("is valid, but has {:?}", tree.errors))
            }
            Verdict::One(expected) => {
                self.same_nodes(&all, expected).and_then(|()| self.same_layout(&all, text, expected))
            }
            Verdict::Ambiguous(..) => Ok(()),
            Verdict::Rejected if tree.errors.is_empty() => Err("is faulty, but has no error".to_owned()),
            Verdict::Rejected => {
                self.tally.faulty += 1;
                let Some(repaired) = repaired(&bytes, &tree.errors) else { return Ok(()) };
                self.tally.repaired += 1;
                self.is_valid(&repaired).then_some(()).ok_or(format!("is not mended by {:?}", tree.errors))
            }
        }
    }

    /// A leaf of layout is a piece, or a run of pieces that are one character each.
    fn same_layout(&self, all: &[Entry], text: &str, expected: &Tree) -> Result<(), String> {
        let (bytes, mut pieces) = (self.encode(text), self.judge.oracle.pieces(text, expected).into_iter().peekable());
        for leaf in all[1..].iter().filter(|it| it.alternative == Entry::LAYOUT).map(|it| it.span().range()) {
            let own =
                Vec::from_iter(std::iter::from_fn(|| pieces.next_if(|it| it.span.end <= leaf.end).map(|it| it.span)));
            let characters = self.written.encoding.decode(&bytes[leaf.clone()]).chars().count();
            let is_filled = own.first().zip(own.last()).is_some_and(|(first, last)| (first.start..last.end) == leaf);
            if !is_filled || ![1, characters].contains(&own.len()) {
                return Err(format!("has layout at {leaf:?}, where the pieces are {own:?}"));
            }
        }
        pieces.next().map_or(Ok(()), |lost| Err(format!("lacks the layout {lost:?}")))
    }

    fn same_nodes(&self, all: &[Entry], expected: &Tree) -> Result<(), String> {
        let name = |entry: &Entry| self.kinds.names[usize::from(entry.kind)].as_str();
        let is_rule = |entry: &&Entry| entry.kind >= kind::FIRST_RULE && entry.alternative != Entry::LAYOUT;
        let ours =
            BTreeSet::from_iter(all[1..].iter().filter(is_rule).map(|it| (name(it), it.span().start, it.span().end)));
        let key = |node: &Tree| (node.rule.clone(), node.span.start, node.span.end);
        let theirs = BTreeSet::from_iter(expected.descendants().into_iter().map(key));
        if let Some(stray) = ours.iter().find(|&&(name, start, end)| !theirs.contains(&(name.to_owned(), start, end))) {
            return Err(format!("has no node {stray:?}"));
        }
        let mut needed = Vec::new();
        branching(expected, &mut needed);
        let is_root = |node: &Tree| node.rule == expected.rule && node.span == expected.span;
        match needed.iter().find(|it| !is_root(it) && !ours.contains(&(it.rule.as_str(), it.span.start, it.span.end))) {
            Some(lost) => Err(format!("lacks the node {:?}", key(lost))),
            None => Ok(()),
        }
    }
}
