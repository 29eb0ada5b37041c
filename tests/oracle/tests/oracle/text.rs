//! Printing and reading.

use rcfg_oracle::print::print;

use super::*;

const SAMPLE: &str = r##"grammar G;
layout = [' '] | "#" [^ '\n']*;
pub S = { #[left(1)] S "+"i S, W (W | < "a" >)? T ** ",", () };
#[word(soft("a", "b"))] W = < ['a'..='c' | 'é']+ > | until("\"");
/* typed */ #[tight] #[inline] T = ([_]{2})* "a"{1,3};
W # "c" | < T "a" | () >;
W "," -/- T ['a'];
"##;

#[test]
fn the_untyped_style() {
    assert_eq!(read(SAMPLE).unwrap().to_string(), SAMPLE);
}

#[test]
fn the_typed_style() {
    let grammar = read("S = { #[left(1)] S '+' W?, () }; W = 'a' | 'b';").unwrap();
    let expected = r#"#[rcfg(method = lalr)]
grammar G;
pub S: String = {
    #[left(1)] @span S "+" W? => |span: rcfg::Span, v0, v1| record("S", 0, span.start..span.end, &[&v0, &v1]),
    @span () => |span: rcfg::Span| record("S", 1, span.start..span.end, &[]),
};
W = "a" | "b";
"#;
    assert_eq!(print(&grammar, Style::Typed, Some("method = lalr")), expected);
    assert_eq!(read(&print(&grammar, Style::Untyped, Some("method = lalr"))), Ok(grammar));
}

#[test]
fn bad_text_is_an_error() {
    for (source, message) in [
        ("A = 'a';", "the first rule must be `S`"),
        ("S = B;", "unknown rule `B`"),
        ("S = 'a'; S = 'b';", "`S` is defined twice"),
        ("S = 'a'", "the grammar ends too soon"),
        ("S = \"a", "a literal is not closed"),
        ("S = 'a'{2,1};", "{2,1} runs backwards"),
    ] {
        assert_eq!(read(source), Err(message.to_owned()));
    }
}
