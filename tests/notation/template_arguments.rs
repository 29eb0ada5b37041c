//! Which arguments each use of a template gets.

use rcfg::rcfg;

#[test]
fn a_group_after_a_parameter_is_the_next_element() {
    rcfg! {
        grammar Tags;

        pub Tag = Tagged("a");
        pub Pair = Item("b");
        Tagged(Item) = Item ("!" | "?");
        Item(X) = X X;
    }
    assert!(Tags::parse_tag("a!").is_ok() && Tags::parse_pair("bb").is_ok());
    assert!(Tags::parse_tag("a").is_err());
}

#[test]
// The line breaks in the regexes must have no indent after them.
#[rustfmt::skip]
fn uses_that_print_alike_are_different_rules() {
    rcfg! {
        grammar Lines;

        pub Joined = Outer(Bracketed(r"(?x)a
b"));
        pub Plain = r"(?x)c
d" r"(?x)c\nd";
        pub Inside = <Outer(r"(?x)e
f")> <Outer(r"(?x)e\nf")>;
        pub Parted = Outer(Bracketed(r"(?x)a\nb"));
        pub Stars = Bracketed(<("a"*)* "b">);
        pub Separated = Bracketed(<"a" ** "b">);
        Bracketed(X) = "[" X "]";
        Outer(X) = X;
    }
    assert!(Lines::parse_joined("[ab]").is_ok() && Lines::parse_joined("[a\nb]").is_err());
    assert!(Lines::parse_parted("[a\nb]").is_ok() && Lines::parse_parted("[ab]").is_err());
    assert_eq!(Lines::parse_plain("cdc\nd"), Ok("cdc\nd"));
    assert_eq!(Lines::parse_inside("efe\nf"), Ok("efe\nf"));
    assert!(Lines::parse_stars("[aab]").is_ok() && Lines::parse_stars("[aba]").is_err());
    assert!(Lines::parse_separated("[aba]").is_ok() && Lines::parse_separated("[aab]").is_err());
}

#[test]
fn a_raw_name_is_never_a_word_of_the_language() {
    rcfg! {
        grammar Raw;
        pub Both = r#recover Twice("b");
        r#recover = "a";
        Twice(r#until) = r#until r#until;
    }
    assert_eq!(Raw::parse_both("abb"), Ok("abb"));
}
