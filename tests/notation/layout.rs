//! Layout, `#[tight]` and `#[spaced]`.

use rcfg::rcfg;

use crate::refusal;

#[test]
fn layout_stands_in_every_gap_and_belongs_to_no_rule() {
    rcfg! {
        grammar G;
        layout = [' ' | '\n'] | "//" [^ '\n']*;
        pub S: Vec<&'input str> = Pair*;
        Pair = "a" "b" "c"?;
    }
    assert_eq!(G::parse_s(" // x\n a // ab\n b  ab c // no line end"), Ok(vec!["a // ab\n b", "ab c"]));
    assert_eq!(G::parse_s("  "), Ok(vec![]));
}

#[test]
fn with_no_layout_nothing_is_skipped() {
    rcfg! {
        grammar G;
        pub S = "a" "b";
    }
    assert_eq!(refusal(G::parse_s("a b")), r#"1:2: expected "b", found " ""#);
    assert_eq!(refusal(G::parse_s("ab\n")), "1:3: expected end of input, found a line end");
}

#[test]
fn a_piece_is_longest_and_holds_no_layout() {
    rcfg! {
        grammar G;
        layout = [' '] | "#" "a"* | "{" "}";
        pub S = "a" | "b";
    }
    assert_eq!(G::parse_s("#aa{}b"), Ok("b"));
    assert_eq!(G::parse_s("#a a"), Ok("a"));
    assert!(G::parse_s("#aa").is_err() && G::parse_s("{ }a").is_err());
}

#[test]
fn comments_may_nest() {
    rcfg! {
        grammar G;
        layout = [' '] | Comment;
        Comment = "/*" (Comment | [^ '*' | '/'] | Star | Slash)* "*/";
        Star = "*";
        Slash = "/";
        Star -/- ['/'];
        Slash -/- ['*'];
        pub S: Vec<&'input str> = Int*;
        #[longest] Int = <['0'..='9']+>;
    }
    assert_eq!(G::parse_s("1 /* a /* b */ c */ 2/***/3"), Ok(vec!["1", "2", "3"]));
    assert_eq!(G::parse_s("/*/ * / */ 1"), Ok(vec!["1"]));
    assert_eq!(G::parse_s("/* /* */ 1").unwrap_err().offset(), 10);
    assert!(refusal(G::parse_s(&"/* ".repeat(100_000))).contains("max_depth"));
}

#[test]
fn a_line_end_can_be_a_token() {
    rcfg! {
        grammar G;
        layout = [' '] | "#" [^ '\n']*;
        pub S: Vec<Option<(char, char)>> = ((['a'..='z'] "=" ['0'..='9'])? "\n")*;
    }
    assert_eq!(G::parse_s("a=1 # c\n\n"), Ok(vec![Some(('a', '1')), None]));
    assert!(G::parse_s("a=\n1\n").is_err() && G::parse_s("a=1 b=2\n").is_err());
}

#[test]
fn tight_reaches_the_rules_below_it() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: (Vec<char>, (char, Vec<char>)) = Inner Outer;
        #[tight] Outer: (char, Vec<char>) = ['$'] Inner;
        Inner: Vec<char> = "(" ['a'..='z'] ** "," ")";
    }
    assert_eq!(G::parse_s(" ( a , b ) $(c,d) "), Ok((vec!['a', 'b'], ('$', vec!['c', 'd']))));
    assert!(G::parse_s("() $ (c)").is_err() && G::parse_s("() $(c, d)").is_err());
}

#[test]
fn tight_ends_also_closes_both_ends_of_the_input() {
    rcfg! {
        grammar G;
        layout = [' '];
        #[tight] pub Padded = "a" "b";
        #[tight(ends)] pub Bare = "a" [_];
    }
    assert_eq!(G::parse_padded(" ab "), Ok("ab"));
    assert_eq!(G::parse_bare("a "), Ok("a "));
    assert!(G::parse_bare(" ab").is_err() && G::parse_bare("ab ").is_err());
}

#[test]
fn spaced_allows_layout_again_within_and_around() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub Expr: String = Term ++ "+" => |terms| terms.concat();
        Term: String = { ['0'..='9'] => String::from, Quoted };
        #[tight] Quoted: String = "'" Piece* "'" => |pieces| pieces.concat();
        Piece: String = { [^ '\'' | '$'] => String::from, "${" Inner "}" };
        #[spaced] Inner: String = Expr;
    }
    assert_eq!(G::parse_expr(" ' a ${ 1 + ' b${2} ' } c' + 3 ").unwrap(), " a 1 b2  c3");
    assert!(G::parse_expr("'$ {1}'").is_err());
}

#[test]
fn a_repeated_token_of_one_character_allows_blanks() {
    rcfg! {
        grammar G;
        layout = [' '];
        pub S: Vec<&'input str> = <Letter>+;
        Letter = ['a'..='z'];
    }
    assert_eq!(G::parse_s("a bc"), Ok(vec!["a", "b", "c"]));
}
