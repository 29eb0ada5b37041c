//! chumsky as its guide advises for speed: bytes, zero-copy slices, `choice`, no boxing, and the empty error.
//!
//! As for winnow, pieces of the `str` that are cut beside ASCII characters are not validated again.

use std::str::from_utf8_unchecked;

use chumsky::prelude::*;

use super::{Json, string_value};

pub fn parse(text: &str) -> Option<Json<'_>> {
    // Building the parser is one small allocation, against milliseconds of parsing.
    parser().parse(text.as_bytes()).into_output()
}

fn byte<'a>(wanted: impl Fn(&u8) -> bool + Copy) -> impl Parser<'a, &'a [u8], u8> + Copy {
    any().filter(wanted)
}

fn parser<'a>() -> impl Parser<'a, &'a [u8], Json<'a>> {
    let blanks = byte(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).repeated();
    let mark = move |mark: u8| just(mark).then_ignore(blanks);

    let digits = byte(u8::is_ascii_digit).repeated().at_least(1);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not())
        .to_slice()
        .try_map(|bytes, _| unsafe { from_utf8_unchecked(bytes) }.parse().map_err(|_| EmptyErr::default()));

    let plain = byte(|byte| !matches!(byte, b'"' | b'\\' | ..0x20)).repeated();
    let unicode = just(b'u').ignore_then(byte(u8::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(unicode));
    let string = plain
        .ignore_then(escape.then(plain).repeated().count())
        .map_with(|escapes, extra| string_value(unsafe { from_utf8_unchecked(extra.slice()) }, escapes > 0))
        .delimited_by(just(b'"'), just(b'"'));

    let value = recursive(|value| {
        let member = string.then_ignore(blanks).then_ignore(mark(b':')).then(value.clone());
        choice((
            string.map(Json::String),
            number.map(Json::Number),
            member.separated_by(mark(b',')).collect().delimited_by(mark(b'{'), just(b'}')).map(Json::Object),
            value.separated_by(mark(b',')).collect().delimited_by(mark(b'['), just(b']')).map(Json::Array),
            just(b"null").map(|_| Json::Null),
            just(b"true").map(|_| Json::Bool(true)),
            just(b"false").map(|_| Json::Bool(false)),
        ))
        .then_ignore(blanks)
    });
    blanks.ignore_then(value)
}
