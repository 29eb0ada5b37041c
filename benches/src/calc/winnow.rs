//! The calculator in winnow: on bytes, with its Pratt parser, `dispatch!` and an empty error.

use winnow::ascii::digit1;
use winnow::combinator::{Infix, Prefix, delimited, dispatch, expression, fail, opt, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

type Parsed<T> = Result<T, EmptyError>;

pub fn parse(text: &str) -> Option<f64> {
    preceded(layout, expr).parse(text.as_bytes()).ok()
}

fn layout(input: &mut &[u8]) -> Parsed<()> {
    loop {
        take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).parse_next(input)?;
        if input.first() != Some(&b'#') {
            return Ok(());
        }
        take_till(0.., b'\n').parse_next(input)?;
    }
}

fn expr(input: &mut &[u8]) -> Parsed<f64> {
    let infix = dispatch! {any;
        b'+' => Infix::Left(1, |_, l, r| Ok(l + r)),
        b'-' => Infix::Left(1, |_, l, r| Ok(l - r)),
        b'*' => Infix::Left(3, |_, l, r| Ok(l * r)),
        b'/' => Infix::Left(3, |_, l, r| if r == 0.0 { Err(EmptyError) } else { Ok(l / r) }),
        b'^' => Infix::Right(7, |_, l, r| Ok(f64::powf(l, r))),
        _ => fail,
    };
    expression(terminated(operand, layout))
        .prefix(preceded((b'-', layout), Prefix(5, |_, e: f64| Ok(-e))))
        .infix(terminated(infix, layout))
        .parse_next(input)
}

fn operand(input: &mut &[u8]) -> Parsed<f64> {
    dispatch! {peek(any);
        b'(' => delimited((b'(', layout), expr, b')'),
        _ => number,
    }
    .parse_next(input)
}

fn number(input: &mut &[u8]) -> Parsed<f64> {
    (digit1, opt((b'.', digit1)), opt((one_of(*b"eE"), opt(one_of(*b"+-")), digit1)))
        .take()
        // SAFETY: what matched is ASCII.
        .verify_map(|bytes| unsafe { std::str::from_utf8_unchecked(bytes) }.parse().ok())
        .parse_next(input)
}
