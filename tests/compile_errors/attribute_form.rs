#[rcfg::grammar(pub Ambiguous)]
mod ambiguous {
    #[rule(pub Expr = Expr "+" Expr)]
    fn add(l: i64, r: i64) -> i64 {
        l + r
    }

    #[rule(Expr = "1")]
    fn one() -> i64 {
        1
    }
}

#[rcfg::grammar(pub Mistaken)]
mod mistaken {
    rules! { Number = <['0'..='9']+>; }

    #[rule(pub Expr = Numbr)]
    fn length(text: &str) -> usize {
        text.len()
    }

    #[rule(Expr = "-" Expr Expr)]
    fn negate(value: usize) -> usize {
        value
    }

    #[rule(Other = Number => 1)]
    fn with_arrow(_: &str) -> u8 {
        1
    }

    #[rule(Item = "x")]
    struct Item;
}

fn main() {
    let _: i64 = ambiguous::Ambiguous::parse_expr("1").unwrap();
    let _: usize = mistaken::Mistaken::parse_expr("1").unwrap();
}
