#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;

use ast::{Attrib, Exp, Stat, Var};
use grammar::LuaParser;

use crate::extremes::{LONG, damaged, deepest, on_small_stack};
use crate::leaks::succeeds;

const SAMPLE: &str = r#"#!/usr/bin/lua
local t <const>, u = {1, x = 'é\n'; [2] = [=[]]]=],}, ... --[[ long ]] -- short
function t.a:b(c, ...) for i = 1, #c, 2 do goto next ::next:: end return end
for k, v in pairs(t) do if k then break elseif v then u:f "s" else u.x, u[1] = -k ^ 2, nil end end
repeat local function f() end until (f {}) while true do ; end
"#;

fn stats(text: &str) -> Vec<Stat<'_>> {
    LuaParser::parse_chunk(text).unwrap_or_else(|error| panic!("{text}: {error}")).stats
}

fn error(text: &str) -> Option<String> {
    LuaParser::parse_chunk(text).err().map(|error| error.to_string())
}

/// An expression with its structure written out.
fn shape(text: &str) -> String {
    fn show(exp: &Exp<'_>) -> String {
        match exp {
            Exp::Var(Var::Name(text)) | Exp::Numeral(text) | Exp::String(text) => text.to_string(),
            Exp::Var(Var::Index(table, key)) => format!("Index({}, {})", show(table), show(key)),
            Exp::Binary(operator, left, right) => format!("{operator:?}({}, {})", show(left), show(right)),
            Exp::Unary(operator, operand) => format!("{operator:?}({})", show(operand)),
            Exp::Paren(inner) => format!("({})", show(inner)),
            Exp::Call(call) => format!("Call({}: {})", show(&call.callee), show_all(&call.args)),
            other => format!("{other:?}"),
        }
    }
    fn show_all(exps: &[Exp<'_>]) -> String {
        exps.iter().map(show).collect::<Vec<_>>().join(", ")
    }
    show_all(&LuaParser::parse_chunk(&format!("return {text}")).unwrap().returns.unwrap())
}

#[test]
fn operators_bind_as_in_the_manual() {
    assert_eq!(
        shape("a or b and c < d | e ~ f & g << h .. i + j * -k ^ l"),
        "Or(a, And(b, Lt(c, BitOr(d, BitXor(e, BitAnd(f, Shl(g, Concat(h, Add(i, Mul(j, Neg(Pow(k, l))))))))))))"
    );
    assert_eq!(shape("a - b - c, a .. b .. c"), "Sub(Sub(a, b), c), Concat(a, Concat(b, c))");
    assert_eq!(
        shape("a ^ -b ^ c, not a == b, a//b/c"),
        "Pow(a, Neg(Pow(b, c))), Eq(Not(a), b), Div(FloorDiv(a, b), c)"
    );
}

#[test]
fn a_bracket_goes_on_with_what_can_be_called() {
    assert_eq!(shape("b (f)(x)"), "Call(Call(b: f): x)");
    for (text, count) in [("a = b (f)(x)", 1), ("f()\n(g)()", 1), ("a = 1 (f)(x)", 2), ("a = b; (f)(x)", 3)] {
        assert_eq!(stats(text).len(), count, "{text}");
    }
}

#[test]
fn long_brackets_close_at_their_own_level() {
    assert_eq!(shape("[==[ ]] ]=] ]===] ]==] --[=[ ]] \n ]=] , a[ [[x]] ]"), "[==[ ]] ]=] ]===] ]==], Index(a, [[x]])");
    assert_eq!(shape("a[[x]] --[= short\n, b --[ short"), "Call(a: [[x]]), b");
    assert_eq!(error("x = [=[ ]]").unwrap(), r#"1:5: the token that begins with "[=[" is not closed"#);
    assert!(error("--[[ open\nx = 1").is_some());
}

#[test]
fn numerals_and_escapes() {
    for good in ["3", "3.", ".5", "3.e+2", "1E9", "0xfF", "0X.8p-1", "0xA.", "0x1P4"] {
        assert_eq!(shape(good), good);
    }
    assert_eq!(shape("0x1e+1"), "Add(0x1e, 1)");
    for bad in ["1..2", "1e", "0x", "0x.p1", "1a=2", "1.2.3", "1_0", "1or 2"] {
        assert!(error(&format!("x = {bad}")).is_some(), "{bad}");
    }
    for good in [r#"\a\b\f\n\r\t\v\\\"\'"#, "\\\r\n", "\\z \n\n ", r"\xfF", r"\0\25x\2555", r"\u{007FFFFFFF}"] {
        assert_eq!(error(&format!("x = '{good}'")), None, "{good}");
    }
    for bad in [r"\q", "\n", "\\\n\n", r"\xf", r"\256", r"\u{80000000}", r"\u{}"] {
        assert!(error(&format!("x = '{bad}'")).is_some(), "{bad}");
    }
}

#[test]
fn attributes_are_not_reserved() {
    let names = vec![("const", Some(Attrib::Const)), ("close", Some(Attrib::Close)), ("c", None)];
    assert_eq!(stats("local const <const>, close <close>, c"), [Stat::Local(names, Vec::new())]);
    assert_eq!(error("local a <open>").unwrap(), r#"1:10: expected "close" or "const", found "open""#);
    assert!(error("local a <const>= 1").is_some(), "Lua reads >= there");
}

#[test]
fn only_the_first_line_may_begin_with_a_hash() {
    assert_eq!(stats("#!/bin/lua x = 1\nbreak"), [Stat::Break]);
    assert_eq!(error("\n#!/bin/lua").unwrap(), r##"2:1: a line that begins with "#" must be the very first"##);
}

#[test]
fn three_faults_give_three_errors_and_the_rest_of_the_tree() {
    let text = "a = 1\nb = = 2\nc = 3\nif c then\n  local 4\n  d = 5\nend\nfunction f(x y) return x end\ne = 6\n";
    let (tree, errors) = LuaParser::parse_chunk_recovering(text);
    let places: Vec<_> = errors.iter().map(|error| (error.line(), error.column())).collect();
    assert_eq!(places, [(2, 5), (5, 9), (8, 14)]);
    let tree = tree.unwrap();
    let [a, _, c, Stat::If(arms, None), Stat::Function(_, function), e] = &tree.stats[..] else { panic!("{tree:#?}") };
    let [Stat::Error(skipped), d] = &arms[0].1.stats[..] else { panic!("{arms:#?}") };
    assert_eq!(&text[*skipped], "local 4");
    assert_eq!([a, c, d, e].to_vec(), stats("a = 1 c = 3 d = 5 e = 6").iter().collect::<Vec<_>>());
    assert_eq!(function.block, LuaParser::parse_chunk("return x").unwrap());
}

#[test]
fn recovery_agrees_with_the_plain_function_and_neither_leaks() {
    assert_eq!(error(SAMPLE), None);
    for text in damaged(SAMPLE) {
        let (tree, errors) = LuaParser::parse_chunk_recovering(&text);
        match LuaParser::parse_chunk(&text) {
            Ok(plain) => assert_eq!((tree, errors.len()), (Some(plain), 0), "{text}"),
            Err(first) => assert_eq!(errors.first(), Some(&first), "{text}"),
        }
        succeeds(|| LuaParser::parse_chunk(&text));
        succeeds(|| LuaParser::parse_chunk_recovering(&text).0.ok_or(()));
    }
}

#[test]
fn chains_of_any_length() {
    on_small_stack(|| {
        let prefixes = ["a+", "a..", "a^-", "not ", "a or b..-c^d+"].map(|link| format!("x = {}a", link.repeat(LONG)));
        let suffixes = [".b", "[1]", "()", ":m''.b{}"].map(|link| format!("x = a{}", link.repeat(LONG)));
        for text in prefixes.iter().chain(&suffixes) {
            let stray = format!("{text} do f() end )");
            assert!(succeeds(|| LuaParser::parse_chunk(text)));
            assert!(!succeeds(|| LuaParser::parse_chunk(&stray)));
        }
        let stray = format!("{} do f() end )", prefixes[0]);
        assert!(succeeds(|| LuaParser::parse_chunk_recovering(&stray).0.ok_or(())));
    });
}

#[test]
fn nesting_ends_in_an_error_and_not_before_luas_own_limit() {
    let every_level = "a or a and a < a | a ~ a & a << a + (";
    let tight_levels = "a or a and a < a | a ~ a & a << a + a * f{[";
    for (open, close) in [("(", ")"), ("{", "}"), ("f(", ")"), (every_level, ")..a"), (tight_levels, "]=1}^a..a")] {
        assert!(deepest(open, "1", close, |text| error(&format!("x = {text}"))) >= 200, "{open}");
    }
    for (open, close) in [("do ", " end"), ("if a then ", " end"), ("x = function() ", " end")] {
        assert!(deepest(open, "", close, error) >= 200, "{open}");
    }
}

#[test]
fn recovery_reports_each_of_many_faults() {
    let text = "x = = 1\ny = 2\n".repeat(2000);
    let (tree, errors) = LuaParser::parse_chunk_recovering(&text);
    assert_eq!((tree.unwrap().stats.len(), errors.len()), (4000, 2000));
}
