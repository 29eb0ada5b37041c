rcfg::rcfg! {
    pub grammar Conflict;
    layout = [' '];

    pub Expr: i64 = {
        #[left(1)] Expr "+" Expr => |l, r| l + r,
        Expr "*" Expr            => |l, r| l * r, // the error
        <['0'..='9']+>           =>? str::parse,
    };
}

pub fn value(text: &str) -> i64 {
    Conflict::parse_expr(text).unwrap_or(0)
}
