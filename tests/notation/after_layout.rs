//! A restriction on the first character after the layout that follows a rule of several tokens.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statements: String = Statement+ => |all| all.join(" ");
    Statement: String = { Let, "(" Name ")" => |name| format!("(show {name})") };
    Let: String = "let" Name "=" Expr => |name, e| format!("(let {name} {e})");
    Expr: String = { Name => String::from, Expr "(" Name ")" => |f, x| format!("(call {f} {x})") };
    #[word]
    Name = <['a'..='z']+>;

    Let -/- <[' ']* "(">;
}

#[test]
fn a_parenthesis_after_a_let_is_a_call() {
    assert_eq!(G::parse_statements("let a = f(x)").unwrap(), "(let a (call f x))");
    assert_eq!(G::parse_statements("let a = f   (x) (y)").unwrap(), "(let a (call (call f x) y))");
}

#[test]
fn elsewhere_it_begins_a_statement() {
    assert_eq!(G::parse_statements("(x) (y) let a = b let c = d").unwrap(), "(show x) (show y) (let a b) (let c d)");
}

#[test]
fn a_let_needs_its_value() {
    assert!(G::parse_statements("let a = (x)").is_err());
    assert!(G::parse_statements("let a = f ()").is_err());
}
