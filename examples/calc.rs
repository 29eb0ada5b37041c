//! A calculator: `cargo run --example calc -- "2 * (3 + 4) ^ 2"`.
//!
//! It evaluates each argument, or each line of standard input if there are none.

use std::io::BufRead;
use std::process::ExitCode;

rcfg::rcfg! {
    /// Arithmetic, evaluated as it is parsed.
    grammar Calc;

    layout = [' ' | '\t' | '\r' | '\n'] | "#" [^ '\n']*;

    pub Expr: f64 = {
        #[left(1)]  Expr "+" Expr => |l, r| l + r,
        #[left(1)]  Expr "-" Expr => |l, r| l - r,
        #[left(2)]  Expr "*" Expr => |l, r| l * r,
        #[left(2)]  Expr "/" Expr =>? divide,
        #[right(3)] "-" Expr      => |e| -e,
        #[right(4)] Expr "^" Expr => f64::powf,
        "(" Expr ")",
        Number =>? str::parse,
    };

    #[label("a number")]
    Number = <Digits ("." Digits)? (['e' | 'E'] ['+' | '-']? Digits)?>;
    Digits = <['0'..='9']+>;
}

fn divide(dividend: f64, divisor: f64) -> Result<f64, &'static str> {
    if divisor == 0.0 { Err("division by zero") } else { Ok(dividend / divisor) }
}

fn main() -> std::io::Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    let mut evaluate = |text: &str| match Calc::parse_expr(text) {
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprintln!("{error}");
            status = ExitCode::FAILURE;
        }
    };
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    for argument in &arguments {
        evaluate(&argument.to_string_lossy());
    }
    if arguments.is_empty() {
        for line in std::io::stdin().lock().split(b'\n') {
            evaluate(&String::from_utf8_lossy(&line?));
        }
    }
    Ok(status)
}
