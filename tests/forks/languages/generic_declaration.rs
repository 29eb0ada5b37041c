// `a < b > c = d;` declares `c` with a generic type, and `a < b > c;` is two comparisons.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        Type Name "=" Expr ";" => |ty, name, e| format!("(declare {ty} {name} {e})"),
        Expr ";",
    };
    Type: String = {
        Name                     => String::from,
        Name "<" Type ++ "," ">" => |name, arguments| format!("{name}[{}]", arguments.join(" ")),
    };
    Expr: String = {
        Expr "<" Atom => |l, r| format!("(less {l} {r})"),
        Expr ">" Atom => |l, r| format!("(more {l} {r})"),
        Atom,
    };
    Atom: String = { Name => String::from, "(" Expr ")" };
    #[word]
    Name = <['a'..='z']+>;
}

#[test]
fn angle_brackets_in_a_declaration_hold_types() {
    assert_eq!(G::parse_statement("a < b > c = d;").unwrap(), "(declare a[b] c d)");
    assert_eq!(G::parse_statement("a<b<c<d>>> e = f;").unwrap(), "(declare a[b[c[d]]] e f)");
    assert_eq!(G::parse_statement("a<b, c<d>> e = f < g;").unwrap(), "(declare a[b c[d]] e (less f g))");
}

#[test]
fn elsewhere_they_compare() {
    assert_eq!(G::parse_statement("a < b > c;").unwrap(), "(more (less a b) c)");
    assert_eq!(G::parse_statement("a < b < c < d > e;").unwrap(), "(more (less (less (less a b) c) d) e)");
}

#[test]
fn a_mixture_is_refused() {
    assert!(G::parse_statement("a < b < c > d = e;").is_err());
    assert!(G::parse_statement("a<b<c>> d;").is_err());
    assert!(G::parse_statement("a<(b)> c = d;").is_err());
}
