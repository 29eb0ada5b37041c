// `(a < b >) c` is a cast to a generic type, and `(a < b > c)` is two comparisons.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        Expr "<" Unary => |l, r| format!("(less {l} {r})"),
        Expr ">" Unary => |l, r| format!("(more {l} {r})"),
        Unary,
    };
    Unary: String = {
        "(" Type ")" Unary => |ty, e| format!("(cast {ty} {e})"),
        "(" Expr ")",
        Name               => String::from,
    };
    Type: String = {
        Name              => String::from,
        Name "<" Type ">" => |name, argument| format!("{name}[{argument}]"),
    };
    #[word]
    Name = <['a'..='z']+>;
}

#[test]
fn a_type_in_parentheses_is_a_cast() {
    assert_eq!(G::parse_expr("(a) b").unwrap(), "(cast a b)");
    assert_eq!(G::parse_expr("(a < b >) c").unwrap(), "(cast a[b] c)");
    assert_eq!(G::parse_expr("(a<b<c<d>>>) (e) < f").unwrap(), "(less (cast a[b[c[d]]] e) f)");
}

#[test]
fn a_comparison_in_parentheses_is_not() {
    assert_eq!(G::parse_expr("(a) < b").unwrap(), "(less a b)");
    assert_eq!(G::parse_expr("(a < b > c)").unwrap(), "(more (less a b) c)");
    assert_eq!(G::parse_expr("(a < b < c < d > (e) f)").unwrap(), "(more (less (less (less a b) c) d) (cast e f))");
}

#[test]
fn a_mixture_is_refused() {
    assert!(G::parse_expr("(a < b) c").is_err());
    assert!(G::parse_expr("(a<b>)").is_err());
    assert!(G::parse_expr("(a<b<c>) d").is_err());
}
