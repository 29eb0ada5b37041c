//! JSON to one borrowed tree. Every parser validates alike, converts numbers with `str::parse`, and calls the
//! example's `unescape` on just the strings that hold an escape.

#[cfg(feature = "peers")]
mod chumsky;
mod descent;
#[path = "../../../examples/json/grammar.rs"]
pub mod grammar;
#[cfg(feature = "peers")]
mod lalrpop;
#[cfg(feature = "peers")]
mod peg;
#[cfg(feature = "peers")]
mod pest;
mod winnow;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use grammar::{Json, JsonParser, unescape};

use crate::race::{self, Entrant};
use crate::system::{self, Result};
use crate::{Settings, table};

type Parse = fn(&str) -> Option<Json<'_>>;

const PARSERS: &[(&str, Parse)] = &[
    ("rcfg", |text| JsonParser::parse_value(text).ok()),
    ("hand-written", descent::parse),
    ("winnow", winnow::parse),
    #[cfg(feature = "peers")]
    ("rust-peg", peg::parse),
    #[cfg(feature = "peers")]
    ("chumsky", chumsky::parse),
    #[cfg(feature = "peers")]
    ("lalrpop+logos", lalrpop::parse),
    #[cfg(feature = "peers")]
    ("pest", pest::parse),
];

/// The value of a string whose text, between the quotes, has been checked.
#[inline]
fn string_value(body: &str, escaped: bool) -> Cow<'_, str> {
    if escaped { Cow::Owned(unescape(body)) } else { Cow::Borrowed(body) }
}

pub fn files(corpora: &Path) -> Result<[PathBuf; 3]> {
    Ok([
        corpora.join("json-bench/canada.json"),
        corpora.join("json-bench/citm_catalog.json"),
        system::debian(&["iso-codes"])?.join("usr/share/iso-codes/json/iso_639-3.json"),
    ])
}

fn entrants(text: &str) -> Vec<Entrant<'_>> {
    PARSERS.iter().map(|&(name, parse)| Entrant::new(name, move || parse(text))).collect()
}

/// Every parser must build the tree that rcfg's does, or refuse the text if that does.
fn check_agreement(path: &Path, text: &str) -> Result {
    let expected = JsonParser::parse_value(text).ok();
    match PARSERS[1..].iter().find(|(_, parse)| parse(text) != expected) {
        Some((name, _)) => Err(format!("{}: {name} and rcfg disagree", path.display()).into()),
        None => Ok(()),
    }
}

/// Shows that no parser gains by validating less.
fn check_test_suite(folder: &Path) -> Result {
    // The peers recurse, and the suite's few long files are there to overflow the stack.
    const LONGEST: usize = 500;
    for entry in folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        match String::from_utf8(std::fs::read(&path)?) {
            Ok(text) if text.len() <= LONGEST => check_agreement(&path, &text)?,
            _ => {}
        }
    }
    Ok(())
}

pub fn measure(settings: &Settings) -> Result {
    check_test_suite(&settings.corpora.join("json-test-suite/test_parsing"))?;
    let files = files(&settings.corpora)?;
    let mut header = vec!["Parser".to_owned()];
    let mut rows: Vec<_> = PARSERS.iter().map(|&(name, _)| vec![name.to_owned()]).collect();
    let mut products = vec![1.0; PARSERS.len()];
    for path in &files {
        let text = system::read(path)?;
        check_agreement(path, &text)?;
        let times = race::race(&entrants(&text), settings.effort)?;
        header.push(path.file_name().unwrap_or_default().display().to_string());
        for ((row, product), &time) in rows.iter_mut().zip(&mut products).zip(&times) {
            row.push(format!("{} ({:.2})", race::speed(text.len(), time), time / times[0]));
            *product *= time / times[0];
        }
    }
    header.push("Geometric mean".to_owned());
    for (row, product) in rows.iter_mut().zip(products) {
        row.push(format!("{:.2}", product.powf(1.0 / files.len() as f64)));
    }
    table::print("JSON to a tree: MB/s (time over rcfg's)", &header, &rows);
    Ok(())
}

pub fn repeat(parser: &str, file: &Path, times: usize) -> Result {
    race::repeat(&entrants(&system::read(file)?), parser, times)
}
