// A soft keyword before an operator that is both prefix and postfix: `yield ++x;` against `yield++;`.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        "yield" Unary ";" => |e| format!("(yield {e})"),
        Unary ";",
    };
    Unary: String = {
        "++" Unary => |e| format!("(pre {e})"),
        Postfix,
    };
    Postfix: String = {
        Postfix "++" => |e| format!("(post {e})"),
        Name         => String::from,
    };
    #[word(soft("yield"))]
    Name = <['a'..='z']+>;
}

#[test]
fn before_an_operand_it_is_the_keyword() {
    assert_eq!(G::parse_statement("yield ++x;").unwrap(), "(yield (pre x))");
    assert_eq!(G::parse_statement("yield ++ ++ ++ ++ x++;").unwrap(), "(yield (pre (pre (pre (pre (post x))))))");
    assert_eq!(G::parse_statement("yield yield++;").unwrap(), "(yield (post yield))");
}

#[test]
fn otherwise_it_is_a_name() {
    assert_eq!(G::parse_statement("yield;").unwrap(), "yield");
    assert_eq!(G::parse_statement("yield++;").unwrap(), "(post yield)");
    assert_eq!(G::parse_statement("yield ++ ++ ++ ++;").unwrap(), "(post (post (post (post yield))))");
}

#[test]
fn no_other_name_takes_an_operand() {
    assert!(G::parse_statement("x ++y;").is_err());
    assert!(G::parse_statement("yields ++x;").is_err());
    assert!(G::parse_statement("++yield x;").is_err());
}
