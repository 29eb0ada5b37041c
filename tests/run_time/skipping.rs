//! Recovery skips whole tokens and layout, however they are read.

use rcfg::rcfg;

fn rest_of_string(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find('\'')? + 1)
}

fn rest_of_remark(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find('>')? + 1)
}

rcfg! {
    grammar Kinds;
    layout = [' '] | Remark | Nested | "#" ['a'..='z' | ';']*;
    #[scan(rest_of_remark)] Remark = "<";
    Nested = "(" (Nested | [^ '(' | ')' | '!'])* ")";

    pub Program: Vec<&str> = Statement*;
    Statement: &str = { "say" Value ";" => |_| "said", recover ";" => "skipped" };
    Value = Scanned | Tight | Template | Open | <"#[" [^ ']']* "]">;
    #[scan(rest_of_string)] Scanned = "'";
    #[tight] Tight: String = "\"" Character* "\"" => String::from_iter;
    Character: char = { [^ '"' | '\\'], "\\" [_] };
    #[tight] Template: () = "`" Piece* "`";
    #[tight] Piece: () = { [^ '`' | '{'] => |_| (), "{" Inner "}" };
    #[spaced] Inner: () = Program => |_| ();
    #[tight] Open: () = "@" (";" ['0'..='9'])+ => |_| ();
}

fn recovered(text: &str) -> (Option<String>, usize) {
    let (program, errors) = Kinds::parse_program_recovering(text);
    (program.map(|statements| statements.join(" ")), errors.len())
}

#[test]
fn a_token_of_any_kind_is_skipped_whole() {
    for token in ["'a;b'", r#""a;b""#, r#""a\";b""#, "`a;{ say `;`; };`", "@;1;2 ", "#[ ; ]"] {
        for after in ["", " ", "?", " say"] {
            let text = format!("? {token}{after}; say 'c';");
            assert_eq!(recovered(&text), (Some("skipped said".into()), 1), "{text}");
        }
    }
}

#[test]
fn layout_of_any_kind_is_skipped_whole() {
    for piece in ["<;>", "(;(;);)", "#a;b "] {
        assert_eq!(recovered(&format!("? {piece}; say 'c';")), (Some("skipped said".into()), 1), "{piece}");
    }
}

#[test]
fn an_opener_that_never_closes_is_skipped_alone() {
    for opener in ["'", "\"", "`"] {
        assert_eq!(recovered(&format!("? {opener}; say @;1 ;")), (Some("skipped said".into()), 1), "{opener}");
    }
}

#[test]
fn recovery_goes_on_after_a_broken_comment() {
    assert_eq!(recovered("say (;!) 'a'; say 'c';"), (Some("skipped said".into()), 1));
}

#[test]
fn a_token_that_is_read_by_characters_is_skipped_whole() {
    rcfg! {
        #[rcfg(fuse = false)]
        grammar Unfused;
        pub Program: Vec<&str> = Statement*;
        Statement: &str = { "s" <"'" [^ '\'']* "'"> ";", recover ";" => "skipped" };
    }
    let (program, errors) = Unfused::parse_program_recovering("?'a;b';s'c';");
    assert_eq!((program, errors.len()), (Some(vec!["skipped", "'c'"]), 1));
}

#[test]
fn what_is_excluded_from_free_text_is_no_token() {
    rcfg! {
        grammar Card;
        pub Fields: Vec<&str> = Field*;
        Field: &str = { ":" Text "\n", recover ";" => "skipped" };
        #[longest] Text = <[^ '\n']+>;
        Text # <[_]* " ">;
    }
    assert_eq!(Card::parse_fields_recovering("?;:a b\n").0, Some(vec!["skipped", "a b"]));
}
