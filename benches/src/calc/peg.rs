//! The calculator in rust-peg, by precedence climbing.

use std::cell::Cell;

pub fn parse(text: &str) -> Option<f64> {
    // An action of `precedence!` cannot fail, so it leaves word of a division by zero.
    let divided_by_zero = Cell::new(false);
    calc::whole(text, &divided_by_zero).ok().filter(|_| !divided_by_zero.get())
}

peg::parser! {
    grammar calc(divided_by_zero: &Cell<bool>) for str {
        pub rule whole() -> f64 = _ e:expr() { e }

        rule _ = quiet!{ ([' ' | '\t' | '\r' | '\n'] / "#" [^ '\n']*)* }

        rule expr() -> f64 = precedence! {
            l:(@) "+" _ r:@ { l + r }
            l:(@) "-" _ r:@ { l - r }
            --
            l:(@) "*" _ r:@ { l * r }
            l:(@) "/" _ r:@ { if r == 0.0 { divided_by_zero.set(true) } l / r }
            --
            "-" _ e:(@) { -e }
            --
            l:@ "^" _ r:(@) { l.powf(r) }
            --
            n:number() _ { n }
            "(" _ e:expr() ")" _ { e }
        }

        rule number() -> f64
            = text:$(digits() ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?) {? text.parse().or(Err("a number")) }
        rule digits() = quiet!{ ['0'..='9']+ }
    }
}
