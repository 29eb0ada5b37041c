// Python's assignment targets as rules of their own, against the expressions that they look like until the `=`.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        Exprs,
        (Targets "=")+ Exprs => |targets, value| format!("(assign {} {value})", targets.join(" ")),
    };

    Targets: String = Target ++ "," => |items| items.join(",");
    Target: String = {
        Name                  => |name| format!("${name}"),
        Primary "." Name      => |object, name| format!("(setattr {object} {name})"),
        Primary "[" Expr "]"  => |object, index| format!("(setitem {object} {index})"),
        "(" Target ++ "," ")" => |items| format!("(unpack {})", items.join(" ")),
        "[" Target ** "," "]" => |items| format!("(unpack {})", items.join(" ")),
        "*" Target            => |target| format!("(rest {target})"),
    };

    Exprs: String = Expr ++ "," => |items| items.join(",");
    Expr: String = {
        #[left(1)] Expr "+" Expr => |l, r| format!("(+ {l} {r})"),
        Primary,
    };
    Primary: String = {
        Name                        => String::from,
        Number                      => String::from,
        Primary "." Name            => |object, name| format!("(attr {object} {name})"),
        Primary "[" Expr "]"        => |object, index| format!("(item {object} {index})"),
        Primary "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
        "(" Expr ++ "," ")"         => |items| format!("(tuple {})", items.join(" ")),
        "[" Expr ** "," "]"         => |items| format!("(list {})", items.join(" ")),
    };

    #[word] Name = <['a'..='z']+>;
    #[longest] Number = <['0'..='9']+>;
}

#[test]
fn the_same_text_is_a_value_or_a_target() {
    assert_eq!(G::parse_statement("a, b.c, [d, e[0]]").unwrap(), "a,(attr b c),(list d (item e 0))");
    assert_eq!(
        G::parse_statement("a, b.c, [d, e[0]] = f").unwrap(),
        "(assign $a,(setattr b c),(unpack $d (setitem e 0)) f)"
    );
    assert_eq!(G::parse_statement("a, b = c, d = b, a").unwrap(), "(assign $a,$b $c,$d b,a)");
    assert_eq!(G::parse_statement("(a, *b) = c").unwrap(), "(assign (unpack $a (rest $b)) c)");
}

#[test]
fn a_target_may_begin_with_a_value() {
    assert_eq!(G::parse_statement("[a, b][0] = c").unwrap(), "(assign (setitem (list a b) 0) c)");
    assert_eq!(G::parse_statement("f(a + 1).b, c = d").unwrap(), "(assign (setattr (call f (+ a 1)) b),$c d)");
}

#[test]
fn only_targets_are_assigned_to() {
    for text in ["1 = a", "f(a) = b", "a + b = c", "a, [b, 1] = c", "a = f(b) = c", "a, *b", "a ="] {
        assert!(G::parse_statement(text).is_err(), "{text}");
    }
}
