//! Tests of the oracle itself.

mod cases;
mod constructs;
mod faults;
mod layout;
mod precedence;
mod random;
mod restrictions;
mod text;
mod trees;

use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::read::read;

const REJECTED: &str = "rejected";
const AMBIGUOUS: &str = "ambiguous";
/// Any one tree.
const ACCEPTED: &str = "accepted";

#[track_caller]
fn verdict(source: &str, style: Style, text: &str) -> Verdict {
    Oracle::new(&read(source).unwrap().expanded(), style).verdict(text)
}

/// Each text's expectation is a canonical string or one of the constants above.
#[track_caller]
fn expect_in(style: Style, source: &str, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        let found = match verdict(source, style, text) {
            Verdict::Rejected => REJECTED.to_owned(),
            Verdict::One(_) if expected == ACCEPTED => ACCEPTED.to_owned(),
            Verdict::One(tree) => tree.canonical(),
            Verdict::Ambiguous(..) => AMBIGUOUS.to_owned(),
        };
        assert_eq!(found, expected, "{text:?} in {source}");
    }
}

#[track_caller]
fn expect(source: &str, cases: &[(&str, &str)]) {
    expect_in(Style::Untyped, source, cases);
}
