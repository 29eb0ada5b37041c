//! The trees of one text, each stored once, so that equal trees have equal ids.

use super::hash::FastMap;
use super::plan::TokenId;
use super::walk::Pos;
use crate::model::RuleId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ItemId(u32);

/// A list of items; `None` is the empty one.
pub(super) type List = Option<ItemId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Token {
        token: TokenId,
        start: Pos,
        end: Pos,
    },
    Node {
        rule: RuleId,
        alternative: usize,
        start: Pos,
        end: Pos,
        children: List,
        values: List,
    },
    /// In a list of values, these stand around the parts of a compound one.
    Open(Shape),
    Close,
    /// A list and one more item at its end.
    Link(List, ItemId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Option,
    Vec,
    Tuple,
}

#[derive(Default)]
pub(super) struct Forest {
    items: Vec<Item>,
    ids: FastMap<Item, ItemId>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.items.clear();
        self.ids.clear();
    }

    pub fn intern(&mut self, item: Item) -> ItemId {
        *self.ids.entry(item).or_insert_with(|| {
            self.items.push(item);
            ItemId(self.items.len() as u32 - 1)
        })
    }

    pub fn push(&mut self, list: &mut List, item: ItemId) {
        *list = Some(self.intern(Item::Link(*list, item)));
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn get(&self, id: ItemId) -> Item {
        self.items[id.0 as usize]
    }

    pub fn members(&self, mut list: List) -> Vec<ItemId> {
        let mut members = Vec::new();
        while let Some(Item::Link(rest, last)) = list.map(|id| self.get(id)) {
            members.push(last);
            list = rest;
        }
        members.reverse();
        members
    }
}
