//! LALRPOP with a logos lexer, the pairing that its book gives in place of the built-in lexer.

use logos::Logos;

use super::Json;

lalrpop_util::lalrpop_mod!(generated, "/json/lalrpop.rs");

pub fn parse(text: &str) -> Option<Json<'_>> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    generated::ValueParser::new().parse(tokens).ok()
}

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\n\r]+")]
pub enum Token<'a> {
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r#""[^"\\\x00-\x1F]*""#)]
    Plain(&'a str),
    #[regex(r#""[^"\\\x00-\x1F]*(\\(["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1F]*)+""#)]
    Escaped(&'a str),
}
