rcfg::rcfg! {
    pub grammar Good;
    layout = [' '];

    pub Expr: i64 = {
        #[left(1)] Expr "+" Expr => |l, r| l + r,
        #[left(2)] Expr "*" Expr => |l, r| l * r,
        "[" Expr ** "," "]"      => |items| items.iter().sum(),
        <['0'..='9']+>           =>? str::parse,
    };
}

pub fn value(text: &str) -> i64 {
    Good::parse_expr(text).unwrap_or(0)
}
