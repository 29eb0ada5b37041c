// `(a & b) c` is a cast to several types at once, and `(a & b)` is an operation on two values.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        Expr "&" Unary => |l, r| format!("(and {l} {r})"),
        Unary,
    };
    Unary: String = {
        "(" Type ++ "&" ")" Unary => |types, e| format!("(cast {} {e})", types.join("+")),
        "(" Expr ")",
        Name                      => String::from,
    };
    Type: String = Name => |name| format!("[{name}]");
    #[word]
    Name = <['a'..='z']+>;
}

#[test]
fn an_operand_after_the_parentheses_makes_a_cast() {
    assert_eq!(G::parse_expr("(a) b").unwrap(), "(cast [a] b)");
    assert_eq!(G::parse_expr("(a & b & c & d) e").unwrap(), "(cast [a]+[b]+[c]+[d] e)");
    assert_eq!(G::parse_expr("(a & b) (c & d)").unwrap(), "(cast [a]+[b] (and c d))");
    assert_eq!(G::parse_expr("(a & b) (c & d) e").unwrap(), "(cast [a]+[b] (cast [c]+[d] e))");
}

#[test]
fn otherwise_they_hold_an_expression() {
    assert_eq!(G::parse_expr("(a & b & c & d)").unwrap(), "(and (and (and a b) c) d)");
    assert_eq!(G::parse_expr("(a & b) & c").unwrap(), "(and (and a b) c)");
    assert_eq!(G::parse_expr("(a & (b) c)").unwrap(), "(and a (cast [b] c))");
}

#[test]
fn a_mixture_is_refused() {
    assert!(G::parse_expr("(a & (b)) c").is_err());
    assert!(G::parse_expr("(a &) b").is_err());
}
