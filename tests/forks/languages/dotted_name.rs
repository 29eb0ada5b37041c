// A dotted name is a type if a name follows it, and an expression otherwise.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        Type Name ";"     => |ty, name| format!("(declare {ty} {name})"),
        Expr "=" Expr ";" => |l, r| format!("(assign {l} {r})"),
    };
    Type: String = {
        Name ++ "."  => |path| path.join("/"),
        Type "[" "]" => |ty| format!("(array {ty})"),
    };
    Expr: String = {
        Name              => String::from,
        Expr "." Name     => |e, name| format!("(field {e} {name})"),
        Expr "[" Expr "]" => |e, i| format!("(index {e} {i})"),
    };
    #[word]
    Name = <['a'..='z']+>;
}

#[test]
fn a_dotted_name_before_a_name_is_a_type() {
    assert_eq!(G::parse_statement("a x;").unwrap(), "(declare a x)");
    assert_eq!(G::parse_statement("a.b.c.d.e x;").unwrap(), "(declare a/b/c/d/e x)");
    assert_eq!(G::parse_statement("a.b[][] x;").unwrap(), "(declare (array (array a/b)) x)");
}

#[test]
fn a_dotted_name_before_an_equals_sign_is_an_expression() {
    assert_eq!(G::parse_statement("a.b.c.d = x;").unwrap(), "(assign (field (field (field a b) c) d) x)");
    assert_eq!(G::parse_statement("a.b[i] = x.y;").unwrap(), "(assign (index (field a b) i) (field x y))");
}

#[test]
fn a_mixture_is_refused() {
    assert!(G::parse_statement("a.b[] = x;").is_err());
    assert!(G::parse_statement("a.b[i] x;").is_err());
    assert!(G::parse_statement("a.b.c;").is_err());
}
