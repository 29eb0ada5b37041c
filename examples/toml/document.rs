//! The rules that no grammar states: each key and each table is defined once, and an inline table is closed.

use std::borrow::Cow;
use std::collections::btree_map::Entry;

use super::value::{Origin, Table, Value};

/// The parts of a dotted key. There is at least one.
pub type Key<'a> = Vec<Cow<'a, str>>;

/// The tables of a document that is being read.
#[derive(Default)]
pub struct Document<'a> {
    root: Table<'a>,
    /// The latest header's table, kept apart so that a line costs no walk from the root.
    section: Table<'a>,
    header: Key<'a>,
}

impl<'a> Document<'a> {
    /// `key = value`
    pub fn assign(&mut self, key: Key<'a>, value: Value<'a>) -> Result<(), String> {
        assign(&mut self.section, key, value)
    }

    /// `[header]`
    pub fn open_table(&mut self, header: Key<'a>) -> Result<(), String> {
        self.close_section()?;
        let (parent, name) = parent_of(&mut self.root, &header)?;
        match parent.entries.entry(name).or_insert_with(|| Value::Table(Table::default())) {
            Value::Table(table) if table.origin == Origin::Implied => self.section = std::mem::take(table),
            other => return Err(already_defined(&header, other)),
        }
        (self.section.origin, self.header) = (Origin::Header, header);
        Ok(())
    }

    /// `[[header]]`
    pub fn open_array_table(&mut self, header: Key<'a>) -> Result<(), String> {
        self.close_section()?;
        let (parent, name) = parent_of(&mut self.root, &header)?;
        let element = Value::Table(Table::new(Origin::Header));
        match parent.entries.entry(name) {
            Entry::Vacant(entry) => _ = entry.insert(Value::Array(vec![element])),
            Entry::Occupied(entry) => match entry.into_mut() {
                Value::Array(tables) if is_array_of_tables(tables) => tables.push(element),
                other => return Err(already_defined(&header, other)),
            },
        }
        (self.section.origin, self.header) = (Origin::Header, header);
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Table<'a>, String> {
        self.close_section()?;
        Ok(std::mem::take(&mut self.root))
    }

    fn close_section(&mut self) -> Result<(), String> {
        *descend(&mut self.root, &self.header)? = std::mem::take(&mut self.section);
        Ok(())
    }
}

pub fn inline_table<'a>(pairs: Vec<(Key<'a>, Value<'a>)>) -> Result<Value<'a>, String> {
    let mut table = Table::new(Origin::Inline);
    pairs.into_iter().try_for_each(|(key, value)| assign(&mut table, key, value))?;
    Ok(Value::Table(table))
}

fn assign<'a>(mut table: &mut Table<'a>, key: Key<'a>, value: Value<'a>) -> Result<(), String> {
    let last = key.len() - 1;
    for (index, name) in key[..last].iter().enumerate() {
        let parent = table.entries.entry(name.clone()).or_insert_with(|| Value::Table(Table::default()));
        table = match parent {
            Value::Table(table @ Table { origin: Origin::Implied | Origin::Dotted, .. }) => table,
            other => return Err(already_defined(&key[..=index], other)),
        };
        table.origin = Origin::Dotted;
    }
    match table.entries.entry(key[last].clone()) {
        Entry::Vacant(entry) => _ = entry.insert(value),
        Entry::Occupied(entry) => return Err(already_defined(&key, entry.get())),
    }
    Ok(())
}

/// The table that holds a header's last part, and that part.
fn parent_of<'t, 'a>(root: &'t mut Table<'a>, header: &Key<'a>) -> Result<(&'t mut Table<'a>, Cow<'a, str>), String> {
    let last = header.len() - 1;
    Ok((descend(root, &header[..last])?, header[last].clone()))
}

/// Follows a header's parts, implying the tables that are missing. An array of tables stands for its last.
fn descend<'t, 'a>(mut table: &'t mut Table<'a>, path: &[Cow<'a, str>]) -> Result<&'t mut Table<'a>, String> {
    for (index, name) in path.iter().enumerate() {
        let value = table.entries.entry(name.clone()).or_insert_with(|| Value::Table(Table::default()));
        let kind = kind_of(value);
        let latest = match value {
            Value::Array(values) => values.last_mut(),
            other => Some(other),
        };
        table = match latest {
            Some(Value::Table(table)) if table.origin != Origin::Inline => table,
            _ => return Err(format!("{} is {kind}, so no header can add to it", show(&path[..=index]))),
        };
    }
    Ok(table)
}

/// Whether `[[header]]` made it: an array written as a value holds only inline tables.
fn is_array_of_tables(values: &[Value<'_>]) -> bool {
    matches!(values.last(), Some(Value::Table(table)) if table.origin == Origin::Header)
}

fn already_defined(key: &[Cow<'_, str>], value: &Value<'_>) -> String {
    format!("{} is already defined, as {}", show(key), kind_of(value))
}

fn kind_of(value: &Value<'_>) -> &'static str {
    match value {
        Value::String(_) => "a string",
        Value::Integer(_) => "an integer",
        Value::Float(_) => "a float",
        Value::Boolean(_) => "a boolean",
        Value::Datetime(_) => "a date or time",
        Value::Array(values) if is_array_of_tables(values) => "an array of tables",
        Value::Array(_) => "an array",
        Value::Table(table) => match table.origin {
            Origin::Implied => "a table",
            Origin::Header => "a table with a header",
            Origin::Dotted => "a table of dotted keys",
            Origin::Inline => "an inline table",
        },
    }
}

fn show(key: &[Cow<'_, str>]) -> String {
    key.iter().map(|part| format!("{part:?}")).collect::<Vec<_>>().join(".")
}
