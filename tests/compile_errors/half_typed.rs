// Each fault is one error. The rest of the file has none, and no warning of unused items either.

#![deny(warnings)]

use std::num::ParseIntError;

use rcfg::rcfg;

fn number(text: &str) -> Result<i64, ParseIntError> {
    text.parse()
}

fn negate(value: i64) -> i64 {
    -value
}

rcfg! {
    grammar Typing;
    layout = [' '];

    pub Expr: i64 = {
        #[left(1)] Expr "+" Expr => |l, r| l.,
        #[left(2)] Expr "*" ~,
        #[right(3)] "-" Expr     => negate,
        Number,
    }

    pub Number: i64 = <['0'..='9']+> =>? number;
    pub List: Vec<i64> = Expr **
}

rcfg! {
    grammar Conflicting(scale: i64);
    pub Expr: i64 = { Expr "+" Expr => |l, r| l + r, "1" => scale };
}

fn main() -> Result<(), rcfg::ParseError> {
    let list: Vec<i64> = Typing::parse_list("1 2")?;
    let sum: i64 = Typing::parse_expr("1 + 2")? + Typing::parse_number("3")? + Conflicting::parse_expr("1", 2)?;
    println!("{list:?} {sum}");
    Ok(())
}
