// A regex or a division after a block that statements and functions share. `method = lr1` takes it; so does the default if it is smaller or has no `in`.
rcfg::rcfg! {
    grammar G;
    layout = [' ' | '\n'] | "//" [^ '\n']* | "/*" until("*/");

    pub Program: String = Statement* => |items| items.join(" ");
    Statement: String = {
        Block,
        IfThen,
        Expr ";"                                       => |e| format!("{e};"),
        "if" "(" Expr ")" Statement "else" Statement   => |test, yes, no| format!("(if {test} {yes} {no})"),
        "while" "(" Expr ")" Statement                 => |test, body| format!("(while {test} {body})"),
        "do" Statement "while" "(" Expr ")" ";"        => |body, test| format!("(do {body} {test})"),
        "for" "(" Expr ";" Expr ";" Expr ")" Statement => |first, test, step, body| format!("(for {first} {test} {step} {body})"),
        "return" Expr ";"                              => |e| format!("(return {e})"),
        "throw" Expr ";"                               => |e| format!("(throw {e})"),
        "var" Name "=" Expr ";"                        => |name, e| format!("(var {name} {e})"),
        "try" Block "finally" Block                    => |body, last| format!("(try {body} {last})"),
        "try" Block "catch" "(" Name ")" Block         => |body, name, rescue| format!("(catch {body} {name} {rescue})"),
        "for" "(" "var" Name "of" Expr ")" Statement   => |name, e, body| format!("(each {name} {e} {body})"),
        "switch" "(" Expr ")" "{" Case* "}"            => |e, cases| format!("(switch {e} {})", cases.join(" ")),
        "function" Name "(" Name ** "," ")" Block      => |name, names, body| format!("(def {name} <{}> {body})", names.join(" ")),
        "break" ";"                                    => String::from("(break)"),
        ";"                                            => String::from(";"),
    };
    IfThen: String = "if" "(" Expr ")" Statement => |test, yes| format!("(if {test} {yes})");
    IfThen -/- "else";
    Case: String = "case" Expr ":" Statement* => |e, body| format!("(case {e} {})", body.join(" "));
    Block: String = "{" Statement* "}" => |items| format!("[{}]", items.join(" "));

    Expr: String = {
        #[right(1)] Expr "?" Expr ":" Expr   => |test, yes, no| format!("(? {test} {yes} {no})"),
        #[left(2)]  Expr "&&" Expr           => |l, r| format!("(&& {l} {r})"),
        #[left(3)]  Expr "in" Expr           => |l, r| format!("(in {l} {r})"),
        #[left(4)]  Expr "+" Expr            => |l, r| format!("(+ {l} {r})"),
        #[left(5)]  Expr "/" Expr            => |l, r| format!("(div {l} {r})"),
        #[right(6)] "!" Expr                 => |e| format!("(! {e})"),
        #[left(7)]  Expr "." Name            => |object, name| format!("(get {object} {name})"),
        #[left(7)]  Expr "[" Expr "]"        => |object, index| format!("(index {object} {index})"),
        #[left(7)]  Expr "(" Expr ** "," ")" => |callee, items| format!("(call {callee} {})", items.join(" ")),
        "function" "(" Name ** "," ")" Block => |names, body| format!("(fn <{}> {body})", names.join(" ")),
        "[" Expr ** "," "]"                  => |items| format!("(array {})", items.join(" ")),
        "(" Expr ")",
        Regex => |text| format!("(regex {text})"),
        Name  => String::from,
    };

    "/" -/- ['/' | '*'];
    #[longest] Regex = <"/" [^ '/' | '*' | '\n'] [^ '/' | '\n']* "/" ['a'..='z']*>;
    #[word] Name = <['a'..='z']+>;
}

#[test]
fn a_slash_after_a_statement_begins_a_regex() {
    assert_eq!(G::parse_program("{ a; } /b/g;").unwrap(), "[a;] (regex /b/g);");
    assert_eq!(G::parse_program("if (a) {} /b/g;").unwrap(), "(if a []) (regex /b/g);");
    assert_eq!(G::parse_program("function f(a) {} /b/g;").unwrap(), "(def f <a> []) (regex /b/g);");
    assert_eq!(G::parse_program("{} /b/ in c;").unwrap(), "[] (in (regex /b/) c);");
    assert_eq!(G::parse_program("{} /;}/ / c;").unwrap(), "[] (div (regex /;}/) c);");
}

#[test]
fn a_slash_after_a_function_divides() {
    assert_eq!(G::parse_program("(function () { a; } /b/g);").unwrap(), "(div (div (fn <> [a;]) b) g);");
    assert_eq!(
        G::parse_program("(function () { {} /b/g; } / /c/);").unwrap(),
        "(div (fn <> [[] (regex /b/g);]) (regex /c/));"
    );
}

#[test]
fn the_two_do_not_mix() {
    for text in ["{} / b;", "(function () {} /b/);"] {
        assert!(G::parse_program(text).is_err(), "{text}");
    }
}
