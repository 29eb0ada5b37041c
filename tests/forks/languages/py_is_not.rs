// Python's `is not` against `is` before a negation, told apart by a restriction on a token that holds across layout.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        #[left(1)]  Expr "and" Expr      => |l, r| format!("(and {l} {r})"),
        #[right(2)] "not" Expr           => |e| format!("(not {e})"),
        #[left(3)]  Expr Is Expr         => |l, r| format!("(is {l} {r})"),
        #[left(3)]  Expr "is" "not" Expr => |l, r| format!("(isnt {l} {r})"),
        "(" Expr ")",
        Name => String::from,
    };
    Is: () = "is";
    Is -/- <[' ']+ "not" [^ 'a'..='z']>;

    #[word] Name = <['a'..='z']+>;
}

#[test]
fn is_not_is_one_operator() {
    assert_eq!(G::parse_expr("a is b").unwrap(), "(is a b)");
    assert_eq!(G::parse_expr("a is not b").unwrap(), "(isnt a b)");
    assert_eq!(G::parse_expr("a is    not(b)").unwrap(), "(isnt a b)");
    assert_eq!(G::parse_expr("not a is not b and c").unwrap(), "(and (not (isnt a b)) c)");
}

#[test]
fn nothing_else_is_restricted() {
    assert_eq!(G::parse_expr("a is (not b)").unwrap(), "(is a (not b))");
    assert_eq!(G::parse_expr("a is nothing").unwrap(), "(is a nothing)");
}

#[test]
fn an_operator_needs_its_operands() {
    for text in ["a is not", "a not b", "a isnot b"] {
        assert!(G::parse_expr(text).is_err(), "{text}");
    }
}
