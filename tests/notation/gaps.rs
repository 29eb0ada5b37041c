//! Exclusions and text restrictions that see the layout in and after a rule of several tokens.

use rcfg::rcfg;

#[test]
fn a_restriction_tells_one_layout_from_another() {
    rcfg! {
        grammar G;
        layout = [' ' | '\n'];
        pub Lines: Vec<String> = (Call | Open)+;
        Call: String = Head "(" Name ")" => |head, name| format!("{head}({name})");
        Open: String = { Last, "(" Name ")" => String::from };
        Head: String = Name ++ "." => |names| names.join(".");
        Last: String = Name ++ "." => |names| names.join(".");
        #[word] Name = <['a'..='z']+>;

        Head -/- <[' ']* "\n">;
        Last -/- <[' ']* "(">;
    }
    assert_eq!(G::parse_lines("a.b  (c) d").unwrap(), ["a.b(c)", "d"]);
    assert_eq!(G::parse_lines("a\n.b \n (c)").unwrap(), ["a.b", "c"]);
}

#[test]
fn it_holds_across_a_rule_that_matches_nothing() {
    rcfg! {
        grammar G;
        layout = [' ' | '\n'];
        pub S = Pair "b";
        Pair = "a" Rest;
        Rest = "a"?;
        Pair -/- ['\n'];
    }
    for (text, is_valid) in [("a\na \nb", true), ("a b", true), ("aab", true), ("a a\n b", false), ("a\nb", false)] {
        assert_eq!(G::parse_s(text).is_ok(), is_valid, "{text:?}");
    }
}

#[test]
fn an_exclusion_sees_the_layout_inside_its_rule() {
    rcfg! {
        grammar G;
        layout = [' ' | '\n'] | "#" [^ '\n']*;
        pub S: Vec<&'input str> = (Line ";")*;
        Line = "(" Line* ")" | "a";
        Line # <[_]* "\n" [_]*>;
    }
    assert_eq!(G::parse_s("\n( a (a) ) #b\n;\na\n;").unwrap(), ["( a (a) )", "a"]);
    assert!(G::parse_s("(a \n a);").is_err() && G::parse_s("((a #b\n));").is_err());
}

fn to_bar(_: &str, rest: &str) -> Option<usize> {
    rest.find('|').map(|at| at + 1)
}

#[test]
fn an_excluded_phrase_holds_any_kind_of_comment() {
    rcfg! {
        grammar G;
        layout = [' ' | '\n'] | "#" [^ '\n']* | Nested | Raw;
        Nested = "{" (Nested | [^ '{' | '}'])* "}";
        #[scan(to_bar)] Raw = "|";
        pub Command = Name+;
        #[word] Name = <['a'..='z']+>;
        Command # Close;
        Close = "end" "if" | "end"+ "do";
    }
    for text in ["end if", "end #x\nif", "end{a{b}}if", "end |}| {|} if", "end end do", "endif"] {
        assert!(G::parse_command(text).is_err(), "{text:?}");
    }
    for text in ["end {if}", "end #if\n it", "end {end} end #do", "end |x| iffy", "end if a"] {
        assert!(G::parse_command(text).is_ok(), "{text:?}");
    }
}

#[test]
fn a_phrase_is_excluded_from_a_token_with_its_tight_parts() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub Text = <"'" [^ '\'']* "'">;
        Text # Quoted;
        Quoted = "'" Pair "c"? "'";
        #[tight] Pair = "a" "b";
    }
    for (text, is_valid) in [("'ab'", false), ("' ab  c '", false), ("'a b'", true), ("'ab d'", true)] {
        assert_eq!(G::parse_text(text).is_ok(), is_valid, "{text:?}");
    }
}

#[test]
fn an_empty_token_is_judged_at_the_end_of_the_token_before() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: &'input str = "x" Run ("y" | "a" "z");
        #[longest] Run = <"a"*>;
    }
    assert_eq!(["x y", "x aa y", "xay", "x az"].map(|text| G::parse_s(text).unwrap()), ["", "aa", "a", ""]);
    assert!(G::parse_s("xaz").is_err());
}
