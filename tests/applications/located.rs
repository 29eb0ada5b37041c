//! `rcfg::at`.

use std::num::ParseIntError;

use rcfg::{At, ErrorKind, ParseError, Span, Stream, at, rcfg};

use crate::records::read;

fn known(name: (&str, Span)) -> Result<u8, At> {
    if name.0 == "x" { Ok(1) } else { Err(at(name.1, format!("no {}", name.0))) }
}

rcfg! {
    grammar Places(place: Span);
    layout = [' ' | '\n'];

    #[records] #[prefix]
    pub List: Vec<u8> = Item*;
    Item: u8 = {
        "closure" Word ";"  =>? |(_, span)| Err(rcfg::at(span, "here")),
        "imported" Word ";" =>? |(_, span)| Err(at(span.range(), "here")),
        "path" Word ";"     =>? known,
        "passed" Word ";"   =>? |word| Ok(known(word)? + 1).map_err(|error: At| error),
        "declared" Word ";" =>? |word| -> Result<u8, At> { Ok(known(word)? + 1) },
        "mixed" Word ";"    =>? |(text, span)| match text.parse::<u8>()? {
            0 => Err(rcfg::at(span, "zero")),
            other => Ok(other),
        },
        "lazy" Word ";"     =>? |(text, span)| {
            let number = text.parse::<u8>().map_err(|error| rcfg::at(span, error))?;
            Ok(number + 1)
        },
        "chosen" ";"        =>? Err(rcfg::at(place, "there")),
        "brought" ";"       =>? Err(at(place, format!("the{}", "re"))),
        "helped" ";"        =>? known(("y", place)),
        "returned" ";"      =>? {
            if place.is_empty() {
                return Err("empty");
            } else if place.len() == 1 {
                return Err(rcfg::at(place, "short"));
            }
            Ok("300".parse::<u8>()?)
        },
        recover ";"         => 0,
    };
    Word: (&str, Span) = <['0'..='9' | 'x'..='z' | 'é']+> @span;
}

fn told<E: std::fmt::Display>(error: ParseError<E>) -> String {
    assert!(matches!(error.kind(), ErrorKind::Action(_)) && !error.is_incomplete());
    format!("{:?} {error}", error.span().range())
}

fn failure(text: &str, start: usize, end: usize) -> String {
    told(Places::parse_list(text, Span { start, end }).unwrap_err())
}

#[test]
fn in_closures_and_functions() {
    assert_eq!(failure("closure\n  yz ;", 0, 0), "10..12 2:3: here");
    assert_eq!(failure("imported y;", 0, 0), "9..10 1:10: here");
    assert_eq!(failure("path x; path y;", 0, 0), "13..14 1:14: no y");
    assert_eq!(failure("passed y;", 0, 0), "7..8 1:8: no y");
    assert_eq!(failure("declared y;", 0, 0), "9..10 1:10: no y");
    assert_eq!(Places::parse_list("passed x; declared x; mixed 3; lazy 3;", Span::default()), Ok(vec![2, 2, 3, 4]));
}

#[test]
fn beside_a_question_mark() {
    assert_eq!(failure("mixed 0;", 0, 0), "6..7 1:7: zero");
    assert_eq!(failure("mixed x;", 0, 0), "0..8 1:1: invalid digit found in string");
    assert_eq!(failure("lazy x;", 0, 0), "5..6 1:6: invalid digit found in string");
    let ErrorKind::Action(error) = Places::parse_list("lazy x;", Span::default()).unwrap_err().into_kind() else {
        panic!()
    };
    assert!(error.is::<ParseIntError>());
}

#[test]
fn in_expressions() {
    assert_eq!(failure("chosen;", 1, 3), "1..3 1:2: there");
    assert_eq!(failure("brought;", 1, 3), "1..3 1:2: there");
    assert_eq!(failure("helped;", 1, 3), "1..3 1:2: no y");
    assert_eq!(failure("returned;", 1, 1), "0..9 1:1: empty");
    assert_eq!(failure("returned;", 1, 2), "1..2 1:2: short");
    assert_eq!(failure("returned;", 1, 3), "0..9 1:1: number too large to fit in target type");
}

#[test]
fn any_span_becomes_one_that_can_index_the_input() {
    assert_eq!(failure("chosen;", 3, usize::MAX), "3..7 1:4: there");
    assert_eq!(failure("chosen;", 100, 200), "7..7 1:8: there");
    assert_eq!(failure("chosen;", 5, 2), "2..2 1:3: there");
    assert_eq!(failure("chosen; é é", 9, 12), "8..11 1:9: there");
}

#[test]
fn in_a_prefix_and_in_recovery() {
    assert_eq!(told(Places::parse_list_prefix("path y; ?", Span::default()).unwrap_err()), "5..6 1:6: no y");
    let (list, mut errors) = Places::parse_list_recovering("?; path y;", Span::default());
    assert_eq!((list, errors.len(), told(errors.pop().unwrap())), (None, 2, "8..9 1:9: no y".into()));
}

#[test]
fn in_a_stream_it_stays_within_the_record() {
    let failure = |last: &str, start, end, size| {
        let text = "path x;\n".repeat(100) + last + "\npath x; path x;";
        let next = |stream: &mut Stream| Places::parse_list_record(stream, Span { start, end });
        told(read(Stream::new(), text.as_bytes().chunks(size), next).1.unwrap())
    };
    for size in [1, 2_000] {
        assert_eq!(failure("path y;", 0, 0, size), "805..806 101:6: no y");
        assert_eq!(failure("chosen;", 0, 1, size), "799..799 100:8: there");
        assert_eq!(failure("chosen;", 801, usize::MAX, size), "801..807 101:2: there");
    }
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    Zero,
    Number(ParseIntError),
}

impl From<ParseIntError> for Fault {
    fn from(error: ParseIntError) -> Self {
        Self::Number(error)
    }
}

#[rcfg::grammar(pub Ratios, error = Fault)]
mod ratios {
    use rcfg::{At, Span};

    use super::Fault;

    rules! {
        Number: (&str, Span) = <['0'..='9']+> @span;
        pub Inverse: u8 = "/" Number =>? |(text, span)| match text.parse::<u8>()? {
            0 => Err(rcfg::at(span, Fault::Zero)),
            other => Ok(100 / other),
        };
    }

    #[try_rule(pub Ratio = Number "/" Number)]
    fn ratio(above: (&str, Span), below: (&str, Span)) -> Result<u8, At<Fault>> {
        above.0.parse::<u8>()?.checked_div(below.0.parse()?).ok_or_else(|| rcfg::at(below.1, Fault::Zero))
    }
}

#[test]
fn with_an_error_type_of_one_s_own() {
    use ratios::Ratios;
    let parts = |error: ParseError<Fault>| (error.span().range(), error.into_kind());
    let too_large = || ErrorKind::Action(Fault::Number("300".parse::<u8>().unwrap_err()));
    assert_eq!(Ratios::parse_ratio("12/4").map_err(parts), Ok(3));
    assert_eq!(Ratios::parse_ratio("12/00").map_err(parts), Err((3..5, ErrorKind::Action(Fault::Zero))));
    assert_eq!(Ratios::parse_ratio("300/1").map_err(parts), Err((0..5, too_large())));
    assert_eq!(Ratios::parse_inverse("/0").map_err(parts), Err((1..2, ErrorKind::Action(Fault::Zero))));
    assert_eq!(Ratios::parse_inverse("/300").map_err(parts), Err((0..4, too_large())));
}
