// A keyword with a hyphen, which in an expression is a subtraction. The line that is suggested would refuse `a-b`.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        Modifier* "class" Name ";" => |modifiers, name| format!("(class [{}] {name})", modifiers.join(" ")),
        Expr ";",
    };
    Modifier: String = {
        "final"      => String::from("final"),
        "sealed"     => String::from("sealed"),
        "non-sealed" => String::from("open"),
    };
    Expr: String = {
        Expr "-" Name => |l, r| format!("(minus {l} {r})"),
        Name          => String::from,
    };
    #[word(soft("sealed"))]
    Name = <['a'..='z']+>;

    "non-sealed" -/- ['a'..='z'];
}

#[test]
fn before_a_class_it_is_a_modifier() {
    assert_eq!(G::parse_statement("non-sealed class a;").unwrap(), "(class [open] a)");
    assert_eq!(G::parse_statement("non-sealed final class non;").unwrap(), "(class [open final] non)");
    assert_eq!(G::parse_statement("sealed class sealed;").unwrap(), "(class [sealed] sealed)");
}

#[test]
fn elsewhere_it_is_a_subtraction() {
    assert_eq!(G::parse_statement("non-sealed;").unwrap(), "(minus non sealed)");
    assert_eq!(G::parse_statement("non-sealed - a;").unwrap(), "(minus (minus non sealed) a)");
    assert_eq!(G::parse_statement("non-sealedclass;").unwrap(), "(minus non sealedclass)");
}

#[test]
fn the_modifier_is_one_whole_word() {
    assert!(G::parse_statement("non - sealed class a;").is_err());
    assert!(G::parse_statement("non-sealedclass a;").is_err());
}
