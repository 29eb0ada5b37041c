// JavaScript's `async` as a prefix of an arrow function, against a call of a function of that name.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        "async" Parameters "=>" Expr => |parameters, body| format!("(async {parameters} {body})"),
        Name "=" Expr                => |name, value| format!("(set {name} {value})"),
        Call,
    };
    Call: String = {
        Name                     => String::from,
        Call "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
    };
    Parameters: String = {
        Name                     => |name| format!("<${name}>"),
        "(" Parameter ** "," ")" => |items| format!("<{}>", items.join(" ")),
    };
    Parameter: String = {
        Name          => |name| format!("${name}"),
        Name "=" Expr => |name, value| format!("(default ${name} {value})"),
    };

    #[word(soft("async"))]
    Name = <['a'..='z']+>;
}

#[test]
fn async_is_a_prefix_before_an_arrow() {
    assert_eq!(G::parse_expr("async a => a").unwrap(), "(async <$a> a)");
    assert_eq!(G::parse_expr("async (a, b, c = d) => a").unwrap(), "(async <$a $b (default $c d)> a)");
    assert_eq!(G::parse_expr("async (a = async (b)) => a").unwrap(), "(async <(default $a (call async b))> a)");
}

#[test]
fn async_is_called_otherwise() {
    assert_eq!(G::parse_expr("async").unwrap(), "async");
    assert_eq!(G::parse_expr("async (a, b, c = d)").unwrap(), "(call async a b (set c d))");
    assert_eq!(G::parse_expr("async (a = async (b) => b)(c)").unwrap(), "(call (call async (set a (async <$b> b))) c)");
}

#[test]
fn the_two_do_not_mix() {
    for text in ["async a", "async (a, f(b)) => a", "async (a)(b) => a", "other (a) => a"] {
        assert!(G::parse_expr(text).is_err(), "{text}");
    }
}
