//! The toml-test suite, in the folder that the variable `TOML_TEST` names.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::datetime::{Date, Datetime, Time};
use super::grammar::parse;
use super::value::{Table, Value};
use crate::common::{Encodings, decode};

fn files(kind: &str) -> Vec<PathBuf> {
    let suite = std::env::var_os("TOML_TEST").expect("TOML_TEST names the folder of toml-test");
    let (mut pending, mut files) = (vec![Path::new(&suite).join(kind)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            files.push(path);
        }
    }
    files
}

fn table_matches(table: &Table<'_>, expected: &Json) -> bool {
    expected.as_object().is_some_and(|expected| {
        expected.len() == table.entries.len()
            && table.entries.iter().all(|(key, value)| expected.get(&**key).is_some_and(|json| matches(value, json)))
    })
}

fn matches(value: &Value<'_>, expected: &Json) -> bool {
    match (value, expected["type"].as_str(), expected["value"].as_str()) {
        (Value::Table(table), ..) => table_matches(table, expected),
        (Value::Array(values), ..) => expected.as_array().is_some_and(|expected| {
            expected.len() == values.len() && values.iter().zip(expected).all(|(value, json)| matches(value, json))
        }),
        (Value::String(string), Some("string"), Some(text)) => string == text,
        (Value::Integer(integer), Some("integer"), Some(text)) => integer.to_string() == text,
        (Value::Boolean(boolean), Some("bool"), Some(text)) => boolean.to_string() == text,
        // As text, NaN equals itself and -0 differs from 0.
        (Value::Float(float), Some("float"), Some(text)) => {
            float.to_string() == text.parse::<f64>().unwrap().to_string()
        }
        (Value::Datetime(datetime), Some(kind), Some(text)) => spell(datetime) == (kind, text.to_string()),
        _ => false,
    }
}

/// The suite's name for the kind of value, and its spelling.
fn spell(datetime: &Datetime) -> (&'static str, String) {
    let date = datetime.date.map(|Date { year, month, day }| format!("{year:04}-{month:02}-{day:02}"));
    let time = datetime.time.map(|Time { hour, minute, second, nanosecond }| {
        let fraction = format!(".{:0<3}", format!("{nanosecond:09}").trim_end_matches('0'));
        format!("{hour:02}:{minute:02}:{second:02}{}", if nanosecond == 0 { "" } else { &fraction })
    });
    let offset = datetime.offset_minutes.map(|minutes| match minutes {
        0 => "Z".to_string(),
        _ => format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60),
    });
    match (date, time, offset) {
        (Some(date), Some(time), Some(offset)) => ("datetime", format!("{date}T{time}{offset}")),
        (Some(date), Some(time), None) => ("datetime-local", format!("{date}T{time}")),
        (Some(date), None, None) => ("date-local", date),
        (None, Some(time), None) => ("time-local", time),
        _ => panic!("{datetime:?} is none of TOML's four kinds"),
    }
}

#[test]
#[ignore = "needs toml-test"]
fn valid_files_give_their_values() {
    let files = files("valid");
    assert_eq!(files.len(), 210);
    for path in files {
        let bytes = fs::read(&path).unwrap();
        let text = decode(&bytes, Encodings::Utf8).unwrap();
        let table = parse(&text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
        let expected = serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        assert!(table_matches(&table, &expected), "{}: {table:?}", path.display());
    }
}

#[test]
#[ignore = "needs toml-test"]
fn invalid_files_are_refused() {
    let files = files("invalid");
    assert_eq!(files.len(), 499);
    for path in files {
        let is_accepted = decode(&fs::read(&path).unwrap(), Encodings::Utf8).is_ok_and(|text| parse(&text).is_ok());
        assert!(!is_accepted, "{}", path.display());
    }
}
