//! No Pascal text overflows the stack, while it is parsed or when its tree is dropped.

use rcfg::ErrorKind;

use super::grammar::Pascal;
use crate::run::check;

/// Any recursion over this many links would overflow a stack of that size.
const LINKS: usize = 5_000;
const SMALL_STACK: usize = 128 * 1024;

/// A program with `count` of `open` and of `close` around `core`, in the place of the `$` in `frame`.
fn program(frame: &str, [open, core, close]: [&str; 3], count: usize) -> String {
    format!("program p; {}", frame.replace('$', &[&open.repeat(count), core, &close.repeat(count)].concat()))
}

#[test]
fn a_million_links_crash_nothing() {
    for (frame, link) in
        [("begin x := $ end.", "a+"), ("begin x := $ end.", "not "), ("begin $ end.", "if a then else ")]
    {
        assert_eq!(check("pascal", program(frame, [link, "a", ""], 1_000_000)), "ok");
    }
}

#[test]
fn every_kind_of_chain_is_unlimited() {
    std::thread::Builder::new().stack_size(SMALL_STACK).spawn(parse_chains).unwrap().join().unwrap();
}

fn parse_chains() {
    for (frame, parts) in [
        ("begin $ end.", ["if a then ", "", " else "]),
        ("begin x := $ end.", ["a+", "a", ""]),
        ("begin x := $ end.", ["not ", "a", ""]),
        ("begin $ end.", ["if a then else ", "", ""]),
        ("begin x := $ end.", ["a*", "a", ""]),
        ("begin $ := 1 end.", ["a^.", "a", ""]),
        ("begin $ end.", ["while a do ", "", ""]),
        ("begin $ end.", ["1: with a do for i := a to b do ", "", ""]),
        ("type t = $; begin end.", ["packed array [b] of file of ", "t", ""]),
        ("procedure p(a: $); forward; begin end.", ["array [l..h: t] of ", "t", ""]),
    ] {
        let text = program(frame, parts, LINKS);
        assert!(Pascal::parse_program(&text).is_ok(), "{parts:?}");
        // Here the parser drops the tree, as it gives up.
        assert_eq!(Pascal::parse_program(&format!("{text}?")).err().map(|error| error.offset()), Some(text.len()));
    }
}

#[test]
fn every_kind_of_nesting_ends_in_the_depth_error() {
    for (frame, parts) in [
        ("begin x := $ end.", ["(", "a", ")"]),
        ("begin x := $ end.", ["-a+not f(", "a", ")*b"]),
        ("begin x := $ end.", ["a[", "a", "]"]),
        ("begin x := $ end.", ["[a..", "a", "]"]),
        ("$.", ["begin ", "", " end"]),
        ("begin $ end.", ["repeat while a do ", "", " until a"]),
        ("begin $ end.", ["case a of 1: ", "", " end"]),
        ("type t = $; begin end.", ["record a: file of ", "t", " end"]),
        ("type t = record $ end; begin end.", ["case t of 1: (", "", ")"]),
        ("$ begin end.", ["procedure p; ", "", "begin end;"]),
        ("$; forward; begin end.", ["procedure p(", "a: t", ")"]),
    ] {
        let is_too_deep = |count| match Pascal::parse_program(&program(frame, parts, count)) {
            Ok(_) => false,
            Err(error) if matches!(error.kind(), ErrorKind::TooDeep { .. }) => true,
            Err(error) => panic!("{parts:?}: {error}"),
        };
        // The search builds and drops the deepest tree that is allowed.
        let deepest = Vec::from_iter(1..=1_100).partition_point(|&count| !is_too_deep(count));
        assert!((250..=1_024).contains(&deepest), "{parts:?} nests {deepest} deep");
    }
}
