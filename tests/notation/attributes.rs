//! The attributes of rules and alternatives.

use rcfg::{ErrorKind, rcfg};

use crate::refusal;

#[test]
fn precedence_ranks_prefix_infix_and_postfix_operators() {
    rcfg! {
        grammar G;
        pub E: String = {
            #[right(0)]    "\\" E  => |e| format!("(\\{e})"),
            #[nonassoc(1)] E "<" E => |l, r| format!("({l}<{r})"),
            #[left(2)]     E ['+' | '-'] E => |l, o, r| format!("({l}{o}{r})"),
            #[right(3)]    "-" E   => |e| format!("(-{e})"),
            #[right(4)]    E "^" E => |l, r| format!("({l}^{r})"),
            #[left(5)]     E "!"   => |e| format!("({e}!)"),
            ['a'..='z']            => String::from,
        };
    }
    for (text, tree) in [
        ("a-b+c", "((a-b)+c)"),
        ("a^b^c", "(a^(b^c))"),
        ("-a^b!+c<d", "(((-(a^(b!)))+c)<d)"),
        ("a^-b+c", "((a^(-b))+c)"),
        ("a+\\b<c", "(a+(\\(b<c)))"),
    ] {
        assert_eq!(G::parse_e(text).unwrap(), tree);
    }
    assert_eq!(G::parse_e("a<b<c").unwrap_err().offset(), 3);
}

#[test]
fn longest_leaves_no_shorter_match() {
    rcfg! {
        grammar G;
        pub Many: Vec<&'input str> = Run*;
        pub Never = Run "a" | "!";
        #[longest] Run = <"a"+ | "b"+>;
        Run # "bbb";
    }
    assert_eq!(G::parse_many("aabba"), Ok(vec!["aa", "bb", "a"]));
    assert!(G::parse_never("aa").is_err());
    assert!(G::parse_many("bbb").is_err(), "an excluded text still counts as longer");
}

#[test]
fn a_word_rule_makes_keywords() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub Query: (&'input str, Option<&'input str>, Option<&'input str>) = "from" Name Name? ("where" Name)?;
        pub Show: &'input str = "show"i Name;
        pub Prefixed: &'input str = <"x"> Name => |_, name| name;
        #[word] Name = <['a'..='z' | 'A'..='Z']+>;
    }
    assert_eq!(G::parse_query("from t where x"), Ok(("t", None, Some("x"))));
    assert_eq!(G::parse_query("from t wherever"), Ok(("t", Some("wherever"), None)));
    assert_eq!(refusal(G::parse_query("from where")), r#"1:6: expected Name, found "where""#);
    assert_eq!(refusal(G::parse_query("fromt")), r#"1:1: expected "from", found "fromt""#);
    assert_eq!(G::parse_show("ShOw Shows"), Ok("Shows"));
    assert!(G::parse_show("show SHOW").is_err());
    assert_eq!(G::parse_prefixed("xx"), Ok("x"), "a literal in `< >` is no keyword");
}

#[test]
fn a_soft_keyword_is_also_a_name() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: String = {
            "type" Name "=" Name => |a, b| format!("{a} is {b}"),
            Name "=" Name        => |a, b| format!("{a} gets {b}"),
        };
        #[word(soft("type"))] Name = <['a'..='z']+>;
    }
    assert_eq!(G::parse_s("type type = type").unwrap(), "type is type");
    assert_eq!(G::parse_s("type = a").unwrap(), "type gets a");
    assert_eq!(G::parse_s("typea = b").unwrap(), "typea gets b");
}

fn long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let closer = format!("]{}]", "=".repeat(opener.matches('=').count()));
    Some(rest.find(&closer)? + closer.len())
}

#[test]
fn a_scan_function_finishes_a_token_or_a_piece_of_layout() {
    rcfg! {
        grammar G;
        layout = [' '] | Comment;
        pub S: Vec<&'input str> = (Long | <"x">)*;
        #[scan(long_bracket)] Long = <"[" "="* "[">;
        #[scan(long_bracket)] Comment = <"--[" "="* "[">;
    }
    assert_eq!(G::parse_s("[=[ ]] é]=]x --[[ [[ ]] [[]] --[==[]]]==]"), Ok(vec!["[=[ ]] é]=]", "x", "[[]]"]));
    assert_eq!(refusal(G::parse_s("x [=[ ]]")), r#"1:3: the token that begins with "[=[" is not closed"#);
    assert_eq!(refusal(G::parse_s("x --[[ ]")), r#"1:3: the token that begins with "--[[" is not closed"#);
}

#[test]
fn a_bad_length_is_a_parse_error() {
    fn counted(opener: &str, _: &str) -> Option<usize> {
        opener[1..opener.len() - 1].parse().ok()
    }
    rcfg! {
        grammar G;
        layout = Skipped;
        pub S: Vec<&'input str> = Taken*;
        #[scan(counted)] Taken = <"+" ['0'..='9']+ ":">;
        #[scan(counted)] Skipped = <"-" ['0'..='9']+ ":">;
    }
    assert_eq!(G::parse_s("+0:-2:é+2:é"), Ok(vec!["+0:", "+2:é"]));
    for sign in ['+', '-'] {
        for length in [1, 3, usize::MAX] {
            let error = G::parse_s(&format!("+0:{sign}{length}:é")).unwrap_err();
            assert!(matches!(error.kind(), ErrorKind::Scan) && error.offset() == 3, "{sign}{length}: {error}");
        }
    }
}

#[test]
fn an_inline_action_runs_just_before_the_enclosing_one() {
    rcfg! {
        #[rcfg(method = lalr)]
        grammar G(log: &mut String);
        pub S: () = { A Other "x" => log.push('S'), B Other "y" => log.push('S') };
        #[inline] A: () = "a" => log.push('A');
        #[inline] B: () = "a" => log.push('B');
        Other: () = "o" => log.push('O');
    }
    let mut log = String::new();
    G::parse_s("aoy", &mut log).unwrap();
    assert_eq!(log, "OBS");
}

#[test]
fn a_rule_with_no_action_is_inlined_where_that_helps() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: Option<&'input str> = { Visibility "fn" "-"* "f" => Some, "fn" "-"* "(" ")" => None };
        Visibility = "pub"?;
    }
    assert_eq!(
        ["pub fn f", "fn ----- f", "fn ()"].map(|text| G::parse_s(text).unwrap()),
        [Some("pub"), Some(""), None]
    );
    assert!(G::parse_s("pub fn ()").is_err());
}

#[test]
fn a_label_stands_for_its_rule() {
    rcfg! {
        grammar G;
        pub S = "=" (Number | Name) | ":" Type;
        #[label("a number")] Number = <['0'..='9']+>;
        Name = <['a'..='z']+>;
        #[label("a type")] Type = "int" | "[" Type "]";
    }
    assert_eq!(refusal(G::parse_s("=?")), r#"1:2: expected Name or a number, found "?""#);
    assert_eq!(refusal(G::parse_s(":?")), r#"1:2: expected a type, found "?""#);
    assert_eq!(refusal(G::parse_s(":[int")), r#"1:6: expected "]", found end of input"#);
}
