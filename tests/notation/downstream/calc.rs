//! Both forms of a grammar, in a crate whose only dependency is `rcfg`.

use rcfg::rcfg;

rcfg! {
    /// Arithmetic, with comments.
    pub grammar Calc;

    layout = [' ' | '\t' | '\r' | '\n'] | "//" [^ '\n']*;

    pub Expr: f64 = {
        #[left(1)]  Expr "+" Expr => |l, r| l + r,
        #[left(1)]  Expr "-" Expr => |l, r| l - r,
        #[left(2)]  Expr "*" Expr => |l, r| l * r,
        #[right(3)] "-" Expr      => |e| -e,
        "(" Expr ")",
        Number =>? str::parse,
    };
    Number = <['0'..='9']+ ("." ['0'..='9']+)?>;
}

#[rcfg::grammar(pub Tally)]
mod tally {
    #[rule(pub Marks = <"|"*>)]
    fn count(marks: &str) -> usize {
        marks.len()
    }
}

fn main() -> Result<(), rcfg::ParseError> {
    assert_eq!(Calc::parse_expr("2 * (3 + 4) // fourteen")?, 14.0);
    assert_eq!(tally::Tally::parse_marks("|||")?, 3);
    Ok(())
}
