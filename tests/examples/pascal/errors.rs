//! What the Pascal example refuses, and where it says the fault is.

use super::grammar::Pascal;
use crate::run::check;

const SAMPLES: [&str; 2] = [
    include_str!("../../../examples/pascal/samples/tour.pas"),
    include_str!("../../../examples/pascal/samples/primes.pas"),
];

#[test]
fn the_samples_are_valid() {
    assert_eq!(SAMPLES.map(|sample| check("pascal", sample)), ["ok"; 2]);
}

#[test]
fn a_message_says_what_could_have_come() {
    assert_eq!(check("pascal", "program p;\nvar x integer;"), r#"2:7: expected "," or ":", found "integer""#);
    assert_eq!(check("pascal", "program End;"), r#"1:9: expected an identifier, found "End""#);
    assert_eq!(check("pascal", "program p; label 10000; begin end."), "1:18: a label must be at most 9999");
}

/// `§` marks the fault.
#[test]
fn what_the_standard_forbids_is_refused_in_place() {
    let mut misplaced = Vec::new();
    for marked in [
        "begin x := 1§. 5 end.",
        "begin x := §.5 end.",
        "begin x := a * §-b end.",
        "begin x := a < b §< c end.",
        "begin x := f(a§:2) end.",
        "begin x := f(a)§^ end.",
        "begin x := ''§ end.",
        "begin x §: = 1 end.",
        "begin p(§) end.",
        "begin write(a:1:2§:3) end.",
        "begin a§_b end.",
        "begin x := 1§to 2 end.",
        "begin for i := 1 §to2 do end.",
        "begin for i§[1] := 1 to 2 do end.",
        "begin if a then b; §else c end.",
        "begin if a then b else c §else d end.",
        "begin case a of §end end.",
        "begin case a of 1§..2: end end.",
        "begin 1: §2: end.",
        "begin { { } §} end.",
        "begin (*) end.§",
        "begin end. §x",
        "begin end§",
        "var x: t; §const c = 1; begin end.",
        "const §begin end.",
        "const c = 1 §+ 1; begin end.",
        "const c = -§'a'; begin end.",
        "type t = packed §integer; begin end.",
        "type t = ^§array [b] of c; begin end.",
        "type t = set of §record end; begin end.",
        "type t = record §; end; begin end.",
        "type t = record case b of 1: (); x: §t end; begin end.",
        "function f; §forward; begin end.",
        "function f(x: t)§; begin end; begin end.",
        "procedure p(a: packed array [l..h: t§; m..n: t] of c); begin end; begin end.",
        "procedure p(a: array [§1..2] of c); begin end; begin end.",
    ] {
        let marked = format!("program p; {marked}");
        let offset = Pascal::parse_program(&marked.replace('§', "")).err().map(|error| error.offset());
        if offset != marked.find('§') {
            misplaced.push((marked, offset));
        }
    }
    assert_eq!(misplaced, []);
}

#[test]
fn damage_is_reported_on_its_line() {
    for sample in SAMPLES {
        // No comment or string of the samples goes on past the end of a line.
        let lines: Vec<_> = sample.lines().collect();
        for (index, line) in lines.iter().enumerate() {
            for damaged in [format!("? {line}"), format!("{line} ]"), format!("{line} 'open"), format!("{line} of of")]
            {
                let text = [&lines[..index], &[&damaged], &lines[index + 1..]].concat().join("\n");
                assert_eq!(Pascal::parse_program(&text).err().map(|error| error.line()), Some(index + 1), "{damaged}");
            }
        }
    }
}
