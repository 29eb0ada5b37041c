// JavaScript's arrow parameters, with nested patterns and defaults, against an expression in brackets.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        Parameters "=>" Expr => |parameters, body| format!("(fn {parameters} {body})"),
        Name "=" Expr        => |name, value| format!("(set {name} {value})"),
        Primary,
    };
    Primary: String = {
        Name                        => String::from,
        Number                      => String::from,
        "(" Expr ++ "," ")"         => |items| format!("(group {})", items.join(" ")),
        "[" Expr ** "," "]"         => |items| format!("(array {})", items.join(" ")),
        "{" Property ** "," "}"     => |items| format!("(object {})", items.join(" ")),
        Primary "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
    };
    Property: String = {
        Name          => String::from,
        Name ":" Expr => |key, value| format!("{key}:{value}"),
    };

    Parameters: String = {
        Name                   => |name| format!("<${name}>"),
        "(" Element ** "," ")" => |items| format!("<{}>", items.join(" ")),
    };
    Element: String = {
        Pattern,
        Pattern "=" Expr => |pattern, value| format!("(default {pattern} {value})"),
        "..." Pattern    => |pattern| format!("(rest {pattern})"),
    };
    Pattern: String = {
        Name                   => |name| format!("${name}"),
        "[" Element ** "," "]" => |items| format!("(items {})", items.join(" ")),
        "{" Field ** "," "}"   => |items| format!("(fields {})", items.join(" ")),
    };
    Field: String = {
        Name             => |name| format!("${name}"),
        Name "=" Expr    => |name, value| format!("(default ${name} {value})"),
        Name ":" Element => |key, element| format!("{key}:{element}"),
    };

    #[word] Name = <['a'..='z']+>;
    #[longest] Number = <['0'..='9']+>;
}

#[test]
fn brackets_are_an_expression_without_an_arrow() {
    assert_eq!(G::parse_expr("(a, b)").unwrap(), "(group a b)");
    assert_eq!(
        G::parse_expr("([a, {b, c: [d]}], e = 1)").unwrap(),
        "(group (array a (object b c:(array d))) (set e 1))"
    );
    assert_eq!(G::parse_expr("(a)(b)").unwrap(), "(call (group a) b)");
}

#[test]
fn brackets_are_patterns_before_an_arrow() {
    assert_eq!(G::parse_expr("() => 1").unwrap(), "(fn <> 1)");
    assert_eq!(G::parse_expr("(a, b) => (b, a)").unwrap(), "(fn <$a $b> (group b a))");
    assert_eq!(
        G::parse_expr("([a, {b, c: [d]}], e = 1) => a").unwrap(),
        "(fn <(items $a (fields $b c:(items $d))) (default $e 1)> a)"
    );
    assert_eq!(G::parse_expr("({a = 1}, ...b) => a").unwrap(), "(fn <(fields (default $a 1)) (rest $b)> a)");
}

#[test]
fn each_kind_nests_in_the_other() {
    assert_eq!(G::parse_expr("(a = (b) => (b)) => a").unwrap(), "(fn <(default $a (fn <$b> (group b)))> a)");
    assert_eq!(G::parse_expr("(a = ([b]) => [b])").unwrap(), "(group (set a (fn <(items $b)> (array b))))");
}

#[test]
fn neither_takes_what_only_the_other_allows() {
    for text in ["()", "(...a)", "({a = 1})", "(1) => a", "((a)) => a", "([a, f(b)]) => a", "({a: 1}) => a", "[a] => a"]
    {
        assert!(G::parse_expr(text).is_err(), "{text}");
    }
}
