//! TOML's values. Keys and strings without escapes are borrowed from the text.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::datetime::Datetime;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Datetime(Datetime),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
}

#[derive(Debug, Default, PartialEq)]
pub struct Table<'a> {
    pub entries: BTreeMap<Cow<'a, str>, Value<'a>>,
    pub origin: Origin,
}

/// How a table came to be, which decides what may add to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// As the `a` of `[a.b]`. It can still be defined, once.
    #[default]
    Implied,
    /// By `[a]` or `[[a]]`.
    Header,
    /// As the `a` of `a.b = 1`.
    Dotted,
    /// By `a = {}`. Nothing adds to it.
    Inline,
}

impl Table<'_> {
    pub fn new(origin: Origin) -> Self {
        Self { entries: BTreeMap::new(), origin }
    }
}

/// A dotted key nests tables to any depth, so they are dropped in a loop.
impl Drop for Table<'_> {
    fn drop(&mut self) {
        let nested = |table: &mut Self| {
            let values = std::mem::take(&mut table.entries).into_values();
            values.filter(|value| matches!(value, Value::Array(_) | Value::Table(_)))
        };
        let mut pending: Vec<_> = nested(self).collect();
        while let Some(value) = pending.pop() {
            match value {
                Value::Table(mut table) => pending.extend(nested(&mut table)),
                Value::Array(values) => pending.extend(values),
                _ => {}
            }
        }
    }
}
