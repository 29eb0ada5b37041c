//! Short inputs, where the cost of starting a parse shows.

#[cfg(feature = "peers")]
mod peg;
mod winnow;

#[allow(dead_code, reason = "the example's `main`")]
mod example {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));

    pub fn parse(text: &str) -> Option<f64> {
        Calc::parse_expr(text).ok()
    }
}

use std::hint::black_box;
use std::path::Path;

use crate::race::{self, Entrant};
use crate::system::{self, Result};
use crate::{Settings, heap, table};

type Parse = fn(&str) -> Option<f64>;

const PARSERS: &[(&str, Parse)] = &[
    ("rcfg", example::parse),
    ("winnow", winnow::parse),
    #[cfg(feature = "peers")]
    ("rust-peg", peg::parse),
];

/// From 10 to 50 bytes.
const TIMED: [&str; 5] = [
    "12 + 3 * 4",
    "2 * (3 + 4) ^ 2",
    "(1+2)*(3-4)/(5+6)-7*8+9",
    "-1.5e3 / (2.25 - 0.125) + 1024 * 3",
    "((1 + 2) * (30 - 4.5) / 6 - -7) * (800 + 9) - 0.25",
];

/// The corners of the language, valid or not, where the parsers must agree too.
const CORNERS: [&str; 12] =
    ["-2^2", "2^-3*4", "2^3^2", "-2*3", "2^-1^2", "8/4/2", " 1 # one\n+\t2 ", "1/0", "1.", "1e", "(1", "1 2"];

/// One parse is shorter than a reading of the clock.
const BATCH: usize = 1000;

fn entrants(text: &str) -> Vec<Entrant<'_>> {
    let batch = move |parse: Parse| (0..BATCH).try_for_each(|_| black_box(parse(black_box(text))).map(drop));
    PARSERS.iter().map(|&(name, parse)| Entrant::new(name, move || batch(parse))).collect()
}

pub fn measure(settings: &Settings) -> Result {
    for text in TIMED.into_iter().chain(CORNERS) {
        if let Some((name, _)) = PARSERS.iter().find(|(_, parse)| parse(text) != example::parse(text)) {
            return Err(format!("{name} and rcfg disagree on {text:?}").into());
        }
    }
    let mut rows = Vec::new();
    for text in TIMED {
        let times = race::race(&entrants(text), settings.effort.shared_by(5))?;
        let cell = |time: &f64| format!("{:.0} ({:.2})", time * 1e9 / BATCH as f64, time / times[0]);
        rows.push([format!("`{text}`")].into_iter().chain(times.iter().map(cell)).collect());
    }
    let allocations = PARSERS.iter().map(|(_, parse)| heap::count(|| TIMED.map(parse)).1.calls.to_string());
    rows.push(["Allocations, all inputs together".to_owned()].into_iter().chain(allocations).collect());
    let header: Vec<_> = ["Input"].into_iter().chain(PARSERS.iter().map(|&(name, _)| name)).collect();
    table::print("Short inputs: nanoseconds (time over rcfg's)", &header, &rows);
    Ok(())
}

pub fn repeat(parser: &str, file: &Path, times: usize) -> Result {
    race::repeat(&entrants(&system::read(file)?), parser, times)
}
