#[path = "../../examples/java/ast.rs"]
mod ast;
#[path = "../../examples/java/counts.rs"]
mod counts;
#[path = "../../examples/java/escapes.rs"]
mod escapes;
#[path = "../../examples/java/grammar.rs"]
mod grammar;

use ast::{Cases, CompilationUnit, Expr, LambdaBody, Member, Statement};
use counts::Counts;
use escapes::Translation;
use grammar::Java;

use crate::extremes::{LONG, on_small_stack};

fn in_class(statements: &str) -> String {
    format!("class C {{ {{ {statements} }} }}")
}

/// Whether `text`, which must be one statement, passes `test`.
#[track_caller]
fn statement_is(text: &str, test: impl Fn(&Statement<'_>) -> bool) -> bool {
    let text = in_class(text);
    let CompilationUnit::Ordinary { types, .. } = Java::parse_compilation_unit(&text).unwrap() else { return false };
    let [Member::Type(class)] = &types[..] else { return false };
    matches!(&class.members[..], [Member::Initializer(block)] if block.len() == 1 && test(&block[0]))
}

#[test]
fn the_tour_has_the_counts_that_javac_gives() {
    let translation = Translation::of(include_str!("../../examples/java/samples/Tour.java")).unwrap();
    let counts = Counts::of(&Java::parse_compilation_unit(&translation.text).unwrap());
    assert_eq!(counts, Counts { types: 11, methods: 12, variables: 47, statements: 74, lambdas: 11, casts: 11 });
}

#[test]
fn the_body_of_a_lambda_takes_the_operators_after_it() {
    assert!(statement_is("return (T) x -> a + b;", |statement| {
        let Statement::Return(Some(Expr::Cast(_, lambda))) = statement else { return false };
        matches!(&**lambda, Expr::Lambda(_, LambdaBody::Expr(body)) if matches!(**body, Expr::Binary(..)))
    }));
}

#[test]
fn a_case_label_ends_at_the_first_arrow() {
    assert!(statement_is("switch (x) { case (T) a -> b -> c; }", |statement| {
        let Statement::Switch(switch) = statement else { return false };
        matches!(&switch.cases, Cases::Rules(rules) if matches!(rules[0].1, Statement::Expr(Expr::Lambda(..))))
    }));
}

#[test]
fn an_angle_bracket_after_a_tested_type_opens_its_arguments() {
    let is_pattern = |statement: &Statement<'_>| matches!(statement, Statement::Return(Some(Expr::Matches(..))));
    assert!(statement_is("return x instanceof T < a > b;", is_pattern));
    assert!(Java::parse_compilation_unit(&in_class("return x instanceof T < a;")).is_err());
}

#[test]
fn each_declaration_has_its_own_modifiers() {
    for text in ["class C { final C() {} }", "class C { abstract int x; }", "final interface I {}"] {
        assert!(Java::parse_compilation_unit(text).is_err(), "{text}");
    }
}

#[test]
fn chains_of_any_length() {
    on_small_stack(|| {
        let values = ["a + ", "a = ", "a ? b : ", "- ", "(T) ", "a -> ", "a + b + (T) a -> ", "a()."];
        let values = values.map(|link| format!("return {}a;", link.repeat(LONG)));
        let statements = ["if (a) ", "if (a) ; else ", "a: ", "for (;;) "].map(|link| link.repeat(LONG) + ";");
        for text in values.iter().chain(&statements) {
            assert!(Counts::of(&Java::parse_compilation_unit(&in_class(text)).unwrap()).statements > 1);
        }
    });
}

#[test]
fn unicode_escapes_are_translated_and_places_kept() {
    let translation = Translation::of(r"\u0061\uu0062 \\u0063 \\\u0064 \uD83D\uDE00 \uD800\u0065!").unwrap();
    assert_eq!(translation.text, "ab \\\\u0063 \\\\d 😀 \u{FFFD}e!");
    assert_eq!([0, 1, 2, translation.text.len() - 1].map(|offset| translation.origin(offset)), [0, 6, 13, 56]);
    for faulty in [r"a\u00g1", r"a\u+041", r"a\u004", r"a\u000é"] {
        assert_eq!(Translation::of(faulty).err(), Some(1), "{faulty}");
    }
}
