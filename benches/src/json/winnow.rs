//! winnow as its performance guide advises: bytes, `dispatch!` for `alt`, no `ErrMode`, and an empty error.
//!
//! The other parsers are given a `str` and never validate it again, so neither does this one. Each unchecked
//! conversion is of a piece of that `str`, cut beside ASCII characters.

use std::borrow::Cow;
use std::str::from_utf8_unchecked;

use winnow::combinator::{alt, delimited, dispatch, empty, fail, opt, peek, preceded, separated, separated_pair};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use super::{Json, string_value};

type Parsed<T> = Result<T, EmptyError>;

pub fn parse(text: &str) -> Option<Json<'_>> {
    delimited(blanks, value, blanks).parse(text.as_bytes()).ok()
}

fn blanks(input: &mut &[u8]) -> Parsed<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).void().parse_next(input)
}

fn value<'a>(input: &mut &'a [u8]) -> Parsed<Json<'a>> {
    dispatch! {peek(any);
        b'n' => b"null".map(|_| Json::Null),
        b't' => b"true".map(|_| Json::Bool(true)),
        b'f' => b"false".map(|_| Json::Bool(false)),
        b'"' => string.map(Json::String),
        b'[' => delimited((b'[', blanks), separated(0.., value, comma), (blanks, b']')).map(Json::Array),
        b'{' => delimited((b'{', blanks), separated(0.., member, comma), (blanks, b'}')).map(Json::Object),
        b'-' | b'0'..=b'9' => number.map(Json::Number),
        _ => fail,
    }
    .parse_next(input)
}

fn comma(input: &mut &[u8]) -> Parsed<()> {
    (blanks, b',', blanks).void().parse_next(input)
}

fn member<'a>(input: &mut &'a [u8]) -> Parsed<(Cow<'a, str>, Json<'a>)> {
    separated_pair(string, (blanks, b':', blanks), value).parse_next(input)
}

fn string<'a>(input: &mut &'a [u8]) -> Parsed<Cow<'a, str>> {
    delimited(b'"', body.with_taken(), b'"')
        .map(|(escaped, body)| string_value(unsafe { from_utf8_unchecked(body) }, escaped))
        .parse_next(input)
}

/// Returns whether there was an escape.
fn body(input: &mut &[u8]) -> Parsed<bool> {
    let mut escaped = false;
    loop {
        take_while(0.., |byte| !matches!(byte, b'"' | b'\\' | ..0x20)).parse_next(input)?;
        if input.first() != Some(&b'\\') {
            return Ok(escaped);
        }
        escaped = true;
        preceded(any, escape).parse_next(input)?;
    }
}

fn escape(input: &mut &[u8]) -> Parsed<()> {
    dispatch! {any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, |byte: u8| byte.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

fn number(input: &mut &[u8]) -> Parsed<f64> {
    let digits = || take_while(1.., b'0'..=b'9').void();
    let exponent = (one_of(*b"eE"), opt(one_of(*b"+-")), digits());
    (opt(b'-'), alt((b'0'.void(), digits())), opt((b'.', digits())), opt(exponent))
        .take()
        .verify_map(|bytes| unsafe { from_utf8_unchecked(bytes) }.parse().ok())
        .parse_next(input)
}
