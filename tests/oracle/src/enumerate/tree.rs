//! A finished tree, and what a parser that finds it must show.

use std::fmt;
use std::ops::Range;

use super::forest::{Forest, Item, ItemId, Shape};
use super::plan::Plan;
use super::walk::Pos;
use crate::action;
use crate::model::{Element, Encoding, RuleId};

/// A rule node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub rule: String,
    pub alternative: usize,
    pub span: Range<usize>,
    pub children: Vec<Child>,
    value: String,
    pub(super) id: RuleId,
    pub is_token: bool,
    is_inline: bool,
    has_action: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Child {
    Node(Tree),
    /// A literal, a class, a regular part or `recover`.
    Token(Element, Range<usize>),
}

impl Tree {
    /// `Name#alt@start..end(child child)`, listing only rule nodes. A token rule, at the root too, is
    /// the leaf `Name@start..end`.
    pub fn canonical(&self) -> String {
        if self.is_token {
            return format!("{}@{:?}", self.rule, self.span);
        }
        let children: Vec<_> = self.nodes().map(Self::canonical).collect();
        format!("{}({})", self.label(), children.join(" "))
    }

    /// The same without the token rules, which an ambiguous text's readings do not show.
    pub fn outline(&self) -> String {
        let children: Vec<_> = self.nodes().filter(|node| !node.is_token).map(Self::outline).collect();
        format!("{}({})", self.label(), children.join(" "))
    }

    /// What the rule returns in the oracle's style: its action's string, or else its text.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The labels that the actions log, in order.
    pub fn log(&self) -> Vec<String> {
        let mut log = Vec::new();
        let deferred = self.run_actions(&mut log);
        log.extend(deferred);
        log
    }

    /// Returns the labels of inline rules, which wait for the enclosing action.
    fn run_actions(&self, log: &mut Vec<String>) -> Vec<String> {
        let mut due: Vec<_> = self.nodes().flat_map(|child| child.run_actions(log)).collect();
        due.extend(self.has_action.then(|| self.label()));
        if !self.is_inline {
            log.append(&mut due);
        }
        due
    }

    fn label(&self) -> String {
        action::label(&self.rule, self.alternative, &self.span)
    }

    /// Itself and the nodes in it.
    pub fn descendants(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.nodes().flat_map(Self::descendants)).collect()
    }

    fn nodes(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter_map(|child| match child {
            Child::Node(node) => Some(node),
            Child::Token(..) => None,
        })
    }

    pub(super) fn new(plan: &Plan<'_>, forest: &Forest, text: &[u8], node: ItemId) -> Self {
        Self::within(plan, forest, text, node, None)
    }

    /// Under a `#[scan]` rule, a text reaches to the `token_end` that the function has found.
    fn within(plan: &Plan<'_>, forest: &Forest, text: &[u8], node: ItemId, token_end: Option<Pos>) -> Self {
        let Item::Node { rule, alternative, start, end, children, values } = forest.get(node) else {
            unreachable!("a tree is made from a node");
        };
        let end = token_end.unwrap_or(end);
        let (ids, token_end) = (forest.members(children), token_end.or(plan.grammar[rule].scan.map(|_| end)));
        let children = ids.iter().map(|&id| match forest.get(id) {
            Item::Token { token, start, end } => {
                let end = token_end.filter(|_| !matches!(plan[token].element, Element::Class(_))).unwrap_or(end);
                Child::Token(plan[token].element.clone(), start.offset()..end.offset())
            }
            _ => Child::Node(Self::within(plan, forest, text, id, token_end)),
        });
        let mut tree = Self {
            rule: plan.grammar[rule].name.clone(),
            alternative,
            span: start.offset()..end.offset(),
            children: children.collect(),
            value: plan.grammar.encoding.decode(&text[start.offset()..end.offset()]).into_owned(),
            id: rule,
            is_token: plan.token_rules.contains(&rule),
            is_inline: plan.grammar[rule].inline,
            has_action: plan.acting.contains(&rule),
        };
        if tree.has_action {
            let child = |id| &tree.children[ids.iter().position(|&it| it == id).expect("a value is a child")];
            let values = nest(&mut forest.members(values).into_iter(), forest, &|id| {
                Value::of(child(id), text, plan.grammar.encoding)
            });
            let values: Vec<_> = values.iter().map(|value| value as &dyn fmt::Debug).collect();
            tree.value = action::render(&tree.label(), &values);
        }
        tree
    }
}

/// Prints with `{:?}` as the Rust value that it stands for would.
enum Value<'t> {
    Char(char),
    Text(&'t str),
    Byte(u8),
    Bytes(&'t [u8]),
    Compound(Shape, Vec<Value<'t>>),
}

impl<'t> Value<'t> {
    fn of(child: &'t Child, text: &'t [u8], encoding: Encoding) -> Self {
        let (bytes, is_class) = match child {
            Child::Node(node) if node.has_action => return Self::Text(&node.value),
            Child::Node(node) => (&text[node.span.clone()], false),
            Child::Token(element, span) => (&text[span.clone()], matches!(element, Element::Class(_))),
        };
        let chars = || str::from_utf8(bytes).expect("a token holds whole characters");
        match encoding {
            Encoding::Utf8 if is_class => Self::Char(chars().parse().expect("one character")),
            Encoding::Utf8 => Self::Text(chars()),
            Encoding::Bytes if is_class => Self::Byte(bytes[0]),
            Encoding::Bytes => Self::Bytes(bytes),
        }
    }
}

/// Takes values up to the first `Close` that has no `Open`.
fn nest<'t>(
    items: &mut impl Iterator<Item = ItemId>,
    forest: &Forest,
    leaf: &impl Fn(ItemId) -> Value<'t>,
) -> Vec<Value<'t>> {
    let mut values = Vec::new();
    while let Some(id) = items.next() {
        values.push(match forest.get(id) {
            Item::Close => break,
            Item::Open(shape) => Value::Compound(shape, nest(items, forest, leaf)),
            _ => leaf(id),
        });
    }
    values
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(c) => c.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Byte(byte) => byte.fmt(f),
            Self::Bytes(bytes) => bytes.fmt(f),
            Self::Compound(Shape::Option, parts) => parts.first().fmt(f),
            Self::Compound(Shape::Vec, parts) => parts.fmt(f),
            Self::Compound(Shape::Tuple, parts) => {
                parts.iter().fold(&mut f.debug_tuple(""), |tuple, part| tuple.field(part)).finish()
            }
        }
    }
}
