// Python's `with` items in brackets, against a tuple that begins the first item. `#[inline]` on `Item` is today's way round.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub With: String = {
        "with" "(" Item ++ "," ","? ")" ":" => |items| format!("(with {})", items.join(" ")),
        "with" Item ("," Item)+ ":"         => |first, others| format!("(with {first} {})", others.join(" ")),
        "with" Named ":"                    => |item| format!("(with {item})"),
        // Brackets around all that stands here belong to the statement, so this is no `Tuple`.
        "with" Plain ":"                    => |value| format!("(with <{value}>)"),
    };
    Item: String = { Named, Expr => |value| format!("<{value}>") };
    Named: String = Expr "as" Name => |value, name| format!("<{value} as {name}>");

    Expr: String = { Plain, Tuple };
    Plain: String = {
        Name                     => String::from,
        Expr "." Name            => |object, name| format!("(attr {object} {name})"),
        Expr "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
    };
    Tuple: String = "(" Expr ++ "," ","? ")" => |items| format!("(tuple {})", items.join(" "));

    #[word] Name = <['a'..='z']+>;
}

#[test]
fn brackets_before_the_colon_hold_items() {
    assert_eq!(G::parse_with("with (a, b):").unwrap(), "(with <a> <b>)");
    assert_eq!(G::parse_with("with (a, f(b), c as d,):").unwrap(), "(with <a> <(call f b)> <c as d>)");
    assert_eq!(G::parse_with("with ((a, b) as c):").unwrap(), "(with <(tuple a b) as c>)");
}

#[test]
fn other_brackets_are_a_value() {
    assert_eq!(G::parse_with("with (a, b) as c:").unwrap(), "(with <(tuple a b) as c>)");
    assert_eq!(G::parse_with("with (a, b), c:").unwrap(), "(with <(tuple a b)> <c>)");
    assert_eq!(G::parse_with("with (a, b, c, d).e:").unwrap(), "(with <(attr (tuple a b c d) e)>)");
}

#[test]
fn a_value_holds_no_items() {
    for text in ["with (a as b) as c:", "with (a, b as c), d:", "with (a as b).c:", "with ((a as b)):", "with a, b,:"] {
        assert!(G::parse_with(text).is_err(), "{text}");
    }
}
