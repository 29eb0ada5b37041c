#[path = "../../../examples/toml/datetime.rs"]
mod datetime;
#[path = "../../../examples/toml/document.rs"]
mod document;
#[path = "../../../examples/toml/grammar.rs"]
mod grammar;
mod suite;
#[path = "../../../examples/toml/value.rs"]
mod value;

use datetime::{Date, Datetime, Time};
use grammar::parse;
use value::Value;

use crate::extremes::{LONG, damaged, deepest, on_small_stack};
use crate::leaks::succeeds;

const SAMPLE: &str = "a.'b' = [ 1, # é\r\n [0x1F, -2.5e3], {c.d = \"\\u00e9\"},\n]\n[t.u]\nv = 1979-05-27 07:32:00Z\n\
    [[w]]\nx = '''\n'y'''\n[w.z]\n[[w]]\n[t]\ns = \"\"\"a\\\n  b\"\"\"";

fn error(text: &str) -> Option<String> {
    parse(text).err().map(|error| error.to_string())
}

#[track_caller]
fn assert_value(text: &str, expected: Value<'_>) {
    assert_eq!(parse(&format!("v = {text} # end")).unwrap().entries["v"], expected);
}

#[test]
fn values() {
    assert_value("-9_223_372_036_854_775_808", Value::Integer(i64::MIN));
    assert_value("[0xfF,\n0o17\n,0b1_1,]", Value::Array([255, 15, 3].map(Value::Integer).into()));
    assert_value("1_0.5E-1", Value::Float(1.05));
    assert_value("-inf", Value::Float(f64::NEG_INFINITY));
    assert_value(r#""\t\U0001F600\\""#, Value::String("\t😀\\".into()));
    assert_value("\"\"\"\r\n\"a \\ \n\n b\"\"\"\"\"", Value::String("\"a b\"\"".into()));
    assert_value(r"'\n'", Value::String(r"\n".into()));

    let date = Some(Date { year: 2000, month: 2, day: 29 });
    let time = Some(Time { hour: 23, minute: 59, second: 60, nanosecond: 123_456_789 });
    assert_value("2000-02-29", Value::Datetime(Datetime { date, time: None, offset_minutes: None }));
    let whole = Datetime { date, time, offset_minutes: Some(-90) };
    assert_value("2000-02-29 23:59:60.1234567899-01:30", Value::Datetime(whole));
}

#[test]
fn values_out_of_range() {
    assert_eq!(error("v = 0x8000000000000000").unwrap(), "1:5: this integer does not fit in 64 bits");
    assert_eq!(error("v = 1e999").unwrap(), "1:5: this float does not fit in 64 bits");
    assert_eq!(error("v = 1900-02-29").unwrap(), "1:5: the day 29 is not between 01 and 28");
    assert_eq!(error(r#"v = "\uD800""#).unwrap(), r"1:5: \uD800 is not a Unicode scalar value");
}

#[test]
fn nothing_is_defined_twice() {
    for (text, message) in [
        ("a = 1\n'a' = 2", r#"2:1: "a" is already defined, as an integer"#),
        ("a = {b = 1, b.c = 2}", r#"1:5: "b" is already defined, as an integer"#),
        ("[a]\n[a]", r#"2:1: "a" is already defined, as a table with a header"#),
        ("a.b = 1\n[a]", r#"2:1: "a" is already defined, as a table of dotted keys"#),
        ("[a.b]\n[a]\nb.c = 1", r#"3:1: "b" is already defined, as a table with a header"#),
        ("[[a.b]]\n[a.b]", r#"2:1: "a"."b" is already defined, as an array of tables"#),
        ("a = [{}]\n[[a]]", r#"2:1: "a" is already defined, as an array"#),
        ("a = {}\n[a.b]", r#"2:1: "a" is an inline table, so no header can add to it"#),
    ] {
        assert_eq!(error(text).as_deref(), Some(message));
    }
}

#[test]
fn a_header_adds_to_the_latest_table_of_an_array() {
    let root = parse("[[a]]\n[[a]]\n[a.b]\n[c]\n[a.d]").unwrap();
    let Value::Array(tables) = &root.entries["a"] else { panic!("{root:?}") };
    let [Value::Table(first), Value::Table(second)] = &tables[..] else { panic!("{root:?}") };
    assert!(first.entries.is_empty());
    assert!(second.entries.keys().eq(["b", "d"]));
}

#[test]
fn nothing_leaks() {
    assert_eq!(error(SAMPLE), None);
    damaged(SAMPLE).for_each(|text| _ = succeeds(|| parse(&text)));
}

#[test]
fn keys_of_any_length() {
    on_small_stack(|| {
        let key = "a.".repeat(LONG) + "a";
        let lines: String = (0..LONG / 10).map(|number| format!("k{number} = 1\n")).collect();
        for text in [format!("{key} = 1"), format!("[[{key}]]\n{lines}"), format!("v = [{{{key} = 1}}]")] {
            let stray = format!("{text}\n)");
            assert!(succeeds(|| parse(&text)));
            assert!(!succeeds(|| parse(&stray)));
        }
    });
}

#[test]
fn nesting_ends_in_an_error() {
    for (open, close) in [("[", "]"), ("{a = ", "}")] {
        assert!(deepest(open, "1", close, |text| error(&format!("v = {text}"))) >= 400, "{open}");
    }
}
