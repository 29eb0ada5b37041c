//! pest, with atomic tokens, and silent rules wherever the tree needs no pair.

use std::borrow::Cow;

use pest::Parser;
use pest::iterators::Pair;

use super::{Json, string_value};

#[derive(pest_derive::Parser)]
#[grammar = "src/json/json.pest"]
struct Grammar;

pub fn parse(text: &str) -> Option<Json<'_>> {
    value(Grammar::parse(Rule::document, text).ok()?.next()?)
}

fn value(pair: Pair<'_, Rule>) -> Option<Json<'_>> {
    Some(match pair.as_rule() {
        Rule::null => Json::Null,
        Rule::yes => Json::Bool(true),
        Rule::no => Json::Bool(false),
        Rule::number => Json::Number(pair.as_str().parse().ok()?),
        Rule::array => Json::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        Rule::object => {
            let mut pairs = pair.into_inner();
            let mut members = Vec::with_capacity(pairs.len() / 2);
            while let Some(name) = pairs.next() {
                members.push((string(&name), value(pairs.next()?)?));
            }
            Json::Object(members)
        }
        _ => Json::String(string(&pair)),
    })
}

fn string<'a>(pair: &Pair<'a, Rule>) -> Cow<'a, str> {
    let text = pair.as_str();
    string_value(&text[1..text.len() - 1], pair.as_rule() == Rule::escaped)
}
