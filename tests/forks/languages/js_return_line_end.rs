// JavaScript's `return`, whose value must begin on the same line though line ends are layout: restrictions on a token that look into the layout.
rcfg::rcfg! {
    grammar G;
    layout = [' ' | '\n'];

    pub Program: String = Statement* => |items| items.join(" ");
    Statement: String = {
        Return Expr ";" => |value| format!("(return {value})"),
        ReturnAlone     => String::from("(return)"),
        Expr ";",
    };
    Expr: String = {
        Name              => String::from,
        Expr "(" Expr ")" => |callee, e| format!("(call {callee} {e})"),
        "(" Expr ")",
    };

    // The value must begin on the same line, and a bare `return` must end its line.
    Return: () = "return";
    Return -/- <[' ']* '\n'>;
    ReturnAlone: () = "return";
    ReturnAlone -/- <[' ']* [^ ' ' | '\n']>;

    #[word] Name = <['a'..='z']+>;
}

#[test]
fn a_value_on_the_same_line_is_returned() {
    assert_eq!(G::parse_program("return a;").unwrap(), "(return a)");
    assert_eq!(G::parse_program("return   (\na)\n(b);").unwrap(), "(return (call a b))");
}

#[test]
fn a_line_end_closes_the_statement() {
    assert_eq!(G::parse_program("return").unwrap(), "(return)");
    assert_eq!(G::parse_program("return\na;").unwrap(), "(return) a");
    assert_eq!(G::parse_program("return   \n  (a);return b;").unwrap(), "(return) a (return b)");
}

#[test]
fn two_statements_need_something_between() {
    for text in ["return return", "return a", "return \n;"] {
        assert!(G::parse_program(text).is_err(), "{text}");
    }
}
