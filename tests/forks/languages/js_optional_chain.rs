// Precedence that the token after `?` decides: `a + b?.c` against `a + b ? c : d`. It is SLR(2), and the default takes it with fewer levels.
rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Expr: String = {
        #[right(1)]  Expr "?" Expr ":" Expr           => |test, yes, no| format!("(if {test} {yes} {no})"),
        #[left(2)]   Expr "||" Expr                   => |l, r| format!("(|| {l} {r})"),
        #[left(3)]   Expr "&&" Expr                   => |l, r| format!("(&& {l} {r})"),
        #[left(4)]   Expr "|" Expr                    => |l, r| format!("(| {l} {r})"),
        #[left(5)]   Expr "^" Expr                    => |l, r| format!("(^ {l} {r})"),
        #[left(6)]   Expr "&" Expr                    => |l, r| format!("(& {l} {r})"),
        #[left(7)]   Expr "==" Expr                   => |l, r| format!("(== {l} {r})"),
        #[left(8)]   Expr "<" Expr                    => |l, r| format!("(< {l} {r})"),
        #[left(9)]   Expr "<<" Expr                   => |l, r| format!("(<< {l} {r})"),
        #[left(10)]  Expr "+" Expr                    => |l, r| format!("(+ {l} {r})"),
        #[left(11)]  Expr "*" Expr                    => |l, r| format!("(* {l} {r})"),
        #[right(12)] Expr "**" Expr                   => |l, r| format!("(** {l} {r})"),
        #[right(13)] "!" Expr                         => |e| format!("(! {e})"),
        #[left(14)]  Expr "." Name                    => |object, name| format!("(get {object} {name})"),
        #[left(14)]  Expr "?" "." Name                => |object, name| format!("(maybe {object} {name})"),
        #[left(14)]  Expr "[" Expr "]"                => |object, index| format!("(index {object} {index})"),
        #[left(14)]  Expr "?" "." "[" Expr "]"        => |object, index| format!("(maybe-index {object} {index})"),
        #[left(14)]  Expr "(" Expr ** "," ")"         => |callee, items| format!("(call {callee} {})", items.join(" ")),
        #[left(14)]  Expr "?" "." "(" Expr ** "," ")" => |callee, items| format!("(maybe-call {callee} {})", items.join(" ")),
        "(" Expr ")",
        Name   => String::from,
        Number => String::from,
    };

    #[word] Name = <['a'..='z']+>;
    #[longest] Number = <"."? ['0'..='9']+>;
}

#[test]
fn the_token_after_the_question_mark_gives_the_level() {
    assert_eq!(G::parse_expr("a + b?.c").unwrap(), "(+ a (maybe b c))");
    assert_eq!(G::parse_expr("a + b ? c : d").unwrap(), "(if (+ a b) c d)");
    assert_eq!(G::parse_expr("a + b?.5:d").unwrap(), "(if (+ a b) .5 d)");
    assert_eq!(
        G::parse_expr("a || b * c?.[d]?.(e) ? (f) : g").unwrap(),
        "(if (|| a (* b (maybe-call (maybe-index c d) e))) f g)"
    );
    assert_eq!(
        G::parse_expr("!a?.b ? c?.d : e ? f : !g?.h").unwrap(),
        "(if (! (maybe a b)) (maybe c d) (if e f (! (maybe g h))))"
    );
}

#[test]
fn the_two_do_not_mix() {
    for text in ["a + b?.c : d", "a + b?.5", "a ? b"] {
        assert!(G::parse_expr(text).is_err(), "{text}");
    }
}
