// Python's soft keyword `match`: a statement, against a call, an index or an annotation of a variable of that name.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        "match" Expr ":" Case+ => |subject, cases| format!("(match {subject} {})", cases.join(" ")),
        Expr ":" Expr          => |target, kind| format!("(declare {target} {kind})"),
        Expr,
    };
    Case: String = "\n" "case" Name ":" Expr => |pattern, body| format!("(case {pattern} {body})");

    Expr: String = {
        Name                     => String::from,
        Expr "." Name            => |object, name| format!("(attr {object} {name})"),
        Expr "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
        Expr "[" Expr ++ "," "]" => |object, items| format!("(item {object} {})", items.join(" ")),
        "(" Expr ++ "," ")"      => |items| format!("(tuple {})", items.join(" ")),
        "[" Expr ** "," "]"      => |items| format!("(list {})", items.join(" ")),
    };

    #[word(soft("match", "case"))]
    Name = <['a'..='z']+>;
}

#[test]
fn match_is_a_keyword_if_cases_follow() {
    assert_eq!(G::parse_statement("match x:\n case a: b\n case c: d").unwrap(), "(match x (case a b) (case c d))");
    assert_eq!(G::parse_statement("match (x, y).z:\n case a: b").unwrap(), "(match (attr (tuple x y) z) (case a b))");
    assert_eq!(G::parse_statement("match [a]:\n case case: b").unwrap(), "(match (list a) (case case b))");
    assert_eq!(G::parse_statement("match match(x):\n case a: b").unwrap(), "(match (call match x) (case a b))");
}

#[test]
fn match_is_a_name_otherwise() {
    assert_eq!(G::parse_statement("match").unwrap(), "match");
    assert_eq!(G::parse_statement("match(x)").unwrap(), "(call match x)");
    assert_eq!(G::parse_statement("match (x, y).z").unwrap(), "(attr (call match x y) z)");
    assert_eq!(G::parse_statement("match [a]: int").unwrap(), "(declare (item match a) int)");
}

#[test]
fn the_two_do_not_mix() {
    for text in ["match x", "match x: int", "match (x):", "match []", "match.x:\n case a: b", "matchx:\n case a: b"] {
        assert!(G::parse_statement(text).is_err(), "{text}");
    }
}
