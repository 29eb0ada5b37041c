//! rust-peg, with alternatives that differ in their first character, so that nothing is read twice.

use std::borrow::Cow;

use super::{Json, string_value};

pub fn parse(text: &str) -> Option<Json<'_>> {
    json::document(text).ok()
}

peg::parser! {
    grammar json() for str {
        pub rule document() -> Json<'input> = _ value:value() { value }

        rule _ = quiet!{ [' ' | '\t' | '\n' | '\r']* }

        rule value() -> Json<'input> = value:bare() _ { value }

        rule bare() -> Json<'input>
            = text:string() { Json::String(text) }
            / number:number() { Json::Number(number) }
            / "{" _ members:member() ** ("," _) "}" { Json::Object(members) }
            / "[" _ values:value() ** ("," _) "]" { Json::Array(values) }
            / "null" { Json::Null }
            / "true" { Json::Bool(true) }
            / "false" { Json::Bool(false) }

        rule member() -> (Cow<'input, str>, Json<'input>) = name:string() _ ":" _ value:value() { (name, value) }

        rule string() -> Cow<'input, str>
            = "\"" start:position!() plain() escapes:(escape() plain())* end:position!() "\"" text:input()
            { string_value(&text[start..end], !escapes.is_empty()) }
        rule input() -> &'input str = #{|input, at| peg::RuleResult::Matched(at, input)}
        rule plain() = quiet!{ [^ '"' | '\\' | '\0'..='\x1F']* }
        rule escape()
            = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)

        rule number() -> f64
            = text:$("-"? ("0" / digits()) ("." digits())? (['e' | 'E'] ['+' | '-']? digits())?)
            {? text.parse().or(Err("a number")) }
        rule digits() = quiet!{ ['0'..='9']+ }
    }
}
